"""Cells that hold more than one number, such as an item's price breaks, as the text that their fields take."""

import re
from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from orderbound.problems import Report, quoted
from orderbound.sources.contents import distinct
from orderbound.sources.formats.cells import STORED_NUMBER
from orderbound.sources.numbers import possible_numbers
from orderbound.sources.table import Roles, Table


class Fault(NamedTuple):
    code: str
    complaint: str
    """The rest of a sentence that starts with the field's name."""


# What each text of a column stands for. One that is not listed stands for an empty cell.
Meanings = dict[str, str | Fault]

_NONE = re.compile(r"(?i)(\W*|n/?a|none|null|no)")
_PAIR = re.compile(r"""[\s"'≥>=]*([^:=@"'+]+)[\s"'+]*[:=@][\s"']*([^:=@"']+)[\s"']*""")


def by_meaning(name: str, cells: pl.Series, meanings: Meanings, report: Report) -> pl.Series:
    """A fault fails its row."""
    found = [meanings.get(cell) for cell in cells]
    for code in sorted({one.code for one in meanings.values() if isinstance(one, Fault)}):
        faults = {row: one.complaint for row, one in enumerate(found) if isinstance(one, Fault) and one.code == code}
        report.reject_rows(faults, name, code, (f"{name} {complaint}" for complaint in faults.values()))
    return pl.Series([None if isinstance(one, Fault) else one for one in found], dtype=pl.String)


def list_texts(table: Table, frame: pl.DataFrame, roles: Roles, report: Report) -> dict[str, pl.Series]:
    readers: dict[str, Callable[[str, Table], str | Fault]] = {"price_breaks": _price_breaks}
    readers |= {"booked": _by_period, "stock_by_expiry": _by_period}
    found = {}
    for name in [name for name in readers if name in roles]:
        cells = table.only(name, roles, frame)
        meanings = {text: readers[name](text, table) for text in distinct(cells) if not _NONE.fullmatch(text)}
        found[name] = by_meaning(name, cells, meanings, report)
    return found


def _price_breaks(text: str, table: Table) -> str | Fault:
    bare = text.strip("{} ")
    has_several = len(re.findall(r"[:=@]+", bare.replace(">=", ""))) > 1
    between = next((mark for mark in (r"[;|\n]", r",\s", ",") if has_several and re.search(mark, bare)), ";")
    pairs = [_PAIR.fullmatch(part) for part in re.split(between, bare) if part.strip()]
    wrong = Fault("not_a_list", f"must give quantities with their prices, as 400:0.72; 800:0.68, not {quoted(text)}")
    if not all(pairs):
        return wrong
    numbers = _numbers([number for pair in pairs if pair for number in pair.groups()], text, table, wrong)
    if isinstance(numbers, Fault):
        return numbers
    return ";".join(f"{least}:{price}" for least, price in zip(numbers[::2], numbers[1::2], strict=True))


def _by_period(text: str, table: Table) -> str | Fault:
    """A lone number is for the coming period. One comma with no space after it is part of a number."""
    if text.startswith(STORED_NUMBER):
        return text.removeprefix(STORED_NUMBER)
    has_commas = text.startswith("[") or ", " in text or not possible_numbers([text])
    parts = re.split(";" if ";" in text or not has_commas else ",", text.strip("[] "))
    wrong = Fault("not_a_number", f"must hold a number for each coming period, as 0; 40; 0, not {quoted(text)}")
    numbers = _numbers(["0" if _NONE.fullmatch(part.strip()) else part for part in parts], text, table, wrong)
    return numbers if isinstance(numbers, Fault) else ";".join(map(str, numbers))


def _numbers(parts: list[str], text: str, table: Table, wrong: Fault) -> list[float] | Fault:
    """A cell is typed by hand, so its own numbers show its decimal mark before the file does."""
    possible, options, reading = possible_numbers(parts), table.options, table.reading
    if len(set(map(tuple, possible.values()))) < 2:
        return next(iter(possible.values()), wrong)
    # A table of whole numbers is said to have a decimal point, which shows nothing.
    is_shown = reading.decimal == "comma" or reading.separator == "," or reading.format in ("frame", "parquet")
    if mark := options.text("decimal") or (reading.decimal if is_shown else options.main.text("decimal")):
        return possible[mark]
    remedy = f"set {options.parameter('decimal')} to point or comma"
    return Fault("ambiguous_number", f"{quoted(text)} could hold a decimal mark or a thousands mark; {remedy}")
