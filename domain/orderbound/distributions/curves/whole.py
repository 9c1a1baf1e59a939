"""Demand in whole units, whose loss is straight between one whole number and the next."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, positive_part
from orderbound.distributions.curves.base import LossCurve, tails_of
from orderbound.roots import least_whole

# A chance that is met exactly must not be missed by rounding.
_SLACK = 1 + 1e-9


@dataclass
class Whole(LossCurve):
    @abstractmethod
    def loss_at(self, units: Floats) -> Floats:
        """U at whole numbers."""

    def tail(self, units: Floats) -> Floats:
        """The chance of more than these whole numbers."""
        return self.loss_at(units) - self.loss_at(units + 1)

    def loss(self, stock: Floats) -> Floats:
        units = np.floor(stock)
        loss = self.loss_at(units)
        if len(rows := np.flatnonzero(stock > units)):
            loss[rows] += (stock - units)[rows] * (self.take(rows).loss_at(units[rows] + 1) - loss[rows])
        return loss

    def cdf(self, stock: Floats) -> Floats:
        return 1 - self.tail(np.floor(stock))

    def quantile(self, odds: Floats) -> Floats:
        below, above = tails_of(odds)

        def excess(units: Floats, rows: Ints) -> Floats:
            return np.where(units < 0, -1.0, above[rows] * _SLACK - self.take(rows).tail(units))

        return least_whole(
            excess, self.mean + np.nan_to_num(special.ndtri(below), posinf=0, neginf=0) * self.scale, self.scale / 8
        )

    def stock_for_loss(self, loss: Floats) -> Floats:
        return least_whole(
            lambda units, rows: loss[rows] * _SLACK - self.take(rows).loss_at(units), self.mean, self.scale
        )


@dataclass
class Rounded(Whole):
    """A continuous curve, with each fraction of a unit shared between its two neighbours so that the mean stays."""

    smooth: LossCurve

    @property
    def scale(self) -> Floats:
        return self.smooth.scale

    def loss_at(self, units: Floats) -> Floats:
        return self.smooth.loss(units)

    def quantile(self, odds: Floats) -> Floats:
        below = np.floor(self.smooth.quantile(odds))
        return np.asarray(below + (self.tail(below) > tails_of(odds)[1] * _SLACK))

    def stock_for_service(self, level: Floats) -> Floats:
        return np.maximum(super().stock_for_service(level), np.ceil(self.smooth.stock_for_service(level) - 0.5))

    def area(self, start: Floats, end: Floats) -> Floats:
        return self.smooth.area(start, end)


@dataclass
class Counts(Whole):
    """The negative binomial, which is the Poisson where the variance is no more than the mean."""

    variance: Floats

    @property
    def scale(self) -> Floats:
        return np.sqrt(self.variance)

    def _moment(self, order: int, units: Floats) -> Floats:
        """The share of the factorial moment of this order that lies above `units`."""
        least, extra = np.maximum(units + 1 - order, 1), self.variance - self.mean
        share = np.asarray(special.gammainc(least, self.mean))
        if len(rows := np.flatnonzero(extra > 1e-9 * self.mean)):
            size = self.mean[rows] ** 2 / extra[rows]
            share[rows] = special.betainc(least[rows], size + order, extra[rows] / self.variance[rows])
        return np.where(units < order, 1.0, share)

    def tail(self, units: Floats) -> Floats:
        return self._moment(0, units)

    def loss_at(self, units: Floats) -> Floats:
        return positive_part(self.mean * self._moment(1, units) - units * self._moment(0, units))

    def area(self, start: Floats, end: Floats) -> Floats:
        return self._area_from(start) - self._area_from(end)

    def _area_from(self, stock: Floats) -> Floats:
        units = np.ceil(stock)
        second = (self.variance + self.mean**2 - self.mean) * self._moment(2, units)
        squares = second + (1 - 2 * units) * self.mean * self._moment(1, units) + units**2 * self.tail(units)
        return np.asarray(squares / 2 + (units - stock) * (self.loss(stock) + self.loss_at(units)) / 2)
