"""Seasonal indices, learnt one period at a time and shrunk toward 1 by how noisy they are."""

import numpy as np

from orderbound.arrays import Floats, Mask, clamp, present

# An index of 0 would make a single sale in that slot look like an infinite level.
_LEAST_INDEX = 0.02
_HALF_LIFE_IN_SEASONS = 12


class Season:
    """Arrays run over (item, slot in the season), so that an item's sums round the same way in any batch."""

    def __init__(self, periods: Floats, length: int, decay: float) -> None:
        """`periods` holds a row for each period, and `decay` is the weight that past errors keep."""
        self._length, self._decay = length, decay
        self._baseline, self._full_season_seen = _baselines(periods, length)
        self._demand, self._expected, self._visits = np.zeros((3, periods.shape[1], length))
        self._raw = np.ones_like(self._demand)
        self._misfit, self._exposure = np.zeros((2, periods.shape[1]))
        # A ratio means nothing for demand that can be negative.
        self._positive = ~(periods < 0).any(axis=0)

    def indices(self, now: int, slots: slice) -> Floats:
        """A row of indices for each of these slots, as known before period `now`, by James and Stein's shrinkage."""
        average = self._raw.mean(axis=1)
        signal = self._raw.var(axis=1, ddof=1) / average**2
        noise = self._misfit / self._exposure / np.maximum(self._visits.mean(axis=1), 1)
        trust = clamp(1 - noise / signal, 0, 1)
        usable = self._positive & self._full_season_seen[max(now - 1, 0)] & (trust > 0)
        return np.where(usable, np.maximum(1 + trust * (self._raw[:, slots].T / average - 1), _LEAST_INDEX), 1.0)

    def last_time(self, now: int, demands: Floats) -> Floats:
        """Demand a season before `now`. In an item's first whole season any peak may be seasonal, so it is infinite."""
        is_first = ~self._full_season_seen[max(now - 1, 0)] & self._full_season_seen[-1]
        return np.where(is_first, np.inf, demands[now - self._length] if now >= self._length else 0.0)

    def learn(self, now: int, demand: Floats, observed: Mask) -> None:
        slot, baseline = now % self._length, self._baseline[now] * observed
        kept = np.where(observed, self._decay, 1.0)
        self._misfit = kept * self._misfit + (demand - baseline * self._raw[:, slot]) ** 2
        self._exposure = kept * self._exposure + baseline**2
        kept = np.where(observed, 0.5 ** (1 / _HALF_LIFE_IN_SEASONS), 1.0)
        for total, news in ((self._demand, demand), (self._expected, baseline), (self._visits, observed)):
            total[:, slot] = kept * total[:, slot] + news
        expected = self._expected[:, slot]
        self._raw[:, slot] = np.where(expected > 0, self._demand[:, slot] / expected, 1.0)


def _baselines(periods: Floats, length: int) -> tuple[Floats, Mask]:
    """The mean of the season up to each period, and whether a whole season has passed by then.

    Periods of an item's first season all take that season's mean.
    """
    observed = present(periods)
    totals, counts = np.nancumsum(periods, axis=0), observed.cumsum(axis=0)
    totals[length:], counts[length:] = totals[length:] - totals[:-length], counts[length:] - counts[:-length]
    now = np.arange(len(periods))[:, None]
    first_full = observed.argmax(axis=0) + length - 1
    source = np.minimum(np.maximum(now, first_full), len(periods) - 1)
    return np.take_along_axis(totals / np.maximum(counts, 1), source, axis=0), now >= first_full
