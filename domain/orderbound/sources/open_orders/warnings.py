"""Warnings about the unread columns of open orders that could change what counts, or when."""

import datetime
import itertools
import re

import polars as pl

from orderbound.sources import names, words
from orderbound.sources.contents import distinct, holds_dates, holds_figures, holds_flags
from orderbound.sources.dates import spell_header
from orderbound.sources.open_orders.roles import HARMLESS, NOTES
from orderbound.sources.open_orders.states import NOT_OPEN
from orderbound.sources.reading import listed
from orderbound.sources.subtotals import rough_figures
from orderbound.sources.table import Roles, Table

_PAST_EVENTS = re.compile(
    r"\b(order(ed)?|po|document|doc|created?|creation|entry|entered|issued?|posting|modified|changed?|updated?|placed"
    r"|approv\w+|confirmation|invoice|payment|bestell\w*|beleg\w*|commande|pedido)\b"
)
_ABOUT_ARRIVAL = re.compile(r"\b(due|eta|deliv|arriv|expect|promis|revis|liefer)")
_WISHED = re.compile(r"\b(original|requested|required|need)")
_DEPARTURE = re.compile(r"\b(ship|etd|dispatch)")
_CALLED_OFF = r"(?i)\b(cancel+ed|void(ed)?|storniert|annul[ée]+|will not (come|ship)|closed)\b"
_COLUMNS_TO_JUDGE, _FEW_VALUES = 200, 12


def warn_of_unread_columns(table: Table, lines: pl.DataFrame, roles: Roles, today: datetime.date) -> None:
    """`lines` holds those that count, with their `units` and `due`."""
    figures, dates, marks = [], [], []
    for column, header in itertools.islice(table.free.items(), _COLUMNS_TO_JUDGE):
        cells, name = lines[column], names.spaced(header)
        if holds_dates(cells):
            dates += [column] * _may_be_due_dates(lines, column, name, today)
        elif holds_figures(cells) and not (holds_flags(cells) and not names.says_quantity(header)):
            figures += [column] * (not HARMLESS.search(name) and _may_change_units(lines, column, roles))
        else:
            marks += [column] * _may_mark_closed_lines(table, lines, column, name)
    settle = "if not, list it in open_orders_ignore_columns"
    if figures:
        message = f"the numbers in {listed(table.addresses(figures))} of open_orders are not read"
        remedy = (
            "if one is what is still to come, name it in open_orders_quantity_column; if it is what has come or was "
            "cancelled, in open_orders_received_column or open_orders_cancelled_column; if it is the units in a pack, "
            "in open_orders_unit_factor_column"
        )
        table.warn("column_ignored", f"{message}; {remedy}; {settle}")
    if dates:
        message = f"the dates in {listed(table.addresses(dates))} of open_orders are not read"
        remedy = "if one says when the goods will come, name it in open_orders_revised_date_column"
        table.warn("column_ignored", f"{message}; {remedy}; {settle}")
    if marks:
        values = listed(distinct(lines[marks[0]]).to_list(), 3)
        message = f"open orders count whatever they say in {listed(table.addresses(marks))}, such as {values}"
        remedy = (
            "if one is their state, a mark of closed lines or their unit, name it in open_orders_status_column, "
            "open_orders_closed_column or open_orders_unit_column"
        )
        table.warn("column_ignored", f"{message}; {remedy}; {settle}")


def warn_of_copies(table: Table, lines: pl.DataFrame) -> None:
    """Without an order's number, two lines may be alike by chance."""
    is_copy = lines.select(list(table.headers)).is_duplicated()
    is_numbered = any(lines[column].str.contains(r"\d").all() for column in table.free)
    if is_copy.any() if is_numbered else lines.height > 2 and is_copy.all():
        rows = listed(lines["row"].filter(is_copy).to_list())
        table.warn(
            "repeated_rows", f"the open orders in rows {rows} are copies, and each counts; remove any extra ones"
        )


def _may_be_due_dates(lines: pl.DataFrame, column: str, name: str, today: datetime.date) -> bool:
    """The day on which a line was ordered is past, and before the day on which it is due."""
    if _PAST_EVENTS.search(name) and not _ABOUT_ARRIVAL.search(name):
        return False
    if _WISHED.search(name):
        lines = lines.filter(pl.col("due").is_null())
    for text, due in lines.select(column, "due").drop_nulls(column).unique().iter_rows():
        spelling = spell_header(text)
        days = [day for day in (spelling.dmy, spelling.mdy) if day] if spelling else []
        # Goods leave their supplier before they are due.
        harmless_until = due if due and _DEPARTURE.search(name) else min(due or today, today)
        if days and due not in days and min(days) > harmless_until:
            return True
    return False


def _may_change_units(lines: pl.DataFrame, column: str, roles: Roles) -> bool:
    """Not if it repeats what is known, or holds codes or prices."""
    figure, quantity = rough_figures(pl.col(column)), rough_figures(pl.col(roles["quantity"][0]))
    is_code = pl.col(column).str.contains(r"^\d{6,}$").all() & (quantity < 1000).any()
    is_price = (figure % 1 != 0).any() & (quantity % 1 == 0).all()
    is_known = (figure == quantity).all() | (figure == pl.col("units")).all() | (figure == 0).all()
    return not lines.select(is_code | is_price | is_known).item()


def _may_mark_closed_lines(table: Table, lines: pl.DataFrame, column: str, name: str) -> bool:
    cells, values = lines[column], distinct(lines[column])
    if NOTES.search(name):
        return values.str.contains(_CALLED_OFF).any()
    if HARMLESS.search(name) or not len(values):
        return False
    if values.str.contains(NOT_OPEN).any():
        return True
    if holds_flags(cells):
        is_yes = cells.str.contains(words.YES).fill_null(False)
        return is_yes.any() and not is_yes.all()
    # A known export has many harmless columns of words, and an item's name is as varied as its sku.
    is_name = len(values) > 3 and len(values) == lines["sku"].n_unique() == lines.n_unique(["sku", column])
    is_wordy = not values.str.contains(r"\d\d").all()
    return 1 < cells.n_unique() <= _FEW_VALUES and is_wordy and not (is_name or table.profile)
