"""Days on which a firm is closed. Times are in days from today, in arrays whose last axis is the item."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, taken
from orderbound.fields.date_kinds import EVERY_WEEKDAY
from orderbound.fields.items import Items

_WEEKDAY_OF_EPOCH = 3
# By a set of weekdays and a weekday: whether it is in the set, and how many of the set come before it in its week.
_IS_AMONG = (np.arange(EVERY_WEEKDAY + 1)[:, None] >> np.arange(7)) & 1
_COUNT_BEFORE = np.cumsum(np.pad(_IS_AMONG, ((0, 0), (1, 0))), axis=1)
# By the same: the days until the next of the set, which may be that day itself.
_DAYS_UNTIL = np.stack([np.roll(_IS_AMONG, -day, axis=1).argmax(axis=1) for day in range(7)], axis=1)


@dataclass(frozen=True)
class Week:
    """A set of weekdays for each item."""

    days: Ints
    """A bit for each, with Monday's the lowest."""
    weekday_today: Ints

    @classmethod
    def of(cls, days: Floats, items: Items) -> "Week":
        return cls(days.astype(int), (items.get("today", 0.0).astype(int) + _WEEKDAY_OF_EPOCH) % 7)

    @property
    def size(self) -> Ints:
        return np.asarray(_COUNT_BEFORE[self.days, 7])

    def first_from(self, day: Floats) -> Floats:
        """The start of the first of these days at or after that time."""
        day = np.ceil(day - 1e-9)
        return np.asarray(day + _DAYS_UNTIL[self.days, (self.weekday_today + day.astype(int)) % 7])

    def count_until(self, day: Floats) -> Floats:
        """How many of these days pass from Monday of this week until that time."""
        weeks, rest = np.divmod(self.weekday_today + day, 7)
        weekday = np.minimum(rest.astype(int), 6)
        within = _COUNT_BEFORE[self.days, weekday] + (rest - weekday) * _IS_AMONG[self.days, weekday]
        return np.asarray(weeks * self.size + within)

    def take(self, rows: Ints) -> "Week":
        return taken(self, rows)


@dataclass(frozen=True)
class Closures:
    """A row for each item: its closed spans, in order and apart. It is padded with spans of no length."""

    start: Floats
    end: Floats
    """The first day that is open again."""

    @classmethod
    def of(cls, items: Items, name: str, since: float = 0) -> "Closures":
        """The dates in this field, from `since` on."""
        rows = np.flatnonzero(items.has(name))
        spans = [_merged(items[name][row] - items["today"][row], since) for row in rows]
        start, end = np.zeros((2, items.size, max((len(one[0]) for one in spans), default=0)))
        for row, (first, after_last) in zip(rows, spans, strict=True):
            start[row, : len(first)], end[row, : len(first)] = first, after_last
        return cls(start, end)

    @property
    def spans(self) -> list[tuple[Floats, Floats]]:
        return list(zip(self.start.T, self.end.T, strict=True))

    def first_open(self, day: Floats) -> Floats:
        for start, end in self.spans:
            day = np.where((start <= day) & (day < end), end, day)
        return day

    def after_open_days(self, day: Floats, count: Floats) -> Floats:
        """The time when `count` open days have passed since an open `day`."""
        time = day + count
        for start, end in self.spans:
            time = time + (end - start) * ((day < start) & (start < time - 1e-9))
        return time

    def take(self, rows: Ints) -> "Closures":
        return taken(self, rows)


def _merged(spans: Floats, since: float) -> tuple[Floats, Floats]:
    """From first and last days, by rising first day."""
    start, end = spans[0], np.maximum.accumulate(spans[1]) + 1
    apart = start[1:] > end[:-1]
    start, end = start[np.append(True, apart)], end[np.append(apart, True)]
    return np.maximum(start, since)[end > since], end[end > since]


@dataclass(frozen=True)
class OpenDays:
    """The days on which our own customers come."""

    week: Week
    closures: Closures
    period_days: Floats

    @classmethod
    def of(cls, items: Items, period_days: Floats, since: float = 0) -> "OpenDays | None":
        if not items.mentions("closed_weekdays", "closed_dates"):
            return None
        week = Week.of(EVERY_WEEKDAY - items.get("closed_weekdays", 0.0), items)
        return cls(week, Closures.of(items, "closed_dates", since), period_days)

    def periods_between(self, start: Floats, end: Floats) -> Floats:
        """How many ordinary periods' demand falls between two times, which are in periods.

        A day's demand is that of an open day. A week's or a month's already allows for the closed weekdays.
        """
        first, last, count = start * self.period_days, end * self.period_days, self.week.count_until
        days = count(last) - count(first)
        for span in self.closures.spans:
            days = days - (count(clamp(last, *span)) - count(clamp(first, *span)))
        ordinary = np.where(self.period_days > 1, self.period_days * self.week.size / 7, 1.0)
        always_open = (self.week.days == EVERY_WEEKDAY) & ~(self.closures.end > self.closures.start).any(axis=1)
        return np.where(always_open, end - start, np.where(days > 1e-9, days / ordinary, 0.0))

    def through_periods(self, time: Floats) -> Floats:
        """The time with the part of its period counted as the share of that period's open days that have passed."""
        whole = np.floor(time)
        passed, total = self.periods_between(whole, time), self.periods_between(whole, whole + 1)
        return np.where(total > 0, whole + passed / total, time)

    def always_open(self, rows: Mask) -> "OpenDays":
        week = replace(self.week, days=np.where(rows, EVERY_WEEKDAY, self.week.days))
        closures = Closures(self.closures.start * ~rows[:, None], self.closures.end * ~rows[:, None])
        return replace(self, week=week, closures=closures)

    def take(self, rows: Ints) -> "OpenDays":
        return taken(self, rows)
