"""From the rows of an item table to each item's stock that can be sold, and its warnings."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats, Ints, Mask
from orderbound.problems import Report, quoted
from orderbound.sources.item_tables.expiry import DATE_ROLES
from orderbound.sources.item_tables.summing import Groups, is_filled, summed_columns
from orderbound.sources.item_tables.usable_stock import unusable_rows, unusable_units
from orderbound.sources.reading import listed
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import UNIT, is_bulk, unit_names


@dataclass(frozen=True)
class RowFindings:
    """What each row's item is to be warned of."""

    unusable: Floats
    has_blank_stock: Mask
    orders_in_other_unit: Mask


def row_findings(
    table: Table,
    frame: pl.DataFrame,
    roles: Roles,
    columns: dict[str, Column],
    has_expired: Mask,
    *,
    has_default_stock: bool,
) -> RowFindings:
    """Also takes what is unusable off on_hand in `columns`."""
    nowhere, counted = np.zeros(frame.height, dtype=bool), columns.pop("unusable", None)
    in_other_unit = _orders_in_other_unit(table, frame, roles, columns) if "order_unit" in roles else nowhere
    if columns.keys().isdisjoint(("on_hand", "stock_by_expiry")):
        return RowFindings(nowhere * 0.0, nowhere, in_other_unit)
    is_unfit = unusable_rows(table, frame, roles)
    if is_unfit.any() and "discontinued" in columns and "sku" in roles:
        # One batch that is blocked does not stop the orders of an item that has others.
        has_others = frame.with_columns(fit=~is_unfit).select(pl.col("fit").any().over(roles["sku"]))["fit"].to_numpy()
        columns["discontinued"] = np.where(is_unfit & has_others, np.nan, columns["discontinued"])
    unusable, is_listed = nowhere * 0.0, nowhere
    if "on_hand" in columns:
        unusable = unusable_units(columns["on_hand"], is_unfit | has_expired, counted)
        columns["on_hand"] = columns["on_hand"] - unusable
    if "stock_by_expiry" in columns:
        lists, is_listed = columns["stock_by_expiry"], is_filled(columns["stock_by_expiry"])
        for row in np.flatnonzero(is_void := is_listed & (is_unfit | has_expired)):
            unusable[row] = sum(map(float, lists[row].split(";")))
        columns["stock_by_expiry"] = np.where(is_void, "0", lists)
    if unusable.any():
        causes = [table.reading.columns[role] for role in (*DATE_ROLES, "condition", "unusable") if role in roles]
        message = (
            f"by {listed(causes)}, stock in row(s) {_numbers(frame, unusable > 0)} has expired or is unfit for sale"
        )
        remedy = f"to count it, list the column in {table.options.parameter('ignore_columns')}"
        table.warn("unusable_stock", f"{message}, and does not count; {remedy}")
    may_be_blank = "on_hand" in columns and not has_default_stock
    return RowFindings(
        unusable, _blank_stock(table, frame, roles, is_listed) if may_be_blank else nowhere, in_other_unit
    )


def _numbers(frame: pl.DataFrame, rows: Mask) -> str:
    return listed(frame["row"].filter(rows).to_list())


def _blank_stock(table: Table, frame: pl.DataFrame, roles: Roles, is_listed: Mask) -> Mask:
    """The rows that give no stock although others do. A dash is an accountant's 0."""
    is_blank = pl.all_horizontal(pl.col(roles["on_hand"]).is_null())
    rows: Mask = frame.select(is_blank & ~is_blank.all()).to_series().to_numpy() & ~is_listed
    if rows.any():
        message = f"{quoted(table.reading.columns['on_hand'])} is empty in row(s) {_numbers(frame, rows)}"
        table.warn("blank_stock", f"{message}, so on_hand counts as 0 there; fill in the stock, or write 0")
    return rows


def _orders_in_other_unit(table: Table, frame: pl.DataFrame, roles: Roles, columns: dict[str, Column]) -> Mask:
    """The rows with a least or a largest order, which are bought in another unit than they are kept in."""
    kept = pl.Series(columns[UNIT].tolist() if UNIT in columns else [None] * frame.height, dtype=pl.String)
    bought, stock = pl.lit(unit_names(frame[roles["order_unit"][0]])), pl.lit(kept)
    is_other = pl.select((bought != stock).fill_null(is_bulk(bought))).to_series().to_numpy()
    limits = [name for name in ("min_order", "max_order") if name in columns]
    rows: Mask = is_other & np.any([columns[name] > 0 for name in limits], axis=0)
    if rows.any():
        headers = listed([table.reading.columns[name] for name in limits])
        message = f"{headers} counts in the unit of the stock, but {quoted(table.reading.columns['order_unit'])} names"
        remedy = f"convert it, or if it is right, list that column in {table.options.parameter('ignore_columns')}"
        table.warn("suspect_unit", f"{message} another in row(s) {_numbers(frame, rows)}; {remedy}")
    return rows


def by_item(
    table: Table, columns: dict[str, Column], report: Report, groups: Groups, findings: RowFindings
) -> tuple[dict[str, Column], Report, Ints]:
    """The columns and the report with a row for each item, and the row that stands for each: a wrong one if any is."""
    rows: Ints = np.arange(groups.size)
    if groups.size < len(report.failed):
        rows = groups.first_rows(report.failed)
        columns, report = summed_columns(table, columns, groups), report.take(rows)
    if not any(rows_found.any() for rows_found in vars(findings).values()):
        return columns, report, rows
    unusable = groups.sums(findings.unusable)
    message = "{units} unit(s) of the stock have expired or are unfit for sale, and do not count"
    report.warn(unusable > 0, "unusable_stock", message, units=unusable)
    message = "on_hand is empty, unlike in other rows, and counts as 0; fill in the stock, or write 0"
    report.warn(groups.sums(findings.has_blank_stock) > 0, "blank_stock", message)
    message = "the item is bought in another unit, but its least and largest order count in the unit of its stock"
    report.warn(groups.sums(findings.orders_in_other_unit) > 0, "suspect_unit", message)
    return columns, report, rows
