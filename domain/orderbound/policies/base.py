"""What every policy has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, at_most
from orderbound.model.order_rules import Rules
from orderbound.model.stock import StockState


@dataclass(frozen=True)
class Policy(ABC):
    rules: Rules

    @abstractmethod
    def need(self, stock: StockState) -> Floats:
        """The units to order, before packs and the least order. Nothing is ordered unless it is above 0."""

    def order(self, stock: StockState) -> Floats:
        return self.rules.covering(self.need(stock))


def within_cap(need: Floats, cap: Floats | None, stock: StockState) -> Floats:
    """What is owed to others comes on top of the cap."""
    return need if cap is None else np.minimum(need, cap - at_most(stock.position, 0))
