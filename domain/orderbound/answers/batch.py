"""Answers: one item's as a record, a batch's as columns."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

import numpy as np

from orderbound.answers.display import Preview, as_html, as_text, preview_of_answers
from orderbound.arrays import Column, Ints, Mask, some
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import LABELS, NOTES
from orderbound.problems import InputError, Notice, Problem, Report

if TYPE_CHECKING:
    import pandas
    import polars


@dataclass(frozen=True)
class Labelled:
    sku: str | None
    location: str | None


@dataclass(frozen=True)
class Failure(Labelled):
    """An item of a batch that has no answer."""

    problems: list[Problem]


Record = TypeVar("Record", bound=Labelled)


class Answers(Generic[Record]):
    """The answers to a batch, in input order.

    Iterate or index for records, read `columns`, where NaN means none, or call `to_pandas` or `to_polars`.
    """

    warnings: tuple[Notice, ...] = ()
    """About the files or the request as a whole. Each record has its own."""
    period_start: str | None = None
    """The first day of the coming period, if the items came from a dated sales file."""
    _index: Any = None
    """The row labels of the pandas frame that the items came from."""

    def __init__(self, record: type[Record], items: Items, figures: dict[str, Column]) -> None:
        self.record = record
        self.report: Report = items.report
        blank = np.empty(items.size, dtype=object)
        self.columns = {name: items.columns.get(name, blank) for name in LABELS}
        if self.report.errors:
            figures = {name: _blanked(column, self.failed) for name, column in figures.items() if name not in LABELS}
        self.columns |= figures

    @classmethod
    def joined(cls, parts: "Iterable[Answers[Record]]") -> "Answers[Record]":
        """The answers to a batch that was decided in parts."""
        first, *others = every = list(parts)
        if not others:
            return first
        columns = {name: np.concatenate([part.columns[name] for part in every]) for name in first.columns}
        return cls(first.record, Items(columns, Report.joined([part.report for part in every])), columns)

    @property
    def failed(self) -> Mask:
        return self.report.failed

    def __len__(self) -> int:
        return len(self.failed)

    def rows(self) -> list[dict[str, Any] | list[Problem]]:
        """Each answer's fields by name, or its problems."""
        problems, notices = self.report.problems(), self.report.notices()
        warns = "warnings" in self.record.__dataclass_fields__
        values = zip(*[column.tolist() for column in self.columns.values()], strict=True)
        return [
            problems.get(row)
            or {**_named(self.columns, figures), **({"warnings": notices.get(row, [])} if warns else {})}
            for row, figures in enumerate(values)
        ]

    def __iter__(self) -> Iterator[Record | Failure]:
        labels = zip(self.columns["sku"], self.columns["location"], strict=True)
        for row, (sku, location) in zip(self.rows(), labels, strict=True):
            yield self.record(**row) if isinstance(row, dict) else Failure(sku, location, row)

    @overload
    def __getitem__(self, key: int | np.integer[Any] | str | tuple[str, str | None]) -> Record | Failure: ...
    @overload
    def __getitem__(self, key: slice | Sequence[int] | Column) -> "Answers[Record]": ...
    def __getitem__(self, key: Any) -> Any:
        """One record by its position, its sku, or its sku and location; or several by a slice, positions or a mask."""
        if isinstance(key, str | tuple):
            return self._records[self._position(key)]
        if isinstance(key, int | np.integer):
            if not -len(self) <= key < len(self):
                raise IndexError(f"there are {len(self)} answers, so none at {key}; a sku is given as text")
            return self._records[key]
        return self.take(np.arange(len(self))[key])

    def __contains__(self, key: object) -> bool:
        return key in (self._positions if isinstance(key, str | tuple) else self._records)

    @cached_property
    def _records(self) -> list[Record | Failure]:
        return list(self)

    @cached_property
    def _positions(self) -> dict[object, list[int]]:
        positions = defaultdict(list)
        for row, (sku, location) in enumerate(zip(self.columns["sku"], self.columns["location"], strict=True)):
            positions[sku].append(row)
            positions[sku, location].append(row)
        return dict(positions)

    def _position(self, key: str | tuple[Any, ...]) -> int:
        rows = self._positions.get(key, [])
        if len(rows) > 1:
            raise KeyError(f"{len(rows)} items are called {key!r}; index by [sku, location], or by position")
        if not rows:
            raise KeyError(
                f"no item is called {key!r}" + f"; for that field, use .columns[{key!r}]" * (key in self.columns)
            )
        return rows[0]

    def take(self, rows: Ints) -> "Answers[Record]":
        columns = {name: column[rows] for name, column in self.columns.items()}
        taken = Answers(self.record, Items(columns, self.report.take(rows)), columns)
        return taken.about(self.warnings, self.period_start, None if self._index is None else self._index[rows])

    def about(self, warnings: tuple[Notice, ...], period_start: str | None, index: Any = None) -> Self:
        """Note what holds for the batch as a whole."""
        self.warnings, self.period_start, self._index = warnings, period_start, index
        return self

    def to_polars(self) -> "polars.DataFrame":
        """The columns of the CSV reply, with `warning_messages` beside the codes in `warnings`."""
        from orderbound.answers.dataframes import answers_to_polars

        return answers_to_polars(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """As `to_polars`. Items that came as a pandas frame keep its index, so that the two line up."""
        from orderbound.answers.dataframes import answers_to_pandas

        return answers_to_pandas(self, self._index)

    def __repr__(self) -> str:
        return as_text(self._preview())

    def _repr_html_(self) -> str:
        return as_html(self._preview())

    def _preview(self) -> Preview:
        return preview_of_answers(self.record.__name__, self.columns, self.report, self.warnings)

    def only(self) -> Record:
        """The answer to a batch of one, or an InputError."""
        (row,) = self.rows()
        if isinstance(row, list):
            raise InputError(*row)
        return self.record(**row)


def _named(columns: dict[str, Column], figures: tuple[Any, ...]) -> dict[str, Any]:
    return {name: value if value == value else None for name, value in zip(columns, figures, strict=True)}


def _blanked(column: Column, failed: Mask) -> Column:
    blanked = column.astype(object if column.dtype.kind in "bi" else column.dtype)
    blanked[failed] = None if blanked.dtype == object else math.nan
    return blanked


def notes_of(items: Items) -> dict[str, Column]:
    """The text that comes back with an answer."""
    return {name: items.columns.get(name, np.empty(items.size, dtype=object)) for name in NOTES}


def reject_overflow(report: Report, essential: Column, *others: Column) -> None:
    """The last guard: extreme inputs must give an error, never an answer that holds NaN or infinity."""
    broken = ~np.isfinite(essential)
    for column in others:
        broken |= np.isinf(column)
    if some(broken):
        message = "the mean, spread and costs are too far apart in size to compute with; check their units"
        report.reject(broken, "mean", "overflow", message)
