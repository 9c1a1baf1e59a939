"""What an item's stock must cover, and how well: all that depends neither on today's stock nor on the order rules."""

from dataclasses import dataclass

from orderbound.arrays import Floats, Mask
from orderbound.demand.model import Demand
from orderbound.model.calendar import Schedule
from orderbound.model.shelf_life import ShelfLife
from orderbound.stocking.bookings import Bookings
from orderbound.stocking.inventory import Aim


@dataclass(frozen=True)
class Requirement:
    """The fields are those of an `Inventory`."""

    demand: Demand
    protection: Demand
    schedule: Schedule
    bookings: Bookings
    lost_sales: Mask
    aim: Aim
    miss_factor: Floats
    calibrated: Mask
    ceiling: Floats
    shelf_life: ShelfLife | None
