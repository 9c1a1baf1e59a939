"""Processes die and disks fill: each request is still answered or told to try again, and nothing is left behind."""

import contextlib
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from support import (
    BATCH,
    ENDLESS,
    ITEM,
    ONE,
    ORDERBOUND,
    RUNNING,
    answered,
    has_ended,
    linux_only,
    refused,
    serving,
    table_of,
    wait_for,
)

pytestmark = pytest.mark.slow

LONG_WORKBOOK = (f"{BATCH}?format=xlsx", table_of(500_000))


@pytest.fixture(scope="module")
def single():
    with serving(heavy_slots=1) as server:
        yield server


def kill_the_busy_worker(server):
    wait_for(lambda: server.metric(RUNNING) == 1 and server.workers())
    (worker,) = server.workers()
    worker.kill()
    wait_for(lambda: not worker.is_running())


def is_writing_a_sheet(server):
    return any(path.is_file() for path in server.tmpdir.rglob("tmp*"))


@pytest.mark.parametrize("noticed", [False, True])
def test_a_worker_that_dies_while_idle_costs_no_request(single, noticed):
    answered(single.client.post(BATCH, json=[ITEM]))
    (worker,) = single.workers()
    if noticed:
        worker.kill()
        wait_for(lambda: not single.workers())
    else:
        worker.suspend()
    with ThreadPoolExecutor(1) as pool:
        reply = pool.submit(single.client.post, BATCH, json=[ITEM])
        if not noticed:
            kill_the_busy_worker(single)
        assert answered(reply.result())["summary"] == {"total": 1, "failed": 0}


def test_a_job_whose_worker_is_killed_twice_gets_503(single):
    before = single.metric("orderbound_workers_lost_total")
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(single.client.post, ENDLESS[0], content=ENDLESS[1])
        for _ in range(2):
            kill_the_busy_worker(single)
        reply = pending.result()
    assert (refused(reply, 503)["code"], reply.headers["retry-after"]) == ("worker_lost", "5")
    assert (single.metric("orderbound_workers_lost_total"), single.metric(RUNNING)) == (before + 2, 0)


def test_an_interrupted_workbook_leaves_no_sheet_behind(single):
    with single.send_part(*LONG_WORKBOOK):
        wait_for(lambda: is_writing_a_sheet(single))
    wait_for(lambda: not single.temporary_files())


@linux_only
@pytest.mark.parametrize("workers", [1, 2])
def test_after_sigkill_no_process_port_or_file_is_left(workers):
    with (
        serving(workers=workers) as server,
        server.send_part(BATCH, table_of(10_000), length=10**6),
        server.send_part(*LONG_WORKBOOK),
    ):
        wait_for(lambda: is_writing_a_sheet(server))
        family = server.workers()
        server.process.kill()
        wait_for(lambda: all(map(has_ended, family)), seconds=15)
        assert not server.is_listening()
        assert not list(server.tmpdir.iterdir())


@linux_only
def test_the_next_start_clears_up_after_a_service_killed_whole_and_spares_one_that_runs():
    with serving() as first, first.send_part(*LONG_WORKBOOK):
        wait_for(lambda: is_writing_a_sheet(first))
        (first.tmpdir / "orderbound-notes").mkdir()
        (notes := first.tmpdir / "orderbound-notes/keep.txt").touch()
        (worker,) = first.workers()
        worker.suspend()
        beside_it = ("env", f"TMPDIR={first.tmpdir}", *ORDERBOUND, "serve")
        try:
            with serving(beside_it):
                assert is_writing_a_sheet(first)
        finally:
            first.process.kill()
            first.process.wait()
            with contextlib.suppress(psutil.NoSuchProcess):
                worker.kill()
        assert is_writing_a_sheet(first)
        with serving(beside_it):
            assert list(first.tmpdir.glob("*/*")) == [notes]


def test_a_server_process_that_dies_takes_its_job_and_its_share_of_the_gauge_along():
    with serving(workers=2) as server, server.send_part(*ENDLESS) as connection:
        wait_for(lambda: server.metric(RUNNING) == 1)
        client_port = connection.getsockname()[1]
        (doomed,) = (
            process
            for process in psutil.Process(server.process.pid).children()
            if any(one.raddr and one.raddr.port == client_port for one in process.net_connections())
        )
        jobs = doomed.children()
        doomed.kill()
        wait_for(lambda: server.metric(RUNNING) == 0)
        wait_for(lambda: all(map(has_ended, jobs)))
        assert answered(server.client.post(BATCH, json=[ITEM]))["summary"]["total"] == 1


def test_without_its_tmpdir_the_service_is_not_ready_until_it_is_back(single):
    shutil.rmtree(single.tmpdir)
    try:
        reply = single.client.post(BATCH, json=[ITEM])
        assert (refused(reply, 503)["code"], reply.headers["retry-after"]) == ("no_space", "5")
        assert "TMPDIR" in refused(single.client.get("/readyz"), 503)["message"]
        assert single.client.get("/healthz").status_code == 200
        answered(single.client.post(ONE, json=ITEM))
    finally:
        single.tmpdir.mkdir()
    assert single.client.get("/readyz").status_code == 200
    assert answered(single.client.post(BATCH, json=[ITEM]))["summary"]["total"] == 1


@pytest.fixture(scope="module")
def cramped():
    """A server whose TMPDIR is a file system of 1 MiB, which only it can see."""
    private = ("unshare", "--map-root-user", "--mount")
    if not shutil.which("unshare") or subprocess.run([*private, "true"], capture_output=True).returncode:
        pytest.skip("this system allows no private mounts")
    mount = 'mount -t tmpfs -o size=1m tmpfs "$TMPDIR" && exec "$@"'
    with serving((*private, "sh", "-c", mount, "sh", *ORDERBOUND, "serve")) as server:
        yield server


@pytest.mark.parametrize(
    ("rows", "format", "encoding"),
    [
        (200_000, "json", "identity"),
        (20_000, "json", "identity"),
        (20_000, "csv", "identity"),
        (30_000, "json", "gzip"),
        (5_000, "xlsx", "identity"),
    ],
    ids=["body", "json", "csv", "gzip", "xlsx"],
)
def test_what_does_not_fit_in_tmpdir_gets_503_and_its_room_is_freed(cramped, rows, format, encoding):
    table = "mean,std,critical_ratio\n" + "".join(f"{100 + row},30,0.9\n" for row in range(rows))
    reply = cramped.client.post(BATCH, content=table, params={"format": format}, headers={"accept-encoding": encoding})
    assert refused(reply, 503)["code"] == "no_space"
    assert not cramped.temporary_files()
    assert answered(cramped.client.post(BATCH, json=[ITEM]))["summary"]["total"] == 1


def test_while_tmpdir_is_full_the_service_is_not_ready(cramped):
    with cramped.send_part(BATCH, bytes(2**20 - 20_000), length=2**20):
        wait_for(lambda: cramped.client.get("/readyz").status_code == 503, seconds=20)
    wait_for(lambda: cramped.client.get("/readyz").status_code == 200)
