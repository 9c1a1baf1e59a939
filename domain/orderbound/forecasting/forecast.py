"""What a forecaster gives: demand in each coming period, and over any span of them."""

from dataclasses import dataclass, fields
from typing import Protocol, Self

import numpy as np

from orderbound.arrays import Floats, Ints, Objects, clamp, positive_part, taken
from orderbound.forecasting.history import History
from orderbound.forecasting.smoothing import ratio

# Spans and steps at which errors are measured. Those between are interpolated.
ANCHORS = (1, 3, 8, 20, 48)


@dataclass(frozen=True)
class Span:
    """Each item's total demand over some periods."""

    mean: Floats
    variance: Floats
    chance: Floats
    """That there is any demand at all."""


@dataclass(frozen=True)
class Insight:
    """What shaped each item's forecast."""

    used: Objects
    """The history after sell-outs and bulk orders, and without zeros from before a launch."""
    past_exposure: Objects
    """The factor on each period from seasons, promotions and events; 0 if it was not observed, or before a launch."""
    coming_exposure: Objects
    presumed_sold_out: Floats
    """The number of zeros that were taken for sell-outs, and how many of them end the history."""
    presumed_sold_out_now: Floats
    last_demand: Floats
    capped_at: Floats
    """What that last observed demand was cut down to; NaN if it counted in full."""
    trend: Floats
    """The change from one period to the next, as a share of the level."""
    season: Floats
    """The factors on the coming period: of the item's own season, of the pool, and of promotions and events."""
    common_factor: Floats
    uplift: Floats
    unlearnt: Objects
    """The name of a coming promotion or event whose effect nothing in the past shows."""

    @classmethod
    def blank(cls, size: int) -> Self:
        return cls(**{one.name: np.full(size, None if one.type is Objects else np.nan) for one in fields(cls)})

    def take(self, rows: Ints) -> Self:
        return taken(self, rows)


@dataclass(frozen=True)
class Forecast:
    """A row for each item, and a column for each coming period. Later periods are like their average."""

    mean: Floats
    variance: Floats
    chance: Floats
    """That the period has any demand."""
    correlation: Floats
    """Between the errors of the periods up to this one, on average: they share the error in the level."""

    @classmethod
    def blank(cls, size: int, horizon: int) -> Self:
        return cls(*np.full((4, size, horizon), np.nan))

    def take(self, rows: Ints) -> Self:
        return taken(self, rows)

    def after(self, periods: float, horizon: int) -> "Forecast":
        """With its periods counted from that much later."""
        whole, part = int(periods), periods % 1
        now, next_ = slice(whole, whole + horizon), slice(whole + 1, whole + horizon + 1)
        tables = (one[:, now] + part * (one[:, next_] - one[:, now]) for one in (self.mean, self.variance, self.chance))
        mean, variance, chance = tables
        return Forecast(mean, variance, chance, self.correlation[:, :horizon])

    def between(self, start: Floats, end: Floats) -> Span:
        """Times count periods from now, and may be fractional."""
        none = -np.log1p(-np.minimum(self.chance, 1 - 1e-15))
        mean, variance, silence = (_up_to(one, end) - _up_to(one, start) for one in (self.mean, self.variance, none))
        deviations = _up_to(np.sqrt(self.variance), end) - _up_to(np.sqrt(self.variance), start)
        # It must change smoothly with the span, since a fill rate rests on the difference between two spans.
        correlation = _up_to(self.correlation, np.maximum(end, 1)) - _up_to(self.correlation, np.maximum(end, 1) - 1)
        correlation = np.where(end > self.mean.shape[1], self.correlation[:, -1], correlation)
        shared = 1 + correlation * positive_part(end - start - 1)
        variance = variance + correlation * positive_part(deviations**2 - variance) * (end - start > 1)
        # An item that sells steadily also sells within part of a period, however few whole periods show it.
        steady = 2 * self.chance[:, 0] * ratio(mean**2, variance) * positive_part(1 - (end - start))
        return Span(mean, variance, -np.expm1(-np.maximum(silence / shared, steady)))


class Model(Protocol):
    def forecast(self, history: History) -> tuple[Forecast, Insight]:
        """No row's forecast may depend on the other rows of `history`, or on how far it reaches."""


def at_each_step(at_anchors: Floats, horizon: int) -> Floats:
    """From a column for each of the first anchors to one for each coming period."""
    count = at_anchors.shape[1]
    place = np.interp(np.log(np.arange(1, horizon + 1)), np.log(ANCHORS[:count]), np.arange(count))
    lower = place.astype(int)
    upper = np.minimum(lower + 1, count - 1)
    return np.asarray(at_anchors[:, lower] + (place - lower) * (at_anchors[:, upper] - at_anchors[:, lower]))


def anchors_for(horizon: int) -> tuple[int, ...]:
    return ANCHORS[: int(np.searchsorted(ANCHORS, horizon)) + 1]


def _up_to(table: Floats, time: Floats) -> Floats:
    width, rows = table.shape[1], np.arange(len(table))
    running = np.cumsum(table, axis=1)
    whole = clamp(np.nan_to_num(time), 0, width).astype(int)
    rate = np.where(whole < width, table[rows, np.minimum(whole, width - 1)], running[:, -1] / width)
    return np.asarray(np.where(whole > 0, running[rows, whole - 1], 0.0) + (time - whole) * rate)
