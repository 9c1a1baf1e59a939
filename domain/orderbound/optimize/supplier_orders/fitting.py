"""From what each item needs by itself to what its supplier's order buys. Purchase orders and replays both ask here."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Mask, quietly, tidy
from orderbound.fields.items import Items
from orderbound.model.suppliers import Supplier
from orderbound.optimize.supplier_orders.constraints import Fitted, fit_to_constraints
from orderbound.optimize.supplier_orders.lines import Lines
from orderbound.optimize.supplier_orders.waiting import Misses, misses_if_waiting
from orderbound.stocking.deciding import Decided, by_part


@dataclass(frozen=True)
class SupplierOrders:
    lines: Lines
    orders: list[Fitted]
    """One for each supplier."""
    quantity: Floats
    """For each item."""


@quietly
def fit_orders(items: Items, parts: list[Decided], suppliers: list[Supplier]) -> SupplierOrders:
    lines = Lines.of(items, parts, _of_suppliers(items, [one for one in suppliers if one.has_maximum]))
    own_lines = [lines.take(np.array(supplier.rows)) for supplier in suppliers]
    orders = list(map(fit_to_constraints, suppliers, own_lines))
    under_minimum = [supplier for supplier, order in zip(suppliers, orders, strict=True) if order.may_wait]
    if under_minimum:
        misses = _misses(parts, _of_suppliers(items, under_minimum), _by_item(items, suppliers, orders))
        orders = [
            _unless_it_can_wait(order, own, misses.take(np.array(supplier.rows)))
            for supplier, own, order in zip(suppliers, own_lines, orders, strict=True)
        ]
    quantity = np.where(items.has("supplied_by"), lines.quantity, _by_item(items, suppliers, orders))
    return SupplierOrders(lines, orders, tidy(quantity, np.maximum(quantity, lines.quantity)))


def _of_suppliers(items: Items, suppliers: list[Supplier]) -> Mask:
    rows = items.nowhere.copy()
    for supplier in suppliers:
        rows[supplier.rows] = True
    return rows


def _by_item(items: Items, suppliers: list[Supplier], orders: list[Fitted]) -> Floats:
    quantity = np.zeros(items.size)
    for supplier, order in zip(suppliers, orders, strict=True):
        quantity[supplier.rows] = order.quantity
    return quantity


def _misses(parts: list[Decided], wanted: Mask, quantity: Floats) -> Misses:
    table = np.zeros((3, len(wanted)))
    for part, own in by_part(parts):
        if len(rows := np.flatnonzero(wanted[own])):
            found = misses_if_waiting(part.inventory.take(rows), quantity[own[rows]])
            table[:, own[rows]] = found.over_cycle, found.when_empty, found.runs_out
    return Misses(*table)


def _unless_it_can_wait(order: Fitted, lines: Lines, misses: Misses) -> Fitted:
    of_demand = np.where(lines.most > 0, lines.holding * lines.daily_demand, 0.0)
    if not order.may_wait or misses.call_for_order(lines.holding * order.quantity, of_demand):
        return order
    message = f"{order.message}, and waiting for the next review costs less than topping up"
    if run_out := np.count_nonzero(misses.runs_out * lines.quantity):
        message += f", though {run_out} line(s) will run out"
    return replace(order, quantity=0 * order.quantity, status="put_off", message=message)
