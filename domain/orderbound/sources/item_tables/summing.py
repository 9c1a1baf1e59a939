"""Join the rows that list one item's stock by batch, bin or warehouse."""

import itertools
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats, Ints, Mask
from orderbound.fields.vocabulary import LABELS, NOTES
from orderbound.problems import quoted
from orderbound.sources.formats.cells import label
from orderbound.sources.item_tables.figures import STOCKS
from orderbound.sources.keys import are_distinct
from orderbound.sources.reading import listed
from orderbound.sources.subtotals import says_total
from orderbound.sources.table import Roles, Table

PARTING = ("batch", "expiry_date", "production_date", "condition")
_DEMAND = ("mean", "forecast", "quantiles", "history")
# Each batch may have been bought at its own cost.
_MAY_DIFFER = (*LABELS, *NOTES, *STOCKS, "stock_by_expiry", "unit_cost", "unit_weight")
_COLUMNS_TO_JUDGE = 200


@dataclass(frozen=True)
class Groups:
    """Which rows make up each item."""

    item_of_row: Ints
    size: int
    spans_locations: bool = False

    def sums(self, values: Floats | Mask) -> Floats:
        """NaN for an item whose rows all have none."""
        filled = np.bincount(self.item_of_row, ~np.isnan(values), self.size) > 0
        return np.where(filled, np.bincount(self.item_of_row, np.nan_to_num(values * 1.0), self.size), np.nan)

    def first_rows(self, preferred: Mask) -> Ints:
        """Each item's first preferred row, or else its first."""
        order = np.lexsort((~preferred, self.item_of_row))
        return order[np.searchsorted(self.item_of_row[order], np.arange(self.size))]


def with_skus_filled_down(table: Table, frame: pl.DataFrame, roles: Roles) -> pl.DataFrame:
    """A report names an item on the first of its batches or warehouses alone."""
    parts = [column for role in (*PARTING, "location") for column in roles.get(role, [])]
    if not (parts and "sku" in roles and "on_hand" in roles):
        return frame
    own = [column for role in ("sku", "name", "description") for column in roles.get(role, [])]
    is_further = pl.all_horizontal(pl.col(own).is_null()) & pl.any_horizontal(pl.col(parts).is_not_null())
    is_further &= pl.col(own[0]).forward_fill().is_not_null()
    if not len(rows := frame.filter(is_further)["row"]):
        return frame
    message = f"row(s) {listed(rows.to_list())} have no sku, and count as more stock of the item above"
    table.warn("stock_summed", f"{message}; if they are of other items, fill in their skus")
    return frame.with_columns(pl.col(roles["sku"]).first().over((~is_further).cum_sum()))


def blank_item_totals(table: Table, frame: pl.DataFrame, roles: Roles, columns: dict[str, Column]) -> None:
    """A row with no batch may sum up the item's other rows. Its other fields, such as a lead time, still count."""
    parts = [column for role in PARTING for column in roles.get(role, []) if column not in roles.get("location", [])]
    if not (parts and "sku" in roles):
        return
    item = [column for role in LABELS for column in roles.get(role, [])]
    is_whole = pl.all_horizontal(pl.col(parts).is_null()) | pl.any_horizontal(says_total(pl.col(parts))).fill_null(
        False
    )
    for name in [one for one in STOCKS if one in columns]:
        stock = pl.col("stock").fill_nan(0.0)
        is_total = is_whole & (stock != 0) & ((stock - (stock * ~is_whole).sum().over(item)).abs() < 1e-6)
        totals = frame.with_columns(stock=columns[name]).select(is_total).to_series()
        columns[name] = np.where(totals.to_numpy(), np.nan, columns[name])
        if name == "on_hand" and totals.any():
            message = f"the stock in row(s) {listed(frame['row'].filter(totals).to_list())} is read as its item's total"
            table.warn("row_left_out", f"{message}, and is not added; if it is stock of its own, give it a batch")


def group_rows(
    table: Table, frame: pl.DataFrame, roles: Roles, columns: dict[str, Column], *, sums_locations: bool
) -> Groups:
    """Rows stay apart unless a column tells their stock apart, and they agree in all else."""
    alone = Groups(np.arange(frame.height), frame.height)
    if "sku" not in roles:
        return alone
    # A forecast for each location is not the forecast for all.
    sums_locations &= "location" in roles and columns.keys().isdisjoint(_DEMAND)
    location = label([] if sums_locations else roles.get("location", []))
    rows = frame.with_columns(sku=pl.Series(columns["sku"].tolist(), dtype=pl.String), location=location)
    is_repeated = pl.struct(LABELS).is_duplicated() & pl.col("sku").is_not_null()
    if are_distinct(rows.select(LABELS)) or not rows.select(is_repeated.any()).item():
        return alone
    parting = (*PARTING, *["location"] * sums_locations)
    parts = list(dict.fromkeys(column for role in parting for column in roles.get(role, [])))
    is_parted = ~pl.struct(*LABELS, *parts).is_duplicated().any().over(LABELS)
    _warn_of_unread_batches(table, rows.filter(is_repeated & ~is_parted))

    is_summed = rows.select(is_repeated & is_parted).to_series()
    for name in [name for name in columns if name not in _MAY_DIFFER]:
        values = pl.Series(columns[name].tolist(), strict=False)
        values = values.fill_nan(None) if values.dtype.is_float() else values
        differs = rows.with_columns(value=values).select(pl.col("value").drop_nulls().n_unique().over(LABELS) > 1)
        if len(skus := rows["sku"].filter(is_summed & differs["value"]).unique(maintain_order=True)):
            header = quoted(table.reading.columns.get(name, name))
            message = f"the rows of {listed(skus.to_list())} differ in {header}, so their stock is not summed"
            table.warn("duplicate_item", f"{message}; give each item one value there")
        is_summed &= ~differs["value"]
    own_row = pl.int_range(pl.len())
    first = rows.with_columns(at=own_row).select(pl.when(is_summed).then(pl.first("at").over(LABELS)).otherwise("at"))
    firsts, item_of_row = np.unique(first.to_series().to_numpy(), return_inverse=True)
    groups = Groups(item_of_row, len(firsts), sums_locations)
    if groups.size < frame.height:
        table.reading.note(f"An item's stock is summed over {listed([table.headers[column] for column in parts])}.")
        if sums_locations:
            _warn_of_summed_locations(table, rows.filter(is_summed), roles)
    return groups


def _warn_of_unread_batches(table: Table, repeated: pl.DataFrame) -> None:
    unread = [column for column in list(table.free)[:_COLUMNS_TO_JUDGE] if not table.is_empty(column)]
    if telling := [column for column in unread if repeated.n_unique([*LABELS, column]) > repeated.n_unique(LABELS)]:
        message = f"the rows of {quoted(repeated['sku'][0])} differ in {listed(table.addresses(telling))}"
        remedy = f"to sum their stock, name what tells them apart in {table.options.parameter('batch_column')}"
        table.warn("column_ignored", f"{message}, which is not read; {remedy}")


def _warn_of_summed_locations(table: Table, summed: pl.DataFrame, roles: Roles) -> None:
    places = label(roles["location"])
    if len(found := summed.filter(places.n_unique().over("sku") > 1).select(places.unique(maintain_order=True))):
        message = f"the sales have no locations, so the stock at {listed(found.to_series().to_list())} is summed"
        remedy = f"if that is right, name {quoted(table.reading.columns['location'])} in items_batch_column"
        table.warn("stock_summed", f"{message}; remove the rows of any place that does not serve these sales; {remedy}")


def summed_columns(table: Table, columns: dict[str, Column], groups: Groups) -> dict[str, Column]:
    """With a value for each item."""
    summed = {name: column[groups.first_rows(is_filled(column))] for name, column in columns.items()}
    for name in columns.keys() & set(STOCKS):
        total, rows = groups.sums(columns[name]), groups.sums(is_filled(columns[name]))
        # A list of batches often repeats on each row what is on order or reserved for the whole item.
        is_alike = groups.sums(columns[name] == summed[name][groups.item_of_row]) == rows
        is_repeated = is_alike & (rows > 1) & (total != 0) & (name != "on_hand") & (not groups.spans_locations)
        if is_repeated.any():
            message = f"{quoted(table.reading.columns[name])} is the same on each row of an item, and counts once"
            table.warn("suspect_column", f"{message}; if each row has its own, put their sum on one of the rows")
        summed[name] = np.where(is_repeated, summed[name], total)
    if "stock_by_expiry" in columns:
        summed["stock_by_expiry"] = _summed_lists(columns["stock_by_expiry"], groups)
    if "unit_cost" in columns and "on_hand" in columns:
        weights = np.maximum(np.nan_to_num(columns["on_hand"]), 0.0) * is_filled(columns["unit_cost"])
        value, stock = groups.sums(columns["unit_cost"] * weights), groups.sums(weights)
        varies = groups.sums(np.abs(columns["unit_cost"] - summed["unit_cost"][groups.item_of_row])) > 0
        np.divide(value, stock, out=summed["unit_cost"], where=varies & (stock > 0))
    if "unit_weight" in columns:
        # Weights that differ are those of whole batches.
        varies = groups.sums(np.abs(columns["unit_weight"] - summed["unit_weight"][groups.item_of_row])) > 0
        summed["unit_weight"][varies] = np.nan
    return summed


def _summed_lists(texts: Column, groups: Groups) -> Column:
    """Period by period. Each text is numbers with semicolons between them."""
    lists, sums = defaultdict(list), np.full(groups.size, None)
    for row in np.flatnonzero(is_filled(texts)):
        lists[groups.item_of_row[row]].append(map(float, texts[row].split(";")))
    for item, own in lists.items():
        sums[item] = ";".join(str(sum(units)) for units in itertools.zip_longest(*own, fillvalue=0.0))
    return sums


def is_filled(column: Column) -> Mask:
    return np.array([cell is not None for cell in column], bool) if column.dtype == object else ~np.isnan(column)
