"""The items of a stock plan: what each level of each would cost, and what it would serve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orderbound.arrays import Floats, Ints, present
from orderbound.decision import Batch, Progress, parts_of
from orderbound.demand.targets import with_calibrated_targets
from orderbound.fields.items import Items
from orderbound.model.calendar import Schedule
from orderbound.model.costs import Costs
from orderbound.optimize.stock_plan.levels import LevelOptions
from orderbound.stocking.fresh_lots import with_lots_that_keep
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.levels import best_level
from orderbound.stocking.long_run.runs import figures_at, is_simulated
from orderbound.stocking.policy import kinds_of, lowest_level, projects
from orderbound.stocking.reading import fit_models, read_inventory

# Service beyond this is worth no stock, however large the budget.
FULL_SERVICE = 1 - 1e-6
# Steady demand has little spread, yet the levels within a review interval's demand still differ in stock and service.
_LEAST_SPREAD = 1 / 6
# Waste is weighed against stock at this yearly rate, unless the item has its own. It is the textbooks' usual figure.
_USUAL_HOLDING_RATE = 0.25


def read_parts(batch: Batch, target: float, advance: Progress) -> Iterator[tuple[Items, Inventory]]:
    """With costs as no aim, and calibrated on a pool's recent past at this fill rate."""
    models = fit_models(replace(batch, items=batch.items.with_columns(fill_rate=np.full(batch.items.size, target))))
    for items in parts_of(batch.items, advance, models.horizon):
        message = "critical_ratio cannot be a floor in a stock plan; give a service_level or a fill_rate, or remove it"
        items.report.reject(items.has("critical_ratio"), "critical_ratio", "unsuited_aim", message)
        inventory, targets = read_inventory(items, models), np.full(items.size, target)
        asked = items.without("service_level").with_columns(fill_rate=targets)
        spans = inventory.schedule.protection_interval
        raised = with_calibrated_targets(asked, models, spans)["fill_rate"]
        aim = replace(inventory.aim, costs=Costs(items.absent, items.absent), total_fill_rate=raised)
        yield items, with_lots_that_keep(items, replace(inventory, aim=aim, miss_factor=(1 - target) / (1 - raised)))


@dataclass(frozen=True)
class Assortment:
    parts: list[Inventory]
    unit_value: Floats
    """0 for an item that is not in the plan."""
    daily_demand: Floats
    by_value: bool
    """Whether the total fill rate counts the value of what is served, or its units."""
    waste_as_stock: Floats
    """The stock value whose holding costs as much as throwing away one unit a period."""

    @classmethod
    def of(cls, items: Items, parts: list[Inventory], *, by_value: bool) -> "Assortment":
        daily = np.concatenate([_planned_demand(inventory) for inventory in parts])
        # Stock that is free would be held without end, so it counts as the cheapest that is not.
        value = items.get("unit_cost", 1.0)
        value = np.maximum(value, value[value > 0].min() if (value > 0).any() else 1.0)
        waste_cost = np.concatenate(
            [one.shelf_life.waste_cost if one.shelf_life else np.zeros(one.size) for one in parts]
        )
        rate = np.where(items["annual_holding_rate"] > 0, items["annual_holding_rate"], _USUAL_HOLDING_RATE)
        yearly = np.where(present(waste_cost), waste_cost, value) * Schedule.of(items).periods_a_year
        return cls(parts, value * (daily > 0), daily, by_value, yearly / rate)

    def shares(self, *, by_value: bool) -> Floats:
        """Each item's, of all the demand."""
        demand = self.daily_demand * self.unit_value if by_value else self.daily_demand
        return demand / (demand.sum() or 1.0)

    @cached_property
    def share(self) -> Floats:
        """Its weight in the total fill rate."""
        return self.shares(by_value=self.by_value)

    def options(self) -> LevelOptions:
        columns = np.concatenate([_range_of_levels(inventory) for inventory in self.parts], axis=1)
        lowest, mean, spread, integer_valued = np.where(self.share > 0, columns, 0.0)
        simulated = any(is_simulated(inventory).any() for inventory in self.parts)
        highest = np.concatenate([inventory.ceiling for inventory in self.parts])
        return LevelOptions(lowest, highest, mean, spread, integer_valued > 0, self.measure, simulated)

    def split(self, column: Floats) -> list[Floats]:
        return np.split(column, self._starts[1:])

    @property
    def _starts(self) -> Ints:
        return np.cumsum([0, *(inventory.size for inventory in self.parts[:-1])])

    def measure(self, rows: Ints, levels: Floats) -> tuple[Floats, Floats, Floats]:
        """A pool's miss factor multiplies every shortage, even past an item's whole forecast, since that may be low."""
        stock, fill_rate, waste = np.zeros((3, len(rows)))
        for start, inventory in zip(self._starts, self.parts, strict=True):
            first, last = np.searchsorted(rows, [start, start + inventory.size])
            own = rows[first:last] - start
            figures = figures_at(inventory, own, levels[first:last])
            stock[first:last], waste[first:last] = figures.stock, figures.waste
            fill_rate[first:last] = 1 - (1 - figures.fill_rate) * inventory.miss_factor[own]
        stock, fill_rate, waste = np.where(
            self.share[rows] > 0, (stock, np.minimum(fill_rate, FULL_SERVICE), waste), 0.0
        )
        value = self.unit_value[rows] * stock
        return value + self.waste_as_stock[rows] * waste, self.share[rows] * fill_rate, value


def _planned_demand(inventory: Inventory) -> Floats:
    planned = ~inventory.failed & (inventory.rules.most > 0) & (inventory.review_mean > 0)
    return np.where(planned, inventory.daily_demand, 0.0)


def _range_of_levels(inventory: Inventory) -> Floats:
    # Where demand waits, a level below this would keep customers waiting until a whole lot was owed.
    unstocked = np.where(
        inventory.lost_sales | inventory.integer_valued | inventory.fresh, lowest_level(inventory), 0.0
    )
    spread = np.maximum(inventory.protection.std, _LEAST_SPREAD * inventory.review_mean)
    integer_valued = inventory.integer_valued & ~projects(kinds_of(inventory))
    return np.array([np.fmax(best_level(inventory), unstocked), inventory.protection.mean, spread, integer_valued])
