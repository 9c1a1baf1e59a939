"""A table of suppliers, with the terms that a decision takes."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.kinds import Number
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import Vocabulary
from orderbound.problems import Choices, Problem, Report, quoted
from orderbound.sources import names, words
from orderbound.sources.contents import distinct, holds_figures
from orderbound.sources.finding import File
from orderbound.sources.item_tables.calendars import claim_calendars, warn_of_unread_calendars
from orderbound.sources.item_tables.discontinued import says_stopped
from orderbound.sources.item_tables.figures import names_its_span, without_span
from orderbound.sources.item_tables.items import checked_items, data_rows, field_columns
from orderbound.sources.item_tables.measures import LOADS, claim_measures, in_unit_of_items
from orderbound.sources.item_tables.warnings import warn_of_rule_units
from orderbound.sources.keys import usual_suppliers
from orderbound.sources.numbers import CURRENCY
from orderbound.sources.options import Options
from orderbound.sources.reading import Reading, listed
from orderbound.sources.side_tables import open_table
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import is_bulk, is_money, is_unit, measure_of, unit_names

_VALUE, _UNITS = "min_order_value", "min_order_units"
_CONTACT = re.compile(r"(id|no|nr|num(ber|mer)?|code|phone|tel\w*|mobile|fax|zip|plz|rating|paymentterms\w*)$")
_SKU = names.known_keys({"sku": names.ITEMS["sku"]})
_CURRENCY = ("currency", "currencycode", "wahrung", "devise", "moneda", "valuta")
_OWN_CLOSURES = {
    "closed_dates": "call it supplier_closed_dates",
    "closed_weekdays": "give its open days as order_weekdays and delivery_weekdays",
}
_TERMS = re.compile(r"\b(min|max|mo[qv]\b|lead|review|cycle)")


def read_suppliers(
    data: File, batch: Batch, known: Vocabulary, options: Options, limits: Limits
) -> tuple[Items, Table]:
    table, roles = open_table(data, "suppliers", known, ("supplier",), options, limits)
    for column in [one for one, header in table.free.items() if names.key(header) in names.LEAST_ORDER]:
        if not table.is_empty(column) and (role := _kind_of_least_order(table, column, roles)) not in roles:
            roles[role] = table.claim(role, [column])
    roles |= _claim_times(table) | claim_calendars(table, names.SUPPLIERS_CALENDARS, known)
    roles |= claim_measures(table, known)
    frame = data_rows(table, roles, known, limits)
    report = Report(frame.height)
    columns = field_columns(table, frame, roles, known, report)
    columns["supplier"] = usual_suppliers(columns["supplier"], table.reading, batch.items)
    of_items = batch.account.get("items_reading") or batch.account.get("reading") or Reading()
    for name in [name for name in LOADS if name in columns]:
        columns[name] = in_unit_of_items(name, columns[name], table, of_items.columns.get(LOADS[name], ""))
    warn_of_rule_units(table, table.reading.columns)
    _warn_of_own_closures(table)
    warn_of_unread_calendars(table, frame, known)
    _warn_of_unread_columns(table, frame, known)
    table.finish()
    suppliers, rows = checked_items(columns, known, report), frame["row"].to_numpy()
    report.errors = [
        replace(one, template="{text} (row {row})", values={"text": np.array(one.messages()), "row": rows[one.rows]})
        for one in report.errors
    ]
    return suppliers, table


def _claim_times(table: Table) -> Roles:
    """A "Lead time" of 2 may be days or weeks, so it is read only if its header or its cells say which."""
    roles = Roles()
    for role in [role for role in names.TIMES if role not in table.reading.columns]:
        named = [one for one, header in table.free.items() if without_span(header) in names.TIMES[role][0]]
        if len(named) == 1 and names_its_span(table.headers[named[0]], table.frame[named[0]]):
            roles[role] = table.claim(role, named)
    return roles


def _warn_of_own_closures(table: Table) -> None:
    headers = table.reading.columns
    for name in () if "supplier_closed_dates" in headers else _OWN_CLOSURES:
        if names.key(headers.get(name, "")) == names.plain(name) and not table.options.names(f"{name}_column"):
            message = f"{quoted(headers[name])} of suppliers is read as our own days with no demand"
            remedy = f"if it is the supplier that is closed, {_OWN_CLOSURES[name]}"
            table.warn("suspect_column", f"{message}; {remedy}; if not, name it in suppliers_{name}_column")


def _kind_of_least_order(table: Table, column: str, roles: Roles) -> str:
    """A "Minimum order" of 500 may be money or units."""
    header, cells = table.headers[column], table.frame[column]
    if is_money(names.unit_of(header)) or cells.str.contains(CURRENCY).any():
        return _VALUE
    if names.key(header) == "moq" or measure_of(header) or cells.str.contains(f"{words.PIECES}$").any():
        return _UNITS
    if _VALUE in roles or _UNITS in roles:
        return _UNITS if _VALUE in roles else _VALUE
    value, units = (Choices(f"suppliers_{role}_column", table.addresses([column])) for role in (_VALUE, _UNITS))
    message = (
        f"{quoted(header)} of suppliers could be money or units; name it in {value.parameter} or {units.parameter}"
    )
    raise table.refusal(Problem(value.parameter, "ambiguous_column", message, (value, units, table.ignoring([column]))))


def _warn_of_unread_columns(table: Table, frame: pl.DataFrame, known: Vocabulary) -> None:
    figures, counts_units = [], any(role.endswith("_units") for role in table.reading.columns)
    for column, header in table.free.items():
        values, message = distinct(frame[column]), f"the column {quoted(header)} of suppliers is not read"
        key, names_terms = names.key(header), _TERMS.search(names.spaced(header))
        if says_stopped(header, values):
            table.warn("column_ignored", f"{message}, so blocked suppliers get orders; mark their items discontinued")
        elif key in _SKU and len(values):
            remedy = "give a single item's limits in the item table"
            table.warn("column_ignored", f"{message}, so each limit holds for a supplier's whole order; {remedy}")
        elif key in _CURRENCY and len(values) > 1 and _VALUE in table.reading.columns:
            table.warn("column_ignored", f"{message}; give each least order in the currency of the items' unit_cost")
        elif values.str.contains(r"\d").any() if names_terms else holds_figures(values) and not _CONTACT.search(key):
            figures.append(column)
        elif counts_units and _names_packs(values):
            table.warn("suspect_unit", f"{message}, so the limits count the items' own units; convert them to those")
    if figures:
        message = f"the numbers in {listed(table.addresses(figures))} of suppliers are not read"
        parameters = ", ".join(f"suppliers_{name}_column" for name in known if isinstance(known[name], Number))
        remedy = f"if one is a limit or a time, name it in one of {parameters}"
        table.warn("column_ignored", f"{message}; {remedy}; list any others in suppliers_ignore_columns")


def _names_packs(values: pl.Series) -> bool:
    return is_unit(values).all() and bool(pl.select(is_bulk(pl.lit(unit_names(values))).any()).item())
