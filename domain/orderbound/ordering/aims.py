"""What each item's order is for, and the stock level that serves it best."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, present, some
from orderbound.demand.model import Demand
from orderbound.distributions.curves.base import LossCurve
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import TARGETS
from orderbound.model.costs import Costs, read_costs, require_costs

AIM_NAMES = np.array(["costs", *TARGETS], dtype=object)
_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class Aims:
    code: Ints
    """A position in AIM_NAMES."""
    money: Costs
    """The costs that value the answer."""
    weights: Costs
    """The costs that choose the order: the money, or ρ and 1 − ρ; NaN under a service target."""
    by_costs: Mask
    for_service: Mask

    @property
    def critical_ratio(self) -> Floats:
        gain = np.maximum(self.weights.underage, 0.0)
        return np.asarray(gain / (gain + np.maximum(self.weights.overage, _TINY)))


def read_aims(items: Items) -> Aims:
    items.allow_one_of(TARGETS)
    money = weights = read_costs(items)
    code = np.zeros(items.size, dtype=int)
    if items.mentions(*TARGETS):
        for position, name in enumerate(TARGETS, start=1):
            code[items.has(name)] = position
        ratio = items["critical_ratio"]
        weights = Costs(np.where(code, ratio, money.underage), np.where(code, 1 - ratio, money.overage))
    return Aims(code, money, weights, code == 0, items.has("service_level", "fill_rate"))


def check_aims(items: Items, aims: Aims, demand: Demand) -> None:
    report = items.report
    if some(lacking := aims.by_costs & np.isnan(aims.money.underage)):
        require_costs(items, lacking, f", or set one of {', '.join(TARGETS)}")
    if some(free := aims.weights.overage <= 0):
        free &= np.isinf(demand.high)
        for name in ("overage_cost", "salvage_value", "unit_cost"):
            remedy = "lower salvage_value" if name == "salvage_value" else f"raise {name} above 0"
            message = f"leftovers cost nothing, so no order is large enough; {remedy}, or set demand_max"
            report.reject(free & items.has(name), name, "free_leftovers", message)
    if "fill_rate" in items:
        undefined = items.has("fill_rate") & (demand.mean <= 0) & (np.fmax(demand.std, demand.mad) > demand.mean)
        report.reject(undefined, "fill_rate", "conflict", "fill_rate needs a mean above 0; use service_level")


def stock_for_costs(curve: LossCurve, demand: Demand, costs: Costs, charge: Floats | float = 0.0) -> Floats:
    """The stock with the least G, within the range; 0 where no unit pays for itself."""
    best = clamp(curve.quantile(costs.odds(charge)), demand.low, demand.high)
    return np.where(costs.underage > charge, best, 0.0)


def target_stock(items: Items, aims: Aims, demand: Demand, curve: LossCurve) -> Floats:
    if not some(aims.for_service):
        return stock_for_costs(curve, demand, aims.weights)
    target, usable = items.absent.copy(), ~items.report.failed
    if len(rows := np.flatnonzero(usable & ~aims.for_service)):
        target[rows] = stock_for_costs(curve.take(rows), demand.take(rows), aims.weights.take(rows))
    if len(rows := np.flatnonzero(usable & items.has("service_level"))):
        target[rows] = np.maximum(curve.take(rows).stock_for_service(items["service_level"][rows]), demand.low[rows])
    if len(rows := np.flatnonzero(usable & items.has("fill_rate"))):
        target[rows] = curve.take(rows).stock_for_loss((1 - items["fill_rate"][rows]) * demand.mean[rows])
        items.report.reject(
            items.has("fill_rate") & np.isnan(target) & present(demand.mad),
            "fill_rate",
            "unreachable",
            "fill_rate can be at most {most} from mad alone; lower it, set demand_max, or use a method with std",
            most=1 - demand.mad / (2 * demand.mean),
        )
    return np.minimum(target, demand.high)
