"""An item's level: exponential averages and a damped trend, weighed by how well each has predicted it."""

import functools
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.forecasting.launch import Launch
from orderbound.forecasting.parameters import SMOOTHING
from orderbound.forecasting.smoothing import before, decayed, ratio


@dataclass(frozen=True)
class Level:
    """As known at the end of each period, in units for each unit of exposure."""

    next: Floats
    slope: Floats
    """For the last periods only, like the next."""
    gain: Floats
    """The latest period's share in the level: the α of exponential smoothing."""

    @classmethod
    def of(cls, demand: Floats, sold: Mask, exposure: Floats, predicted: Floats, launch: Launch, last: int) -> "Level":
        """`exposure` is 0 where a period was not observed. `predicted` is the one expected a period earlier.

        A candidate's weight is its prior × (its squared errors)^(−tempering × the number of sales).
        """
        half_lives = [half_life for half_life, _ in SMOOTHING.level_weights]
        exposures = {half_life: launch.counted(exposure, half_life) for half_life in half_lives}
        averages = {half_life: ratio(decayed(demand, half_life), exposures[half_life]) for half_life in half_lives}
        counted = (exposure > 0) * launch.weights
        gains = {one: ratio(np.ones(1), decayed(counted, one, last)) for one in half_lives}
        # Double smoothing (Brown 1963): an average lags behind a trend as far as its own average lags behind it.
        once = averages[SMOOTHING.trend_half_life]
        lag = once - ratio(decayed(once * exposure, SMOOTHING.trend_half_life), exposures[SMOOTHING.trend_half_life])
        slope = lag * (2 ** (1 / SMOOTHING.trend_half_life) - 1)
        candidates = [*averages.values(), _floored(once + SMOOTHING.damping * (lag + slope), once)]

        scored = (exposure > 0) & (before(launch.started) > 0)
        precision = scored / predicted
        errors = ((demand - before(one) * predicted) ** 2 * precision for one in candidates)
        squares = [np.log(decayed(one, SMOOTHING.error_half_life) + 1e-300) for one in errors]
        # Zeros say little about which average is right, and counting them makes slow movers chase noise.
        power, least = (
            SMOOTHING.tempering * decayed(scored & sold, SMOOTHING.error_half_life),
            functools.reduce(np.minimum, squares),
        )
        regularity = SMOOTHING.regularity * launch.average(sold, exposure > 0, max(half_lives)) ** 2 + 1e-6
        memories = [*SMOOTHING.level_weights, (SMOOTHING.trend_half_life, SMOOTHING.trend_weight)]
        lasting = {half_life: np.expm1(-half_life * regularity) ** 2 for half_life in half_lives}
        weights = [
            prior * lasting[half_life] * np.exp((least - one) * power)
            for (half_life, prior), one in zip(memories, squares, strict=True)
        ]
        total = sum(weights[1:], weights[0])

        def weighed(values: list[Floats]) -> Floats:
            own = np.s_[:, -values[0].shape[1] :]
            return np.asarray(sum(one[own] * value for one, value in zip(weights, values, strict=True)) / total[own])

        gain, own = weighed([*gains.values(), 2 * gains[SMOOTHING.trend_half_life]]), np.s_[:, -last:]
        return cls(weighed(candidates), weights[-1][own] * slope[own] / total[own], np.minimum(gain, 1.0))


def trended(level: Floats, slope: Floats, steps: Ints) -> Floats:
    """The level h = `steps` periods after the next one: level + slope × (φ + … + φ^h), with the damping φ."""
    damping = SMOOTHING.damping
    return _floored(level + slope * damping * (1 - np.power(damping, steps)) / (1 - damping), level)


def _floored(trended: Floats, level: Floats) -> Floats:
    return np.where(level > 0, np.maximum(trended, SMOOTHING.trend_floor * level), trended)
