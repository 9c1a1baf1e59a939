"""The effect of promotions and events: demand is multiplied by exp(effect × amount)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Objects, clamp, positive_part
from orderbound.forecasting.history import History
from orderbound.forecasting.outliers import without_outliers
from orderbound.forecasting.parameters import CLEANING, PROMOTIONS
from orderbound.forecasting.smoothing import around, ratio

_ROUNDS = 8
# These keep an item with no noise, or one wild promotion, from overflowing.
_LEAST_NOISE, _LARGEST_LOG_UPLIFT = 0.003, 5.0


@dataclass(frozen=True)
class PooledEffect:
    """What a driver has done across a pool."""

    effect: float
    deepest: float


@dataclass(frozen=True)
class Effects:
    uplift: Floats
    """The whole factor on each past and coming period."""
    pooled: dict[str, PooledEffect]
    """For each driver that has a past, the one effect that fits all the items best."""
    unlearnt: Objects


_UNKNOWN = PooledEffect(0.0, 0.0)


def learn_effects(history: History, priors: Mapping[str, PooledEffect], *, together: bool = False) -> Effects:
    """By Fisher scoring, with each item's effects shrunk toward the priors. With `together`, all share one."""
    length, unlearnt = history.length, np.full(len(history.sales), None)
    if not history.drivers:
        return Effects(history.uplift, {}, unlearnt)
    seen, driven = history.seen & ~history.signed, np.zeros(history.sales.shape, dtype=bool)
    for driver in history.drivers:
        driven[driver.rows] |= driver.amounts[:, :length] != 0
    sales = np.nan_to_num(history.sales) / history.uplift[:, :length]
    sales = np.where(driven, sales, without_outliers(sales * ~driven, history.season_length))
    seen &= np.logical_or.accumulate(sales > 0, axis=1)
    weights = np.where(seen & ~(driven & history.sold_out), np.where(driven, PROMOTIONS.weight_in_level, 1.0), 0.0)

    effects = [np.full((len(one.rows), 1), priors.get(one.name, _UNKNOWN).effect) for one in history.drivers]
    lifts = np.zeros(history.uplift.shape)
    for driver, effect in zip(history.drivers, effects, strict=True):
        lifts[driver.rows] += effect * driver.amounts
    pooled = {}
    for _ in range(_ROUNDS):
        base = ratio(
            around(weights * sales / _factor(lifts)[:, :length], CLEANING.half_life),
            around(weights, CLEANING.half_life),
        )
        noise = _relative_noise(sales, base * _factor(lifts)[:, :length], weights)
        for driver, effect in zip(history.drivers, effects, strict=True):
            rows, amounts = driver.rows, driver.amounts[:, :length] * seen[driver.rows]
            expected = base[rows] * _factor(lifts[rows, :length])
            # A sell-out below what was expected does not speak against it.
            informative = ~(history.sold_out[rows] & (sales[rows] < expected))
            precision = informative * ratio(expected, noise[rows] * expected + history.integer_valued[rows])
            sums = np.stack([
                (precision * amounts * (ratio(sales[rows], expected) - 1)).sum(axis=1, keepdims=True),
                (precision * amounts**2).sum(axis=1, keepdims=True),
                np.abs(amounts).sum(axis=1, keepdims=True),
                (amounts != 0).sum(axis=1, keepdims=True),
            ])  # fmt: skip
            score, information, total, count = sums.sum(axis=1, keepdims=True) if together else sums
            typical = ratio(total, count, 1.0)
            prior = (typical / (PROMOTIONS.pooled_effect_std if driver.name in priors else PROMOTIONS.effect_std)) ** 2
            step = (score - prior * (effect - priors.get(driver.name, _UNKNOWN).effect)) / (information + prior)
            # A step in proportion to the miss overshoots, where one in proportion to its logarithm does not.
            step = np.sign(step) * np.log1p(np.abs(step) * typical) / typical
            effect += step
            lifts[rows] += step * driver.amounts
            if together and count.any():
                pooled[driver.name] = PooledEffect(float(effect[0, 0]), float(amounts.max()))
    for driver, effect in zip(history.drivers, effects, strict=True):
        own = (driver.amounts[:, :length] * seen[driver.rows]).max(axis=1, keepdims=True)
        known = PROMOTIONS.extrapolation * np.maximum(own, priors.get(driver.name, _UNKNOWN).deepest)
        beyond = positive_part(driver.amounts[:, length:] - known)
        lifts[driver.rows, length:] -= effect * beyond
        unlearnt[driver.rows[beyond.any(axis=1)]] = driver.name
    return Effects(history.uplift * _factor(lifts), pooled, unlearnt)


def _factor(lifts: Floats) -> Floats:
    return np.exp(clamp(lifts, -_LARGEST_LOG_UPLIFT, _LARGEST_LOG_UPLIFT))


def _relative_noise(sales: Floats, expected: Floats, weights: Floats) -> Floats:
    misses = (weights * (sales - expected) ** 2).sum(axis=1, keepdims=True)
    return ratio(misses, (weights * expected**2).sum(axis=1, keepdims=True)) + _LEAST_NOISE
