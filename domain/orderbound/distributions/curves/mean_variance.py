"""Scarf's upper bound. With w = κv it is the adjusted bound, and with w = d² the symmetric MAD bound."""

import itertools
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, clamp, positive_part, some
from orderbound.distributions.curves.base import Bound


@dataclass
class MeanVarianceBound(Bound):
    """A hyperbola around the mean, joined to each end of the range by its tangent."""

    spread: Floats
    """w."""

    @property
    def scale(self) -> Floats:
        return np.sqrt(self.spread)

    def joints(self) -> tuple[Floats, Floats]:
        """Where the hyperbola starts and ends."""
        below, above = self.mean - self.low, self.high - self.mean
        return self.mean + (self.spread / below - below) / 2, self.mean + (above - self.spread / above) / 2

    def mass_at(self, end: Floats) -> Floats:
        """The worst case's atom at `low` or `high`."""
        return self.spread / (self.spread + (end - self.mean) ** 2)

    def loss(self, stock: Floats) -> Floats:
        gap = stock - self.mean
        distance = np.abs(gap)
        # This form of ½(√(w + gap²) − gap) does not cancel far above the mean.
        loss: Floats = (self.spread / (np.sqrt(self.spread + gap * gap) + distance) + (distance - gap)) * 0.5
        first, last = self.joints()
        if some(left := stock < first):
            loss = np.where(left, positive_part(stock - self.low) * self.mass_at(self.low) - gap, loss)
        if some(right := stock > last):
            loss = np.where(right, positive_part(self.high - stock) * self.mass_at(self.high), loss)
        return loss

    def cdf(self, stock: Floats) -> Floats:
        gap = clamp(stock, *self.joints()) - self.mean
        inside = (1 + gap / np.sqrt(self.spread + gap * gap)) / 2
        return np.where(stock < self.low, 0.0, np.where(stock >= self.high, 1.0, inside))

    def quantile(self, odds: Floats) -> Floats:
        root, scale = np.sqrt(odds), self.scale
        stock = self.mean + (root - 1 / root) * scale * 0.5
        stock = np.where(root * scale > self.high - self.mean, self.high, stock)
        return np.where(root * (self.mean - self.low) < scale, self.low, stock)

    def stock_for_loss(self, loss: Floats) -> Floats:
        below, above = self.mean - self.low, self.high - self.mean
        return np.select(
            [loss >= below, loss > below / 2, loss < self.spread / (2 * above)],
            [
                self.mean - loss,
                self.low + (below - loss) * (1 + self.spread / below**2),
                self.high - loss / self.mass_at(self.high),
            ],
            self.mean + self.spread / (4 * loss) - loss,
        )

    def area(self, start: Floats, end: Floats) -> Floats:
        knots = [start, *(clamp(knot, start, end) for knot in (self.low, *self.joints(), self.high)), end]
        points = [(knot - self.mean, self.loss(knot)) for knot in knots]
        pieces = [(x1 - x0) * (u0 + u1) / 2 for (x0, u0), (x1, u1) in itertools.pairwise(points)]
        first, last = (gap * loss / 2 + self.spread / 4 * np.arcsinh(gap / self.scale) for gap, loss in points[2:4])
        pieces[2] = last - first
        return np.asarray(sum(pieces))
