"""The loss of a sample, taken as the distribution itself."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.distributions.curves.base import LossCurve, tails_of

# 0.9 × 10 values means the ninth, even if the product comes out a hair above 9.
_RANK_TOLERANCE = 1e-12


@dataclass
class Empirical(LossCurve):
    values: Floats
    """A sorted row for each item, padded on the right with NaN."""
    count: Ints

    @property
    def scale(self) -> Floats:
        return np.asarray(np.nanmax(self.values, axis=1) - self.values[:, 0])

    def loss(self, stock: Floats) -> Floats:
        return np.asarray(np.fmax(self.values - stock[:, None], 0.0).sum(axis=1) / self.count)

    def cdf(self, stock: Floats) -> Floats:
        return np.asarray((self.values <= stock[:, None]).sum(axis=1) / self.count)

    def quantile(self, odds: Floats) -> Floats:
        rank = np.ceil(np.nan_to_num(tails_of(odds)[0]) * self.count * (1 - _RANK_TOLERANCE))
        return np.asarray(self.values[np.arange(len(rank)), np.clip(rank - 1, 0, self.count - 1).astype(int)])
