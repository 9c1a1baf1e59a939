"""The common seasonal factor: how a whole pool's demand rises and falls together, and where it goes next."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, present
from orderbound.forecasting.parameters import SEASONALITY
from orderbound.forecasting.smoothing import decayed, ratio, windowed

# Demand is divided by the factor, even in a week when the firm was closed.
_LOWEST = 0.05


def baseline_demand(sales: Floats, exposure: Floats, first: Ints, season_length: int) -> Floats:
    """What each period would have sold with no season, from the whole seasons around it."""
    width = season_length * -(-SEASONALITY.long_season // season_length)
    return ratio(windowed(sales, width, first), windowed(exposure, width, first)) * exposure


@dataclass(frozen=True)
class CommonFactor:
    past: Floats
    """The pool's demand in each past period over its baseline, less what chance explains."""
    seen: Mask
    """Where too few items were observed to show a factor, it is 1 and teaches nothing."""
    season_length: int

    @classmethod
    def of(cls, sales: Floats, baseline: Floats, season_length: int) -> "CommonFactor":
        """A weighted mean of sales over baseline, shrunk toward 1 by signal/(signal + sampling variance)."""
        volume = baseline.sum(axis=1, keepdims=True)
        size = ratio(volume, (baseline > 0).sum(axis=1, keepdims=True))
        noise = ratio(((sales - baseline) ** 2).sum(axis=1, keepdims=True), volume)
        if np.count_nonzero(size) < 2:
            return cls(np.ones(sales.shape[1]), np.zeros(sales.shape[1], dtype=bool), season_length)
        # Steady items weigh most, but none more than twice a typical one.
        weight = ratio(np.ones_like(size), noise + size * (np.median(ratio(noise, size)[size > 0]) + 1e-9))
        expected = (weight * baseline).sum(axis=0)
        factor = ratio((weight * sales).sum(axis=0), expected, 1.0)
        # The jackknife's variance. One item alone shows nothing of a pool.
        misses = weight * (sales - baseline * factor) / (expected - weight * baseline)
        variance = np.where((baseline > 0).sum(axis=0) > 1, (np.nan_to_num(misses) ** 2).sum(axis=0), np.nan)
        if not (known := present(variance)).any():
            return cls(np.ones_like(factor), known, season_length)
        signal = max(float(np.mean((factor - 1)[known] ** 2 - variance[known])), 0.0)
        usual_variance = np.median((variance * expected)[known]) / expected
        share = np.where(known, ratio(np.full_like(factor, signal), signal + usual_variance), 0.0)
        return cls(np.maximum(1 + share * (factor - 1), _LOWEST), known, season_length)

    def loadings(self, sales: Floats, baseline: Floats) -> Floats:
        """A column of the power to which each item follows the factor, by ridge regression around 1."""
        swing, rest = baseline * (self.past - 1), sales - baseline * self.past
        noise = ratio((rest**2 / self.past).sum(axis=1), baseline.sum(axis=1))[:, None] * baseline * self.past
        agreement, evidence = (ratio(swing * one, noise + 1e-12 * baseline**2).sum(axis=1) for one in (rest, swing))
        return clamp(1 + agreement / (evidence + SEASONALITY.loading_std**-2), 0.0, 2.0)[:, None]

    def ahead(self, horizon: int) -> Floats:
        """For each past period, the factors that follow it as they could be forecast then.

        Averages with and without a season are weighed, for each step ahead, by how well they have done at that step.
        """
        length, half_lives = len(self.past), SEASONALITY.factor_half_lives
        targets = np.arange(length)[:, None] + np.arange(1, horizon + 1)
        levels = [self._level(np.ones(length), half_life)[:, None] for half_life in half_lives]
        forecasts = [np.broadcast_to(level, targets.shape) for level in levels]
        reaches = SEASONALITY.factor_neighbours if self.season_length >= SEASONALITY.long_season else (0,)
        for reach in reaches if self.season_length > 1 else ():
            smooth, index = self._index(reach, horizon)
            # In the first cycle, the index of a period is what it is about to teach.
            past, coming = np.where(present(index[:length]), index[:length], smooth), index[targets]
            for half_life, plain in zip(half_lives, levels, strict=True):
                forecasts.append(np.where(present(coming), self._level(past, half_life)[:, None] * coming, plain))

        actual = np.append(np.where(self.seen, self.past, np.nan), np.full(horizon, np.nan))[targets]
        recency = 0.5 ** (np.arange(length)[::-1, None] / SEASONALITY.factor_error_half_life) * present(actual)
        errors = (np.nan_to_num((one - actual) / (one + actual)) for one in forecasts)
        squares = np.array([(error**2 * recency).sum(axis=0) for error in errors]) + 1e-12
        # A normal likelihood. Errors in neighbouring periods overlap, so two count as one.
        weights = (squares.min(axis=0) / squares) ** (recency.sum(axis=0) / 4)
        return np.asarray(
            sum(one * weight for one, weight in zip(forecasts, weights, strict=True)) / weights.sum(axis=0)
        )

    def _level(self, index: Floats, half_life: float) -> Floats:
        factors, indices = decayed(np.where(self.seen, [self.past, index], 0.0), half_life)
        return ratio(factors, indices, 1.0)

    def _index(self, reach: int, horizon: int) -> tuple[Floats, Floats]:
        """The smoothed factors, and each period's average of them in earlier cycles; NaN where there is none."""
        kernel = (reach + 1 - np.abs(np.arange(-reach, reach + 1))) / (reach + 1) ** 2
        factors, counts = (
            np.convolve(np.pad(one, reach), kernel, "valid") for one in (self.past * self.seen, self.seen)
        )
        smooth, season = ratio(factors, counts, 1.0), self.season_length
        padding = (season, horizon + -(len(smooth) + horizon) % season)
        cycles = (np.pad(one, padding).astype(float).reshape(-1, season).T for one in (smooth * self.seen, self.seen))
        total, count = (decayed(one, SEASONALITY.half_life_in_seasons).T.ravel() for one in cycles)
        return smooth, ratio(total, count, np.nan)
