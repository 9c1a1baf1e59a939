"""Forecasts to make, at any item and origin: past ones to train on, or today's."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp
from orderbound.forecasting.forecast import Forecast, at_each_step
from orderbound.forecasting.parameters import SMOOTHING
from orderbound.forecasting.pooling.features import Features, log_odds, read_features
from orderbound.forecasting.pooling.regression import correction
from orderbound.forecasting.smoothing import ratio
from orderbound.forecasting.state import IntermittentDemand, SmoothingState


@dataclass(frozen=True)
class Corrections:
    """Regression coefficients, with a row for each feature and a column for each anchor."""

    mean: Floats
    chance: Floats
    size_variance: Floats
    span_variance: Floats
    """From the second anchor on."""
    trust: float
    """From 0 for a pool of one item to nearly 1 for a large one."""


@dataclass(frozen=True)
class Rows:
    """Each row is an item, and its origin: the last period that its forecast may see."""

    state: SmoothingState
    items: Ints
    origins: Ints
    features: Features

    @classmethod
    def of(cls, state: SmoothingState, items: Ints, origins: Ints, typical_level: float) -> "Rows":
        return cls(state, items, origins, read_features(state, items, origins, typical_level))

    def take(self, rows: Ints) -> "Rows":
        return Rows(self.state, self.items[rows], self.origins[rows], self.features.take(rows))

    def with_outcome(self, span: int, most: int, since: float = 0) -> "Rows":
        """At most this many of the rows whose next `span` periods have all been observed."""
        history = self.state.history
        rows = np.flatnonzero((self.origins >= since) & (self.origins + span < history.length))
        some = self.take(rows[thinned(len(rows), most)])
        return some.take(np.flatnonzero(some.after(history.seen, np.arange(span)).all(axis=1)))

    def after(self, table: Floats | Mask, steps: Ints) -> Floats:
        """A table's values in the periods that were forecast."""
        return np.asarray(table[self.items[:, None], self.origins[:, None] + 1 + steps])

    def local_mean(self, steps: Ints) -> Floats:
        return self.state.mean_ahead(self.items, self.origins, steps)

    def local_split(self, mean: Floats) -> IntermittentDemand:
        return self.state.split(self.items, self.origins, mean)

    def mean(self, steps: Ints, coefficients: Floats) -> Floats:
        return self.local_mean(steps) * np.exp(correction(self.features.for_mean, coefficients))

    def split(self, mean: Floats, coefficients: Floats) -> IntermittentDemand:
        """The mean as a corrected chance of a sale, and its size."""
        local = self.local_split(mean)
        chance = special.expit(log_odds(local.chance) + correction(self.features.for_chance(local), coefficients))
        chance = np.where(self.features.integer_valued > 0, np.minimum(chance, mean), chance)
        size = ratio(mean, chance)
        return IntermittentDemand(
            chance, size, local.size_variance * ratio(size, local.size) ** SMOOTHING.variance_power
        )

    def demand(self, corrections: Corrections, horizon: int) -> IntermittentDemand:
        for_mean, for_chance, for_size = (
            at_each_step(one, horizon) for one in (corrections.mean, corrections.chance, corrections.size_variance)
        )
        demand = self.split(self.mean(np.arange(horizon), for_mean), for_chance)
        wider = np.exp(correction(self.features.for_size(demand), for_size))
        return IntermittentDemand(demand.chance, demand.size, demand.size_variance * wider)

    def correlation(self, corrections: Corrections, horizon: int) -> Floats:
        """Over n periods the variance is that of independent ones times 1 + ρ(n − 1). That factor is corrected."""
        local = self.state.correlation(self.items, self.origins, 1 + np.arange(horizon))
        # How far a level wanders is better learnt from a pool than taken from theory.
        local, learnt = local + corrections.trust * (local[:, :1] - local), corrections.span_variance
        if not learnt.size:
            return local
        # One period has no correlation to measure, so two are corrected like three.
        wider = np.exp(correction(self.features.for_span, at_each_step(np.hstack([learnt[:, :1], learnt]), horizon)))
        others = np.maximum(np.arange(horizon), 1)
        return clamp(((1 + local * others) * wider - 1) / others, 0.0, SMOOTHING.most_correlation)

    def forecast(self, corrections: Corrections, horizon: int) -> Forecast:
        demand = self.demand(corrections, horizon)
        return Forecast(demand.mean, demand.variance, demand.chance, self.correlation(corrections, horizon))


def thinned(count: int, most: int) -> Ints:
    """At most `most` of the positions, spread by the golden ratio so that they keep in step with no season."""
    positions = np.arange(count)
    return positions[positions * 0.6180339887498949 % 1 * count <= most]
