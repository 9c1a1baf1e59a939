"""A checked batch of stocked items. Every decision about them is a pure function of this record."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, present, taken
from orderbound.demand.model import Demand
from orderbound.model.costs import Costs
from orderbound.model.order_rules import Rules
from orderbound.stocking.deliveries import Deliveries
from orderbound.stocking.spans import LeadTime


@dataclass(frozen=True)
class Aim:
    """At most one of the three holds for an item; the others are NaN."""

    service_level: Floats
    fill_rate: Floats
    costs: Costs
    """For a unit lost or a period that it waits, and for a unit on hand at the end of a period."""

    @property
    def by_costs(self) -> Mask:
        return present(self.costs.underage)

    def take(self, rows: Ints) -> "Aim":
        return taken(self, rows)


@dataclass(frozen=True)
class Stocking:
    demand: Demand
    """In one period, with any forecast."""
    cycle: Demand
    """Over the lead time and one review interval."""
    lead: Demand
    """Over the lead time."""
    time: LeadTime
    rules: Rules
    """Its pack is the lot, where there is one. Its position counts only what comes in time."""
    lot: Floats
    """0 for none."""
    deliveries: Deliveries
    lost_sales: Mask
    aim: Aim
    caution: Floats
    """A pool's recent past may have raised the target: this is what its share of misses was divided by."""
    unit_cost: Floats
    failed: Mask

    @property
    def whole(self) -> Mask:
        """Where levels are whole numbers."""
        return self.cycle.counted

    @property
    def between_reviews(self) -> Floats:
        """The mean demand of the review interval that today's order is for."""
        return self.cycle.mean - self.lead.mean

    @property
    def width(self) -> Floats:
        """The range of positions that ordering leads to. A least order acts as a lot once it passes the demand."""
        least = np.nan_to_num(self.rules.least)
        binding = least * clamp(np.nan_to_num(2 * least / self.between_reviews) - 1.5, 0.0, 1.0)
        width = np.maximum(np.nan_to_num(self.rules.pack), np.where(self.whole, np.round(binding), binding))
        return np.maximum(width, self.whole)

    @property
    def nothing(self) -> Floats:
        """The level at which an item with lost sales is not stocked. With a lot, a position of 0 would still order."""
        return np.where(self.lot > 0, -1.0, 0.0)

    def take(self, rows: Ints) -> "Stocking":
        return taken(self, rows)
