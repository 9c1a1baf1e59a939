"""The policies that look at the inventory position alone."""

from dataclasses import dataclass

from orderbound.arrays import Floats
from orderbound.model.order_rules import whole_packs
from orderbound.model.stock import StockState
from orderbound.policies.base import Policy, within_cap


@dataclass(frozen=True)
class OrderUpTo(Policy):
    """Order S − position. With a cap, it is the capped base-stock policy for lost sales (Xin 2021)."""

    level: Floats
    cap: Floats | None

    def need(self, stock: StockState) -> Floats:
        return within_cap(self.level - stock.position, self.cap, stock)


@dataclass(frozen=True)
class ReorderPoint(Policy):
    """The (r, nQ) policy: order the fewest lots Q that lift the position above r. The rules' pack is the lot."""

    level: Floats
    cap: Floats | None

    def need(self, stock: StockState) -> Floats:
        lot = self.rules.pack
        return within_cap((whole_packs((self.level - stock.position) / lot) + 1) * lot, self.cap, stock)
