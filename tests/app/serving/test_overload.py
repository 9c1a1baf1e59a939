import json
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from support import BATCH, ENDLESS, ITEM, ONE, RUNNING, answered, refused, serving, table_of, wait_for

pytestmark = pytest.mark.slow

SECONDS_OF_WORK = b"mean,std,fill_rate\n" + b"100,30,0.9\n" * 100_000


@pytest.fixture(scope="module")
def narrow():
    with serving(heavy_slots=1, heavy_queue=2, heavy_wait_seconds=0.3, stall_seconds=1) as server:
        yield server


def test_the_excess_gets_503_while_light_requests_pass_and_a_hang_up_frees_the_slot(narrow):
    with narrow.send_part(*ENDLESS):
        wait_for(lambda: narrow.metric(RUNNING) == 1)
        (worker,) = narrow.workers()
        reply = narrow.client.post(BATCH, json=[ITEM])
        assert (refused(reply, 503)["code"], reply.headers["retry-after"]) == ("busy", "5")
        for path in ("/healthz", "/readyz", f"{ONE}?history=1,2&fill_rate=0.9"):
            assert narrow.client.get(path).status_code == 200
    wait_for(lambda: narrow.metric(RUNNING) == 0)
    assert not worker.is_running()
    assert answered(narrow.client.post(BATCH, json=[ITEM]))["summary"]["total"] == 1
    wait_for(lambda: not narrow.temporary_files())


def test_a_stalled_upload_holds_no_slot_and_gets_408(narrow):
    with narrow.send_part(BATCH, b"mean,std\n", length=1000) as stalled:
        assert narrow.client.post(BATCH, json=[ITEM]).status_code == 200
        assert stalled.recv(100).startswith(b"HTTP/1.1 408")


def test_a_slow_steady_reader_gets_its_whole_reply(narrow):
    with narrow.slow_client(BATCH, table_of(30_000)) as client, client.getresponse() as reply:
        start = b""
        for _ in range(30):  # 25 kB a second, for three times the stall limit.
            start += reply.read(2500)
            time.sleep(0.1)
        assert json.loads(start + reply.read())["summary"] == {"total": 30_000, "failed": 0}


def test_a_client_that_stops_reading_is_dropped_and_not_logged_as_answered(narrow):
    before = narrow.statuses(BATCH).count(499)
    with narrow.slow_client(BATCH, table_of(30_000)) as client, client.getresponse() as reply:
        assert reply.status == 200
        assert narrow.client.post(BATCH, json=[ITEM]).status_code == 200
        wait_for(lambda: not narrow.temporary_files())
        with pytest.raises(ConnectionResetError):
            reply.read()
    wait_for(lambda: narrow.statuses(BATCH).count(499) == before + 1, seconds=5)


def test_sigterm_does_not_wait_for_a_client_that_has_stopped_reading():
    with (
        serving(stall_seconds=1) as server,
        server.slow_client(BATCH, table_of(30_000)) as client,
        client.getresponse(),
    ):
        server.process.terminate()
        assert server.process.wait(30) == 0


def test_a_full_queue_refuses_at_once():
    with serving(heavy_slots=1, heavy_queue=0, heavy_wait_seconds=600) as server, server.send_part(*ENDLESS):
        wait_for(lambda: server.metric(RUNNING) == 1)
        assert "HEAVY_QUEUE" in refused(server.client.post(BATCH, json=[ITEM]), 503)["message"]


def test_a_job_that_runs_too_long_is_stopped():
    with serving(max_job_seconds=1) as server:
        assert refused(server.client.post(ENDLESS[0], content=ENDLESS[1]), 413)["code"] == "max_job_seconds"
        assert not server.workers()


@pytest.mark.parametrize("workers", [1, 2])
def test_sigterm_drains_the_requests_in_flight(workers):
    def post():
        with httpx.Client(timeout=120, trust_env=False) as own:
            return own.post(server.url + BATCH, content=SECONDS_OF_WORK)

    body = json.dumps(ITEM).encode()
    with serving(workers=workers) as server, ThreadPoolExecutor(1) as pool:
        with server.send_part(ONE, body[:5], length=len(body)) as half_sent:
            heavy = pool.submit(post)
            wait_for(lambda: server.metric(RUNNING) == 1)
            family = server.workers()
            for process in (server.process, *family):
                process.send_signal(signal.SIGTERM)
            wait_for(lambda: not server.is_listening())
            half_sent.sendall(body[5:])
            assert half_sent.recv(12, socket.MSG_WAITALL) == b"HTTP/1.1 200"
        assert answered(heavy.result())["summary"] == {"total": 100_000, "failed": 0}
        assert server.process.wait(60) == 0
        assert not list(server.tmpdir.iterdir())
