"""Keep the zeros from before a launch from passing as demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask
from orderbound.forecasting.parameters import CLEANING
from orderbound.forecasting.smoothing import decayed, ratio


@dataclass(frozen=True)
class Launch:
    """Whether each item was on sale in the periods before its first sale."""

    started: Mask
    """The periods from the first sale on."""
    was_on_sale: Floats
    """The chance that it was, as known in each period."""

    @classmethod
    def of(cls, sold: Mask, seen: Mask) -> "Launch":
        """By Bayes' rule. After s sales and m misses, z more zeros have the likelihood B(s, m + z)/B(s, m)."""
        started = np.logical_or.accumulate(sold, axis=1)
        zeros = (seen & ~started).sum(axis=1, keepdims=True)
        was_on_sale, rows = np.ones(sold.shape), np.flatnonzero(zeros > 0)
        sales, misses = (
            np.cumsum(one[rows], axis=1) + prior
            for one, prior in zip((sold, seen & started & ~sold), CLEANING.sale_prior, strict=True)
        )
        log_likelihood = special.betaln(sales, misses + zeros[rows]) - special.betaln(sales, misses)
        was_on_sale[rows] = special.expit(log_likelihood - np.log(CLEANING.launch_odds / (zeros[rows] + 1)))
        return cls(started, was_on_sale)

    @cached_property
    def weights(self) -> Floats:
        """How much each period counts, by all that is known at the end."""
        return np.where(self.started, 1.0, self.was_on_sale[:, -1:])

    def first(self, seen: Mask) -> Ints:
        """The first period that counts."""
        return np.asarray((seen & (self.weights > 0.5)).argmax(axis=1))

    def counted(self, exposure: Floats | Mask, half_life: float, last: int | None = None) -> Floats:
        """As `decayed`, with the periods before the first sale counted by the chance that the item was on sale."""
        counted = decayed(exposure * self.started, half_life, last)
        if len(rows := np.flatnonzero(~self.started[:, 0])):
            earlier = decayed(exposure[rows] * ~self.started[rows], half_life, last)
            counted[rows] += self.was_on_sale[rows, -earlier.shape[1] :] * earlier
        return counted

    def average(
        self, values: Floats | Mask, exposure: Floats | Mask, half_life: float, last: int | None = None
    ) -> Floats:
        """At each period, or each of the `last`, the recent values for each unit of exposure."""
        return ratio(decayed(values, half_life, last), self.counted(exposure, half_life, last))
