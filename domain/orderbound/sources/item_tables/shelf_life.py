"""The columns that say how long an item keeps, and which of its units sell first."""

import re

import numpy as np
import polars as pl

from orderbound.arrays import Floats
from orderbound.fields.vocabulary import LABELS
from orderbound.problems import Report, quoted
from orderbound.sources import names
from orderbound.sources.contents import distinct, holds_dates, holds_flags, holds_serial_dates
from orderbound.sources.item_tables.figures import LIFE, LIFE_SPANS, names_its_span, without_span
from orderbound.sources.reading import listed
from orderbound.sources.table import Roles, Table

_NOT_SET = r"(?i)^(\W+|n/?a|none|null|no|false|keine?)$"
_ENDLESS = r"(?i)^(unlimited|indefinite(ly)?|infinite|never|no expir\w+|non.?perishable|unbegrenzt|illimit[ée]e?|∞)$"
# A longer life, such as 9999 months, stands for none.
_LONGEST_DAYS = 36_500
_ISSUES = {
    "oldest_first": r"(?i)\b(f[ie]fo|oldest[ _-]?first|first[ -](in|expir\w+)\W+first[ -]out)\b",
    "newest_first": r"(?i)\b(l[ie]fo|(newest|freshest)[ _-]?first|last[ -](in|expir\w+)\W+first[ -]out)\b",
}
_EXPIRING = (LIFE, "expiry_date", "stock_by_expiry")
_NAMES_LEAST = re.compile(r"\bmin(imum)?\b.*\b(shelf|life)|^mrsl\b|mhdrz|mindestrestlauf")
_NAMES_ON_ARRIVAL = re.compile(r"\b(receipt|arrival|delivery|guaranteed)\b")
_NAMES_DAYS_LEFT = re.compile(
    r"\b(to|until|till|before) exp|\bexpires? in\b|\bexpiry in days|restlaufzeit|resthaltbar|\bjours restants"
    r"|\b(rem|remaining|residual)\b.*\blife|\blife (left|remaining)|^days (left|remaining)$"
)
_NAMES_LIFE = re.compile(
    r"\b(shelf|product|storage|vase|code|total) ?life|^life( in)? (days|time)|\b(expir|perish|keeps|freshness"
    r"|best before|use by|sell by|mhd|dlc|caduc|conserva|houdbaar|vida util|duree de vie)|haltbar"
)
# As in "Shelf life (days after opening)".
_PART_OF_LIFE = re.compile(r"(?i)%|\b(rem|left|rest|min|open|geöffnet)")
_NAMES_WASTE = re.compile(r"\b(waste|wastage|spoilage|disposal) (cost|fee)|entsorgungskosten")
_COLUMNS_TO_JUDGE = 200


def holds_lives(cells: pl.Series) -> bool:
    """And not the dates on which they end, nor a yes for goods that expire."""
    is_flag = holds_flags(cells) and not cells.str.contains(r"\d").any()
    return not (is_flag or holds_dates(cells) or holds_serial_dates(cells))


def claim_shelf_life(table: Table, roles: Roles, *, has_default_life: bool) -> None:
    bare = {column: header.removesuffix(names.unit_of(header)) for column, header in table.free.items()}
    keys = {column: without_span(header, LIFE_SPANS) for column, header in bare.items()}
    named = [one for group in names.SHELF_LIFE for one, key in keys.items() if key in group]
    lives = [one for one in named if not _PART_OF_LIFE.search(table.headers[one]) and _may_be_life(table, roles, one)]
    _claim(table, roles, LIFE, lives)
    table.harmless.update(lives)
    if not table.options.names(f"{LIFE}_column"):
        _warn_of_rivals(table, [one for one in lives if one not in roles[LIFE] and keys[one] == keys[lives[0]]])
    if LIFE in roles:
        _claim(table, roles, "shelf_life_unit", _named(table, names.SHELF_LIFE_UNIT))
    is_whole_life = not _counts_from_arrival(table.reading.columns.get(LIFE, ""))
    lacks_dates = "expiry_date" not in roles or table.frame[roles["expiry_date"][0]].has_nulls()
    if (LIFE in roles or has_default_life) and is_whole_life and lacks_dates:
        made = [one for one in _named(table, names.PRODUCTION_DATE) if _holds_days(table.frame[one])]
        _claim(table, roles, "production_date", made)
    # ERPs give all goods a rule of issue, and an "Issue" may as well be a quantity that went out.
    expires = has_default_life or not roles.keys().isdisjoint(_EXPIRING)
    rules = _named(table, names.ITEMS["issue"][0] | (names.ISSUE if expires else frozenset()))
    _claim(table, roles, "issue", [one for one in rules if _issues(table.frame[one]).is_not_null().any()])


def _warn_of_rivals(table: Table, columns: list[str]) -> None:
    """Such as a "Shelf life (frozen)" beside a "Shelf life (chilled)"."""
    if columns:
        message = (
            f"the shelf life is read from {quoted(table.reading.columns[LIFE])}, not {listed(table.addresses(columns))}"
        )
        table.warn("column_ignored", f"{message}; name the right one in {table.options.parameter(f'{LIFE}_column')}")


def _named(table: Table, keys: frozenset[str]) -> list[str]:
    return [column for column, header in table.free.items() if names.key(header) in keys]


def _claim(table: Table, roles: Roles, role: str, columns: list[str]) -> None:
    if columns and role not in roles:
        roles[role] = table.claim(role, columns[:1])


def _holds_days(cells: pl.Series) -> bool:
    return holds_dates(cells) or holds_serial_dates(cells)


def _counts_from_arrival(header: str) -> bool:
    return any(rule.search(names.spaced(header)) for rule in (_NAMES_LEAST, _NAMES_ON_ARRIVAL))


def _may_be_life(table: Table, roles: Roles, column: str) -> bool:
    cells = table.frame[column]
    if table.is_empty(column) or not holds_lives(cells):
        return False
    # Words alone, such as "short" and "long", are classes of goods.
    has_lives = cells.str.contains(rf"\d|{_ENDLESS}").any()
    return table.headers[column] == LIFE or (has_lives and not _counts_down(table, roles, column))


def _counts_down(table: Table, roles: Roles, column: str) -> bool:
    """What is left of a life may be below 0, and differs between the batches of one item."""
    life, item = pl.col(column), [pl.col(one).forward_fill() for role in LABELS for one in roles.get(role, [])]
    if table.frame[column].str.contains(r"^\W?[-−]\d").any():
        return True
    has_batches = "sku" in roles and ("batch" in roles or "expiry_date" in roles)
    return has_batches and bool(table.frame.select((life.drop_nulls().n_unique().over(item) > 1).any()).item())


def with_plain_lives(table: Table, frame: pl.DataFrame, roles: Roles, report: Report) -> pl.DataFrame:
    """Each shelf life as a number with any unit after it, and each issue by its name."""
    if "issue" in roles:
        cells = table.only("issue", roles, frame)
        if len(unknown := distinct(cells.filter(_issues(cells).is_null() & ~cells.str.contains(_NOT_SET)))):
            message = f"{listed(unknown.to_list())} in {quoted(table.reading.columns['issue'])} is not read as an issue"
            table.warn("unknown_word", f"{message}; write oldest_first or newest_first, or FIFO, FEFO or LIFO")
        frame = frame.with_columns(_issues(cells))
    if LIFE not in roles:
        return frame
    cells = table.only(LIFE, roles, frame)
    # Business Central writes "<1Y>".
    lives = cells.str.replace(r"^<(.*)>$", "$1").str.replace(r"(?i)(\d) ?(y|an)$", "$1 years")
    lives = lives.str.replace(r"(\p{L})\.$", "$1").str.replace(_ENDLESS, f"{_LONGEST_DAYS} days")
    lives = lives.set(lives.str.contains(_NOT_SET).fill_null(False), None)
    if "shelf_life_unit" in roles:
        lives = _with_units(table, lives, table.only("shelf_life_unit", roles, frame), report)
    else:
        _warn_of_missing_unit(table, lives)
    return frame.with_columns(lives)


def _issues(cells: pl.Series) -> pl.Series:
    named = (pl.when(pl.lit(cells.str.contains(words))).then(pl.lit(name)) for name, words in _ISSUES.items())
    return pl.select(pl.coalesce(named).alias(cells.name)).to_series()


def _with_units(table: Table, lives: pl.Series, cells: pl.Series, report: Report) -> pl.Series:
    """SAP's unit is a letter in the user's language. A J is a year in German, and a day in French."""
    is_german = "haltbar" in names.key(table.reading.columns[LIFE])
    letters = {"t": "days", "y": "years"} | ({"j": "years"} if is_german else {})
    units = cells.str.to_lowercase().str.replace(r"\(s\)$", "").replace(letters)
    is_bare = (lives.str.contains(r"\d$") & lives.str.contains("[1-9]") & units.is_not_null()).fill_null(False)
    is_known = units.str.contains(f"^({'|'.join(LIFE_SPANS.values())})$").fill_null(False)
    wrong, header = (is_bare & ~is_known).arg_true(), quoted(table.reading.columns["shelf_life_unit"])
    faults = (f"{quoted(unit)} in {header} is no known unit of time" for unit in cells.gather(wrong))
    report.reject_rows(wrong, LIFE, "wrong_unit", (f"{one}; write days, weeks, months or years" for one in faults))
    return (lives + " " + units).zip_with(is_bare & is_known, lives)


def _warn_of_missing_unit(table: Table, lives: pl.Series) -> None:
    """A 24 is days for a yoghurt, and months for a medicine."""
    header, given = table.reading.columns[LIFE], lives.filter(lives.str.contains("[1-9]"))
    is_known = table.profile is not None and LIFE in table.profile.columns and "expiration" in names.key(header)
    if not (is_known or names.unit_of(header) or names_its_span(header, given, LIFE_SPANS)):
        remedy = "write the unit in the header, as (days) or (months)"
        table.warn("suspect_unit", f"{quoted(header)} names no unit, and is read as days; {remedy}")


def without_endless_lives(lives: Floats, *, has_default_life: bool) -> Floats:
    """An item that keeps for ever must not take the request's shelf life."""
    return np.where(lives >= _LONGEST_DAYS, _LONGEST_DAYS if has_default_life else np.nan, lives)


def unread_lives(table: Table) -> list[str]:
    """The columns that have numbers under a name like that of a shelf life."""
    spaced = {column: names.spaced(header) for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE]}
    named = [one for one, name in spaced.items() if _NAMES_LIFE.search(name) and not name.startswith("expired")]
    return [one for one in named if _holds_some_life(table.frame[one]) and not _NAMES_DAYS_LEFT.search(spaced[one])]


def _holds_some_life(cells: pl.Series) -> bool:
    return cells.str.contains("[1-9]").any() and holds_lives(cells)


def warn_of_unread_lives(table: Table, frame: pl.DataFrame, roles: Roles) -> None:
    named = unread_lives(table)
    for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE]:
        if remedy := _remedy(table, roles, column, frame[column], is_named=column in named):
            table.harmless.add(column)
            ignore = f"if not, list it in {table.options.parameter('ignore_columns')}"
            table.warn("column_ignored", f"the column {quoted(header)} is not read; {remedy}; {ignore}")


def _remedy(table: Table, roles: Roles, column: str, cells: pl.Series, *, is_named: bool) -> str | None:
    name, parameter = names.spaced(table.headers[column]), table.options.parameter
    if names.key(table.headers[column]) in names.PRODUCTION_DATE and "expiry_date" not in roles:
        is_idle = LIFE in roles and _holds_days(cells)
        return "if the stock's age counts, give expiry dates, or a life that starts at production" if is_idle else None
    if not _holds_some_life(cells):
        return None
    if _NAMES_WASTE.search(name) and "waste_cost" not in roles:
        return f"if it is all that is lost with a unit thrown away, name it in {parameter('waste_cost_column')}"
    if _NAMES_LEAST.search(name):
        return f"if goods arrive with only that much life left, name it in {parameter(f'{LIFE}_column')}"
    if names.key(table.headers[column]) in ("removaltime", "removaldate") and LIFE in roles:
        return "if goods leave the shelf that many days before they expire, take those off the shelf life"
    if _NAMES_DAYS_LEFT.search(name) or (is_named and _counts_down(table, roles, column)):
        has_dates = "expiry_date" in roles or "production_date" in roles
        return None if has_dates else "if it is the time that the stock has left, give its expiry date instead"
    if is_named and LIFE not in roles:
        return f"if it is how long a unit can be sold once it arrives, name it in {parameter(f'{LIFE}_column')}"
    return None
