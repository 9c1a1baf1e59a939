"""What is known about each item's demand."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects
from orderbound.history.forecast import Forecast
from orderbound.items.vocabulary import METHODS

METHOD = {name: code for code, name in enumerate(METHODS)}
METHOD_NAMES = np.array(METHODS, dtype=object)


@dataclass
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
    history: Objects | None = None
    forecasts: tuple[tuple[Ints, Forecast], ...] = ()
    """The forecasts behind the rows that use `auto`."""
    whole_units: Mask | None = None
    no_demand: Mask | None = None

    @property
    def cv(self) -> Floats:
        """δ: the spread against the distance from the floor, or from 0 where there is none."""
        return self.std / (self.mean - np.where(np.isinf(self.low), 0.0, self.low))

    def take(self, rows: Ints) -> "Demand":
        columns = {name: value[rows] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return dataclasses.replace(self, **columns, forecasts=())


def method_table(*names: str) -> Mask:
    """Indexed by a column of method codes, this marks the rows that use one of these methods."""
    return np.array([name in names for name in METHODS])
