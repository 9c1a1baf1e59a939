"""One supplier's order: from what its items need to what its rules allow."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats
from orderbound.model.suppliers import Supplier
from orderbound.optimize.supplier_orders.lines import CUTS, Lines
from orderbound.optimize.supplier_orders.moves import SLACK, LineRange, cheapest_moves, through


@dataclass(frozen=True)
class Fitted:
    """An order as the supplier's constraints leave it."""

    quantity: Floats
    status: str
    message: str | None = None


def fit_to_constraints(supplier: Supplier, lines: Lines) -> Fitted:
    units, failures = float(lines.quantity.sum()), int(lines.failed.sum())
    order = Fitted(lines.quantity, "as_needed" if units else "nothing_needed")
    if units and supplier.name is None:
        return Fitted(lines.quantity, "no_supplier", "these items name no supplier; give each one to order it")
    if units > supplier.max_units * (1 + SLACK):
        message = f"{units:.7g} units are needed, above the maximum of {supplier.max_units:.7g}"
        order = Fitted(_cut(lines, units - supplier.max_units), "cut", message)
        if not order.quantity.any():
            return Fitted(order.quantity, "rules_not_met", f"{message}; not even one pack or min_order fits")
    if failures:
        # Topping up, or putting off, would treat the order as if the failed items needed nothing.
        message = f"{failures} of this supplier's items failed, so the order may lack them; correct them and ask again"
        return Fitted(order.quantity, "incomplete", message)
    if not units or not (shortfall := _shortfall(supplier, lines, order.quantity)):
        return order
    if _missing_value(supplier, lines, order.quantity) and np.isnan(lines.unit_cost[order.quantity > 0]).any():
        return Fitted(order.quantity, "incomplete", "min_order_value cannot be checked; give every line a unit_cost")
    if order.status != "cut" and not lines.urgent.any():
        return Fitted(0 * order.quantity, "put_off", f"{shortfall}, and every line can wait for the next review")
    if (topped := _top_up(supplier, lines, order.quantity)) is None:
        return Fitted(order.quantity, "rules_not_met", f"{shortfall}; {_obstacle(supplier)}")
    return replace(order, quantity=topped) if order.status == "cut" else Fitted(topped, "topped_up", shortfall)


def _missing_value(supplier: Supplier, lines: Lines, quantity: Floats) -> float:
    missing = supplier.min_value - float(np.nansum(quantity * lines.unit_cost))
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


def _obstacle(supplier: Supplier) -> str:
    within = f" within max_order_units of {supplier.max_units:.7g}" if supplier.max_units < math.inf else ""
    return f"no packs of items that sell were found to reach it{within}; check pack_size, max_order and unit_cost"


def _cut(lines: Lines, excess: float) -> Floats:
    """Drop the packs whose loss adds least to the cost of shortages."""
    rows = np.flatnonzero(lines.quantity > 0)
    weight = lines.strictness if np.isnan(lines.underage[rows]).any() else lines.underage
    harm = weight[:, None] * lines.shortages
    columns = (column[rows].tolist() for column in (lines.quantity, lines.pack, lines.least, harm))
    ranges = [
        LineRange(pack, pack, quantity - least, quantity, 1.0, through((CUTS * quantity).tolist(), harm))
        for quantity, pack, least, harm in zip(*columns, strict=True)
    ]
    quantity = lines.quantity.copy()
    quantity[rows] -= cheapest_moves(ranges, excess) or quantity[rows]
    return quantity


def _top_up(supplier: Supplier, lines: Lines, start: Floats) -> Floats | None:
    """Add the packs that cost least to hold. If those fill the order before they pay for it, add the dearest."""
    for by_holding in (True, False):
        quantity: Floats | None = start
        if missing := _missing_value(supplier, lines, start):
            quantity = _added(supplier, lines, start, missing, np.nan_to_num(lines.unit_cost), by_holding)
        if quantity is not None and (missing := _missing_units(supplier, quantity)):
            quantity = _added(supplier, lines, quantity, missing, np.ones(len(start)), by_holding)
        if quantity is not None:
            return quantity
    return None


def _added(
    supplier: Supplier, lines: Lines, start: Floats, task: float, worth: Floats, by_holding: bool
) -> Floats | None:
    rows = np.flatnonzero((lines.daily_demand > 0) & (start < lines.most))
    surplus = np.maximum(lines.surplus + start - lines.quantity, 0.0)
    first = np.maximum(lines.least - start, lines.pack)
    columns = (lines.pack, first, lines.most - start, worth, lines.holding / lines.daily_demand, surplus)
    ranges = [
        LineRange(pack, first, last, last, worth, functools.partial(_holding, rate, ahead) if by_holding else float)
        for pack, first, last, worth, rate, ahead in zip(*(column[rows].tolist() for column in columns), strict=True)
    ]
    if (moves := cheapest_moves(ranges, task, supplier.max_units - float(start.sum()))) is None:
        return None
    quantity = start.copy()
    quantity[rows] += moves
    return quantity


def _holding(rate: float, ahead: float, units: float) -> float:
    """Extra units wait until the stock ahead of them has sold."""
    return rate * units * (ahead + units / 2)
