"""Demand that is often none at all."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part
from orderbound.distributions.curves.base import LossCurve, tails_of
from orderbound.distributions.curves.envelope import Envelope
from orderbound.distributions.curves.mixed import Mixed
from orderbound.distributions.curves.whole import Rounded


@dataclass
class Intermittent(LossCurve):
    chance: Floats
    """That there is any demand. Where it is 1, the curve is that of `size`, even below 0."""
    size: LossCurve
    """The demand, given that there is some."""

    @property
    def scale(self) -> Floats:
        return np.sqrt(self.chance * (self.size.scale**2 + (1 - self.chance) * self.size.mean**2))

    def loss(self, stock: Floats) -> Floats:
        return self.chance * self.size.loss(stock) + (1 - self.chance) * positive_part(-stock)

    def cdf(self, stock: Floats) -> Floats:
        return self.chance * self.size.cdf(stock) + (1 - self.chance) * (stock >= 0)

    def quantile(self, odds: Floats) -> Floats:
        above = tails_of(odds)[1]
        within = np.where(self.chance < 1, (self.chance - above) / above, odds)
        return np.where((within > 0) | (self.chance == 1), self.size.quantile(positive_part(within)), 0.0)

    def stock_for_service(self, level: Floats) -> Floats:
        within = np.where(self.chance < 1, 1 - (1 - level) / self.chance, level)
        return np.where(within > 0, self.size.stock_for_service(positive_part(within)), 0.0)

    def area(self, start: Floats, end: Floats) -> Floats:
        of_none = (positive_part(-start) ** 2 - positive_part(-end) ** 2) / 2
        return self.chance * self.size.area(start, end) + (1 - self.chance) * of_none


def intermittent_curve(
    mean: Floats, std: Floats, chance: Floats, low: Floats, integer_valued: Mask, families: Ints, shape: Floats
) -> LossCurve:
    """No sale, or one whose size follows the worst of the families. A sale in whole units is at least one.

    With the chance p of a sale, its size has the mean μ/p and the variance σ²/p − (1 − p)(μ/p)².
    """
    variance, from_one = std**2, integer_valued & (low == 0)
    chance = np.where(low == 0, np.maximum(chance, mean**2 / (mean**2 + variance)), 1.0)
    chance = np.where(from_one, np.minimum(chance, mean), chance)
    size = mean / chance
    above_floor = size - np.where(np.isinf(low), 0.0, np.where(from_one, 0.5, low))
    # Rounding adds a variance of its own.
    size_variance = variance / chance - (1 - chance) * size**2 - integer_valued * np.minimum(1 / 6, 0.9 * (size - 1))
    size_std = np.sqrt(np.maximum(size_variance, 1e-6 * variance))
    curve = Intermittent(mean, chance, Envelope(size, size_std, size_std / above_floor, shape, families))
    whole, loose = np.flatnonzero(integer_valued), np.flatnonzero(~integer_valued)
    if not len(whole) or not len(loose):
        return curve if len(loose) else Rounded(mean, curve)
    return Mixed(mean, [(whole, Rounded(mean[whole], curve.take(whole))), (loose, curve.take(loose))])
