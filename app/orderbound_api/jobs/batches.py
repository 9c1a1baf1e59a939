"""A batch of items, from JSON, an item table, or a sales file."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from orderbound.arrays import Ints
from orderbound.items.batch import Items, unknown_field
from orderbound.items.vocabulary import LABELS, Vocabulary
from orderbound.problems import quoted, refusal
from orderbound_api.errors import enforce, limit_message, unreadable
from orderbound_api.files.item_table import read_item_table
from orderbound_api.files.sales.histories import read_sales
from orderbound_api.files.sales.joining import join_item_table
from orderbound_api.files.units import check_units
from orderbound_api.json_body import looks_like_json, parse_json
from orderbound_api.options import SalesOptions, TableOptions, beside_sales
from orderbound_api.settings import Limits

_SEASONS = {"day": 7, "week": 52, "month": 12}


@dataclass
class Batch:
    items: Items
    rows: Ints | None = None
    """Each item's row in its file."""
    account: dict[str, Any] = field(default_factory=dict)
    """What the reply says of the files."""
    shared: dict[str, str | None] = field(default_factory=dict)
    """Fields that every answer carries."""
    envelope: dict[str, Any] = field(default_factory=dict)
    """The other keys of a JSON body."""


def item_batch(
    files: dict[str, bytes],
    defaults: dict[str, Any],
    known: Vocabulary,
    options: TableOptions,
    limits: Limits,
    other_keys: tuple[str, ...] = (),
) -> Batch:
    if len(files) != 1:
        raise refusal("body", "conflict", "this job takes one table of items, and no sales file beside it")
    (data,) = files.values()
    if not data.strip():
        raise unreadable("empty_file", 'the body is empty; send {"items": [...]}, or a CSV or Excel table of items')
    if looks_like_json(data):
        batch = _from_json(data, known, limits, other_keys)
    else:
        table = read_item_table(data, known, options, limits)
        if not table.items.mentions("mean", "history") and not {"mean", "history"} & defaults.keys():
            message = "the table has no mean or history column; add one, or send a sales file to a /v1/history route"
            raise refusal("mean", "missing_column", message)
        batch = Batch(table.items, table.rows, {"reading": table.reading})
    items = batch.items = batch.items.with_defaults(Items.one(defaults, known))
    if "history" in items:
        lengths = history_lengths(items)
        enforce(limits, "max_cells", lengths.sum(), "the number of values in all histories", "history")
        message = limit_message(limits, "max_history", "the length of history")
        items.report.reject_value(lengths > limits.max_history, "history", "max_history", message)
    return batch


def history_lengths(items: Items) -> Ints:
    return np.array([0 if history is None else len(history) for history in items["history"]], dtype=int)


def _from_json(data: bytes, known: Vocabulary, limits: Limits, other_keys: tuple[str, ...]) -> Batch:
    body = parse_json(data, limits)
    body = body if isinstance(body, dict) else {"items": body}
    records, defaults = body.pop("items", None), body.pop("defaults", None)
    if not isinstance(records, list):
        raise refusal("items", "not_a_list", 'items must be a list: {"items": [{"mean": 100, …}]}')
    if not isinstance(defaults, dict | None):
        raise refusal("defaults", "not_an_item", "defaults must be an object of fields")
    for name in body.keys() - other_keys:
        message = unknown_field(name, dict.fromkeys(("items", "defaults", *other_keys)))
        raise refusal(name, "unknown_field", f"{name} belongs in defaults" if name in known else message)
    enforce(limits, "max_items", len(records), "the number of items", "items")
    return Batch(Items.from_records(records, known).with_defaults(Items.one(defaults or {}, known)), envelope=body)


def sales_batch(
    files: dict[str, bytes], defaults: dict[str, Any], known: Vocabulary, options: SalesOptions, limits: Limits
) -> Batch:
    names = sorted(files.keys() - {"items"})
    if len(names) != 1:
        parts = ", ".join(map(quoted, files))
        raise refusal("sales", "missing", f"send the part sales, and if wanted items; the request has {parts}")
    if looks_like_json(files[names[0]]):
        raise refusal("sales", "unknown_format", "sales must be CSV or Excel; JSON histories go to a batch route")
    sales = read_sales(files[names[0]], options, limits, closed_is_zero="lead_time_days" in known)
    items, account = sales.items, dict[str, Any](reading=sales.reading)
    if "items" in files:
        table_fields = beside_sales(known) | {name: known[name] for name in LABELS}
        table = read_item_table(files["items"], table_fields, options, limits)
        check_units({"mean": sales.reading.columns.get("quantity", "")} | table.reading.columns)
        items, account["unmatched"] = join_item_table(items, table)
        account["items_reading"] = table.reading
    period = sales.calendar.period
    implied = {"season_length": _SEASONS.get(period or "")} | ({"period": period} if "period" in known else {})
    items = items.with_defaults(Items.one(defaults, known)).with_defaults(Items.one(implied, known))
    return Batch(items, None, account, {"period_start": sales.calendar.next_start})
