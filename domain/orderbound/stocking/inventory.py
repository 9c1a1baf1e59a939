"""A checked batch of stocked items. Every decision about them is a pure function of this record."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part, present
from orderbound.demand.model import Demand
from orderbound.model.order_rules import Rules
from orderbound.model.prices import Prices
from orderbound.model.shelf_life import Batches
from orderbound.model.stock import StockState
from orderbound.stocking.requirement import Requirement

# With less than this chance of a sale within a year, a fill rate is no reason to keep an item.
_DORMANT = 0.05


@dataclass(frozen=True)
class Inventory(Requirement):
    lead_time_demand: Demand
    rules: Rules
    """Their pack is the lot, where there is one."""
    lot: Floats
    """0 for none."""
    stock: StockState
    due_in: Floats
    """The periods until each of the stock's receipts. Rows are padded with the lead time."""
    on_order: Floats
    """What is on order and comes in time to count."""
    prices: Prices
    failed: Mask
    batches: Batches | None
    """None if nothing in the batch expires."""
    unusable: Floats
    unusable_receipts: Floats
    """The units on hand, and of each receipt, that expire unsold within the protection interval. `stock` lacks them."""
    fresh: Mask
    """Where waste is likely enough, and the life short enough, for orders to follow the stock's ages."""

    @property
    def size(self) -> int:
        return len(self.lot)

    @property
    def whole_stock(self) -> StockState:
        """With the units that will expire unsold."""
        return self.stock.plus(self.unusable, self.unusable_receipts)

    @property
    def integer_valued(self) -> Mask:
        """Where demand, and so each level, is in whole units."""
        return self.protection.integer_valued

    @property
    def review_mean(self) -> Floats:
        """The mean demand of the review interval that today's order is for."""
        return self.protection.mean - self.lead_time_demand.mean

    @property
    def review_variance(self) -> Floats:
        """What that review interval adds to the variance of the protection interval's demand."""
        return positive_part(self.protection.std**2 - self.lead_time_demand.std**2)

    @property
    def variance_from_lead_time(self) -> Floats:
        """(μσ)², with μ the mean demand of a period and σ the lead time's deviation (Hadley and Whitin 1963)."""
        return (self.protection.mean / self.schedule.protection_interval * self.schedule.lead_time_std) ** 2

    @property
    def expires(self) -> Mask:
        """Where deliveries do, or some of the stock on hand."""
        if not (self.shelf_life and self.batches):
            return np.zeros(self.size, dtype=bool)
        dated = (self.batches.units > 0) & np.isfinite(self.batches.expires_in)
        return np.asarray(np.isfinite(self.shelf_life.life) | dated.any(axis=1))

    @property
    def overage_with_waste(self) -> Floats:
        """For a first guess: a period's holding, and for fresh goods that period's share of the cost of waste."""
        if not self.shelf_life:
            return self.aim.costs.overage
        return self.aim.costs.overage + self.fresh * np.nan_to_num(self.shelf_life.waste_cost / self.shelf_life.life)

    @property
    def selling_time(self) -> Floats:
        """The part of that review interval in which today's order can be sold."""
        return np.minimum(self.schedule.review, self.shelf_life.life if self.shelf_life else np.inf)

    @property
    def is_newsvendor(self) -> Mask:
        """Where neither stock nor a shortage passes from one delivery to the next, or today's order sees it all."""
        if not self.shelf_life:
            return self.fresh
        schedule, life = self.schedule, self.shelf_life.life
        sees_backorders = (schedule.lead_time == 0) & (life == schedule.review) & (life <= 1)
        stands_alone = (life <= schedule.review) & (schedule.lead_time_std == 0)
        return np.asarray(self.fresh & stands_alone & (self.lost_sales | sees_backorders))

    @property
    def booked_in_lead_time(self) -> Floats:
        """Beyond the forecast, like the next."""
        return self.bookings.between(0.0, self.schedule.lead_time)

    @property
    def booked_in_review(self) -> Floats:
        return self.bookings.between(self.schedule.lead_time, self.schedule.lead_time + self.selling_time)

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

    def cost_of(self, short: Floats, stock: Floats, waste: Floats, rows: Ints) -> Floats:
        """Of these rows' units short, on hand and thrown away, where costs are the aim."""
        cost = self.aim.costs.underage[rows] * short + self.aim.costs.overage[rows] * stock
        return cost + np.nan_to_num(self.shelf_life.waste_cost[rows]) * waste if self.shelf_life else cost

    def cost_of_ordering(self, short: Floats, waste: Floats) -> Floats:
        """A period's fixed costs less its discounts, where these many units a period are short and thrown away."""
        review = self.schedule.review
        bought = self.review_mean / review - np.where(self.lost_sales, short, 0.0) + waste
        size = np.fmax(self.rules.least, bought * review)
        discount = np.nan_to_num(self.prices.unit_cost - self.prices.at(self.rules.covering(size)))
        return np.nan_to_num(bought * (self.rules.fixed_cost / size - discount))
