"""The replenishments of a batch, as orders by supplier."""

import math
from collections import defaultdict

import numpy as np

from orderbound.answers.batch import Answers
from orderbound.arrays import Column, Floats, Mask, quietly, tidy
from orderbound.decision import Batch, Outcome, Progress
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NO_CUSTOMERS
from orderbound.model.suppliers import Supplier, group_items, labels, read_suppliers, some_of
from orderbound.optimize.stock_plan.planning import GOALS, plan_levels, replenished
from orderbound.optimize.supplier_orders.constraints import cycle_for_minimum
from orderbound.optimize.supplier_orders.fitting import SupplierOrders, fit_orders
from orderbound.optimize.supplier_orders.lines import Lines
from orderbound.optimize.supplier_orders.records import (
    OrderLine,
    Purchase,
    PurchaseOrder,
    PurchaseTotals,
    SupplierSummary,
    Transfer,
    TransferLine,
)
from orderbound.problems import Notice
from orderbound.stocking.deciding import Decided, by_own_aims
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
    kept = (
        replenished(plan_levels(batch, advance), batch.items)
        if batch.settings.has(*GOALS).any()
        else Replenished.of(by_own_aims(batch, advance))
    )
    answers, fitted = kept.answers, fit_orders(items, kept.parts, suppliers)
    lines, quantity, put_off = fitted.lines, fitted.quantity, items.nowhere.copy()
    for supplier, order in zip(suppliers, fitted.orders, strict=True):
        put_off[supplier.rows] = order.status == "put_off"
    discontinued = (items["discontinued"] == 1) & ~lines.failed
    figures = _figures(lines, quantity, put_off, discontinued)

    days = (quantity - lines.quantity) / lines.daily_demand
    message = "the supplier's minimum adds {days} days of demand; ask for a lower one, or buy elsewhere"
    answers.report.warn(days > _LONG_TOP_UP_DAYS, "long_top_up", message, days=np.round(days))
    columns = answers.columns | figures
    results = Answers(Purchase, Items(columns, answers.report), columns)
    totals = _totals(items, suppliers, fitted, figures, _transfers(items, kept.parts, quantity))
    if count := int((lines.failed & (items.has("supplied_by") | items.has(NO_CUSTOMERS))).sum()):
        message = f"{count} store, kit or replaced row(s) failed, so the orders may lack their demand; see their errors"
        warnings.append(Notice("items_left_out", message))
    return Outcome([results], totals, (*of_terms, *warnings, *kept.warnings, *_surprises(totals.suppliers)))


def _figures(lines: Lines, quantity: Floats, put_off: Mask, discontinued: Mask) -> dict[str, Column]:
    needed, value = lines.quantity, lines.value(quantity)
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
        "unit_cost": lines.prices.at(quantity).copy(),
        "needed_quantity": needed,
        "reason": np.select(list(reasons.values()), list(reasons), "not_needed").astype(object),
    }


def _totals(
    items: Items,
    suppliers: list[Supplier],
    fitted: SupplierOrders,
    figures: dict[str, Column],
    transfers: list[Transfer],
) -> PurchaseTotals:
    columns = [
        np.where(figures[name] == figures[name], figures[name], np.array(None)).tolist()
        if name in figures
        else labels(items, name)
        for name in OrderLine.__dataclass_fields__
    ]
    every_line = [OrderLine(*row) for row in zip(*columns, strict=True)]
    orders, summaries = [], []
    for supplier, order in zip(suppliers, fitted.orders, strict=True):
        lines = fitted.lines.take(np.array(supplier.rows))
        own = [every_line[row] for row in supplier.rows]
        bought = [line for line in own if line.order_quantity > 0]
        message, cycle = order.message, cycle_for_minimum(supplier, lines)
        if cycle and order.status in ("topped_up", "put_off"):
            message = f"{message}; most reviews fall short of it, so consider ordering every {cycle:g} days"
        summary = SupplierSummary(
            supplier.name,
            order.status,
            message,
            order_value=_sum([line.order_value for line in bought]),
            order_units=_sum([line.order_quantity for line in bought]) or 0.0,
            min_order_value=supplier.min_value or None,
            min_order_units=supplier.min_units or None,
            max_order_units=_if_finite(supplier.max_units),
            failed_items=int(lines.failed.sum()),
            discontinued_items=sum(line.reason == "discontinued" for line in own),
            max_order_volume=_if_finite(supplier.max_volume),
            max_order_weight=_if_finite(supplier.max_weight),
            suggested_review_days=cycle,
        )
        summaries.append(summary)
        if bought:
            orders.append(PurchaseOrder(**vars(summary), lines=bought))
    return PurchaseTotals(_sum([order.order_value for order in orders]), orders, summaries, transfers)


def _transfers(items: Items, parts: list[Decided], quantity: Floats) -> list[Transfer]:
    wanted, skus, descriptions = (
        np.concatenate([part.order_alone.quantity for part in parts]),
        items.lists("sku"),
        items.lists("description"),
    )
    by_route: dict[tuple[str, str | None], list[TransferLine]] = defaultdict(list)
    locations = items.lists("location")
    for row in np.flatnonzero(items.has("supplied_by") & (quantity > 0)):
        line = TransferLine(skus[row], descriptions[row], quantity[row].item(), wanted[row].item())
        by_route[items["supplied_by"][row], locations[row]].append(line)
    return [
        Transfer(*route, _sum([line.order_quantity for line in lines]) or 0.0, lines)
        for route, lines in sorted(by_route.items(), key=lambda entry: (entry[0][0], entry[0][1] or ""))
    ]


def _if_finite(limit: float) -> float | None:
    return limit if limit < math.inf else None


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
