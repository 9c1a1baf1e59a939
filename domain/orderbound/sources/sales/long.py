"""A row for each period or invoice line."""

from collections.abc import Iterator

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import Notice
from orderbound.sources.dates import spell_header
from orderbound.sources.reading import listed
from orderbound.sources.sales.charges import one_row_a_line, unread_charges
from orderbound.sources.sales.closing_stock import has_run_out, unread_stock
from orderbound.sources.sales.grouped_rows import headings, sales_rows, whole_groups
from orderbound.sources.sales.labels import IN_ORDER, labelled, possible_keys, read_days, with_plain_dates
from orderbound.sources.sales.ledger import drop_non_sales, drop_unconfirmed
from orderbound.sources.sales.lines import SalesLines, tally
from orderbound.sources.sales.mixtures import unknown_words, unread_marks, unread_variants
from orderbound.sources.sales.shelf_lives import ShelfLives
from orderbound.sources.sales.splits import warn_of_unread_columns
from orderbound.sources.sales.suspect_rows import warn_of_copies, warn_of_double_returns, warn_of_suspect_skus
from orderbound.sources.sales.undated import number_periods, with_period_labels
from orderbound.sources.table import Roles, Table
from orderbound.sources.words import CUSTOMER

_NOTABLE_SHARE = 0.1
_SAMPLE_ROWS = 100_000
# These have done their work before the lines are tallied.
_USED_UP = ("date", "quantity", "order", "name", "year", "charge")


class _Sample:
    """Whole rows, for the checks on unread columns. Of a large file it keeps all the rows of some items' days."""

    def __init__(self) -> None:
        self.frame, self.step = pl.DataFrame(), 1

    def add(self, block: pl.DataFrame) -> None:
        self.frame = pl.concat([self.frame, self._chosen(block)]) if self.frame.width else block
        while self.frame.height > _SAMPLE_ROWS and self.step < _SAMPLE_ROWS:
            self.step *= 2
            self.frame = self._chosen(self.frame)
        self.frame = self.frame.head(_SAMPLE_ROWS)

    def _chosen(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame.filter(pl.struct("sku", "when").hash() % self.step == 0)


def read_rows(table: Table, roles: Roles, lives: ShelfLives, limits: Limits) -> SalesLines:
    reading, sample = table.reading, _Sample()
    reading.layout = "rows"
    roles = roles if "sku" in roles else roles | headings(table, roles)
    written = labelled(table.frame.head(100), table, roles)["when"].drop_nulls().head(20)
    is_dated = not table.options.text("period_order") or any(map(spell_header, written))
    if is_dated and "date" not in roles:
        raise table.refusal(
            table.missing("date", "hold dates", ", or set period_order if each row is one period", IN_ORDER)
        )

    def blocks() -> Iterator[pl.DataFrame]:
        for block in whole_groups(labelled(frame, table, roles) for frame in table.blocks()):
            block = _with_dates(sales_rows(block, table, roles), table, roles, is_dated)
            if "charge" in roles:
                block = one_row_a_line(block, table, roles)
            if "closing_stock" in roles:
                block = block.with_columns(has_run_out(pl.col("closing_stock")).alias("closing_stock"))
            if table.free or "type" in roles or not sample.frame.width:
                sample.add(block)
            lives.add(block)
            yield block.drop(*table.headers, "is_dated", *_USED_UP, "group", strict=False)

    lines = tally(blocks(), reading, limits)
    if is_dated:
        read_days(lines, table)
    else:
        number_periods(table, lines, sample.frame)
    lines.warnings += unread_marks(table, sample.frame) + unread_variants(table, sample.frame)
    lines.warnings += [] if "charge" in roles else unread_charges(table, sample.frame)
    lines.warnings += [] if roles.keys() & {"closing_stock", "stockout"} else unread_stock(table, sample.frame)
    if "sku" in roles:
        _drop_nameless(table, lines)
        warn_of_suspect_skus(table, lines)
    else:
        _refuse_unnamed_items(table, sample.frame, is_dated)
    warn_of_unread_columns(table, roles, sample.frame, lines)
    warn_of_copies(table, sample.frame)
    drop_unconfirmed(lines)
    lines.more_days = lines.days().top_k(1).to_list()
    drop_non_sales(lines)
    if "source" in roles and "location" not in roles:
        _warn_of_warehouses(table, lines)
    warn_of_double_returns(table, lines, sample.frame)
    lines.warnings += unknown_words(lines.kinds.filter(pl.col("count") > 0), reading.columns)
    return lines


def _with_dates(frame: pl.DataFrame, table: Table, roles: Roles, is_dated: bool) -> pl.DataFrame:
    if not is_dated:
        return with_period_labels(frame, table, roles)
    frame = with_plain_dates(frame, table)
    if frame["is_dated"].all():
        return frame
    frame = table.reading.leave_out(frame, pl.col("when").is_null() & pl.col("cell").is_null(), "is a heading")
    # Where no date at all can be read, that is the fault to report.
    if "sku" not in roles or not frame["is_dated"].any():
        return frame
    unnamed = ~pl.col("sku").str.contains(r"\w").fill_null(False)
    return table.reading.leave_out(frame, unnamed & ~pl.col("is_dated"), "has no sku and no date")


def _drop_nameless(table: Table, lines: SalesLines) -> None:
    if not lines.keys["sku"].has_nulls():
        return
    is_nameless = pl.col("key").is_in(lines.keys["sku"].is_null().arg_true().implode())
    rows = lines.frame.filter(is_nameless & lines.of_kind(pl.col("cell").str.contains("[1-9]")))["row"]
    total = lines.frame.height
    lines.leave_out(is_nameless, "has no sku")
    nameless = total - lines.frame.height
    message = f"{nameless} row(s) have no sku, and are left out; fill them in, or name another column in sku_column"
    if nameless > _NOTABLE_SHARE * total:
        lines.warnings.append(Notice("row_left_out", message))
    elif len(rows):
        table.warn("row_left_out", message)


def _warn_of_warehouses(table: Table, lines: SalesLines) -> None:
    """A warehouse is the first part of a location's name, as in WH/Stock/Shelf 1."""
    source = pl.col("source")
    places = lines.kinds.filter((pl.col("count") > 0) & ~source.str.contains(CUSTOMER))
    if len(found := places.select(source.str.replace("/.*", "").unique(maintain_order=True))["source"]) > 1:
        message = f"the sales from {listed(found.to_list())} are summed"
        remedy = f"to keep them apart, set location_column to {table.reading.columns['source']}"
        table.warn("column_ignored", f"{message}; {remedy}")


def _refuse_unnamed_items(table: Table, sample: pl.DataFrame, is_dated: bool) -> None:
    varied = [column for column in table.free if sample[column].n_unique() > 1]
    if possible_keys(table, sample) or (varied and is_dated and sample["when"].is_duplicated().any()):
        alternative = ", or list the others in ignore_columns if it is one item"
        raise table.refusal(table.missing("sku", "name the item", alternative, table.ignoring(varied)))
