"""Warnings about the unread columns of open orders that could change what counts, or when."""

import datetime
import itertools
import re

import polars as pl

from orderbound.sources import names, words
from orderbound.sources.contents import distinct, holds_dates, holds_figures, holds_flags
from orderbound.sources.dates import spell_header
from orderbound.sources.open_orders.roles import FREE_TEXT, OF_BILLING
from orderbound.sources.open_orders.states import NOT_OPEN, is_of_customers, noun
from orderbound.sources.reading import listed
from orderbound.sources.subtotals import rough_figures
from orderbound.sources.table import Roles, Table

# Who, where and for how much: none of these changes what is to come.
_HARMLESS = re.compile(
    r"\b(vendor|supplier|lieferant|fournisseur|proveedor|fornitore|leverancier|kreditor|manufacturer|brand|buyer|user"
    r"|purchaser|einkauf|company|organi[sz]ation|department|project|account|contact|carrier|currency|wahrung|devise"
    r"|price|preis|prix|precio|cost|amount|amt|betrag|montant|importe|value|wert|(sub)?total$|tax|vat\b|rate$|discount"
    r"|rabatt|incoterm|terms|city|state$|country|zip|address"
    r"|name|descr|categor|group|class|priority|weight|volume|lead time|days|batch|lot\b|bin\b|storage"
    r"|ship (to|via|mode|method)|tracking|reference|ref\b|requisition|by$)"
    r"|(\b(id|no|nr|num|number|code|line|pos|position|(order|document) item)|nummer)$|^(n|no|nr|numero) "
    r"|^(po|(purchase )?order|(purchasing )?document|item|product|material|bestellung|commande|pedido|index|row)$"
)
# These go before the harmless words, as in "Amount received" or "Cancelled by".
_TELLING = re.compile(r"\b(cancel|reject|delet|clos|void|storn|reason|received|receipt|grn\b|delivered|delay)")
_PAST_EVENTS = re.compile(
    r"\b(order(ed)?|po|document|doc|created?|creation|entry|entered|issued?|posting|modified|changed?|updated?|placed"
    r"|approv\w+|confirmation|bestell\w*|beleg\w*|commande|pedido)\b"
)
_ABOUT_ARRIVAL = re.compile(r"\b(due|eta|deliv|arriv|expect|promis|revis|liefer)")
_WISHED = re.compile(r"\b(original|requested|required|need)")
_PLANNED = re.compile(rf"{_WISHED.pattern}|\b(due|et[ad]|expect|promis|revis|plan|ship|dispatch)")
_DEPARTURE = re.compile(r"\b(ship|etd|dispatch)")
_BUYER = re.compile(r"\b(customer|client|kunde|debitor|sales ?(person|rep|team)|channel|sold to)|^(so|sales order)$")
_MONEY = re.compile(r"amount|amt|value|cost")
_CALLED_OFF = r"(?i)\b(cancel+ed|void(ed)?|storniert|annul[ée]+|will not (come|ship)|closed)\b"
_COLUMNS_TO_JUDGE, _FEW_VALUES = 200, 12


def warn_of_unread_columns(
    table: Table, lines: pl.DataFrame, roles: Roles, today: datetime.date, *, counts_receipts: bool
) -> None:
    """`lines` holds those that count, with their `units` and `due`."""
    figures, dates, marks = [], [], []
    for column, header in itertools.islice(table.free.items(), _COLUMNS_TO_JUDGE):
        cells, name = lines[column], names.spaced(header)
        if OF_BILLING.search(name) or (is_of_customers(table) and _names_buyer(name, cells)):
            continue
        if holds_dates(cells):
            if _may_be_due_dates(lines, column, name, today):
                dates.append(column)
            # A date that only some lines have may be that of their receipt.
            elif cells.has_nulls() and not (counts_receipts or _PAST_EVENTS.search(name) or _PLANNED.search(name)):
                marks.append(column)
        elif holds_figures(cells.str.strip_suffix("%")) and (names.says_quantity(header) or not holds_flags(cells)):
            if _may_change_units(lines, column, name, roles, counts_receipts):
                figures.append(column)
        elif may_mark_closed_lines(table, lines, column, name):
            marks.append(column)
    settle = f"if not, list it in {table.part}_ignore_columns"
    if figures:
        message = f"the numbers in {listed(table.addresses(figures))} of {table.part} are not read"
        remedy = (
            f"if one is what is still to come, name it in {table.part}_quantity_column; if it is what has come or was "
            f"cancelled, in {table.part}_received_column or {table.part}_cancelled_column; if it is the units in "
            f"a pack, in {table.part}_unit_factor_column"
        )
        table.warn("column_ignored", f"{message}; {remedy}; {settle}")
    if dates:
        message = f"the dates in {listed(table.addresses(dates))} of {table.part} are not read"
        remedy = f"if one says when the goods will come, name it in {table.part}_revised_date_column"
        table.warn("column_ignored", f"{message}; {remedy}; {settle}")
    if marks:
        values = listed(distinct(lines[marks[0]]).to_list(), 3)
        message = f"{noun(table)}s count whatever they say in {listed(table.addresses(marks))}, such as {values}"
        remedy = (
            f"if one is their state, a mark of closed lines or their unit, name it in {table.part}_status_column, "
            f"{table.part}_closed_column or {table.part}_unit_column"
        )
        table.warn("column_ignored", f"{message}; {remedy}; {settle}")


def _names_buyer(name: str, cells: pl.Series) -> bool:
    is_about_buyer = _BUYER.search(name) and not (_TELLING.search(name) or names.says_quantity(name))
    return bool(is_about_buyer) and not holds_dates(cells) and not cells.str.contains(NOT_OPEN).any()


def warn_of_copies(table: Table, lines: pl.DataFrame) -> None:
    """Without an order's number, two lines may be alike by chance."""
    is_copy = lines.select(list(table.headers)).is_duplicated()
    is_numbered = any(lines[column].str.contains(r"\d").all() for column in table.free)
    if is_copy.any() if is_numbered else lines.height > 2 and is_copy.all():
        rows = listed(lines["row"].filter(is_copy).to_list())
        table.warn(
            "repeated_rows", f"the {noun(table)}s in rows {rows} are copies, and each counts; remove any extra ones"
        )


def _may_be_due_dates(lines: pl.DataFrame, column: str, name: str, today: datetime.date) -> bool:
    is_of_the_past = _PAST_EVENTS.search(name) and not _ABOUT_ARRIVAL.search(name)
    if _WISHED.search(name):
        lines = lines.filter(pl.col("due").is_null())
    for text, due in lines.select(column, "due").drop_nulls(column).unique().iter_rows():
        spelling = spell_header(text)
        days = [day for day in (spelling.dmy, spelling.mdy) if day] if spelling else []
        if is_of_the_past:
            # An order may have been placed after the sales end, but not after it is due.
            harmless_until = max(due, today) if due else datetime.date.max
        else:
            # Goods leave their supplier before they are due.
            harmless_until = due if due and _DEPARTURE.search(name) else min(due or today, today)
        if days and due not in days and min(days) > harmless_until:
            return True
    return False


def _may_change_units(lines: pl.DataFrame, column: str, name: str, roles: Roles, counts_receipts: bool) -> bool:
    """Not if it repeats what is known, or holds codes or prices."""
    figure = rough_figures(pl.col(column).str.strip_suffix("%"))
    quantity = rough_figures(pl.col(roles["quantity"][0]))
    if lines.select((figure == 0).all()).item():
        return False
    if _TELLING.search(name) and not (counts_receipts and _MONEY.search(name)):
        return True
    is_code = pl.col(column).str.contains(r"^\d{6,}$").all() & (quantity < 1000).any()
    is_price = (figure % 1 != 0).any() & (quantity % 1 == 0).all()
    # Where nothing else says what has come, a copy of the quantity may mean that all of it has.
    is_known = ((figure == quantity).all() | (figure == pl.col("units")).all()) & counts_receipts
    return not (_HARMLESS.search(name) or lines.select(is_code | is_price | is_known).item())


def may_mark_closed_lines(table: Table, lines: pl.DataFrame, column: str, name: str) -> bool:
    cells, values = lines[column], distinct(lines[column])
    if _TELLING.search(name) and not values.str.contains(words.NO).all():
        return True
    if FREE_TEXT.search(name):
        return values.str.contains(_CALLED_OFF).any()
    if values.str.contains(NOT_OPEN).any():
        return True
    if _HARMLESS.search(name) or not len(values):
        return False
    if holds_flags(cells):
        return values.str.contains(words.YES).any()
    # A known export has many harmless columns of words, and an item's name is as varied as its sku.
    is_name = len(values) > 3 and len(values) == lines["sku"].n_unique() == lines.n_unique(["sku", column])
    is_wordy = not values.str.contains(r"\d\d").all()
    return 1 < cells.n_unique() <= _FEW_VALUES and is_wordy and not (is_name or table.profile)
