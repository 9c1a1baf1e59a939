"""What an item's stock must cover, and how well: all that depends neither on today's stock nor on the order rules."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present, taken
from orderbound.demand.model import Demand
from orderbound.model.calendar import Schedule
from orderbound.model.costs import Costs
from orderbound.model.shelf_life import ShelfLife
from orderbound.stocking.bookings import Bookings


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

    def take(self, rows: Ints) -> "Aim":
        return taken(self, rows)


@dataclass(frozen=True)
class Requirement:
    demand: Demand
    """In one period, with any forecast."""
    protection: Demand
    """Over the protection interval: the lead time and one review interval."""
    schedule: Schedule
    bookings: Bookings
    lost_sales: Mask
    aim: Aim
    miss_factor: Floats
    """How many times more a pool's recent orders missed than they stated. The aim has been raised to match."""
    calibrated: Mask
    """Where `auto` sets the level by one distribution, since no families were asked for."""
    ceiling: Floats
    """The highest level."""
    shelf_life: ShelfLife | None
    """None if nothing in the batch expires."""

    def take(self, rows: Ints) -> Self:
        return taken(self, rows)
