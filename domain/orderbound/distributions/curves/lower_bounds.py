"""Lower bounds on the loss. Each is the loss of a distribution with two atoms: the best case."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, positive_part


@dataclass(frozen=True)
class TwoPoint:
    low: Floats
    high: Floats
    high_mass: Floats

    def loss(self, stock: Floats) -> Floats:
        from_low, from_high = positive_part(self.low - stock), positive_part(self.high - stock)
        return (1 - self.high_mass) * from_low + self.high_mass * from_high

    def cdf(self, stock: Floats) -> Floats:
        return np.select([stock >= self.high, stock >= self.low], [1.0, 1 - self.high_mass], 0.0)


def mean_variance_best_case(mean: Floats, spread: Floats, low: Floats, high: Floats) -> TwoPoint:
    """With w = v, τv or d(b − a)/2. On an open range only Jensen's bound is left: all the mass at the mean."""
    bounded = np.isfinite(high - low) & (spread > 0)
    return TwoPoint(
        np.where(bounded, mean - spread / (high - mean), mean),
        np.where(bounded, mean + spread / (mean - low), mean),
        np.where(bounded, (mean - low) / (high - low), 1.0),
    )


def mean_mad_best_case(mean: Floats, mad: Floats, prob_above_mean: Floats) -> TwoPoint:
    below, above = (np.where(mad > 0, mad / (2 * mass), 0.0) for mass in (1 - prob_above_mean, prob_above_mean))
    return TwoPoint(mean - below, mean + above, prob_above_mean)
