"""Keep the zeros from before a launch from passing as demand."""

from dataclasses import dataclass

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

    @property
    def weights(self) -> Floats:
        """How much each period counts, by all that is known at the end."""
        return np.where(self.started, 1.0, self.was_on_sale[:, -1:])

    def first(self, seen: Mask) -> Ints:
        """The first period that counts."""
        return np.asarray((seen & (self.weights > 0.5)).argmax(axis=1))

    def average(self, values: Floats | Mask, exposure: Floats | Mask, half_life: float) -> Floats:
        """At each period, the recent values for each unit of exposure."""
        counted = decayed(exposure * self.started, half_life)
        if not self.started.all():
            counted = counted + self.was_on_sale * decayed(exposure * ~self.started, half_life)
        return ratio(decayed(values, half_life), counted)
