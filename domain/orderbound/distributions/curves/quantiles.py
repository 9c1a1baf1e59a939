"""The distribution through a caller's own quantiles: normal between each two, and beyond the ends."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Objects, clamp, positive_part
from orderbound.distributions.curves.base import LossCurve, tails_of

# No normal score lies further out than this.
_FAR = 40.0


@dataclass
class ThroughQuantiles(LossCurve):
    """Demand is a broken line of a normal score z. The tables have a row for each item, and a column for each piece."""

    starts: Floats
    ends: Floats
    intercepts: Floats
    slopes: Floats
    low: Floats
    """Demand below this counts as this."""

    @classmethod
    def of(cls, quantiles: Objects, low: Floats) -> "ThroughQuantiles":
        pieces = np.zeros((4, len(quantiles), max(one.shape[1] for one in quantiles) - 1))
        pieces[:2] = _FAR
        for row, (chances, values) in enumerate(quantiles):
            scores = special.ndtri(chances)
            slopes, inner = np.diff(values) / np.diff(scores), scores[1:-1]
            pieces[:, row, : len(slopes)] = (
                [-_FAR, *inner],
                [*inner, _FAR],
                values[:-1] - slopes * scores[:-1],
                slopes,
            )
        starts, ends, intercepts, slopes = pieces
        floor = np.maximum(low, intercepts[:, 0] - _FAR * slopes[:, 0])
        curve = cls(floor, starts, ends, intercepts, slopes, floor)
        return replace(curve, mean=floor + curve.loss(floor))

    @property
    def scale(self) -> Floats:
        """The standard deviation."""
        start, gap = self._crossings(self.low), self.intercepts - self.mean[:, None]
        mass, first = self._moments(start)
        second = mass + start * _density(start) - self.ends * _density(self.ends)
        above = _total(gap**2 * mass + 2 * gap * self.slopes * first + self.slopes**2 * second)
        return np.sqrt(positive_part(above + (1 - _total(mass)) * (self.low - self.mean) ** 2))

    def _crossings(self, stock: Floats) -> Floats:
        """Where each piece passes the stock."""
        gap = stock[:, None] - self.intercepts
        return clamp(
            np.where(self.slopes > 0, gap / self.slopes, np.where(gap < 0, -_FAR, _FAR)), self.starts, self.ends
        )

    def _moments(self, start: Floats) -> tuple[Floats, Floats]:
        return special.ndtr(-start) - special.ndtr(-self.ends), _density(start) - _density(self.ends)

    def loss(self, stock: Floats) -> Floats:
        level = np.maximum(stock, self.low)
        mass, first = self._moments(self._crossings(level))
        above = _total((self.intercepts - level[:, None]) * mass + self.slopes * first)
        return positive_part(above) + positive_part(self.low - stock)

    def cdf(self, stock: Floats) -> Floats:
        return np.where(stock < self.low, 0.0, 1 - _total(self._moments(self._crossings(stock))[0]))

    def quantile(self, odds: Floats) -> Floats:
        score = np.nan_to_num(clamp(-special.ndtri(tails_of(odds)[1]), -_FAR, _FAR))
        piece = np.arange(len(score)), (self.ends < score[:, None]).sum(axis=1)
        return np.asarray(np.maximum(self.intercepts[piece] + self.slopes[piece] * score, self.low))


def _density(score: Floats) -> Floats:
    return np.asarray(np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi))


def _total(pieces: Floats) -> Floats:
    """Added in order, so that padding cannot change the rounding."""
    return np.cumsum(pieces, axis=1)[:, -1]
