"""What a stock plan is asked, and what it answers."""

from dataclasses import dataclass
from typing import Annotated, Literal, TypeAlias, TypedDict, get_args

from orderbound.answers.batch import Answers
from orderbound.answers.results import Result
from orderbound.fields.kinds import Choice, Fraction, Number
from orderbound.stocking.records import Replenishment

DEFAULT_CURVE_POINTS = 20
Basis: TypeAlias = Literal["units", "value"]
BASES: tuple[str, ...] = get_args(Basis)


class Goal(TypedDict, total=False):
    total_fill_rate: Annotated[float, Fraction("Plan the least stock value that serves this share of all demand.")]
    stock_budget: Annotated[float, Number("Plan the best total fill rate within this mean value of stock on hand.", 0)]
    fill_rate_by: Annotated[Basis, Choice("What a plan's total fill rate counts: units, or their value.", BASES)]


class PlanQuestion(Goal, total=False):
    curve_points: Annotated[int, Number("Points on the curve of stock against service; 20 by default.", 0, 500, True)]


@dataclass(frozen=True)
class CurvePoint:
    total_fill_rate: float
    stock_value: float


@dataclass(frozen=True)
class PlanTotals:
    total_fill_rate: float | None
    """The share of all demand that is served from stock in the long run, by fill_rate_by; null if there is none."""
    stock_value: float
    """The mean value on hand at the end of a period, at unit_cost or else 1."""
    worst_case_fill_rate: float | None
    """The total if each item's demand is the worst in its method's set."""
    distribution_free_fill_rate: float | None
    """The total if each item's demand is the worst with its mean and spread."""
    value_per_point: float
    """The stock value that one more point of total fill rate takes, at the margin."""
    order_value: float
    """Of today's orders, at unit_cost or else 1."""
    curve: list[CurvePoint]
    """Other plans that could be had, and this one, by rising fill rate."""
    fill_rate_by_units: float | None
    fill_rate_by_value: float | None
    """With each unit counted at its unit_cost."""
    waste_value: float | None
    """The sum of the items' expected_waste_value; null if one is."""


@dataclass(frozen=True)
class _Results(Result):
    results: Answers[Replenishment]


@dataclass(frozen=True)
class StockPlan(PlanTotals, _Results):
    """Each item's levels and order, and what they add up to."""
