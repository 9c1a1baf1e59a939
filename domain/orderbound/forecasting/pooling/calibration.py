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
from orderbound.forecasting.parameters import CALIBRATION
from orderbound.forecasting.pooling.rows import Corrections, Rows
from orderbound.roots import least_of

_TRIED = np.array([0.5, 0.8, 0.9, 0.95, 0.975, 0.99, 0.997])
_SPANS = np.array([1, 2, 3, 4, 6, 9, 13, 20, 32, 48])
# This bounds the time of a trial.
_MOST_ROWS = 4000


@dataclass(frozen=True)
class ServiceCalibration:
    misses: Floats
    """The share of review intervals, or of demand, that was missed when aiming at each of the targets tried."""

    def aim_for(self, target: Floats, margin: Floats | float) -> Floats:
        """The aim whose misses, times the margin, were 1 − target. It is never less than the target."""
        # A low target is not decided by surprises, and needs no margin.
        allowed = (1 - target) / (1 + (margin - 1) * clamp((target - 0.5) / 0.4, 0.0, 1.0))
        misses = np.minimum.accumulate(self.misses)
        factor = np.exp(np.interp(-np.log(allowed), -np.log(misses), np.log(misses / (1 - _TRIED))))
        return 1 - clamp(allowed / factor, (1 - target) / CALIBRATION.largest_factor, 1 - target)

    def reached(self, aim: Floats) -> Floats:
        factor = np.interp(special.logit(aim), special.logit(_TRIED), self.misses / (1 - _TRIED))
        return positive_part(1 - factor * (1 - aim))


def tried_span(periods: Floats, length: int) -> Ints:
    """The nearest of a few spans to each of these, that a history of this length holds twice over."""
    spans = _SPANS[: max(np.count_nonzero(length > 2 * _SPANS), 1)]
    return np.asarray(spans[np.abs(np.log(np.maximum(periods, 1)[:, None] / spans)).argmin(axis=1)])


def calibrate(rows: Rows, corrections: Corrections, name: str, span: int) -> ServiceCalibration:
    """For a `service_level` or a `fill_rate`, when each order covers `span` periods and demand waits."""
    history, stated = rows.state.history, 1 - _TRIED
    half_life = max(CALIBRATION.half_life, CALIBRATION.least_items / len(history.sales))
    rows = rows.with_outcome(span, _MOST_ROWS, since=history.length - span - 3 * half_life)
    if not len(rows.items):
        return ServiceCalibration(stated)
    forecast, demand = rows.forecast(corrections, span), rows.after(rows.state.cleaned.demand, np.arange(span))
    integer_valued, total = rows.features.integer_valued[:, 0] > 0, demand.sum(axis=1)
    protection = _curve(forecast, span, integer_valued)
    weights = 0.5 ** ((history.length - span - 1 - rows.origins) / half_life)
    # Overlapping spans, and items that miss together, repeat each other's evidence.
    evidence = min(weights.sum(), CALIBRATION.least_items * half_life) / np.sqrt(span)

    if name == "service_level":
        beaten = protection.cdf(total - integer_valued)
        missed = np.array([np.average(beaten >= aim, weights=weights) for aim in _TRIED])
    else:
        largest = np.quantile(protection.mean, 1 - CALIBRATION.largest_items)
        weights = weights * np.fmin(largest / protection.mean, 1)
        # One item's bulk order must not raise every item's stock.
        usual = rows.after(rows.state.cleaned.usual, np.arange(span))
        demand = np.minimum(demand, usual + CALIBRATION.largest_bulk_share * (weights @ forecast.mean[:, -1]))
        total = demand.sum(axis=1)
        lead_time, last = _curve(forecast, span - 1, integer_valued), demand[:, -1]
        levels = (_level_for_fill_rate(protection, lead_time, aim, integer_valued) for aim in _TRIED)
        short = [weights @ np.minimum(positive_part(total - level), last) for level in levels]
        missed = np.array(short) / max(float(weights @ last), 1e-300)
        shares = weights * protection.mean
        evidence = min(evidence, shares.sum() ** 2 / max(shares @ shares, 1e-300))
    count = evidence * np.maximum(stated, missed)
    return ServiceCalibration(stated + count / (count + CALIBRATION.prior_misses) * (missed - stated))


def _curve(forecast: Forecast, periods: int, integer_valued: Mask) -> LossCurve:
    zero = np.zeros(len(integer_valued))
    total, gamma = forecast.between(zero, zero + periods), np.full(len(zero), BIT["gamma"])
    if not periods:
        return Certain(zero)
    mean = np.maximum(total.mean, 1e-12)
    std = np.maximum(np.sqrt(total.variance), 1e-6 * mean)
    return intermittent_curve(mean, std, total.chance, zero, integer_valued, gamma, zero + np.nan)


def _level_for_fill_rate(protection: LossCurve, lead_time: LossCurve, aim: float, integer_valued: Mask) -> Floats:
    allowed = (1 - aim) * (protection.mean - lead_time.mean)

    def excess(level: Floats, rows: Ints) -> Floats:
        return allowed[rows] - protection.take(rows).loss(level) + lead_time.take(rows).loss(level)

    start = protection.mean + protection.scale
    return np.nan_to_num(least_of(excess, start, protection.scale, integer_valued, precision=1e-3))
