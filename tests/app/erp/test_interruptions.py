"""A busy ERP or a lost connection delays a sync, and never makes it send a write twice."""

import time
from email.utils import formatdate

import httpx
import pytest

from app.erp.relay import relay
from app.erp.trade import ITEMS, sync

pytestmark = pytest.mark.slow


def busy(retry_after):
    return httpx.Response(429, headers={"Retry-After": retry_after}, text="Too many requests")


def test_a_sync_outlasts_busy_replies_and_dropped_connections(shop):
    reads, writes = [], []

    def answer(call, forward):
        calls = writes if call.is_write else reads
        calls.append(call)
        match call.is_write, len(calls):
            case False, 1:
                return busy("2")
            case True, 1:
                return busy(formatdate(time.time() + 3, usegmt=True))
            case (False, 9) | (True, 3):
                forward()
                return None
        return forward()

    with relay(shop, answer) as url:
        written = sync(shop, "--write", url=url)
    assert (written.status, len(written.having("created"))) == (0, len(ITEMS)), written.said
    for first, second, *_ in (reads, writes):
        assert (second.body, second.moment - first.moment >= 2) == (first.body, True)
    assert len({call.body for call in writes[1:]}) == len(writes[1:]) == len(ITEMS)
    assert shop.schedule() == pytest.approx(written.figures("expected_order"))


def test_a_write_that_may_be_under_way_is_not_sent_again_and_the_others_go_on(shop):
    writes = []

    def answer(call, forward):
        if not call.is_write:
            return forward()
        writes.append(call)
        return {2: lambda: None, 3: lambda: httpx.Response(504)}.get(len(writes), forward)()

    with relay(shop, answer) as url:
        cut = sync(shop, "--write", url=url)
    assert (cut.status, len(cut.having("unknown")), len(writes)) == (1, 2, len(ITEMS))
    assert "4 rule(s) were written" in cut.said and "may or may not" in cut.said
    assert shop.rules().keys() == cut.having("created")

    rest = sync(shop, "--write")
    assert (rest.status, rest.having("created")) == (0, cut.having("unknown"))


def test_a_long_wait_ends_the_run_and_the_table_says_what_was_written(shop):
    writes = []

    def answer(call, forward):
        if call.is_write:
            writes.append(call)
        return busy("3600") if len(writes) > 2 else forward()

    with relay(shop, answer) as url:
        cut = sync(shop, "--write", url=url)
    assert (cut.status, "try again in 3600 seconds" in cut.said) == (1, True)
    assert (shop.rules().keys(), len(cut.having("to_create"))) == (cut.having("created"), len(ITEMS) - 2)
