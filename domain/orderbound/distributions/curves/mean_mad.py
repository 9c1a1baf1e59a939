"""The upper bound from the mean and the mean absolute deviation (Ben-Tal and Hochman, 1972)."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, positive_part
from orderbound.distributions.curves.base import Bound, tails_of


@dataclass
class MeanMadBound(Bound):
    """The loss of a distribution with atoms at the mean and at both ends of the range."""

    mad: Floats

    @property
    def scale(self) -> Floats:
        return self.mad

    def mass_at(self, end: Floats) -> Floats:
        """The worst case's atom at `low` or `high`."""
        return np.abs(self.mad / (2 * (end - self.mean)))

    def loss(self, stock: Floats) -> Floats:
        gap = stock - self.mean
        mass = self.mass_at(np.where(gap < 0, self.low, self.high))
        inside = (stock > self.low) & (stock < self.high)
        return positive_part(-gap) + inside * positive_part(self.mad / 2 - mass * np.abs(gap))

    def cdf(self, stock: Floats) -> Floats:
        steps = [stock < self.low, stock < self.mean, stock < self.high]
        return np.select(steps, [0.0, self.mass_at(self.low), 1 - self.mass_at(self.high)], 1.0)

    def quantile(self, odds: Floats) -> Floats:
        below, above = tails_of(odds)
        ends = [below <= self.mass_at(self.low), above < self.mass_at(self.high)]
        return np.select(ends, [self.low, self.high], self.mean)

    def stock_for_loss(self, loss: Floats) -> Floats:
        beyond_half = loss - self.mad / 2
        left = self.mean - np.minimum(beyond_half / (1 - self.mass_at(self.low)), loss)
        right = np.where(np.isinf(self.high), np.nan, self.mean - beyond_half / self.mass_at(self.high))
        # 1 − 0.9 is a hair under 0.1, and must not put the limit itself out of reach.
        return np.where(beyond_half >= -1e-12 * self.mad, np.minimum(left, self.mean), right)
