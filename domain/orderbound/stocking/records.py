"""The answer for a stocked item."""

from dataclasses import dataclass
from typing import ClassVar

from orderbound.answers.batch import Labelled
from orderbound.problems import Notice


@dataclass(frozen=True)
class Replenishment(Labelled):
    """Today's order for a stocked item, the levels to keep, and what they lead to."""

    # In a table these follow a subclass's own fields, so that the released columns keep their places.
    LAST_COLUMNS: ClassVar[tuple[str, ...]] = (
        "lead_time_std_days",
        "arrival_date",
        "next_order_date",
        "booked",
        "shelf_life_days",
        "expected_waste",
        "expected_waste_value",
        "expiring",
        "supplied_by",
        "shipped",
    )

    reorder_point: float
    """With a lot, order when the position is at or below it. With none, order up to it."""
    order_up_to: float
    """reorder_point plus the lot."""
    safety_stock: float
    """reorder_point less span_mean."""
    lot_size: float | None
    """As given, or the economic lot."""
    order_quantity: float
    """What to order now, given the stock and what is on its way."""
    method: str
    aim: str
    """What set the order: service_level, fill_rate or costs; or chain, for a place that supplies others."""
    mean: float
    """Demand in one period."""
    std: float
    span_mean: float
    """Demand over the lead time and one review interval."""
    span_std: float
    kappa: float | None
    warnings: list[Notice]
    supplier: str | None
    description: str | None
    order_value: float | None
    """order_quantity at unit_cost."""
    minimum: float
    """For an ERP to store: the reorder point, rounded up and never negative."""
    maximum: float
    """The minimum plus the least order. Both are 0 if nothing is to be stocked."""
    position: float
    """on_hand plus on_order less reserved."""
    on_hand: float
    on_order: float
    """What is on order and comes in time to count."""
    reserved: float
    need: float
    """Today's order before packs, lots and min_order."""
    pack_size: float | None
    min_order: float | None
    unit_cost: float | None
    """At the price break that order_quantity reaches."""
    lead_time_days: float
    review_days: float
    lost_sales: bool
    days_of_cover: float | None
    """How long the position lasts at the mean demand of the span."""
    planned_target: float | None
    """The target, raised by what such targets missed in the pool's recent past."""
    stockout_risk: float
    """The chance of running out before today's order can arrive."""
    distribution: str
    """What stockout_risk, the expected figures and an order under lost sales assume."""
    expected_fill_rate: float | None
    """In the long run, like the next four."""
    expected_service_level: float
    expected_stock: float
    """On hand at the end of a period."""
    worst_case_fill_rate: float | None
    """Over the method's own set of distributions."""
    distribution_free_fill_rate: float | None
    """Over every distribution with this mean and spread."""
    lead_time_std_days: float
    arrival_date: str | None
    """Of today's order; or of the next, if none can be placed today. Null unless today is known."""
    next_order_date: str | None
    booked: float
    """What customers' firm orders add to the forecast of the span. It is bought on top of the levels."""
    shelf_life_days: float | None
    expected_waste: float
    """The units that expire in a period, in the long run."""
    expected_waste_value: float | None
    """At waste_cost."""
    expiring: float
    """The units on hand that will expire before they sell, if demand follows the forecast. They are no cover."""
    supplied_by: str | None
    """The location that ships order_quantity; null if it is bought."""
    shipped: float
    """What leaves today for the places that this one supplies. The position still holds it."""
