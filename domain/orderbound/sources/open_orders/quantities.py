"""The units that each line has still to bring."""

import numpy as np
import polars as pl

from orderbound.problems import quoted, refusal
from orderbound.sources import names
from orderbound.sources.contents import holds_figures
from orderbound.sources.numbers import DASH, read_numbers
from orderbound.sources.subtotals import rough_figures
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import measure_of, unit_names

_TAKEN_OFF = ("received", "cancelled")


def is_outstanding(table: Table, frame: pl.DataFrame, roles: Roles) -> bool:
    """Whether the quantity is already less what has come: by its name, or since another column holds the whole."""
    if names.key(table.reading.columns["quantity"]) in names.OUTSTANDING:
        return True
    if not (taken_off := [column for role in _TAKEN_OFF for column in roles.get(role, [])]):
        return False
    quantity, gone = (pl.sum_horizontal(rough_figures(pl.col(one))) for one in (roles["quantity"], taken_off))
    others = [column for column in table.free if holds_figures(frame[column])]
    is_whole = (((rough_figures(pl.col(column)) - quantity - gone).abs() < 0.01).all() for column in others)
    return bool(frame.select((gone > 0).any() & pl.any_horizontal(False, *is_whole)).item())


def with_units_to_come(table: Table, frame: pl.DataFrame, roles: Roles, *, is_net: bool) -> pl.DataFrame:
    """With `units`, which is null where a cell is no number, and without the lines that have nothing left to come."""
    for role, most in (("quantity", 1), ("unit_factor", 2)):
        if len(roles.get(role, [])) > most:
            parameter = table.options.parameter(f"{role}_column")
            raise refusal(parameter, "conflict", f"{parameter} names too many columns; it takes {most} at most")
    if is_net:
        table.set_aside(roles, *_TAKEN_OFF)
    else:
        _warn_of_suspect_receipts(table, frame, roles)
    if is_net or "received" in roles or table.options.names("quantity_column"):
        # The whole order, and the share of it that has come, then tell nothing new.
        free = table.free.items()
        table.harmless.update(one for one, header in free if names.key(header) in names.ORDERED or "%" in header)
    taken_off = [column for role in _TAKEN_OFF for column in roles.get(role, [])]
    factors = roles.get("unit_factor", [])
    cells = {one: frame[one].str.replace(DASH, "0") for one in (*roles["quantity"], *taken_off, *factors)}
    numbers = read_numbers(cells, table.options, table.reading)

    def filled(column: str, absent: float) -> pl.Series:
        return numbers[column].zip_with(cells[column].is_not_null(), pl.Series([absent]))

    ordered = units = numbers[roles["quantity"][0]]
    for column in taken_off:
        units -= filled(column, 0.0).abs()
    # An ERP holds 0 for a factor that nobody entered.
    for column, power in zip(factors, (1, -1), strict=False):
        units *= filled(column, 1.0).replace(0.0, 1.0) ** float(power)
    is_converted = frame[factors[0]].str.contains("[1-9]").fill_null(False) if factors else pl.lit(False)
    frame = frame.with_columns(
        units=units.round(9),
        unit=pl.when(~is_converted).then(_unit(table, frame, roles)),
        stock_unit=unit_names(frame[roles["stock_unit"][0]]) if "stock_unit" in roles else pl.lit(None, pl.String),
    )
    # A supplier may deliver more than was ordered.
    has_come = (pl.col("units") <= 0) & ((ordered >= 0) | is_net) & ~pl.col("overflow")
    return table.reading.leave_out(frame, has_come, "has nothing left to come")


def _unit(table: Table, frame: pl.DataFrame, roles: Roles) -> pl.Expr:
    headed = pl.lit(measure_of(table.reading.columns["quantity"]), pl.String)
    return pl.coalesce(pl.lit(unit_names(frame[roles["unit"][0]])), headed) if "unit" in roles else headed


def _warn_of_suspect_receipts(table: Table, frame: pl.DataFrame, roles: Roles) -> None:
    if "received" not in roles or table.options.names("received_column"):
        return
    quantity, received = (table.reading.columns[role] for role in ("quantity", "received"))
    come = frame.select(rough_figures(pl.col(roles["received"][0]))).to_series().to_numpy()
    settle = f"and if all is right, name it in {table.part}_received_column"
    if come.any() and names.key(quantity) not in names.ORDERED and not table.profile:
        message = f"{quoted(received)} is taken off {quoted(quantity)}"
        remedy = f"if that is what is still to come already, list {quoted(received)} in {table.part}_ignore_columns"
        table.warn("suspect_column", f"{message}; {remedy}, {settle}")
    elif come.any() and np.isin(come, (0, 1)).all() and names.key(received) in ("received", "delivered"):
        message = f"{quoted(received)} is read as units, but holds only 0 and 1"
        table.warn("suspect_column", f"{message}; if 1 means yes, name it in {table.part}_closed_column, {settle}")
