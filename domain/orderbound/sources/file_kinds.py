"""Which of a request's tables a file could be, by its headers and by what its columns hold."""

from orderbound.fields.limits import Limits
from orderbound.fields.tables import STOCK_TABLES
from orderbound.sources import names
from orderbound.sources.contents import holds_dates
from orderbound.sources.detection import header_score_of_either, lists_items
from orderbound.sources.finding import File, FoundTable, find_table
from orderbound.sources.header import Row
from orderbound.sources.profiles import find_profile
from orderbound.sources.reading import FileKind
from orderbound.sources.sales.layouts import names_a_period
from orderbound.sources.table import Table

_ALIASES = {"sales": names.SALES, "items": names.ITEMS} | {
    part: names.of_table(part, STOCK_TABLES[part] if part == "suppliers" else {})
    for part in ("open_orders", "events", *STOCK_TABLES)
}
_KNOWN = {kind: names.known_keys(aliases) for kind, aliases in _ALIASES.items()}
# Any table may call a column so, whatever it dates.
_BARE_DATE = "date"
_MOST_COLUMNS = 200


def kind_of_file(data: File, limits: Limits) -> FileKind:
    options, of_either = header_score_of_either({})

    def score(row: Row) -> int:
        keys = {names.key(cell) for cell in row if cell}
        return max(of_either(row), *(len(keys & known.keys()) - 1 for known in _KNOWN.values()))

    table = find_table(data, "", score, options, limits)
    headers = [header for header in table.headers.values() if not names_a_period(header)]
    return FileKind(_kinds(table, has_periods=len(table.headers) - len(headers) > 1), headers)


def _kinds(table: Table, *, has_periods: bool) -> list[str]:
    keys = {column: names.key(header) for column, header in list(table.headers.items())[:_MOST_COLUMNS]}
    dated = {key for column, key in keys.items() if holds_dates(table.frame[column].drop_nulls())}

    def has(kind: str, *roles: str) -> bool:
        return {_KNOWN[kind].get(key) for key in keys.values()} >= {*roles}

    def dates(kind: str, *roles: str) -> bool:
        return any(_KNOWN[kind].get(key) in roles for key in dated - {_BARE_DATE})

    exported = [kind for kind in ("sales", "open_orders", "items") if find_profile(kind, table.headers, table.frame)]
    is_sales = has_periods or has("sales", "date", "quantity")
    has_lines, names_supplier = has("open_orders", "sku", "quantity"), has("suppliers", "supplier")
    is_due = has_lines and any(dates(kind, "due_date", "revised_date") for kind in ("open_orders", "customer_orders"))
    names_customer = any("customer" in key or "kunde" in key for key in keys.values())
    # The first that holds is the likeliest. An invoice has a due date too, and a purchase has a date and a quantity.
    signs = [
        *((kind, True) for kind in exported),
        ("components", has("components", "sku", "component")),
        ("past_orders", names_supplier and dates("past_orders", "received_date")),
        ("open_orders", is_due and (names_supplier or has("open_orders", "received"))),
        ("sales", is_sales),
        ("customer_orders", is_due and names_customer),
        ("suppliers", names_supplier and not has("items", "sku")),
        ("items", lists_items(FoundTable.of(table), {}, Limits()) and not is_due),
        ("open_orders", is_due),
        ("customer_orders", is_due),
        ("events", has("events", "start") and not has_lines and (has("events", "end") or has("events", "uplift"))),
        ("sales", bool(dated)),
        ("items", has("items", "sku", "on_hand")),
        ("events", has("events", "start", "name") and not has_lines),
        ("open_orders", has_lines and not has_periods),
    ]
    return list(dict.fromkeys(kind for kind, holds in signs if holds))
