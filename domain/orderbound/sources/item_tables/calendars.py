"""The columns of an item's or a supplier's calendar, from what people type to what the fields take."""

import datetime
import re

import polars as pl

from orderbound.fields.date_kinds import Date, Dates, Weekdays
from orderbound.fields.vocabulary import Vocabulary
from orderbound.problems import InputError, Report, quoted
from orderbound.sources import names, words
from orderbound.sources.contents import distinct, holds_dates, is_date
from orderbound.sources.dates import read_days, spell_day
from orderbound.sources.item_tables.typed_cells import Fault, Meanings, by_meaning
from orderbound.sources.table import Roles, Table
from orderbound.sources.weekdays import weekdays_of

_NONE = re.compile(r"(?i)(\W*|0|n/?a|none|null|no|never|keine?)")
# A comma also stands before the year of "Dec 24, 2026", and after the weekday of "Thu, 24 Dec 2026".
_BETWEEN_ENTRIES = re.compile(r"[;|&\n]|,(?! ?\d{4}(?![-./\d]))|\s(?:and|und|et)\s")
_WEEKDAY_AND_COMMA = re.compile(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*,")
_BETWEEN_ENDS = re.compile(r"\s(?:to|until|through|bis|au|al)\s|\.\.+|[-–—/]")
_NAMES_CLOSURE = re.compile(r"\b(clos(ed|ures?)|holidays?|shut ?downs?|ferien|betriebs\w+|geschlossen|ferme\w*)\b")
_LONGEST_ENTRY = 80
_CELLS_TO_JUDGE_BY, _ROWS_TO_JUDGE_BY, _COLUMNS_TO_JUDGE = 50, 2000, 200


def claim_calendars(table: Table, aliases: names.Aliases, known: Vocabulary) -> Roles:
    """Under a name such as "Delivery days" or "Closed", only the cells show whether they are weekdays or dates."""
    roles = Roles()
    for role in [role for role in aliases if role in known and role not in table.reading.columns]:
        holds = _has_weekdays if isinstance(known[role], Weekdays) else _has_dates
        named = [one for group in aliases[role] for one, header in table.free.items() if names.key(header) in group]
        if columns := [column for column in named if holds(table.frame[column])]:
            roles[role] = table.claim(role, columns[:1])
    return roles


def _some(cells: pl.Series) -> list[str]:
    return [text for text in distinct(cells).head(_CELLS_TO_JUDGE_BY) if not _NONE.fullmatch(text)]


def _has_weekdays(cells: pl.Series) -> bool:
    return any(weekdays_of(_some(cells)).values())


def _has_dates(cells: pl.Series) -> bool:
    return any(is_date(ends[0]) or spell_day(ends[0]) for text in _some(cells) for ends in _spans(text))


def calendar_texts(
    table: Table, frame: pl.DataFrame, roles: Roles, known: Vocabulary, report: Report
) -> dict[str, pl.Series]:
    """The table has one language for its weekdays, and one order of day and month."""
    found: dict[str, pl.Series] = {}
    for kinds, meanings_of in (((Weekdays,), _weekday_meanings), ((Date, Dates), _date_meanings)):
        if cells := {name: table.only(name, roles, frame) for name in roles if isinstance(known.get(name), kinds)}:
            texts = [text for text in distinct(pl.concat(cells.values())) if not _NONE.fullmatch(text)]
            meanings = meanings_of(texts, table)
            found |= {name: by_meaning(name, column, meanings, report) for name, column in cells.items()}
    return found


def _weekday_meanings(texts: list[str], table: Table) -> Meanings:
    meanings = Meanings()
    for text, possible in weekdays_of(texts).items():
        if len(possible) == 1 and (days := possible.pop()):
            meanings[text] = days
        else:
            complaint = f"must name weekdays beyond doubt, such as Mon, Thu or Mon-Fri, not {quoted(text)}"
            meanings[text] = Fault("unknown_choice", complaint)
    return meanings


def _date_meanings(texts: list[str], table: Table) -> Meanings:
    spans = {text: _spans(text) for text in texts}
    ends = {end: spell_day(end) for own in spans.values() for span in own for end in span}
    days: dict[str, datetime.date]
    try:
        days, doubt = read_days(ends, table.options, table.reading), None
    except InputError as error:
        days = {end: one.dmy for end, one in ends.items() if one and one.dmy and one.dmy == one.mdy}
        doubt = Fault(error.problems[0].code, f"is in doubt: {error.problems[0].message}")
    meanings = Meanings()
    for text, own in spans.items():
        if (unread := next((end for span in own for end in span if end not in days), None)) is None:
            meanings[text] = ",".join("/".join(days[end].isoformat() for end in span) for span in own)
        else:
            complaint = f"must hold whole dates, as 2026-12-24 or 2026-12-24 to 2027-01-02, not {quoted(unread)}"
            meanings[text] = doubt if doubt and ends[unread] else Fault("invalid_date", complaint)
    return meanings


def _spans(text: str) -> list[tuple[str, ...]]:
    """Each entry of a cell, as one text, or as those of its first and its last day."""
    entries = (entry.strip("'\" ") for entry in _BETWEEN_ENTRIES.split(_WEEKDAY_AND_COMMA.sub("", text.strip("[]"))))
    return [_ends(entry) for entry in entries if entry]


def _ends(entry: str) -> tuple[str, ...]:
    # A dash or a slash may stand within a date too, so each is tried.
    for mark in _BETWEEN_ENDS.finditer(entry[:_LONGEST_ENTRY]):
        first, last = entry[: mark.start()].strip(), entry[mark.end() :].strip()
        if spell_day(first) and spell_day(last):
            return first, last
    return (entry,)


def warn_of_unread_calendars(table: Table, frame: pl.DataFrame, known: Vocabulary) -> None:
    """For a decision that has calendars."""
    parameter = table.options.parameter
    for column, header in list(table.free.items())[:_COLUMNS_TO_JUDGE] if "closed_dates" in known else ():
        cells = frame[column].drop_nulls().head(_ROWS_TO_JUDGE_BY)
        some = _some(cells)
        # Sizes and classes such as M, S or X would pass for weekdays.
        weekdays = [text for text, possible in weekdays_of(some).items() if possible and len(text) > 2]
        is_flag = cells.str.contains(f"{words.YES}|{words.NO}").all()
        if names.key(header) == "today" and holds_dates(cells):
            remedy = "if it is the day of the decision, give that as the parameter today"
        elif 2 * len(weekdays) > len(some) or (_NAMES_CLOSURE.search(names.spaced(header)) and not is_flag):
            kind = Weekdays if weekdays else Dates
            columns = ", ".join(parameter(f"{name}_column") for name in known if isinstance(known[name], kind))
            remedy = f"if it says when orders, deliveries or sales can be, name it in one of {columns}"
        else:
            continue
        table.harmless.add(column)
        message = f"the column {quoted(header)} is not read; {remedy}"
        table.warn("column_ignored", f"{message}; if not, list it in {parameter('ignore_columns')}")
