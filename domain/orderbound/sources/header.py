"""Find the header among a grid's rows, and any second table below or above it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import polars as pl

from orderbound.problems import Choices, InputError, refusal
from orderbound.sources.names import plain
from orderbound.sources.options import Options

Row: TypeAlias = Sequence[str | None]
# The number of known names in a row.
HeaderScore: TypeAlias = Callable[[Row], int]

HEAD_ROWS = 60
# A row with this many known names heads a table, whatever other rows or sheets have.
CONVINCING_SCORE = 3
# Larger numbers may be years or dates, which can head a column.
_FIGURE = re.compile(r"\W?-?\d{1,3}([.,]\d+)?")
_NUMBER_OR_DATE = re.compile(r"\W{0,2}\d[\d.,/: -]*")
_MAX_ROWS_TO_TRY = 200


@dataclass(frozen=True)
class Header:
    position: int
    names: Row
    score: int


def find_header(grid: pl.DataFrame, score: HeaderScore) -> Header:
    """The row that looks most like a header. A tie goes to the fuller row."""
    rows = grid.head(HEAD_ROWS).rows() or [(None,) * grid.width]
    filled = [len(row) - row.count(None) for row in rows]
    # A name that is merged over two header rows stands in the upper one.
    merged = [
        [cell or above for cell, above in zip(row, rows[at - 1], strict=True)] if at and filled[at - 1] > 1 else row
        for at, row in enumerate(rows)
    ]
    ranks = [(score(row) and score(merged[at]), filled[at]) for at, row in enumerate(rows)]
    top, fullest = max(ranks)
    best = ranks.index((top, fullest))
    first = first_below_titles(rows)
    # A row of data may hold a known word by chance, such as "Units" or "Shop".
    is_chance = top == 1 and filled[first] >= fullest and has_figures(rows[best]) and not has_figures(rows[first])
    # So may a title, as in "Warehouse | North", or a caption above a row of names, as in "Period: | March | 2026".
    is_caption = top < CONVINCING_SCORE and _is_caption(rows[best]) and not _has_numbers(rows[first])
    is_title = best < first and (is_caption or (top == 1 and fullest < filled[first]))
    if top and not (is_chance or is_title):
        return Header(best, merged[best], top)
    return Header(first, merged[first], score(merged[first]) if is_title else 0)


def first_below_titles(rows: Sequence[Row]) -> int:
    """The header, with no known name to go by: the fullest row above the numbers, or the first of several."""
    filled = [len(row) - row.count(None) for row in rows]
    full = [at for at, count in enumerate(filled) if 2 * count >= max(filled)]
    numbered = (at for at in full if _has_numbers(rows[at]))
    data = next((at for at in numbered if 3 * filled[at] > 2 * max(filled) and not _is_caption(rows[at])), 0)
    if not (above := [at for at in full if at < data and not _is_caption(rows[at])]):
        return data or full[0]
    most = max(filled[at] for at in above)
    # One cell alone is a title, unless the column before it is untitled.
    if most == 1 < max(filled) and rows[above[-1]][0]:
        return data
    fullest = [at for at in above if filled[at] == most]
    return next(at for at in reversed(fullest) if at - 1 not in fullest or most == 1 < max(filled))


def _is_caption(row: Row) -> bool:
    return any(cell.endswith(":") for cell in row if cell)


def _has_numbers(row: Row) -> bool:
    return any(_NUMBER_OR_DATE.fullmatch(cell) for cell in row if cell)


def has_figures(row: Row) -> bool:
    return any(_FIGURE.fullmatch(cell) for cell in row if cell)


def other_headers(frame: pl.DataFrame, header: Header, score: HeaderScore) -> dict[int, int]:
    """The rows that head a table with other columns, and their scores. `frame` has `row`, and no empty rows."""
    first, name = next((at, name) for at, name in enumerate(header.names) if name)
    count = pl.sum_horizontal(pl.exclude("row").is_not_null())
    follows_a_break = (pl.col("row").diff() != 1).fill_null(True) | (count.shift() == 1)
    has_rows = (pl.col("row").shift(-1) == pl.col("row") + 1) & (count.shift(-1) > 1)
    candidates = frame.filter((follows_a_break | (pl.col(str(first)) == name)) & (count > 1) & has_rows)
    return {
        number: score(row)
        for number, *row in candidates.head(_MAX_ROWS_TO_TRY).iter_rows()
        if not has_figures(row)
        and (score(row) > 1 or row[first] == name)
        and any(plain(cell) != plain(own or "") for cell, own in zip(row, header.names, strict=True) if cell)
    }


def new_title(frame: pl.DataFrame, header: Header, header_row: int) -> tuple[int, str] | None:
    """The first row with a title of its own above a repeated header. A report's pages all have the same one."""
    cells, (at, name) = pl.exclude("row"), next((at, name) for at, name in enumerate(header.names) if name)
    if (frame[str(at)] == name).sum() < 2:
        return None
    is_title = (pl.sum_horizontal(cells.is_not_null()) == 1) & (pl.col(str(at)).shift(-1) == name)
    titles = frame.filter(is_title).select("row", title=pl.coalesce(cells))
    words, is_below = pl.col("title").str.replace_all(r"[\W\d]", ""), pl.col("row") > header_row
    is_new = is_below & words.is_first_distinct() & ~words.str.contains(r"(?i)^$|^page|^seite")
    return next(titles.filter(is_new).iter_rows(), None)


def several_tables(starts: list[int], last: int, options: Options, cause: str) -> InputError:
    """`starts` holds the row of each table's header."""
    spans = [f"{start}-{stop - 1}" for start, stop in zip(starts, [*starts[1:], last + 1], strict=True)]
    parameter = options.parameter("rows")
    message = f"row {starts[1]} starts a second table, {cause}; choose one with {parameter}, such as {spans[0]}"
    return refusal(parameter, "several_tables", message, Choices(parameter, (*spans, f"{starts[0]}-{last}")))


def asked_rows(options: Options) -> pl.Expr | None:
    if (text := options.text("rows")) is None:
        return None
    span = re.fullmatch(r"(\d{1,9}) *(?:[-:] *(\d{1,9})?)?", text, re.ASCII)
    if not span or (span[2] and int(span[2]) <= int(span[1])):
        parameter = options.parameter("rows")
        raise refusal(parameter, "out_of_range", f"{parameter} must be a first and a last row, such as 5-40")
    return pl.col("row").is_between(int(span[1]), int(span[2] or 2**31))
