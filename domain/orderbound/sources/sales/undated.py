"""The periods of rows that have no dates, but are in order and perhaps labelled, as in "Week 9"."""

import graphlib
import math

import polars as pl

from orderbound.problems import Notice, quoted
from orderbound.sources import names
from orderbound.sources.contents import holds_figures
from orderbound.sources.dates import MONTHS
from orderbound.sources.keys import tidied
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.subtotals import MENTIONS_TOTAL
from orderbound.sources.table import Roles, Table

_FEW_VALUES, _COLUMNS_TO_JUDGE = 12, 100
# Larger numbers, such as 2652 and 2701, hold a year, and so skip some.
_LARGEST_COUNT = 1000


def with_period_labels(frame: pl.DataFrame, table: Table, roles: Roles) -> pl.DataFrame:
    """Any text can be a label, so a total, a remark or a slip of the hand would each be one more period."""
    label = pl.concat_str("year", "when", separator=" ") if "year" in roles else pl.col("when")
    frame = table.reading.leave_out(frame, pl.col("when").str.contains(MENTIONS_TOTAL), "is a total")
    if "sku" in roles:
        frame = table.reading.leave_out(frame, pl.col("sku").is_null() & pl.col("cell").is_null(), "is a heading")
    return frame.with_columns(when=tidied(label), is_dated=True)


def number_periods(table: Table, lines: SalesLines, sample: pl.DataFrame) -> None:
    """Gives each line its period as `day`. Rows with one label are one period, and without labels each row is."""
    step = -1 if table.options.text("period_order") == "newest_first" else 1
    if lines.whens["text"].is_null().all():
        _warn_of_unread_labels(table, sample)
        _count_back(lines, pl.int_range(pl.len(), dtype=pl.UInt32), step)
    elif (places := _places(lines)) is not None and not _labels_start_again(table, sample):
        _warn_of_labels_sorted_as_text(table, lines.whens["text"].gather(places.arg_sort()).drop_nulls())
        lines.whens = lines.whens.with_columns(day=places * step)
    else:
        message = f"the labels in {quoted(table.reading.columns['date'])} recur, and are then read as further periods"
        lines.warnings.append(
            Notice("suspect_column", f"{message}; if they are the same ones, sort the rows by period")
        )
        _count_back(lines, pl.col("when").rle_id(), step)


def _count_back(lines: SalesLines, place: pl.Expr, step: int) -> None:
    """Each item's latest row is in the latest period."""
    age = place if step < 0 else place.max() - place
    lines.frame = lines.frame.with_columns(when=age.over("key"))
    lines.whens = pl.select(day=-pl.int_range(lines.frame["when"].n_unique())).with_columns(text=pl.lit(""))


def _places(lines: SalesLines) -> pl.Series | None:
    """Each label's place in the order of the rows, or None if the items give their labels in different orders."""
    firsts = lines.frame.filter(pl.col("when").is_in(lines.whens["text"].is_not_null().arg_true().implode()))
    firsts = firsts.unique(["key", "when"], keep="first", maintain_order=True)
    steps = firsts.select(before=pl.col("when").shift().over("key"), after="when").drop_nulls()
    texts = lines.whens["text"]
    numbers = texts.str.extract(r"^\D*(\d{1,9})\D*$").cast(pl.Int64)
    if numbers.drop_nulls().n_unique() == texts.count():
        rises = numbers.gather(steps["after"]) > numbers.gather(steps["before"])
        if rises.all() or not rises.any():
            # A number that no row has is a period in which nothing sold.
            counted = numbers.drop_nulls().to_list()
            is_count = max(counted) <= _LARGEST_COUNT and math.gcd(*counted) == 1
            return (numbers if is_count else numbers.rank("dense").cast(pl.Int64)) * (1 if rises.all() else -1)
    order = graphlib.TopologicalSorter({label: set[int]() for label in texts.is_not_null().arg_true()})
    for before, after in steps.unique(maintain_order=True).iter_rows():
        order.add(after, before)
    try:
        place = {label: at for at, label in enumerate(order.static_order())}
    except graphlib.CycleError:
        return None
    return pl.Series([place.get(label) for label in range(len(texts))], dtype=pl.Int64)


def _labels_start_again(table: Table, sample: pl.DataFrame) -> bool:
    """As months do in a second year. It is no new start if each channel or customer has its own run of rows."""

    def recur(*group: str) -> bool:
        runs = pl.col("when").rle_id().n_unique() > pl.col("when").n_unique()
        return sample.drop_nulls("when").group_by("sku", "location", *group).agg(recurs=runs)["recurs"].any()

    unread = [one for one in list(table.free)[:_COLUMNS_TO_JUDGE] if sample[one].n_unique() <= _FEW_VALUES]
    wordy = [one for one in unread if not (holds_figures(sample[one]) or sample[one].str.contains(r"\d\d").all())]
    return recur() and all(recur(column) for column in wordy)


def _warn_of_labels_sorted_as_text(table: Table, labels: pl.Series) -> None:
    """A spreadsheet puts Week 10 before Week 2, and Apr before Jan."""
    numbers = labels.str.extract(r"^\D*(\d{1,9})\D*$").cast(pl.Int64).to_list()
    if None in numbers:
        numbers = [MONTHS.get(names.plain(label)) for label in labels]
    is_in_order = None in numbers or sorted(numbers) in (numbers, numbers[::-1])
    if not is_in_order and (labels.is_sorted() or labels.is_sorted(descending=True)):
        message = f"the labels in {quoted(table.reading.columns['date'])} are in the order of the alphabet"
        table.warn("suspect_column", f"{message}, and count in that order; sort the rows by period")


def _warn_of_unread_labels(table: Table, sample: pl.DataFrame) -> None:
    for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE]:
        number = pl.col(column).str.extract(r"^\D*(\d{1,3})$").cast(pl.Int64)
        steps = sample.select(number.diff().over("sku", "location").abs()).to_series().drop_nulls()
        if (steps == 0).sum() > 0 and (steps == 1).sum() > 4 * (steps > 1).sum():
            message = f"each row is read as a period, although several have the same {quoted(header)}"
            table.warn("column_ignored", f"{message}; if that names the period, name it in date_column")
