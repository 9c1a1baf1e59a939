"""Demand that is often none at all."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, positive_part
from orderbound.distributions.curves.base import LossCurve, tails_of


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
