"""What was drafted or would be: a table of every item, and a summary for the person who ran it."""

from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from orderbound import Notice
from orderbound.problems import quoted
from orderbound_api.erp.drafts.orders import Line
from orderbound_api.erp.drafts.replacing import Replacement
from orderbound_api.erp.lots import expiry_figures
from orderbound_api.erp.notes import notes
from orderbound_api.erp.records import Draft


def table_of(lines: Sequence[Line]) -> pl.DataFrame:
    return pl.DataFrame([_row(line) for line in lines], infer_schema_length=None)


def _row(line: Line) -> dict[str, Any]:
    item, answer = line.item, line.answer
    figures = {
        "order_quantity": line.quantity if answer else None,
        "needed_quantity": answer.needed_quantity if answer else None,
        "expected_order": line.expected_order,
        "on_hand": item.on_hand,
        "on_order": item.on_order,
        "reserved": item.reserved,
        "lead_time_days": answer.lead_time_days if answer else item.supply.lead_time_days,
        "lead_time_std_days": item.supply.lead_time_std_days,
        "past_lead_time_days": item.past_lead_time_days,
    }
    return {
        "sku": item.sku,
        "location": item.location,
        "status": line.status,
        "supplier": item.supply.supplier,
        "draft": line.draft,
        "arrival_date": line.due and str(line.due),
        "reason": answer.reason if answer else None,
        **{name: None if value is None else round(float(value), 6) for name, value in figures.items()},
        "unit": item.unit,
        "description": item.description,
        "warnings": ";".join(warning.code for warning in line.warnings) or None,
        "error": line.error and line.error.message,
        **expiry_figures(item, answer),
    }


def summary(
    lines: Sequence[Line], replacement: Replacement, edited: Sequence[Draft], warnings: Sequence[Notice], *, write: bool
) -> Iterator[str]:
    message = "was edited, sent or left unfinished, so it is kept and counts as on order; confirm or delete it"
    yield from notes(lines, [*warnings, *(Notice("draft_edited", f"{draft.name} {message}") for draft in edited)])
    for draft in replacement.outdated:
        yield f"{draft.name}, an earlier draft: {'removed' if draft in replacement.removed else 'to_remove'}"
    for order in replacement.orders:
        first = order.lines[0]
        name = f"{first.draft or 'a draft'}, {quoted(first.item.supply.supplier)} for {quoted(first.item.location)}"
        yield f"{name}, {len(order.lines)} line(s): {first.status}"
    waiting = replacement.outdated != replacement.removed or any(line.status == "to_draft" for line in lines)
    if not write:
        yield "Nothing was written. Add --write to store these drafts." if waiting else "Nothing would change."
    elif waiting or any(line.status in ("refused", "unknown") for line in lines):
        yield "Not every draft is known to be written. It is safe to run the command again."
