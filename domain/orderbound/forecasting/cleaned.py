"""From what was sold to what was demanded, and to what would have been demanded in an ordinary period."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.forecasting.common_factor import baseline_demand
from orderbound.forecasting.effects import Effects, learn_effects
from orderbound.forecasting.history import History
from orderbound.forecasting.launch import Launch
from orderbound.forecasting.outliers import without_outliers
from orderbound.forecasting.priors import PooledPriors
from orderbound.forecasting.sell_outs import with_unmet_demand


@dataclass(frozen=True)
class Cleaned:
    """A history as demand."""

    demand: Floats
    """With what sell-outs hid, and 0 where unobserved."""
    hidden_variance: Floats
    """Of those estimates."""
    usual: Floats
    """The demand without outliers."""
    sold: Mask
    effects: Effects
    launch: Launch
    exposure: Floats
    """Each past period's uplift, times how much the period counts."""
    first: Ints

    @classmethod
    def of(cls, history: History, priors: PooledPriors) -> "Cleaned":
        effects = learn_effects(history, priors.effects)
        demand, hidden_variance = with_unmet_demand(history, effects.uplift)
        uplift = effects.uplift[:, : history.length]
        capped = without_outliers(demand / uplift, history.season_length)
        usual = np.where(capped < demand / uplift, capped * uplift, demand)
        sold = (demand != 0) | (history.seen & history.signed)
        launch = Launch.of(sold, history.seen)
        exposure = uplift * history.seen * launch.weights
        return cls(demand, hidden_variance, usual, sold, effects, launch, exposure, launch.first(history.seen))

    def baseline(self, season_length: int, factor: Floats | float = 1.0) -> Floats:
        """Given the common factor, it is right also for an item that has seen only part of a season."""
        return baseline_demand(self.usual, self.exposure * factor, self.first, season_length) / factor
