"""The periods that sold out, by a column of the stock that each closed with."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from orderbound.arrays import Mask
from orderbound.fields.vocabulary import LABELS
from orderbound.problems import Notice, Report, quoted
from orderbound.sources import names
from orderbound.sources.contents import holds_figures, holds_flags
from orderbound.sources.numbers import DASH
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.timeline import Timeline
from orderbound.sources.sales.totals import Totals
from orderbound.sources.subtotals import rough_figures
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import is_money

_STOCK = re.compile(r"\b(stock|inventory|on ?hand|soh|qoh|available|balance|existencias?|giacenza)\b|bestand|voorraad")
_NO_LEVEL = re.compile(r"\b(value|cost|days|out|safety|min|max|target|code|id|no|in transit|received|added)\b|wert")
_AT_THE_END = re.compile(r"\b(closing|close|ending|end|eo[dwmp]|final)\b")
_COLUMNS_TO_JUDGE, _ROWS_TO_JUDGE_BY, _ENOUGH_ROWS = 100, 10_000, 3


def has_run_out(stock: pl.Expr) -> pl.Expr:
    """Null where a cell gives no stock. Nothing else of it is kept, so that millions of lines stay small."""
    is_none = ~stock.str.contains("[1-9]") | stock.str.contains(r"^\W?[-−(]|-$")
    return pl.when(stock.str.contains(rf"\d|{DASH}")).then(is_none)


def with_sell_outs(totals: Totals, lines: SalesLines, timeline: Timeline, report: Report) -> Totals:
    """An item whose last row closed with no stock has none after it either."""
    shape, edges = totals.demand.shape, timeline.edges
    has_row, ran_out = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    is_told = np.zeros(shape[0], dtype=bool)
    last_day, last_out = np.full((2, shape[0]), edges[0] - 1)
    for part in lines.parts("day", "closing_stock"):
        part = part.drop_nulls("day")
        items, days = part["key"].to_numpy(), part["day"].to_numpy()
        periods, out = np.searchsorted(edges, days, side="right") - 1, part["closing_stock"].fill_null(False).to_numpy()
        has_row[items, periods] = ran_out[items[out], periods[out]] = True
        is_told[items[part["closing_stock"].is_not_null().to_numpy()]] = True
        np.maximum.at(last_day, items, days)
        np.maximum.at(last_out, items[out], days[out])
    is_later = edges[:-1] > last_day[:, None]
    stays_out = is_later & (is_told & (last_out == last_day))[:, None] & ~totals.closed
    demand = np.where(stays_out, np.nan, totals.demand)
    message = (
        "a period that closed with no stock is followed by some with no row, which count as no demand; "
        "if the item was still out of stock, give them rows with a closing stock of 0"
    )
    report.warn(_follows(ran_out, has_row, ~np.isnan(demand) & ~is_later), "unobserved_period", message)
    flags = ran_out | stays_out if totals.sold_out is None else ran_out | stays_out | totals.sold_out
    return replace(totals, demand=demand, sold_out=flags, stock_is_known=is_told)


def _follows(ran_out: Mask, has_row: Mask, counts: Mask) -> Mask:
    """The items with a period that counts and has no row, whose latest period with a row ran out."""
    latest = np.maximum.accumulate(has_row * np.arange(has_row.shape[1], dtype=np.int32), axis=1)
    return np.asarray((np.take_along_axis(ran_out, latest, axis=1) & ~has_row & counts).any(axis=1))


def closing_stock_column(table: Table, roles: Roles) -> list[str]:
    """A column of stock is the closing one if its name says so, or if it falls by each row's own sales."""
    sample = table.frame.head(_ROWS_TO_JUDGE_BY)
    item = [column for role in LABELS for column in roles.get(role, [])]
    for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE]:
        if _names_stock(header) and holds_figures(sample[column]):
            is_named = _AT_THE_END.search(names.spaced(header)) and "balance" not in names.spaced(header)
            if is_named or _falls_by_sales(sample, column, roles["quantity"][0], item):
                return [column]
    return []


def unread_stock(table: Table, sample: pl.DataFrame) -> list[Notice]:
    """Under a name such as "Stock" it may be that of the day's start, or today's on every row."""
    for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE]:
        if not holds_figures(sample[column]) or holds_flags(sample[column]):
            continue
        is_out = has_run_out(pl.col(column))
        if sample.select((is_out.any() & ~is_out.all()).over(LABELS).any()).item() and (
            _names_stock(header) or _falls_by_sales(sample, column, "cell", LABELS)
        ):
            message = f"the column {quoted(header)} is not read, so periods with no stock count as ordinary ones"
            remedy = "if it is the stock at each period's end, name it in closing_stock_column"
            return [Notice("column_ignored", f"{message}; {remedy}; if not, in ignore_columns")]
    return []


def _names_stock(header: str) -> bool:
    name = names.spaced(header)
    return bool(_STOCK.search(name)) and not _NO_LEVEL.search(name) and not is_money(names.unit_of(header))


def _falls_by_sales(frame: pl.DataFrame, column: str, quantity: str, item: Sequence[str]) -> bool:
    """The rows may run either way. An opening stock falls by the sales of the row before instead."""
    frame = frame.head(_ROWS_TO_JUDGE_BY).with_columns(rough_figures(pl.col(column, quantity)))
    stock, sold = pl.col(column), pl.col(quantity).abs()

    def rows_with(change: pl.Expr) -> pl.Expr:
        neighbours = (stock.shift(step).over(list(item) or pl.lit(0)) for step in (1, -1))
        return pl.max_horizontal((((other - stock - change).abs() < 1e-6) & (sold > 0)).sum() for other in neighbours)

    closing, opening, selling = frame.select(a=rows_with(sold), b=rows_with(-sold), c=(sold > 0).sum()).row(0)
    return bool(closing >= max(_ENOUGH_ROWS, selling / 2) and closing > opening)
