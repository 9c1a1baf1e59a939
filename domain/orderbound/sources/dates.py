"""Dates in any common spelling, with one order of day and month for the whole file."""

import datetime
import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from orderbound.fields.date_kinds import WEEKDAYS, date_of
from orderbound.problems import Choices, quoted, refusal
from orderbound.sources.formats.cells import STORED_NUMBER
from orderbound.sources.names import plain
from orderbound.sources.options import DATE_ORDERS, Options
from orderbound.sources.reading import Reading
from orderbound.sources.words import NO_DATE

Grain = Literal["day", "week", "month"]

_MONTH_NAMES = (
    "january januar janvier enero janner gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: number
    for number, spellings in enumerate(_MONTH_NAMES, start=1)
    for name in spellings.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}

# Some formats put the year after the time.
_TIME = r"(?i)(?:[ ,]+(?:at )?|T)\d{1,2}:\d\d.*?( \d{4})?$|T\d{6}Z?$| \d\d\.\d\d(?:\.\d\d)?$"
_WEEK = re.compile(r"(?:(\d{4})[-/ ]?(?:w|kw|cw) ?(\d\d?))|(?:(?:w|kw|cw|wk|week) ?(\d\d?)[-/ ,]+(\d{4}))", re.I)
_TOKENS = re.compile(r"(\d+)(?:st|nd|rd|th)?|([^\W\d]+)", re.I)
_ALLOWED = re.compile(r"[\w ,./'-]{3,40}")
# pandas writes a week as its first and last day, and R puts an X before a header that starts with a digit.
_FIRST_DAY = re.compile(r"^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$|^X(\d{4}\.\d\d(?:\.\d\d)?)$")
# With a full year, or with a short one in a usual form: 24.12.26, 24-Dec-26 or "Dec 24, 26".
_SURE_DAY = re.compile(r"\d{4}|\d([-./ ])\d\d?\1\d\d|\d\W*[^\W\d]+\W*\d|[^\W\d]\W+\d\d?, \d")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]\d+)?")
_ODATA = re.compile(r"/Date\((\d{12,13})(?:[+-]\d+)?\)/")
_FILLERS = ("of", "de", "m", "年", "月", "日")
_SERIAL_ZERO = datetime.date(1899, 12, 30)
_YEARS = range(1900, 2201)
_LAST_SHORT_YEAR = 68
_YEAR_DAYS = 365
_LONGEST_SPAN_DAYS = 12 * _YEAR_DAYS


@dataclass(frozen=True)
class Spelling:
    """The dates that a text can mean. The two differ only where day and month could be either way round."""

    dmy: datetime.date | None
    mdy: datetime.date | None
    grain: Grain = "day"
    dotted: bool = False


@functools.lru_cache(2**14)
def spell(text: str) -> Spelling | None:
    text = _FIRST_DAY.sub(r"\1\2", text.removeprefix(STORED_NUMBER).strip())
    if odata := _ODATA.fullmatch(text):
        return _certain(date_of(int(odata[1]) // 86_400_000))
    if not _ALLOWED.fullmatch(text):
        return None
    if serial := _SERIAL.fullmatch(text):
        return _certain(_SERIAL_ZERO + datetime.timedelta(int(serial[1])))
    if week := _WEEK.fullmatch(text):
        year, number = int(week[1] or week[4]), int(week[2] or week[3])
        try:
            return _certain(datetime.date.fromisocalendar(year, number, 1), "week") if year in _YEARS else None
        except ValueError:
            return None
    tokens = _TOKENS.findall(text)
    numbers = [digits for digits, _ in tokens if digits]
    words = [word for word in (plain(word) for _, word in tokens if word) if word not in _FILLERS]
    words = [word for word in words if not (len(word) > 2 and any(day.startswith(word) for day in WEEKDAYS))]
    if not words:
        return _numeric(numbers, dotted="." in text)
    if len(words) > 1 or words[0] not in MONTHS:
        return None
    month = str(MONTHS[words[0]])
    if len(numbers) == 1:
        return _certain(_date(numbers[0], month, "1"), "month")
    if len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return _certain(_date(year, month, day))
    return None


def _numeric(numbers: list[str], *, dotted: bool) -> Spelling | None:
    if len(numbers) == 1 and len(numbers[0]) in (6, 8):
        numbers = list(filter(None, (numbers[0][:4], numbers[0][4:6], numbers[0][6:])))
    if len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return _certain(_date(year, month, "1"), "month") if len(year) == 4 else None
    if len(numbers) != 3:
        return None
    first, second, third = numbers
    if len(first) == 4:
        return _certain(_date(first, second, third))
    dmy, mdy = _date(third, second, first), _date(third, first, second)
    return Spelling(dmy, mdy, dotted=dotted) if dmy or mdy else None


def _date(year: str, month: str, day: str) -> datetime.date | None:
    number = int(year) + (0 if len(year) != 2 else 2000 if int(year) <= _LAST_SHORT_YEAR else 1900)
    try:
        return datetime.date(number, int(month), int(day)) if number in _YEARS else None
    except (ValueError, OverflowError):
        return None


def _certain(date: datetime.date | None, grain: Grain = "day") -> Spelling | None:
    return Spelling(date, date, grain) if date else None


def spell_header(text: str) -> Spelling | None:
    return spell(re.sub(_TIME, r"\1", text[:60]))


def without_times(cells: pl.Series) -> pl.Series:
    """A time of day and its zone are dropped: a sale keeps the date as written."""
    return cells.str.replace(_TIME, "$1").str.replace(rf"^{STORED_NUMBER}?([2-7]\d{{4}})[.,]\d+$", "$1")


def with_lost_zeros(cells: pl.Series) -> pl.Series:
    """Where months or weeks are numbers such as 2025.09, a spreadsheet makes 2025.10 into 2025.1."""
    if not cells.str.contains(rf"^{STORED_NUMBER}|^\d{{4}}\.0\d$").any():
        return cells
    return cells.str.strip_prefix(STORED_NUMBER).str.replace(r"^(\d{4}\.\d)$", "${1}0")


def read_dates(cells: pl.Series, options: Options, reading: Reading) -> tuple[pl.Series, Grain]:
    """Null where a cell is no date."""
    texts = without_times(cells)
    distinct = texts.drop_nulls().unique(maintain_order=True).to_list()
    spellings = {text: spelling for text in distinct if (spelling := spell(text))}
    order = day_month_order(spellings, options, reading)
    dates = [getattr(spelling, order) for spelling in spellings.values()]
    grains = {spelling.grain: text for text, spelling in spellings.items()}
    if len(grains) > 1:
        message = f"the dates mix {' and '.join(map(quoted, grains.values()))}; write them all alike, as 2026-03-31"
        raise refusal("date", "mixed_dates", message)
    _refuse_missing_years(dict(zip(spellings, dates, strict=True)))
    meanings = pl.DataFrame([pl.Series("text", list(spellings), pl.String), pl.Series("date", dates, pl.Date)])
    read = texts.to_frame("text").join(meanings, on="text", how="left", maintain_order="left")["date"]
    return read, next(iter(grains), "day")


def spell_day(text: str) -> Spelling | None:
    """Only if it is one day. A span such as "24-26 Dec" is not the 24th of a month in 2026."""
    if _FIRST_DAY.match(text) or not (spelling := spell_header(text)) or spelling.grain != "day":
        return None
    return spelling if _SURE_DAY.search(text) else None


def read_days(texts: Iterable[str], options: Options, reading: Reading) -> dict[str, datetime.date]:
    """Those of the texts that are single days."""
    spellings = {text: spelling for text in texts if (spelling := spell_day(text))}
    order = day_month_order(spellings, options, reading)
    return {text: day for text, spelling in spellings.items() if (day := getattr(spelling, order))}


def have_passed(cells: pl.Series, today: datetime.date, options: Options | None, reading: Reading) -> pl.Series:
    """Whether each day, week or month ended before today; null where a cell is none.

    The order of day and month is asked about only if it matters. Without `options` it is not, and the day comes first.
    """
    texts = without_times(cells)
    given = texts.filter(~texts.str.contains(NO_DATE)).unique(maintain_order=True)
    spellings = {text: spelling for text in given if (spelling := spell(text))}
    starts = {"day": today, "week": today - datetime.timedelta(today.weekday()), "month": today.replace(day=1)}

    def passed(order: str) -> list[bool]:
        return [(getattr(one, order) or one.dmy or one.mdy or today) < starts[one.grain] for one in spellings.values()]

    order = day_month_order(spellings, options, reading) if options and passed("dmy") != passed("mdy") else "dmy"
    meanings = pl.Series(list(spellings), dtype=pl.String), pl.Series(passed(order), dtype=pl.Boolean)
    return texts.replace_strict(*meanings, default=None, return_dtype=pl.Boolean)


def _refuse_missing_years(dates: dict[str, datetime.date | None]) -> None:
    """Read as two-digit years, the days in "Jan 12" or "26-01-12" would scatter one month over decades."""
    short = {text: date for text, date in dates.items() if date and not re.search(r"\d{4}", text)}
    days = sorted({date.toordinal() for date in short.values()})
    if len(days) < 2:
        return
    # Over many years, true dates still follow each other closely in the file.
    is_scattered = np.median(np.abs(np.diff([date.toordinal() for date in short.values()]))) >= _YEAR_DAYS
    if (days[-1] - days[0] > _LONGEST_SPAN_DAYS and is_scattered) or np.median(np.diff(days)) >= _YEAR_DAYS:
        message = f"dates such as {quoted(next(iter(short)))} do not show their year; write them as 2026-03-31"
        raise refusal("date", "invalid_date", message)


def day_month_order(spellings: dict[str, Spelling], options: Options, reading: Reading) -> str:
    """dmy or mdy, as the caller says or the dates show. If neither does, it is asked about."""
    open_ones = {text: spelling for text, spelling in spellings.items() if spelling.dmy != spelling.mdy}
    if not open_ones:
        return "dmy"
    day_first = next((text for text, spelling in open_ones.items() if not spelling.mdy), None)
    month_first = next((text for text, spelling in open_ones.items() if not spelling.dmy), None)
    given, parameter = options.text("date_order"), options.parameter("date_order")
    if not (given or day_first or month_first):
        given = options.main.text("date_order") or ("dmy" if all(one.dotted for one in open_ones.values()) else None)
    choices, remedy = Choices(parameter, DATE_ORDERS), f"set {parameter} to dmy or mdy"
    if given is None and day_first and month_first:
        message = f"{quoted(day_first)} has the day first and {quoted(month_first)} the month; correct one kind"
        raise refusal(parameter, "ambiguous_date", f"{message}, or {remedy}", choices)
    if given is None and not (day_first or month_first):
        message = f"day and month cannot be told apart in {quoted(next(iter(open_ones)))}"
        raise refusal(
            parameter, "ambiguous_date", f"{message}; {remedy}", Choices(parameter, _closest_first(open_ones))
        )
    reading.date_order = given or ("mdy" if month_first else "dmy")
    return reading.date_order


def _closest_first(spellings: dict[str, Spelling]) -> tuple[str, ...]:
    """The order that keeps the dates closer together is the likelier."""

    def span(order: str) -> int:
        return int(np.ptp([getattr(spelling, order).toordinal() for spelling in spellings.values()]))

    return tuple(sorted(DATE_ORDERS, key=span))
