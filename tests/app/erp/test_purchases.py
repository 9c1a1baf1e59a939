"""Purchase orders into a real ERP as drafts, and lead times out of its receipts.

Each run of the command takes seconds, so a test follows one story through several of them.
"""

import json
import math
from collections import Counter
from datetime import timedelta

import pytest

import orderbound
from app.erp.relay import relay
from app.erp.trade import ITEMS, MONDAYS, TODAY, only, placed, sell_two_a_day, sync

pytestmark = pytest.mark.slow

DRAFT = ("--draft-orders", "--write")


def needs():
    """Of the main warehouse. The ERP stores flour to the hundredth of a kilogram."""
    policy = {"period": "week", "service_level": 0.95, "method": "normal"}
    orders = {
        sku: orderbound.replenishment(**ITEMS[sku, "main"], **policy) for sku in ("BOLT", "EGG", "FLOUR", "BELOW")
    }
    return {sku: math.ceil(round(answer.order_quantity * 100, 6)) / 100 for sku, answer in orders.items()}


def test_drafts_replace_only_those_of_syncs_own_that_nobody_has_touched(shop, tmp_path):
    expected, theirs = needs(), shop.buy("main", [("EGG", 12), ("AT", 7)])
    expected["EGG"] -= 12
    before, terms = shop.purchases(), tmp_path / "suppliers.csv"
    terms.write_text(f"supplier,min_order_units\nmill,{round(sum(expected.values())) + 5}\nMil,1\n")
    topped_up = sync(shop, *DRAFT, "--suppliers", str(terms))
    assert (topped_up.status, "'Mil'" in topped_up.said) == (0, True), topped_up.said
    (first,) = shop.drafts().keys() - {theirs}
    assert sum(shop.drafts()[first].values()) > sum(expected.values()) + 4

    with_first = shop.purchases()
    shown = sync(shop, "--draft-orders")
    assert (shown.status, "to_remove" in shown.said, shop.purchases()) == (0, True, with_first), shown.said
    assert {sku: units for (sku, _), units in shown.figures("order_quantity").items()} == expected

    written = sync(shop, *DRAFT)
    (second,) = shop.purchases().keys() - before.keys()
    assert shop.drafts() == {theirs: {"EGG": 12, "AT": 7}, second: pytest.approx(expected)}, written.said
    with_second = shop.purchases()
    assert (sync(shop, *DRAFT).having("unchanged"), shop.purchases()) == (written.having("drafted"), with_second)

    shop.edit(second, "BOLT", expected["BOLT"] - 5)
    edited = sync(shop, *DRAFT)
    (third,) = shop.drafts().keys() - {theirs, second}
    assert (shop.drafts()[second]["BOLT"], shop.drafts()[third]) == (expected["BOLT"] - 5, {"BOLT": 5})
    assert ("draft_edited" in edited.said, shop.purchases()[theirs], shop.rules()) == (True, before[theirs], {})


def test_a_draft_has_the_suppliers_terms_and_once_sent_or_confirmed_is_on_order(shop, tmp_path):
    shop.add_product("CUP", bought_in="dozen", lead_time=5)
    shop.set_price_in_pounds("CUP", 30)
    shop.add_tax("CUP", 10)
    cup, due, terms = sell_two_a_day(shop, "CUP", "north"), TODAY + timedelta(7), tmp_path / "suppliers.csv"
    # It is delivered on today's weekday only, so an order covers 14 days.
    terms.write_text(f"supplier,delivery_weekdays\nMill,{due:%a}\nPotter,{due:%a}\n")
    arguments = (*DRAFT, "--warehouse", cup[1], "--suppliers", str(terms))
    written = sync(shop, *arguments)
    (draft,) = shop.drafts()
    assert shop.terms(draft) == (3, shop.units["dozen"], 30, due, "GBP", 99), written.said

    for step in (shop.send, lambda draft: shop.confirm(draft, TODAY)):
        step(draft)
        before, after = shop.purchases(), sync(shop, *arguments)
        assert (after.status, after.figures("on_order"), shop.purchases()) == (0, {cup: 36}, before), after.said


def test_what_is_drafted_is_bought_once_beside_the_scheduler(shop):
    assert sync(shop, "--write").status == 0
    drafted = sync(shop, *DRAFT)
    raised = shop.schedule()
    assert raised == pytest.approx(drafted.figures("expected_order"))
    assert raised.keys() == {key for key, row in drafted.rows.items() if "scheduler_orders_too" in row["warnings"]}
    if shop.name == "tryton":
        # Its scheduler counts no draft but those of its own requests, so sync's must give way.
        assert raised.keys() == {key for key, row in sync(shop).rows.items() if "draft_not_counted" in row["warnings"]}
        shop.accept_requests()
        assert "removed" in sync(shop, *DRAFT).said
    assert sum(map(Counter, shop.drafts().values()), Counter()) == pytest.approx(needs())


def test_a_draft_whose_reply_was_lost_is_not_made_twice(shop):
    def answer(call, forward):
        reply = forward()
        return None if call.path.endswith("/create") or b"purchase.create" in call.body else reply

    with relay(shop, answer) as url:
        cut = sync(shop, *DRAFT, url=url)
    assert (cut.status, {sku for sku, _ in cut.having("unknown")}) == (1, needs().keys()), cut.said
    assert (sync(shop, *DRAFT).status, list(shop.drafts().values())) == (0, [pytest.approx(needs())])


def test_a_draft_that_gets_a_note_while_sync_runs_is_kept(shop):
    sync(shop, *DRAFT)
    (draft,) = shop.drafts()

    def answer(call, forward):
        if f'["id", "=", {draft}]' in json.dumps(json.loads(call.body)):
            shop.add_note(draft)
        return forward()

    with relay(shop, answer) as url:
        stopped = sync(shop, *DRAFT, "--review-days", "7", url=url)
    assert (stopped.status, "has just changed" in stopped.said, shop.drafts().keys()) == (1, True, {draft})


def test_past_receipts_give_a_missing_lead_time_and_check_a_stated_one(shop):
    stated, main = {"SLOW": 5, "RIGHT": 19, "BLANK": 5}, shop.codes["main"]
    for sku, days in stated.items():
        shop.add_product(sku, lead_time=days)
        sell_two_a_day(shop, sku)
    shop.remove_lead_time("BLANK")
    for monday in MONDAYS[:4]:
        shop.receive(placed(shop, monday, *stated), monday + timedelta(20))

    shown = sync(shop, *only(*stated))
    assert shown.figures("past_lead_time_days") == {(sku, main): 20 for sku in stated}, shown.said
    assert shown.figures("lead_time_days") == {("SLOW", main): 5, ("RIGHT", main): 19, ("BLANK", main): 20}
    assert shown.figures("lead_time_std_days").keys() == {("BLANK", main)}
    assert "lead_time_differs, 'SLOW' in 'MAIN': its supplier's stated 5 days are used" in shown.said

    placed(shop, TODAY - timedelta(45), "SLOW")
    learnt = sync(shop, *only("SLOW"), "--learn-lead-times")
    # Four orders of 20 days, and a fifth of at least 45.
    assert 25 < learnt.figures("lead_time_days")["SLOW", main] < 35
    assert learnt.figures("minimum")["SLOW", main] > 4 * shown.figures("minimum")["SLOW", main]
