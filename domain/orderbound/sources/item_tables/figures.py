"""The numeric columns of an item table, in the units that their fields need."""

import re

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats
from orderbound.fields.vocabulary import PERIOD_DAYS
from orderbound.problems import Report, quoted, refusal
from orderbound.sources import names
from orderbound.sources.numbers import DASH, complaint, read_numbers
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import PERCENTAGES, check_units

STOCKS = ("on_hand", "on_order", "reserved")
_ZERO_IF_ABSENT = {*STOCKS, "min_order", "pack_size", "salvage_value", "holding_cost", "fixed_order_cost"}
# As in "2 weeks", or Business Central's "2W".
_SPANS = {"day": r"d|days?|tage?", "week": r"w|wks?|weeks?|wochen?", "month": r"m|months?|monate?"}


def number_columns(table: Table, frame: pl.DataFrame, numeric: Roles, report: Report) -> dict[str, Column]:
    """A stock may be the sum of several columns."""
    for name in [name for name, columns in numeric.items() if columns[1:] and name not in STOCKS]:
        parameter = table.options.parameter(f"{name}_column")
        raise refusal(parameter, "conflict", f"{parameter} must name one column; give its number if two share a name")
    check_units({name: table.headers[columns[0]] for name, columns in numeric.items()}, table.options)
    cells = {column: _bare(name, frame[column]) for name, columns in numeric.items() for column in columns}
    percent = frozenset(numeric[name][0] for name in PERCENTAGES & numeric.keys())
    numbers, found = read_numbers(cells, table.options, table.reading, percent), {}
    for name, columns in numeric.items():
        for column in [one for one in columns if numbers[one].null_count() > cells[one].null_count()]:
            wrong = (numbers[column].is_null() & cells[column].is_not_null()).arg_true()
            messages = (f"{name} {complaint(cell, table.reading)}" for cell in frame[column].gather(wrong))
            report.reject_rows(wrong, name, "not_a_number", messages)
        values = numbers[columns[0]].to_numpy()
        for column in columns[1:]:
            more = numbers[column].to_numpy()
            values = np.where(np.isnan(values), more, values + np.nan_to_num(more))
        found[name] = _in_own_unit(name, values, frame[columns[0]], table.headers[columns[0]], table)
    return found


def _bare(name: str, cells: pl.Series) -> pl.Series:
    if name in _ZERO_IF_ABSENT and cells.cast(pl.Float64, strict=False).null_count() > cells.null_count():
        return cells.set(cells.str.contains(f"{DASH}|(?i)^not stocked$").fill_null(False), None)
    return cells.str.replace(rf"(?i)(\d) ?({'|'.join(_SPANS.values())})$", "$1") if name.endswith("_days") else cells


def _in_own_unit(name: str, values: Floats, cells: pl.Series, header: str, table: Table) -> Floats:
    if name in PERCENTAGES and "%" in header:
        # Such a column may still hold fractions that a spreadsheet only shows as percentages.
        return np.where((values > 1) & ~cells.str.ends_with("%").fill_null(False).to_numpy(), values / 100, values)
    if name.endswith("_days"):
        headed = (span for span, words in _SPANS.items() if re.search(rf"(?i)(\b|_)({words})\W?$", header))
        days = np.full(len(values), PERIOD_DAYS[next(headed, "day")])
        for span, words in _SPANS.items():
            days[cells.str.contains(rf"(?i)\d ?({words})$").fill_null(False).to_numpy()] = PERIOD_DAYS[span]
        return np.asarray(values * days)
    # Under its own name, a max_order of 0 could as well mean that the item must not be ordered.
    is_unset = name in ("pack_size", "lot_size") or (name == "max_order" and names.key(header) != "maxorder")
    if is_unset and (values == 0).any():
        table.reading.note(f"A 0 in {quoted(header)} is read as not set.")
        return np.where(values == 0, np.nan, values)
    return values
