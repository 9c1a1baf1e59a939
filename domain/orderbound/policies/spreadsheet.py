"""The planner's spreadsheet, which a replay shows beside our own policy."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Objects, present
from orderbound.model.stock import StockState
from orderbound.policies.base import Policy

RECENT_PERIODS = 13


@dataclass(frozen=True)
class Spreadsheet(Policy):
    """Order up to μT + zσ√T, with the recent mean μ and standard deviation σ, over the protection interval T."""

    mean: Floats
    std: Floats
    periods: Floats
    """T, without closed days."""
    safety_factor: Floats | float
    """z."""

    def need(self, stock: StockState) -> Floats:
        need = self.periods * self.mean + self.safety_factor * self.std * np.sqrt(self.periods) - stock.position
        return np.where(self.rules.pack % 1 == 0, np.round(need), need)


def recent_moments(histories: Objects) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of what was observed in the last periods; 0 where that is too little."""
    recent = np.full((len(histories), RECENT_PERIODS), np.nan)
    for row, history in zip(recent, histories, strict=True):
        row[-len(history) :] = history[-RECENT_PERIODS:]
    count = present(recent).sum(axis=1)
    mean = np.nansum(recent, axis=1) / np.maximum(count, 1)
    return mean, np.sqrt(np.nansum((recent - mean[:, None]) ** 2, axis=1) / np.maximum(count - 1, 1))
