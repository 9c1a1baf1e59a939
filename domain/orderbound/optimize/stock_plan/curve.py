"""The curve of stock against service."""

import numpy as np
from scipy import special

from orderbound.optimize.stock_plan.frontier import Frontier
from orderbound.optimize.stock_plan.records import CurvePoint

# The curve spans at least these fill rates, where plans reach them. Its points crowd toward 1, where it is steep.
_FROM, _TO = 0.7, 0.998


def curve_through(own: CurvePoint, frontier: Frontier, count: int) -> list[CurvePoint]:
    """`count` plans, one of them the chosen one; fewer if there are no more."""
    if not count:
        return []
    fill, value = frontier.total_gain, frontier.total_budgeted
    side = np.sign(fill - own.total_fill_rate)
    # A step that is no better than the plan on one count and no worse on the other would make the curve turn back.
    apart = (fill >= 0) & (np.abs(fill - own.total_fill_rate) > 1e-9) & (side * (value - own.stock_value) > 0)
    fill, value = fill[apart], value[apart]
    count = min(count - 1, len(fill))
    ends = special.logit([max(_FROM, fill.min(initial=1.0)), min(_TO, fill.max(initial=0.0))]).clip(-20, 20)
    steps = np.searchsorted(fill, special.expit(np.linspace(ends.min(), ends.max(), count)))
    # Where a few items leave few plans, neighbours stand in for repeats.
    order = np.arange(count)
    steps = np.minimum(np.maximum.accumulate(steps - order), len(fill) - count) + order
    others = map(CurvePoint, fill[steps].tolist(), value[steps].tolist())
    return sorted([own, *others], key=lambda point: point.total_fill_rate)
