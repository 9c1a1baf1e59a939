"""The smoothing state: at the end of every past period, how often each item sells and how much (Croston 1972)."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp
from orderbound.forecasting.cleaned import Cleaned
from orderbound.forecasting.history import History
from orderbound.forecasting.level import Level, trended
from orderbound.forecasting.parameters import SMOOTHING
from orderbound.forecasting.priors import PooledPriors
from orderbound.forecasting.season import Season, learn_season
from orderbound.forecasting.smoothing import before, decayed, ratio


@dataclass(frozen=True)
class IntermittentDemand:
    """Demand as a chance of selling at all, and the size of a sale."""

    chance: Floats
    size: Floats
    size_variance: Floats

    @property
    def mean(self) -> Floats:
        return self.chance * self.size

    @property
    def variance(self) -> Floats:
        return self.chance * (self.size_variance + (1 - self.chance) * self.size**2)


class SmoothingState:
    """The tables have a row for each item and a column for each period, and hold what was known at its end.

    A period's exposure is the factor on its demand from seasons, promotions and events. Forecasts can be made from the
    `last` periods. Tables that serve only those have no earlier columns, so `at` counts from the end.
    """

    def __init__(self, history: History, cleaned: Cleaned, priors: PooledPriors, last: int = 1) -> None:
        self.history, self.cleaned, self.last = history, cleaned, last
        length, horizon, seen = history.length, history.horizon, history.seen
        usual, launch, sold, uplift = cleaned.usual, cleaned.launch, cleaned.sold, cleaned.effects.uplift

        common = priors.common_factor
        self._factor_ahead = common.ahead(horizon) if common else np.ones((length, horizon))
        self.season, self._loading, factor = own_season(history, cleaned, priors)
        self.exposure = self.season.past * uplift[:, :length] * factor * seen
        self._own_exposure = self.season.predicted * uplift
        predicted = self._own_exposure[:, :length] * before(self._factor_ahead[None, :, 0], 1.0) ** self._loading

        self.level = Level.of(usual, sold, self.exposure, predicted, launch, last)
        self.openness = openness = np.minimum(self.exposure / SMOOTHING.least_open_exposure, 1.0) ** 3
        open_periods = launch.counted(openness, SMOOTHING.frequency_half_life)
        self._frequency, self._volume = (
            ratio(decayed(openness * one, SMOOTHING.frequency_half_life), open_periods) for one in (sold, usual)
        )
        self.usual_size = ratio(*(decayed(one, SMOOTHING.error_half_life) for one in (np.abs(usual), sold)))

        self.predicted_mean = mean = before(self.level.next) * predicted
        chance = _chance(mean, before(self._frequency), before(self._volume), history.integer_valued, history.signed)
        self.predicted_size = ratio(mean, chance)
        self.scored = sold & (before(launch.started) > 0)
        self._squares = self.scored * ((usual - self.predicted_size) ** 2 + cleaned.hidden_variance)
        self._scales = self.scored * _scale(self.predicted_size, before(self.usual_size))
        self.dispersion = self.dispersion_over(SMOOTHING.error_half_life)

    def at(self, items: Ints, origins: Ints) -> tuple[Ints, Ints]:
        """The index that picks a column out of any table, with a row for each item and origin."""
        return items[:, None], origins[:, None] - self.history.length

    def dispersion_over(self, half_life: float) -> Floats:
        """In the last periods: the variance of the size of a sale, over that size to the `variance_power`."""
        last, prior = self.last, SMOOTHING.prior_squared_cv
        size = self.usual_size[:, -last:]
        # A sale of whole units varies only above its first. One period shows no spread at all, and there the
        # exponential assumes least.
        periods = np.maximum(decayed(self.history.seen, np.inf, last), 1)
        varying = np.maximum(size - 0.7 * self.history.integer_valued, 0.1 * size)
        prior_variance = size * (prior * varying + (1 - prior) * size / periods**2)
        # The prior must fade faster than a fixed weight would, or it would swamp a steady item's small errors.
        weight = SMOOTHING.prior_sales / (1 + decayed(self.scored, np.inf, last) ** 1.5 / 3)
        return ratio(
            decayed(self._squares, half_life, last) + weight * prior_variance,
            decayed(self._scales, half_life, last) + weight * _scale(size, size),
        )

    def common_factor_ahead(self, items: Ints, origins: Ints, steps: Ints) -> Floats:
        """A row for each item and origin, and a column for each step. Step 0 is the period after the origin."""
        return np.asarray(self._factor_ahead[origins[:, None], steps] ** self._loading[items])

    def exposure_ahead(self, items: Ints, origins: Ints, steps: Ints) -> Floats:
        own = self._own_exposure[items[:, None], origins[:, None] + 1 + steps]
        return np.asarray(own * self.common_factor_ahead(items, origins, steps))

    def mean_ahead(self, items: Ints, origins: Ints, steps: Ints) -> Floats:
        level, slope = (table[self.at(items, origins)] for table in (self.level.next, self.level.slope))
        return trended(level, slope, steps) * self.exposure_ahead(items, origins, steps)

    def split(self, items: Ints, origins: Ints, mean: Floats) -> IntermittentDemand:
        """How this mean divides into how often and how much."""
        at, history = self.at(items, origins), self.history
        chance = _chance(
            mean, self._frequency[at], self._volume[at], history.integer_valued[items], history.signed[items]
        )
        size = ratio(mean, chance)
        return IntermittentDemand(chance, size, self.dispersion[at] * _scale(size, self.usual_size[at]))

    def correlation(self, items: Ints, origins: Ints, spans: Ints) -> Floats:
        """A column for each span of n periods: ρ = α + α²(2n − 1)/6.

        Exponential smoothing then has its variance of nσ²(1 + ρ(n − 1)) (Snyder, Koehler, Hyndman and Ord 2004).
        """
        gain = self.level.gain[self.at(items, origins)]
        wandering = np.minimum(spans, SMOOTHING.longest_walk)
        return clamp(gain + gain**2 * (2 * wandering - 1) / 6, 0.0, SMOOTHING.most_correlation)


def own_season(history: History, cleaned: Cleaned, priors: PooledPriors) -> tuple[Season, Floats, Floats]:
    """Each item's season beyond its pool's; the power to which it follows the common factor; and that factor on it."""
    loading, factor = np.zeros((len(history.sales), 1)), np.ones((1, history.length))
    if common := priors.common_factor:
        loading = common.loadings(cleaned.usual, cleaned.baseline(history.season_length, common.past))
        factor = common.past**loading
    exposure = cleaned.exposure * factor * ~history.signed
    season = learn_season(
        cleaned.usual, exposure, cleaned.first, history.season_length, history.horizon, priors.season_trust
    )
    return season, loading, factor


def _chance(mean: Floats, frequency: Floats, volume: Floats, integer_valued: Mask, signed: Mask) -> Floats:
    """1 − (1 − frequency)^(mean/volume): more demand comes as more sales, in a Poisson stream."""
    log_of_none = np.log1p(-np.minimum(frequency, 1 - 1e-12)) * ratio(mean, volume)
    chance = np.where(signed | (frequency > 1 - 1e-9), 1.0, clamp(-np.expm1(log_of_none), 0.0, 1.0))
    return np.where(integer_valued, np.minimum(chance, mean), chance)


def _scale(size: Floats, usual_size: Floats) -> Floats:
    """A forecast near 0 can still be wrong by much, so some of the usual size always counts."""
    share = SMOOTHING.usual_size_share
    return np.asarray(((1 - share) * np.abs(size) + share * usual_size) ** SMOOTHING.variance_power)
