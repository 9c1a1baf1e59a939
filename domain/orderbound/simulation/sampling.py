"""Quasi-random draws from any loss curve.

Every item gets the same uniform numbers, so an answer is deterministic, does not depend on the rest of its batch, and
changes smoothly with the level. They are the whole cycle of a small congruential generator, u ← a·u mod p. It visits
each of p − 1 equal strata once, and its runs of consecutive numbers form a lattice (Owen and Tribble 2005).
"""

import functools
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.distributions.curves.base import LossCurve

# A distribution's CDF is read at this many points.
_POINTS = 64


@dataclass(frozen=True)
class Lattice:
    """A good multiplier gives little error in the quantiles of sums of draws, which benchmarks/lattices.py measures."""

    prime: int
    multiplier: int
    """From one draw of a stream to the next."""
    stream_multiplier: int
    """From one stream to the next."""

    @property
    def size(self) -> int:
        return self.prime - 1

    def stream(self, number: int = 0) -> Ints:
        """The stratum of each draw, from 0."""
        return _cycle(self.prime, self.multiplier) * pow(self.stream_multiplier, number, self.prime) % self.prime - 1


@functools.cache
def _cycle(prime: int, multiplier: int) -> Ints:
    return np.array([pow(multiplier, power, prime) for power in range(prime - 1)])


def sorted_sample(curve: LossCurve, integer_valued: Mask, size: int) -> Floats:
    """A row for each item: its quantiles at the middles of `size` equal strata.

    The last is the mean of its stratum, x + size·E(D − x)⁺ from the stratum's edge x, so no heavy tail is lost.
    """
    top = curve.quantile(np.full(len(curve.mean), size - 1.0))
    bottom = curve.quantile(np.full(len(curve.mean), 1 / (2 * size - 1)))
    # Skewed demand is densest at the bottom, so the points are too.
    points = bottom[:, None] + (top - bottom)[:, None] * np.linspace(0, 1, _POINTS) ** 2
    every_unit = bottom[:, None] + np.arange(_POINTS)
    points = np.where(integer_valued[:, None], np.maximum(np.round(points), every_unit), points)
    rows, columns = np.nonzero(points <= top[:, None])
    below = np.ones(points.shape)
    below[rows, columns] = curve.take(rows).cdf(points[rows, columns])

    middles, sample = (np.arange(size) + 0.5) / size, np.empty((len(top), size))
    for row, (own_below, own_points) in enumerate(zip(below, points, strict=True)):
        sample[row] = np.interp(middles, own_below, own_points)
    sample[:, -1] = top + size * curve.loss(top)
    np.ceil(sample, out=sample, where=integer_valued[:, None])
    certain = ~(curve.loss(curve.mean) > 0)
    sample[certain] = curve.mean[certain, None]
    return sample
