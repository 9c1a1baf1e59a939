"""Demand that is known exactly."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, positive_part
from orderbound.distributions.curves.base import LossCurve


@dataclass
class Certain(LossCurve):
    """Also Jensen's lower bound for any demand with this mean."""

    @property
    def scale(self) -> Floats:
        return np.where(self.mean == 0, 1.0, np.abs(self.mean))

    def loss(self, stock: Floats) -> Floats:
        return positive_part(self.mean - stock)

    def cdf(self, stock: Floats) -> Floats:
        return (stock >= self.mean).astype(float)

    def quantile(self, odds: Floats) -> Floats:
        return self.mean

    def stock_for_loss(self, loss: Floats) -> Floats:
        return self.mean - loss

    def area(self, start: Floats, end: Floats) -> Floats:
        return (self.loss(start) ** 2 - self.loss(end) ** 2) / 2
