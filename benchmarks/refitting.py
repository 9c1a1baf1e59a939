"""How far a replay's fill rate moves because it refits the pool only now and then, and how much time that saves."""

import argparse
import dataclasses
import time
from pathlib import Path

import orderbound
from orderbound.forecasting import models
from real_demand import DemandSet

AIMS = ("service_level", "fill_rate")
LEAD, TARGET = 2, 0.95


def replayed(data: DemandSet, aim: str, refit_share: float) -> tuple[float, float]:
    """The fill rate, and the seconds."""
    models.POOLING = dataclasses.replace(models.POOLING, refit_share=refit_share)
    fields = {"period": data.period, "season_length": data.season_length, "pool": True, aim: TARGET}
    started = time.process_time()
    replay = orderbound.replay(
        {"history": list(data.demand)}, lead_time_days=LEAD * data.days, review_days=data.days, **fields
    )
    return replay.fill_rate, time.process_time() - started


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--shares", nargs="+", type=float, default=[models.POOLING.refit_share])
    arguments = parser.parse_args()
    print("| Set | Aim | Fill rate if refitted every period | Change in points, and speed |")
    for data in map(DemandSet.read, arguments.files):
        for aim in AIMS:
            (always, slow), *others = (replayed(data, aim, share) for share in (0, *arguments.shares))
            changes = (f"{100 * (fill_rate - always):+.2f}, {slow / seconds:.1f} ×" for fill_rate, seconds in others)
            print("|", " | ".join([data.name, aim, f"{always:.4f}", *changes]), "|", flush=True)
