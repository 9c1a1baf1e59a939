"""Forecast real demand beside statsforecast's AutoETS, with the time and error of both. Install statsforecast first."""

import argparse
import time
from pathlib import Path

import numpy as np
from statsforecast.models import AutoETS

import orderbound
from real_demand import DemandSet

RATIO = 0.95


def ours(data: DemandSet) -> np.ndarray:
    """The mean and the upper quantile, by item and period."""
    fields = {"season_length": data.season_length, "horizon": data.tested, "critical_ratio": RATIO}
    answers = orderbound.order_quantities(data.known(data.first), pool=True, **fields)
    return np.array([[(period.mean, period.order_quantity) for period in answer.periods] for answer in answers])


def autoets(data: DemandSet) -> np.ndarray:
    level, model = round(100 * (2 * RATIO - 1)), AutoETS(season_length=data.season_length)
    forecasts = (model.forecast(history, data.tested, level=[level]) for history in data.demand[:, : data.first])
    return np.array([np.column_stack([one["mean"], one[f"hi-{level}"]]) for one in forecasts])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    data = DemandSet.read(parser.parse_args().file)
    scale, demand = data.demand[:, : data.first].mean(axis=1, keepdims=True), data.demand[:, data.first :]
    print(
        f"{len(demand)} items, {data.tested} periods ahead\n| | CPU time | Absolute error | Pinball loss at {RATIO} |"
    )
    for name, forecast in (("Orderbound", ours), ("AutoETS", autoets)):
        started = time.process_time()
        mean, upper = np.moveaxis(forecast(data), 2, 0)
        seconds, short = time.process_time() - started, (demand - upper) / scale
        pinball = np.maximum(RATIO * short, (RATIO - 1) * short).mean()
        print(
            f"| {name} | {seconds:.2f} s | {np.abs((demand - mean) / scale).mean():.2%} | {pinball:.2%} |", flush=True
        )
