"""The forecast behind `auto`: exponential averages, blended by how well each has predicted the item."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, positive_part, present
from orderbound.history.season import Season

_LEVEL_HALF_LIVES = np.array([1.0, 4.0, 16.0, 64.0])
_ERROR_HALF_LIFE = 24
# The variance follows the forecast, but keeps this share of long-run demand so a quiet spell cannot erase it.
_LONG_RUN_SHARE = 0.25
# A period counts for at most this many times the recent peak, once a few sales have shown what is usual.
_LARGEST_LEAP, _SALES_TO_KNOW_A_PEAK = 3, 3


@dataclass(frozen=True)
class Forecast:
    """A row for each item, and a column for each coming period. The columns repeat from there on."""

    mean: Floats
    variance: Floats
    correlation: Floats
    """For each item, between the errors of any two coming periods: they share the error in its level."""
    capped_at: Floats
    """What each item's last observed period was cut down to; NaN if it counted in full."""

    def over(self, span: Floats) -> tuple[Floats, Floats]:
        """Total mean and variance over each item's next `span` periods, which may be fractional."""
        cycles, rest = np.divmod(span, self.mean.shape[1])
        weights = cycles[:, None] + np.clip(rest[:, None] - np.arange(self.mean.shape[1]), 0, 1)
        shared = 1 + self.correlation * positive_part(span - 1)
        return (weights * self.mean).sum(axis=1), (weights * self.variance).sum(axis=1) * shared


def forecast(panel: Floats, season_length: int) -> Forecast:
    """Forecast each row of `panel`, in which NaN marks a period that was not observed."""
    periods = np.ascontiguousarray(panel.T)
    decay = 0.5 ** (1 / _ERROR_HALF_LIFE)
    season = Season(periods, season_length, decay) if 1 < season_length <= len(periods) else None
    blend = _Blend(len(panel), seasonal=season is not None, decay=decay)
    index, last_time = np.ones(len(panel)), np.zeros(len(panel))
    seen, demands = present(periods), np.nan_to_num(periods)
    # A period that is not observed changes nothing, so padding costs no time.
    for now in np.flatnonzero(seen.any(axis=1)).tolist():
        observed, demand = seen[now], demands[now]
        if season:
            slot = now % season_length
            index, last_time = season.indices(now, slice(slot, slot + 1))[0], season.last_time(now, demands)
            season.learn(now, demand, observed)
        blend.learn(demand, observed.astype(float), index, last_time)

    coming = np.roll(season.indices(len(periods), slice(None)), -len(periods), axis=0) if season else index[None]
    mean = np.stack([blend.predict(index)[1] for index in coming], axis=1)
    # Rounding must not lift a constant history off its one value.
    least, greatest = np.nanmin(panel, axis=1, keepdims=True), np.nanmax(panel, axis=1, keepdims=True)
    mean = np.where(least == greatest, least, mean)
    variance = np.where(least == greatest, 0.0, blend.variance(mean))
    # One observation shows no spread. The exponential assumes least about demand with a known mean.
    variance = np.where(present(panel).sum(axis=1, keepdims=True) == 1, mean**2, variance)
    return Forecast(mean, variance, blend.gain(), blend.capped_at)


class _Blend:
    """The candidates' arrays run over (without or with season, half-life, item)."""

    def __init__(self, size: int, *, seasonal: bool, decay: float) -> None:
        self._decay = decay
        self._level_decay = 0.5 ** (1 / _LEVEL_HALF_LIVES[:, None])
        self._total, self._weight, self._misses = np.zeros((3, 1 + seasonal, len(_LEVEL_HALF_LIVES), size))
        self._indices = np.ones((1 + seasonal, 1, size))
        self._periods, self._sales, self._volume, self._blend_misses, self._peak = np.zeros((5, size))
        self.capped_at = np.full(size, np.nan)

    def predict(self, index: Floats) -> tuple[Floats, Floats]:
        """Each candidate's forecast, and their blend."""
        self._indices[1:] = index
        candidates = self._total / np.maximum(self._weight, np.finfo(float).tiny) * self._indices
        return candidates, self._blended(candidates)

    def gain(self) -> Floats:
        """The latest period's share in the level. In exponential smoothing, coming errors are this correlated."""
        return self._blended(1 / self._weight[0])

    def _blended(self, values: Floats) -> Floats:
        # The weight is a normal likelihood that counts only periods with demand: zeros say little about
        # which average is right, and counting them makes slow movers chase noise.
        misses = self._misses + np.finfo(float).tiny
        weights = np.exp((np.log(misses.min(axis=(0, 1))) - np.log(misses)) * self._sales / 2)
        return _sum_of_candidates(weights * values) / _sum_of_candidates(weights)

    def learn(self, demand: Floats, observed: Floats, index: Floats, last_time: Floats) -> None:
        candidates, blended = self.predict(index)
        scored, kept = observed * (self._periods > 0), self._decay**observed
        # One bulk order would set the orders for months. It does raise the peak, so a second counts in full.
        usual = np.maximum(self._peak, last_time)
        cap = np.where(self._sales >= _SALES_TO_KNOW_A_PEAK, _LARGEST_LEAP * usual, np.inf)
        self._peak = np.maximum(kept * self._peak, np.abs(demand))
        self.capped_at = np.where(observed > 0, np.where(demand > cap, cap, np.nan), self.capped_at)
        demand = np.minimum(demand, cap)
        self._misses = kept * self._misses + scored * (demand - candidates) ** 2
        self._blend_misses = kept * self._blend_misses + scored * (demand - blended) ** 2
        self._sales = kept * self._sales + scored * (demand != 0)
        self._periods = kept * self._periods + observed
        self._volume = kept * self._volume + np.abs(demand)
        level_kept = np.where(observed > 0, self._level_decay, 1.0)
        self._total = level_kept * self._total + demand
        self._weight = level_kept * self._weight + observed * self._indices

    def variance(self, mean: Floats) -> Floats:
        """Squared error for each unit of demand so far, times the demand to come."""
        long_run = (self._volume / self._periods)[:, None]
        coming = (1 - _LONG_RUN_SHARE) * np.abs(mean) + _LONG_RUN_SHARE * long_run
        return np.asarray(np.nan_to_num(self._blend_misses / self._volume, posinf=0.0)[:, None] * coming)


def _sum_of_candidates(values: Floats) -> Floats:
    """Added in a fixed order: NumPy's own sum rounds differently for one item than for many."""
    return np.asarray(sum(values.reshape(-1, values.shape[-1])))
