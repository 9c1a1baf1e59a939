"""Any source as a batch for any decision: JSON, an item table or a sales file, with the tables beside it."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from orderbound.decision import Batch, Decision, Source
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.tables import STOCK_TABLES
from orderbound.history.panels import lengths_of
from orderbound.problems import Notice, quoted, refusal, unreadable
from orderbound.sources.arrivals import with_open_orders
from orderbound.sources.components import component_skus, read_components
from orderbound.sources.customer_orders import read_customer_orders
from orderbound.sources.detection import lists_items
from orderbound.sources.events import read_events
from orderbound.sources.finding import File
from orderbound.sources.item_tables.items import read_item_table, with_counted_day
from orderbound.sources.json_batch import json_batch
from orderbound.sources.json_body import looks_like_json
from orderbound.sources.keys import keys_of
from orderbound.sources.options import (
    ONLY_FOR_SALES,
    READING,
    SALES_OPTIONS,
    SIDE_TABLES,
    TABLE_OPTIONS,
    Options,
    beside_sales,
    further_parameters,
)
from orderbound.sources.past_orders import read_past_orders
from orderbound.sources.sales.batch import sales_batch
from orderbound.sources.suppliers import read_suppliers
from orderbound.sources.table import Table
from orderbound.sources.units import UNIT

_DEMAND = ("mean", "history", "forecast", "quantiles")
_READERS = {
    "suppliers": read_suppliers,
    "past_orders": read_past_orders,
    "customer_orders": read_customer_orders,
    "components": read_components,
}


def read_batch(
    decision: Decision,
    files: Mapping[str, File],
    query: Mapping[str, Any],
    limits: Limits,
    source: Source | None = None,
) -> Batch:
    """The files by the names of their parts. Unless `source` says what they are, their contents do."""
    further = further_parameters(decision)
    # A form sends its fields as parts too.
    query = {name: files[name].decode(errors="replace") for name in files if name in further} | dict(query)
    side = {name: files[name] for name in SIDE_TABLES | STOCK_TABLES if name in files}
    main = {name: file for name, file in files.items() if name not in side and name not in further}
    if source is None:
        alone = len(main) == 1 and ("items" in main or lists_items(next(iter(main.values())), query, limits))
        source = "items" if alone else "sales"
        # A route that takes either kind of file takes the parameters of both.
        idle = ONLY_FOR_SALES - decision.fields.keys() if alone else ()
        query = {name: value for name, value in query.items() if name not in idle}

    options, defaults = read_options(decision, query, source)
    asked = {name: defaults.pop(name) for name in decision.settings if name in defaults}
    checked = Items.one(defaults, decision.fields)
    if source == "sales":
        kits = side.get("components") if "components" in decision.tables else None
        in_kits = frozenset[str]() if kits is None or _is_empty(kits) else component_skus(kits, options, limits)
        batch = sales_batch(main, checked, decision, options, limits, in_kits)
    else:
        batch = _item_batch(main, checked, decision, options, limits)
    for name, file in side.items():
        batch = with_table(batch, name, file, decision, options, limits)
    settings = batch.settings.with_defaults(Items.one(asked, decision.settings))
    batch.items.columns.pop(UNIT, None)
    return dataclasses.replace(batch, settings=settings, limits=limits)


def read_options(decision: Decision, query: Mapping[str, Any], source: Source) -> tuple[Options, dict[str, Any]]:
    """How to read the files, and the rest of the query."""
    further = further_parameters(decision)
    given = (query.keys() & further.keys()) - (ONLY_FOR_SALES if source == "items" else set())
    own = (SALES_OPTIONS if source == "sales" else TABLE_OPTIONS) | {name: further[name] for name in given}
    fields = beside_sales(decision.fields) if source == "sales" else decision.fields
    return Options.read(query, own, fields | decision.settings)


def _item_batch(files: dict[str, File], defaults: Items, decision: Decision, options: Options, limits: Limits) -> Batch:
    if len(files) != 1:
        raise refusal("body", "conflict", "this job takes one table of items, and no sales file beside it")
    (data,) = files.values()
    if isinstance(data, bytes) and (not data or data.isspace()):
        raise unreadable("empty_file", 'the body is empty; send {"items": [...]}, or a CSV or Excel table of items')
    if looks_like_json(data):
        batch = json_batch(data, decision, limits)
    else:
        found = read_item_table(data, decision, defaults, options, limits)
        if not (found.items.mentions(*_DEMAND) or defaults.mentions(*_DEMAND) or decision is READING):
            raise _no_demand(found.table, "mean" if "mean" in decision.fields else "history")
        items, reading = with_counted_day(found.items, found.table.reading, decision.fields), found.table.reading
        batch = Batch(items, rows=found.rows, account={"reading": reading}, warnings=tuple(found.table.warnings))
    items = batch.items.with_defaults(defaults)
    if "history" in items:
        lengths = lengths_of(items, "history")
        limits.enforce("max_cells", lengths.sum(), "the number of values in all histories", "history")
        message = limits.message("max_history", "the length of history")
        items.report.reject_value(lengths > limits.max_history, "history", "max_history", message)
    return dataclasses.replace(batch, items=items)


def _no_demand(table: Table, role: str) -> Exception:
    cause = f" ({table.profile.caution})" if table.profile and table.profile.caution else ""
    remedy = (
        f"send it as items beside a sales file, to a /v1/history route, or name one of {{columns}} with {role}_column"
    )
    message = f"the table has no mean or history column{cause}; {remedy}"
    return table.refusal(table.question(role, "missing_column", message, field="mean"))


def with_table(batch: Batch, name: str, file: File, decision: Decision, options: Options, limits: Limits) -> Batch:
    if _is_empty(file):
        return _without_table(batch, name, "is empty")
    if name in batch.tables:
        raise refusal(name, "conflict", f"{name} is given both in the JSON and as a file; keep one")
    if name in decision.tables:
        rows, table = _READERS[name](file, batch, decision.tables[name], options, limits)
        items = with_counted_day(batch.items, table.reading, decision.fields)
        batch = dataclasses.replace(batch, items=items, tables={**batch.tables, name: rows})
    elif name == "events":
        if not (batch.dates and batch.dates.period_start):
            raise refusal(name, "conflict", "events need a sales file with dates; remove them, or give a promotion")
        events, table = read_events(file, keys_of(batch.items), options, limits)
        batch = dataclasses.replace(batch, dates=dataclasses.replace(batch.dates, events=events))
    elif name == "open_orders" and "on_order" in decision.fields and not decision.looks_back:
        items, table = with_open_orders(batch, file, decision.fields, options, limits)
        batch = dataclasses.replace(batch, items=items)
    else:
        return _without_table(batch, name, "has no bearing on this answer")
    account = {**batch.account, f"{name}_reading": table.reading}
    return dataclasses.replace(batch, account=account, warnings=(*batch.warnings, *table.warnings))


def _is_empty(file: File) -> bool:
    return isinstance(file, bytes) and not file


def _without_table(batch: Batch, name: str, cause: str) -> Batch:
    notice = Notice("table_ignored", f"the table {quoted(name)} {cause}, and is not read")
    return dataclasses.replace(batch, warnings=(*batch.warnings, notice))
