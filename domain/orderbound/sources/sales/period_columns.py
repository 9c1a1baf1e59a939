"""A column for each period."""

from collections.abc import Iterator

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import refusal
from orderbound.sources import names
from orderbound.sources.formats.cells import is_mostly_numbers
from orderbound.sources.sales.labels import fill_group_labels, labelled
from orderbound.sources.sales.lines import SalesLines, tally
from orderbound.sources.sales.period_headers import find_periods, warn_of_other_figures
from orderbound.sources.sales.shelf_lives import ShelfLives
from orderbound.sources.subtotals import group_rows, rough_figures, rough_table, without_subtotals
from orderbound.sources.table import Roles, Table

_CELLS_A_BLOCK = 2**20


def read_period_columns(table: Table, roles: Roles, lives: ShelfLives, limits: Limits) -> SalesLines:
    reading = table.reading
    reading.layout = "column_per_period"
    days, grain, period = find_periods(table)
    table.taken.update(days)
    reading.columns["periods"] = f"{table.headers[next(iter(days))]} to {table.headers[next(reversed(days))]}"
    for role in roles.keys() & {"stockout", "promotion"}:
        # One cell for a whole row cannot say which periods it means.
        table.release(role, roles)
    if "sku" not in roles:
        roles = roles | _leading_key(table, int(next(iter(days))))
    warn_of_other_figures(table, days)

    frame, keys = labelled(table.whole(limits), table, roles), [pl.col("sku"), pl.col("location")]
    if "sku" in roles:
        frame = without_subtotals(frame, keys, pl.sum_horizontal(rough_figures(pl.col(list(days)))), reading)
        _refuse_compact_pivot(frame, table, roles["sku"][0], list(days))
    if "sku" in roles and "location" in roles:
        frame = fill_group_labels(frame, table, roles, pl.any_horizontal(key.is_not_null() for key in keys))
    if "sku" in roles:
        frame = reading.leave_out(frame, pl.col("sku").is_null(), "has no sku")
    frame = reading.leave_out(frame, pl.all_horizontal(pl.col(list(days)).is_null()), "has no filled period")
    frame = frame.with_columns(repeats=~pl.struct("sku", "location").is_first_distinct())
    lives.add(frame)

    lines = tally(_unpivoted(frame, list(days)), reading, limits)
    column = pl.col("text")
    lines.whens = lines.whens.select(
        column.replace(table.headers), day=column.replace_strict(days, return_dtype=pl.Int64)
    )
    lines.grain, lines.period, lines.more_days = grain, period, list(days.values())
    return lines


def _unpivoted(frame: pl.DataFrame, periods: list[str]) -> Iterator[pl.DataFrame]:
    index, step = ["row", "overflow", "repeats", "sku", "location"], 1 + _CELLS_A_BLOCK // len(periods)
    for start in range(0, frame.height or 1, step):
        cells = (
            frame.slice(start, step).drop("when").unpivot(periods, index=index, variable_name="when", value_name="cell")
        )
        yield cells.drop_nulls("cell").sort("row", maintain_order=True)


def _leading_key(table: Table, first_period: int) -> Roles:
    """The one column before the periods names the item, whatever it is called."""
    leading = [column for column in table.free if int(column) < first_period]
    if len(leading) != 1 and (leading or table.frame.height > 1):
        wordy = [column for column in leading if not table.frame.select(is_mostly_numbers([column])).item()]
        # An untitled column of text is how a frame's index or a pivot's rows are written.
        if len(wordy) != 1 or table.headers[wordy[0]]:
            raise table.refusal(table.missing("sku", "name the item"))
        leading = wordy
    return {"sku": table.claim("sku", leading)} if leading else {}


def _refuse_compact_pivot(frame: pl.DataFrame, table: Table, sku: str, periods: list[str]) -> None:
    """Excel's compact form lists each group, unmarked, among its items."""
    figures = rough_table(frame.select(periods))
    figures = figures[figures.any(axis=1)]
    heads, covered = group_rows(figures)
    is_pivot = names.key(table.headers[sku]) in names.PIVOT_LABELS
    # Elsewhere one such sum may be chance, and so may rows that merely come in equal pairs.
    if heads and (is_pivot or (covered and heads[1:])) and 2 * len(heads) < len(figures):
        message = f"row {frame['row'][0]} sums the rows below it; show the pivot table in tabular form"
        raise refusal("body", "grouped_rows", message)
