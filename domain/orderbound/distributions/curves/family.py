"""The exact loss of one family."""

from dataclasses import dataclass

from orderbound.arrays import Floats
from orderbound.distributions.curves.base import LossCurve, tails_of
from orderbound.distributions.families.base import Family


@dataclass
class FamilyCurve(LossCurve):
    std: Floats
    form: Floats
    family: Family

    @property
    def scale(self) -> Floats:
        return self.std

    def _standard(self, stock: Floats) -> Floats:
        return (stock - self.mean) / self.std

    def loss(self, stock: Floats) -> Floats:
        return self.std * self.family.loss(self._standard(stock), self.form)

    def cdf(self, stock: Floats) -> Floats:
        return self.family.tails(self._standard(stock), self.form)[0]

    def quantile(self, odds: Floats) -> Floats:
        return self.mean + self.std * self.family.quantile(*tails_of(odds), self.form)

    def area(self, start: Floats, end: Floats) -> Floats:
        from_start, from_end = (self.family.second_loss(self._standard(edge), self.form) for edge in (start, end))
        return self.std**2 * (from_start - from_end)
