"""The least reorder point that meets a service target when demand waits, over the method's whole set."""

import numpy as np

from orderbound.arrays import Floats, Ints, present
from orderbound.demand.counts import COUNTING
from orderbound.demand.methods import curve_of
from orderbound.demand.model import method_table
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.certain import Certain
from orderbound.distributions.families import BIT, holds, members_of_any
from orderbound.roots import least_of
from orderbound.stocking.model import Aim, Stocking
from orderbound.stocking.positions import Positions
from orderbound.stocking.spans import as_family

BOUNDS = method_table("adjusted", "scarf")


def reorder_level(stocking: Stocking) -> Floats:
    """Packs and least orders only add stock, and are not allowed for."""
    cycle, lead, aim = stocking.cycle, stocking.lead, stocking.aim
    level, by_bound = np.full(len(stocking.lot), np.nan), BOUNDS[cycle.method]
    # A bound's slope is no CDF to average over a lot, and only Jensen's bound is safe to subtract.
    positions = Positions.of(
        np.where(by_bound & present(aim.service_level), 0.0, stocking.lot), stocking.whole, stocking.lot
    )
    if len(rows := np.flatnonzero(by_bound)):
        level[rows] = _level(curve_of(cycle.take(rows)), Certain(lead.mean[rows]), positions.take(rows), aim.take(rows))
    if len(rows := np.flatnonzero(COUNTING[cycle.method])):
        level[rows] = _level(
            curve_of(cycle.take(rows)), curve_of(lead.take(rows)), positions.take(rows), aim.take(rows)
        )
    for family in members_of_any(cycle.families[~by_bound]):
        rows = np.flatnonzero(~by_bound & holds(cycle.families, BIT[family.name]))
        whole, first = (curve_of(as_family(span.take(rows), BIT[family.name])) for span in (cycle, lead))
        level[rows] = np.fmax(level[rows], _level(whole, first, positions.take(rows), aim.take(rows)))
    return level


def _level(cycle: LossCurve, lead: LossCurve, positions: Positions, aim: Aim) -> Floats:
    level = cycle.mean.copy()
    rows = np.flatnonzero(present(aim.service_level))
    level[rows] = cycle.take(rows).stock_for_service(aim.service_level[rows])
    level = np.where(positions.whole, np.ceil(level), level)

    rows = rows[(positions.width + positions.lift > positions.whole)[rows]]
    if len(rows):

        def service_excess(point: Floats, subset: Ints) -> Floats:
            at = rows[subset]
            return positions.take(at).cdf(cycle.take(at), point) - aim.service_level[at]

        level[rows] = least_of(service_excess, level[rows], positions.width[rows], positions.whole[rows])

    allowed = (1 - aim.fill_rate) * (cycle.mean - lead.mean)
    filled = np.flatnonzero(allowed > 0)
    if len(filled):

        def fill_excess(point: Floats, subset: Ints) -> Floats:
            at = filled[subset]
            within = positions.take(at)
            return allowed[at] - within.loss(cycle.take(at), point) + within.loss(lead.take(at), point)

        level[filled] = least_of(fill_excess, level[filled], cycle.scale[filled], positions.whole[filled])
    return level
