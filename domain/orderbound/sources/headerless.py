"""Recognise a file that has no header row, so that its first row of data is not lost."""

import re

import polars as pl

from orderbound.sources.contents import holds_dates, holds_figures
from orderbound.sources.dates import spell_header
from orderbound.sources.header import HEAD_ROWS, Header, Row, first_below_titles, has_figures


def first_row_of_data(grid: pl.DataFrame, header: Header) -> int | None:
    """Where the rows start, if the file has no header: then its first full row is shaped like those below it."""
    rows = grid.head(HEAD_ROWS).rows()
    filled = [len(row) - row.count(None) for row in rows]
    start = min(header.position, first_below_titles(rows))
    # A row of data may hold known words by chance, but only if it is the one that was taken for the header.
    if header.score > 1 and header.position != start:
        return None
    own = [_kind(pl.Series([cell])) if cell else None for cell in rows[start]]
    if not (below := grid.slice(start + 1, HEAD_ROWS)).height:
        return start if {"text", "figure", "date"} <= set(own) and not header.score else None
    kinds = [(kind, _kind(cells)) for kind, cells in zip(own, below, strict=True) if kind]
    if 2 * len(kinds) < max(filled):
        return None
    if ("date", "date") in kinds and ("figure", "figure") in kinds and ("text", "date") not in kinds:
        return start
    # A word above numbers is their title, unless they are skus of which only some are numbers.
    titles = sum(kind == "text" and usual != "text" for kind, usual in kinds)
    may_be_sku = titles == 1 and not header.score and has_figures(rows[start])
    is_alike = any(kind == usual != "text" for kind, usual in kinds) and (not titles or may_be_sku)
    return start if is_alike and header.score <= 1 and not _names_periods(rows[start]) else None


def _kind(cells: pl.Series) -> str:
    return "date" if holds_dates(cells) else "figure" if holds_figures(cells) else "text"


def _names_periods(row: Row) -> bool:
    """Numbers that count up, or that are dates, head a column for each period."""
    numbers = [cell for cell in row if cell and re.fullmatch(r"\W?\d[\d.]{0,8}", cell, re.ASCII)]
    counted = [int(cell) for cell in numbers if cell.isdigit()]
    counts = len(counted) > 1 and counted == list(range(counted[0], counted[0] + len(counted)))
    return (counts and (counted[0] <= 1 or len(counted) > 2)) or (len(numbers) > 1 and all(map(spell_header, numbers)))


def numbered_header(grid: pl.DataFrame, start: int) -> Header:
    """A column's cells may begin further down."""
    used = [2 * cells.count() > len(cells) or cells[0] is not None for cells in grid.slice(start)]
    return Header(start, [f"Column {at}" if is_used else None for at, is_used in enumerate(used, start=1)], 0)
