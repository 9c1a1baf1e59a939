"""From a Python caller's items to a batch, and from there to its answers."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeAlias

from orderbound.answers.batch import Answers
from orderbound.decision import Batch, Decision, no_progress
from orderbound.fields.items import Items
from orderbound.library.tables import Table, read_table, row_labels
from orderbound.problems import Notice
from orderbound.sources.python import FileBatch

# A record for each item, a column for each field, a frame, or what read_sales or read_items gave.
ItemSource: TypeAlias = Table | Batch


def decided(
    decision: Decision, items: ItemSource, defaults: Mapping[str, Any], **asked: Any
) -> tuple[Answers[Any], Any]:
    """The answers, with the warnings about the batch as a whole, and the decision's totals."""
    batch = batch_for(decision, items, defaults, **asked)
    outcome = decision.decide(batch, no_progress)
    start = decision.shared_columns(batch).get("period_start")
    answers = Answers.joined(outcome.results)
    return answers.about((*batch.warnings, *outcome.warnings), start, row_labels(items)), outcome.totals


def batch_for(decision: Decision, items: ItemSource, defaults: Mapping[str, Any], **asked: Any) -> Batch:
    """`asked` holds the decision's settings and further tables, with None for those not given."""
    if isinstance(items, FileBatch):
        batch = items.for_decision(decision, defaults)
    else:
        batch = items if isinstance(items, Batch) else Batch(read_table("items", items, decision.fields))
        batch = dataclasses.replace(batch, items=batch.items.with_defaults(Items.one(defaults, decision.fields)))
    given = {name: table for name in decision.tables if (table := asked.pop(name, None)) is not None}
    tables = {name: table.copy() for name, table in batch.tables.items()}
    tables |= {name: read_table(name, table, decision.tables[name]) for name, table in given.items()}
    settings = Items.one(asked, decision.settings).with_defaults(batch.settings)
    # A table has no answers of its own to carry the warnings about its columns.
    unread = [Notice(one.code, f"{name}: {one.template}") for name in given for one in tables[name].report.warnings]
    warnings = (*batch.warnings, *unread)
    return dataclasses.replace(batch, items=batch.items.copy(), settings=settings, tables=tables, warnings=warnings)
