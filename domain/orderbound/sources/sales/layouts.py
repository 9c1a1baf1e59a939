"""Recognise the header and the layout of a sales file."""

import re

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import quoted, refusal
from orderbound.sources import names
from orderbound.sources.dates import MONTHS, spell_header
from orderbound.sources.header import HeaderScore, Row, several_tables
from orderbound.sources.options import Options
from orderbound.sources.sales.item_columns import read_item_columns
from orderbound.sources.sales.labels import no_quantity
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.long import read_rows
from orderbound.sources.sales.period_columns import read_period_columns
from orderbound.sources.sales.roles import ASKABLE, HELPERS, sales_roles
from orderbound.sources.sales.shelf_lives import ShelfLives, find_shelf_lives
from orderbound.sources.table import Roles, Table

_KNOWN = names.known_keys({role: groups for role, groups in names.SALES.items() if role not in HELPERS})
_CELLS_TO_JUDGE_BY, _MAX_TABLES = 12, 200


def header_score(options: Options) -> HeaderScore:
    named = [name for role in ASKABLE for name in options.names(f"{role}_column") if not name.lstrip("#").isdigit()]
    roles = _KNOWN | {names.key(name): name for name in named}

    def score(cells: Row) -> int:
        filled = [cell for cell in cells if cell]
        first = filled[:_CELLS_TO_JUDGE_BY]
        holds_periods = 2 * sum(map(names_a_period, first)) > max(len(first), 2)
        return len({roles[key] for cell in filled if (key := names.key(cell)) in roles}) + holds_periods

    return score


def names_a_period(cell: str) -> bool:
    # Bare numbers are left out: in a row of data they would pass for serial dates.
    return names.plain(cell) in MONTHS or (not re.fullmatch(r"\W?[\d.,]{1,7}", cell) and bool(spell_header(cell)))


def read_lines(table: Table, limits: Limits) -> tuple[SalesLines, ShelfLives]:
    roles = sales_roles(table)
    lives = find_shelf_lives(table)
    return _read_layout(table, roles, lives, limits), lives


def _read_layout(table: Table, roles: Roles, lives: ShelfLives, limits: Limits) -> SalesLines:
    options = table.options
    _check_for_stacked_tables(table, roles)
    dated_columns = "date" not in roles and sum(bool(spell_header(header)) for header in table.free.values()) > 1
    if dated_columns and "quantity" in roles and not options.names("quantity_column"):
        # Beside a column for each period, a quantity is their total or the stock.
        table.set_aside(roles, "quantity")
    for role in [one for one in ("quantity", "sku") if one in roles and all(map(table.is_empty, roles[one]))]:
        message = (
            f"the column {quoted(table.reading.columns[role])} is empty; name one of {{columns}} with {role}_column"
        )
        raise table.refusal(table.question(role, "empty_column", message))
    if "quantity" in roles or options.flag("count_rows"):
        return read_rows(table, roles, lives, limits)
    for name in [one for one in ("closing_stock_column", "charge_column") if options.names(one)]:
        raise refusal(name, "conflict", f"{name} needs a file with a row for each item and period; remove it")
    table.set_aside(roles, "closing_stock", "charge")
    if "date" not in roles:
        return read_period_columns(table, roles, lives, limits)
    if "sku" not in roles:
        return read_item_columns(table, roles, limits)
    raise no_quantity(table)


def _check_for_stacked_tables(table: Table, roles: Roles) -> None:
    """A report has headers and gaps too, but its parts do not each give the same items and dates once."""
    keys, frame = [column for role in ("sku", "location", "date") for column in roles.get(role, [])], table.frame
    keys = list(dict.fromkeys(keys))
    if not keys or table.options.text("rows"):
        return
    rows = frame.drop_nulls(keys).select("row", *keys)
    gaps = rows.filter(pl.col("row").diff() > 1)["row"].to_list() if "date" in roles else []
    starts = [table.reading.header_row, *(table.repeated_headers or gaps)]
    if not 1 < len(starts) <= _MAX_TABLES:
        return
    rows = rows.select(*keys, part=pl.lit(pl.Series(starts)).search_sorted(pl.col("row"), side="right"))
    shared, usual = rows.height - rows.n_unique(keys), rows.height / len(starts)
    if rows.is_duplicated().any() or shared < max(2, min(usual, *rows["part"].unique_counts()) * (len(starts) - 1) / 2):
        return
    question = several_tables(starts, frame["row"][-1], table.options, "for the same items and periods")
    if table.repeated_headers:
        raise question
    # Blank lines may as well stand between invoices, each of which has one date.
    if rows.select(pl.col(roles["date"][0]).n_unique().over("part").min()).item() > 1:
        table.warn("several_tables", f"the tables are summed, though {question}")
