"""Numbers as people write them, with one decimal mark for the whole file."""

import re
from collections.abc import Mapping

import polars as pl

from orderbound.problems import Choices, quoted, refusal
from orderbound.sources.formats.cells import STORED_NUMBER, UNCALCULATED
from orderbound.sources.options import MARKS, Options
from orderbound.sources.reading import Reading
from orderbound.sources.words import PIECES

CURRENCY = r"(?:(?:US|[RACS]|NZ|HK)?\p{Sc}|USD|EUR|GBP|CHF|CAD|AUD|SEK|NOK|DKK|PLN|CZK|JPY|CNY|INR|kr\.?|zł|Kč)"
# An accountant's format shows a zero as a dash.
DASH = r"^\p{Sc}?\s*[-–—]\s*\p{Sc}?$"
_DECORATION = rf"^{CURRENCY}\s*|\s*(?:{CURRENCY}|{PIECES})$"
# Python's patterns have no class for currency signs.
_SIGNS_AND_UNITS = r"^\s*{0}?\s*|\s*(?:{0}|{1})?\s*$".format(CURRENCY.replace(r"\p{Sc}", "[$€£¥₹]"), PIECES)
_MARKS = {"point": (".", ","), "comma": (",", ".")}


def _pattern(decimal: str) -> str:
    mark, group = _MARKS[decimal]
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|[1-9]\d{{0,2}}(?:[ '’]\d{{3}})+"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "point" else ""
    return rf"^(?:(?:{whole}{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?$"


def read_numbers(
    columns: Mapping[str, pl.Series], options: Options, reading: Reading, percent: frozenset[str] = frozenset()
) -> dict[str, pl.Series]:
    """Null where a cell is empty or is no number. The columns in `percent` may say 95% for 0.95.

    `reading.decimal` holds the mark that the file's separator suggests, if any, and then the one used.
    """
    decimal = options.text("decimal")
    is_point = (decimal or reading.decimal) == "point" and (decimal or options.main.text("decimal")) != "comma"
    plain = {name: _plain(cells, is_point) for name, cells in columns.items()}
    numbers = {name: column for name, column in plain.items() if column is not None}
    if len(numbers) == len(columns):
        reading.decimal = decimal or "point"
        return numbers

    spellings = {name: _spellings(cells, percent=name in percent) for name, cells in columns.items()}
    reading.decimal = decimal = decimal or _decimal_mark(pl.concat(spellings.values()), options, reading)
    mark, group = _MARKS[decimal]
    digits = pl.col("digits").str.replace_all(f"[{group} '’]", "").str.replace(mark, ".", literal=True)
    value = (
        pl.when(pl.col("text").str.starts_with(STORED_NUMBER))
        .then(pl.col("text").str.strip_prefix(STORED_NUMBER).cast(pl.Float64, strict=False))
        .when(pl.col(decimal))
        .then(digits.cast(pl.Float64, strict=False) / pl.col("divisor"))
    )
    return {
        name: _finite(
            cells.to_frame("text").join(
                spellings[name].select("text", value=value), on="text", how="left", maintain_order="left"
            )["value"]
        )
        for name, cells in columns.items()
    }


def possible_numbers(texts: list[str]) -> dict[str, list[float]]:
    """For the few numbers within one cell: what they are under each decimal mark that fits them all."""
    bare = [re.sub(_SIGNS_AND_UNITS, "", text).replace("\u00a0", " ").replace("\u202f", " ") for text in texts]
    return {
        decimal: [float(re.sub(f"[{group} '’]", "", text).replace(mark, ".")) for text in bare]
        for decimal, (mark, group) in _MARKS.items()
        if all(re.match(_pattern(decimal), text) for text in bare)
    }


def complaint(cell: str, reading: Reading) -> str:
    """What to say of a cell that is no number."""
    if cell == UNCALCULATED:
        return "is a formula that was never calculated; open the workbook in a spreadsheet program, and save it again"
    example = "1250,5" if reading.decimal == "comma" else "1250.5"
    return f"must be a number such as {example}, not {quoted(cell)}; correct the cell, or empty it"


def _plain(cells: pl.Series, is_point: bool) -> pl.Series | None:
    """The fast path: every cell is a whole number, one that the file stores as a number, or has a decimal point."""
    numbers = cells.cast(pl.Float64 if is_point else pl.Int64, strict=False).cast(pl.Float64)
    if numbers.null_count() > cells.null_count():
        stored = cells.str.strip_prefix(STORED_NUMBER).cast(pl.Float64, strict=False)
        numbers = stored.zip_with(cells.str.starts_with(STORED_NUMBER).fill_null(False), numbers)
    numbers = _finite(numbers)
    return numbers if numbers.null_count() == cells.null_count() else None


def _finite(numbers: pl.Series) -> pl.Series:
    is_finite = numbers.is_finite()
    return numbers if is_finite.all() else numbers.set(~is_finite.fill_null(True), None)


def _spellings(cells: pl.Series, *, percent: bool) -> pl.DataFrame:
    """Each distinct cell: its digits, what its sign or % divides them by, and the marks under which it is valid."""
    digits = pl.col("digits")
    bare = pl.col("text").str.normalize("NFKC").str.replace_all("[−–]", "-").str.replace_all(_DECORATION, "")
    negative = r"^-\s*(.*)$|^(.*?)\s*-$|^\((.*)\)$"
    unsigned = digits.str.replace(negative, "$1$2$3").str.replace_all(_DECORATION, "")
    return (
        cells.drop_nulls()
        .unique(maintain_order=True)
        .to_frame("text")
        .with_columns(digits=bare)
        .with_columns(
            digits=unsigned.str.replace(r"^\+|\s*%$" if percent else r"^\+", ""),
            divisor=pl.when(digits.str.contains(negative)).then(-1.0).otherwise(1.0)
            * pl.when(digits.str.ends_with("%")).then(100.0).otherwise(1.0),
        )
        .with_columns(digits.str.contains(_pattern(decimal)).alias(decimal) for decimal in _MARKS)
    )


def _decimal_mark(spellings: pl.DataFrame, options: Options, reading: Reading) -> str:
    """The first file's mark serves a further one whose own numbers leave it open."""
    point, comma = pl.col("point"), pl.col("comma")
    for_point, for_comma = (spellings.filter(only)["text"] for only in (point & ~comma, comma & ~point))
    either = spellings.filter(point & comma & pl.col("digits").str.contains("[.,]"))["text"]
    inherited, parameter = options.main.text("decimal"), options.parameter("decimal")
    # Semicolons are what a spreadsheet puts between the cells where the comma is the decimal mark.
    choices = Choices(parameter, MARKS[::-1] if reading.separator == ";" else MARKS)
    remedy = f"set {parameter} to point or comma"
    if len(for_point) and len(for_comma) and (len(for_point) == len(for_comma) or len(either)):
        if inherited:
            return inherited
        message = f"the file has both {quoted(for_point[0])} and {quoted(for_comma[0])}"
        raise refusal(parameter, "ambiguous_number", f"{message}; {remedy}", choices)
    if len(for_point) or len(for_comma):
        return "point" if len(for_point) > len(for_comma) else "comma"
    if len(either) and len({reading.decimal, inherited} - {None}) != 1:
        message = f"{quoted(either[0])} could hold a decimal mark or a thousands mark"
        raise refusal(parameter, "ambiguous_number", f"{message}; {remedy}", choices)
    if len(either) and reading.separator == "," and not inherited:
        reading.note(f"The file is comma-separated, so {quoted(either[0])} is read with a decimal point.")
    return inherited or "point"
