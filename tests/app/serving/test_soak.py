"""Every route's example, amid hang-ups, slow readers and killed workers, in a seeded order.

A call must get the very reply that it gets from a calm server, or a 503 that says when to try again.
"""

import contextlib
import functools
import json
import random
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from support import BATCH, ENDLESS, RUNNING, has_ended, linux_only, refused, serving, table_of, wait_for

pytestmark = pytest.mark.slow

SEED, CALLERS, ROUNDS, EACH_MISHAP = 15, 5, 2, 3
# More than the system buffers for a client that does not read.
LARGE = table_of(20_000)


def calls_in(document):
    """A request for each example of each route, and again for a CSV reply where there is one."""
    for path, operations in document["paths"].items():
        for method, operation in operations.items() if path.startswith("/v1/") else ():
            query = {one["name"]: one["example"] for one in operation.get("parameters", ()) if "example" in one}
            content = operation.get("requestBody", {}).get("content", {})
            bodies = [_body(media, one["example"]) for media, one in content.items() if "example" in one]
            assert bodies or method == "get", f"{path} has no example"
            for body in bodies or [{}]:
                yield {"method": method, "url": path, "params": query, **body}
            if "text/csv" in operation["responses"]["200"]["content"]:
                yield {"method": method, "url": path, "params": query | {"format": "csv"}, **bodies[0]}


def _body(media, example):
    if media.startswith("multipart/"):
        return {"files": {name: text.encode() for name, text in example.items()}}
    return {"content": example if isinstance(example, str) else json.dumps(example)}


def insist(server, call, expected):
    """Call as a well-behaved client does: again, for as long as the service says to."""

    def is_answered():
        reply = server.client.request(**call)
        if reply.status_code == 503:
            assert refused(reply, 503)["code"] in ("busy", "worker_lost")
            assert reply.headers["retry-after"].isdigit()
            return False
        assert (reply.status_code, reply.content) == (200, expected), call
        return True

    deadline = time.monotonic() + 120
    while not is_answered():
        assert time.monotonic() < deadline, f"never answered: {call}"
        time.sleep(0.1)


def read_slowly(server, expected, chance):
    with server.slow_client(BATCH, LARGE) as client, client.getresponse() as reply:
        if reply.status != 503:
            start = b"".join(time.sleep(0.1) or reply.read(chance.randint(2000, 8000)) for _ in range(30))
            assert (reply.status, start + reply.read()) == (200, expected)


def stop_reading(server, expected, chance):
    with server.slow_client(BATCH, LARGE) as client, client.getresponse() as reply:
        assert reply.status in (200, 503)
        time.sleep(chance.uniform(0, 4))


def hang_up_while_sending(server, expected, chance):
    with server.send_part(BATCH, LARGE[: chance.randrange(20_000)], length=len(LARGE)):
        time.sleep(chance.uniform(0, 0.3))


def hang_up_during_the_job(server, expected, chance):
    with server.send_part(*chance.choice([ENDLESS, (f"{BATCH}?format=xlsx", LARGE)])):
        time.sleep(chance.uniform(0.2, 1.5))


def kill_a_worker(server, expected, chance):
    with contextlib.suppress(psutil.NoSuchProcess, IndexError):
        chance.choice(server.workers()).kill()


MISHAPS = (read_slowly, stop_reading, hang_up_while_sending, hang_up_during_the_job, kill_a_worker)


@linux_only
def test_each_request_is_answered_rightly_or_told_to_retry_and_nothing_is_left():
    chance = random.Random(SEED)
    with serving(heavy_slots=2, heavy_queue=2, heavy_wait_seconds=1, stall_seconds=2) as server:
        calls = list(calls_in(server.client.get("/openapi.json").json()))
        calm = [server.client.request(**call).raise_for_status().content for call in calls]
        large = server.client.post(BATCH, content=LARGE).raise_for_status().content
        itself = psutil.Process(server.process.pid)
        open_at_first = itself.num_fds()

        steps = [functools.partial(insist, server, *pair) for pair in zip(calls, calm, strict=True)] * ROUNDS
        for mishap in MISHAPS * EACH_MISHAP:
            steps.append(functools.partial(mishap, server, large, random.Random(chance.random())))
        chance.shuffle(steps)
        with ThreadPoolExecutor(CALLERS) as pool:
            for step in [pool.submit(step) for step in steps]:
                step.result()

        wait_for(lambda: server.metric(RUNNING) == 0 and not server.temporary_files(), seconds=20)
        family = server.workers()
        assert len(family) <= 2
        assert server.client.get("/readyz").status_code == 200
        assert '"level":"error"' not in server.log()
        # A connection for each caller, and the pipes of one more worker.
        wait_for(lambda: itself.num_fds() <= open_at_first + CALLERS + 2, seconds=20)
        server.process.terminate()
        assert server.process.wait(30) == 0
        assert all(map(has_ended, family))
        assert not list(server.tmpdir.iterdir())
