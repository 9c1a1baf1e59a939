"""The items of a stock plan: what each level of each would cost, and what it would serve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.decision import Batch, Progress, parts_of
from orderbound.demand.promises import with_cautious_targets
from orderbound.fields.items import Items
from orderbound.model.costs import Costs
from orderbound.optimize.stock_plan.levels import Choices
from orderbound.stocking.levels import best_level
from orderbound.stocking.long_run import LongRun, long_run
from orderbound.stocking.model import Stocking
from orderbound.stocking.reading import outlook_for, read_stocking

# Service beyond this is worth no stock, however large the budget.
FULL = 1 - 1e-6
# Steady demand has little spread, yet the levels within a review interval's demand still differ in stock and service.
_LEAST_SPREAD = 1 / 6


def read_parts(batch: Batch, target: float, advance: Progress) -> Iterator[tuple[Items, Stocking]]:
    """With costs as no aim, and with the caution that a pool's recent past calls for at this fill rate."""
    outlook = outlook_for(batch)
    for items in parts_of(batch.items, advance, outlook.horizon):
        message = "critical_ratio cannot be a floor in a stock plan; give a service_level or a fill_rate, or remove it"
        items.report.reject(items.has("critical_ratio"), "critical_ratio", "unsuited_aim", message)
        stocking = read_stocking(items, outlook)
        asked = items.without("service_level").columns | {"fill_rate": np.full(items.size, target)}
        raised = with_cautious_targets(Items(asked, items.report), outlook, stocking.time.cycle)["fill_rate"]
        caution = (1 - target) / (1 - raised)
        floors = replace(stocking.aim, costs=Costs(items.absent, items.absent))
        yield items, replace(stocking, aim=floors, caution=caution)


@dataclass(frozen=True)
class Assortment:
    parts: list[Stocking]
    runs: list[LongRun]
    unit_value: Floats
    """0 for an item that is not in the plan."""
    share: Floats
    """Of all the demand."""

    @classmethod
    def of(cls, items: Items, parts: list[Stocking]) -> "Assortment":
        daily = np.concatenate([_daily_demand(stocking) for stocking in parts])
        # Stock that is free would be held without end, so it counts as the cheapest that is not.
        value = items.get("unit_cost", 1.0)
        value = np.maximum(value, value[value > 0].min() if (value > 0).any() else 1.0)
        return cls(parts, [long_run(stocking) for stocking in parts], value * (daily > 0), daily / (daily.sum() or 1.0))

    def choices(self) -> Choices:
        columns = np.concatenate([_range_of_levels(stocking) for stocking in self.parts], axis=1)
        lowest, mean, spread, whole = np.where(self.share > 0, columns, 0.0)
        return Choices(lowest, mean, spread, whole > 0, self.measure)

    def split(self, column: Floats) -> list[Floats]:
        return np.split(column, self._starts[1:])

    @property
    def _starts(self) -> Ints:
        return np.cumsum([0, *(len(stocking.lot) for stocking in self.parts[:-1])])

    def measure(self, rows: Ints, levels: Floats) -> tuple[Floats, Floats]:
        """A pool's caution multiplies every shortage, even past an item's whole forecast, since that may be low."""
        stock, fill_rate = np.zeros((2, len(rows)))
        for start, stocking, run in zip(self._starts, self.parts, self.runs, strict=True):
            at = slice(*np.searchsorted(rows, [start, start + len(stocking.lot)]))
            figures = run.take(own := rows[at] - start).at(levels[at])
            stock[at], fill_rate[at] = figures.stock, 1 - (1 - figures.fill_rate) * stocking.caution[own]
        stock, fill_rate = np.where(self.share[rows] > 0, (stock, np.minimum(fill_rate, FULL)), 0.0)
        return self.unit_value[rows] * stock, self.share[rows] * fill_rate


def _daily_demand(stocking: Stocking) -> Floats:
    planned = ~stocking.failed & (stocking.rules.most > 0) & (stocking.between_reviews > 0)
    return np.where(planned, stocking.between_reviews / (stocking.time.review * stocking.time.days), 0.0)


def _range_of_levels(stocking: Stocking) -> Floats:
    # Where demand waits, a level below this would keep customers waiting until a whole lot was owed.
    unstocked = np.where(stocking.lost_sales | stocking.whole, stocking.nothing, 0.0)
    spread = np.maximum(stocking.cycle.std, _LEAST_SPREAD * stocking.between_reviews)
    return np.array([np.fmax(best_level(stocking), unstocked), stocking.cycle.mean, spread, stocking.whole])
