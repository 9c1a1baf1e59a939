"""The numeric columns of an item table, in the units that their fields need."""

import re

import numpy as np
import polars as pl

from orderbound.arrays import Column
from orderbound.items.vocabulary import TARGETS
from orderbound.problems import Report, quoted, refusal
from orderbound_api.files import names
from orderbound_api.files.numbers import CURRENCY, DASH, complaint, read_numbers
from orderbound_api.files.table import Table

_PERCENTAGES = frozenset({*TARGETS, "cv", "annual_holding_rate"})
QUANTITIES = ("mean", "on_hand", "on_order", "std")
_ZERO_IF_ABSENT = {"on_hand", "on_order", "min_order", "pack_size", "salvage_value", "holding_cost", "fixed_order_cost"}
_PACKED = re.compile(r"(?i)case|pack|box|carton|pallet|dozen")


def number_columns(
    table: Table, frame: pl.DataFrame, numeric: dict[str, str], decimal: str | None, report: Report
) -> dict[str, Column]:
    headers = {name: table.headers[column] for name, column in numeric.items()}
    _check_units(headers)
    cells = {name: frame[column] for name, column in numeric.items()}
    cells |= {
        name: cells[name].set(cells[name].str.contains(DASH).fill_null(False), None)
        for name in _ZERO_IF_ABSENT & cells.keys()
    }
    columns: dict[str, Column] = {}
    for name, numbers in read_numbers(cells, decimal, table.reading, _PERCENTAGES).items():
        wrong = (numbers.is_null() & cells[name].is_not_null()).arg_true()
        messages = (f"{name} {complaint(cell, table.reading)}" for cell in cells[name].gather(wrong))
        report.reject_rows(wrong, name, "not_a_number", messages)
        values = numbers.to_numpy()
        if name in _PERCENTAGES and "%" in headers[name]:
            # Such a column may still hold fractions that a spreadsheet only shows as percentages.
            values = np.where(
                (values > 1) & ~cells[name].str.ends_with("%").fill_null(False).to_numpy(), values / 100, values
            )
        # Under its own name, a max_order of 0 could as well mean that the item must not be ordered.
        is_unset = name in ("pack_size", "lot_size") or (name == "max_order" and names.key(headers[name]) != "maxorder")
        if is_unset and (values == 0).any():
            table.reading.notes.append(f"A 0 in {quoted(headers[name])} is read as not set.")
            values = np.where(values == 0, np.nan, values)
        columns[name] = values
    return columns


def _check_units(headers: dict[str, str]) -> None:
    """Stock counted in money or in cases is not stock in units."""
    in_packs = any(_PACKED.search(names.unit_of(headers.get(name, ""))) for name in ("mean", "std"))
    for name, header in headers.items():
        unit = names.unit_of(header)
        in_money = name in QUANTITIES and pl.Series([unit]).str.contains(rf"^.{CURRENCY}.$|(?i:value)").item()
        if (
            in_money
            or (name in QUANTITIES and unit and bool(_PACKED.search(unit)) != in_packs)
            or ("%" in header and name not in _PERCENTAGES)
        ):
            message = f"the column {quoted(header)} is not in the unit that {name} needs"
            raise refusal("ignore_columns", "wrong_unit", f"{message}; convert it, or list it in ignore_columns")
