"""The numeric columns of an item table, in the units that their fields need."""

import re

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats, quietly
from orderbound.fields.vocabulary import PERIOD_DAYS
from orderbound.problems import Report, quoted
from orderbound.sources import names
from orderbound.sources.numbers import CURRENCY, DASH, complaint, read_numbers
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import ORDER_RULES, PERCENTAGES, check_units, unknown_unit
from orderbound.sources.words import PIECES

STOCKS = ("on_hand", "on_order", "reserved")
LIFE = "shelf_life_days"
_ZERO_IF_ABSENT = {*STOCKS, "min_order", "pack_size", "salvage_value", "holding_cost", "fixed_order_cost"}
# As in "2 weeks", or Business Central's "2W".
_SPANS = {
    "working day": r"(work(ing)?|business|bus\.?) ?days?|working|business|biz|mon fri|weekdays?|[wb]d|(at|wt)$"
    r"|(arbeits|werk)tagen?|jours? ouvr\w+"
    r"|d[ií]as? (h[aá]bil|laborable|[uú]te)\w*|werkdagen|giorni lavorativi",
    "day": r"d|(calendar )?days?|tag(en?)?|jours?|d[ií]as?|giorni|dagen",
    "week": r"w|wks?|weeks?|wochen?|semaines?|semanas?|weken|settimane",
    "month": r"m|mos?|mths?|months?|monat(en?)?|mois|mes(es|i)?|maanden",
    "hour": r"h|hrs?|hours?|stunden?",
}
LIFE_SPANS = _SPANS | {"year": r"yrs?|years?|jahr(en?)?|ans|ann[ée]es?|a[ñn]os?|anni|jaar"}
_SPAN_COLUMN = re.compile(r"\b(lead|lt|time|unit|uom|type|basis)\b")
_SPAN_DAYS = PERIOD_DAYS | {"working day": 7 / 5, "hour": 1 / 24, "year": 365.25}
# As in "12 x 400g" or "4/1 gal". An error such as #N/A is none.
_IN_WORDS = r"^[^#]*[\p{L}/×*][^#]*$"


def number_columns(table: Table, frame: pl.DataFrame, numeric: Roles, report: Report) -> dict[str, Column]:
    """A stock may be the sum of several columns."""
    for name in [name for name in numeric if name not in (*STOCKS, "unusable")]:
        table.only(name, numeric, frame)
    check_units({name: table.headers[columns[0]] for name, columns in numeric.items()}, table.options)
    cells = {column: _bare(name, frame[column]) for name, columns in numeric.items() for column in columns}
    percent = frozenset(numeric[name][0] for name in PERCENTAGES & numeric.keys())
    numbers, found = read_numbers(cells, table.options, table.reading, percent), {}
    for name, columns in numeric.items():
        for column in [one for one in columns if numbers[one].null_count() > cells[one].null_count()]:
            is_wrong = numbers[column].is_null() & cells[column].is_not_null()
            if name == "pack_size":
                is_wrong &= ~_packs_in_words(table, frame, column, is_wrong, report)
            wrong = is_wrong.arg_true()
            messages = (f"{name} {complaint(cell, table.reading)}" for cell in frame[column].gather(wrong))
            report.reject_rows(wrong, name, "not_a_number", messages)
        _reject_other_measures(name, frame[columns[0]], report)
        values = numbers[columns[0]].to_numpy()
        for column in columns[1:]:
            more = numbers[column].to_numpy()
            values = np.where(np.isnan(values), more, values + np.nan_to_num(more))
        found[name] = _in_own_unit(name, values, frame[columns[0]], table.headers[columns[0]], table)
    if "lead_time_days" in numeric:
        _warn_of_unread_spans(table, frame)
    return found


def names_its_span(header: str, cells: pl.Series, units: dict[str, str] = _SPANS) -> bool:
    """Whether the header, or else every cell, gives the unit of a time."""
    spans = "|".join(units.values())
    is_headed = re.search(rf"\b({spans})\b", names.spaced(header))
    return bool(is_headed) or cells.str.contains(rf"(?i)\d ?({spans})$").all()


def without_span(header: str, units: dict[str, str] = _SPANS) -> str:
    """The key of a name such as "Lead time in weeks", less its unit."""
    return names.plain(re.sub(rf"\b([ie]n )?({'|'.join(units.values())})\b", "", names.spaced(header)))


def _warn_of_unread_spans(table: Table, frame: pl.DataFrame) -> None:
    others = "|".join(words for span, words in _SPANS.items() if span != "day")
    for column, header in table.free.items():
        if _SPAN_COLUMN.search(names.spaced(header)) and frame[column].str.contains(f"(?i)^({others})$").any():
            message = f"the units of time in {quoted(header)} are not read"
            table.warn("column_ignored", f"{message}; if they are the lead time's, write them in its cells, as 2 weeks")


def _packs_in_words(table: Table, frame: pl.DataFrame, column: str, is_unread: pl.Series, report: Report) -> pl.Series:
    """They describe the goods, and do not say whether demand counts the tins or the cases."""
    in_words = is_unread & frame[column].str.contains(_IN_WORDS).fill_null(False)
    if in_words.any():
        example, parameter = quoted(frame[column].filter(in_words)[0]), table.options.parameter("ignore_columns")
        remedy = "write the number of units in a pack"
        message = "pack_size is given in words, so the order is not rounded to packs"
        report.warn(in_words.to_numpy(), "ignored_field", f"{message}; {remedy}")
        message = f"words such as {example} in {quoted(table.headers[column])} are not read, so those orders are not"
        table.warn("column_ignored", f"{message} rounded to packs; {remedy}, or list the column in {parameter}")
    return in_words


def _reject_other_measures(name: str, cells: pl.Series, report: Report) -> None:
    """A least order of $250 is not one of 250 units, nor the other way round."""
    if name in (*ORDER_RULES, *STOCKS):
        pattern, message = CURRENCY, f"{name} must be a number of units, not a sum of money; convert it"
    elif name.endswith("_value"):
        pattern, message = f"{PIECES}$", f"{name} must be a sum of money, not a number of units; convert it"
    else:
        return
    is_other = cells.str.contains(pattern) & cells.str.contains(r"^\W*\p{L}{0,3}\W*[1-9]|\d[.,]\d*[1-9]")
    report.reject(is_other.fill_null(False).to_numpy(), name, "wrong_unit", message)


def _bare(name: str, cells: pl.Series) -> pl.Series:
    if name == "break_quantity":
        return cells.str.replace_all(r"^(≥|>=)\s*|\s*\+$", "")
    if name in _ZERO_IF_ABSENT and cells.cast(pl.Float64, strict=False).null_count() > cells.null_count():
        return cells.set(cells.str.contains(f"{DASH}|(?i)^not stocked$").fill_null(False), None)
    spans = "|".join(_spans_of(name).values())
    return cells.str.replace(rf"(?i)(\d) ?({spans})$", "$1") if name.endswith("_days") else cells


def _spans_of(name: str) -> dict[str, str]:
    """A "Lead time last year" is not in years."""
    return LIFE_SPANS if name == LIFE else _SPANS


@quietly
def _in_own_unit(name: str, values: Floats, cells: pl.Series, header: str, table: Table) -> Floats:
    if name in PERCENTAGES and "%" in header:
        # Such a column may still hold fractions that a spreadsheet only shows as percentages.
        return np.where((values > 1) & ~cells.str.ends_with("%").fill_null(False).to_numpy(), values / 100, values)
    if name.endswith("_days"):
        values = values * _days_of_each(cells, header, table, _spans_of(name))
    # Under its own name, a max_order of 0 could as well mean that the item must not be ordered.
    is_unset = name in ("pack_size", "lot_size", LIFE) or (name == "max_order" and names.key(header) != "maxorder")
    if is_unset and (values == 0).any():
        table.reading.note(f"A 0 in {quoted(header)} is read as not set.")
        return np.where(values == 0, np.nan, values)
    return values


def _days_of_each(cells: pl.Series, header: str, table: Table, units: dict[str, str]) -> Floats:
    """The calendar days in the unit that a cell names, or else its header."""
    # "Days" alone also ends names such as lead_time_days, so any other unit goes before it.
    named = [span for span, words in units.items() if re.search(rf"\b({words})\b", names.spaced(header))]
    headed = next((span for span in named if span != "day"), "day")
    if not named and (unit := unknown_unit(header)):
        message = f"{quoted(header)} is read as calendar days, since {quoted(unit)} is not known as a unit of time"
        table.warn("suspect_unit", f"{message}; if it is another, write it in the header, as (weeks) or (working days)")
    spans = np.full(len(cells), headed, dtype=object)
    for span, words in units.items():
        # Under a header of working days, "10 days" are such days.
        if (headed, span) != ("working day", "day"):
            spans[cells.str.contains(rf"(?i)\d ?({words})$").fill_null(False).to_numpy()] = span
    if (spans == "working day").any():
        table.reading.note(f"The working days in {quoted(header)} are read as five to a week.")
    return np.asarray(pl.Series(spans.tolist(), dtype=pl.String).replace_strict(_SPAN_DAYS, return_dtype=pl.Float64))
