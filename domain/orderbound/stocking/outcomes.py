"""The figures that an answer states: what following the policy at its level leads to, as expected and at worst."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, clamp, positive_part, present, taken, tidy
from orderbound.demand.methods import curve_of, distribution_free_curve
from orderbound.demand.spans import as_family, assumed
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.certain import Certain
from orderbound.distributions.families import BIT, holds, members_of_any
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.closed_form import ClosedForm
from orderbound.stocking.long_run.positions import Positions
from orderbound.stocking.long_run.runs import LongRun, long_runs, once_for_alike
from orderbound.stocking.orders import meets_target_exactly
from orderbound.stocking.policy import kinds_of, lowest_level, projects
from orderbound.stocking.reorder_level import BOUNDS

# Simulated positions are good to five digits, nine fewer than `tidy` keeps.
_SIMULATED_NOISE = 1e9


@dataclass(frozen=True)
class Outcomes:
    reorder_point: Floats
    """The level, or for a projection the fixed level that keeps the same mean position."""
    fill_rate: Floats
    service_level: Floats
    stock: Floats
    worst_case_fill_rate: Floats
    distribution_free_fill_rate: Floats
    waste: Floats


def outcomes_at(inventory: Inventory, level: Floats) -> Outcomes:
    if alike := once_for_alike(inventory, level):
        return taken(outcomes_at(inventory.take(alike[0]), level[alike[0]]), alike[1])
    fill_rate, service_level, stock, position, worst, waste = np.zeros((6, inventory.size))
    for rows, run in long_runs(inventory):
        every, some = np.arange(len(rows)), inventory if len(rows) == inventory.size else inventory.take(rows)
        figures = run.figures(level[rows], every)
        fill_rate[rows], stock[rows], position[rows] = figures.fill_rate, figures.stock, figures.position
        service_level[rows], worst[rows] = run.service_level(level[rows], every), figures.fill_rate
        waste[rows] = figures.waste
        for own, other_fill_rate in _under_other_families(some, run, level[rows]):
            worst[rows[own]] = np.fmin(worst[rows[own]], other_fill_rate)

    aim, exact = inventory.aim, meets_target_exactly(inventory, level) & (inventory.protection.std > 0)
    fill_rate = np.where(exact & present(aim.fill_rate), aim.fill_rate, fill_rate)
    service_level = np.where(exact & np.isnan(aim.fill_rate), aim.service_level, service_level)
    point = _reorder_point(inventory, level, position)
    unwasted = point - waste * inventory.schedule.protection_interval
    if len(rows := np.flatnonzero(BOUNDS[inventory.protection.method] & ~inventory.failed)):
        some = inventory.take(rows)
        worst[rows] = _bounded_fill_rate(some, curve_of(some.protection), unwasted[rows])
    free = _bounded_fill_rate(inventory, distribution_free_curve(inventory.protection, inventory.failed), unwasted)
    # A bound's figure is for a fixed level and the expected one for the policy, and they must not change places.
    worst = np.where(inventory.lost_sales | inventory.fresh, np.minimum(worst, fill_rate), worst)
    free = np.where(inventory.lost_sales | inventory.fresh, np.minimum(free, worst), free)
    return Outcomes(point, fill_rate, service_level, stock, worst, free, waste)


def _reorder_point(inventory: Inventory, level: Floats, position: Floats) -> Floats:
    above_level = Positions.of(inventory.order_step, inventory.integer_valued, inventory.lot).mean(0 * level)
    point = positive_part(tidy(position - above_level, _SIMULATED_NOISE * position))
    point = np.where(inventory.integer_valued, np.ceil(point), point)
    point = np.where(level > lowest_level(inventory) * (1 + 1e-9), point, inventory.unstocked_level)
    return np.where(projects(kinds_of(inventory)), point, level)


def _under_other_families(inventory: Inventory, run: LongRun, level: Floats) -> Iterator[tuple[Ints, Floats]]:
    """For each family that is not the assumed one: the rows whose method covers it, and their fill rates under it."""
    protection = inventory.protection
    others = protection.families & ~assumed(protection, protection).families
    others = np.where(BOUNDS[protection.method] | inventory.failed, 0, others)
    for family in members_of_any(others):
        covered = holds(others, BIT[family.name])
        rows, facing = np.flatnonzero(covered), run
        if isinstance(run, ClosedForm):
            spans = (assumed(span, protection) for span in (protection, inventory.lead_time_demand))
            whole, first = (curve_of(as_family(span, BIT[family.name], covered), inventory.failed) for span in spans)
            facing = replace(run, protection=whole, lead_time=first, period_ends=())
        else:
            facing = run.facing_family(BIT[family.name], covered)
        yield rows, facing.figures(level[rows], rows).fill_rate


def _bounded_fill_rate(inventory: Inventory, bound: LossCurve, point: Floats) -> Floats:
    """1 − mean[U(y) − (μ_L − y)⁺]/μ_R over the positions y, with a bound U on the protection interval's loss.

    Only Jensen's bound is safe to subtract from another. This is for demand that waits: losing it raises a fill rate.
    """
    positions = Positions.of(inventory.order_step, inventory.integer_valued, inventory.lot)
    short = positions.loss(bound, point) - positions.loss(Certain(inventory.lead_time_demand.mean), point)
    stocked = ~inventory.lost_sales | (point > inventory.unstocked_level)
    return stocked * clamp(1 - short / inventory.review_mean, 0.0, 1.0)
