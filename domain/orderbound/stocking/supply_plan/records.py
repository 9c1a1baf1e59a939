"""What a supply plan answers."""

from dataclasses import dataclass
from typing import ClassVar

from orderbound.answers.batch import Answers
from orderbound.answers.results import Result
from orderbound.stocking.records import Replenishment


@dataclass(frozen=True)
class PlannedPeriod:
    """One coming period, if demand follows the forecast."""

    period_start: str
    demand: float
    """The forecast, and what customers' firm orders add to it. For a source, also what it ships."""
    order_quantity: float
    """All that is ordered in the period."""
    arrivals: float
    stock: float
    """At the period's end; negative for backorders."""
    stock_low: float
    stock_high: float
    """These two hold the closing stock of 80% of the simulated paths."""
    fill_rate: float | None
    """On those paths."""
    waste: float
    """What expires, if demand follows the forecast."""


@dataclass(frozen=True)
class PlannedOrder:
    order_date: str
    arrival_date: str
    order_quantity: float
    order_value: float | None


@dataclass(frozen=True)
class Action:
    """Something to do today."""

    code: str
    """expedite, postpone or cancel an open order; excess, dead or expiring stock; transfer to another place."""
    message: str
    quantity: float
    value: float | None
    """At unit_cost."""


@dataclass(frozen=True)
class ItemAction(Action):
    sku: str | None
    location: str | None
    supplier: str | None
    description: str | None


@dataclass(frozen=True)
class ItemPlan(Replenishment):
    """Today's replenishment, and the orders and the stock that follow it."""

    ROWS_BY: ClassVar = ("periods",)
    NOT_IN_ROWS: ClassVar = ("orders",)

    run_out_date: str | None
    """The first day whose forecast demand finds no stock, in spite of the planned orders."""
    fill_rate: float | None
    """Over the horizon, on the simulated paths."""
    actions: list[Action]
    orders: list[PlannedOrder]
    periods: list[PlannedPeriod]


@dataclass(frozen=True)
class Spend:
    month: str
    """In which the orders are placed, as 2027-01."""
    supplier: str | None
    order_value: float | None
    """Of the planned orders; null if one has no unit_cost."""
    expected_order_value: float | None
    """The mean over the simulated paths. It is lower where sales are lost, since those are not bought again."""


@dataclass(frozen=True)
class SupplyTotals:
    order_value: float | None
    """Of all the planned orders; null if one has no unit_cost."""
    spend: list[Spend]
    actions: list[ItemAction]
    """Those of every item, largest value first."""


@dataclass(frozen=True)
class SupplyPlan(SupplyTotals, Result):
    """Dated orders and the stock that they lead to, with the spend and what to do today."""

    results: Answers[ItemPlan]
