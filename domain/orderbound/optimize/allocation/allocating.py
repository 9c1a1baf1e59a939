"""Many items under one budget or one capacity."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.answers.batch import Answers
from orderbound.answers.results import Result
from orderbound.arrays import Ints, present, quietly, some
from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.kinds import Number
from orderbound.fields.vocabulary import TARGETS, Vocabulary
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.model.costs import read_costs, require_costs
from orderbound.model.order_rules import read_rules
from orderbound.optimize.allocation.sharing import Claims
from orderbound.ordering.aims import stock_for_costs
from orderbound.ordering.orders import Situation, best_order, value_orders
from orderbound.ordering.records import Answer
from orderbound.problems import InputError, refusal

LIMITS: Vocabulary = {
    "budget": Number("The most that the orders may cost, at each item's unit_cost.", 0),
    "capacity": Number("The most space that the orders may take, at each item's unit_size.", 0),
}
_USE_FIELD = {"budget": "unit_cost", "capacity": "unit_size"}
_MAX_LISTED_ITEMS = 100


@dataclass(frozen=True)
class AllocationTotals:
    used: float
    """How much of the limit the orders take."""
    shadow_price: float
    """The worst-case cost that one more unit of the limit would save."""
    worst_case_cost: float
    gap: float
    """What whole packs add to worst_case_cost, against the best orders in any quantity."""


@dataclass(frozen=True)
class _Results(Result):
    results: Answers[Answer]


@dataclass(frozen=True)
class Allocation(AllocationTotals, _Results):
    """The orders, and what they add up to."""


@quietly
def allocate_limit(batch: Batch) -> tuple[Answers[Answer], AllocationTotals]:
    items, limits, rows = batch.items, batch.settings, batch.rows
    limits.allow_one_of(tuple(LIMITS))
    limits.report.raise_if_failed()
    name = next((name for name in LIMITS if some(limits.has(name))), None)
    if name is None:
        raise refusal("budget", "missing", "budget is missing; give it or a capacity")
    situation = _checked(items, FittedModels.fit(Survey.of(items, 1, batch.dates)), _USE_FIELD[name])
    refuse_failures(items, rows)
    rules = situation.rules or read_rules(items, items.absent)
    situation = replace(situation, rules=rules)
    use, limit, costs, curve = items[_USE_FIELD[name]], float(limits[name][0]), situation.aims.money, situation.curve

    claims = Claims(curve, situation.demand, costs, use, situation.position, rules.most, rules.pack)
    loose, price = claims.share(limit)
    target = stock_for_costs(curve, situation.demand, costs)
    order = np.maximum(best_order(situation, target), 0.0)
    if claims.used(order) > limit:
        order = claims.in_packs(limit, loose, order)
    answers = value_orders(situation, target, order)
    refuse_failures(items, rows)
    total, least = (float(costs.expected(curve, situation.position + orders).sum()) for orders in (order, loose))
    gap = max(total - least, 0.0) if some(present(rules.pack)) else 0.0
    return answers, AllocationTotals(min(claims.used(order), limit), price, total, gap)


def _checked(items: Items, models: FittedModels, use_field: str) -> Situation:
    for name in ("min_order", "fixed_order_cost"):
        message = f"{name} cannot be used in an allocation; remove it"
        items.report.reject(items[name] > 0, name, "unsuited_rule", message)
    for name in TARGETS:
        message = f"{name} cannot be used in an allocation, which trades costs; give the item's costs instead"
        items.report.reject(items.has(name), name, "unsuited_aim", message)
    require_costs(items, np.isnan(read_costs(items).underage), "")
    items.require(use_field, "it says how much of the limit one unit takes")
    return Situation.of(items, models)


def refuse_failures(items: Items, rows: Ints | None) -> None:
    """Leaving an item out would hand its share to the others, so one wrong item refuses them all."""
    failures = sorted(items.report.problems().items())[:_MAX_LISTED_ITEMS]
    if failures:
        places = ((f"item {at + 1}" if rows is None else f"row {rows[at]}", problems) for at, problems in failures)
        raise InputError(*(replace(one, message=f"{place}: {one.message}") for place, found in places for one in found))
