"""Histories side by side, with what is known of their periods, past and coming."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present


@dataclass(frozen=True)
class Driver:
    """Promotions, or the events of one name, whose effect on demand is to be learnt."""

    name: str
    rows: Ints
    amounts: Floats
    """For each of these rows, how much of it there is in each past and coming period."""


@dataclass(frozen=True)
class History:
    """A row for each item, and a column for each period. The histories end together."""

    sales: Floats
    """NaN where a period was not observed."""
    sold_out: Mask
    presumed_sold_out: Mask
    """Zeros that look like an empty shelf. They count as not observed."""
    season_length: int
    uplift: Floats
    """The known factor on demand in each past and coming period."""
    drivers: tuple[Driver, ...] = ()

    @property
    def length(self) -> int:
        return int(self.sales.shape[1])

    @property
    def horizon(self) -> int:
        return int(self.uplift.shape[1]) - self.length

    @property
    def latest(self) -> tuple[Ints, Ints]:
        """Every row, and the last period as its origin."""
        return np.arange(len(self.sales)), np.full(len(self.sales), self.length - 1)

    @cached_property
    def seen(self) -> Mask:
        return present(self.sales)

    @cached_property
    def signed(self) -> Mask:
        """A column that marks the items with negative demand, for which ratios and "no sale" mean nothing."""
        return np.asarray((self.sales < 0).any(axis=1, keepdims=True))

    @cached_property
    def integer_valued(self) -> Mask:
        """A column that marks the items sold in whole units."""
        return np.asarray(~(self.sales > np.floor(self.sales)).any(axis=1, keepdims=True) & ~self.signed)
