"""The parameters of a query, and the format of a reply."""

import difflib
from collections.abc import Iterable
from typing import Any

from orderbound.decisions import DECISIONS
from orderbound.fields.date_kinds import Dates, Weekdays
from orderbound.fields.items import Items, unknown_field
from orderbound.fields.kinds import Choice, FamilySet, Names
from orderbound.fields.list_kinds import Flags, Series
from orderbound.fields.vocabulary import STOCKED_ITEM, Vocabulary
from orderbound.problems import quoted, refusal
from orderbound.sources.options import SALES_OPTIONS, further_parameters

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# The files of a request, as parts of a multipart body and as flags of `orderbound plan`.
PARTS = {
    "sales": "A sales file.",
    "items": "A table of items. Beside a sales file it gives their costs and stock.",
    "open_orders": "What is on order: sku, quantity and due_date.",
    "events": "Dates or spans, each with a name and optionally a sku, a location and an uplift.",
    "suppliers": "Each supplier's lead time, cycle and calendar, and its least and largest order.",
    "past_orders": "Orders to learn lead times from: supplier, sku, order_date and received_date.",
    "customer_orders": "Customers' firm orders: sku, quantity and due_date.",
    "components": "What goes into each kit: sku, component and quantity.",
}

FORMAT: Vocabulary = {"format": Choice("The reply's format; otherwise Accept decides.", tuple(MEDIA_TYPES))}
# Where decisions describe a name differently, an item's field has the last word.
EVERY_PARAMETER = (
    {name: kind for decision in DECISIONS.values() for name, kind in (decision.fields | decision.settings).items()}
    | FORMAT
    | STOCKED_ITEM
    | SALES_OPTIONS
)
# Those that go by a pattern, such as items_on_hand_column, are too many to list in any help.
FURTHER_PARAMETERS = {
    name: kind
    for decision in DECISIONS.values()
    for name, kind in further_parameters(decision).items()
    if name not in EVERY_PARAMETER
}
_REPEATABLE = {
    name
    for name, kind in (EVERY_PARAMETER | FURTHER_PARAMETERS).items()
    if isinstance(kind, Names | FamilySet | Flags | Series | Dates | Weekdays)
}


def asked_format(query: dict[str, Any]) -> str | None:
    # The readers check the other names, but have never heard of this one.
    for name in query.keys() - EVERY_PARAMETER.keys() - FURTHER_PARAMETERS.keys():
        if difflib.get_close_matches(name, EVERY_PARAMETER, n=1, cutoff=0.8) == ["format"]:
            raise refusal(name, "unknown_field", unknown_field(name, FORMAT))
    asked = Items.one({"format": query.get("format")}, FORMAT)
    return list(MEDIA_TYPES)[int(asked["format"][0])] if asked.has("format")[0] else None


def query_record(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    record: dict[str, str] = {}
    for name, value in pairs:
        if name in record and name not in _REPEATABLE and value != record[name]:
            raise refusal(name, "conflict", f"{quoted(name)} is given twice; keep one")
        record[name] = f"{record[name]},{value}" if name in record and name in _REPEATABLE else value
    return record
