"""A row for each of an item's price breaks, as one row with its `price_breaks`."""

import re
from collections import defaultdict

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats, Mask
from orderbound.fields.kinds import Number
from orderbound.fields.vocabulary import LABELS, NOTES, Vocabulary
from orderbound.problems import Problem, Report, quoted
from orderbound.sources import names
from orderbound.sources.contents import holds_figures
from orderbound.sources.formats.cells import label
from orderbound.sources.item_tables.summing import PARTING, Groups, is_filled
from orderbound.sources.reading import listed
from orderbound.sources.table import Roles, Table

BREAK_FIELDS: Vocabulary = {
    "break_quantity": Number("The least order that has this row's price.", 0),
    "break_price": Number("The price of each unit of such an order.", 0),
}
_NAMES_BREAK = re.compile(r"\b(breaks?|tiers?|staffel\w*|(qty|quantity|volume|bulk) (discount|price)|mengenrabatt)")


def claim_breaks(table: Table, roles: Roles) -> None:
    """A name such as "Min Qty" or "MOQ" heads the breaks only if an item's rows differ in it, and in their price."""
    if "sku" not in roles:
        return
    prices = [role for role in ("break_price", "unit_cost", "price") if role in roles]
    if "break_quantity" not in roles and any(_varies(table, roles, roles[role][0]) for role in prices):
        named = [one for one, header in table.free.items() if names.key(header) in names.PERHAPS_BREAK]
        if columns := [one for one in named + roles.get("min_order", []) if _varies(table, roles, one, by_batch=True)]:
            roles["break_quantity"] = table.claim("break_quantity", columns[:1])
    if "break_quantity" not in roles or table.is_empty(roles["break_quantity"][0]):
        if "break_price" in roles and not table.is_empty(roles["break_price"][0]):
            raise table.refusal(_question(table, "break_quantity", "hold the least order for each price", roles))
        table.set_aside(roles, *BREAK_FIELDS)
    elif "break_price" not in roles:
        _claim_price(table, roles)


def _claim_price(table: Table, roles: Roles) -> None:
    """A "Price" is otherwise what the item sells for."""
    if "unit_cost" in roles:
        others = [one for one in (*roles.get("price", []), *table.free) if holds_figures(table.frame[one])]
        if _varies(table, roles, roles["unit_cost"][0]) or not any(_varies(table, roles, one) for one in others):
            return
    elif "price" in roles and not table.options.names("price_column"):
        columns = roles["price"]
        table.release("price", roles)
        roles["break_price"] = table.claim("break_price", columns)
        message = (
            f"{quoted(table.headers[columns[0]])} is read as what the item costs at each break, not what it sells for"
        )
        table.warn("suspect_column", f"{message}; if so, name it in {table.options.parameter('break_price_column')}")
        return
    raise table.refusal(_question(table, "break_price", "hold what a unit costs at each break", roles))


def _question(table: Table, role: str, purpose: str, roles: Roles) -> Problem:
    (other,) = (roles[one] for one in BREAK_FIELDS if one != role)
    remedy = f", or list {quoted(table.headers[other[0]])} in {table.options.parameter('ignore_columns')}"
    return table.missing(role, purpose, remedy, table.ignoring(other))


def _varies(table: Table, roles: Roles, column: str, *, by_batch: bool = False) -> bool:
    """Whether the rows of some item differ in it. A row with no sku may belong to the item above."""
    parting = (*LABELS, *PARTING * by_batch)
    item = [pl.col(one).forward_fill() for role in parting for one in roles.get(role, []) if one != column]
    return bool(table.frame.select((pl.col(column).drop_nulls().n_unique().over(item) > 1).any()).item())


def with_breaks_named(table: Table, frame: pl.DataFrame, roles: Roles) -> pl.DataFrame:
    """A price list may name an item and its supplier on the first of its breaks alone."""
    if "break_quantity" not in roles or "sku" not in roles:
        return frame
    own = [column for role in ("sku", "name", "description") for column in roles.get(role, [])]
    has_break = pl.col(roles["break_quantity"][0]).is_not_null()
    is_further = has_break & (pl.all_horizontal(pl.col(own).is_null()) | (pl.col(own[0]) == pl.col(own[0]).shift()))
    shared = dict.fromkeys(column for role in (*LABELS, "supplier") for column in roles.get(role, []))
    item = (~is_further.fill_null(False)).cum_sum()
    return frame.with_columns(pl.col(list(shared)).forward_fill().over(item))


def join_breaks(
    table: Table, frame: pl.DataFrame, roles: Roles, columns: dict[str, Column], report: Report
) -> tuple[pl.DataFrame, dict[str, Column], Report]:
    """Nothing is summed: the rows of an item repeat its stock and its terms, or leave them empty."""
    if "break_quantity" not in columns:
        return frame, columns, report
    least, costs = columns.pop("break_quantity"), columns.get("unit_cost", np.full(frame.height, np.nan))
    prices = columns.pop("break_price", costs)
    sku = pl.lit(pl.Series(columns["sku"].tolist() if "sku" in columns else [None] * frame.height, dtype=pl.String))
    item = [sku, pl.when(sku.is_null()).then("row"), *(label(roles.get(role, [])) for role in ("location", "supplier"))]
    items = _groups(frame, item)
    has_breaks = (items.sums(~np.isnan(least)) > 0)[items.item_of_row]
    message = "a price break needs a quantity of 0 or more and a price; fill in both, or remove the row"
    is_half = (least < 0) | (least > 1) & np.isnan(prices)
    report.reject(is_half, "price_breaks", "missing", message)
    if "price_breaks" in columns:
        message = "price_breaks are given both in a cell and in rows; keep one of the two"
        report.reject(has_breaks & is_filled(columns["price_breaks"]), "price_breaks", "conflict", message)
    # A cost that is the same on every row, beside a price for each break, is the price below the first.
    stated = np.full(frame.height, np.nan) if prices is costs else costs
    base, texts, lowest = _schedules(items, np.nan_to_num(least), prices, stated, has_breaks, report)
    if roles["break_quantity"] == roles.get("min_order"):
        columns["min_order"] = np.where(has_breaks, lowest, columns["min_order"])
    _warn_of_missing_base(table, frame, items, lowest, stated, columns.get("min_order", np.full(frame.height, np.nan)))
    columns["unit_cost"] = np.where(has_breaks & np.isnan(stated), base, costs)
    columns["price_breaks"] = np.where(has_breaks, texts, columns.get("price_breaks", np.array(None)))

    batches = [pl.col(column) for role in PARTING for column in roles.get(role, [])]
    groups = _groups(frame, [*item, *batches, pl.when(~pl.Series(has_breaks)).then("row")])
    joined = {name: column[groups.first_rows(is_filled(column))] for name, column in columns.items()}
    for name in [name for name in columns if name not in (*LABELS, *NOTES, "discontinued")]:
        differs = is_filled(columns[name]) & (columns[name] != joined[name][groups.item_of_row])
        header = quoted(table.reading.columns.get(name, name)).replace("{", "{{").replace("}", "}}")
        message = f"{header} in row {{row}} is unlike that of the item's other price breaks; give the item one value"
        report.reject(differs, name, "conflict", message, row=frame["row"].to_numpy())
    rows = groups.first_rows(report.failed)
    table.reading.note(f"An item's rows are its price breaks, by {quoted(table.reading.columns['break_quantity'])}.")
    if "discontinued" in columns:
        joined["discontinued"] = np.minimum(groups.sums(columns["discontinued"]), 1.0)
    filled = frame.with_columns(pl.exclude("row").drop_nulls().first().over(pl.Series(groups.item_of_row)))
    return filled[rows], joined, report.take(rows)


def _warn_of_missing_base(
    table: Table, frame: pl.DataFrame, items: Groups, lowest: Floats, stated: Floats, min_order: Floats
) -> None:
    is_priced = items.sums(~np.isnan(stated) | (lowest <= np.fmax(min_order, 1.0))) > 0
    if len(rows := frame["row"].filter(~is_priced[items.item_of_row] & ~np.isnan(lowest))):
        message = f"the items in row(s) {listed(rows.to_list())} have no price below their first break"
        remedy = "add a row for a quantity of 1, or give the first break as min_order"
        table.warn("suspect_column", f"{message}, so its price holds for smaller orders too; {remedy}")


def _groups(frame: pl.DataFrame, keys: list[pl.Expr]) -> Groups:
    named = frame.select(key.alias(f"key{at}") for at, key in enumerate([pl.col("row") * 0, *keys]))
    first = named.with_row_index("at").select(pl.first("at").over(named.columns)).to_series()
    firsts, item_of_row = np.unique(first.to_numpy(), return_inverse=True)
    return Groups(item_of_row, len(firsts))


def _schedules(
    items: Groups, least: Floats, prices: Floats, stated: Floats, has_breaks: Mask, report: Report
) -> tuple[Floats, Column, Floats]:
    """For each row, its item's price below the first break, the breaks as text, and the lowest quantity."""
    by_item: dict[int, dict[float, float]] = defaultdict(dict)
    is_twice = np.zeros(len(least), dtype=bool)
    for row in np.flatnonzero(has_breaks & ~np.isnan(prices)):
        is_twice[row] = by_item[items.item_of_row[row]].setdefault(least[row], prices[row]) != prices[row]
    message = "the item has two prices for a quantity of {least}; keep the one that holds today"
    report.reject(is_twice, "price_breaks", "conflict", message, least=least)
    base, lowest = stated[items.first_rows(~np.isnan(stated))], np.full(items.size, np.nan)
    texts = np.full(items.size, None)
    for item, own in by_item.items():
        lowest[item] = min(own)
        base[item] = own[lowest[item]] if np.isnan(base[item]) else base[item]
        if own[lowest[item]] == base[item]:
            del own[lowest[item]]
        texts[item] = ";".join(f"{quantity or 1}:{price}" for quantity, price in own.items()) or None
    return base[items.item_of_row], texts[items.item_of_row], lowest[items.item_of_row]


def warn_of_unread_breaks(table: Table, frame: pl.DataFrame) -> None:
    named = [one for one, header in table.free.items() if _NAMES_BREAK.search(names.spaced(header))]
    if unread := [column for column in named if frame[column].str.contains("[1-9]").any()]:
        table.harmless.update(unread)
        message = f"the price breaks in {listed(table.addresses(unread))} are not read"
        remedy = "give them in one column price_breaks, as 400:0.72; 800:0.68, or give each break a row of its own"
        table.warn(
            "column_ignored", f"{message}; {remedy}; or list them in {table.options.parameter('ignore_columns')}"
        )
