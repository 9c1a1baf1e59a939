"""Order for a folder of invented weekly sales on a local Dask cluster, and print the table in docs/cluster.md."""

import argparse
import datetime
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import polars as pl
import psutil

from workloads import weekly_demand

STORES, WEEKS, WEEKS_A_FILE = 100, 104, 2
FLAGS = ("--lead-time-days", "14", "--review-days", "7", "--fill-rate", "0.95")


def write_tables(folder: Path, series: int) -> None:
    """A file holds some weeks of every series, so no series can be decided from one file."""
    (folder / "sales").mkdir(parents=True)
    row = pl.int_range(series, eager=True)
    keys = pl.DataFrame({"sku": "SKU" + (row // STORES).cast(str), "location": "Store " + (row % STORES).cast(str)})
    demand, rate = weekly_demand(series, WEEKS)
    keys.with_columns(on_hand=(3 * rate).round(), unit_cost=2.5).write_parquet(folder / "items.parquet")
    for first in range(0, WEEKS, WEEKS_A_FILE):
        weeks = (
            keys.with_columns(date=datetime.date(2024, 1, 1) + datetime.timedelta(weeks=week), quantity=demand[:, week])
            for week in range(first, first + WEEKS_A_FILE)
        )
        pl.concat(weeks).write_parquet(folder / f"sales/{first:03}.parquet")


def run(folder: Path, series: int, workers: int) -> tuple[float, float]:
    """The seconds from the command's start to its end, and the peak megabytes of its largest process."""
    command = [sys.executable, "-m", "orderbound_api", "plan", folder / "sales", "--items", folder / "items.parquet"]
    command += ["--scheduler", "local", "--workers", str(workers), "-o", folder / "plan.parquet", *FLAGS]
    started, peaks = time.perf_counter(), defaultdict(int)
    with subprocess.Popen(command) as process:
        own = psutil.Process(process.pid)
        while process.poll() is None:
            try:
                for member in (own, *own.children(recursive=True)):
                    peaks[member.pid] = max(peaks[member.pid], member.memory_info().rss)
            except psutil.NoSuchProcess:
                pass
            time.sleep(0.2)
    seconds, orders = time.perf_counter() - started, pl.read_parquet(folder / "plan.parquet", columns="order_quantity")
    if process.returncode or np.isfinite(orders.to_numpy()).sum() != series:
        raise SystemExit("some series got no order")
    return seconds, max(peaks.values()) / 1e6


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, choices=(1, 2, 3), default=3, help="only the first of the three runs")
    arguments, rows = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as temporary:
        for series, workers in ((arguments.series // 10, 2), (arguments.series, 2), (arguments.series, 1))[
            : arguments.runs
        ]:
            if not (folder := Path(temporary, str(series))).exists():
                write_tables(folder, series)
            rows.append("| {:,} | {} | {:.0f} s | {:,.0f} MB |".format(series, workers, *run(folder, series, workers)))
    print("| Series | Workers | Time | Largest process |\n|---|---|---|---|", *rows, sep="\n")
