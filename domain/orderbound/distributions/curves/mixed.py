"""A batch whose items use different curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.distributions.curves.base import LossCurve


@dataclass
class Mixed(LossCurve):
    parts: Sequence[tuple[Ints, LossCurve]]
    """Each curve with the rows that it serves, in rising order."""

    def _gather(self, figure: str, *arguments: Floats) -> Floats:
        result = np.empty_like(self.mean)
        for rows, curve in self.parts:
            result[rows] = getattr(curve, figure)(*(argument[rows] for argument in arguments))
        return result

    @property
    def scale(self) -> Floats:
        result = np.empty_like(self.mean)
        for rows, curve in self.parts:
            result[rows] = curve.scale
        return result

    def loss(self, stock: Floats) -> Floats:
        return self._gather("loss", stock)

    def cdf(self, stock: Floats) -> Floats:
        return self._gather("cdf", stock)

    def quantile(self, odds: Floats) -> Floats:
        return self._gather("quantile", odds)

    def stock_for_loss(self, loss: Floats) -> Floats:
        return self._gather("stock_for_loss", loss)

    def stock_for_service(self, level: Floats) -> Floats:
        return self._gather("stock_for_service", level)

    def area(self, start: Floats, end: Floats) -> Floats:
        return self._gather("area", start, end)

    def take(self, rows: Ints) -> Self:
        parts = []
        for served, curve in self.parts:
            place = np.minimum(np.searchsorted(served, rows), len(served) - 1)
            if len(kept := np.flatnonzero(served[place] == rows)):
                parts.append((kept, curve.take(place[kept])))
        return type(self)(self.mean[rows], parts)
