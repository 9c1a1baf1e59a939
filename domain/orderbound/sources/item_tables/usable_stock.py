"""Take stock that cannot be sold out of on_hand: what has expired, or is damaged or held back."""

import datetime
import re

import numpy as np
import polars as pl

from orderbound.arrays import Floats, Mask
from orderbound.problems import quoted
from orderbound.sources import names, words
from orderbound.sources.contents import as_words, distinct, holds_dates, holds_figures, holds_flags
from orderbound.sources.dates import have_passed
from orderbound.sources.reading import listed
from orderbound.sources.table import Roles, Table

_SPOILT = (
    r"damaged?|defect(ive)?|broken|faulty|expired|quarantined?|rejected|scrap(ped)?|recalled|spoil(ed|t)|unusable"
    r"|un(sell|sale)able|not ?(sell|sale)able|(qc|qa|quality) ?(hold|inspection)|besch[aä]digt|defekt|abgelaufen"
    r"|quarant[aä]ne|sperr(bestand|lager)|p[ée]rim[ée]e?s?|endommag[ée]e?s?|caducad[oa]|da[ñn]ad[oa]|cuarentena"
)
# As in "Damaged", "CUSTOMER_DAMAGED" or "WH/Quarantine".
_UNUSABLE = rf"(?i)^(.*/|(customer|carrier|warehouse|distributor|water)[ _])?({_SPOILT})([ _](stock|goods|area|bin))?$"
# Said of a batch, these hold its stock back. Said of an item, they stop its orders.
_HELD = r"(?i)^(blocked|(on )?hold|held|restricted|q[ac]|(in )?inspection|gesperrt|bloqu[ée]e?|bloquead[oa])$"
# Under any name, a column that says one of these of some rows tells their condition.
_SURELY_SOUND = r"(?i)^(good|intact|(sell|sale|us)able|unrestricted.*|gut|frei verwendbar|bon|bueno|buono|goed)$"
_SOUND = (
    rf"{_SURELY_SOUND}|^(ok|new|fine|sound|normal|active|available|released|approved|accepted|passed|in stock|used.*"
    r"|refurbished|frei.*|neu|disponible)$"
)
_NAMES_SOUND = re.compile(r"(is)?(sell|sale|us|nett)able|verkaufsfahig|vendable")
_NAMES_STATUS = re.compile(r"(stock|inventory)(status|state)")
_NAMES_SPOILT = re.compile(rf"\b({_SPOILT}|blocked|hold)\b")
_NAMES_CONDITION = re.compile(
    r"(stock|item)?condition|disposition|(qc|qa|quality|batch|lot)(status|state)|stocktype|zustand"
)
_NAMES_EXPIRY = re.compile(r"\b(exp|best before|use by|sell by|verfall|haltbar|perempt|caduc|scadenz|valid|shelf life)")
_NAMES_SHELF_LIFE = re.compile(r"\b(expir|shelf life|restlaufzeit)")
_OTHER_DATES = re.compile(
    r"\b(next|last|due|eta|deliv|order|launch|start|(?<!life )end|price|contract|promo|review|count|avail)"
)
_NAMES_LAST_DAY = re.compile(r"\b(expir|best before|use by|sell by|removal)")
_OF_TERMS = re.compile(r"\b(price|contract|promo|quot|licen|cert|warrant)")
_COLUMNS_TO_JUDGE = 200


def condition_columns(table: Table, frame: pl.DataFrame, roles: Roles) -> list[str]:
    """Those that say of some row that its stock cannot be sold. A location or a bin may say so too."""
    places = [column for role in ("location", "batch") for column in roles.get(role, [])]
    found = []
    for column in [*table.free, *places][:_COLUMNS_TO_JUDGE]:
        values = as_words(distinct(frame[column]))
        if _tells_condition(table, column, values) or values.str.contains(_marks(table, column, roles)).any():
            found.append(column)
    return found


def _tells_condition(table: Table, column: str, values: pl.Series) -> bool:
    is_named = _NAMES_CONDITION.fullmatch(names.key(table.headers[column]))
    return bool(is_named) or values.str.contains(_SURELY_SOUND).any()


def _marks(table: Table, column: str, roles: Roles) -> str:
    """The cells of this column that make a row's stock unusable."""
    header, cells = table.headers[column], table.frame[column]
    is_asked = bool(table.options.names("condition_column"))
    is_named_spoilt = re.fullmatch(rf"(is )?({_SPOILT})", names.spaced(header))
    # 1 under "Damaged" may be one unit.
    if holds_flags(cells) and (is_asked or (is_named_spoilt and not holds_figures(cells))):
        return words.NO if re.search(_SOUND, header) or _NAMES_SOUND.fullmatch(names.key(header)) else words.YES
    has_batches = any(names.key(table.headers[one]) in names.BATCH for one in roles.get("batch", []))
    is_of_stock = (
        is_asked or has_batches or any(one.fullmatch(names.key(header)) for one in (_NAMES_CONDITION, _NAMES_STATUS))
    )
    return f"{_UNUSABLE}|{_HELD}" if is_of_stock else _UNUSABLE


def unusable_rows(table: Table, frame: pl.DataFrame, roles: Roles) -> Mask:
    """By their condition."""
    found = np.zeros(frame.height, dtype=bool)
    for column in roles.get("condition", []):
        header, cells = table.headers[column], as_words(frame[column])
        is_unusable = cells.str.contains(_marks(table, column, roles)).fill_null(False)
        found |= is_unusable.to_numpy()
        others = distinct(cells.filter(~is_unusable & ~cells.str.contains(f"{_SOUND}|{words.YES}|{words.NO}")))
        if len(others) and (table.options.names("condition_column") or _tells_condition(table, column, cells)):
            message = f"stock with {listed(others.to_list())} in {quoted(header)} counts as fit for sale"
            table.warn("unknown_word", f"{message}; if it is not, write damaged or blocked, or remove its rows")
    return found


def expired_rows(table: Table, frame: pl.DataFrame, roles: Roles, today: datetime.date) -> Mask:
    """Goods can still be sold on the day of their expiry."""
    if "expiry_date" not in roles:
        return np.zeros(frame.height, dtype=bool)
    cells = frame[roles["expiry_date"][0]]
    expired, table.reading.today = have_passed(cells, today, table.options, table.reading), today.isoformat()
    expired = expired.zip_with(~cells.str.contains(_UNUSABLE).fill_null(False), pl.Series([True]))
    if len(unread := distinct(cells.filter(expired.is_null() & ~cells.str.contains(words.NO_DATE)))):
        message = f"stock with {listed(unread.to_list())} in {quoted(table.reading.columns['expiry_date'])} counts"
        table.warn("unknown_word", f"{message} as not expired; write dates as 2026-03-31")
    return expired.fill_null(False).to_numpy()


def unusable_units(on_hand: Floats, is_unusable: Mask, counted: Floats | None) -> Floats:
    """All of an unusable row's stock, and of any other row the units that are `counted` as unusable."""
    stock = np.maximum(np.nan_to_num(on_hand), 0.0)
    return np.where(is_unusable, stock, 0.0 if counted is None else np.minimum(np.abs(np.nan_to_num(counted)), stock))


def warn_of_unread_stock(
    table: Table, frame: pl.DataFrame, roles: Roles, today: datetime.date, *, looks_ahead: bool
) -> None:
    """For a decision that `looks_ahead`, it also matters when stock will expire."""
    parameter = table.options.parameter
    is_net = names.key(table.reading.columns["on_hand"]) in names.USABLE_STOCK
    for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE]:
        cells, name, remedy = frame[column], names.spaced(header), None
        if _NAMES_SPOILT.search(name) and holds_figures(cells):
            table.harmless.add(column)
            if not is_net and cells.str.contains("[1-9]").any():
                remedy = f"if its units are part of that, name it in {parameter('unusable_column')}"
        elif _NAMES_SOUND.fullmatch(names.key(header)) and holds_flags(cells) and cells.str.contains(words.NO).any():
            remedy = f"if a no means that the stock is unfit for sale, name it in {parameter('condition_column')}"
        elif "expiry_date" in roles:
            is_rival = looks_ahead and _names_last_day(name) and holds_dates(cells)
            if is_rival and not cells.equals(frame[roles["expiry_date"][0]]):
                remedy = f"if it is the last day to sell the stock, name it in {parameter('expiry_date_column')}"
        elif _NAMES_SHELF_LIFE.search(name) and cells.str.contains(r"^\W?[-−]\d").any():
            remedy = "if days below 0 mean that the stock has expired, give its expiry date instead"
        elif holds_dates(cells) and (not _OTHER_DATES.search(name) or (looks_ahead and _names_last_day(name))):
            passed = have_passed(cells, today, None, table.reading).drop_nulls()
            # Dates that are all past more likely tell when something was done.
            if (passed.any() or looks_ahead) and (_NAMES_EXPIRY.search(name) or not passed.all()):
                remedy = f"if it says when the stock expires, name it in {parameter('expiry_date_column')}"
        if remedy:
            message = f"the column {quoted(header)} is not read, so it takes nothing off the stock"
            table.warn("column_ignored", f"{message}; {remedy}; if not, list it in {parameter('ignore_columns')}")


def _names_last_day(name: str) -> bool:
    return bool(_NAMES_LAST_DAY.search(name)) and not _OF_TERMS.search(name)
