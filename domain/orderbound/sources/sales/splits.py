"""Warnings that go by what an unread column holds, whatever it is called."""

import itertools
import re

import polars as pl

from orderbound.problems import quoted
from orderbound.sources import names, words
from orderbound.sources.formats.cells import is_mostly_numbers
from orderbound.sources.reading import listed
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.subtotals import rough_figures
from orderbound.sources.table import Roles, Table

# Sales that differ in these are still sales of one item from one stock.
_HARMLESS = re.compile(
    r"\b(custom|client|kunde|buyer|member|partner|account|bill|ship|country|city|state\b|province|zip|post(al|code|ing)"
    r"|address|order|invoice|receipt|rechnung|beleg|document|voucher|ticket|reference|time|hour|date|day|weekday|pay"
    r"|tender|card|currency|price|preis|cost|amount|total|revenue|tax|vat\b|discount|coupon|salesperson|rep\b|employee"
    r"|cashier|staff|user|channel|segment|gender|age\b|rating|e ?mail|phone|descr|bezeich|note|memo|comment|remark"
    r"|batch|lot\b|serial|priority|categor|profit|margin|(item|product) (name|title)|(gross|net) sales"
    r"|contact|deal|rabatt|vertreter|territory)"
    r"|^((transaction|line|row) ?)?(id|no|num|number)?$|^(name|title|sales|source|position)$|(price|preis|date|time)$"
)
# Whatever else its name says, such a column may mean another stock.
_PLACES = re.compile(r"store|shop(?!per|ify)|warehouse|depot|branch|outlet|location|direction")
_STOCK_OUTS = re.compile(r"stockout|outofstock|soldout|instock$|(without|no)stock|ruptur")
_INCOMING = r"(?i)^(in|inbound|incoming|receipt|purchase|ein(gang)?|zugang|entr(ada|[ée]e|ata))$"
_GROUP = ("sku", "location", "when")
_FEW_VALUES, _MANY_SHOPS = 12, 200
_COLUMNS_TO_JUDGE = 100
# Receipts, or rows in another unit, differ from the sales by at least this factor.
_ANOTHER_SCALE = 3


def warn_of_unread_columns(table: Table, roles: Roles, sample: pl.DataFrame, lines: SalesLines) -> None:
    said = " ".join(warning.message for warning in lines.warnings)
    free = {one: header for one, header in table.free.items() if quoted(header) not in said}
    if "type" in roles and not sample["type"].str.contains(words.TRANSACTION).any():
        free[roles["type"][0]] = table.reading.columns["type"]
    keys = {one: names.key(header) for one, header in itertools.islice(free.items(), _COLUMNS_TO_JUDGE)}
    columns = [column for column in keys if not _is_harmless(free[column])]
    sample = sample.with_columns(figure=rough_figures(pl.col("cell"))) if keys else sample
    if found := _splitting(sample, columns, is_known=bool(table.profile)):
        shown = [free[column] or address for column, address in zip(found, table.addresses(found), strict=True)]
        values = listed(sample[found[0]].drop_nulls().unique(maintain_order=True).to_list(), 3)
        message = f"rows count alike whatever they say in the column(s) {listed(shown, 8)}, such as {values}"
        remedy = (
            "if they are stocked apart, name the column in location_column or sku_column; remove any rows that are "
            "no sales or are in another unit; if all is right, list it in ignore_columns"
        )
        table.warn("column_ignored", f"{message}; {remedy}")
    for column, key in keys.items():
        message = f"the column {quoted(free[column])} is not read"
        is_named = _STOCK_OUTS.search(key) and sample[column].n_unique() > 1
        if "stockout" not in roles and (is_named or _marks_the_zeros(sample, column)):
            remedy = "if it shows where an item was out of stock, or for how many days, name it in stockout_column"
            table.warn("column_ignored", f"{message}; {remedy}")
        elif _fills_the_gaps(sample, column):
            remedy = "join the two in one unit, or name it in quantity_column"
            table.warn(
                "column_ignored", f"{message}, though it has a number just where the quantity has none; {remedy}"
            )


def _is_harmless(header: str) -> bool:
    spaced = names.spaced(header)
    return bool(header and _HARMLESS.search(spaced) and not _PLACES.search(spaced))


def _splitting(sample: pl.DataFrame, columns: list[str], *, is_known: bool) -> list[str]:
    """The columns that tell an item's rows apart, by a few values that recur. A known export has many harmless ones."""
    if not columns:
        return []
    numeric, found = sample.select(is_mostly_numbers(columns)).row(0, named=True), []
    groups = sample.n_unique(_GROUP)
    for column in columns:
        if not 1 < (values := sample[column].n_unique()) <= sample.height / 2:
            continue
        parts = sample.n_unique([*_GROUP, column])
        # Shops or sizes give one row each for most days, which prices and customers do only by chance.
        is_a_panel = parts >= 0.95 * sample.height and parts >= 1.3 * groups
        is_code = not (numeric[column] and sample[column].str.contains(r"\d[.,:]\d").any())
        has_few = values <= max(_FEW_VALUES, min(sample.height / 20, _MANY_SHOPS)) and not is_known
        marks_rows = has_few and not numeric[column] and _marks_other_rows(sample, column)
        if marks_rows or (
            is_code and (is_a_panel or (has_few and parts > groups and not _follows_quantity(sample, column)))
        ):
            found.append(column)
    return found


def _follows_quantity(sample: pl.DataFrame, column: str) -> bool:
    """As a line's value or weight does."""
    return (
        sample.n_unique(["sku", "cell", column]) == sample.n_unique(["sku", "cell"]) == sample.n_unique(["sku", column])
        and sample["cell"].n_unique() > 2
    )


def _marks_other_rows(sample: pl.DataFrame, column: str) -> bool:
    """Whether, on whatever days, an item's rows go in and out, or are of quite another size under one value."""
    kinds = sample.drop_nulls(column).group_by("sku", "location", column).agg(pl.col("figure").abs().median())
    items = kinds.group_by("sku", "location").agg(
        count=pl.len(),
        is_mixed=pl.col(column).str.contains(_INCOMING).any(),
        low=pl.min("figure"),
        high=pl.max("figure"),
    )
    differ = pl.col("is_mixed") | ((pl.col("high") >= _ANOTHER_SCALE * pl.col("low")) & (pl.col("low") > 0))
    return bool(items.filter(pl.col("count").is_between(2, 3)).select(differ.mean() >= 0.5).item())


def _marks_the_zeros(sample: pl.DataFrame, column: str) -> bool:
    """Whether it is mostly 0, but a flag or a count of days on every row in which nothing sold."""
    if not (is_zero := sample["figure"] == 0).any():
        return False
    is_marked = sample[column].str.contains(rf"{words.YES}|^[1-3]?[1-9]$|^[1-3]0$").fill_null(False)
    is_clear = sample[column].str.contains(words.NO).fill_null(True)
    return (is_marked | is_clear).all() and is_marked.filter(is_zero).all() and is_clear.sum() >= sample.height / 3


def _fills_the_gaps(sample: pl.DataFrame, column: str) -> bool:
    has_number = sample[column].str.contains(r"^[\d.,]*[1-9][\d.,]*$").fill_null(False)
    return has_number.any() and (has_number == (sample["figure"] == 0)).all()
