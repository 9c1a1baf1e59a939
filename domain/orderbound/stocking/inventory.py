"""A checked batch of stocked items. Every decision about them is a pure function of this record."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present, taken
from orderbound.demand.model import Demand
from orderbound.model.calendar import Schedule
from orderbound.model.costs import Costs
from orderbound.model.order_rules import Rules
from orderbound.model.prices import Prices
from orderbound.model.stock import StockState
from orderbound.stocking.bookings import Bookings

# With less than this chance of a sale within a year, a fill rate is no reason to keep an item.
_DORMANT = 0.05


@dataclass(frozen=True)
class Aim:
    """An item has at most one of the first three; the others are NaN."""

    service_level: Floats
    fill_rate: Floats
    costs: Costs
    """For a unit lost or a period that it waits, and for a unit on hand at the end of a period."""
    total_fill_rate: Floats
    """That of the stock plan which the item is in. Its own target is then a floor."""

    @property
    def by_costs(self) -> Mask:
        return present(self.costs.underage)

    @property
    def target(self) -> Floats:
        return np.fmax(self.service_level, self.fill_rate)

    @property
    def critical_ratio(self) -> Floats:
        return self.costs.underage / (self.costs.underage + self.costs.overage)

    def take(self, rows: Ints) -> "Aim":
        return taken(self, rows)


@dataclass(frozen=True)
class Inventory:
    demand: Demand
    """In one period, with any forecast."""
    protection: Demand
    """Over the protection interval: the lead time and one review interval."""
    lead_time_demand: Demand
    schedule: Schedule
    rules: Rules
    """Their pack is the lot, where there is one."""
    lot: Floats
    """0 for none."""
    stock: StockState
    due_in: Floats
    """The periods until each of the stock's receipts. Rows are padded with the lead time."""
    on_order: Floats
    """What is on order and comes in time to count."""
    bookings: Bookings
    lost_sales: Mask
    aim: Aim
    miss_factor: Floats
    """How many times more a pool's recent orders missed than they stated. The aim has been raised to match."""
    calibrated: Mask
    """Where `auto` sets the level by one distribution, since no families were asked for."""
    ceiling: Floats
    """The highest level."""
    prices: Prices
    failed: Mask

    @property
    def size(self) -> int:
        return len(self.lot)

    @property
    def integer_valued(self) -> Mask:
        """Where demand, and so each level, is in whole units."""
        return self.protection.integer_valued

    @property
    def review_mean(self) -> Floats:
        """The mean demand of the review interval that today's order is for."""
        return self.protection.mean - self.lead_time_demand.mean

    @property
    def booked_in_lead_time(self) -> Floats:
        """Beyond the forecast, like the next."""
        return self.bookings.between(0.0, self.schedule.lead_time)

    @property
    def booked_in_review(self) -> Floats:
        return self.bookings.between(self.schedule.lead_time, self.schedule.protection_interval)

    @property
    def daily_demand(self) -> Floats:
        return self.review_mean / (self.schedule.review * self.schedule.period_days)

    @property
    def usual_review_mean(self) -> Floats:
        """The same at the average rate of the protection interval."""
        return self.protection.mean * self.schedule.review / self.schedule.protection_interval

    @property
    def order_step(self) -> Floats:
        """The size that orders come in, over which the position after ordering is spread; 0 for any quantity.

        It is the pack or the lot, or a least order that is more than a review interval's demand.
        """
        step = np.where(self.rules.least > self.usual_review_mean, self.rules.least, np.nan_to_num(self.rules.pack))
        return np.maximum(step, self.integer_valued)

    @property
    def unstocked_level(self) -> Floats:
        """The reorder point at which nothing is kept. With a lot, a position of 0 would still order."""
        return np.where(self.lot > 0, -1.0, 0.0)

    @property
    def is_dormant(self) -> Mask:
        intervals_a_year = self.schedule.periods_a_year / self.schedule.protection_interval
        sells_within_a_year = 1 - (1 - self.protection.chance) ** intervals_a_year
        return present(self.aim.fill_rate) & (self.protection.mean > 0) & (sells_within_a_year < _DORMANT)

    def take(self, rows: Ints) -> "Inventory":
        return taken(self, rows)
