"""What a shortage and a leftover cost."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present, tidy
from orderbound.distributions.curves.base import LossCurve, leftover_of
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NET_COSTS, SHORTAGE_PRICES, TARGETS

_LEFTOVER_PRICES = ("salvage_value", "holding_cost")


@dataclass(frozen=True)
class Costs:
    """For each unit; NaN where an item has no complete set of costs."""

    underage: Floats
    overage: Floats

    def expected(self, curve: LossCurve, stock: Floats) -> Floats:
        """G."""
        return self.of(curve.loss(stock), stock - curve.mean)

    def of(self, shortage: Floats, above_mean: Floats) -> Floats:
        return self.underage * shortage + self.overage * leftover_of(shortage, above_mean)

    def odds(self, charge: Floats | float = 0.0) -> Floats:
        """ρ/(1 − ρ), when each unit bought also bears a charge."""
        return np.maximum(self.underage - charge, 0.0) / np.maximum(self.overage + charge, 0.0)

    def take(self, rows: Ints) -> "Costs":
        return Costs(self.underage[rows], self.overage[rows])


def read_costs(items: Items) -> Costs:
    unit_cost, lost = items["unit_cost"], items["price"]
    if "shortage_penalty" in items:
        lost = np.where(items.has("shortage_penalty"), items.get("price", 0.0) + items["shortage_penalty"], lost)
        _reject_below_unit_cost(items, "shortage_penalty", ~items.has("price"), "with no price it is the whole cost")
    if "expedite_unit_cost" in items:
        lost = np.fmin(lost, items["expedite_unit_cost"])
        _reject_below_unit_cost(items, "expedite_unit_cost", ~items.nowhere, "it is the whole cost of a rush unit")
    costs = Costs(lost - unit_cost, unit_cost)
    if items.mentions(*_LEFTOVER_PRICES):
        kept = unit_cost + items.get("holding_cost", 0.0)
        # 0.1 + 0.2 − 0.3 must be free leftovers, not nearly free ones with a vast order.
        overage = tidy(kept - items.get("salvage_value", 0.0), kept)
        costs = Costs(costs.underage, np.where(items.has(*_LEFTOVER_PRICES), overage, unit_cost))
    if items.mentions(*NET_COSTS):
        net = items.has("underage_cost") & items.has("overage_cost")
        for name in NET_COSTS:
            message = f"{name} and the prices both give the costs; keep {' and '.join(NET_COSTS)}, or the prices"
            items.report.reject(items.has(name) & present(costs.underage), name, "conflict", message)
        unused = net & items.has(*_LEFTOVER_PRICES)
        items.report.warn(unused, "ignored_field", "salvage_value and holding_cost are ignored beside overage_cost")
        costs = Costs(*np.where(net, [items[name] for name in NET_COSTS], (costs.underage, costs.overage)))
    return costs


def scoring_costs(items: Items) -> Costs:
    """Costs to judge any order by: the item's own, or else its target t as t a unit short and 1 − t a unit over."""
    money = read_costs(items)
    target = np.fmax.reduce([items[name] for name in TARGETS])
    # With free leftovers the largest order would always win.
    usable = present(money.underage) & ((money.overage > 0) | np.isnan(target))
    return Costs(*np.where(usable, (money.underage, money.overage), (target, 1 - target)))


def _reject_below_unit_cost(items: Items, name: str, applies: Mask, reason: str) -> None:
    message = f"{name} must be at least unit_cost, which is {{unit_cost}}: {reason}, not the extra cost"
    below = applies & (items[name] < items["unit_cost"])
    items.report.reject(below, name, "below_unit_cost", message, unit_cost=items["unit_cost"])


def require_costs(items: Items, lacking: Mask, alternative: str) -> None:
    """Name the field that would complete each lacking row's costs."""
    partners = (
        (("underage_cost",), "overage_cost", "it goes with underage_cost"),
        (("overage_cost",), "underage_cost", "it goes with overage_cost"),
        (SHORTAGE_PRICES, "unit_cost", "give what one unit costs to buy"),
        (("unit_cost",), "price", "give it or shortage_penalty"),
    )
    for given, name, remedy in partners:
        items.report.reject(lacking & items.has(*given), name, "missing", f"{name} is missing; {remedy}{alternative}")
    message = f"costs are missing; give unit_cost and price, or underage_cost and overage_cost{alternative}"
    items.report.reject(lacking, "unit_cost", "missing", message)
