"""The periods that sold out, by a column of the stock that each closed with."""

from dataclasses import replace

import numpy as np
import polars as pl

from orderbound.arrays import Mask
from orderbound.problems import Notice, Report, quoted
from orderbound.sources import names
from orderbound.sources.contents import holds_figures, holds_flags
from orderbound.sources.numbers import DASH
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.timeline import Timeline
from orderbound.sources.sales.totals import Totals
from orderbound.sources.table import Table

_STOCK = names.known_keys({"on_hand": names.ITEMS["on_hand"]})
_COLUMNS_TO_JUDGE = 100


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


def unread_stock(table: Table, sample: pl.DataFrame) -> list[Notice]:
    """Under a name such as "Stock" it may be that of the day's start, or today's on every row."""
    for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE]:
        is_stock = names.key(header) in _STOCK or names.key(header) in ("inventorylevel", "stocklevel")
        if is_stock and holds_figures(sample[column]) and not holds_flags(sample[column]):
            is_out = has_run_out(pl.col(column))
            if sample.select((is_out.any() & ~is_out.all()).over("sku", "location").any()).item():
                message = f"the column {quoted(header)} is not read, so periods with no stock count as ordinary ones"
                remedy = "if it is the stock at each period's end, name it in closing_stock_column"
                return [Notice("column_ignored", f"{message}; {remedy}; if not, in ignore_columns")]
    return []
