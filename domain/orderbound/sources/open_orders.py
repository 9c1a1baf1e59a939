"""A table of open orders, and the item that each is for."""

import polars as pl

from orderbound.fields.items import Items
from orderbound.fields.kinds import LARGEST
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import LABELS
from orderbound.sources import names, words
from orderbound.sources.dates import read_dates, spell_header
from orderbound.sources.finding import File
from orderbound.sources.keys import key_names, keys_of, matches
from orderbound.sources.numbers import read_numbers
from orderbound.sources.options import SIDE_TABLES, Options
from orderbound.sources.reading import listed
from orderbound.sources.side_tables import open_table, texts_of, unread_numbers
from orderbound.sources.table import Table

_NOT_OPEN = rf"{words.CANCELLED}|{words.UNCONFIRMED}|(?i)^(rfq.*|closed|completed?|(fully )?received|delivered)$"
_IS_AMOUNT = pl.col("units").is_between(0, LARGEST).fill_null(False)
_IS_DATE = pl.col("due").is_not_null() | pl.col("due_date").is_null()
_FAULTS = (
    ("row", "shifted_cells", pl.col("overflow"), "it has more cells than the header"),
    ("quantity", "not_a_number", ~_IS_AMOUNT, "quantity must be a number of units"),
    ("due_date", "invalid_date", ~_IS_DATE, "due_date must be a date such as 2026-03-31"),
    ("location", "missing_column", pl.col("shared"), "it could be for several items; give it their location"),
)


def read_open_orders(data: File, options: Options, limits: Limits) -> tuple[Table, pl.DataFrame]:
    """With `units` and `due`, and without the rows that are no open orders."""
    table, roles = open_table(data, "open_orders", {}, ("sku", "quantity"), options, limits)
    reading, status = table.reading, pl.col("status")
    if "due_date" not in roles and (dated := [column for column in table.free if _holds_dates(table.frame[column])]):
        alternative = ", or list the dates in open_orders_ignore_columns if none is"
        raise table.refusal(table.missing("due_date", "hold due dates", alternative, table.ignoring(dated)))
    if "received" in roles and names.key(reading.columns["quantity"]) in names.OUTSTANDING:
        table.harmless.update(roles["received"])
        table.release("received", roles)
    elif "received" not in roles and not table.profile and (figures := unread_numbers(table, names.is_plain_figure)):
        message = f"the numbers in {listed(figures)} of open_orders are not read; if one is what has come already"
        table.warn("column_ignored", f"{message}, name it in open_orders_received_column")

    frame = texts_of(table, roles, (*SIDE_TABLES["open_orders"], "status"), limits)
    is_over = status.str.contains(_NOT_OPEN) & ~status.str.contains(words.NOT)
    frame = reading.leave_out(frame, is_over, "is not an open order")
    numbers = read_numbers({name: frame[name] for name in ("quantity", "received")}, table.options, reading)
    received = numbers["received"].zip_with(frame["received"].is_not_null(), pl.Series([0.0]))
    due, _ = read_dates(frame["due_date"], table.options, reading)
    frame = frame.with_columns(units=numbers["quantity"] - received, due=due)
    has_come = (pl.col("units") <= 0) & (numbers["quantity"] >= 0) & ~pl.col("overflow")
    return table, reading.leave_out(frame, has_come, "has nothing left to come")


def _holds_dates(cells: pl.Series) -> bool:
    """Short numbers would pass for a spreadsheet's serial dates."""
    some = cells.drop_nulls().head(5)
    return len(some) > 0 and all(len(text) > 7 and spell_header(text) for text in some)


def orders_of_items(orders: pl.DataFrame, items: Items, table: Table) -> pl.DataFrame:
    """With `item`. An item whose order cannot be read would be ordered again, so it gets no answer."""
    pairs = matches(keys_of(items), orders.select(LABELS), table.reading)
    strangers = orders.filter(~pl.int_range(pl.len()).is_in(pairs["entry"].implode()))
    message = "match no item, and do not count; spell their sku and location as the items do"
    warn_of_orders(table, "unmatched_orders", strangers, message)
    orders = orders[pairs["entry"]].with_columns(item=pairs["item"], shared=pairs["entry"].is_duplicated())
    for field, code, is_wrong, fault in _FAULTS:
        first = orders.filter(is_wrong).unique("item", keep="first", maintain_order=True)
        messages = (f"open_orders row {row}: {fault}" for row in first["row"])
        items.report.reject_rows(first["item"], field, code, messages)
        orders = orders.filter(~is_wrong)
    return orders


def warn_of_orders(table: Table, code: str, orders: pl.DataFrame, what: str) -> None:
    if orders.height:
        which = listed([name or "no sku" for name in key_names(orders.unique(LABELS, maintain_order=True))])
        table.warn(code, f"{orders.height} open order(s), for {which}, first in row {orders['row'].min()!s}, {what}")
