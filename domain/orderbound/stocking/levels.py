"""The level that serves each item's aim."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Ints, present, quietly, tidy
from orderbound.demand.spans import assumed
from orderbound.forecasting.parameters import CALIBRATION
from orderbound.model.costs import Costs
from orderbound.roots import least_of
from orderbound.stocking.grid_search import simulated_level_for_costs, simulated_level_for_target
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.closed_form import ClosedForm
from orderbound.stocking.long_run.newsvendor import newsvendor_level
from orderbound.stocking.long_run.runs import is_simulated, once_for_alike, simulated_runs
from orderbound.stocking.policy import lowest_level
from orderbound.stocking.reorder_level import reorder_level

# Costs are compared this far apart, in units of the spread, and over at most this many periods of a review interval.
_STEP, _PERIOD_ENDS = 1e-6, 14
# Where holding is free, no stock is kept for a shortage that is rarer than this.
_RAREST_SHORTAGE = 1e-4


@quietly
def best_level(inventory: Inventory) -> Floats:
    """NaN for an item that has failed, or has no aim. A `max_order` may hold back the order, but not the level."""
    if alike := once_for_alike(inventory):
        return np.asarray(best_level(inventory.take(alike[0]))[alike[1]])
    newsvendor, free = inventory.is_newsvendor, inventory.aim.costs.overage == 0
    inventory = _with_risk_of_overstock(inventory)
    aim, lost, mean = inventory.aim, inventory.lost_sales, inventory.protection.mean
    targeted = present(aim.target)
    level = np.where((targeted | aim.by_costs) & ~inventory.failed, 0.0, np.nan)
    selling = present(level) & (mean > 0) & ~inventory.is_dormant
    if len(rows := np.flatnonzero(selling & newsvendor)):
        level[rows] = newsvendor_level(inventory.take(rows))
    selling &= ~newsvendor
    simulated = lost | inventory.fresh
    simulated = selling & simulated & is_simulated(inventory) if simulated.any() else simulated
    closed_forms = (
        (targeted & ~lost, reorder_level),
        (targeted & lost, _level_for_rare_losses),
        (aim.by_costs & ~lost & ~free, lambda some: _level_for_costs(some, worst_case=True)),
        # With free holding, a bound would fill the whole shelf life.
        (aim.by_costs & (lost | free), lambda some: _level_for_costs(some, worst_case=False)),
    )
    for wanted, solve in closed_forms:
        if len(rows := np.flatnonzero(wanted & selling & ~simulated)):
            level[rows] = solve(_auto_as_gamma(inventory if len(rows) == len(level) else inventory.take(rows)))
    unlimited = replace(inventory, rules=replace(inventory.rules, most=np.full(inventory.size, np.inf)))
    for wanted, search in ((targeted, simulated_level_for_target), (aim.by_costs, simulated_level_for_costs)):
        if (wanted & simulated).any():
            for group, run in simulated_runs(unlimited, wanted & simulated):
                level[group] = search(run)
    return np.minimum(tidy(level, np.maximum(np.abs(level), mean) * 100 + (level == 0)), inventory.ceiling)


def _with_risk_of_overstock(inventory: Inventory) -> Inventory:
    costs, forecast = inventory.aim.costs, inventory.lost_sales & inventory.calibrated & (inventory.protection.std > 0)
    overage = np.where(forecast, CALIBRATION.holding_factor, 1.0) * costs.overage
    overage = np.where(overage == 0, _RAREST_SHORTAGE * costs.underage, overage)
    overage = np.where(inventory.is_newsvendor, costs.overage, overage)
    return replace(inventory, aim=replace(inventory.aim, costs=Costs(costs.underage, overage)))


def _auto_as_gamma(inventory: Inventory) -> Inventory:
    """`auto`'s spread is measured on its own past errors, so a worst family on top would count the risk twice."""
    protection = inventory.protection
    one_family = np.where(inventory.calibrated, assumed(protection, protection).families, protection.families)
    return replace(
        inventory,
        protection=replace(protection, families=one_family),
        lead_time_demand=replace(inventory.lead_time_demand, families=one_family),
    )


def _level_for_rare_losses(inventory: Inventory) -> Floats:
    """The least level that meets the target when demand waits, and so also when it is lost."""
    run, aim = ClosedForm.of(inventory, most_period_ends=0), inventory.aim

    def excess(level: Floats, rows: Ints) -> Floats:
        by_fill_rate = run.figures(level, rows).fill_rate - aim.fill_rate[rows]
        over = np.fmin(by_fill_rate, run.service_level(level, rows) - aim.service_level[rows])
        return np.where(level < run.lowest_level[rows], -1.0, over)

    return least_of(excess, run.protection.mean, run.protection.scale, inventory.integer_valued)


def _level_for_costs(inventory: Inventory, *, worst_case: bool) -> Floats:
    """The level at which underage × units short + overage × units on hand stops falling."""
    run = ClosedForm.of(inventory, worst_case=worst_case, most_period_ends=_PERIOD_ENDS)
    costs, lost, whole = inventory.aim.costs, inventory.lost_sales, inventory.integer_valued
    mean, scale = run.protection.mean, run.protection.scale
    step = np.where(whole, 1.0, _STEP * scale)
    unstocked = np.where(lost, lowest_level(inventory), inventory.unstocked_level)
    least_stocked = np.where(lost, unstocked + step, -run.positions.width)

    def cost(level: Floats, rows: Ints) -> Floats:
        figures = run.figures(level, rows)
        return inventory.cost_of(figures.short, figures.stock, figures.waste, rows)

    def rise(level: Floats, rows: Ints) -> Floats:
        # A flat stretch, as under certain demand, must not hang on rounding.
        change = (cost(level + step[rows], rows) - cost(level, rows)) / step[rows] + 1e-7 * costs.overage[rows]
        return np.where(level < least_stocked[rows], -1.0, change)

    every = np.arange(inventory.size)
    level = least_of(rise, np.maximum(mean, least_stocked), scale, whole, precision=_STEP)
    level = np.where(whole, level, _on_a_kink(level + step / 2, step, mean))
    pays = np.where(lost, cost(level, every) < cost(unstocked, every), costs.underage > 0)
    return np.where(pays, level, unstocked)


def _on_a_kink(level: Floats, step: Floats, mean: Floats) -> Floats:
    """Certain demand has a kink at its mean, and a bound one at 0. A level within a step of either is on it."""
    return np.where(np.abs(level - mean) < 2 * step, mean, np.where(np.abs(level) < 2 * step, 0.0, level))
