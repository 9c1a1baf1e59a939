"""The periods of a replay: how many there are, what was known in each, and who could order. No order changes these."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, some
from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.history.panels import lengths_of
from orderbound.history.past import LEAST_PAST, as_of
from orderbound.model.calendar import Schedule
from orderbound.stocking.replay.dates import earlier

_USUAL_PERIODS, _USUAL_DAYS = 26, 56
MOST_PERIODS = 366


@dataclass(frozen=True)
class Extent:
    """What the number of periods to replay depends on."""

    longest_history: int
    is_daily: bool
    schedules: frozenset[tuple[float, float]]
    """The lead times that occur, each with its protection interval."""

    @classmethod
    def of(cls, items: Items) -> "Extent":
        schedule, live = Schedule.of(items), ~items.report.failed
        pairs = zip(schedule.lead_time[live].tolist(), schedule.protection_interval[live].tolist(), strict=True)
        return cls(int(lengths_of(items, "history").max(initial=0)), some(schedule.period_days == 1), frozenset(pairs))

    def joined(self, other: "Extent") -> "Extent":
        longest = max(self.longest_history, other.longest_history)
        return Extent(longest, self.is_daily or other.is_daily, self.schedules | other.schedules)

    def periods(self, asked: float, affordable: float = np.inf) -> int:
        """By default, when `asked` is NaN, the usual number, up to half the history.

        It grows until a protection interval is left after the longest lead time, up to two thirds of the history.
        """
        longest, most = self.longest_history, self.longest_history * 2 // 3
        usual = min(_USUAL_DAYS if self.is_daily else _USUAL_PERIODS, longest // 2)
        wanted = max((np.ceil(lead + interval) for lead, interval in self.schedules if lead < most), default=0)
        default = max(usual, min(wanted, most, MOST_PERIODS, affordable))
        return int(max(min(default if np.isnan(asked) else asked, longest - LEAST_PAST), 1))


@dataclass(frozen=True)
class Period:
    then: Batch
    """The items that had a past, as they were known."""
    rows: Ints
    """Those items' rows."""
    demand: Floats
    """For each of those items, what was about to come."""
    opening: Mask
    """For every row, like the next two: where this is the first period with a past."""
    ordering: Mask
    lead_steps: Ints

    def without(self, failed: Mask) -> "Period":
        if len(kept := np.flatnonzero(~failed[self.rows])) == len(self.rows):
            return self
        then = replace(self.then, items=self.then.items.take(kept))
        return replace(self, then=then, rows=self.rows[kept], demand=self.demand[kept])

    @property
    def has_orders(self) -> bool:
        return some(self.ordering[self.rows])


def opening_schedule(batch: Batch, periods: int) -> Schedule:
    """An item whose first order would come too late fails."""
    report, schedule = batch.items.report, Schedule.of(earlier(batch, periods))
    message = "the lead time of {lead} periods leaves none of the {periods} replayed; raise test_periods"
    lead, count = np.round(schedule.lead_time, 2), np.full(batch.items.size, periods)
    report.reject(schedule.lead_time >= periods, "test_periods", "too_short", message, lead=lead, periods=count)
    return replace(schedule, lead_time=np.where(report.failed, 0.0, schedule.lead_time))


def periods_of(batch: Batch, periods: int) -> Iterator[Period]:
    """Oldest first. An item that fails on the way stays in them, so that it goes on teaching its pool."""
    batch = replace(batch, items=(items := batch.items.copy()))
    cycle = np.maximum(np.round(items.get("review_days", 1.0) / opening_schedule(batch, periods).period_days), 1)
    opened, overdue = np.full(items.size, np.inf), items.nowhere
    for now in range(periods):
        dated = earlier(batch, periods - now)
        then, rows, demand = as_of(dated, periods - now)
        opened[rows] = np.minimum(opened[rows], now)
        # A review that falls into a supplier's holiday is held on the first day after it.
        today, due = Schedule.of(dated), overdue | ((now - opened) % cycle == 0)
        overdue = due & (today.wait > 0)
        # An order that would arrive after the last period can change nothing, unless it leaves a source.
        ordering = due & ~overdue & ((now + today.lead_time < periods) | items.has("supplied_by"))
        known = replace(batch, items=then, dates=batch.dates and batch.dates.earlier(periods - now))
        yield Period(known, rows, demand, opened == now, ordering, np.minimum(today.lead_time, periods).astype(int))
