"""The ways in which ERPs mark an item as not to be bought."""

import datetime
import re

import numpy as np
import polars as pl

from orderbound.arrays import Floats
from orderbound.problems import quoted
from orderbound.sources import names, words
from orderbound.sources.dates import spell_header
from orderbound.sources.reading import listed
from orderbound.sources.table import Table

_STOPPED = re.compile(
    r"(is)?(discontinued|(purchas(e|ing))?blocked|disabled|inactive|archived|obsolete|delisted|eol|endoflife)"
    r"|lvorm|deletionflag|ismarkedfordeletion|gesperrt|einkaufgesperrt|donot(re)?order"
)
_GOING = re.compile(r"(is)?(active|enabled|purchasable|purchaseitem)|aktiv|purchaseok|canbepurchased|allowpurchase")
_STATUS = re.compile(r"(item|product|article|material|sku)?(status|state|lifecycle(status)?)")


def discontinued_items(table: Table, frame: pl.DataFrame, asked: list[str]) -> Floats | None:
    """1 where any such column says so. `asked` holds the columns that the caller named, which then count alone."""
    keys = {column: names.key(table.headers[column]) for column in asked or table.free}
    columns = [
        one for one, key in keys.items() if asked or any(rule.fullmatch(key) for rule in (_STOPPED, _GOING, _STATUS))
    ]
    marks = {column: _marks(table, frame[column], keys[column], is_asked=bool(asked)) for column in columns}
    if not (marks := {column: found for column, found in marks.items() if found is not None}):
        return None
    table.claim("discontinued", list(marks))
    return np.asarray(np.any(list(marks.values()), axis=0), dtype=float)


def says_stopped(header: str, cells: pl.Series) -> bool:
    """Whether some row of a column that is not read is marked as not to be bought from."""
    pattern = words.YES if _STOPPED.fullmatch(key := names.key(header)) else words.DISCONTINUED
    return cells.str.contains(words.NO if _GOING.fullmatch(key) else pattern).any()


def _marks(table: Table, cells: pl.Series, key: str, *, is_asked: bool) -> pl.Series | None:
    values = cells.drop_nulls().unique(maintain_order=True)
    stopped = values.str.contains(words.DISCONTINUED)
    if _STATUS.fullmatch(key):
        return cells.is_in(values.filter(stopped).implode()).fill_null(False) if stopped.any() or is_asked else None
    yes, no = values.str.contains(words.YES), values.str.contains(f"{words.NO}|(?i)^(active|current)$")
    dates = [spelling and spelling.dmy for spelling in map(spell_header, values.head(10_000))]
    # A count under "Blocked" is stock that is held back.
    if not is_asked and values.filter(~(yes | no)).str.contains(r"^\W?\d{1,4}([.,]\d+)?$").any():
        return None
    is_date = pl.Series([date is not None for date in dates], dtype=pl.Boolean).extend_constant(
        False, len(values) - len(dates)
    )
    is_past = pl.Series(dates, dtype=pl.Date).extend_constant(None, len(values) - len(dates)) <= datetime.date.today()
    if len(unknown := values.filter(~(stopped | yes | no | is_date))):
        message = f"items with {listed(unknown.to_list())} in {quoted(table.headers[cells.name])} are still ordered"
        table.warn("unknown_word", f"{message}; write yes or no")
    stopped |= (
        no & ~values.str.contains(r"(?i)^(active|current|-|n/a)$")
        if _GOING.fullmatch(key)
        else yes | is_past.fill_null(False)
    )
    return cells.is_in(values.filter(stopped).implode()).fill_null(False)
