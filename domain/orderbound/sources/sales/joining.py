"""Give each item of a sales file its costs, its stock and any forecast of its own from an item table."""

from dataclasses import replace

import numpy as np
import polars as pl

from orderbound.arrays import Column, Ints, Mask, objects
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import LABELS, LINKS, SPREADS
from orderbound.problems import Report
from orderbound.sources.item_tables.figures import STOCKS
from orderbound.sources.item_tables.items import OWN_FORECAST, ItemTable
from orderbound.sources.keys import key_names, keys_of, matches
from orderbound.sources.reading import MAX_LISTED_KEYS, Key, Unmatched, listed
from orderbound.sources.table import Table
from orderbound.sources.units import UNIT, differ

_PAST = ("history", "sold_out", "promotion")


def join_item_table(sales: Items, source: ItemTable, in_kits: frozenset[str]) -> tuple[Items, Unmatched]:
    """An item that has no sales comes after the others, if the table gives its demand or another item hands it some."""
    table, sold, entries = source.table, keys_of(sales), keys_of(source.items)
    pairs = matches(sold, entries, table.reading)
    item, entry = pairs["item"].to_numpy(), pairs["entry"].to_numpy()
    source, entries = _as_spelt_in_sales(source, sold[item], entries[entry])
    unsold = ~np.isin(np.arange(entries.height), entry)
    has_demand = source.items.has("mean", "forecast", "quantiles") | _has_unreadable_mean(source.items)
    has_demand |= _is_linked(source.items, in_kits)
    new = np.flatnonzero(is_new := unsold & has_demand & source.items.has("sku"))
    entry_of = np.concatenate([np.full(sales.size, -1), new])
    entry_of[item] = entry

    columns = {name: _taken(column, entry_of) for name, column in source.items.without(*LABELS).columns.items()}
    everyone = np.concatenate([np.arange(sales.size), np.full(len(new), -1)])
    columns |= {name: _taken(column, everyone) for name, column in sales.columns.items()}
    columns |= {name: np.concatenate([sales[name], entries[name].gather(new).to_numpy()]) for name in LABELS}
    items = Items(columns, Report.joined([sales.report, Report(len(new))]))
    if UNIT in sales.columns and UNIT in source.items.columns:
        items.columns[UNIT] = _compare_units(_taken(source.items[UNIT], entry_of), items, table)
    items = _with_own_forecasts(items) if source.items.mentions(*OWN_FORECAST) else items
    is_repeated = np.append(np.bincount(item, minlength=sales.size) > 1, entries[new].is_duplicated().to_numpy())
    _pass_on_findings(source, entry_of, is_repeated, items.report)

    sales_only, items_only = sold.filter(entry_of[: sales.size] < 0), entries.filter(unsold)
    if sales_only.height:
        message = f"the item table has no row for {listed(key_names(sales_only))}"
        table.warn("not_in_item_table", f"{message}, so only the query gives their costs and stock")
    if unanswered := key_names(entries.filter(unsold & ~is_new).drop_nulls("sku")):
        message = f"the item table lists {listed(unanswered)}, which have no sales and so get no answer"
        table.warn("not_in_sales", message + "; if they are new, give them a mean and std" * source.takes_forecasts)
    return items, Unmatched(_listing(sales_only), sales_only.height, _listing(items_only), items_only.height)


def _as_spelt_in_sales(source: ItemTable, sold: pl.DataFrame, entries: pl.DataFrame) -> tuple[ItemTable, pl.DataFrame]:
    """Where `entries` were joined to rows that are spelt otherwise, links and unsold rows must follow."""
    items = source.items
    for label, link in (("sku", "replaced_by"), ("location", "supplied_by")) if items.mentions(*LINKS) else ():
        spelt = {own: other for own, other in zip(entries[label], sold[label], strict=True) if own and other}
        named = [name for name in (label, link) if name in items]
        items = items.with_columns(**{name: objects(spelt.get(text, text) for text in items[name]) for name in named})
    return replace(source, items=items), keys_of(items)


def _is_linked(items: Items, in_kits: frozenset[str]) -> Mask:
    """A source, a successor or a component; or a replaced item, whose stock is still to be used."""
    if not (in_kits or items.mentions(*LINKS)):
        return items.nowhere
    skus, locations = items.lists("sku"), items.lists("location")
    sources = {(sku, place) for sku, place in zip(skus, items.lists("supplied_by"), strict=True) if place is not None}
    successors = set(zip(items.lists("replaced_by"), locations, strict=True))
    named = [key in sources or key in successors or key[0] in in_kits for key in zip(skus, locations, strict=True)]
    return np.asarray(np.array(named, dtype=bool) | items.has("replaced_by"))


def _has_unreadable_mean(items: Items) -> Mask:
    rows = [error.rows for error in items.report.errors if error.field == "mean"]
    return np.isin(np.arange(items.size), np.concatenate(rows)) if rows else items.nowhere


def _taken(column: Column, rows: Ints) -> Column:
    """Row −1 is absent."""
    return np.append(column, np.full(1, None if column.dtype == object else np.nan))[rows]


def _with_own_forecasts(items: Items) -> Items:
    """A whole forecast replaces the history. A mean or a spread alone replaces that part of what the history gives."""
    is_whole = items.has("mean", "forecast") & items.has(*SPREADS) | items.has("quantiles")
    columns = items.columns | {name: np.where(is_whole, np.array(None), items[name]) for name in _PAST if name in items}
    if (is_part := items.has(*OWN_FORECAST) & items.has("history") & ~is_whole).any():
        columns["overrides"] = np.where(is_part, 1.0, np.nan)
    # What was wrong with a history no longer matters once it is replaced.
    report = items.report
    errors = (error.where(~is_whole[error.rows]) for error in report.errors)
    report.errors, report.failed = [error for error in errors if len(error.rows)], report.failed & ~is_whole
    return Items(columns, report)


def _pass_on_findings(source: ItemTable, entry_of: Ints, is_repeated: Mask, report: Report) -> None:
    found, row_of = entry_of >= 0, np.append(source.rows, 0)[entry_of]
    message = "the item table lists this item more than once, as in row {row}; keep one row for each sku and location"
    report.reject(is_repeated, "sku", "duplicate_item", message, row=row_of)
    shared = found & (np.bincount(entry_of[found], minlength=source.items.size + 1)[entry_of] > 1)
    for what, fields in (("stock", (*STOCKS, "arrivals", "stock_by_expiry")), ("forecast", OWN_FORECAST)):
        message = f"the item table gives one {what} for several locations; add a location column to it"
        report.reject(
            shared & np.append(source.items.has(*fields), False)[entry_of], "location", "missing_column", message
        )
    message = "the item table has no row for this item, so only the query gives its costs and stock"
    report.warn(~found, "not_in_item_table", message)
    for error in source.items.report.errors:
        messages = dict(zip(error.rows.tolist(), error.messages(), strict=True))
        rows = np.flatnonzero(np.isin(entry_of, error.rows))
        prefixed = (f"item table row {row_of[row]}: {messages[entry_of[row]]}" for row in rows)
        report.reject_rows(rows, error.field, error.code, prefixed)
    for warning in source.items.report.take(np.maximum(entry_of, 0)).warnings if found.any() else ():
        values = {name: _spread(column, warning.rows, len(found)) for name, column in warning.values.items()}
        report.warn(found & np.isin(np.arange(len(found)), warning.rows), warning.code, warning.template, **values)


def _spread(values: Column, rows: Ints, size: int) -> Column:
    column = np.zeros(size, values.dtype)
    column[rows] = values
    return column


def _compare_units(stock: Column, items: Items, table: Table) -> Column:
    """Each item's unit, by the sales or else by the item table."""
    units = pl.DataFrame({"sold": items[UNIT].tolist(), "kept": stock.tolist()}, {"sold": pl.String, "kept": pl.String})
    if (is_other := units.select(differ(pl.col("sold"), pl.col("kept"))).to_series()).any():
        message = (
            "in another unit than the sales; convert the stock, the order rules and the costs to that of the sales"
        )
        items.report.warn(is_other.to_numpy(), "suspect_unit", f"the item table counts this item {message}")
        which = listed(key_names(keys_of(items).filter(is_other)))
        table.warn("suspect_unit", f"the item table counts {which} {message}")
    return units["sold"].fill_null(units["kept"]).to_numpy()


def _listing(keys: pl.DataFrame) -> list[Key]:
    return [Key(*key) for key in keys.select(LABELS).head(MAX_LISTED_KEYS).rows()]
