"""Rows that are dated after today, such as customers' orders to be delivered later."""

import datetime

import polars as pl

from orderbound.fields.date_kinds import day_of
from orderbound.problems import refusal
from orderbound.sources.options import Options
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.timeline import iso
from orderbound.sources.table import Table

# A file with more of its rows in the future is an example, or has made-up dates.
_STRAY_SHARE = 0.05


def is_after_today(lines: SalesLines, days: pl.DataFrame, table: Table) -> pl.Expr:
    """For the days that cannot have sold anything yet. It warns of any sales that they have."""
    if (today := _last_possible_day(lines, days, table.options)) is None:
        return pl.lit(False)
    is_later = pl.col("day") > today
    rows = lines.frame.filter(lines.of_day(is_later) & lines.of_kind(pl.col("quantity") != 0))["row"]
    if len(dated := days.filter(pl.col("lines") > 0)["day"]) and (dated > today).all():
        message = f"every row is dated after {iso(today)}; set today to a later day, or leave it out"
        raise refusal("today", "out_of_range", message)
    if len(rows):
        message = f"{len(rows)} sale(s), first in row {rows[0]}, are dated after today and are left out"
        table.warn("row_left_out", f"{message}; if they are customers' orders, give them as customer_orders")
    return is_later


def _last_possible_day(lines: SalesLines, days: pl.DataFrame, options: Options) -> int | None:
    today, end = options.day("today"), options.day("history_end")
    if lines.grain is None or (end is not None and (today is None or end > today)):
        return None
    if today is not None:
        return today
    # Somewhere it is tomorrow already.
    tomorrow = day_of(datetime.date.today()) + 1
    later = days.filter(pl.col("day") > tomorrow)["lines"].sum()
    return tomorrow if 0 < later <= _STRAY_SHARE * float(days["lines"].sum()) else None
