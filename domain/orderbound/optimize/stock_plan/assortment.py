"""The items of a stock plan: what each level of each would cost, and what it would serve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.decision import Batch, Progress, parts_of
from orderbound.demand.promises import with_cautious_targets
from orderbound.fields.items import Items
from orderbound.model.costs import Costs
from orderbound.optimize.stock_plan.levels import LevelOptions
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.levels import best_level
from orderbound.stocking.long_run.runs import is_simulated, long_runs
from orderbound.stocking.policy import Kind, kinds_of, lowest_level
from orderbound.stocking.reading import outlook_for, read_inventory

# Service beyond this is worth no stock, however large the budget.
FULL_SERVICE = 1 - 1e-6
# Steady demand has little spread, yet the levels within a review interval's demand still differ in stock and service.
_LEAST_SPREAD = 1 / 6


def read_parts(batch: Batch, target: float, advance: Progress) -> Iterator[tuple[Items, Inventory]]:
    """With costs as no aim, and with the caution that a pool's recent past calls for at this fill rate."""
    outlook = outlook_for(batch)
    for items in parts_of(batch.items, advance, outlook.horizon):
        message = "critical_ratio cannot be a floor in a stock plan; give a service_level or a fill_rate, or remove it"
        items.report.reject(items.has("critical_ratio"), "critical_ratio", "unsuited_aim", message)
        inventory, targets = read_inventory(items, outlook), np.full(items.size, target)
        asked = items.without("service_level").with_columns(fill_rate=targets)
        raised = with_cautious_targets(asked, outlook, inventory.schedule.protection_interval)["fill_rate"]
        aim = replace(inventory.aim, costs=Costs(items.absent, items.absent), total_fill_rate=raised)
        yield items, replace(inventory, aim=aim, caution=(1 - target) / (1 - raised))


@dataclass(frozen=True)
class Assortment:
    parts: list[Inventory]
    unit_value: Floats
    """0 for an item that is not in the plan."""
    share: Floats
    """Of all the demand."""

    @classmethod
    def of(cls, items: Items, parts: list[Inventory]) -> "Assortment":
        daily = np.concatenate([_planned_demand(inventory) for inventory in parts])
        # Stock that is free would be held without end, so it counts as the cheapest that is not.
        value = items.get("unit_cost", 1.0)
        value = np.maximum(value, value[value > 0].min() if (value > 0).any() else 1.0)
        return cls(parts, value * (daily > 0), daily / (daily.sum() or 1.0))

    def options(self) -> LevelOptions:
        columns = np.concatenate([_range_of_levels(inventory) for inventory in self.parts], axis=1)
        lowest, mean, spread, integer_valued = np.where(self.share > 0, columns, 0.0)
        simulated = any(is_simulated(inventory).any() for inventory in self.parts)
        return LevelOptions(lowest, mean, spread, integer_valued > 0, self.measure, simulated)

    def split(self, column: Floats) -> list[Floats]:
        return np.split(column, self._starts[1:])

    @property
    def _starts(self) -> Ints:
        return np.cumsum([0, *(inventory.size for inventory in self.parts[:-1])])

    def measure(self, rows: Ints, levels: Floats) -> tuple[Floats, Floats]:
        """A pool's caution multiplies every shortage, even past an item's whole forecast, since that may be low."""
        stock, fill_rate = np.zeros((2, len(rows)))
        for start, inventory in zip(self._starts, self.parts, strict=True):
            first, last = np.searchsorted(rows, [start, start + inventory.size])
            own = rows[first:last] - start
            stock[first:last], served = stock_and_fill_rate(inventory, own, levels[first:last])
            fill_rate[first:last] = 1 - (1 - served) * inventory.caution[own]
        stock, fill_rate = np.where(self.share[rows] > 0, (stock, np.minimum(fill_rate, FULL_SERVICE)), 0.0)
        return self.unit_value[rows] * stock, self.share[rows] * fill_rate


def stock_and_fill_rate(inventory: Inventory, rows: Ints, levels: Floats) -> Floats:
    """A row may be asked about at several levels."""
    found = np.zeros((2, len(rows)))
    for group, run in long_runs(inventory):
        asked = np.flatnonzero(np.isin(rows, group, kind="table"))
        figures = run.figures(levels[asked], np.searchsorted(group, rows[asked]))
        found[:, asked] = figures.stock, figures.fill_rate
    return found


def _planned_demand(inventory: Inventory) -> Floats:
    planned = ~inventory.failed & (inventory.rules.most > 0) & (inventory.review_mean > 0)
    return np.where(planned, inventory.daily_demand, 0.0)


def _range_of_levels(inventory: Inventory) -> Floats:
    # Where demand waits, a level below this would keep customers waiting until a whole lot was owed.
    unstocked = np.where(inventory.lost_sales | inventory.integer_valued, lowest_level(inventory), 0.0)
    spread = np.maximum(inventory.protection.std, _LEAST_SPREAD * inventory.review_mean)
    integer_valued = inventory.integer_valued & (kinds_of(inventory) != Kind.PROJECTED_STOCK)
    return np.array([np.fmax(best_level(inventory), unstocked), inventory.protection.mean, spread, integer_valued])
