"""Which columns are periods, and in what order."""

import itertools
import re
from collections import defaultdict

import numpy as np
import polars as pl

from orderbound.problems import quoted, refusal
from orderbound.sources import names
from orderbound.sources.contents import holds_dates
from orderbound.sources.dates import MONTHS, Grain, read_dates, spell_header, with_lost_zeros
from orderbound.sources.formats.cells import is_mostly_numbers
from orderbound.sources.reading import listed
from orderbound.sources.sales.labels import IN_ORDER, REMARKS, no_quantity
from orderbound.sources.subtotals import MENTIONS_TOTAL
from orderbound.sources.table import Table
from orderbound.sources.words import NO

_NUMBERED = re.compile(r"(?i)([^\W\d]*) ?[-_]? ?(\d{1,4})")
_COUNTED = {"day": "day", "week": "week", "month": "month", "period": None}
_LATEST = re.compile(r"now|today|t|(current|this|latest|last)(day|week|month|period)?")
# As in "Qty 2026-01" or "Jan 2026 units".
_MEASURE = r"(?i)^({0})[ _:-]+|[ _:-]+({0})$".format("qty|quantity|units|sold|sales|demand|menge|absatz")
_NO_PERIOD = re.compile(rf"{MENTIONS_TOTAL}|^q[1-4]\b|^\d{{4}}$")
_FIELDS = names.known_keys(names.ITEMS)
_MAX_OTHER_COLUMNS = 200


def find_periods(table: Table) -> tuple[dict[str, int], Grain | None, str | None]:
    """Each period's column with its day, or its place in order; then their grain, or what undated ones are called."""
    free = table.free
    headers = pl.Series(list(free.values()), dtype=pl.String)
    headers = with_lost_zeros(headers if any(map(spell_header, headers)) else headers.str.replace(_MEASURE, ""))
    dates, grain = read_dates(headers, table.options, table.reading)
    dated = {column: day for column, day in zip(free, dates.cast(pl.Int64), strict=True) if day is not None}
    days, period = (dated, None) if dated else _undated_periods(table)
    _check_periods(table, days)
    return days, grain if dated else None, period


def _repeats(labels: dict[str, object]) -> list[str]:
    """The columns whose label an earlier one has."""
    firsts = {label: column for column, label in reversed(labels.items())}
    return [column for column, label in labels.items() if firsts[label] != column]


def _check_periods(table: Table, days: dict[str, int]) -> None:
    if later := _repeats(dict(days)):
        message = "two columns are for the same period; remove one, or list it in ignore_columns"
        choices = table.ignoring(later, _repeats(dict(reversed(days.items())))[::-1])
        raise refusal("ignore_columns", "ambiguous_column", message, choices)
    first, last = int(next(iter(days))), int(next(reversed(days)))
    shapes = {re.sub(r"\d", "0", table.headers[column]) for column in days}
    for column, header in table.free.items():
        is_subtotal = _NO_PERIOD.search(header) or (header and REMARKS.fullmatch(names.key(header)))
        is_among = first < int(column) < last and not is_subtotal
        is_key = int(column) < first and _is_text(table.frame[column])
        if column not in days and (is_among or (re.sub(r"\d", "0", header) in shapes and not is_key)):
            message = f"column {int(column) + 1}, {quoted(header)}, stands among the periods but is no date"
            remedy = "give each period one column, headed as 2026-03 or 2026-W12, or list it in ignore_columns"
            others = [one for one in table.free if one not in days and (first < int(one) < last or one == column)]
            raise refusal("body", "invalid_date", f"{message}; {remedy}", table.ignoring(others))


def _of_quantities(table: Table, block: dict[str, int]) -> dict[str, int]:
    """Names such as Column1 and Column2 may head anything, but a period's cells are quantities."""
    if any(holds_dates(table.frame[column]) for column in block):
        return {}
    return {column: block[column] for column in itertools.dropwhile(lambda one: _is_text(table.frame[one]), block)}


def _is_text(cells: pl.Series) -> bool:
    return cells.count() > 0 and (cells.str.contains(r"^\p{L}") & ~cells.str.contains(NO)).all()


def _undated_periods(table: Table) -> tuple[dict[str, int], str | None]:
    """Columns such as Jan, Feb or Week 1, Week 2 show their order; others, such as M1, M2, need period_order."""
    blocks: dict[str | None, dict[str, int]] = defaultdict(dict)
    for column, header in table.free.items():
        if (name := names.plain(header)) in MONTHS:
            blocks[None][column] = MONTHS[name]
        elif match := _NUMBERED.fullmatch(header):
            blocks[match[1].lower()][column] = int(match[2])
    blocks |= {name: _of_quantities(table, block) for name, block in blocks.items() if name is not None}
    blocks = (
        {None: blocks[None]} if len(blocks[None]) > 1 else {name: one for name, one in blocks.items() if len(one) > 1}
    )
    if not blocks:
        raise no_quantity(table)
    if len(blocks) > 1:
        starts = listed([table.headers[next(iter(block))] for block in blocks.values()])
        message = f"several blocks of columns could be the sales, from {starts}; list the others in ignore_columns"
        others = ([one for block in blocks.values() if block is not kept for one in block] for kept in blocks.values())
        raise refusal("ignore_columns", "ambiguous_column", message, table.ignoring(*others))

    ((prefix, numbers),) = blocks.items()
    columns, steps, order = list(numbers), np.diff(list(numbers.values())), table.options.text("period_order")
    counts_up = prefix in _COUNTED and (steps == 1).all() and "-" not in table.headers[columns[0]]
    if not (order or counts_up or (prefix is None and (steps % 12 == 1).all())):
        message = f"the columns from {quoted(table.headers[columns[0]])} on have no dates"
        remedy = "set period_order to oldest_first or newest_first"
        raise refusal("period_order", "ambiguous_order", f"{message}; {remedy}", IN_ORDER)
    if later := _repeats(dict(numbers)):
        message = f"the periods' names start again in column {int(later[0]) + 1}, and are read as further periods"
        remedy = f"if they hold something else, set ignore_columns to {table.ignoring(later).values[0][:40]}"
        table.warn("column_ignored", f"{message}; {remedy}")
    step = -1 if order == "newest_first" else 1
    columns = columns[::step]
    if _LATEST.fullmatch(names.plain(table.free.get(beside := str(int(columns[-1]) + step), ""))):
        columns.append(beside)
    table.reading.note(f"The periods have no dates, and are read {'oldest' if step > 0 else 'newest'} first.")
    places = {column: place for place, column in enumerate(columns)}
    return {column: places[column] for column in columns[::step]}, "month" if prefix is None else _COUNTED.get(prefix)


def warn_of_other_figures(table: Table, days: dict[str, int]) -> None:
    """Numbers next to the periods may be one more, and a run of them may be the sales instead."""
    unknown = [
        column
        for column, header in table.free.items()
        if not (_NO_PERIOD.search(header) or names.key(header) in _FIELDS or names.is_plain_figure(header))
    ][:_MAX_OTHER_COLUMNS]
    numeric = table.frame.select(is_mostly_numbers(unknown)).row(0, named=True) if unknown else {}
    figures = [column for column in unknown if numeric[column]]
    is_beside = any(str(int(column) + step) in days for column in figures for step in (-1, 1))
    if is_beside or len(figures) >= min(len(days), 3):
        message = f"the numbers in {listed(table.addresses(figures))} are not read; if they are sales, head each"
        table.warn("column_ignored", f"{message} like the other periods, and if not, list them in ignore_columns")
