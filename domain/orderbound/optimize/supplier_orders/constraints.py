"""One supplier's order: from what its items need to what its rules allow."""

import functools
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats
from orderbound.model.suppliers import Supplier
from orderbound.optimize.supplier_orders.lines import CUTS, Lines
from orderbound.optimize.supplier_orders.moves import SLACK, LineRange, cheapest_moves, through

# As a share of the order.
_NOTABLE_WASTE = 0.01


@dataclass(frozen=True)
class Fitted:
    """An order as the supplier's constraints leave it."""

    quantity: Floats
    status: str
    message: str | None = None
    may_wait: bool = False
    """It is under a minimum, and whether it should be put off is still to be judged."""


@dataclass(frozen=True)
class _Maximum:
    limit: float
    per_unit: Floats
    field: str
    """The item's, which gives `per_unit`."""
    name: str
    in_words: str
    """A template for an amount of it."""

    def excess(self, quantity: Floats) -> float:
        excess = float(np.nansum(quantity * self.per_unit)) - self.limit
        return excess if excess > SLACK * self.limit else 0.0


def _maximums(supplier: Supplier, lines: Lines) -> list[_Maximum]:
    every = (
        _Maximum(supplier.max_units, np.ones(len(lines.quantity)), "", "max_order_units", "{:.7g} units are"),
        _Maximum(supplier.max_volume, lines.unit_size, "unit_size", "max_order_volume", "a volume of {:.7g} is"),
        _Maximum(supplier.max_weight, lines.unit_weight, "unit_weight", "max_order_weight", "a weight of {:.7g} is"),
    )
    return [one for one in every if one.limit < math.inf]


def fit_to_constraints(supplier: Supplier, lines: Lines) -> Fitted:
    if lines.quantity.any() and supplier.name is None:
        return Fitted(lines.quantity, "no_supplier", "these items name no supplier; give each one to order it")
    order = _within_maximums(supplier, lines)
    if order.status in ("rules_not_met", "incomplete"):
        return order
    if failures := int(lines.failed.sum()):
        # Topping up, or putting off, would treat the order as if the failed items needed nothing.
        message = f"{failures} of this supplier's items failed, so the order may lack them; correct them and ask again"
        return Fitted(order.quantity, "incomplete", message)
    if not order.quantity.any() or not (shortfall := _shortfall(supplier, lines, order.quantity)):
        return order
    unpriced = np.isnan(lines.prices.unit_cost[order.quantity > 0]).any()
    if _missing_value(supplier, lines, order.quantity) and unpriced:
        return Fitted(order.quantity, "incomplete", "min_order_value cannot be checked; give every line a unit_cost")
    if was_cut := order.status == "cut":
        shortfall = f"{order.message}; what fits within it is under the minimum"
    if (topped := _top_up(supplier, lines, order.quantity)) is None:
        return Fitted(order.quantity, "rules_not_met", f"{shortfall}; {_obstacle(supplier, lines)}", not was_cut)
    if was_cut:
        return replace(order, quantity=topped)
    return _unless_waste_outweighs(Fitted(topped, "topped_up", shortfall, may_wait=True), lines, order.quantity)


def _unless_waste_outweighs(order: Fitted, lines: Lines, needed: Floats) -> Fitted:
    """A top-up that will be thrown away must cost less than the margin on all that the order sells."""
    if not lines.waste:
        return order
    waste = lines.waste.at(order.quantity)
    added = waste - lines.waste.at(needed)
    if added.sum() <= _NOTABLE_WASTE * order.quantity.sum():
        return order
    margins = (lines.margin * (order.quantity - waste))[order.quantity > 0]
    message = f"{order.message}; topping up throws away about {round(added.sum(), 1):.10g} unit(s) more"
    if np.nansum(margins) > lines.waste.cost @ waste:
        return replace(order, message=f"{message}, which the margin on the rest repays")
    if np.isnan(margins).any():
        return Fitted(needed, "rules_not_met", f"{message}; give each line a price, to see if that pays", may_wait=True)
    return Fitted(0 * needed, "put_off", f"{message}, which costs more than the order earns")


def cycle_for_minimum(supplier: Supplier, lines: Lines) -> float | None:
    """In days: the fewest whole reviews whose demand reaches the minimum; None if one does, or goods would expire."""
    demand = np.where(lines.failed, 0.0, lines.daily_demand)
    value, units = float(np.nansum(demand * lines.prices.unit_cost)), float(demand.sum())
    if not (supplier.has_minimum and units > 0):
        return None
    days = max(supplier.min_value / value if value else 0.0, supplier.min_units / units)
    review = float(np.median(lines.review_days[demand > 0]))
    reviews = math.ceil(days / review - SLACK)
    return round(reviews * review, 6) if 1 < reviews <= lines.life_days[demand > 0].min() / review + SLACK else None


def _within_maximums(supplier: Supplier, lines: Lines) -> Fitted:
    order = Fitted(lines.quantity, "as_needed" if lines.quantity.any() else "nothing_needed")
    for maximum in _maximums(supplier, lines):
        if np.isnan(maximum.per_unit[order.quantity > 0]).any():
            message = f"{maximum.name} cannot be checked; give every line a {maximum.field}"
            return Fitted(order.quantity, "incomplete", message)
        if excess := maximum.excess(order.quantity):
            needed = maximum.in_words.format(maximum.excess(lines.quantity) + maximum.limit)
            message = f"{needed} needed, above the maximum of {maximum.limit:.7g}"
            order = Fitted(_cut(lines, order.quantity, maximum.per_unit, excess), "cut", message)
            if not order.quantity.any():
                return Fitted(order.quantity, "rules_not_met", f"{message}; not even one pack or min_order fits")
    return order


def _missing_value(supplier: Supplier, lines: Lines, quantity: Floats) -> float:
    missing = supplier.min_value - float(np.nansum(lines.value(quantity)))
    return missing if missing > SLACK * supplier.min_value else 0.0


def _missing_units(supplier: Supplier, quantity: Floats) -> float:
    missing = supplier.min_units - float(quantity.sum())
    return missing if missing > SLACK * supplier.min_units else 0.0


def _shortfall(supplier: Supplier, lines: Lines, quantity: Floats) -> str | None:
    if missing := _missing_value(supplier, lines, quantity):
        return f"what is needed costs {supplier.min_value - missing:.2f}, under the minimum of {supplier.min_value:.2f}"
    if _missing_units(supplier, quantity):
        return f"{quantity.sum():.7g} units are needed, under the minimum of {supplier.min_units:.7g}"
    return None


def _obstacle(supplier: Supplier, lines: Lines) -> str:
    within = "".join(f" within {one.name} of {one.limit:.7g}" for one in _maximums(supplier, lines))
    return f"no packs of items that sell were found to reach it{within}; check pack_size, max_order and unit_cost"


def _cut(lines: Lines, start: Floats, per_unit: Floats, excess: float) -> Floats:
    """Drop the packs whose loss adds least to the cost of shortages."""
    rows = np.flatnonzero((start > 0) & (per_unit > 0))
    weight = lines.strictness if np.isnan(lines.underage[rows]).any() else lines.underage
    knots, harm = CUTS * lines.quantity[:, None] - (lines.quantity - start)[:, None], weight[:, None] * lines.shortages
    columns = (column[rows].tolist() for column in (start, lines.pack, lines.least, per_unit, knots, harm))
    ranges = [
        LineRange(pack, pack, quantity - least, quantity, worth, through(knots, harm))
        for quantity, pack, least, worth, knots, harm in zip(*columns, strict=True)
    ]
    quantity = start.copy()
    quantity[rows] -= cheapest_moves(ranges, excess) or quantity[rows]
    return quantity


def _top_up(supplier: Supplier, lines: Lines, start: Floats) -> Floats | None:
    """Add the packs that cost least to hold. If those pass a maximum before they are enough, add the smallest."""
    for by_holding in (True, False):
        quantity: Floats | None = start
        # Reaching a price break lowers the order's value again.
        while quantity is not None and _shortfall(supplier, lines, quantity):
            missing, worth = _missing_value(supplier, lines, quantity), np.nan_to_num(lines.prices.at(quantity))
            if not missing:
                missing, worth = _missing_units(supplier, quantity), np.ones(len(start))
            quantity = _added(supplier, lines, quantity, missing, worth, by_holding)
        if quantity is not None and not any(one.excess(quantity) for one in _maximums(supplier, lines)):
            return quantity
    return None


def _added(
    supplier: Supplier, lines: Lines, start: Floats, task: float, worth: Floats, by_holding: bool
) -> Floats | None:
    room_taken = sum((one.per_unit / one.limit for one in _maximums(supplier, lines)), np.zeros(len(start)))
    rows = np.flatnonzero((lines.daily_demand > 0) & (start < lines.most) & (room_taken >= 0))
    surplus = np.maximum(lines.surplus + start - lines.quantity, 0.0)
    first = np.maximum(lines.least - start, lines.pack)
    rates = lines.holding / lines.daily_demand
    costs = [
        functools.partial(_holding, rate, ahead) if by_holding else functools.partial(operator.mul, room)
        for rate, ahead, room in zip(*(column[rows].tolist() for column in (rates, surplus, room_taken)), strict=True)
    ]
    if (waste := lines.waste) and by_holding:
        costs = [
            functools.partial(_with_waste, cost, waste.line(row), float(waste.cost[row]), float(start[row]))
            for cost, row in zip(costs, rows.tolist(), strict=True)
        ]
    columns = (column[rows].tolist() for column in (lines.pack, first, lines.most - start, worth))
    ranges = [
        LineRange(pack, first, last, last, worth, cost)
        for pack, first, last, worth, cost in zip(*columns, costs, strict=True)
    ]
    if (moves := cheapest_moves(ranges, task, supplier.max_units - float(start.sum()))) is None:
        return None
    quantity = start.copy()
    quantity[rows] += moves
    return quantity


def _with_waste(
    holding: Callable[[float], float], waste: Callable[[float], float], cost: float, start: float, units: float
) -> float:
    return holding(units) + cost * (waste(start + units) - waste(start))


def _holding(rate: float, ahead: float, units: float) -> float:
    """Extra units stand until the stock ahead of them has sold down to the level."""
    return rate * units * (ahead + units / 2)
