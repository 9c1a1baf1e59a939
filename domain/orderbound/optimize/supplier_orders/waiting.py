"""Whether an order under its supplier's minimum should be topped up today, or wait for the next review.

Waiting a review saves holding the whole order, and lets shortages come. For a line of q units at the position x, the
cost of the review interval falls by q·h·(m/a − 1) if it is ordered. h is its holding cost, m its mean chance of a
shortage over the positions from x to x + q, and a = h/(h + the underage cost). This is the optimal rule for ordering
in lots (Zheng 1992). A target stands in for the costs: a is then what it allows to be missed, and m what is missed.
"""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, clamp, present, taken
from orderbound.demand.methods import curve_of
from orderbound.demand.spans import assumed
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.projection import Shortage

# Shares of the order, and their weights in a mean. Shortages fall fastest at first, so that is where they crowd.
_ROOTS = (np.arange(12) + 0.5) / 12
_SHARES, _WEIGHTS = _ROOTS**2, _ROOTS / _ROOTS.sum()
# The share of its demand that a line misses when its shelf stays empty, give or take the sampling.
_EMPTY = 0.99


@dataclass(frozen=True)
class Misses:
    """For each line. The first two are multiples of what its aim allows."""

    over_cycle: Floats
    """m/a: what would be missed in the long run, if orders were always put off this far."""
    when_empty: Floats
    """1/a if the line would serve nothing, and otherwise 0."""
    runs_out: Floats
    """1 if it would miss most of the review interval's demand. Before a large order, a fill rate may allow that."""

    def take(self, rows: Ints) -> "Misses":
        return taken(self, rows)

    def call_for_order(self, holding_of_order: Floats, holding_of_demand: Floats) -> bool:
        """An empty shelf stays as it is however long one waits, so such lines count by their demand instead."""
        return bool(holding_of_order @ (self.over_cycle - 1) > 0 or holding_of_demand @ (self.when_empty - 1) > 0)


def misses_if_waiting(inventory: Inventory, order: Floats) -> Misses:
    """`order` is each line's quantity in the topped-up order."""
    aim, shortage, demand = inventory.aim, Shortage.of(inventory), inventory.review_mean + inventory.booked_in_review
    lead_time = curve_of(assumed(inventory.lead_time_demand, inventory.protection), inventory.failed)
    position = inventory.stock.position - inventory.booked_in_lead_time

    def unserved(units: Floats) -> Floats:
        waiting_already = np.where(inventory.lost_sales, 0.0, lead_time.loss(position + units))
        return clamp((shortage.loss(units) - waiting_already) / demand, 0.0, 1.0)

    holding = inventory.overage_with_waste * np.where(inventory.lost_sales, inventory.schedule.review, 1.0)
    fill_rate = np.where(present(aim.service_level), np.nan, np.fmax(aim.fill_rate, aim.total_fill_rate))
    allowed = np.fmin(1 - np.fmax(fill_rate, aim.service_level), holding / (holding + aim.costs.underage))
    missed = np.where(
        present(fill_rate),
        _WEIGHTS @ [unserved(share * order) for share in _SHARES],
        (shortage.loss(0 * order) - shortage.loss(order)) / order,
    )
    meanwhile = unserved(0 * order)
    return Misses(*np.nan_to_num([missed / allowed, (meanwhile > _EMPTY) / allowed, meanwhile > 0.5]))
