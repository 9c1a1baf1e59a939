"""Files that list each charge of an order's line, such as its price, shipping and fees, and repeat its quantity."""

import polars as pl

from orderbound.problems import Notice, quoted
from orderbound.sources.contents import distinct, holds_figures
from orderbound.sources.keys import tidied
from orderbound.sources.table import Roles, Table

_LINE = ("sku", "location", "when")
_CHARGES = r"(?i)\b(fees?|shipping|freight|postage|tax|vat|commission|surcharge|versand\w*|fracht|gebühr\w*|frais)$"
_FEW_VALUES, _ENOUGH_LINES, _COLUMNS_TO_JUDGE = 30, 4, 100


def one_row_a_line(frame: pl.DataFrame, table: Table, roles: Roles) -> pl.DataFrame:
    """An order may have two lines alike, and then has each of their charges twice."""
    documents = [tidied(pl.col(name)) for name in ("order", "document_type", "type", "status") if name in frame]
    line = [*map(pl.col, _LINE), *documents]
    nth = pl.int_range(pl.len()).over(*line, "cell", *roles["charge"])
    is_further = ~pl.struct(*line, "cell", nth.alias("nth")).is_first_distinct()
    return table.reading.leave_out(frame, is_further | pl.col("cell").is_null(), "is a further charge of a line")


def unread_charges(table: Table, sample: pl.DataFrame) -> list[Notice]:
    """Under any name: a column whose rows all have the same quantity for an item and a day."""
    unread = list(table.free)[:_COLUMNS_TO_JUDGE]
    wordy = [one for one in unread if _has_few_words(distinct(sample[one]))]
    # Where nearly every line has several rows, their amounts alone may tell them apart.
    is_all_repeated = bool(unread) and sample.select(pl.struct(*_LINE, "cell").is_duplicated().mean() >= 0.9).item()
    for column in [*wordy, *(one for one in unread if is_all_repeated and one not in wordy)]:
        header, values = table.headers[column], distinct(sample[column])
        lines = sample.group_by(*_LINE, "cell").agg(kinds=pl.col(column).n_unique())
        repeated = lines.filter(pl.col("kinds") > 1)
        # Sales of one unit each are alike by chance, so either the quantities or the words must show it.
        is_telling = repeated["cell"].n_unique() > 2 and repeated.height >= max(_ENOUGH_LINES, 0.9 * lines.height)
        if is_telling or (repeated.height and values.str.contains(_CHARGES).sum() not in (0, len(values))):
            message = f"rows that differ in {quoted(header)} repeat one quantity, and each of them counts"
            remedy = "if they are charges of one sale, name the column in charge_column; if not, in ignore_columns"
            return [Notice("column_ignored", f"{message}; {remedy}")]
    return []


def _has_few_words(values: pl.Series) -> bool:
    return 1 < len(values) <= _FEW_VALUES and not holds_figures(values) and not values.str.contains(r"\d").all()
