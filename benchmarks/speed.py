"""Measure Orderbound beside the floor and the peer, one worker each, and print the table in docs/performance.md."""

import argparse
import json
import os
import platform
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil

from load import peak_memory, post, requests_a_second, server
from workloads import BATCH, ONE, as_json, catalogue, workload

PEER_ITEMS, CONNECTIONS, SECONDS = 10_000, 32, 2
# A row that took longer than this is not repeated.
LONG_SECONDS = 8
ITEM = json.dumps(catalogue(1).row(0, named=True)).encode()
STOCKED_ITEM = json.dumps(
    {"mean": 100, "std": 40, "period": "week", "lead_time_days": 14, "review_days": 7, "fill_rate": 0.95}
    | {"lost_sales": True, "pack_size": 12, "on_hand": 50, "on_order": 200}
).encode()

Figures = dict[str, float]
_SINGLE = "{floor_#:.2f} × the floor, {peer_#:.1f} × the peer ({rate_#:,.0f} a second)"
_BULK = "{ratio:.0f} × the peer ({seconds:.2f} s)"
# Each row's work and goal, and its result as a template of the figures that its group measures.
ROWS = {
    "single": [
        (f"Single items, {CONNECTIONS} connections", "0.65 × the floor", _SINGLE.replace("#", str(CONNECTIONS))),
        ("The same over one connection", "", _SINGLE.replace("#", "1")),
    ],
    "json": [("100,000 items, JSON in and out", "40 × the peer", _BULK)],
    "csv": [
        ("1,000,000 rows, CSV in and out", "120 × the peer", _BULK),
        ("The same with a gzipped reply", "", "{gzip_ratio:.0f} × the peer ({gzip_seconds:.2f} s)"),
        ("A million rows: peak memory, all processes", "1 GB", "{megabytes:.0f} MB"),
        ("A million rows: p99 of single items meanwhile", "250 ms", "{p99:.0f} ms"),
        ("Ten times the rows", "12 × the time", "{growth:.1f} ×"),
    ],
    "envelope": [("100,000 rows, `envelope`", "5 × the peer", _BULK)],
    "auto": [
        ("`auto`, 10,000 items of 104 weeks", "5 s", "{seconds:.2f} s"),
        ("Ten times the history", "12 × the time", "{growth:.1f} ×"),
    ],
    "pooled": [
        ("10,000 pooled items of 104 weeks", "15 s", "{seconds:.1f} s"),
        ("100,000 pooled items", "12 × the time", "{growth:.1f} × ({large_seconds:.0f} s)"),
        ("100,000 pooled items: peak memory, all processes", "3 GB", "{megabytes:,.0f} MB"),
    ],
    "replenishment": [("Replenishment, 100,000 items with lots", "20 s", "{seconds:.2f} s")],
    "lost sales": [("Replenishment, 10,000 pooled items with lost sales", "15 s", "{seconds:.1f} s")],
    "one item": [("One replenishment with lost sales, from its moments", "50 ms", "{milliseconds:.0f} ms")],
    "replay": [("A 26-week replay of 1,000 such items", "60 s", "{seconds:.1f} s")],
    "supply plan": [
        ("A 52-week supply plan of 10,000 such items", "60 s", "{seconds:.0f} s"),
        ("That plan: peak memory, all processes", "1.5 GB", "{megabytes:,.0f} MB"),
    ],
    "fresh": [("10,000 pooled daily items with a life of up to 14 days", "60 s", "{seconds:.0f} s")],
    "chain": [
        ("1,000 pooled items with lost sales in a warehouse and 50 stores", "90 s", "{seconds:.0f} s"),
        ("That chain: peak memory, all processes", "2 GB", "{megabytes:,.0f} MB"),
    ],
    "allocation": [("Allocation, 100,000 items", "3 s", "{seconds:.2f} s")],
    "stock plan": [("A stock plan, 100,000 items from moments", "30 s", "{seconds:.1f} s")],
    "purchase orders": [("Purchase orders, 100,000 items and 1,000 suppliers", "30 s", "{seconds:.1f} s")],
    "selection": [
        ("Selection from 100,000 candidates", "1 s", "{seconds:.2f} s"),
        ("Selection from 200 with a capacity", "a gap of 0.5% in 10 s", "{gap:.3%} in {knapsack_seconds:.2f} s"),
    ],
    "start": [("Start-up to ready", "2 s", "{seconds:.2f} s")],
    "peer": [
        ("The peer, one item a request", "", "{single:,.0f} items a second"),
        (f"The peer, {PEER_ITEMS:,} items a request", "", "{batch:,.0f} items a second"),
    ],
}
_BESIDE_THE_PEER = {"json": 100_000, "csv": 1_000_000, "envelope": 100_000}


@dataclass
class Round:
    """One fresh server, beside the yardsticks."""

    port: int
    process: psutil.Process
    yardsticks: int
    start_seconds: float
    peer: Figures | None = None

    def seconds(self, name: str, headers: dict[str, str] | None = None) -> float:
        return post(self.port, *workload(name), headers).seconds

    def measure(self, group: str) -> Figures:
        if group == "single":
            return dict(self._single())
        if group == "peer":
            return self._peer()
        if group == "one item":
            waits = [post(self.port, "/v1/replenishment", STOCKED_ITEM).seconds for _ in range(21)]
            return {"milliseconds": 1000 * statistics.median(waits)}
        if group in ("supply plan", "chain"):
            return dict(zip(("seconds", "megabytes"), self._with_memory(group), strict=True))
        if group == "start":
            return {"seconds": self.start_seconds}
        figures = {"seconds": (seconds := self.seconds(group))}
        if group in _BESIDE_THE_PEER:
            figures["ratio"] = _BESIDE_THE_PEER[group] / seconds / max(self._peer().values())
        if group == "csv":
            figures["gzip_seconds"] = self.seconds("csv", {"accept-encoding": "gzip"})
            figures["gzip_ratio"] = figures["ratio"] * seconds / figures["gzip_seconds"]
            figures["growth"] = seconds / self.seconds("csv tenth")
            figures |= {"megabytes": self._with_memory("csv")[1], "p99": 1000 * np.quantile(self._waits("csv"), 0.99)}
        elif group == "auto":
            figures["growth"] = self.seconds("long histories") / self.seconds("short histories")
        elif group == "pooled":
            figures["large_seconds"], figures["megabytes"] = self._with_memory("pooled large")
            figures["growth"] = figures["large_seconds"] / seconds
        elif group == "selection":
            reply = post(self.port, *workload("knapsack"))
            figures |= {"knapsack_seconds": reply.seconds, "gap": json.loads(reply.end)["gap"]}
        return figures

    def _single(self) -> Iterator[tuple[str, float]]:
        for connections in (CONNECTIONS, 1):
            routes = ((self.yardsticks, "/floor"), (self.port, ONE), (self.yardsticks, "/peer"))
            floor, ours, peer = (requests_a_second(*route, ITEM, connections, SECONDS) for route in routes)
            for name, figure in (("rate", ours), ("floor", ours / floor), ("peer", ours / peer)):
                yield f"{name}_{connections}", figure

    def _peer(self) -> Figures:
        self.peer = self.peer or {
            "single": requests_a_second(self.yardsticks, "/peer", ITEM, CONNECTIONS, SECONDS),
            "batch": PEER_ITEMS / post(self.yardsticks, "/peer/batch", as_json(catalogue(PEER_ITEMS))).seconds,
        }
        return self.peer

    def _with_memory(self, name: str) -> tuple[float, float]:
        workload(name)
        with peak_memory(self.process) as peak:
            seconds = self.seconds(name)
        return seconds, peak[0] / 1e6

    def _waits(self, name: str) -> list[float]:
        """Of single items, while this runs."""
        with ThreadPoolExecutor(1) as pool:
            running, waits = pool.submit(self.seconds, name), []
            while not running.done():
                waits.append(post(self.port, ONE, ITEM).seconds)
                time.sleep(0.002)
            running.result()
        return waits


def measure(groups: list[str], rounds: int) -> dict[str, list[Figures]]:
    samples, finished = defaultdict(list), set()
    yardsticks = ("uvicorn", "reference_app:app", "--app-dir", str(Path(__file__).parent), "--no-access-log")
    with server(*yardsticks) as (theirs, _):
        for number in range(1, rounds + 1):
            started = time.perf_counter()
            with server("orderbound_api", "serve", "--workers", "1") as (ours, process):
                this = Round(ours, process, theirs, time.perf_counter() - started)
                post(ours, BATCH, as_json(catalogue(PEER_ITEMS)))
                for group in (group for group in groups if group not in finished):
                    print(f"round {number}: {group}", file=sys.stderr)
                    samples[group].append(figures := this.measure(group))
                    if max(figures.get("seconds", 0), figures.get("large_seconds", 0)) > LONG_SECONDS:
                        finished.add(group)
    return samples


def report(samples: dict[str, list[Figures]]) -> Iterator[tuple[str, str, str]]:
    for group, rounds in samples.items():
        medians = {name: statistics.median(figures[name] for figures in rounds) for name in rounds[0]}
        yield from ((work, goal, result.format(**medians)) for work, goal, result in ROWS[group])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=list(ROWS), default=list(ROWS), help="these groups of rows")
    arguments = parser.parse_args()
    rows = list(report(measure(arguments.only, arguments.rounds)))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    print(f"Medians of {arguments.rounds} rounds; work that takes over {LONG_SECONDS} s is done once.\n")
    for row in [("Work", "Goal", "Measured"), ("---",) * 3, *rows]:
        print("| " + " | ".join(row) + " |")
