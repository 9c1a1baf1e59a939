"""Which policy each item follows, and that policy at a given level. Today's order and the long run both ask here."""

from enum import IntEnum

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.policies.base import Policy
from orderbound.policies.order_up_to import OrderUpTo, ReorderPoint
from orderbound.policies.projected_stock import ProjectedStock
from orderbound.policies.usable_stock import Outlook, UsableStock
from orderbound.stocking.inventory import Inventory

# Simulating a projection costs time for each order that is out. With more, a capped level is nearly as good.
_MOST_ORDERS_PROJECTED = 16


class Kind(IntEnum):
    ORDER_UP_TO = 0
    REORDER_POINT = 1
    PROJECTED_STOCK = 2
    USABLE_STOCK = 3


def projects(kinds: Ints | Kind) -> Mask:
    """Whether a policy compares its level with an average over sample paths, so that any fraction of a unit matters."""
    return np.asarray(kinds >= Kind.PROJECTED_STOCK)


def kinds_of(inventory: Inventory) -> Ints:
    """Lost sales are projected where the open orders' dates can be trusted, and nearly every review orders.

    Otherwise the position tells better when to order. Fresh goods are always projected, with their ages.
    """
    schedule = inventory.schedule
    selling = (inventory.protection.mean > 0) & ~inventory.is_dormant & ~inventory.failed
    projected = (
        inventory.lost_sales
        & (schedule.lead_time > 0)
        & (schedule.lead_time <= _MOST_ORDERS_PROJECTED * schedule.review)
        & (schedule.lead_time_std == 0)
        & (inventory.ceiling > inventory.protection.mean)
        & (np.maximum(inventory.rules.least, inventory.integer_valued) <= inventory.usual_review_mean / 2)
    )
    kinds = np.where(projected, Kind.PROJECTED_STOCK, np.where(inventory.lot > 0, Kind.REORDER_POINT, Kind.ORDER_UP_TO))
    return np.where(selling, np.where(inventory.fresh, Kind.USABLE_STOCK, kinds), Kind.ORDER_UP_TO)


def lowest_level(inventory: Inventory) -> Floats:
    """The level at which the item's policy keeps no stock."""
    return np.where(projects(kinds_of(inventory)), inventory.lead_time_demand.mean, inventory.unstocked_level)


def policy_at(kind: Kind, inventory: Inventory, level: Floats, paths: Floats | Outlook | None) -> Policy:
    """A projection's level is what it orders up to when no sale will be lost before the order arrives.

    Customers' firm orders are certain, so they come on top of the level and need no safety stock.
    """
    cap = order_cap(inventory, level) + inventory.booked_in_review if inventory.lost_sales.any() else None
    level = level + inventory.booked_in_review
    if kind == Kind.PROJECTED_STOCK:
        assert isinstance(paths, np.ndarray)
        return ProjectedStock(inventory.rules, level - inventory.lead_time_demand.mean, cap, paths)
    if kind == Kind.USABLE_STOCK:
        assert isinstance(paths, Outlook)
        twice = np.where(inventory.is_newsvendor, 0.0, np.sqrt(inventory.review_variance))
        return UsableStock(inventory.rules, level - inventory.lead_time_demand.mean, cap, paths, twice)
    return (ReorderPoint if kind == Kind.REORDER_POINT else OrderUpTo)(
        inventory.rules, level + inventory.booked_in_lead_time, cap
    )


def order_cap(inventory: Inventory, level: Floats) -> Floats:
    """The most that one order needs when sales are lost: enough for its own review interval (Morton 1969).

    With that interval's mean μ and variance v it is μ + r·s + (1 − r)·v/μ. The safety stock s of the level is scaled
    by the ratio r of the interval's standard deviation to the protection interval's, or, if s is negative, of their
    means. v/μ is the size of a typical sale, and allows for skew.
    """
    protection, mean, schedule = inventory.protection, inventory.review_mean, inventory.schedule
    safety_stock = level + (inventory.order_step - inventory.integer_valued) / 2 - protection.mean
    variance = inventory.review_variance + inventory.variance_from_lead_time
    by_spread = (safety_stock > 0) & (protection.std > 0)
    ratio = np.minimum(np.where(by_spread, np.sqrt(variance) / protection.std, mean / protection.mean), 1)
    cap = mean + ratio * safety_stock + (1 - ratio) * np.minimum(variance / mean, protection.std**2 / protection.mean)
    capped = inventory.lost_sales & (schedule.lead_time > 0) & ~inventory.is_newsvendor
    return np.where(capped, np.where(mean > 0, cap, 0.0), np.inf)
