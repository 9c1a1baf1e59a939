"""What is known about each item's demand."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects, clamp, present, taken
from orderbound.fields.vocabulary import METHODS
from orderbound.forecasting.forecast import Forecast, Insight
from orderbound.model.closures import OpenDays

METHOD = {name: code for code, name in enumerate(METHODS)}
METHOD_NAMES = np.array(METHODS, dtype=object)


@dataclass(frozen=True)
class Demand:
    mean: Floats
    std: Floats
    """NaN where only the mad is known."""
    mad: Floats
    low: Floats
    high: Floats
    shape: Floats
    method: Ints
    families: Ints
    """The set that the item's method ranges over."""
    kappa: Floats
    chance: Floats
    """That there is any demand, where `auto` has forecast it; otherwise 1."""
    integer_valued: Mask
    """Where the method's curve is in whole units."""
    history: Objects | None = None
    quantiles: Objects | None = None
    forecast: Forecast | None = None
    """NaN in the rows whose periods are all alike."""
    insight: Insight | None = None
    whole_units: Mask | None = None
    """Where orders are in whole units unless a pack size says otherwise."""
    no_demand: Mask | None = None
    open_days: OpenDays | None = None
    """Where some days are closed. The mean is then that of an ordinary period, and the forecast allows for them."""
    elapsed: Floats | float = 0.0
    """For a decision on a later day: the periods until then, from which its spans count."""

    @property
    def cv(self) -> Floats:
        """δ: the spread against the distance from the floor, or from 0 where there is none."""
        return self.std / (self.mean - np.where(np.isinf(self.low), 0.0, self.low))

    @property
    def default_pack(self) -> Floats | float:
        """1 where orders are in whole units, and otherwise NaN."""
        return np.nan if self.whole_units is None else np.where(self.whole_units, 1.0, np.nan)

    def take(self, rows: Ints) -> "Demand":
        return taken(self, rows)

    def in_period(self, steps: Ints, rows: Mask | bool = True) -> "Demand":
        """The demand of one coming period, where there is a forecast. Step 0 is the next."""
        if self.forecast is None:
            return self
        at = np.arange(len(steps)), steps
        mean, known = clamp(self.forecast.mean[at], self.low, self.high), present(self.forecast.mean[at]) & rows
        std = np.where(mean > self.low, np.sqrt(self.forecast.variance[at]), 0.0)
        mean, std, chance = np.where(known, (mean, std, self.forecast.chance[at]), (self.mean, self.std, self.chance))
        return replace(self, mean=mean, std=std, chance=chance)


def method_table(*names: str) -> Mask:
    """Indexed by a column of method codes, this marks the rows that use one of these methods."""
    return np.array([name in names for name in METHODS])
