"""Project the stock through its deliveries when sales are lost: I ← max(I + delivery − demand, 0).

The stock's distribution is kept on a ladder of equal steps. It is exact for whole units while the steps are single
units; otherwise each amount is shared between its two neighbours, which keeps the mean.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.distributions.curves.base import LossCurve
from orderbound.stocking.model import Stocking
from orderbound.stocking.spans import assumed, demand_between, settled

_RUNGS = 48
# The ladder reaches this many standard deviations above the stock that mean demand would leave, and this many in all.
_ABOVE, _REACH = 4, 10
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Ladder:
    """A row for each item."""

    stock: Floats
    chance: Floats

    def average(self, curve: LossCurve, figure: str, more: Floats) -> Floats:
        """Of one of the curve's figures, at the stock plus `more`."""
        rows, rungs = np.nonzero(self.chance > _NEGLIGIBLE)
        values = getattr(curve.take(rows), figure)(self.stock[rows, rungs] + more[rows])
        return np.bincount(rows, self.chance[rows, rungs] * values, len(more)).astype(float)

    def take(self, rows: Ints) -> "Ladder":
        return Ladder(self.stock[rows], self.chance[rows])


def stock_on_arrival(stocking: Stocking) -> Ladder:
    """Just before today's order arrives. It is negative by what is still owed to others."""
    ladder = _project(stocking, list(_legs(stocking, to_the_end=True)), unbroken=False)
    return replace(ladder, stock=ladder.stock + np.minimum(stocking.rules.position, 0.0)[:, None])


def stockout_risk(stocking: Stocking) -> Floats:
    """The chance that some demand finds no stock before today's order can arrive."""
    deliveries = stocking.deliveries
    risk = 1 - curve_of(assumed(stocking.lead, stocking.cycle), stocking.failed).cdf(positive_part(deliveries.on_hand))
    if len(rows := np.flatnonzero((deliveries.times < stocking.time.lead[:, None]).any(axis=1) & ~stocking.failed)):
        some = stocking.take(rows)
        risk[rows] = 1 - _project(some, list(_legs(some, to_the_end=False)), unbroken=True).chance.sum(axis=1)
    return np.where(stocking.time.lead > 0, clamp(risk, 0.0, 1.0), 0.0)


def _legs(stocking: Stocking, *, to_the_end: bool) -> Iterator[tuple[Mask, Demand]]:
    """The demand from each delivery to the next, and the rows for which any time passes.

    The legs are projected as if independent. So each takes what it adds to the variance of the sums that decide:
    those up to the end of the review interval, or else those from now on.
    """
    time, demand = stocking.time, stocking.demand
    edges = [np.zeros_like(time.lead), *stocking.deliveries.times.T, time.lead]
    spans = [(edge, time.cycle) if to_the_end else (edges[0], edge) for edge in edges]
    variances = [demand_between(demand, *span).std ** 2 for span in spans]
    for index, (start, end) in enumerate(itertools.pairwise(edges)):
        leg = demand_between(demand, start, end)
        uncertain = np.where(end == time.lead, stocking.cycle.mean / time.cycle * time.lead_std, 0.0)
        std = np.sqrt(np.abs(variances[index + 1] - variances[index]) + uncertain**2)
        yield end > start, assumed(settled(replace(leg, std=std * (end > start))), stocking.cycle)


def _project(stocking: Stocking, legs: list[tuple[Mask, Demand]], *, unbroken: bool) -> Ladder:
    """With `unbroken`, paths that run short are dropped, so the chances add up to that of no stock-out."""
    deliveries, whole = stocking.deliveries, stocking.whole
    # Stock that is owed to others comes out of the first deliveries.
    totals = positive_part(np.cumsum(np.column_stack([deliveries.on_hand, deliveries.quantities]), axis=1))
    spread = np.sqrt(sum(leg.std**2 for _, leg in legs))
    step = np.maximum(np.minimum(_REACH * spread, totals[:, -1]) / (_RUNGS - 1), 1e-6 * totals[:, -1] + 1e-30)
    step = np.where(whole, np.ceil(step), step)
    chance = np.zeros((len(step), _RUNGS))
    chance[:, 0] = 1.0
    bottom, expected = np.zeros((2, len(step)))
    for (passes, leg), total, delivery in zip(legs, totals.T, np.diff(totals, prepend=0.0).T, strict=True):
        bottom, expected = bottom + delivery, positive_part(expected + delivery - leg.mean)
        rows = np.flatnonzero(passes)
        top = np.minimum(np.where(leg.low < 0, np.inf, total), expected + _ABOVE * spread + step)
        lower = positive_part(np.where(whole, np.ceil(top), top) - (_RUNGS - 1) * step)[rows]
        curve = curve_of(leg.take(rows))
        before = Ladder(bottom[rows, None] + step[rows, None] * np.arange(_RUNGS), chance[rows])
        mass = before.average(curve, "cdf", 0 * lower) if unbroken else np.ones(len(rows))
        reaching = _reaching(curve, chance[rows], bottom[rows] - lower, step[rows])
        chance[rows] = positive_part(-np.diff(np.minimum(reaching, mass[:, None]), prepend=mass[:, None], append=0.0))
        bottom[rows] = lower
    return Ladder(bottom[:, None] + step[:, None] * np.arange(_RUNGS), chance)


def _reaching(demand: LossCurve, chance: Floats, drop: Floats, step: Floats) -> Floats:
    """The chance of still reaching each rung but the lowest, on a ladder that stands `drop` lower."""
    highest = _RUNGS - 1 - (chance[:, ::-1] > _NEGLIGIBLE).argmax(axis=1)
    distances = np.arange(1 - _RUNGS, _RUNGS)
    gaps = drop[:, None] + step[:, None] * distances
    rows, columns = np.nonzero((distances <= highest[:, None]) & (gaps > (demand.mean - 8 * demand.scale)[:, None]))
    leftover = np.zeros(gaps.shape)
    leftover[rows, columns] = demand.take(rows).leftover(gaps[rows, columns])
    within = clamp(np.diff(leftover) / step[:, None], 0.0, 1.0)
    reaching = np.zeros((len(step), _RUNGS - 1))
    for rung in range(int(highest.max(initial=0)) + 1):
        reaching += (chance[:, rung] * (rung <= highest))[:, None] * within[:, rung : rung + _RUNGS - 1][:, ::-1]
    return reaching
