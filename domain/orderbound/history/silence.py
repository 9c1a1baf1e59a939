"""Runs of periods without demand that are too long to be chance."""

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects, present
from orderbound.history.panels import panels
from orderbound.problems import Report

_LEAST_RUN = 3
_UNLIKELY = 1e-3


def chance_of_silence(run: Floats, sales: Floats | int, periods: Floats) -> Floats:
    """Of `run` empty periods in a row, if `sales` of the other `periods` had demand, by Laplace's rule."""
    return np.asarray((1 - (sales + 1) / (periods + 2)) ** run)


def warn_of_stopped_demand(histories: Objects, rows: Ints, report: Report) -> None:
    run, sales, periods = np.zeros((3, len(histories)))
    for group, panel in panels(histories, rows):
        seen, sold = present(panel), np.abs(panel) > 0
        since: Mask = ~np.logical_or.accumulate(sold[:, ::-1], axis=1)[:, ::-1]
        run[group], sales[group], periods[group] = (one.sum(axis=1) for one in (seen & since, sold, seen & ~since))
    report.warn(
        (run >= _LEAST_RUN) & (sales > 0) & (chance_of_silence(run, sales, periods) < _UNLIKELY),
        "demand_stopped",
        "the last {run} periods had no demand, unlike those before; if the item was out of stock, mark them as "
        "unobserved, and if it is discontinued, order none",
        run=run,
    )
