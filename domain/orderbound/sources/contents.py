"""What a column holds, judged by its first cells and whatever it is called."""

import re

import polars as pl

from orderbound.sources import words
from orderbound.sources.dates import spell_header
from orderbound.sources.formats.cells import STORED_NUMBER
from orderbound.sources.numbers import CURRENCY

_DIGITS = r"[-−+(]?\.?\d[\d.,'’\s]*(?:[eE][+-]\d+)?[-)]?"
_FIGURE = rf"^{STORED_NUMBER}?(?:{CURRENCY}\s?)?{_DIGITS}(?:\s?(?:{CURRENCY}|{words.PIECES}))?$"
_SERIAL_DATE = r"^\W?[3-7]\d{4}(\.\d+)?$"
_CELLS_TO_JUDGE_BY, _DATES_TO_JUDGE_BY = 2000, 20


def is_date(text: str) -> bool:
    """Short numbers would pass for a spreadsheet's serial dates."""
    is_long = len(text) > 7 or any(map(str.isalpha, text)) or "/" in text or "-" in text
    return is_long and not re.search(r"\d[eE][+-]\d", text) and bool(spell_header(text))


def holds_dates(cells: pl.Series) -> bool:
    some = cells.filter(~cells.str.contains(words.NO_DATE)).head(_DATES_TO_JUDGE_BY)
    return len(some) > 0 and 2 * sum(map(is_date, some)) >= len(some)


def holds_serial_dates(cells: pl.Series) -> bool:
    """As a spreadsheet stores dates. 2958465 is its last day, which stands for no date as 0 does."""
    some = cells.filter(~cells.str.contains(words.NO_DATE)).head(_CELLS_TO_JUDGE_BY)
    return len(some) > 0 and some.str.contains(_SERIAL_DATE).all()


def holds_figures(cells: pl.Series) -> bool:
    some = cells.filter(~cells.str.contains(r"^\W+$")).head(_CELLS_TO_JUDGE_BY)
    return len(some) > 0 and 2 * some.str.contains(_FIGURE).sum() >= len(some) and not holds_dates(some)


def holds_flags(cells: pl.Series) -> bool:
    """Yes and no in any spelling, such as 1 and 0."""
    some = cells.drop_nulls().head(_CELLS_TO_JUDGE_BY)
    return len(some) > 0 and some.str.contains(f"{words.YES}|{words.NO}").all()


def as_words(cells: pl.Series) -> pl.Series:
    """Without full-width letters or a final full stop, to be compared with known words."""
    return cells.str.normalize("NFKC").str.strip_chars_end(".")


def distinct(cells: pl.Series) -> pl.Series:
    return cells.drop_nulls().unique(maintain_order=True)
