"""What a replay reports."""

from dataclasses import dataclass
from typing import ClassVar

from orderbound.answers.batch import Answers, Labelled
from orderbound.answers.results import Result
from orderbound.problems import Notice


@dataclass(frozen=True)
class Performance:
    """From the arrival of the first order to the end of the history."""

    fill_rate: float | None
    """The share of demand served at once from stock."""
    service_level: float | None
    """The share of review cycles with no shortage."""
    mean_stock: float | None
    """On hand at the end of a period."""
    mean_stock_value: float | None
    """At unit_cost, or 1 where there is none."""
    cost: float | None
    """Of shortages, holding, waste and any fixed_order_cost; null unless every item has costs."""
    waste: float | None
    """The units that expired in a period."""
    waste_value: float | None
    """At waste_cost."""


@dataclass(frozen=True)
class ItemReplay(Performance, Labelled):
    LAST_COLUMNS: ClassVar = ("waste", "waste_value", "baseline_waste", "baseline_waste_value")

    periods: int
    """The number that count."""
    baseline: Performance
    """The same for the planner's spreadsheet."""
    warnings: list[Notice]
    supplier: str | None
    description: str | None


@dataclass(frozen=True)
class ReplayTotals(Performance):
    baseline: Performance
    test_periods: int
    fill_rate_by_value: float | None
    """With each unit counted at its unit_cost."""
    matched_baseline: Performance | None
    """The spreadsheet with its z set in hindsight to the service that our orders reached; null if none reaches it."""
    verdict: str
    """Whether the aim was met, and with how much stock against that spreadsheet."""
    pool_refit_every: int | None
    """The most periods from one fit of the pool to the next; null without a pool. Each fit sees only its own past.
    The items' own forecasts, and the swings that they share, are renewed for every order."""


@dataclass(frozen=True)
class Replay(ReplayTotals, Result):
    """What keeping stock by our orders would have led to, in total and for each item."""

    results: Answers[ItemReplay]
