"""The least reorder point that meets a service target when demand waits, over the method's whole set."""

import numpy as np

from orderbound.arrays import Floats, Ints, present
from orderbound.demand.counts import COUNTING
from orderbound.demand.methods import curve_of
from orderbound.demand.model import method_table
from orderbound.demand.spans import as_family
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.certain import Certain
from orderbound.distributions.families import BIT, holds, members_of_any
from orderbound.roots import least_of
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.positions import Positions
from orderbound.stocking.requirement import Aim

BOUNDS = method_table("adjusted", "scarf")


def reorder_level(inventory: Inventory) -> Floats:
    """In units: the least r whose positions y after ordering have mean F_{L+R}(y) ≥ service_level, or
    mean[ℓ_{L+R}(y) − ℓ_L(y)] ≤ (1 − fill_rate)·μ_R, under each family (Hadley and Whitin 1963, chapter 5).

    Packs and least orders only add stock, and are not allowed for.
    """
    protection, lead, aim = inventory.protection, inventory.lead_time_demand, inventory.aim
    level, by_bound = np.full(len(inventory.lot), np.nan), BOUNDS[protection.method]
    # A bound's slope is no CDF to average over a lot, and only Jensen's bound is safe to subtract.
    positions = Positions.of(
        np.where(by_bound & present(aim.service_level), 0.0, inventory.lot), inventory.integer_valued, inventory.lot
    )
    if len(rows := np.flatnonzero(by_bound)):
        level[rows] = _level(
            curve_of(protection.take(rows)), Certain(lead.mean[rows]), positions.take(rows), aim.take(rows)
        )
    if len(rows := np.flatnonzero(COUNTING[protection.method])):
        level[rows] = _level(
            curve_of(protection.take(rows)), curve_of(lead.take(rows)), positions.take(rows), aim.take(rows)
        )
    for family in members_of_any(protection.families[~by_bound]):
        rows = np.flatnonzero(~by_bound & holds(protection.families, BIT[family.name]))
        whole, first = (curve_of(as_family(span.take(rows), BIT[family.name])) for span in (protection, lead))
        level[rows] = np.fmax(level[rows], _level(whole, first, positions.take(rows), aim.take(rows)))
    return level


def _level(protection: LossCurve, lead: LossCurve, positions: Positions, aim: Aim) -> Floats:
    level = protection.mean.copy()
    rows = np.flatnonzero(present(aim.service_level))
    level[rows] = protection.take(rows).stock_for_service(aim.service_level[rows])
    level = np.where(positions.integer_valued, np.ceil(level), level)

    rows = rows[(positions.width + positions.lift > positions.integer_valued)[rows]]
    if len(rows):

        def service_excess(point: Floats, subset: Ints) -> Floats:
            at = rows[subset]
            return positions.take(at).cdf(protection.take(at), point) - aim.service_level[at]

        level[rows] = least_of(service_excess, level[rows], positions.width[rows], positions.integer_valued[rows])

    allowed = (1 - aim.fill_rate) * (protection.mean - lead.mean)
    filled = np.flatnonzero(allowed > 0)
    if len(filled):

        def fill_excess(point: Floats, subset: Ints) -> Floats:
            at = filled[subset]
            within = positions.take(at)
            return allowed[at] - within.loss(protection.take(at), point) + within.loss(lead.take(at), point)

        level[filled] = least_of(fill_excess, level[filled], protection.scale[filled], positions.integer_valued[filled])
    return level
