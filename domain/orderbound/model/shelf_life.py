"""Goods that expire: how long they keep, and when the stock on hand does. Times are in periods from now."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part, taken

# Stock that expires just as a span begins is no longer there, whatever a division leaves.
_ROUNDING = 1e-9
# The work on an item grows with the square of its batches.
_MOST_BATCHES, _EXACT_BATCHES = 60, 40


@dataclass(frozen=True)
class ShelfLife:
    life: Floats
    """From a delivery until it expires; infinite if it keeps."""
    newest_first: Mask
    waste_cost: Floats
    """NaN if it is not known."""

    def take(self, rows: Ints) -> "ShelfLife":
        return taken(self, rows)


@dataclass(frozen=True)
class Batches:
    """The stock on hand by its expiry. A row for each item, padded with batches of nothing."""

    expires_in: Floats
    units: Floats
    parts: Floats
    """1 for a batch with a date. Stock of even ages expires in more parts, at equal steps up to `expires_in`."""
    integer_valued: Mask

    def lasting(self, time: Floats) -> Floats:
        """The units that can still be sold at these times, if none is sold before. The last axis is the item."""
        total = np.zeros(time.shape)
        for expires_in, units, parts in zip(self.expires_in.T, self.units.T, self.parts.T, strict=True):
            parts_gone = np.floor((time / expires_in + _ROUNDING) * parts)
            left = units * np.nan_to_num(positive_part(1 - parts_gone / parts))
            total += np.where(self.integer_valued & (parts > 1), np.round(left), left)
        return total

    def take(self, rows: Ints) -> "Batches":
        return taken(self, rows)


def merged_batches(batches: Floats) -> Floats:
    """A row of days that rise and a row of units. Of very many, the far-off ones join an earlier one.

    So none seems to last longer than it does, and each loses a like share of its time.
    """
    days, units = batches
    if len(days) <= _MOST_BATCHES:
        return batches
    edges = np.geomspace(days[_EXACT_BATCHES], days[-1], _MOST_BATCHES - _EXACT_BATCHES + 1)[1:-1]
    starts = np.union1d(np.arange(_EXACT_BATCHES + 1), np.searchsorted(days, edges))
    return np.array([days[starts], np.add.reduceat(units, starts)])


def value_of_waste(waste: Floats, shelf_life: ShelfLife | None) -> Floats:
    return np.where(waste > 0, waste * shelf_life.waste_cost, waste) if shelf_life else waste


def expired_unsold(on_hand: Floats, lasting: Floats, demand: Floats, newest_first: Mask | bool) -> Floats:
    """The units on hand that are thrown away by each of some rising times, if demand until then is as given.

    Oldest first, it is the largest so far of (what has expired − the demand). Newest first, demand reaches those units
    only after the ones that last. Deliveries would make that more.
    """
    reaching = positive_part(demand - np.where(newest_first, np.minimum(lasting, on_hand), 0.0))
    return np.maximum.accumulate(positive_part(on_hand - lasting - reaching), axis=0)
