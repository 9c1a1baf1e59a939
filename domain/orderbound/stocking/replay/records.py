"""What a replay reports."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from orderbound.answers.batch import Answers, Labelled
from orderbound.answers.results import Result
from orderbound.arrays import Floats, Ints, with_nulls
from orderbound.problems import Notice
from orderbound.stocking.replay.tally import Tally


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


@dataclass(frozen=True)
class Replay(ReplayTotals, Result):
    """What keeping stock by our orders would have led to, in total and for each item."""

    results: Answers[ItemReplay]


def performance(
    tally: Tally, cost: Floats, value: Floats, wasted: Floats, rows: Ints | None = None
) -> dict[str, Floats]:
    """Each item's figures, or with `rows` one figure for those items together. `wasted` is its waste's value."""
    stock, waste, waste_value = np.array([tally.held, tally.waste, wasted]) / tally.periods
    counts = [tally.served, tally.demand, tally.good_cycles, tally.cycles]
    sums = np.array([*counts, stock, stock * value, cost, waste, waste_value])
    if rows is not None:
        sums = sums[:, rows].sum(axis=1, keepdims=True) if len(rows) else np.full((len(sums), 1), np.nan)
    served, demand, good, cycles, *amounts = sums
    figures = (np.where(demand > 0, served / demand, np.nan), good / cycles, *amounts)
    return dict(zip(Performance.__dataclass_fields__, figures, strict=True))


def as_records(figures: dict[str, Floats]) -> list[Performance]:
    return [Performance(*row) for row in zip(*map(with_nulls, figures.values()), strict=True)]
