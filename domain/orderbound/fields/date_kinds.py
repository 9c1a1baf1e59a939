"""The kinds of field that hold days. A date is held as the days since 1970-01-01."""

import datetime
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from orderbound.arrays import Floats
from orderbound.fields.kinds import Kind, UnreadableError
from orderbound.problems import quoted

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
EVERY_WEEKDAY = 2 ** len(WEEKDAYS) - 1

_EPOCH = datetime.date(1970, 1, 1)
_FIRST_YEAR, _LAST_YEAR = 1900, 2200
_MOST_SPANS = 1000
_BETWEEN_ENTRIES = re.compile(r"[,;]")


def day_of(date: datetime.date) -> int:
    return (date - _EPOCH).days


def date_of(day: float) -> datetime.date:
    return _EPOCH + datetime.timedelta(int(day))


def read_day(value: Any) -> int:
    """A time of day is dropped."""
    try:
        date = datetime.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        date = datetime.date.min
    if not _FIRST_YEAR <= date.year <= _LAST_YEAR:
        raise UnreadableError("invalid_date", f"must be written as 2026-03-31, not {quoted(value)}")
    return day_of(date)


def _entries(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [part.strip("'\" ") for part in _BETWEEN_ENTRIES.split(value.strip("[] ")) if part.strip()]
    return list(value) if isinstance(value, Iterable) and not isinstance(value, Mapping | bytes) else [value]


@dataclass(frozen=True)
class Date(Kind):
    def read(self, value: Any) -> float:
        return read_day(value)


@dataclass(frozen=True)
class Dates(Kind):
    """Dates and spans of them, held as two rows: the first days, and the last."""

    dtype = object

    def read(self, value: Any) -> Floats | None:
        spans = [self._span(entry) for entry in _entries(value)]
        if len(spans) > _MOST_SPANS:
            raise UnreadableError("out_of_range", f"must hold at most {_MOST_SPANS} entries; join them into spans")
        return np.array(sorted(spans), dtype=float).T if spans else None

    @staticmethod
    def _span(entry: Any) -> tuple[int, int]:
        start, slash, end = str(entry).partition("/")
        try:
            first, last = read_day(start), read_day(end if slash else start)
        except UnreadableError:
            complaint = f"must hold dates as 2027-01-12, or spans as 2027-01-12/2027-01-14, not {quoted(entry)}"
            raise UnreadableError("invalid_date", complaint) from None
        if last < first:
            raise UnreadableError("invalid_date", f"has the span {quoted(entry)}; put its earlier date first")
        return first, last


@dataclass(frozen=True)
class Weekdays(Kind):
    """Held as a bit for each day, with Monday's the lowest. A range such as mon-fri is read too."""

    may_be_all: bool = True

    def read(self, value: Any) -> float:
        days: set[int] = set()
        for entry in _entries(value):
            start, dash, end = str(entry).partition("-")
            first, last = self._number(start, entry), self._number(end if dash else start, entry)
            days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
        if len(days) == len(WEEKDAYS) and not self.may_be_all:
            raise UnreadableError("out_of_range", "must leave at least one day open")
        return sum(1 << day for day in days) or np.nan

    @staticmethod
    def _number(text: str, entry: Any) -> int:
        matches = [number for number, name in enumerate(WEEKDAYS) if name.startswith(text.strip().lower())]
        if len(matches) != 1:
            raise UnreadableError("unknown_choice", f"must hold names such as mon,thu, not {quoted(entry)}")
        return matches[0]
