"""What to draft: the purchase orders of an ERP's items, one for each supplier and warehouse."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np

from orderbound import Answers, Failure, Notice
from orderbound.decision import Batch, no_progress
from orderbound.decisions.purchase_orders import DECISION
from orderbound.fields.items import Items
from orderbound.model.suppliers import labels, raise_if_wrong, read_suppliers, some_of, supplier_key
from orderbound.optimize.supplier_orders.records import Purchase
from orderbound.problems import refusal
from orderbound.sources.batches import read_batch
from orderbound_api.erp.chains import Decided, decide_with_chains
from orderbound_api.erp.changes import error_of, prepared
from orderbound_api.erp.lead_times import Past
from orderbound_api.erp.levels import expected_order, rounded_up
from orderbound_api.erp.records import Item, Levels
from orderbound_api.erp.source import batch_of, keys_of
from orderbound_api.settings import LimitSettings

Status: TypeAlias = Literal["to_draft", "drafted", "unchanged", "no_order", "skipped", "refused", "unknown"]

_NO_SALES = Notice("no_sales", "it has no sales in the history, so nothing is drafted for it")
_NOT_BOUGHT = Notice("no_supplier", "the ERP has no supplier to buy it from here; add one if it should be drafted")


@dataclass
class Line:
    item: Item
    status: Status
    answer: Purchase | None = None
    quantity: float = 0.0
    due: date | None = None
    expected_order: float | None = None
    """What the ERP's scheduler will order besides, by the item's present rule."""
    draft: str | None = None
    warnings: list[Notice] = field(default_factory=list)
    error: Notice | None = None


def read_supplier_terms(path: Path) -> tuple[Items, tuple[Notice, ...]]:
    """Any wrong row refuses the file, before the ERP is read."""
    files = {"items": b'{"items": []}', "suppliers": path.read_bytes()}
    batch = read_batch(DECISION, files, {}, LimitSettings().limits, "items")
    if (table := batch.tables.get("suppliers")) is None:
        raise refusal("suppliers", "empty_file", "the file of --suppliers is empty; fill it, or remove the flag")
    raise_if_wrong(table, "suppliers", table.report.failed)
    read_suppliers(table)
    return table, batch.warnings


def plan_lines(
    items: Sequence[Item], first: date, last: date, query: Mapping[str, Any], past: Past, *, counts_drafts: bool
) -> tuple[list[Line], tuple[Notice, ...]]:
    """A line for each item, and the warnings about the orders as a whole."""

    def decide(wanted: list[Item]) -> Decided[Purchase]:
        # The calendars count from the ERP's day, wherever the history ends.
        batch = batch_of(wanted, first, last, past.today, {**query, "today": str(past.today)})
        batch = _with_orders(batch, wanted, past.suppliers)
        outcome = DECISION.decide(batch, no_progress)
        # Each order's own message says more than the warning that sums them up.
        orders, summed_up = outcome.totals.suppliers, {"no_supplier", *(one.status for one in outcome.totals.suppliers)}
        warnings = [one for one in (*batch.warnings, *outcome.warnings) if one.code not in summed_up]
        warnings += [
            Notice(one.status, f"{one.supplier}: {one.message}") for one in orders if one.supplier and one.message
        ]
        return dict(zip(keys_of(batch), Answers.joined(outcome.results), strict=True)), warnings

    items = prepared(items, first, last, query, past, is_drafted=True)
    items, (answers, warnings) = decide_with_chains(items, first, last, decide)
    return [_line(item, answers.get(item.key), counts_drafts) for item in items], tuple(warnings)


def _with_orders(batch: Batch, items: Sequence[Item], terms: Items | None) -> Batch:
    """Each draft stands as a supplier of its own, since the terms hold for each. What is not drafted has none."""
    bought = [item for item in items if item.supply.party is not None and not item.obstacle]
    orders = {item.key: f"{item.supply.supplier} #{item.supply.party} for {item.location}" for item in bought}
    names = np.array([orders.get(key) for key in keys_of(batch)], dtype=object)
    batch = replace(batch, items=batch.items.with_columns(supplier=names), settings=Items.one({}, DECISION.settings))
    if terms is None:
        return batch
    listed = labels(terms, "supplier")
    used = {orders[item.key]: supplier_key(item.supply.supplier) for item in bought}
    row_of = {supplier_key(name): row for row, name in enumerate(listed)}
    rows = {order: row_of[key] for order, key in used.items() if key in row_of}
    table = terms.take(np.array([*rows.values()], dtype=int)).with_columns(supplier=np.array([*rows], dtype=object))
    unused = [listed[row] for row in sorted({*row_of.values()} - {*rows.values()})]
    message = f"no item is bought from {some_of(unused)}, so those terms were not used; spell the name as the ERP does"
    warnings = (Notice("unmatched_supplier", message),) if unused else ()
    return replace(batch, tables={"suppliers": table} if rows else {}, warnings=(*batch.warnings, *warnings))


def _line(item: Item, answer: Purchase | Failure | None, counts_drafts: bool) -> Line:
    if item.obstacle or answer is None or item.supply.party is None:
        return Line(item, "skipped", error=item.obstacle or (_NOT_BOUGHT if answer else _NO_SALES))
    if isinstance(answer, Failure):
        return Line(item, "skipped", error=error_of(item, answer))
    quantity = rounded_up(answer.order_quantity, item.precision)
    # With no rule, an ERP still asks for what its forecast lacks.
    levels = item.rule.levels if item.rule else Levels(0.0, 0.0)
    besides = expected_order(replace(item, forecast=item.forecast + quantity * counts_drafts), levels)
    warnings = [*answer.warnings, *item.warnings, *_doubts(quantity, besides, counts_drafts)]
    due = date.fromisoformat(answer.arrival_date) if quantity and answer.arrival_date else None
    return Line(item, "to_draft" if due else "no_order", answer, quantity, due, besides, warnings=warnings)


def _doubts(quantity: float, besides: float, counts_drafts: bool) -> Iterator[Notice]:
    if quantity and besides:
        remedy = "lower or remove its rule"
        if not counts_drafts:
            remedy = "it does not count drafts, so confirm this one and run it again before you act on its requests"
        message = f"the ERP's scheduler will ask for {besides:g} besides the {quantity:g} in the draft; {remedy}"
        yield Notice("scheduler_orders_too", message)
