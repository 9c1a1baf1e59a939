"""Answers: one item's as a record, a batch's as columns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from orderbound.arrays import Column, Mask, some
from orderbound.items.batch import Items
from orderbound.items.vocabulary import LABELS
from orderbound.problems import InputError, Notice, Problem, Report


@dataclass(frozen=True)
class Labelled:
    sku: str | None
    location: str | None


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


@dataclass(frozen=True)
class Replenishment(Labelled):
    """The minimum and maximum of a stocked item."""

    reorder_point: float
    """The minimum: order when the position is at or below it."""
    order_up_to: float
    """The maximum: reorder_point plus the lot."""
    safety_stock: float
    """reorder_point less span_mean."""
    lot_size: float | None
    """As given, or the economic lot."""
    order_quantity: float
    """What to order now, given on_hand and on_order."""
    method: str
    aim: str
    mean: float
    """Demand in one period."""
    std: float
    span_mean: float
    """Demand over the lead time and one review interval."""
    span_std: float
    kappa: float | None
    warnings: list[Notice]


@dataclass(frozen=True)
class Failure(Labelled):
    """An item of a batch that has no answer."""

    problems: list[Problem]


Record = TypeVar("Record", bound=Labelled)


class Answers(Generic[Record]):
    """The answers to a batch, in input order. Iterate for records, or read `columns`, where NaN means none."""

    def __init__(self, record: type[Record], items: Items, figures: dict[str, Column]) -> None:
        self.record = record
        self.report: Report = items.report
        blank = np.empty(items.size, dtype=object)
        self.columns = {name: items.columns.get(name, blank) for name in LABELS}
        if self.report.errors:
            figures = {name: _blanked(column, self.failed) for name, column in figures.items()}
        self.columns |= figures

    @property
    def failed(self) -> Mask:
        return self.report.failed

    def __len__(self) -> int:
        return len(self.failed)

    def rows(self) -> list[dict[str, Any] | list[Problem]]:
        """Each answer's fields by name, or its problems."""
        problems, notices = self.report.problems(), self.report.notices()
        values = zip(*[column.tolist() for column in self.columns.values()], strict=True)
        return [
            problems.get(row) or {**_named(self.columns, figures), "warnings": notices.get(row, [])}
            for row, figures in enumerate(values)
        ]

    def __iter__(self) -> Iterator[Record | Failure]:
        labels = zip(self.columns["sku"], self.columns["location"], strict=True)
        for row, (sku, location) in zip(self.rows(), labels, strict=True):
            yield self.record(**row) if isinstance(row, dict) else Failure(sku, location, row)

    def only(self) -> Record:
        """The answer to a batch of one, or an InputError."""
        (row,) = self.rows()
        if isinstance(row, list):
            raise InputError(*row)
        return self.record(**row)


def _named(columns: dict[str, Column], figures: tuple[Any, ...]) -> dict[str, Any]:
    return {name: value if value == value else None for name, value in zip(columns, figures, strict=True)}


def _blanked(column: Column, failed: Mask) -> Column:
    blanked = column.copy()
    blanked[failed] = None if column.dtype == object else math.nan
    return blanked


def reject_overflow(report: Report, essential: Column, *others: Column) -> None:
    """The last guard: extreme inputs must give an error, never an answer that holds NaN or infinity."""
    broken = ~np.isfinite(essential)
    for column in others:
        broken |= np.isinf(column)
    if some(broken):
        message = "the mean, spread and costs are too far apart in size to compute with; check their units"
        report.reject(broken, "mean", "overflow", message)
