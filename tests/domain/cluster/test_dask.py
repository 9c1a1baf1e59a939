"""A real Dask cluster on loopback."""

import os
import re
import signal
import subprocess

import pytest
from distributed import Client, LocalCluster

import orderbound
from national_chain import STOCKED, as_files, by_one_process, in_order, joined, sales_of, scatter, tables_of
from support import ORDERBOUND, free_port

pytestmark = pytest.mark.slow
FLAGS = ["--lead-time-days", "14", "--review-days", "7", "--fill-rate", "0.95", "--partition-size", "20"]


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("step", [None, "reading", "deciding"])
def test_a_cluster_gives_exactly_one_processes_answers_even_if_a_worker_is_killed(step, client, random, tmp_path):
    sales, tables, killed = sales_of(random, 80), tables_of(random, 80), []

    def kill_a_busy_worker(name, done, tasks):
        if (name, done) == (step, 1):
            worker = next(worker for worker, keys in client.processing().items() if keys)
            killed.append(processes[worker])
            os.kill(processes[worker], signal.SIGKILL)

    client.wait_for_workers(2)
    processes = client.run(os.getpid)
    orderbound.plan_folder(
        folder := scatter(sales, tmp_path / "sales", random),
        tmp_path / "plan.csv",
        job="purchase-orders",
        scheduler=client.scheduler.address,
        partition_size=10,
        progress=kill_a_busy_worker,
        **as_files(tables, tmp_path),
        **STOCKED,
    )
    assert len(killed) == (step is not None)
    assert in_order(tmp_path / "plan.csv").equals(
        by_one_process("purchase-orders", joined(folder), tables, **STOCKED)[0]
    )


def test_wrong_input_on_a_worker_is_refused_as_it_is_here(client, random, tmp_path):
    folder = scatter(sales_of(random), tmp_path / "sales", random)
    with pytest.raises(orderbound.InputError, match="history_start leaves no days"):
        orderbound.plan_folder(folder, tmp_path / "plan.csv", scheduler=client, history_start="2031-01-01", **STOCKED)
    assert [path.name for path in tmp_path.iterdir()] == ["sales"]


def test_the_command_starts_a_cluster_of_its_own_and_shows_its_progress(random, tmp_path):
    sales = sales_of(random)
    command = [*ORDERBOUND, "plan", scatter(sales, tmp_path / "sales", random), "--scheduler", "local", *FLAGS]
    run = subprocess.run([*command, "--workers", "2"], capture_output=True, check=True)
    assert in_order(run.stdout).equals(by_one_process("replenishment", sales, **STOCKED)[0])
    assert re.search(rb"deciding: ([5-9]) of \1 tasks", run.stderr)
    assert not re.search(rb"Traceback|Warning", run.stderr)


def test_a_run_that_is_stopped_leaves_nothing(random, tmp_path):
    folder = scatter(sales_of(random, 200), tmp_path / "sales", random)
    command = [*ORDERBOUND, "plan", folder, "--scheduler", "local", "--workers", "1", "-o", tmp_path / "plan.parquet"]
    with subprocess.Popen([*command, *FLAGS], stderr=subprocess.PIPE) as process:
        next(line for line in process.stderr if line.startswith(b"deciding"))
        process.terminate()
        process.communicate(timeout=120)
    assert process.returncode != 0
    assert [path.name for path in tmp_path.iterdir()] == ["sales"]


def test_an_address_where_nothing_listens_is_named(random, tmp_path):
    address, folder = f"tcp://127.0.0.1:{free_port()}", scatter(sales_of(random, 3), tmp_path / "sales", random)
    quickly = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
    run = subprocess.run(
        [*ORDERBOUND, "plan", folder, "--scheduler", address, *FLAGS], capture_output=True, env=quickly
    )
    assert run.returncode == 1
    assert f"no Dask scheduler answers at {address}".encode() in run.stderr
