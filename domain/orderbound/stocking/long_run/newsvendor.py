"""Goods that expire before the next delivery. Each order then stands alone, and is the newsvendor's, which is exact."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part, present
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.demand.spans import as_family, assumed, demand_between, within_floor
from orderbound.distributions.curves.base import LossCurve
from orderbound.model.costs import Costs
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.figures import Figures

# The ends of this many periods of a life stand for all of them.
_MOST_PERIOD_ENDS = 6


def _after_arrival(inventory: Inventory, periods: Floats) -> Demand:
    """With the method's assumptions."""
    lead_time, protection = inventory.schedule.lead_time, inventory.protection
    demand = within_floor(demand_between(inventory.demand, lead_time, lead_time + periods))
    return replace(demand, kappa=protection.kappa, families=protection.families)


@dataclass(frozen=True)
class Newsvendor:
    """A level less the lead time's mean demand is the order."""

    inventory: Inventory
    demand: LossCurve
    """Over the life."""

    @classmethod
    def of(cls, inventory: Inventory) -> "Newsvendor":
        return cls(inventory, _assumed_curve(inventory, inventory.selling_time))

    def facing_family(self, bits: int, rows: Mask) -> "Newsvendor":
        demand = assumed(_after_arrival(self.inventory, self.inventory.selling_time), self.inventory.protection)
        return replace(self, demand=curve_of(as_family(demand, bits, rows), self.inventory.failed))

    def figures(self, level: Floats, rows: Ints) -> Figures:
        inventory, demand = self.inventory.take(rows), self.demand.take(rows)
        order, review = _order(inventory, level), inventory.schedule.review
        sold = order - demand.leftover(order)
        fill_rate = np.where(inventory.review_mean > 0, clamp(sold / inventory.review_mean, 0.0, 1.0), 1.0)
        ends = _period_ends(inventory)
        groups, held = np.minimum(ends, _MOST_PERIOD_ENDS), np.zeros(len(rows))
        for group in range(int(groups.max(initial=0))):
            share = np.where(group < groups, ends / groups, 0.0)
            held += share * _assumed_curve(inventory, share * (group + 0.5) + 0.5).leftover(order)
        short, position = (1 - fill_rate) * inventory.review_mean / review, inventory.lead_time_demand.mean + order
        return Figures(fill_rate, held / review, short, position, (order - sold) / review)

    def service_level(self, level: Floats, rows: Ints) -> Floats:
        """After the life, any demand at all is a shortage."""
        inventory = self.inventory.take(rows)
        schedule, chance = inventory.schedule, self.demand.take(rows).cdf(_order(inventory, level))
        rest = demand_between(
            inventory.demand, schedule.lead_time + inventory.selling_time, schedule.protection_interval
        )
        return chance * curve_of(assumed(within_floor(rest), inventory.protection), inventory.failed).cdf(0 * level)


def _assumed_curve(inventory: Inventory, periods: Floats) -> LossCurve:
    return curve_of(assumed(_after_arrival(inventory, periods), inventory.protection), inventory.failed)


def _order(inventory: Inventory, level: Floats) -> Floats:
    need = level - inventory.lead_time_demand.mean
    return inventory.rules.covering(np.where(need > 1e-11 * level, need, 0.0))


def _period_ends(inventory: Inventory) -> Floats:
    """Those at which a unit is held, if it is never sold."""
    return positive_part(np.ceil(inventory.selling_time - 1e-9) - 1)


def newsvendor_level(inventory: Inventory) -> Floats:
    """By the method's own curve, as for one period's order. A target is for the demand within the life.

    The last unit sells at the very end if at all, so its holding adds to the cost of waste and takes from its gain.
    """
    assert inventory.shelf_life
    demand, aim, rules = _after_arrival(inventory, inventory.selling_time), inventory.aim, inventory.rules
    curve, order = curve_of(demand, inventory.failed), np.zeros(inventory.size)
    if len(rows := np.flatnonzero(present(aim.service_level))):
        order[rows] = curve.take(rows).stock_for_service(aim.service_level[rows])
    if len(rows := np.flatnonzero(present(aim.fill_rate) & (demand.mean > 0))):
        order[rows] = curve.take(rows).stock_for_loss(((1 - aim.fill_rate) * demand.mean)[rows])
    if len(rows := np.flatnonzero(aim.by_costs)):
        holding = aim.costs.overage * _period_ends(inventory)
        costs = Costs(aim.costs.underage - holding, inventory.shelf_life.waste_cost + holding).take(rows)
        own, rules = curve.take(rows), rules.take(rows)
        best = np.maximum(own.quantile(costs.odds()), demand.low[rows])
        order[rows] = rules.cheapest(best, 0 * best, own, costs, rules.fixed_cost)
    return inventory.lead_time_demand.mean + positive_part(order)
