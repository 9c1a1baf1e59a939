"""A shelf life that a sales file repeats on each line of an item."""

import copy
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from orderbound.fields.items import Items
from orderbound.fields.vocabulary import LABELS, STOCKED_ITEM
from orderbound.problems import Notice, Report, quoted
from orderbound.sources.item_tables.figures import LIFE
from orderbound.sources.item_tables.items import checked_items, field_columns
from orderbound.sources.item_tables.shelf_life import (
    claim_shelf_life,
    unread_lives,
    with_plain_lives,
    without_endless_lives,
)
from orderbound.sources.keys import key_names, keys_of, matches
from orderbound.sources.options import LIVES_IN_SALES
from orderbound.sources.reading import Reading, listed
from orderbound.sources.table import Roles, Table

# Enough to tell that an item's lines differ, and to bound what is kept of a large file.
_ROWS_AN_ITEM = 8


@dataclass
class ShelfLives:
    """The cells are kept as text, since only some decisions read them."""

    table: Table
    roles: Roles
    parameters: list[str]
    """Those that name columns of the sales, and so none of the item table."""
    rows: pl.DataFrame | None = None

    def add(self, block: pl.DataFrame) -> None:
        """`block` has each line's sku and location."""
        if not (columns := list(dict.fromkeys(column for own in self.roles.values() for column in own))):
            return
        is_filled = pl.any_horizontal(pl.col(columns).is_not_null()) & ~pl.col("overflow")
        rows = block.filter(is_filled).select("row", "overflow", *LABELS, *columns)
        rows = rows if self.rows is None else pl.concat([self.rows, rows])
        rows = rows.unique([*LABELS, *columns], keep="last", maintain_order=True)
        self.rows = rows.filter(pl.int_range(pl.len()).reverse().over(LABELS) < _ROWS_AN_ITEM)


def find_shelf_lives(table: Table) -> ShelfLives:
    """Their columns are then no periods, items or marks of the sales."""
    own = replace(_copy(table), later=iter(()))
    named = {name: own.named(table.options.names(name)) for name in LIVES_IN_SALES}
    asked = {name: columns for name, columns in named.items() if columns and table.taken.isdisjoint(columns)}
    roles = {name.removesuffix("_column"): columns for name, columns in asked.items()}
    for role, columns in roles.items():
        own.claim(role, columns)
    claim_shelf_life(own, roles, has_default_life=False)
    own.set_aside(roles, "production_date")
    for column in unread_lives(own) if LIFE not in roles else ():
        message = f"the column {quoted(table.headers[column])} of the sales is not read"
        own.warn("column_ignored", f"{message}; if it is how long a unit can be sold, name it in {LIFE}_column")
    table.harmless.update(*roles.values())
    own.frame = own.frame.clear()
    return ShelfLives(own, roles, list(asked))


def _copy(table: Table) -> Table:
    reading = copy.deepcopy(table.reading)
    return replace(table, reading=reading, warnings=[], taken=set(table.taken), harmless=set(table.harmless))


def with_shelf_lives(
    items: Items, lives: ShelfLives, reading: Reading, defaults: Items
) -> tuple[Items, Reading, list[Notice]]:
    """For the items that have none from an item table. The last line of an item counts."""
    if lives.rows is None or lives.rows.is_empty():
        return items, reading, [] if LIFE in items else lives.table.warnings
    table = _copy(replace(lives.table, reading=reading))
    for role, columns in lives.roles.items():
        header = table.headers[table.claim(role, columns)[0]]
        table.reading.ignored_columns = [one for one in table.reading.ignored_columns if one != header]
    report = Report(lives.rows.height)
    read = field_columns(
        table, with_plain_lives(table, lives.rows, lives.roles, report), lives.roles, STOCKED_ITEM, report
    )
    if LIFE in read:
        read[LIFE] = without_endless_lives(read[LIFE], has_default_life=LIFE in defaults)
    entries, keys = checked_items(read, STOCKED_ITEM, report), keys_of(items)
    pairs = matches(keys, lives.rows.select(LABELS), Reading())
    item, entry, own = pairs["item"].to_numpy(), pairs["entry"].to_numpy(), {}
    for name, values in entries.columns.items():
        is_wanted = ~np.isnan(values[entry]) & ~items.has(name)[item]
        own[name] = items.absent.copy()
        own[name][item[is_wanted]] = values[entry[is_wanted]]
        if len(varied := np.unique(item[is_wanted & (own[name][item] != values[entry])])):
            message = f"the lines of {listed(key_names(keys[varied]))} differ in {quoted(table.reading.columns[name])}"
            table.warn("suspect_column", f"{message}, and the last counts; to settle it, give it in an item table")
    for error in report.errors:
        messages = dict(zip(error.rows.tolist(), error.messages(), strict=True))
        is_wrong = np.isin(entry, error.rows) & ~items.has(LIFE)[item]
        placed = (f"row {lives.rows['row'][at]}: {messages[at]}" for at in entry[is_wrong].tolist())
        items.report.reject_rows(item[is_wrong], error.field, error.code, placed)
    return items.with_defaults(Items(own, Report(items.size))), table.reading, lives.table.warnings + table.warnings
