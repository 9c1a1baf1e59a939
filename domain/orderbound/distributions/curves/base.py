"""The one interface through which orders, costs, packs and budgets see a method."""

import dataclasses
from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from orderbound.arrays import Floats, Ints, taken
from orderbound.roots import least_level


@dataclasses.dataclass
class LossCurve(ABC):
    """One convex curve U for each item. Its slope gives a CDF, F = 1 + U′."""

    mean: Floats

    @property
    @abstractmethod
    def scale(self) -> Floats:
        """A distance over which the curve bends: the first step of a search."""

    @abstractmethod
    def loss(self, stock: Floats) -> Floats:
        """U: the expected shortage."""

    @abstractmethod
    def cdf(self, stock: Floats) -> Floats:
        """F."""

    @abstractmethod
    def quantile(self, odds: Floats) -> Floats:
        """The least stock with F ≥ p, given as p/(1 − p) so that both tails keep their digits."""

    def stock_for_loss(self, loss: Floats) -> Floats:
        """The least stock with U ≤ `loss`; NaN where there is none."""
        return least_level(lambda stock, rows: loss[rows] - self.take(rows).loss(stock), self.mean, self.scale)

    def stock_for_service(self, level: Floats) -> Floats:
        """The least stock whose chance of no stock-out is at least `level`."""
        return self.quantile(odds_of(level))

    def area(self, start: Floats, end: Floats) -> Floats:
        """The area under U. Only the curves that replenishment takes have it."""
        raise NotImplementedError(type(self).__name__)

    def leftover(self, stock: Floats) -> Floats:
        return leftover_of(self.loss(stock), stock - self.mean)

    def take(self, rows: Ints) -> Self:
        """The curves of these items."""
        return taken(self, rows)


@dataclasses.dataclass
class Bound(LossCurve):
    """An upper bound over a set of distributions on [low, high]."""

    low: Floats
    high: Floats

    def stock_for_service(self, level: Floats) -> Floats:
        # F belongs to one member of the set, so its quantile promises nothing; Markov's inequality does.
        tangent = self.quantile(odds_of(level))
        return np.minimum(tangent + self.loss(tangent) / (1 - level), self.high)


def leftover_of(shortage: Floats, above_mean: Floats) -> Floats:
    return np.maximum(above_mean + shortage, 0.0)


def odds_of(probability: Floats) -> Floats:
    return probability / (1 - probability)


def tails_of(odds: Floats) -> tuple[Floats, Floats]:
    return 1 / (1 + 1 / odds), 1 / (1 + odds)
