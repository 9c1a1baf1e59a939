"""A set of independent candidates, and its worst-case profit (the paper's section 3.1)."""

import math
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Mask
from orderbound.distributions.curves.mean_variance import MeanVarianceBound


@dataclass(frozen=True)
class Candidates:
    value: Floats
    mean: Floats
    spread: Floats
    """κ times the variance."""
    underage: float
    overage: float

    def shortage(self, chosen: Mask, stock: float) -> float:
        """The bound on what the chosen candidates' demand is expected to exceed the stock by."""
        if not self.spread[chosen].any():
            return max(float(self.mean[chosen].sum()) - stock, 0.0)
        return float(self._curve(chosen).loss(np.array([stock]))[0])

    def leftover(self, chosen: Mask, stock: float) -> float:
        return max(stock - float(self.mean[chosen].sum()) + self.shortage(chosen, stock), 0.0)

    def profit(self, chosen: Mask, stock: float) -> float:
        cost = self.underage * self.shortage(chosen, stock) + self.overage * self.leftover(chosen, stock)
        return float(self.value[chosen].sum()) - cost

    def best_stock(self, chosen: Mask) -> float:
        return float(self._curve(chosen).quantile(np.array([self.underage / self.overage]))[0])

    def _curve(self, chosen: Mask) -> MeanVarianceBound:
        mean, spread = (column[chosen].sum(keepdims=True) for column in (self.mean, self.spread))
        return MeanVarianceBound(mean, np.array([-np.inf]), np.array([np.inf]), spread)


def best_without_capacity(candidates: Candidates) -> Mask:
    """At its best stock a set earns Σ value − √(W·cu·co), so the best is a leading part by value/variance."""
    earning = np.flatnonzero(candidates.value > 0)
    ranked = earning[np.argsort(candidates.spread[earning] / candidates.value[earning], kind="stable")]
    risk = math.sqrt(candidates.underage * candidates.overage) * np.sqrt(candidates.spread[ranked].cumsum())
    profits = np.concatenate([[0.0], candidates.value[ranked].cumsum() - risk])
    chosen = np.zeros(len(candidates.value), dtype=bool)
    chosen[ranked[: profits.argmax()]] = True
    return chosen
