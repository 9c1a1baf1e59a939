"""The shapes of batch replies. The replies themselves are written as columns; the tests hold them to these."""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Any, get_type_hints

from pydantic import BaseModel, Field, create_model

from orderbound import Notice
from orderbound.answers.batch import Labelled
from orderbound.decision import Decision, Source
from orderbound.sources.reading import Reading, Unmatched


@dataclass(frozen=True)
class RowError:
    """The field and code of the item's first problem, with the message of each."""

    field: str | None
    code: str
    message: str
    row: int | None


@dataclass(frozen=True)
class FailedItem(Labelled):
    error: RowError


@dataclass(frozen=True)
class Summary:
    total: int
    failed: int


@dataclass(frozen=True)
class Health:
    status: str


class _Reply(BaseModel):
    summary: Summary
    pool: bool = Field(description="Whether the items were taken as one catalogue, so that auto learnt from all.")
    warnings: list[Notice] = Field(description="About the files, or the request as a whole.")
    reading: Reading | None = None
    open_orders_reading: Reading | None = None


class _SalesReply(_Reply):
    items_reading: Reading | None = None
    events_reading: Reading | None = None
    unmatched: Unmatched | None = None


def reply_model(name: str, decision: Decision, source: Source | None) -> type[BaseModel]:
    record: Any = decision.record
    if source != "items" and not decision.looks_back:
        record = _dated(record)
    totals: dict[str, Any] = get_type_hints(decision.totals) if decision.totals else {}
    fields: dict[str, Any] = {"results": list[record | FailedItem], **totals}
    fields |= {f"{table}_reading": (Reading | None, None) for table in decision.tables}
    return create_model(name, __base__=_Reply if source == "items" else _SalesReply, **fields)


@functools.cache
def _dated(record: Any) -> type:
    """The record as it is for a sales file, with the first day of the period that it is for."""
    period_start = ("period_start", str | None, dataclasses.field(default=None))
    name, namespace = f"Sales{record.__name__}", {"__doc__": record.__doc__, "__module__": __name__}
    return dataclasses.make_dataclass(name, [period_start], bases=(record,), namespace=namespace, frozen=True)
