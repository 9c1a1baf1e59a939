"""The long run when demand waits, which is exact.

With the loss functions ℓ of the demand over the lead time L and the protection interval L + R, and averaging over the
positions y after ordering, a review interval is short by ℓ_{L+R}(y) − ℓ_L(y) units. It ends with
y − μ_{L+R} + ℓ_{L+R}(y) on hand (Hadley and Whitin 1963, chapter 5).

For lost sales it is a bound that becomes exact as shortages become rare, which is where a simulation sees too few.
"""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, some, taken
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.demand.spans import assumed, demand_between, demand_until, within_floor
from orderbound.distributions.curves.base import LossCurve, leftover_of
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.figures import Figures
from orderbound.stocking.long_run.positions import Positions
from orderbound.stocking.long_run.waste import WasteEstimate
from orderbound.stocking.policy import lowest_level


@dataclass(frozen=True)
class ClosedForm:
    protection: LossCurve
    lead_time: LossCurve
    period_ends: tuple[tuple[Floats, LossCurve], ...]
    """Demand up to the ends of the periods of a review interval, each with its weight. Empty if it has only one."""
    positions: Positions
    review: Floats
    lost_sales: Mask
    lowest_level: Floats
    chance_of_no_demand: Floats
    """In a review interval."""
    waste: WasteEstimate | None

    @classmethod
    def of(cls, inventory: Inventory, *, worst_case: bool = False, most_period_ends: int = 3) -> "ClosedForm":
        """Under the assumed distribution, or with `worst_case` under the method's own curve."""
        schedule = inventory.schedule

        def curve(demand: Demand) -> LossCurve:
            return curve_of(demand if worst_case else assumed(demand, inventory.protection), inventory.failed)

        # A long review interval is cut into groups of periods, each of which its middle one stands for.
        groups = clamp(np.round(schedule.review), 1, most_period_ends)
        length = schedule.review / groups
        period_ends = tuple(
            (
                (group < groups) / groups,
                curve(demand_until(inventory.demand, schedule, length * (group + 0.5) + np.minimum(length, 1) / 2)),
            )
            for group in range(int(groups.max()) if some(schedule.review > 1) else 0)
        )
        no_demand, lowest = np.zeros((2, inventory.size))
        if some(inventory.lost_sales):
            review = demand_between(inventory.demand, schedule.lead_time, schedule.protection_interval)
            no_demand, lowest = (
                np.where(inventory.lost_sales, curve(within_floor(review)).cdf(no_demand), 0.0),
                lowest_level(inventory),
            )
        return cls(
            protection=curve(inventory.protection),
            lead_time=curve(inventory.lead_time_demand),
            period_ends=period_ends,
            positions=Positions.of(inventory.order_step, inventory.integer_valued, inventory.lot),
            review=schedule.review,
            lost_sales=inventory.lost_sales,
            lowest_level=lowest,
            chance_of_no_demand=no_demand,
            waste=WasteEstimate.of(inventory),
        )

    def take(self, rows: Ints) -> "ClosedForm":
        period_ends = tuple((weight[rows], curve.take(rows)) for weight, curve in self.period_ends)
        return replace(taken(self, rows), period_ends=period_ends)

    def figures(self, level: Floats, rows: Ints) -> Figures:
        run = self.take(rows)
        position, demand = run.positions.mean(level), run.protection.mean - run.lead_time.mean
        at_start, at_end = (
            leftover_of(run.positions.loss(curve, level), position - curve.mean)
            for curve in (run.lead_time, run.protection)
        )
        fill_rate = np.where(demand > 0, clamp((at_start - at_end) / demand, 0.0, 1.0), 1.0)
        stock, waiting = at_end, at_end - position + run.protection.mean
        if run.period_ends:
            waiting = np.asarray(sum(weight * run.positions.loss(curve, level) for weight, curve in run.period_ends))
            stock = leftover_of(waiting, position - sum(weight * curve.mean for weight, curve in run.period_ends))
        kept = run._is_stocked(level).astype(float)
        lost = (1 - kept * fill_rate) * demand / run.review
        short, waste = np.where(run.lost_sales, lost, waiting), kept * (run.waste.at(position) if run.waste else 0.0)
        return Figures(kept * fill_rate, kept * stock, short, kept * position, waste)

    def service_level(self, level: Floats, rows: Ints) -> Floats:
        """The mean of F_{L+R}(y). With no demand, a review interval loses no sale whatever its stock."""
        run = self.take(rows)
        return np.maximum(run._is_stocked(level) * run.positions.cdf(run.protection, level), run.chance_of_no_demand)

    def _is_stocked(self, level: Floats) -> Mask:
        return ~self.lost_sales | (level > self.lowest_level)
