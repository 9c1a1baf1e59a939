"""The answer for one period."""

from dataclasses import dataclass, field, fields
from typing import ClassVar

from orderbound.answers.batch import Labelled
from orderbound.problems import Notice


@dataclass(frozen=True)
class Answer(Labelled):
    """How much to order for one period, and the worst that can follow."""

    order_quantity: float
    """What to order now, after stock and order rules."""
    target_stock: float
    """The best stock level before those rules."""
    safety_stock: float
    """target_stock less the mean."""
    reorder_point: float | None
    """With a fixed_order_cost: the position below which ordering up to target_stock pays."""
    method: str
    aim: str
    """What set the order: costs, service_level, fill_rate or critical_ratio."""
    mean: float
    std: float | None
    critical_ratio: float | None
    kappa: float | None
    worst_case_shortage: float | None
    """Expected units short, over the method's own set, at the stock that the order leads to."""
    worst_case_fill_rate: float | None
    worst_case_cost: float | None
    """Expected cost of shortages and leftovers, plus fixed_order_cost if an order is placed."""
    worst_case_profit: float | None
    distribution_free_cost: float | None
    """The same stock's worst case over every distribution with these moments."""
    distribution_free_fill_rate: float | None
    warnings: list[Notice]
    supplier: str | None = None
    description: str | None = None


@dataclass(frozen=True)
class PeriodOrder:
    """The order for one of several coming periods."""

    step: int
    """1 for the coming period."""
    period_start: str | None
    order_quantity: float
    target_stock: float
    mean: float
    std: float | None
    worst_case_fill_rate: float | None
    worst_case_cost: float | None
    safety_stock: float | None = None
    reorder_point: float | None = None
    kappa: float | None = None
    worst_case_shortage: float | None = None
    worst_case_profit: float | None = None
    distribution_free_cost: float | None = None
    distribution_free_fill_rate: float | None = None


@dataclass(frozen=True)
class HorizonAnswer(Answer):
    """The answer for the coming period, and an order for each period of the horizon."""

    ROWS_BY: ClassVar = ("periods",)
    # In a table, these figures of a period stand where the answer's own do, so that released columns keep their places.
    IN_PLACE: ClassVar = tuple(one.name for one in fields(PeriodOrder) if one.default is None)

    periods: list[PeriodOrder] = field(default_factory=list)
