"""Time the default daily replay in this checkout and in an earlier commit, side by side on two cores."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import orderbound

ROOT, DAYS = Path(__file__).resolve().parents[1], 760
WEEKDAYS = np.array([0.8, 0.85, 0.9, 0.95, 1.15, 1.6, 0.75])


def replay(items: int) -> None:
    random = np.random.default_rng(0)
    rates = 10 * random.lognormal(0, 1, (items, 1)) * np.resize(WEEKDAYS, DAYS) * random.gamma(8, 1 / 8, (items, DAYS))
    fields = {"period": "day", "season_length": 7, "pool": True, "lead_time_days": 3, "service_level": 0.95}
    started = time.process_time()
    fill_rate = orderbound.replay({"history": list(random.poisson(rates).astype(float))}, **fields).fill_rate
    print(time.process_time() - started, fill_rate)


def measured(tree: Path, items: int) -> list[float]:
    """The seconds of CPU, and the fill rate."""
    command = [sys.executable, __file__, "--items", str(items)]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(tree / "domain")})
    return [float(word) for word in printed.split()]


def compare(commit: str) -> None:
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", commit, "domain"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive, check=True)
        print(f"| Items | {commit} | Now | Faster by | Fill rates |")
        for items in (7, 280):
            # A machine's speed drifts, so this checkout runs again and again for as long as the earlier one does.
            with ThreadPoolExecutor(1) as pool:
                running, runs = pool.submit(measured, Path(earlier), items), [measured(ROOT, items)]
                while not running.done():
                    runs.append(measured(ROOT, items))
            (slow, before), (fast, now) = running.result(), np.mean(runs, axis=0)
            print(f"| {items} | {slow:.1f} s | {fast:.1f} s | {slow / fast:.1f} × | {before:.2%}, {now:.2%} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="3d98f51")
    parser.add_argument("--items", type=int, help="only replay so many items, here")
    arguments = parser.parse_args()
    if arguments.items:
        replay(arguments.items)
    else:
        compare(arguments.commit)
