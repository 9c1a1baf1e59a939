"""The open lines of a table of orders, and the item that each is for."""

import datetime

import numpy as np
import polars as pl

from orderbound.fields.date_kinds import day_of
from orderbound.fields.items import Items
from orderbound.fields.kinds import LARGEST
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import LABELS
from orderbound.problems import quoted
from orderbound.sources import words
from orderbound.sources.dates import read_dates
from orderbound.sources.finding import File
from orderbound.sources.formats.cells import label
from orderbound.sources.keys import key_names, keys_of, matches
from orderbound.sources.open_orders.quantities import is_outstanding, with_units_to_come
from orderbound.sources.open_orders.roles import read_roles
from orderbound.sources.open_orders.states import is_of_customers, noun, open_lines, with_order_fields
from orderbound.sources.open_orders.warnings import warn_of_copies, warn_of_unread_columns
from orderbound.sources.options import Options
from orderbound.sources.reading import listed
from orderbound.sources.side_tables import entries
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import UNIT, differ

_UNIT, _STOCK_UNIT = pl.col("unit"), pl.col("stock_unit")
_IS_AMOUNT = pl.col("units").is_between(0, LARGEST).fill_null(False)
_IN_OTHER_UNIT = differ(_UNIT, _STOCK_UNIT.fill_null(_UNIT.drop_nulls().first().over("item")))
_CONVERT = "convert the quantity, or name the units in each in {part}_unit_factor_column"
_FAULTS = (
    ("row", "shifted_cells", pl.col("overflow"), "it has more cells than the header"),
    ("quantity", "not_a_number", ~_IS_AMOUNT, "quantity must be a number of units, and not below 0"),
    ("due_date", "invalid_date", pl.col("has_wrong_date"), "due_date must be a date such as 2026-03-31"),
    ("location", "missing_column", pl.col("shared"), "it could be for several items; give it their location"),
    (
        "quantity",
        "mixed_units",
        _IN_OTHER_UNIT,
        f"its unit is not that of the item, or of its other orders; {_CONVERT}",
    ),
)


def read_open_orders(
    data: File, part: str, today: datetime.date, options: Options, limits: Limits
) -> tuple[Table, pl.DataFrame]:
    """With `units` and `due`, and without the rows that are no open orders."""
    table, roles = read_roles(data, part, options, limits)
    frame = with_order_fields(entries(table, roles, limits), table, roles)
    is_net = is_outstanding(table, frame, roles)
    counts_receipts = is_net or "received" in roles or bool(table.options.names("quantity_column"))
    frame = open_lines(table, frame, roles, counts_receipts=counts_receipts)
    frame = frame.with_columns(**{name: label(roles.get(name, [])) for name in LABELS})
    frame = _with_due_dates(table, with_units_to_come(table, frame, roles, is_net=is_net), roles)
    warn_of_unread_columns(table, frame, roles, today, counts_receipts=counts_receipts)
    warn_of_copies(table, frame)
    return table, frame.drop(list(table.headers))


def _with_due_dates(table: Table, frame: pl.DataFrame, roles: Roles) -> pl.DataFrame:
    """A line's revised date counts where it has one."""
    columns = [*roles.get("revised_date", []), *roles.get("due_date", [])]
    given = [pl.when(~pl.col(column).str.contains(words.NO_DATE)).then(column) for column in columns]
    # The dates that do not count may still show whether the day or the month comes first.
    texts = frame.with_columns(due=pl.coalesce(*given, pl.lit(None, pl.String))).select("due", *given)
    dates, _ = read_dates(pl.concat(texts.get_columns()), table.options, table.reading)
    due = dates.head(frame.height)
    return frame.with_columns(due=due, has_wrong_date=due.is_null() & texts["due"].head(frame.height).is_not_null())


def orders_of_items(orders: pl.DataFrame, items: Items, table: Table, today: datetime.date) -> pl.DataFrame:
    """With `item` and its `today`. An item whose order cannot be read gets no answer, rather than a wrong one."""
    pairs = matches(keys_of(items), orders.select(LABELS), table.reading)
    strangers = orders.filter(~pl.int_range(pl.len()).is_in(pairs["entry"].implode()))
    message = "match no item, and do not count; spell their sku and location as the items do"
    code = "unmatched_customer_orders" if is_of_customers(table) else "unmatched_orders"
    warn_of_orders(table, code, strangers, message)
    orders = orders[pairs["entry"]].with_columns(item=pairs["item"], shared=pairs["entry"].is_duplicated())
    days = pl.Series(items.get("today", day_of(today)).astype(np.int32)).cast(pl.Date)
    orders, table.reading.today = orders.with_columns(today=days.gather(orders["item"])), today.isoformat()
    if UNIT in items.columns:
        own = pl.Series(items[UNIT].tolist(), dtype=pl.String).gather(orders["item"])
        orders = orders.with_columns(stock_unit=_STOCK_UNIT.fill_null(own))
    for field, code, is_wrong, fault in _FAULTS:
        first = orders.filter(is_wrong).unique("item", keep="first", maintain_order=True)
        messages = (f"{table.part} row {row}: {fault.format(part=table.part)}" for row in first["row"])
        items.report.reject_rows(first["item"], field, code, messages)
        orders = orders.filter(~is_wrong)
    _warn_of_suspect_orders(orders.filter(~pl.Series(items.report.failed).gather(orders["item"])), items, table)
    return orders


def _warn_of_suspect_orders(orders: pl.DataFrame, items: Items, table: Table) -> None:
    def warn_items(suspect: pl.DataFrame, code: str, message: str) -> None:
        row = np.zeros(items.size, dtype=int)
        row[suspect["item"].to_numpy()] = suspect["row"].to_numpy()
        items.report.warn(row > 0, code, message, row=row)

    message = f"the {noun(table)} in row {{row}} counts, although its state is not known; remove it if it will not come"
    warn_items(orders.drop_nulls("unknown_state"), "unknown_word", message)
    if (suspect := orders.filter(_UNIT.ne_missing(_STOCK_UNIT) & (_UNIT != "pieces"))).height:
        remedy = f"if the item is counted in another unit, {_CONVERT.format(part=table.part)}"
        warn_items(suspect, "suspect_unit", f"the {noun(table)} in row {{row}} may be in another unit; {remedy}")
        header = quoted(table.reading.columns.get("unit") or table.reading.columns["quantity"])
        units = listed(suspect["unit"].unique(maintain_order=True).to_list())
        warn_of_orders(table, "suspect_unit", suspect, f"are in {units} by {header}, and count as they stand; {remedy}")


def warn_of_orders(table: Table, code: str, orders: pl.DataFrame, what: str) -> None:
    if orders.height:
        which = listed([name or "no sku" for name in key_names(orders.unique(LABELS, maintain_order=True))])
        table.warn(code, f"{orders.height} {noun(table)}(s), for {which}, first in row {orders['row'].min()!s}, {what}")
