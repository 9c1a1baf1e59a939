"""What purchase orders answer."""

from dataclasses import dataclass

from orderbound.answers.batch import Answers
from orderbound.answers.results import Result
from orderbound.stocking.records import Replenishment


@dataclass(frozen=True)
class Purchase(Replenishment):
    """An item's replenishment, with order_quantity and order_value as its supplier's rules leave them."""

    needed_quantity: float
    """What the item would order by itself."""
    reason: str
    """needed, topped_up, cut, put_off, not_needed or discontinued."""


@dataclass(frozen=True)
class OrderLine:
    sku: str | None
    location: str | None
    description: str | None
    order_quantity: float
    unit_cost: float | None
    order_value: float | None
    reason: str
    """needed, topped_up or cut."""
    needed_quantity: float
    """What the item would order by itself."""


@dataclass(frozen=True)
class SupplierSummary:
    supplier: str | None
    status: str
    """Ready to send: as_needed, topped_up, cut. No order: put_off, nothing_needed. To look into: no_supplier,
    incomplete, rules_not_met."""
    message: str | None
    """Why the order is not simply as needed."""
    order_value: float | None
    """Null if a line has no unit_cost."""
    order_units: float
    min_order_value: float | None
    min_order_units: float | None
    max_order_units: float | None
    failed_items: int
    discontinued_items: int
    max_order_volume: float | None
    max_order_weight: float | None
    suggested_review_days: float | None
    """Where the minimum is more than a review interval's demand: the shortest cycle whose demand reaches it."""


@dataclass(frozen=True)
class PurchaseOrder(SupplierSummary):
    lines: list[OrderLine]


@dataclass(frozen=True)
class TransferLine:
    sku: str | None
    description: str | None
    order_quantity: float
    wanted_quantity: float
    """What the place would get if its source had enough."""


@dataclass(frozen=True)
class Transfer:
    """A picking list: what one location ships to another today."""

    source: str
    destination: str | None
    order_units: float
    lines: list[TransferLine]


@dataclass(frozen=True)
class PurchaseTotals:
    order_value: float | None
    """Of all the orders; null if a line has no unit_cost."""
    orders: list[PurchaseOrder]
    """Those that have lines."""
    suppliers: list[SupplierSummary]
    """Every supplier that has items, with an order or without."""
    transfers: list[Transfer]
    """What to ship between our own places. Only those with no supplied_by buy."""


@dataclass(frozen=True)
class _Results(Result):
    results: Answers[Purchase]


@dataclass(frozen=True)
class PurchaseOrders(PurchaseTotals, _Results):
    """The orders by supplier, and what became of each item."""


READY = ("as_needed", "topped_up", "cut")
