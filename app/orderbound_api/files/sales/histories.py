"""A sales file as a batch of items, each with its history."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from orderbound.arrays import Floats, quietly
from orderbound.items.batch import Items
from orderbound.items.kinds import LARGEST
from orderbound.problems import Report, quoted, refusal
from orderbound_api.errors import enforce
from orderbound_api.files.numbers import complaint, read_numbers
from orderbound_api.files.reading import Reading
from orderbound_api.files.sales.calendar import Calendar, dated_calendar, undated_calendar
from orderbound_api.files.sales.layouts import Lines, header_score, read_lines
from orderbound_api.files.sales.ledger import YES, sign_sales
from orderbound_api.files.sales.totals import period_totals
from orderbound_api.files.table import SHIFTED, find_table
from orderbound_api.options import SalesOptions
from orderbound_api.settings import Limits

_UNOBSERVED = r"(?i)^(n/?a|n\.a\.|nan|null|none|oos|stock.?out|out of stock|closed)$"
# An accountant's format shows a zero as a dash.
_ZERO = r"^[-–—]$"
_ROUNDED_CODE = r"^\d[.,]\d+E\+\d\d$"


@dataclass(frozen=True)
class Sales:
    items: Items
    calendar: Calendar
    reading: Reading


@quietly
def read_sales(data: bytes, options: SalesOptions, limits: Limits, *, closed_is_zero: bool = False) -> Sales:
    """`closed_is_zero` counts closed weekdays as days without demand, as a lead time in calendar days does."""
    table = find_table(data, header_score(options), options.sheet, "sheet", limits)
    source, reading = read_lines(table, options), table.finish()
    lines = _with_quantities(source.frame, options, reading)
    if lines["day"].null_count() == lines.height:
        reasons = "; ".join(f"{one.count} row(s): {one.reason}" for one in reading.left_out)
        remedy = "if a column of types or states misleads, list it in ignore_columns"
        raise refusal("body", "no_sales", f"the file holds no sales ({reasons or 'no cell is filled'}); {remedy}")
    calendar = _calendar(source, lines, options, reading)
    edges, reading.period = calendar.edges, calendar.period

    keys = lines.group_by("sku", "location", maintain_order=True).agg(first=pl.col("day").min()).with_row_index("item")
    enforce(limits, "max_items", keys.height, "the number of items", "items")
    enforce(limits, "max_history", len(edges) - 1, "the number of periods", "history")
    enforce(limits, "max_cells", keys.height * (len(edges) - 1), "the number of items times periods")
    lines = lines.join(keys, on=["sku", "location"], nulls_equal=True, maintain_order="left")
    report = Report(keys.height)
    _reject_unreadable(lines, report, reading)
    lines = lines.drop_nulls("day")
    if source.grain:
        lines = reading.leave_out(lines, ~pl.col("day").is_between(edges[0], edges[-1] - 1), "is outside the history")
    totals = period_totals(lines, keys.height, calendar, closed_is_zero=closed_is_zero)
    _warn(lines, totals, calendar, report)
    if source.doubtful is not None:
        message = "row {row} is left out, since its entry type is not known as a sale; if it is one, call it Sale"
        _warn_of_rows(
            source.doubtful.join(keys, on=["sku", "location"], nulls_equal=True), "row_left_out", message, report
        )

    starts = np.maximum(np.searchsorted(edges, keys["first"].fill_null(0).to_numpy(), side="right") - 1, 0)
    seen_until = ((totals == totals) * np.arange(1, len(edges))).max(axis=1)
    message = "history has no whole, observed period; use a shorter period, or give the item a mean and std"
    report.reject(starts >= seen_until, "history", "empty", message)
    if calendar.skipped and not closed_is_zero:
        totals = np.pad(totals, ((0, 0), (0, calendar.skipped)), constant_values=np.nan)
    histories = np.full(keys.height, None)
    for item in np.flatnonzero(~report.failed):
        histories[item] = totals[item, starts[item] :]
    columns = {"sku": keys["sku"].to_numpy(), "location": keys["location"].to_numpy(), "history": histories}
    return Sales(Items(columns, report), calendar, reading)


def _with_quantities(lines: pl.DataFrame, options: SalesOptions, reading: Reading) -> pl.DataFrame:
    cell = pl.col("cell")
    lines = lines.with_columns(quantity=read_numbers({"quantity": lines["cell"]}, options.decimal, reading)["quantity"])
    flagged = pl.col("stockout").str.contains(YES).fill_null(False) if "stockout" in lines else pl.lit(False)
    lines = lines.with_columns(
        quantity=pl.when(cell.str.contains(_ZERO)).then(0.0).when(pl.col("quantity").abs() <= LARGEST).then("quantity"),
        blank=cell.str.contains(_UNOBSERVED).fill_null(True),
    )
    lines = lines.with_columns(unobserved=pl.col("blank") | flagged, blank=pl.col("blank") & ~flagged)
    return sign_sales(lines, options.receipts, reading)


def _calendar(source: Lines, lines: pl.DataFrame, options: SalesOptions, reading: Reading) -> Calendar:
    days = (lines["day"] if source.days is None else source.days).drop_nulls().unique().sort().to_numpy()
    if source.grain is None:
        return undated_calendar(days, source.period, options)
    return dated_calendar(days, source.grain, options, reading)


def _reject_unreadable(lines: pl.DataFrame, report: Report, reading: Reading) -> None:
    """A line that cannot be read would falsify its item's history, so that item gets no answer."""

    def reject(wrong: pl.Expr, field: str, code: str, say: Callable[[dict[str, Any]], str]) -> None:
        first = lines.filter(wrong).unique("item", keep="first", maintain_order=True)
        messages = (f"row {line['row']}: {say(line)}" for line in first.iter_rows(named=True))
        report.reject_rows(first["item"], field, code, messages)

    reject(pl.col("overflow"), "row", "shifted_cells", lambda _: SHIFTED)
    reject(
        pl.col("day").is_null(),
        "date",
        "invalid_date",
        lambda line: (
            f"date must be one such as 2026-03-31, not {quoted(line['when'] or '')}; correct or remove the row"
        ),
    )
    reject(
        pl.col("quantity").is_null() & ~pl.col("unobserved"),
        "quantity",
        "not_a_number",
        lambda line: f"quantity {complaint(line['cell'], reading)}",
    )
    reject(
        pl.col("sku").str.contains(_ROUNDED_CODE),
        "sku",
        "rounded_code",
        lambda _: "sku was rounded by a spreadsheet, which may have merged items; export the column as text",
    )


def _warn_of_rows(lines: pl.DataFrame, code: str, message: str, report: Report) -> None:
    """Once for each item, naming its first such row."""
    firsts, row = lines.group_by("item").agg(pl.col("row").min()), np.zeros(len(report.failed), dtype=int)
    row[firsts["item"].to_numpy()] = firsts["row"].to_numpy()
    report.warn(row > 0, code, message, row=row)


def _warn(lines: pl.DataFrame, totals: Floats, calendar: Calendar, report: Report) -> None:
    everyone = np.ones_like(report.failed)
    for warning in calendar.warnings:
        report.warn(everyone, warning.code, warning.message)
    message = "row {row} gives no quantity, so its day counts as unobserved; write 0 if nothing was sold"
    _warn_of_rows(lines.filter("blank"), "unobserved_period", message, report)
    if not (lines["day"] >= calendar.edges[-2]).any():
        message = (
            "the file has nothing for its last period, which counts as zero; if it is yet to come, set history_end"
        )
        report.warn(totals[:, -1] == 0, "empty_last_period", message)
