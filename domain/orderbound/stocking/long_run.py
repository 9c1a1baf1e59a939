"""What keeping to a reorder level leads to in the long run."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, some, taken
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.distributions.curves.base import LossCurve, leftover_of
from orderbound.stocking.model import Stocking
from orderbound.stocking.positions import Positions
from orderbound.stocking.spans import assumed, demand_between, demand_over, settled


@dataclass(frozen=True)
class Figures:
    fill_rate: Floats
    stock: Floats
    """On hand at the end of a period."""
    short: Floats
    """For each period: the units lost, or those waiting at its end."""


@dataclass(frozen=True)
class LongRun:
    cycle: LossCurve
    lead: LossCurve
    period_ends: tuple[tuple[Floats, LossCurve], ...]
    """Demand up to the ends of the periods of a review interval, each with its weight. Empty if it has only one."""
    positions: Positions
    lost_sales: Mask
    overlap: Floats
    """1 if every review orders, down to 0 if an order outlasts the lead time."""
    review: Floats
    nothing: Floats
    no_demand: Floats
    """The chance of a review interval with none."""

    def take(self, rows: Ints) -> "LongRun":
        ends = tuple((weight[rows], curve.take(rows)) for weight, curve in self.period_ends)
        return replace(taken(self, rows), period_ends=ends)

    def at(self, level: Floats) -> Figures:
        position, demand = self.positions.mean(level), self.cycle.mean - self.lead.mean
        served, left = self._if_demand_waits(level)
        fill_rate = np.where(demand > 0, clamp(served / demand, 0.0, 1.0), 1.0)
        stock, waiting = left, left - position + self.cycle.mean
        if self.period_ends:
            waiting = np.asarray(sum(weight * self.positions.loss(curve, level) for weight, curve in self.period_ends))
            stock = leftover_of(waiting, position - sum(weight * curve.mean for weight, curve in self.period_ends))
        if not some(self.lost_sales):
            return Figures(fill_rate, stock, waiting)
        many = self._with_many_orders_out(level, served, left, stock)
        one = self._with_one_order_out(fill_rate, stock, waiting)
        lost_fill, lost_stock = (level > self.nothing) * (one + self.overlap * (many - one))
        lost = (lost_fill, lost_stock, (1 - lost_fill) * demand / self.review)
        return Figures(*np.where(self.lost_sales, lost, (fill_rate, stock, waiting)))

    def service_at(self, level: Floats) -> Floats:
        """The share of review intervals that end with no shortage."""
        covered = self.positions.cdf(self.cycle, level)
        if not some(self.lost_sales):
            return covered
        # Losing sales raises it in about the same proportion as it raises the fill rate.
        waits = self._if_demand_waits(level)[0] / (self.cycle.mean - self.lead.mean)
        raised = np.where(waits > 0, covered * self.at(level).fill_rate / waits, covered)
        return np.where(self.lost_sales, clamp(raised, self.no_demand, 1.0), covered)

    def _if_demand_waits(self, level: Floats) -> tuple[Floats, Floats]:
        """What a review interval serves from stock, and what it leaves."""
        position = self.positions.mean(level)
        first, left = (
            leftover_of(self.positions.loss(one, level), position - one.mean) for one in (self.lead, self.cycle)
        )
        return np.maximum(first - left, 0.0), left

    def _with_many_orders_out(self, level: Floats, served: Floats, left: Floats, stock: Floats) -> Floats:
        """The fill rate and the stock under lost sales, as in Bijvank and Johansen (2012).

        Lost sales need no replacing, so less is on order and more on hand. One factor makes the two add up to the
        position. It is exact with no lead time, with certain demand, and for Poisson demand under continuous review.
        """
        position, demand = self.positions.mean(level), self.cycle.mean - self.lead.mean
        # In a season, the lead time's demand is not at the review interval's rate.
        intervals = np.where(demand > 0, self.cycle.mean / demand, 1.0)
        accounted = left + served * intervals
        # Far below the demand of a lead time, each delivery sells out and the factor is lost in rounding.
        starved = ~(accounted > 1e-7 * np.abs(position))
        sold = np.where(starved, position / intervals, served * position / accounted)
        return np.array(
            [
                np.where(demand > 0, clamp(sold / demand, 0.0, 1.0), 1.0),
                np.where(starved, stock, stock * position / accounted),
            ]
        )

    def _with_one_order_out(self, fill_rate: Floats, stock: Floats, waiting: Floats) -> Floats:
        """As in Hadley and Whitin (1963): what would have waited is lost, and the lot lasts that much longer."""
        lost_fill = 1 / (2 - fill_rate)
        return np.array(
            [lost_fill, np.maximum(lost_fill * (stock - waiting + (1 - fill_rate) * self.positions.width), stock)]
        )


def long_run(stocking: Stocking, *, worst_case: bool = False, most_ends: int = 3) -> LongRun:
    """Under the assumed distribution, or with `worst_case` under the method's own curve."""
    time = stocking.time

    def curve(demand: Demand) -> LossCurve:
        return curve_of(demand if worst_case else assumed(demand, stocking.cycle), stocking.failed)

    # A long review interval is cut into groups of periods, each of which its middle one stands for.
    count = clamp(np.round(time.review), 1, most_ends)
    group = time.review / count
    ends = tuple(
        (
            (index < count) / count,
            curve(demand_over(stocking.demand, time, group * (index + 0.5) + np.minimum(group, 1) / 2)),
        )
        for index in range(int(count.max()) if some(time.review > 1) else 0)
    )
    no_demand = np.zeros_like(time.lead)
    if some(stocking.lost_sales):
        no_demand = curve(settled(demand_between(stocking.demand, time.lead, time.cycle))).cdf(no_demand)
    beyond = stocking.width - np.maximum(stocking.between_reviews, stocking.whole)
    return LongRun(
        cycle=curve(stocking.cycle),
        lead=curve(stocking.lead),
        period_ends=ends,
        positions=Positions.of(stocking.width, stocking.whole, stocking.lot),
        lost_sales=stocking.lost_sales,
        overlap=np.where(beyond > 0, clamp(1 - beyond / stocking.lead.mean, 0.0, 1.0) ** 2, 1.0),
        review=time.review,
        nothing=stocking.nothing,
        no_demand=no_demand,
    )
