"""A period that sold out had at least that much demand. Estimate how much, by expectation and maximisation."""

import numpy as np
from scipy import special

from orderbound.arrays import Floats
from orderbound.forecasting.history import History
from orderbound.forecasting.launch import Launch
from orderbound.forecasting.outliers import without_outliers
from orderbound.forecasting.parameters import CLEANING
from orderbound.forecasting.season import learn_season
from orderbound.forecasting.smoothing import around, ratio

_SEASON_ROUNDS, _ROUNDS_A_SEASON = 3, 5
# Before looking, the squared cv of demand. Worth one period, it keeps equal sell-outs from looking certain.
_PRIOR_NOISE = 0.1


def with_unmet_demand(history: History, uplift: Floats) -> tuple[Floats, Floats]:
    """The expected demand in each period, with 0 where unobserved, and the variance of that estimate."""
    demand, hidden_variance = np.nan_to_num(history.sales), np.zeros(history.sales.shape)
    rows = np.flatnonzero((history.sold_out & ~history.signed).any(axis=1))
    if not len(rows):
        return demand, hidden_variance
    sales, flagged, seen = demand[rows], history.sold_out[rows], history.seen[rows]
    launch, uplift = Launch.of(sales > 0, seen), uplift[rows, : history.length]
    weights = seen * launch.weights
    least = (sales - 0.5 * history.integer_valued[rows])[flagged]
    guess, spread = sales.copy(), np.zeros(sales.shape)
    for _ in range(_SEASON_ROUNDS):
        season = learn_season(guess, uplift * weights, launch.first(seen), history.season_length, 0)
        exposure = uplift * season.predicted
        for _ in range(_ROUNDS_A_SEASON):
            usual = without_outliers(guess / uplift, history.season_length) * uplift
            nearby = ratio(around(usual, CLEANING.half_life), around(exposure * weights, CLEANING.half_life))
            mean = np.where(nearby > 0, nearby * exposure, sales)
            misses, scale = (weights * ((usual - mean) ** 2 + spread)).sum(axis=1), (weights * mean**2).sum(axis=1)
            count = weights.sum(axis=1)
            noise = (count * ratio(misses, scale) + _PRIOR_NOISE) / (count + 1)
            shape = np.broadcast_to(1 / noise[:, None], sales.shape)[flagged]
            above, spread[flagged] = _gamma_above(least, shape, mean[flagged] / shape)
            guess[flagged] = np.maximum(above, sales[flagged])
    demand[rows], hidden_variance[rows] = guess, spread
    return demand, hidden_variance


def _gamma_above(least: Floats, shape: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance of a gamma, given that it is at least `least`."""
    tail, first, second = (special.gammaincc(shape + order, least / scale) for order in range(3))
    mean = shape * scale * first / tail
    variance = shape * (shape + 1) * scale**2 * second / tail - mean**2
    # So far out the tail is exponential.
    far = ~(tail > 1e-200)
    return np.where(far, least + scale, mean), np.where(far, scale**2, np.maximum(variance, 0.0))
