"""Give each column of a sales file its role: as the caller says, by a profile, by its name, or by what it holds."""

import re

import polars as pl

from orderbound.problems import quoted, refusal
from orderbound.sources import names, words
from orderbound.sources.claims import claim_asked, claim_by_profile, claim_known
from orderbound.sources.dates import MONTHS
from orderbound.sources.sales.closing_stock import closing_stock_column
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import is_money

# The roles that a question may be about. The caller can name a column for any other too.
ASKABLE = ("sku", "location", "date", "quantity", "stockout", "closing_stock", "promotion", "charge")
# These only help to read other columns, so a tie between two of them is no reason to refuse a file.
HELPERS = ("order", "name", "year", "unit", "source", "destination", "promotion", "closing_stock", "charge")
ORDER_FIELDS = ("status", "payment", "cancelled", "cancelled_at", "docstatus")
_KNOWN = names.known_keys(names.SALES)
_PROFILES_ONLY = ("transfer", "line_type")
_CUMULATIVE = re.compile(r"(?i)\b[ymq]td\b|cum|kumul")
_STATES = "|".join((words.STANDING, words.CANCELLED, words.UNDONE, words.UNCONFIRMED))
_ROWS_THAT_SHOW_A_COUNTER = 4
_ROWS_TO_JUDGE_BY, _COLUMNS_TO_JUDGE = 10_000, 200


def sales_roles(table: Table) -> Roles:
    counts_rows = table.options.flag("count_rows")
    aliases = {role: groups for role, groups in names.SALES.items() if role != "quantity" or not counts_rows}
    roles = claim_asked(table, list(names.SALES))
    if len(roles.get("quantity", [])) > 1 or (counts_rows and "quantity" in roles):
        raise refusal("quantity_column", "conflict", "quantity_column must name one column, and not with count_rows")
    roles |= claim_by_profile(table, {*aliases, *_PROFILES_ONLY})
    dates = {key for header in table.free.values() if _KNOWN.get(key := names.key(header)) == "date"}
    if "date" not in roles and dates <= {"month", "week", "day"} and (parts := table.named(["year", "month", "day"])):
        roles["date"] = table.claim("date", parts)
    roles |= claim_known(table, aliases, ASKABLE, HELPERS, lambda role, column: _fits(table, role, column))
    if "quantity" in roles and not table.options.names("quantity_column"):
        _refuse_other_measures(table)
    _release_idle_helpers(table, roles)
    return roles | _by_content(table, roles)


def _cells(table: Table, column: str) -> pl.Series:
    return table.frame[column].head(_ROWS_TO_JUDGE_BY).drop_nulls()


def _fits(table: Table, role: str, column: str) -> bool:
    key, others = names.key(table.headers[column]), {one: names.key(header) for one, header in table.headers.items()}
    if role == "status" and key == "state":
        states = _cells(table, column).unique()
        return states.str.contains(_STATES).any() or not names.is_address(table.headers.values(), states.to_list())
    if role == "closing_stock":
        return not is_money(names.unit_of(table.headers[column]))
    if role == "sku" and key.endswith("id") and (count := len(_cells(table, column))) >= _ROWS_THAT_SHOW_A_COUNTER:
        # An "Item ID" that never recurs, while the item's name does, numbers the lines.
        rivals = (_cells(table, one) for one, name in others.items() if _KNOWN.get(name) in ("sku", "name"))
        return _cells(table, column).n_unique() < count or not any(one.is_duplicated().any() for one in rivals)
    return True


def _refuse_other_measures(table: Table) -> None:
    header = table.reading.columns["quantity"]
    if is_money(unit := names.unit_of(header)) or _CUMULATIVE.search(unit):
        message = f"{quoted(header)} does not seem to hold the units sold in a period; name the column that does"
        raise table.refusal(table.question("quantity", "wrong_unit", f"{message} with quantity_column"))


def _release_idle_helpers(table: Table, roles: Roles) -> None:
    if "charge" in roles and not table.options.names("charge_column"):
        # Without an order's number, two rows alike may be two sales.
        columns = [one for one, header in table.headers.items() if _KNOWN.get(names.key(header)) == "charge"]
        table.release("charge", roles)
        roles |= {"charge": table.claim("charge", columns)} if "order" in roles else {}
    if "order" in roles and not roles.keys() & {*ORDER_FIELDS, "charge"}:
        table.harmless.update(roles["order"] if names.key(table.reading.columns["order"]) != "name" else [])
        table.release("order", roles)
    if "name" in roles and not ("sku" in roles and table.frame[roles["sku"][0]].has_nulls()):
        table.release("name", roles)
    places = [role for role in ("source", "destination") if role in roles]
    if places[1:] and any(_customers(table, roles[role][0]) for role in places):
        return
    if places[1:] and (table.profile or _share_a_value(table, *(roles[role][0] for role in places))):
        message = "no move goes to a place that is known as the customers', so receipts and transfers count as sales"
        table.warn("unknown_direction", f"{message}; export only the moves to customers")
    for role in places:
        table.release(role, roles)


def _customers(table: Table, column: str) -> int:
    return int(table.frame[column].str.contains(words.CUSTOMER).sum())


def _share_a_value(table: Table, first: str, second: str) -> bool:
    places = _cells(table, first).unique()
    return places.filter(places.str.contains(r"^\W*\p{L}")).is_in(_cells(table, second).implode()).any()


def _moves(table: Table) -> Roles:
    """Under any names: a column that often says "Customers", and one that has some of its other places."""
    free = list(table.free)[:_COLUMNS_TO_JUDGE]
    counts = {column: _cells(table, column).str.contains(words.CUSTOMER).sum() for column in free}
    if not any(counts.values()):
        return {}
    to = max(free, key=lambda column: counts[column])
    sources = [column for column in free if column != to and _share_a_value(table, to, column)]
    is_a_move = len(sources) == 1 and (table.frame[to] != table.frame[sources[0]]).all()
    return {"source": sources, "destination": [to]} if is_a_move else {}


def _by_content(table: Table, roles: Roles) -> Roles:
    def only_column(pattern: str, least_values: int) -> list[str]:
        found = {column: _cells(table, column).unique() for column in list(table.free)[:_COLUMNS_TO_JUDGE]}
        columns = [
            one for one, cells in found.items() if len(cells) >= least_values and cells.str.contains(pattern).all()
        ]
        return [] if columns[1:] else columns

    found = _moves(table) if "quantity" in roles and "destination" not in roles else {}
    if "date" in roles and "year" not in roles:
        dates = _cells(table, roles["date"][0]).unique(maintain_order=True).head(12)
        if len(roles["date"]) == 1 and all(
            names.plain(text) in MONTHS or re.fullmatch(r"[Ww]?\d\d?", text) for text in dates
        ):
            found["year"] = only_column(r"^(19|20)\d\d$", 1)
    if "quantity" in roles and "unit" not in roles:
        found["unit"] = only_column(words.UNIT, 2)
    if "quantity" in roles and "closing_stock" not in roles:
        found["closing_stock"] = closing_stock_column(table, roles)
    return {role: table.claim(role, columns) for role, columns in found.items() if columns}
