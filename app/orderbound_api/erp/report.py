"""What a sync did or would do: a table of every item, and a summary for the person who ran it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from orderbound import Notice
from orderbound.problems import quoted
from orderbound_api.erp.changes import Change
from orderbound_api.erp.drafts.orders import Line
from orderbound_api.erp.records import Item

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
                yield f"The write of {_name(change.item)} got no reply, so it may or may not have happened."
        yield f"{written} rule(s) were written, and the table says which. It is safe to run the command again."


def notes(rows: Sequence[Change | Line], warnings: Sequence[Notice]) -> Iterator[str]:
    """The warnings, the errors, and the count of each status."""
    yield from (f"warning {warning.code}: {warning.message}" for warning in warnings)
    own = [(row.item, warning) for row in rows for warning in row.warnings if warning not in warnings]
    yield from _examples("warning", own)
    yield from _examples("error", [(row.item, row.error) for row in rows if row.error])
    counts = Counter[str](row.status for row in rows)
    yield ", ".join(f"{status}: {count}" for status, count in sorted(counts.items()))


def _examples(level: str, notices: list[tuple[Item, Notice]]) -> Iterator[str]:
    """One for each code, since the table holds only the codes of warnings."""
    counts, firsts = Counter(notice.code for _, notice in notices), dict[str, tuple[Item, Notice]]()
    for item, notice in notices:
        firsts.setdefault(notice.code, (item, notice))
    for code, (item, notice) in firsts.items():
        others = f" and {counts[code] - 1} more" if counts[code] > 1 else ""
        yield f"{level} {code}, {_name(item)}{others}: {notice.message}"


def _name(item: Item) -> str:
    return f"{quoted(item.sku)} in {quoted(item.location)}"
