"""Service calibration: try each target on the pool's recent past, and see how often it was missed."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.certain import Certain
from orderbound.distributions.curves.intermittent import intermittent_curve
from orderbound.distributions.families import BIT
from orderbound.forecasting.forecast import Forecast
from orderbound.forecasting.parameters import CALIBRATION, CEILING
from orderbound.forecasting.pooling.rows import Corrections, Rows
from orderbound.forecasting.smoothing import trailing
from orderbound.roots import least_of

_TRIED = np.array([0.5, 0.8, 0.9, 0.95, 0.975, 0.99, 0.997, 0.999])
_SPANS = np.array([1, 2, 3, 4, 6, 9, 13, 20, 32, 48])
# This bounds the time of a trial.
_MOST_ROWS = 4000


@dataclass(frozen=True)
class ServiceCalibration:
    misses: Floats
    """The share of review intervals, or of demand, that was missed when aiming at each of the targets tried."""
    misses_within_ceiling: Floats

    def aim_for(self, target: Floats, margin: Floats | float) -> Floats:
        """The aim whose misses, times the margin, were 1 − target. It is never less than the target."""
        # A low target is not decided by surprises, and needs no margin.
        allowed = (1 - target) / (1 + (margin - 1) * clamp((target - 0.5) / 0.4, 0.0, 1.0))
        misses = np.minimum.accumulate(self.misses)
        factor = np.exp(np.interp(-np.log(allowed), -np.log(misses), np.log(misses / (1 - _TRIED))))
        return 1 - clamp(allowed / factor, (1 - target) / CALIBRATION.largest_factor, 1 - target)

    def reached(self, aim: Floats) -> Floats:
        factor = np.interp(special.logit(aim), special.logit(_TRIED), self.misses_within_ceiling / (1 - _TRIED))
        return positive_part(1 - factor * (1 - aim))


def tried_span(periods: Floats, length: int) -> Ints:
    """The nearest of a few spans to each of these, that a history of this length holds twice over."""
    spans = _SPANS[: max(np.count_nonzero(length > 2 * _SPANS), 1)]
    return np.asarray(spans[np.abs(np.log(np.maximum(periods, 1)[:, None] / spans)).argmin(axis=1)])


def calibrate(rows: Rows, corrections: Corrections, name: str, span: int) -> ServiceCalibration:
    """For a `service_level` or a `fill_rate`, when each order covers `span` periods and demand waits."""
    history, stated = rows.state.history, 1 - _TRIED
    half_life = CALIBRATION.half_life_for(len(history.sales))
    rows = rows.with_outcome(span, _MOST_ROWS, since=history.length - span - 3 * half_life)
    if not len(rows.items):
        return ServiceCalibration(stated, stated)
    peaks = np.maximum.accumulate(trailing(rows.state.cleaned.demand, np.full((len(history.sales), 1), span)), axis=1)
    trial = _Trial(
        forecast=rows.forecast(corrections, span),
        demand=rows.after(rows.state.cleaned.demand, np.arange(span)),
        usual=rows.after(rows.state.cleaned.usual, np.arange(span)),
        ceiling=CEILING.factor * peaks[rows.items, rows.origins] if span > 1 else np.full(len(rows.items), np.inf),
        integer_valued=rows.features.integer_valued[:, 0] > 0,
        weights=0.5 ** ((history.length - span - 1 - rows.origins) / half_life),
    )
    missed, cases = trial.service_level_misses() if name == "service_level" else trial.fill_rate_misses()
    # Overlapping spans, and items that miss together, repeat each other's evidence.
    cases = min(cases, min(trial.weights.sum(), CALIBRATION.least_items * half_life) / np.sqrt(span))
    count = cases * np.maximum(stated, missed)
    return ServiceCalibration(*(stated + count / (count + CALIBRATION.prior_misses) * (missed - stated)))


@dataclass(frozen=True)
class _Trial:
    """Recent forecasts over one span, a row for each, beside the demand that followed.

    Its misses have a column for each target tried, and a row without the ceiling and one with. They come with the
    number of cases that they rest on.
    """

    forecast: Forecast
    demand: Floats
    usual: Floats
    """The demand without outliers."""
    ceiling: Floats
    integer_valued: Mask
    weights: Floats

    def service_level_misses(self) -> tuple[Floats, float]:
        total, protection = self.demand.sum(axis=1), self._curve(self.demand.shape[1])
        missed = protection.cdf(total - self.integer_valued) >= _TRIED[:, None]
        return np.average([missed, missed | (total > self.ceiling)], axis=2, weights=self.weights), len(total)

    def fill_rate_misses(self) -> tuple[Floats, float]:
        protection, lead_time = (self._curve(self.demand.shape[1] - less) for less in (0, 1))
        largest = np.quantile(protection.mean, 1 - CALIBRATION.largest_items)
        weights = self.weights * np.fmin(largest / protection.mean, 1)
        largest_bulk = CALIBRATION.largest_bulk_share * (weights @ self.forecast.mean[:, -1])
        demand = np.minimum(self.demand, self.usual + largest_bulk)
        levels = np.array([_level_for_fill_rate(protection, lead_time, aim, self.integer_valued) for aim in _TRIED])
        levels = np.array([levels, np.minimum(levels, self.ceiling)])
        short, sizes = clamp(demand.sum(axis=1) - levels, 0.0, demand[:, -1]), weights * protection.mean
        return short @ weights / (weights @ demand[:, -1] + 1e-300), sizes.sum() ** 2 / (sizes @ sizes + 1e-300)

    def _curve(self, periods: int) -> LossCurve:
        zero = np.zeros(len(self.weights))
        if not periods:
            return Certain(zero)
        total, gamma = self.forecast.between(zero, zero + periods), np.full(len(zero), BIT["gamma"])
        mean = np.maximum(total.mean, 1e-100)
        std = np.maximum(np.sqrt(total.variance), 1e-6 * mean)
        return intermittent_curve(mean, std, total.chance, zero, self.integer_valued, gamma, zero + np.nan)


def _level_for_fill_rate(protection: LossCurve, lead_time: LossCurve, aim: float, integer_valued: Mask) -> Floats:
    allowed = (1 - aim) * (protection.mean - lead_time.mean)

    def excess(level: Floats, rows: Ints) -> Floats:
        return allowed[rows] - protection.take(rows).loss(level) + lead_time.take(rows).loss(level)

    start = protection.mean + protection.scale
    return np.nan_to_num(least_of(excess, start, protection.scale, integer_valued, precision=1e-3))
