"""A table of past purchase orders, as the days on which each was placed and received."""

import datetime
import re

import numpy as np
import polars as pl

from orderbound.arrays import Column
from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import Vocabulary
from orderbound.problems import Report, quoted
from orderbound.sources import names, words
from orderbound.sources.contents import as_words, distinct, holds_dates, holds_figures
from orderbound.sources.dates import read_days
from orderbound.sources.finding import File
from orderbound.sources.formats.cells import label
from orderbound.sources.keys import keys_of, respelt, usual_suppliers
from orderbound.sources.open_orders.roles import OF_BILLING, claim_states, fits_role
from orderbound.sources.open_orders.states import OPEN, open_lines, with_order_fields
from orderbound.sources.open_orders.warnings import may_mark_closed_lines
from orderbound.sources.options import Options
from orderbound.sources.reading import listed
from orderbound.sources.side_tables import day_of_decision, entries, open_table
from orderbound.sources.subtotals import rough_figures
from orderbound.sources.table import Roles, Table

_DATES = ("order_date", "received_date")
_PLACED, _RECEIVED = map(pl.col, _DATES)
_NO_PURCHASE = f"{words.CANCELLED}|{words.UNCONFIRMED}|{words.RETURN}"
_NAMES_ARRIVAL = re.compile(r"\b(actual|receiv|receipt|grn?\b|delivered|arrived|wareneingang)")
_NAMES_ITEM = re.compile(r"\b(sku|item|product|part|artikel|material)")
_YEAR = datetime.timedelta(365)


def read_past_orders(
    data: File, batch: Batch, known: Vocabulary, options: Options, limits: Limits
) -> tuple[Items, Table]:
    """A row that cannot be used is left out, with a warning."""
    table, roles = open_table(data, "past_orders", {}, ("supplier", *_DATES), options, limits, fits_role)
    claim_states(table, roles)
    frame = with_order_fields(entries(table, roles, limits), table, roles)
    frame = frame.with_columns(label(roles.get(name, [])).alias(name) for name in ("supplier", "sku", "location"))
    frame = _without_void_lines(table, _with_date_texts(frame, roles), roles)
    frame = _with_dates(table, frame)
    today = day_of_decision(batch, options)
    frame = _without_forgotten_lines(table, frame, today)
    _warn_of_columns(table, frame, today)
    frame = respelt(frame, keys_of(batch.items), table.reading)
    table.finish()
    columns: dict[str, Column] = {name: frame[name].to_numpy() for name in ("supplier", "sku") if name in roles}
    columns["supplier"] = usual_suppliers(columns["supplier"], table.reading, batch.items)
    columns |= {name: np.array(frame[name].cast(pl.Float64)) for name in _DATES}
    return Items(columns, Report(frame.height), frozenset(known)), table


def _with_date_texts(frame: pl.DataFrame, roles: Roles) -> pl.DataFrame:
    """People also write "open" or "pending" where a date is still to come."""
    placed, received = (pl.col(roles[name][0]) for name in _DATES)
    is_open = received.str.contains(words.NO_DATE) | received.str.contains(OPEN)
    return frame.with_columns(order_date=placed, received_date=pl.when(~is_open).then(received))


def _without_void_lines(table: Table, frame: pl.DataFrame, roles: Roles) -> pl.DataFrame:
    """A line with no receipt is open only if nothing says that it has ended."""
    reading, reason = table.reading, "is cancelled, a draft or a return"
    for column in (*roles.get("status", []), "received_date"):
        frame = reading.leave_out(frame, as_words(frame[column]).str.contains(_NO_PURCHASE), reason)
    quantity, cancelled = (
        rough_figures(pl.col(roles[role][0])) if role in roles else None for role in ("quantity", "cancelled")
    )
    if quantity is not None:
        is_given = pl.col(roles["quantity"][0]).str.contains(r"\d")
        is_emptied = _RECEIVED.is_null() & (quantity <= (0 if cancelled is None else cancelled))
        frame = reading.leave_out(frame, is_given & ((quantity < 0) | is_emptied), reason)
    elif cancelled is not None:
        frame = reading.leave_out(frame, _RECEIVED.is_null() & (cancelled > 0), reason)
    marks: Roles = {role: roles[role] for role in ("status", "closed") if role in roles}
    still_open = open_lines(table, frame.filter(_RECEIVED.is_null()), marks, counts_receipts=False)
    return frame.filter(_RECEIVED.is_not_null() | pl.col("row").is_in(still_open["row"].implode()))


def _with_dates(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    days = read_days(distinct(pl.concat([frame[name] for name in _DATES])), table.options, table.reading)
    texts, dates = pl.Series(list(days), dtype=pl.String), pl.Series(list(days.values()), dtype=pl.Date)
    frame = frame.with_columns(
        pl.col(_DATES).replace_strict(texts, dates, default=None, return_dtype=pl.Date).cast(pl.Date),
        has_come=_RECEIVED.is_not_null(),
    )
    faults = {
        "more cells than the header; put quotes around cells that hold the separator": pl.col("overflow"),
        "no supplier; name it as the items do": pl.col("supplier").is_null(),
        "an order_date that is empty or no date; write it as 2026-03-31": _PLACED.is_null(),
        "a received_date that is no date; write it as 2026-03-31": pl.col("has_come") & _RECEIVED.is_null(),
        "a received_date before the order_date; correct one of them": _RECEIVED.lt(_PLACED),
    }
    for fault, is_wrong in faults.items():
        frame = _leave_out(table, frame, is_wrong, fault, "cannot be read")
    return frame


def _without_forgotten_lines(table: Table, frame: pl.DataFrame, today: datetime.date) -> pl.DataFrame:
    """A line that nobody closed would stretch its supplier's lead time a little more every day."""
    longest = frame.select((_RECEIVED - _PLACED).max()).item() or datetime.timedelta()
    is_forgotten = _RECEIVED.is_null() & (today - _PLACED > max(_YEAR, 2 * longest))
    fault = "been open for over a year, and twice as long as any order took; give their received_date, or remove them"
    return _leave_out(table, frame, is_forgotten, fault, "has been open too long to be expected")


def _leave_out(table: Table, frame: pl.DataFrame, unwanted: pl.Expr, fault: str, reason: str) -> pl.DataFrame:
    if len(rows := frame.filter(unwanted)["row"]):
        table.warn("row_left_out", f"the past orders in row(s) {listed(rows.to_list())} are left out, having {fault}")
    return table.reading.leave_out(frame, unwanted, reason)


def _warn_of_columns(table: Table, frame: pl.DataFrame, today: datetime.date) -> None:
    if len(rows := frame.filter(_RECEIVED.gt(max(today, datetime.date.today())))["row"]):
        message = (
            f"{quoted(table.reading.columns['received_date'])} lies in the future in row(s) {listed(rows.to_list())}"
        )
        remedy = "if it holds planned dates, name the real ones in past_orders_received_date_column"
        table.warn("suspect_column", f"{message}; {remedy}")
    still_open = frame.filter(_RECEIVED.is_null())
    for column, header in table.free.items():
        name, cells = names.spaced(header), frame[column]
        if OF_BILLING.search(name):
            continue
        if holds_dates(cells):
            role = "received_date" if _NAMES_ARRIVAL.search(name) else None
        elif "sku" not in table.reading.columns and _NAMES_ITEM.search(name):
            role = "sku"
        else:
            role = "status" if _may_end_lines(table, still_open, column, name) else None
        if role:
            message = f"the column {quoted(header)} of past_orders is not read; if it is the {role}, name it in"
            remedy = "if not, list it in past_orders_ignore_columns"
            table.warn("column_ignored", f"{message} past_orders_{role}_column; {remedy}")


def _may_end_lines(table: Table, still_open: pl.DataFrame, column: str, name: str) -> bool:
    return not holds_figures(still_open[column]) and may_mark_closed_lines(table, still_open, column, name)
