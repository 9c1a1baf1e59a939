"""The errors and warnings that a sales file's lines give their items."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from orderbound.arrays import Floats, Ints
from orderbound.history.silence import chance_of_silence
from orderbound.problems import Report, quoted
from orderbound.sources.keys import key_names, loose
from orderbound.sources.numbers import complaint
from orderbound.sources.reading import listed
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.timeline import Timeline, iso
from orderbound.sources.table import HIDDEN_ROWS, SHIFTED, Table
from orderbound.sources.units import unit_names

_UNIT_REMEDY = "convert them to one, or list the column in ignore_columns"
_UNLIKELY = 0.05
_ROUNDED_CODE = r"^\d[.,]\d+E\+\d\d$"


def reject_unreadable(lines: SalesLines, report: Report) -> None:
    """A line that cannot be read would falsify its item's history, so that item gets no answer."""

    def reject(first: pl.DataFrame, field: str, code: str, say: Callable[[dict[str, Any]], str]) -> None:
        named = lines.spelt_out(first, "text", "cell", "unit").iter_rows(named=True)
        report.reject_rows(first["key"], field, code, (f"row {line['row']}: {say(line)}" for line in named))

    def first_of_kind(wrong: pl.Expr) -> pl.DataFrame:
        return lines.first_of_each_item(lines.of_kind(wrong))

    reject(first_of_kind(pl.col("overflow")), "row", "shifted_cells", lambda _: SHIFTED)
    reject(
        lines.first_of_each_item(lines.of_day(pl.col("day").is_null())),
        "date",
        "invalid_date",
        lambda line: (
            f"date must be one such as 2026-03-31, not {quoted(line['text'] or '')}; correct or remove the row"
        ),
    )
    reject(
        first_of_kind(pl.col("quantity").is_null() & ~pl.col("blank") & ~pl.col("sold_out")),
        "quantity",
        "not_a_number",
        lambda line: f"quantity {complaint(line['cell'], lines.reading)}",
    )
    if "repeats" in lines.kinds:
        message = "the item already has a row; keep one, or name what tells them apart in location_column"
        reject(first_of_kind(pl.col("repeats")), "sku", "duplicate_item", lambda _: message)
    if "unit" in lines.kinds:
        further = first_in_each_unit(lines).filter(~pl.col("key").is_first_distinct())
        reject(
            further.unique("key", keep="first", maintain_order=True),
            "quantity",
            "mixed_units",
            lambda line: f"the unit {quoted(line['unit'])} is not that of the item's other rows; {_UNIT_REMEDY}",
        )
    if len(rounded := lines.keys["sku"].str.contains(_ROUNDED_CODE).arg_true()):
        message = "sku was rounded by a spreadsheet, which may have merged items; export the column as text"
        reject(
            lines.first_of_each_item(pl.col("key").is_in(rounded.implode())), "sku", "rounded_code", lambda _: message
        )


def first_in_each_unit(lines: SalesLines) -> pl.DataFrame:
    """Each item's first line in each of its units, with that unit as `measure`."""
    lines.kinds = lines.kinds.with_columns(measure=unit_names(lines.kinds["unit"]))
    parts = (
        part.drop_nulls().unique(["key", "measure"], keep="first", maintain_order=True)
        for part in lines.parts("measure")
    )
    return pl.concat(parts).unique(["key", "measure"], keep="first", maintain_order=True)


def warn_of_sales(
    table: Table, lines: SalesLines, days: pl.DataFrame, totals: Floats, timeline: Timeline, report: Report
) -> None:
    """What concerns the whole file is said once of the file, and also of each item that it touches."""

    def warn(rows: Any, code: str, message: str) -> None:
        if rows.any():
            report.warn(rows, code, message)
            table.warn(code, message)

    keys, everywhere = lines.keys, np.ones_like(report.failed)
    warn(everywhere & (table.reading.hidden_rows > 0), "hidden_rows", HIDDEN_ROWS)
    for warning in (*lines.warnings, *timeline.warnings):
        warn(everywhere, warning.code, warning.message)
    message = "row {row} gives no quantity, so its day counts as unobserved; write 0 if nothing was sold"
    blank = lines.first_of_each_item(lines.of_kind(pl.col("blank") & ~pl.col("sold_out")))
    _warn_of_rows(blank, "unobserved_period", message, report)
    if lines.of_unknown_type is not None and lines.of_unknown_type.height:
        message = "row {row} is left out, since its entry type is not known as a sale; if it is one, call it Sale"
        suspect = lines.of_unknown_type.join(keys.with_row_index("key"), ["sku", "location"], nulls_equal=True)
        _warn_of_rows(suspect, "row_left_out", message, report)
        table.warn("row_left_out", message.format(row=lines.of_unknown_type["row"][0]))
    codes = keys.with_columns(code=pl.struct(loose(pl.col("sku")), "location"))
    if (alike := codes["code"].is_duplicated()).any():
        remedy = "if they are the same, spell them alike"
        report.warn(alike.to_numpy(), "similar_sku", f"another item is spelt almost like this one; {remedy}")
        examples = key_names(codes.filter(alike).sort("code", maintain_order=True))
        table.warn(
            "similar_sku", f"the items {listed(examples, 6)} are spelt almost alike, and are kept apart; {remedy}"
        )
    if keys["location"].is_not_null().any():
        message = "some sales have no location, unlike others; fill it in, or leave locations out with ignore_columns"
        warn(keys["location"].is_null().to_numpy(), "no_location", message)
    days = days.filter(pl.col("day").is_between(timeline.edges[0], timeline.edges[-1] - 1) & (pl.col("lines") > 0))
    if gap := _gap(totals, days.filter(pl.col("sold") > 0)["day"].to_numpy(), timeline):
        warn((totals[:, : gap[0]] > 0).any(axis=1), "empty_periods", gap[1])
    last_start = timeline.edges[-2]
    if timeline.observed[last_start - timeline.edges[0] :].any() and not (days["day"] >= last_start).any():
        message = "the file has no sale in its last period, which counts as zero; if it is yet to come, set history_end"
        warn(totals[:, -1] == 0, "empty_last_period", message)


def _gap(totals: Floats, days_with_sales: Ints, timeline: Timeline) -> tuple[int, str] | None:
    """The first period of an unlikely run in which nothing sold, and what to say of it.

    One late row, or months that are yet to come, would end every history in zeros.
    """
    periods = np.flatnonzero(~np.isnan(totals).all(axis=0))
    if not len(busy := np.flatnonzero(np.isin(periods + 1, np.searchsorted(timeline.edges, days_with_sales, "right")))):
        return None
    runs = np.diff(busy, append=len(periods)) - 1
    run, start = runs.max(), busy[runs.argmax()] + 1
    # A run that does not reach the end had many places to occur in.
    chances = 1 if start + run == len(periods) else len(busy)
    if run < 2 or chances * chance_of_silence(run, len(busy), len(periods) - run) >= _UNLIKELY:
        return None
    first = f", from {iso(timeline.edges[periods[start]])}" if timeline.next_start else ""
    message = f"nothing at all sold in {run} periods in a row{first}, and they count as zero"
    remedy = "if they are yet to come, set history_end; if they are missing or closed, set closed_dates"
    return int(periods[start]), f"{message}; {remedy}"


def _warn_of_rows(lines: pl.DataFrame, code: str, message: str, report: Report) -> None:
    """`lines` holds one for each item."""
    row = np.zeros(len(report.failed), dtype=int)
    row[lines["key"].to_numpy()] = lines["row"].to_numpy()
    report.warn(row > 0, code, message, row=row)
