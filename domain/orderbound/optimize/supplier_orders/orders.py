"""The replenishments of a batch, as orders by supplier."""

import math

import numpy as np

from orderbound.answers.batch import Answers
from orderbound.arrays import Column, Floats, Mask, quietly, tidy
from orderbound.decision import Batch, Outcome, Progress
from orderbound.fields.items import Items
from orderbound.model.suppliers import Supplier, group_items, labels, read_suppliers, some_of
from orderbound.optimize.stock_plan.planning import GOALS, plan_levels, replenished
from orderbound.optimize.supplier_orders.constraints import Fitted, fit_to_constraints
from orderbound.optimize.supplier_orders.lines import Lines
from orderbound.optimize.supplier_orders.records import (
    OrderLine,
    Purchase,
    PurchaseOrder,
    PurchaseTotals,
    SupplierSummary,
)
from orderbound.problems import Notice
from orderbound.stocking.deciding import by_own_aims
from orderbound.stocking.replenished import Replenished
from orderbound.stocking.terms import with_terms

_LONG_TOP_UP_DAYS = 365
_TO_LOOK_INTO = {
    "incomplete": "the orders of {} are incomplete; see their messages",
    "rules_not_met": "the rules of {} could not be met; see their messages",
    "put_off": "the orders of {} are under their minimums, and are put off",
}


@quietly
def order_by_supplier(batch: Batch, advance: Progress) -> Outcome:
    batch, of_terms = with_terms(batch)
    items = batch.items
    suppliers, warnings = group_items(items, read_suppliers(batch.tables.get("suppliers")))
    capped = items.nowhere.copy()
    for supplier in suppliers:
        capped[supplier.rows] = supplier.max_units < math.inf
    kept = (
        replenished(plan_levels(batch, advance), batch.items)
        if batch.settings.has(*GOALS).any()
        else Replenished.of(by_own_aims(batch, advance))
    )
    answers, lines = kept.answers, Lines.of(items, kept.parts, capped)

    fitted = [fit_to_constraints(supplier, lines.take(np.array(supplier.rows))) for supplier in suppliers]
    quantity, put_off = lines.quantity.copy(), items.nowhere.copy()
    for supplier, order in zip(suppliers, fitted, strict=True):
        quantity[supplier.rows], put_off[supplier.rows] = order.quantity, order.status == "put_off"
    quantity = tidy(quantity, np.maximum(quantity, lines.quantity))
    discontinued = (items["discontinued"] == 1) & ~lines.failed
    figures = _figures(lines, quantity, put_off, discontinued)

    days = (quantity - lines.quantity) / lines.daily_demand
    message = "the supplier's minimum adds {days} days of demand; ask for a lower one, or buy elsewhere"
    answers.report.warn(days > _LONG_TOP_UP_DAYS, "long_top_up", message, days=np.round(days))
    columns = answers.columns | figures
    results = Answers(Purchase, Items(columns, answers.report), columns)
    totals = _totals(items, suppliers, fitted, figures | {"unit_cost": lines.unit_cost}, lines.failed)
    return Outcome([results], totals, (*of_terms, *warnings, *kept.warnings, *_surprises(totals.suppliers)))


def _figures(lines: Lines, quantity: Floats, put_off: Mask, discontinued: Mask) -> dict[str, Column]:
    needed, value = lines.quantity, quantity * lines.unit_cost
    reasons = {
        "discontinued": discontinued,
        "put_off": put_off & (needed > 0),
        "topped_up": quantity > needed * (1 + 1e-12),
        "cut": quantity < needed * (1 - 1e-12),
        "needed": quantity > 0,
    }
    return {
        "order_quantity": quantity,
        "order_value": tidy(value, value),
        "needed_quantity": needed,
        "reason": np.select(list(reasons.values()), list(reasons), "not_needed").astype(object),
    }


def _totals(
    items: Items,
    suppliers: list[Supplier],
    fitted: list[Fitted],
    figures: dict[str, Column],
    failed: Mask,
) -> PurchaseTotals:
    columns = [
        np.where(figures[name] == figures[name], figures[name], np.array(None)).tolist()
        if name in figures
        else labels(items, name)
        for name in OrderLine.__dataclass_fields__
    ]
    every_line = [OrderLine(*row) for row in zip(*columns, strict=True)]
    orders, summaries = [], []
    for supplier, order in zip(suppliers, fitted, strict=True):
        own = [every_line[row] for row in supplier.rows]
        bought = [line for line in own if line.order_quantity > 0]
        summary = SupplierSummary(
            supplier.name,
            order.status,
            order.message,
            order_value=_sum([line.order_value for line in bought]),
            order_units=_sum([line.order_quantity for line in bought]) or 0.0,
            min_order_value=supplier.min_value or None,
            min_order_units=supplier.min_units or None,
            max_order_units=supplier.max_units if supplier.max_units < math.inf else None,
            failed_items=int(failed[supplier.rows].sum()),
            discontinued_items=sum(line.reason == "discontinued" for line in own),
        )
        summaries.append(summary)
        if bought:
            orders.append(PurchaseOrder(**vars(summary), lines=bought))
    return PurchaseTotals(_sum([order.order_value for order in orders]), orders, summaries)


def _sum(values: list[float | None]) -> float | None:
    """Without binary noise; None if a value is."""
    return None if None in values else float(f"{math.fsum(filter(None, values)):.14g}")


def _surprises(summaries: list[SupplierSummary]) -> list[Notice]:
    found = []
    for status, message in _TO_LOOK_INTO.items():
        if names := [one.supplier or "no supplier" for one in summaries if one.status == status]:
            found.append(Notice(status, message.format(some_of(names))))
    if any(one.status == "no_supplier" for one in summaries):
        found.append(
            Notice("no_supplier", "some items to be ordered name no supplier; they form an order of their own")
        )
    if count := sum(one.discontinued_items for one in summaries):
        found.append(Notice("discontinued", f"discontinued or blocked items are not bought; there are {count}"))
    return found
