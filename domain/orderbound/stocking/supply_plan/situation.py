"""What the actions of a supply plan are judged by."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from orderbound.arrays import Floats, Ints, positive_part
from orderbound.demand.spans import demand_over
from orderbound.fields.items import Items
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.expiring import expiring_orders, expiring_stock
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.receipts import OpenOrders
from orderbound.stocking.supply_plan.steps import Steps

# Each action's row, code, quantity and message.
Found: TypeAlias = Iterator[tuple[int, str, float, str]]
# Safety stock is often thrown away. So an order is cut only if most of it would be, even at this much more demand.
_HIGH_DEMAND_DEVIATIONS = 2


@dataclass(frozen=True)
class Situation:
    items: Items
    inventory: Inventory
    """A source's row has the demand of its echelon, and its own schedule."""
    steps: Steps
    level: Floats
    """The reorder point."""
    open_orders: OpenOrders
    """By item, and then by when they are due."""
    shortage: Floats
    """By step and item: the forecast demand so far that has found no stock."""
    echelons: Echelons | None
    shipped: Floats
    withheld: Floats
    """What leaves a source today, and what a place is not shipped today."""

    @cached_property
    def on_hand(self) -> Floats:
        """Without what will expire unsold, or is shipped today."""
        return self.items.get("on_hand", 0.0) - self.items.get("reserved", 0.0) - self.expiring[0] - self.shipped

    @cached_property
    def expiring(self) -> tuple[Floats, Floats]:
        return expiring_stock(self.inventory)

    @cached_property
    def spoilt(self) -> Floats:
        """For each open order still to come, the units that will surely expire unsold."""
        rows, due, units = self.open_orders
        waste = expiring_orders(self.inventory, (rows, due, units * (due > 0)), _HIGH_DEMAND_DEVIATIONS)
        return np.where(waste > units / 2, np.floor(waste), 0.0)

    @cached_property
    def ahead(self) -> Floats:
        """For each open order: the stock on hand, and that of the orders before it."""
        rows, _, units = self.open_orders
        before = np.cumsum(units - self.spoilt) - (units - self.spoilt)
        return np.asarray(self.on_hand[rows] + before - before[np.searchsorted(rows, rows)])

    @cached_property
    def yearly_demand(self) -> Floats:
        """It is 0 for an item that has stopped selling."""
        forecast, year = demand_over(self.inventory.demand, self.steps.year), np.ceil(self.steps.year).astype(int)
        histories = self.items.columns.get("history", np.full(self.items.size, None))
        silent = [
            one is not None and not (one[-n:] != 0).any() and len(one) >= n
            for one, n in zip(histories, year, strict=True)
        ]
        sells_below = self.echelons.chain.is_source if self.echelons else False
        dead = (np.array(silent, dtype=bool) & ~(self.items.has("mean") | sells_below)) | self.inventory.is_dormant
        return np.asarray(np.where(dead, 0.0, forecast.mean) + self.inventory.bookings.units.sum(axis=1))

    @cached_property
    def most_needed(self) -> Floats:
        """A year's demand beyond the level, in whole units."""
        return np.where(self.yearly_demand > 0, np.ceil(positive_part(self.level) + self.yearly_demand), 0.0)

    @cached_property
    def allowed_shortage(self) -> Floats:
        """What a fill rate lets go unserved within a protection interval."""
        return np.asarray(np.nan_to_num(1 - self.inventory.aim.fill_rate) * self.inventory.protection.mean)

    def date(self, rows: Ints, time: Floats) -> list[str]:
        return list(self.steps.take(rows).date_of(time))
