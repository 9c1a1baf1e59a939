"""The features of an item's past by which a pool corrects its forecast. None depends on the unit of demand."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp
from orderbound.forecasting.parameters import POOLING, SMOOTHING
from orderbound.forecasting.smoothing import decayed, ratio
from orderbound.forecasting.state import IntermittentDemand, SmoothingState

_TINY = 1e-300


@dataclass(frozen=True)
class Features:
    """Each is a column, with a row for each item and origin. All are scaled to vary by about 1."""

    of_item: list[Floats]
    """What kind of item it is: how erratic, large, new, and long silent."""
    of_level: list[Floats]
    """Where each average stands against the level in use."""
    of_spread: list[Floats]
    """Where other measures of its errors stand against the one in use."""
    integer_valued: Floats

    def take(self, rows: Ints) -> "Features":
        lists = ([one[rows] for one in features] for features in (self.of_item, self.of_level, self.of_spread))
        of_item, of_level, of_spread = lists
        return Features(of_item, of_level, of_spread, self.integer_valued[rows])

    @property
    def for_mean(self) -> list[Floats]:
        return [*self.of_item, *self.of_level]

    def for_chance(self, demand: IntermittentDemand) -> list[Floats]:
        return [*self.for_mean, log_odds(demand.chance) / 4, self._one_unit(demand)]

    def for_size(self, demand: IntermittentDemand) -> list[Floats]:
        noise = _log_ratio(demand.size_variance, demand.size**2, 1e-4)
        return [*self.for_mean, *self.of_spread, noise / 2, self._one_unit(demand)]

    @property
    def for_span(self) -> list[Floats]:
        return [*self.of_item, *self.of_spread]

    def _one_unit(self, demand: IntermittentDemand) -> Floats:
        """As a share of a sale."""
        return self.integer_valued / np.maximum(demand.size, 1)


def log_odds(chance: Floats) -> Floats:
    return np.asarray(special.logit(clamp(chance, 1e-9, 1 - 1e-4)))


def read_features(state: SmoothingState, items: Ints, origins: Ints, typical_level: float) -> Features:
    cleaned, half_life = state.cleaned, SMOOTHING.error_half_life
    launch, at, last = cleaned.launch, state.at(items, origins), state.last

    def recent(values: Floats | Mask) -> Floats:
        return decayed(values, half_life, last)[at]

    averages = [launch.average(cleaned.usual, state.exposure, one, last)[at] for one in POOLING.level_half_lives]
    level, long_run = state.level.next[at], averages[-1]
    demand = state.split(items, origins, level)
    age = np.cumsum(state.openness * launch.started, axis=1)
    silence: Floats = (age - np.maximum.accumulate(age * cleaned.sold, axis=1))[at]

    size = state.usual_size[at]
    misses = recent(np.abs(cleaned.usual - state.predicted_size) * state.scored) + size / 2
    mean_miss = ratio(misses, recent(state.predicted_size * state.scored) + size)
    # Errors that keep their sign add up over a span (Trigg's tracking signal, 1964).
    errors = (cleaned.usual - state.predicted_mean) * state.history.seen * launch.started
    runs = decayed(errors, 3) ** 2 * (1 - 0.5 ** (2 / 3))
    return Features(
        of_item=[
            np.ones_like(level),
            np.sqrt(ratio(demand.variance, demand.variance + demand.mean**2)),
            np.tanh(_log_ratio(long_run, np.full_like(level, typical_level)) / 3),
            1 / np.sqrt(1 + age[at]),
            1 / np.sqrt(1 + recent(state.scored)),
            np.log1p(silence * demand.chance) / 2,
            1 - demand.chance,
        ],
        of_level=[_log_ratio(average + long_run / 10, level + long_run / 10) for average in averages],
        of_spread=[
            *(_log_ratio(state.dispersion_over(one)[at], state.dispersion[at]) for one in POOLING.error_half_lives),
            np.log(mean_miss**2 + 1e-4) - _log_ratio(demand.size_variance, demand.size**2, 1e-4),
            clamp(_log_ratio(recent(runs), recent(errors**2)), -2, 2),
            state.level.gain[at] * 3,
        ],
        integer_valued=state.history.integer_valued[items].astype(float),
    )


def _log_ratio(part: Floats, whole: Floats, slack: float = 0.0) -> Floats:
    return clamp(np.log((np.abs(part) + _TINY) / (np.abs(whole) + _TINY) + slack), -10, 10)
