"""What a sync did or would do: a table of every item, and a summary for the person who ran it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from orderbound import Notice
from orderbound_api.erp.changes import Change
from orderbound_api.erp.lots import expiry_figures
from orderbound_api.erp.notes import name_of, notes

_WRITTEN, _WAITING = ("created", "updated"), ("to_create", "to_update")


def table_of(changes: Sequence[Change]) -> pl.DataFrame:
    return pl.DataFrame([_row(change) for change in changes], infer_schema_length=None)


def _row(change: Change) -> dict[str, Any]:
    item = change.item
    old, new = item.rule.levels if item.rule else (None, None), change.levels or (None, None)
    figures = {
        "old_minimum": old[0],
        "old_maximum": old[1],
        "minimum": new[0],
        "maximum": new[1],
        "expected_order": change.expected_order,
        "order_quantity": change.order_quantity,
        "on_hand": item.on_hand,
        "on_order": item.on_order,
        "reserved": item.reserved,
        "lead_time_days": item.supply.lead_time_days,
    }
    return {
        "sku": item.sku,
        "location": item.location,
        "status": change.status,
        **{name: None if value is None else round(float(value), 6) for name, value in figures.items()},
        "unit": item.unit,
        "supplier": item.supply.supplier,
        "description": item.description,
        "warnings": ";".join(warning.code for warning in change.warnings) or None,
        "error": change.error and change.error.message,
        "days_sold_out": None if item.stockouts is None else len(item.stockouts),
        "lead_time_std_days": item.supply.lead_time_std_days,
        "past_lead_time_days": item.past_lead_time_days,
        **expiry_figures(item, change.answer),
    }


def summary(changes: Sequence[Change], warnings: Sequence[Notice], *, write: bool) -> Iterator[str]:
    yield from notes(changes, warnings)
    counts = Counter[str](change.status for change in changes)
    written, waiting = (sum(counts[status] for status in statuses) for statuses in (_WRITTEN, _WAITING))
    if not write:
        yield "Nothing was written. Add --write to store these levels." if waiting else "Nothing would change."
    elif waiting or counts["unknown"] or counts["refused"]:
        for change in changes:
            if change.status == "unknown":
                yield f"The write of {name_of(change.item)} got no reply, so it may or may not have happened."
        yield f"{written} rule(s) were written, and the table says which. It is safe to run the command again."
