"""Give each column of open orders its role: as the caller says, by a profile, by its name, or by what it holds."""

import re

from orderbound.fields.limits import Limits
from orderbound.sources import names, words
from orderbound.sources.contents import distinct, holds_dates, holds_figures, holds_flags
from orderbound.sources.finding import File
from orderbound.sources.open_orders.states import CLOSED_FLAG, CONFIRMED_FLAG, delivery_flag, known_states
from orderbound.sources.options import Options
from orderbound.sources.side_tables import open_table
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import is_money, is_unit

# Any word may stand in these, as in "Return spring".
FREE_TEXT = re.compile(r"note|comment|remark|memo|bemerk|text|descr|bezeich|beschreib|designat|name")
# An order that is paid for, or whose supplier is blocked, may well be still to come.
OF_BILLING = re.compile(r"\b(bill|invoic|pay|rechnung|zahlung|factur|tax|print|mail)")
_OF_OTHERS = re.compile(r"\b(vendor|supplier|product|material|inventory|activity)")
_STATE = re.compile(r"status|\b(state|stage|statut|etat|estado|stato|situacao|zustand|closed code)\b")
_KIND = re.compile(r"^((document|doc|order|po|transaction|purchase) )?type$|^belegart$")
_IN_STOCK_UNITS = re.compile(r"\b(base|basis|stock|sku)\b")
_MAX_STATES = 30


def read_roles(data: File, part: str, options: Options, limits: Limits) -> tuple[Table, Roles]:
    table, roles = open_table(data, part, {}, ("sku", "quantity"), options, limits, fits_role)
    if "due_date" not in roles and "revised_date" in roles:
        columns = roles["revised_date"]
        table.release("revised_date", roles)
        roles["due_date"] = table.claim("due_date", columns)
    claim_states(table, roles)
    if "due_date" not in roles and (dated := [column for column in table.free if holds_dates(table.frame[column])]):
        alternative = f", or list the dates in {table.part}_ignore_columns if none is"
        raise table.refusal(table.missing("due_date", "hold due dates", alternative, table.ignoring(dated)))
    if "unit" not in roles and len(units := [column for column in table.free if _holds_units(table, column)]) == 1:
        roles["unit"] = table.claim("unit", units)
    if _IN_STOCK_UNITS.search(names.spaced(table.reading.columns["quantity"])):
        table.set_aside(roles, "unit", "unit_factor")
    return table, roles


def claim_states(table: Table, roles: Roles) -> None:
    if "closed" not in roles and (flags := [column for column in table.free if _is_flag(table, column, roles)]):
        roles["closed"] = table.claim("closed", flags)
    if "status" not in roles and (states := [column for column in table.free if _holds_states(table, column)]):
        roles["status"] = table.claim("status", states)


def fits_role(table: Table, role: str, column: str) -> bool:
    """A name such as "Open" or "Cancelled" may head a number of units, a yes or a no, or a date."""
    header, cells = table.headers[column], table.frame[column]
    if role in ("quantity", "received", "cancelled"):
        if is_money(names.unit_of(header)) or "%" in header:
            return False
        is_flag = _has_name_of_flag(table, header) and (holds_flags(cells) or not holds_figures(cells))
        # 1 under "Received" is one unit.
        return table.is_empty(column) or not is_flag or (role == "received" and holds_figures(cells))
    if role in ("due_date", "revised_date"):
        return not holds_flags(cells) or cells.str.contains(words.NO_DATE).all()
    return role not in ("unit", "stock_unit") or not holds_figures(cells)


def _has_name_of_flag(table: Table, header: str) -> bool:
    return any(rule.fullmatch(names.key(header)) for rule in (CLOSED_FLAG, CONFIRMED_FLAG, delivery_flag(table)))


def _is_flag(table: Table, column: str, roles: Roles) -> bool:
    header, cells = table.headers[column], table.frame[column]
    # The date of a receipt does not say that all has come, so a quantity goes before it.
    is_counted = "received" in roles or names.key(table.reading.columns.get("quantity", "")) in names.OUTSTANDING
    if "%" in header or (is_counted and delivery_flag(table).fullmatch(names.key(header))):
        return False
    return _has_name_of_flag(table, header) and (holds_flags(cells) or not holds_figures(cells))


def _holds_states(table: Table, column: str) -> bool:
    header, values = names.spaced(table.headers[column]), distinct(table.frame[column])
    if OF_BILLING.search(header) or _OF_OTHERS.search(header) or not len(values) or holds_dates(values):
        return False
    known = values.str.contains(known_states(table))
    if header == "state":
        return known.any() or not names.is_address(table.headers.values(), values.to_list())
    if _KIND.search(header):
        return known.any() or len(values) > 1
    if _STATE.search(header):
        return True
    # Under any other name, only words for states show it.
    is_evident = len(values) <= _MAX_STATES and known.all() and values.str.len_chars().max() != 1
    return is_evident and not FREE_TEXT.search(header)


def _holds_units(table: Table, column: str) -> bool:
    values, header = distinct(table.frame[column]), names.spaced(table.headers[column])
    return len(values) > 0 and is_unit(values).all() and not re.search(r"price|preis|weight|gewicht", header)
