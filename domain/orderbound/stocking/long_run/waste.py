"""Waste without a simulation: to tell whether it matters, and for lives that are too long to simulate."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part, taken
from orderbound.demand.methods import curve_of
from orderbound.demand.spans import assumed, demand_over
from orderbound.distributions.curves.base import LossCurve
from orderbound.stocking.inventory import Inventory

# A simulated path must outlast the life, so this many reviews bound its time.
_LONGEST_SIMULATED_LIFE = 64
# Waste is negligible if it is under this share of demand, even with this many standard deviations of safety stock.
_NEGLIGIBLE, _HIGH_SAFETY_FACTOR = 1e-3, 4


@dataclass(frozen=True)
class WasteEstimate:
    until_expiry: LossCurve
    """The demand D from an order until it expires."""
    rate: Floats
    """The demand λ a period, or 0 for an item that keeps."""
    life: Floats
    order_step: Floats
    unreached: Floats
    """Newest first, the position above which stock is seldom reached within a life. Otherwise it is infinite."""

    @classmethod
    def of(cls, inventory: Inventory) -> "WasteEstimate | None":
        if (shelf_life := inventory.shelf_life) is None:
            return None
        schedule, protection, expires = inventory.schedule, inventory.protection, np.isfinite(shelf_life.life)
        life, span = np.where(expires, shelf_life.life, 1.0), schedule.protection_interval
        demand = assumed(demand_over(protection, (schedule.lead_time + life) / span), protection)
        unreached = np.full(inventory.size, np.inf)
        if (newest := shelf_life.newest_first & expires).any():
            highest = curve_of(assumed(protection, protection), inventory.failed).quantile(life / span)
            unreached = np.where(newest, highest, np.inf)
        rate, step = expires * protection.mean / span, inventory.order_step - inventory.integer_valued
        return cls(curve_of(demand, inventory.failed), rate, life, step, unreached)

    def at(self, position: Floats) -> Floats:
        """Units a period, given the mean position after ordering.

        With S just after an order, the units leave within E[min(D, S)]/λ on average. By Little's law S = (λ + waste)
        times that, so waste = λ·E(S − D)⁺/E[min(D, S)]. It is exact for one unit at a time.
        """
        top = positive_part(position + self.order_step / 2)
        left = self.until_expiry.leftover(top)
        oldest_first = np.nan_to_num(self.rate * left / (top - left), posinf=0.0)
        # A leftover is a difference of large numbers, so less than this is only rounding.
        oldest_first = np.where(oldest_first > 1e-9 * self.rate, oldest_first, 0.0)
        return np.maximum(oldest_first, positive_part(position - self.order_step / 2 - self.unreached) / self.life)

    def take(self, rows: Ints) -> "WasteEstimate":
        return taken(self, rows)


def may_waste(inventory: Inventory) -> Mask:
    """Whether any plausible level would throw away more than a negligible share."""
    if (estimate := WasteEstimate.of(inventory)) is None:
        return np.zeros(inventory.size, dtype=bool)
    high = inventory.protection.mean + _HIGH_SAFETY_FACTOR * inventory.protection.std + inventory.order_step
    at_once = (estimate.life <= inventory.schedule.review) | np.isfinite(estimate.unreached)
    return (estimate.rate > 0) & (at_once | (estimate.at(high) > _NEGLIGIBLE * estimate.rate))


def with_fresh_goods_marked(inventory: Inventory) -> Inventory:
    """It depends on the size of orders, so it follows any change of their rules."""
    if inventory.shelf_life is None:
        return inventory
    short_lived = inventory.shelf_life.life <= _LONGEST_SIMULATED_LIFE * inventory.schedule.review
    return replace(inventory, fresh=may_waste(inventory) & short_lived & ~inventory.is_dormant & ~inventory.failed)
