"""Give a lead time from `past_orders` to each item that states none, and check the others' against it."""

import datetime
from dataclasses import fields

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present, quietly, taken
from orderbound.fields.date_kinds import day_of
from orderbound.fields.items import Items
from orderbound.forecasting.lead_times import LeadTimes, OrderLines, learn_lead_times
from orderbound.forecasting.parameters import LEAD_TIMES
from orderbound.model.suppliers import labels, supplier_key
from orderbound.problems import Notice, quoted, refusal

_MAX_LISTED = 10
# Each takes a fit of its own.
_MAX_TODAYS = 100


@quietly
def with_past_orders(
    items: Items, table: Items, bought: Mask | bool = True, started: datetime.date | None = None
) -> tuple[Items, tuple[Notice, ...]]:
    """A wrong row is left out, and named in a warning."""
    (table, warnings), not_bought = _checked(table), ~(items.nowhere | bought)
    today = items.get("today", float(day_of(started or datetime.date.today())))
    real, stated = (
        _lead_times(items.blanked(not_bought, "supplier", "sku"), table, today),
        items.has("lead_time_days") | not_bought,
    )
    _reject_unknown(items, ~stated & ~present(real.mean))
    learnt = ~stated & ~items.report.failed
    _warn(items, real, learnt, today)
    if not learnt.any():
        return items, warnings
    message = f"{learnt.sum()} item(s) take their lead time from past_orders, as they are known today"
    warnings += (Notice("lead_time_learnt", f"{message}; a replay uses that figure in earlier periods too"),)
    mean, std = np.where(learnt, np.round([real.mean, real.std], 2), np.nan)
    return items.with_columns(
        lead_time_days=items.get("lead_time_days", mean),
        lead_time_std_days=items.get("lead_time_std_days", np.where(mean == 0, 0.0, std)),
    ), warnings


def _checked(table: Items) -> tuple[Items, tuple[Notice, ...]]:
    """The right rows, the earliest order first."""
    table = table.copy()
    message = "supplier is missing; give the name that items use"
    table.report.reject(~table.has("supplier", "sku"), "supplier", "missing", message)
    table.require("order_date", "give the day that the order was placed, as 2026-03-31")
    message = "received_date is before order_date; correct one of them, or leave it empty if the order is open"
    table.report.reject(table["received_date"] < table["order_date"], "received_date", "conflict", message)
    wrong = sorted(table.report.problems().items())
    texts = [f"past_orders, entry {row + 1} is left out: {found[0].message}" for row, found in wrong[:_MAX_LISTED]]
    if len(wrong) > _MAX_LISTED:
        texts.append(f"past_orders has {len(wrong) - _MAX_LISTED} more wrong entries, which are left out too")
    rows = np.flatnonzero(~table.report.failed)
    right = table.take(rows[np.argsort(table["order_date"][rows], kind="stable")])
    return right, tuple(Notice("wrong_past_order", text) for text in texts)


def _lead_times(items: Items, table: Items, today: Floats) -> LeadTimes:
    """A row for each item, from what was known on its own day."""
    found = np.full((len(fields(LeadTimes)), items.size), np.nan)
    if len(days := np.unique(today)) > _MAX_TODAYS:
        message = f"with past_orders, the items may have at most {_MAX_TODAYS} values of today; split the request"
        raise refusal("today", "out_of_range", message)
    names, placed = _Names(items, table), table["order_date"]
    for day in days[days >= placed.min(initial=np.inf)]:
        rows, known = np.flatnonzero(today == day), np.flatnonzero(placed <= day)
        waited = np.fmin(table["received_date"], day) - placed
        lines = OrderLines(names.supplier, names.item, placed, waited, ~(table["received_date"] <= day))
        of_suppliers, of_items = learn_lead_times(taken(lines, known), len(names.suppliers), names.supplier_of)
        supplier, item = names.match(rows, known)
        own, lent = taken(of_items, item), taken(of_suppliers, supplier)
        mean, std = np.where(item >= 0, [own.mean, own.std], [lent.mean, lent.std])
        found[:, rows] = np.where(supplier >= 0, [mean, std, lent.orders, lent.last_arrival, lent.overdue], np.nan)
    return LeadTimes(*found)


class _Names:
    """Numbers for the table's suppliers, and for each supplier's items."""

    def __init__(self, items: Items, table: Items) -> None:
        self.wanted = list(zip(_supplier_keys(items), labels(items, "sku"), strict=True))
        self.skus = labels(table, "sku")
        self.suppliers: dict[str | tuple[str | None], int] = {}
        self.items: dict[tuple[int, str | None], int] = {}
        # Orders that name no supplier have nothing in common, so each of their items stands alone.
        keys = (key or (sku,) for key, sku in zip(_supplier_keys(table), self.skus, strict=True))
        suppliers = [self.suppliers.setdefault(key, len(self.suppliers)) for key in keys]
        numbers = [self.items.setdefault(key, len(self.items)) for key in zip(suppliers, self.skus, strict=True)]
        self.supplier, self.item = np.array(suppliers, dtype=int), np.array(numbers, dtype=int)
        self.supplier_of = np.array([supplier for supplier, _ in self.items], dtype=int)

    def match(self, rows: Ints, known: Ints) -> tuple[Ints, Ints]:
        """The supplier and item of these rows, or −1. With no supplier, it is that of the sku's latest known order."""
        latest = dict(zip(self.skus[: len(known)], self.supplier[known].tolist(), strict=True))
        matches = []
        for key, sku in (self.wanted[row] for row in rows):
            supplier = self.suppliers.get(key, -1) if key or not sku else latest.get(sku, -1)
            matches.append((supplier, self.items.get((supplier, sku), -1) if sku else -1))
        suppliers, items = np.array(matches, dtype=int).T
        return suppliers, items


def _supplier_keys(table: Items) -> list[str]:
    names = labels(table, "supplier")
    keys = {name: supplier_key(name) for name in set(names)}
    return [keys[name] for name in names]


def _reject_unknown(items: Items, unknown: Mask) -> None:
    rows, names = np.flatnonzero(unknown & ~items.report.failed), labels(items, "supplier")
    messages = (
        f"lead_time_days is missing, and past_orders has no order from {quoted(name)} that had arrived by today; "
        "check the supplier's spelling, or give lead_time_days"
        if supplier_key(name)
        else "lead_time_days is missing, and past_orders has no order of this sku that had arrived by today; "
        "give the item's supplier, or lead_time_days"
        for name in (names[row] for row in rows)
    )
    items.report.reject_rows(rows, "lead_time_days", "missing", messages)


def _warn(items: Items, real: LeadTimes, learnt: Mask, today: Floats) -> None:
    report, stated, few = items.report, items["lead_time_days"], real.orders < LEAD_TIMES.few_orders
    message = "its lead time rests on only {orders} order(s), so its spread is mostly assumed; give lead_time_days"
    report.warn(learnt & few, "few_past_orders", f"{message} if you know it", orders=real.orders)
    silence = today - real.last_arrival
    message = "its lead time rests on orders of which the last arrived {days} days ago; check that it still holds"
    report.warn(learnt & (silence > LEAD_TIMES.stale_days), "old_past_orders", message, days=silence)
    message = (
        "its supplier has {lines} open line(s) in past_orders that are far older than its usual lead time, and count "
        "only in part or not at all; give their received_date or remove them, or give lead_time_days if it has stalled"
    )
    report.warn(learnt & (real.overdue > 0), "overdue_past_orders", message, lines=real.overdue)

    chance = LEAD_TIMES.differing_errors * real.std / np.sqrt(real.orders)
    least = np.maximum(np.maximum(LEAD_TIMES.differing_share * stated, LEAD_TIMES.differing_days), chance)
    message = (
        "its stated lead time of {stated} days is used, but past orders show {mean}, give or take {std}; "
        "correct it, or leave it out to use theirs"
    )
    figures = {"stated": stated, "mean": real.mean.round(1), "std": real.std.round(1)}
    report.warn(~few & (np.abs(real.mean - stated) > least), "lead_time_differs", message, **figures)
