"""Time: when a batch's periods are, what happens in them, and when each item is ordered and delivered."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects, present, taken
from orderbound.fields.date_kinds import day_of
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import PERIOD_DAYS
from orderbound.model.timetable import ORDER_CALENDAR, Timetable

DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Event:
    """Days on which demand is unlike the usual, in the past or to come."""

    name: str
    start: datetime.date
    end: datetime.date
    """Its last day."""
    sku: str | None = None
    """None for every item."""
    location: str | None = None
    uplift: float | None = None
    """The factor on demand during its days. Without one, it is learnt from past events of this name."""

    @property
    def days(self) -> tuple[int, int]:
        """Its first and its last, counted from 1970."""
        return day_of(self.start), day_of(self.end)

    def concerns(self, items: Items) -> Mask:
        rows = ~items.nowhere
        for name, label in (("sku", self.sku), ("location", self.location)):
            if label is not None:
                rows &= items[name] == label
        return rows


@dataclass(frozen=True)
class Calendar:
    """The calendar of a sales file. Every history ends on the day before `period_start`."""

    period: str | None
    period_start: datetime.date | None
    """The first day of the coming period; None if the file has no dates."""
    events: tuple[Event, ...] = ()
    today: datetime.date | None = None
    """Lead times and due dates count from it."""

    @property
    def elapsed(self) -> float:
        """The periods that have passed since the history ended, as when a part week was dropped."""
        if self.today is None or self.period_start is None or self.period is None:
            return 0.0
        return max((self.today - self.period_start).days, 0) / PERIOD_DAYS[self.period]

    def starts(self, steps: Ints) -> Ints:
        """The first day of each period, in days from 1970. Step 0 is the coming period, and −1 the last one seen."""
        first = np.datetime64(self.period_start, "D")
        if self.period == "month":
            return np.asarray((first.astype("datetime64[M]") + steps).astype("datetime64[D]"), dtype=int)
        return np.asarray(first.astype(int) + steps * (7 if self.period == "week" else 1))

    def earlier(self, periods: int) -> "Calendar":
        if self.period_start is None:
            return self
        return replace(
            self, today=None, period_start=self.starts(np.array([-periods])).astype("datetime64[D]")[0].item()
        )

    def coming(self, count: int) -> list[str | None]:
        """The first days of the coming periods, as text."""
        if self.period_start is None:
            return [None] * count
        return [str(day) for day in self.starts(np.arange(count)).astype("datetime64[D]")]


@dataclass(frozen=True)
class Schedule:
    """When each item is ordered, and when the order arrives. Times are in periods."""

    lead_time: Floats
    lead_time_std: Floats
    review: Floats
    """From that order's arrival until the next one can arrive."""
    period_days: Floats
    wait: Floats
    """Until the first order can be placed. The lead time runs from now, and so includes it."""

    @classmethod
    def of(cls, items: Items) -> "Schedule":
        days = np.array(list(PERIOD_DAYS.values()))[items.get("period", 0.0).astype(int)]
        given = (items.get("lead_time_days", 0.0), items.get("lead_time_std_days", 0.0), items.get("review_days", 1.0))
        times = np.array([*given, np.zeros(items.size)])
        if items.mentions(*ORDER_CALENDAR):
            rows = np.flatnonzero(items.has(*ORDER_CALENDAR))
            timetable = Timetable.of(items.take(rows))
            arrival = timetable.arrival(first := timetable.first_order())
            times[0, rows], times[2, rows], times[3, rows] = arrival, timetable.next_arrival(first) - arrival, first
        lead_time, lead_time_std, review, wait = snapped(times / days)
        return cls(lead_time, lead_time_std, review, days, wait)

    @property
    def protection_interval(self) -> Floats:
        """L + R: the time until the next order can arrive, which today's order must cover."""
        return self.lead_time + self.review

    @property
    def periods_a_year(self) -> Floats:
        return DAYS_A_YEAR / self.period_days

    def take(self, rows: Ints) -> "Schedule":
        return taken(self, rows)


def as_dates(days: Floats) -> Objects:
    """Days since 1970 as text, and None for NaN."""
    known, dates = present(days), np.full(days.shape, None)
    distinct, places = np.unique(np.floor(days[known] + 1e-9).astype("datetime64[D]"), return_inverse=True)
    dates[known] = distinct.astype(str).astype(object)[places]
    return dates


def snapped(periods: Floats) -> Floats:
    """Two months of 30.4375 days are two periods, whatever the division leaves."""
    return np.where(np.abs(periods - np.round(periods)) < 1e-9 * periods, np.round(periods), periods)
