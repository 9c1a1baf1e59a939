"""Every format is brought to a grid of text, whose columns are called 0, 1, 2 and so on."""

import datetime
from collections.abc import Sequence
from typing import Any

import polars as pl

from orderbound.fields.limits import Limits

# Marks a cell that the file stores as a number, whose point is therefore a decimal point.
STORED_NUMBER = "\ue000"
# Stands for a formula whose result the workbook does not hold.
UNCALCULATED = "#UNCALCULATED FORMULA"
_BLANKS = " \t\n\r\u00a0\u202f\u200b\ufeff\x00"


def trimmed(grid: pl.DataFrame) -> pl.DataFrame:
    return grid.select(pl.all().str.strip_chars(_BLANKS).replace("", None))


def grid_of(rows: list[list[Any]], patches: dict[tuple[int, int], str], limits: Limits) -> pl.DataFrame:
    """`patches` replace single cells, by row and column."""
    height = max([len(rows), *(row + 1 for row, _ in patches)])
    width = max([1, *map(len, rows), *(column + 1 for _, column in patches)])
    limits.enforce("max_columns", width, "the number of columns")
    limits.enforce("max_cells", height * width, "the number of cells")
    columns: list[list[str | None]] = [[None] * height for _ in range(width)]
    for position, row in enumerate(rows):
        for column, cell in zip(columns, row, strict=False):
            column[position] = cell if type(cell) is str else text_of(cell)
    for (position, column_number), text in patches.items():
        columns[column_number][position] = text
    return trimmed(pl.DataFrame([pl.Series(str(number), column, pl.String) for number, column in enumerate(columns)]))


def text_of(cell: Any) -> str:
    if isinstance(cell, float):
        # Excel shows 15 digits; the rest is the binary noise of its formulas.
        return str(int(cell)) if cell.is_integer() else f"{STORED_NUMBER}{cell:.15g}"
    return cell.isoformat()[:10] if isinstance(cell, datetime.date) else str(cell)


def label(columns: Sequence[str]) -> pl.Expr:
    """The text of one or more columns, the same however it was typed or exported."""
    if not columns:
        return pl.lit(None, pl.String)
    parts = [pl.col(column).map_batches(_canonical, pl.String) for column in columns]
    if not parts[1:]:
        return parts[0]
    joined = pl.concat_str([part.fill_null("") for part in parts], separator="|")
    return pl.when(pl.any_horizontal(pl.col(columns).is_not_null())).then(joined)


def _canonical(cells: pl.Series) -> pl.Series:
    if (cells.str.len_bytes() == cells.str.len_chars()).all() and not cells.str.starts_with("=").any():
        return cells
    # ="00417" is how some exports keep Excel from dropping the zeros.
    bare = cells.str.strip_prefix(STORED_NUMBER).str.replace(r'^="(.*)"$', "$1")
    return bare.str.normalize("NFC").str.replace_all("\u00a0", " ")


def is_mostly_numbers(columns: list[str]) -> pl.Expr:
    return pl.col(columns).str.contains(r"^[^\p{L}]*\d([^\p{L}]|[eE][+-]?\d)*$").mean() >= 0.5
