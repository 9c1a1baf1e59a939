"""A plan's time: its periods are cut into steps of about a day."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects, taken
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import PERIOD_DAYS
from orderbound.model.calendar import DAYS_A_YEAR, Schedule, as_dates
from orderbound.model.chain import Chain
from orderbound.model.timetable import Timetable

LONGEST_YEARS, _USUAL_YEARS = 3, 0.5
_ROUNDING = 1e-9
# Places times days. The sample paths of this many take about a gigabyte.
_MOST_DAYS_OF_A_CHAIN = 250_000


def read_horizon(items: Items) -> Floats:
    """In periods; half a year by default."""
    periods_a_year = Schedule.of(items).periods_a_year
    horizon, most = (
        items.get("horizon", np.floor(_USUAL_YEARS * periods_a_year)),
        np.ceil(LONGEST_YEARS * periods_a_year),
    )
    message = f"horizon must be at most {{most}} periods, which are {LONGEST_YEARS} years"
    items.report.reject(horizon > most, "horizon", "out_of_range", message, most=most)
    return np.where(items.report.failed, 0.0, horizon)


def check_chains(items: Items, horizon: Floats) -> None:
    """The places of a chain are stepped together, and all their sample paths are held at once."""
    if "supplied_by" not in items:
        return
    chain, live = Chain.of(items.copy()), ~items.report.failed
    for name, column in (("horizon", horizon), ("today", items["today"])):
        differs = (chain.source >= 0) & (column != column[chain.source]) & live[chain.source]
        differs &= items["period"] == items["period"][chain.source]
        items.report.reject(differs, name, "conflict", f"{name} differs from that of its source; give both the same")
    places = np.bincount(chain.top)[chain.top]
    most = _MOST_DAYS_OF_A_CHAIN // (places * Schedule.of(items).period_days)
    message = "horizon must be at most {most} periods for a chain of {places} places"
    items.report.reject(horizon > most, "horizon", "out_of_range", message, most=most, places=places.astype(float))


@dataclass(frozen=True)
class Steps:
    """Times are in periods from today, in arrays whose last axis is the item."""

    today: Floats
    period_days: Floats
    horizon: Floats

    @property
    def per_period(self) -> Ints:
        return self.period_days.astype(int)

    def step_of(self, time: Floats) -> Ints:
        """What happens during a step counts from its start."""
        return np.floor(time * self.per_period + _ROUNDING).astype(int)

    def day_of(self, time: Floats) -> Floats:
        """Since 1970. A whole number of months leads to the same day of that month, or to its last."""
        today = self.today.astype("datetime64[D]")
        this_month = today.astype("datetime64[M]")
        month = this_month + np.round(time).astype(int)
        first, next_first = (one.astype("datetime64[D]").astype(float) for one in (month, month + 1))
        same_day = np.minimum(first + (today - this_month).astype(float), next_first - 1)
        whole_months = (self.period_days == PERIOD_DAYS["month"]) & (np.abs(time - np.round(time)) < _ROUNDING)
        return np.where(whole_months, same_day, self.today + np.floor(time * self.period_days + _ROUNDING))

    def date_of(self, time: Floats) -> Objects:
        return as_dates(self.day_of(time))

    @property
    def year(self) -> Floats:
        return DAYS_A_YEAR / self.period_days

    def chances_to_order(self, timetable: Timetable) -> Iterator[tuple[Mask, Floats, Floats, Floats]]:
        """For each: where it lies within the horizon, its time, and those of its own and the next delivery."""
        day = timetable.first_order()
        while (held := self.step_of(time := day / self.period_days) < self.horizon * self.per_period).any():
            yield held, time, timetable.arrival(day) / self.period_days, timetable.next_arrival(day) / self.period_days
            day = timetable.next_order(day)

    def take(self, rows: Ints) -> "Steps":
        return taken(self, rows)
