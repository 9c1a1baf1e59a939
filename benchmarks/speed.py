"""Measure Orderbound beside the floor and the peer, one worker each, and print the table in docs/performance.md."""

import argparse
import json
import os
import platform
import statistics
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl

from load import peak_memory, post, requests_a_second, server

ONE, BATCH = "/v1/order-quantity", "/v1/order-quantity/batch"
PEER_ITEMS, CONNECTIONS, SECONDS = 10_000, 32, 2


def catalogue(size: int) -> pl.DataFrame:
    random = np.random.default_rng(1)
    mean, unit_cost = random.lognormal(4, 1.2, size) + 1, random.uniform(1, 50, size)
    std, price = mean * random.uniform(0.1, 1.5, size), unit_cost * random.uniform(1.5, 10, size)
    table = pl.DataFrame({"mean": mean, "std": std, "unit_cost": unit_cost, "price": price}).select(pl.all().round(2))
    return table.select(pl.format("SKU{}", pl.int_range(size)).alias("sku"), pl.all())


def histories(size: int, periods: int) -> bytes:
    random = np.random.default_rng(2)
    demand = random.poisson(random.lognormal(2, 1.5, (size, 1)), (size, periods))
    return json.dumps([{"history": row} for row in demand.tolist()]).encode()


def workloads() -> dict[str, tuple[str, bytes]]:
    million = catalogue(1_000_000)
    tenth = million.head(100_000)
    as_json, as_csv = tenth.write_json().encode(), tenth.write_csv().encode()
    auto, budget = f"{BATCH}?critical_ratio=0.9&season_length=52", (tenth["mean"] * tenth["unit_cost"]).sum() / 2
    stocked = "period=week&lead_time_days=10&review_days=7&fill_rate=0.98&lot_size=200"
    return {
        "json": (BATCH, as_json),
        "csv": (f"{BATCH}?format=csv", million.write_csv().encode()),
        "csv tenth": (f"{BATCH}?format=csv", as_csv),
        "envelope": (f"{BATCH}?format=csv&method=envelope", as_csv),
        "auto": (auto, histories(10_000, 104)),
        "short histories": (auto, histories(1_000, 104)),
        "long histories": (auto, histories(1_000, 1_040)),
        "replenishment": (f"/v1/replenishment/batch?{stocked}", as_json),
        "allocation": (f"/v1/allocation?budget={budget}", as_json),
    }


def waits_beside(port: int, item: bytes, heavy: tuple[str, bytes]) -> list[float]:
    with ThreadPoolExecutor(1) as pool:
        running, waits = pool.submit(post, port, *heavy), []
        while not running.done():
            waits.append(post(port, ONE, item))
            time.sleep(0.002)
        running.result()
    return waits


def measure(rounds: int) -> dict[str, float]:
    work, samples = workloads(), defaultdict(list)
    item, peer_items = json.dumps(catalogue(1).row(0, named=True)).encode(), catalogue(PEER_ITEMS).write_json().encode()
    yardsticks = ("uvicorn", "reference_app:app", "--app-dir", str(Path(__file__).parent), "--no-access-log")
    with server(*yardsticks) as (theirs, _):
        for _ in range(rounds):
            started = time.perf_counter()
            with server("orderbound_api", "serve", "--workers", "1") as (ours, process):
                samples["start"].append(time.perf_counter() - started)
                post(ours, BATCH, peer_items)
                for connections in (CONNECTIONS, 1):
                    for name, route in (
                        ("floor", (theirs, "/floor")),
                        ("peer", (theirs, "/peer")),
                        ("one", (ours, ONE)),
                    ):
                        samples[f"{name} {connections}"].append(requests_a_second(*route, item, connections, SECONDS))
                samples["peer batch"].append(PEER_ITEMS / post(theirs, "/peer/batch", peer_items))
                with peak_memory(process) as peak:
                    post(ours, *work["csv"])
                samples["memory"].append(peak[0])
                for name, request in work.items():
                    samples[name].append(post(ours, *request))
                samples["gzip"].append(post(ours, *work["csv"], {"accept-encoding": "gzip"}))
                samples["p99"].append(np.quantile(waits_beside(ours, item, work["csv"]), 0.99))
    return {name: statistics.median(values) for name, values in samples.items()}


def report(median: dict[str, float]) -> list[tuple[str, str, str]]:
    peer = max(median["peer batch"], median[f"peer {CONNECTIONS}"])

    def single(connections: int) -> str:
        ours, floor, theirs = (median[f"{name} {connections}"] for name in ("one", "floor", "peer"))
        return f"{ours / floor:.2f} × the floor, {ours / theirs:.1f} × the peer ({ours:,.0f} a second)"

    def bulk(name: str, size: int) -> str:
        return f"{size / median[name] / peer:.0f} × the peer ({median[name]:.2f} s)"

    return [
        (f"Single items, {CONNECTIONS} connections", "0.5 × the floor", single(CONNECTIONS)),
        ("The same over one connection", "", single(1)),
        ("100,000 items, JSON in and out", "15 × the peer", bulk("json", 100_000)),
        ("1,000,000 rows, CSV in and out", "50 × the peer", bulk("csv", 1_000_000)),
        ("The same with a gzipped reply", "", bulk("gzip", 1_000_000)),
        ("A million rows: peak memory, all processes", "1 GB", f"{median['memory'] / 1e6:.0f} MB"),
        ("A million rows: p99 of single items meanwhile", "250 ms", f"{median['p99'] * 1000:.0f} ms"),
        ("100,000 rows, `envelope`", "5 × the peer", bulk("envelope", 100_000)),
        ("Ten times the rows", "12 × the time", f"{median['csv'] / median['csv tenth']:.1f} ×"),
        ("Ten times the history", "12 × the time", f"{median['long histories'] / median['short histories']:.1f} ×"),
        ("`auto`, 10,000 items of 104 weeks", "5 s", f"{median['auto']:.2f} s"),
        ("Replenishment, 100,000 items with lots", "20 s", f"{median['replenishment']:.2f} s"),
        ("Allocation, 100,000 items", "3 s", f"{median['allocation']:.2f} s"),
        ("Start-up to ready", "2 s", f"{median['start']:.2f} s"),
        ("The peer, one item a request", "", f"{median[f'peer {CONNECTIONS}']:,.0f} items a second"),
        (f"The peer, {PEER_ITEMS:,} items a request", "", f"{median['peer batch']:,.0f} items a second"),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds = parser.parse_args().rounds
    rows = report(measure(rounds))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, median of {rounds}\n")
    for row in [("Work", "Goal", "Measured"), ("---",) * 3, *rows]:
        print("| " + " | ".join(row) + " |")
