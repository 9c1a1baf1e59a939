"""Many items under one budget or one capacity."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, present, quietly, some, tidy
from orderbound.items.batch import Items
from orderbound.items.kinds import Number
from orderbound.items.vocabulary import TARGETS, Vocabulary
from orderbound.ordering.aims import stock_for_costs
from orderbound.ordering.answers import Answer, Answers
from orderbound.ordering.costs import read_costs, require_costs
from orderbound.ordering.orders import Situation, best_order, value_orders
from orderbound.ordering.rules import Rules, read_rules, round_down, round_up
from orderbound.problems import InputError, refusal
from orderbound.roots import crossing

LIMITS: Vocabulary = {
    "budget": Number("The most that the orders may cost, at each item's unit_cost.", 0),
    "capacity": Number("The most space that the orders may take, at each item's unit_size.", 0),
}
_USE_FIELD = {"budget": "unit_cost", "capacity": "unit_size"}
_MAX_LISTED_ITEMS = 100
_MAX_TOP_UP_ROUNDS = 64
_PRICE_RESOLUTION = 1e-15


@dataclass(frozen=True)
class Allocation:
    results: Answers[Answer]
    used: float
    """How much of the limit the orders take."""
    shadow_price: float
    """The worst-case cost that one more unit of the limit would save."""
    worst_case_cost: float
    gap: float
    """What whole packs add to worst_case_cost, against the best orders in any quantity."""


@quietly
def allocate_limit(items: Items, limits: Items, rows: Ints | None = None) -> Allocation:
    """`limits` has one row, with a budget or a capacity. `rows` numbers the items as their file does."""
    limits.allow_one_of(tuple(LIMITS))
    limits.report.raise_if_failed()
    name = next((name for name in LIMITS if some(limits.has(name))), None)
    if name is None:
        raise refusal("budget", "missing", "budget is missing; give it or a capacity")
    situation = _checked(items, _USE_FIELD[name])
    _refuse_failures(items, rows)
    rules = situation.rules or read_rules(items, items.absent)
    situation.rules = rules
    use, limit, costs, curve = items[_USE_FIELD[name]], float(limits[name][0]), situation.aims.money, situation.curve

    loose, price = _continuous(situation, rules, use, limit)
    target = stock_for_costs(curve, situation.demand, costs)
    order = np.maximum(best_order(situation, target), 0.0)
    if _used(use, order) > limit:
        order = _in_packs(situation, rules, use, limit, loose, order)
    answers = value_orders(situation, target, order)
    _refuse_failures(items, rows)
    total, least = (float(costs.expected(curve, rules.position + orders).sum()) for orders in (order, loose))
    gap = max(total - least, 0.0) if some(present(rules.pack)) else 0.0
    return Allocation(answers, min(_used(use, order), limit), price, total, gap)


def _checked(items: Items, use_field: str) -> Situation:
    for name in ("min_order", "fixed_order_cost"):
        message = f"{name} cannot be used in an allocation; remove it"
        items.report.reject(items[name] > 0, name, "unsuited_rule", message)
    for name in TARGETS:
        message = f"{name} cannot be used in an allocation, which trades costs; give the item's costs instead"
        items.report.reject(items.has(name), name, "unsuited_aim", message)
    require_costs(items, np.isnan(read_costs(items).underage), "")
    items.require(use_field, "it says how much of the limit one unit takes")
    return Situation.of(items)


def _refuse_failures(items: Items, rows: Ints | None) -> None:
    """Leaving an item out would hand its share to the others, so one wrong item refuses them all."""
    failures = sorted(items.report.problems().items())[:_MAX_LISTED_ITEMS]
    if failures:
        places = ((f"item {at + 1}" if rows is None else f"row {rows[at]}", problems) for at, problems in failures)
        raise InputError(*(replace(one, message=f"{place}: {one.message}") for place, found in places for one in found))


def _used(use: Floats, order: Floats) -> float:
    return float((use * order).sum())


def _continuous(situation: Situation, rules: Rules, use: Floats, limit: float) -> tuple[Floats, float]:
    """The best orders in any quantity, and the price on the limit at which they just fit."""
    costs = situation.aims.money

    def orders_at(price: float) -> Floats:
        stock = stock_for_costs(situation.curve, situation.demand, costs, price * use)
        return clamp(stock - rules.position, 0.0, rules.most) * (costs.underage > price * use)

    over = orders_at(0.0)
    if _used(use, over) <= limit:
        return over, 0.0
    top = float(np.max(costs.underage / use, where=use > 0, initial=0.0)) * (1 + _PRICE_RESOLUTION)
    under = orders_at(top)

    def slack(price: Floats, _: Ints) -> Floats:
        # Each trial lies inside the bracket, so the latest on each side is the nearest.
        nonlocal over, under
        orders = orders_at(price[0])
        left = limit - _used(use, orders)
        over, under = (over, orders) if left >= 0 else (orders, under)
        return np.array([left])

    ends = [(np.array([price]), np.array([limit - _used(use, orders)])) for price, orders in ((0, over), (top, under))]
    price = float(crossing(slack, ends[0], ends[1], np.array([top * _PRICE_RESOLUTION]))[0])
    # Orders jump where a curve is straight. The items at the margin share what is left.
    share = (limit - _used(use, under)) / (_used(use, over) - _used(use, under))
    return under + share * (over - under), price


def _in_packs(situation: Situation, rules: Rules, use: Floats, limit: float, loose: Floats, free: Floats) -> Floats:
    """Round down, then spend what is left on the packs that save most for what they take."""
    packed = present(rules.pack)
    if not some(packed):
        return _shaved(loose, use, limit, ~packed)
    order = np.where(use > 0, round_down(loose, rules.pack), free)
    for _ in range(_MAX_TOP_UP_ROUNDS):
        left = limit - _used(use, order)
        step = np.where(packed, rules.pack, np.minimum(free - order, left / use))
        stock = rules.position + order
        now, after = (situation.aims.money.expected(situation.curve, level) for level in (stock, stock + step))
        takes = step * use
        rows = np.flatnonzero((takes > 0) & (takes <= left * (1 + 1e-12)) & (after < now) & (order < free))
        if not len(rows):
            break
        rows = rows[np.argsort((after - now)[rows] / takes[rows], kind="stable")]
        rows = rows[: max(1, np.count_nonzero(takes[rows].cumsum() <= left))]
        order[rows] = round_up(order[rows] + step[rows], rules.pack[rows])
    return _shaved(order, use, limit, ~packed)


def _shaved(order: Floats, use: Floats, limit: float, divisible: Mask) -> Floats:
    """Tidy the loose quantities, and take off the last digit by which a caller's own sum might pass the limit."""
    movable = divisible & (use > 0)
    tidied = np.where(movable, tidy(order, 100 * order), order)
    if _used(use, tidied) == limit and (tidied == tidy(tidied, 1e6 * tidied)).all():
        return tidied
    excess, room = _used(use, order) - limit * (1 - 1e-14), _used(use * movable, order)
    return np.where(movable, order * max(1 - excess / room, 0.0), order) if excess > 0 and room > 0 else order
