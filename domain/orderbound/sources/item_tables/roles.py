"""Give each column of an item table its field: as the caller says, by a profile, or by its name."""

import re

from orderbound.fields.vocabulary import LABELS, NOTES, PERIOD_DAYS, SPREADS, Vocabulary
from orderbound.problems import quoted
from orderbound.sources import names, words
from orderbound.sources.claims import claim_asked, claim_by_profile, claim_known
from orderbound.sources.contents import holds_dates, holds_figures, holds_flags, holds_serial_dates
from orderbound.sources.header import HeaderScore, Row
from orderbound.sources.item_tables.calendars import claim_calendars
from orderbound.sources.item_tables.figures import LIFE
from orderbound.sources.item_tables.measures import claim_measures
from orderbound.sources.item_tables.price_breaks import claim_breaks
from orderbound.sources.item_tables.shelf_life import claim_shelf_life, holds_lives
from orderbound.sources.options import Options, item_table_roles
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import is_unit

_LIST = r"^\[|;|\d,\s\d|^\d+(,\d{1,2}){2}|^\d+(,\d+){3}"
_FLAG = f"{words.YES}|{words.NO}"
# Columns of these names often hold something else, so some cell must look like the field.
_LOOKS = {
    "forecast": _LIST,
    "promotion": _LIST,
    "sold_out": r"[,;]",
    "arrivals": r"^\W*[\d.,; \]]+$",
    "reserved": r"\d",
    "quantiles": ":",
}
_CLAIMED_APART = ("discontinued", "unit_weight", LIFE, "issue")
_OF_ORDERS = re.compile(r"\b(order|purch|buy|moq|min|bestell|einkauf|achat|compra)")
_ROWS_TO_JUDGE_BY = 1000


def header_score(aliases: names.Aliases, options: Options) -> HeaderScore:
    asked = (name for role in aliases for one in (options, options.main) for name in one.names(f"{role}_column"))
    # "Name" or "Vendor" alone is as likely to stand in a title.
    telling = names.known_keys(
        {role: groups for role, groups in aliases.items() if role not in NOTES or "sku" not in aliases}
    )
    recognised = telling.keys() | {names.key(name) for name in asked if not name.lstrip("#").isdigit()}

    def score(cells: Row) -> int:
        return len(recognised & {names.key(cell) for cell in cells if cell})

    return score


def item_roles(table: Table, known: Vocabulary, *, beside_sales: bool, has_default_life: bool) -> Roles:
    askable = [*known, *item_table_roles(known)]
    roles = claim_asked(table, askable)
    if beside_sales:
        roles |= _as_in_main_file(table, [name for name in askable if name not in roles])
    roles |= claim_by_profile(table, {*known, "name"}, lambda role, one: role != LIFE or holds_lives(table.frame[one]))
    if "location" in roles and set(roles["location"]) <= set(roles.get("batch", [])):
        table.release("location", roles)
    keys = {names.key(header) for header in table.headers.values()}
    has_spread = any(name in roles or keys & set().union(*names.ITEMS[name]) for name in SPREADS)

    def fits(role: str, column: str) -> bool:
        header, cells = table.headers[column], table.frame[column].head(_ROWS_TO_JUDGE_BY).drop_nulls()
        if role == "mean":
            # Beside sales, a "Forecast" or an "Average" with no spread may be anything.
            is_sure = has_spread or not beside_sales or names.key(header) == "mean"
            return is_sure and not (names.key(header) == "forecast" and cells.str.contains(_LIST).any())
        if role == "period" and beside_sales:
            return cells.str.to_lowercase().is_in(list(PERIOD_DAYS)).all()
        if role in ("lost_sales", "pool"):
            return cells.str.contains(_FLAG).any() and not cells.str.contains(r"^\W?([2-9]|1\d)").any()
        if role in names.STOCK:
            # Small numbers under "Expiry" are days of shelf life, and under "Unit" prices or sizes.
            return not holds_figures(cells) or (role == "expiry_date" and holds_serial_dates(cells))
        if role == "today":
            return holds_dates(cells)
        if role == "booked":
            return holds_figures(cells) or not holds_flags(cells)
        if role == "price_breaks":
            return not holds_figures(cells.str.strip_suffix("+"))
        if role == "break_quantity":
            return holds_figures(cells.str.strip_suffix("+"))
        if role in _LOOKS:
            return cells.is_empty() or cells.str.contains(_LOOKS[role]).any()
        # "In stock?" asks for a yes or a no.
        return role != "on_hand" or not header.endswith("?")

    aliases = {role: groups for role, groups in names.of_fields(known).items() if role not in _CLAIMED_APART}
    aliases |= names.BREAKS if "price_breaks" in known else {}
    roles |= claim_known(table, aliases | names.STOCK, askable, (*NOTES, *names.STOCK), fits)
    roles |= claim_calendars(table, names.CALENDARS, known) | claim_measures(table, known)
    if "order_unit" not in roles and (units := [one for one in table.free if _holds_order_units(table, one)]):
        roles["order_unit"] = table.claim("order_unit", units[:1])
    batches = [one for one, header in table.headers.items() if names.key(header) in names.BATCH | names.BIN]
    if batches := roles.get("batch", []) + [column for column in batches if column not in table.taken]:
        roles["batch"] = table.claim("batch", batches)
    first = next(iter(table.free), None)
    if (
        "sku" not in roles
        and first == "0"
        and not table.headers[first]
        and table.frame[first].str.contains(r"\p{L}").any()
    ):
        # That is how a frame's index is written.
        roles["sku"] = table.claim("sku", [first])
    if "name" in roles and not table.frame[roles.get("sku", roles["name"])[0]].has_nulls():
        table.release("name", roles)
    if "reserved" in roles and not table.options.names("reserved_column") and _is_net_of_reserved(table):
        table.reading.note(f"{quoted(table.reading.columns['on_hand'])} is read as less what is reserved already.")
        table.set_aside(roles, "reserved")
    if LIFE in known:
        claim_shelf_life(table, roles, has_default_life=has_default_life)
    if "price_breaks" in known:
        claim_breaks(table, roles)
    return roles


def _holds_order_units(table: Table, column: str) -> bool:
    if not _OF_ORDERS.search(names.spaced(table.headers[column])):
        return False
    return is_unit(table.frame[column].head(_ROWS_TO_JUDGE_BY)).any()


def _as_in_main_file(table: Table, fields: list[str]) -> Roles:
    """The sales file's key serves if this table has it too. A column for any other field can only be this table's."""
    main, roles = table.options.main, Roles()
    for role in fields:
        if not (wanted := main.names(f"{role}_column")) or (role in names.SALES and role not in LABELS):
            continue
        if role not in LABELS:
            roles |= claim_asked(table, [role], main)
        elif not any(name.lstrip("#").isdigit() for name in wanted) and (columns := table.named(wanted)):
            roles[role] = table.claim(role, columns)
    return roles


def _is_net_of_reserved(table: Table) -> bool:
    by_profile = table.profile is not None and "reserved" in table.profile.columns
    header = table.reading.columns.get("on_hand", "")
    return not by_profile and (names.key(header) in names.NET_STOCK or "availab" in names.key(header))
