"""The positions that ordering leads to, all equally likely in the long run, and a curve's averages over them."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, taken
from orderbound.distributions.curves.base import LossCurve

# Across a range this narrow, in units of the spread, the midpoint is more accurate than a difference.
_NARROW = 1e-4


@dataclass(frozen=True)
class Positions:
    """From the level plus `lift`, over a range of `width`: continuously, or that many whole numbers."""

    width: Floats
    integer_valued: Mask
    lift: Floats

    @classmethod
    def of(cls, width: Floats, integer_valued: Mask, lot: Floats) -> "Positions":
        """A lot is ordered at the level itself, and so leads above it."""
        return cls(np.maximum(width, integer_valued), integer_valued, (integer_valued & (lot > 0)).astype(float))

    def take(self, rows: Ints) -> "Positions":
        return taken(self, rows)

    def mean(self, level: Floats) -> Floats:
        return np.asarray(level + self.lift + (self.width - self.integer_valued) / 2)

    def loss(self, curve: LossCurve, level: Floats) -> Floats:
        narrow = self._is_narrow(curve)
        if narrow.all():
            return curve.loss(self.mean(level))
        mean, rows = np.empty_like(level), np.flatnonzero(~narrow)
        mean[narrow] = curve.take(np.flatnonzero(narrow)).loss(self.mean(level)[narrow])
        wide, integer_valued, first, width = (
            curve.take(rows),
            self.integer_valued[rows],
            (level + self.lift)[rows],
            self.width[rows],
        )
        area = wide.area(first, first + width - integer_valued)
        if len(ends := np.flatnonzero(integer_valued)):
            # A sum over whole numbers is the trapezoids' area, and half of each end.
            counted = wide.take(ends)
            area[ends] += (counted.loss(first[ends]) + counted.loss((first + width - 1)[ends])) / 2
        mean[rows] = area / width
        return mean

    def cdf(self, curve: LossCurve, level: Floats) -> Floats:
        narrow = self._is_narrow(curve)
        if narrow.all():
            return curve.cdf(self.mean(level))
        first = level + self.lift
        mean = 1 - (curve.loss(first) - curve.loss(first + self.width)) / self.width
        mean[narrow] = curve.take(np.flatnonzero(narrow)).cdf(self.mean(level)[narrow])
        return mean

    def _is_narrow(self, curve: LossCurve) -> Mask:
        return np.asarray(~(self.width - self.integer_valued > _NARROW * curve.scale))
