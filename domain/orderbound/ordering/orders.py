"""One period's order for each item."""

from dataclasses import dataclass

import numpy as np

from orderbound.answers.batch import Answers, notes_of, reject_overflow
from orderbound.arrays import Floats, clamp, present, quietly
from orderbound.demand.methods import curve_of, distribution_free_curve
from orderbound.demand.model import METHOD_NAMES, Demand
from orderbound.demand.reading import read_demand
from orderbound.demand.targets import with_calibrated_targets
from orderbound.distributions.curves.base import LossCurve
from orderbound.fields.items import Items
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.model.order_rules import RULE_FIELDS, Rules, read_rules, reorder_point, shortfall
from orderbound.model.stock import read_position
from orderbound.ordering import warnings
from orderbound.ordering.aims import AIM_NAMES, Aims, check_aims, read_aims, target_stock
from orderbound.ordering.records import Answer


@dataclass(frozen=True)
class Situation:
    """A checked batch, ready for orders to be chosen and valued."""

    items: Items
    aims: Aims
    demand: Demand
    rules: Rules | None
    position: Floats
    curve: LossCurve

    @classmethod
    def of(cls, items: Items, models: FittedModels | None = None) -> "Situation":
        if "pool" in items:
            models = models or FittedModels.fit(Survey.of(items))
            items = with_calibrated_targets(items, models, np.ones(items.size))
        aims = read_aims(items)
        return cls.with_demand(items, aims, read_demand(items, aims.for_service, models))

    @classmethod
    def with_demand(cls, items: Items, aims: Aims, demand: Demand) -> "Situation":
        check_aims(items, aims, demand)
        rules = None
        if items.mentions(*RULE_FIELDS) or demand.whole_units is not None:
            rules = read_rules(items, items.get("pack_size", demand.default_pack))
        return cls(items, aims, demand, rules, read_position(items), curve_of(demand, items.report.failed))


@quietly
def answer_orders(items: Items, models: FittedModels | None = None) -> Answers[Answer]:
    return answer_situation(Situation.of(items, models))


def answer_situation(situation: Situation) -> Answers[Answer]:
    target = target_stock(situation.items, situation.aims, situation.demand, situation.curve)
    return value_orders(situation, target, best_order(situation, target))


def best_order(situation: Situation, target: Floats) -> Floats:
    items, aims, rules = situation.items, situation.aims, situation.rules
    order = np.maximum(target, 0.0)
    if "allow_negative" in items:
        order = np.where(items["allow_negative"] == 1, target, order)
    if rules is None:
        return order
    need = shortfall(target, situation.position, situation.demand.mean)
    cheapest = rules.cheapest(need, situation.position, situation.curve, aims.weights, rules.fixed_cost * aims.by_costs)
    ruled = np.where(aims.for_service, rules.least_covering(need), cheapest)
    warnings.warn_of_rules(items, aims, rules, situation.position, need, ruled)
    return np.where(items.has(*RULE_FIELDS) | present(rules.pack), ruled, order)


def value_orders(situation: Situation, target: Floats, order: Floats) -> Answers[Answer]:
    """What the orders lead to, under each item's own curve and under the distribution-free one."""
    items, aims, demand = situation.items, situation.aims, situation.demand
    rules, curve = situation.rules, situation.curve
    report, mean = items.report, demand.mean
    stock = order if rules is None else situation.position + order
    shortage = curve.loss(stock)
    free_shortage = distribution_free_curve(demand, report.failed).loss(stock)
    if demand.no_demand is not None:
        shortage, free_shortage = np.where(demand.no_demand, np.nan, (shortage, free_shortage))
    above_mean = stock - mean
    cost, free_cost = aims.money.of(shortage, above_mean), aims.money.of(free_shortage, above_mean)
    point = items.absent
    if rules is not None and "fixed_order_cost" in items:
        charged = rules.fixed_cost * (order > 0)
        cost, free_cost = cost + charged, free_cost + charged
        wanted = items.has("fixed_order_cost") & aims.by_costs & (aims.money.underage > 0) & ~report.failed
        point = reorder_point(curve, aims.money, target, rules.fixed_cost, wanted)

    reject_overflow(report, target + order, free_shortage + shortage, free_cost + cost)
    warnings.warn_of_costs(items, aims)
    warnings.warn_of_no_order(report, aims, demand, target, order, stock, items["discontinued"] != 1)
    warnings.warn_of_ignored_range(report, demand, shortage, free_shortage)
    served = np.where(mean > 0, mean, np.nan)
    figures = {
        "order_quantity": order,
        "target_stock": target,
        "safety_stock": target - mean,
        "reorder_point": point,
        "method": METHOD_NAMES[demand.method],
        "aim": AIM_NAMES[aims.code],
        "mean": mean,
        "std": demand.std,
        "critical_ratio": aims.critical_ratio,
        "kappa": demand.kappa,
        "worst_case_shortage": shortage,
        "worst_case_fill_rate": clamp(1 - shortage / served, 0.0, 1.0),
        "worst_case_cost": cost,
        "worst_case_profit": (items["price"] - items["unit_cost"]) * mean - cost,
        "distribution_free_cost": free_cost,
        "distribution_free_fill_rate": clamp(1 - free_shortage / served, 0.0, 1.0),
        **notes_of(items),
    }
    return Answers(Answer, items, figures)
