"""Results as JSON, CSV or xlsx, written a part at a time."""

import io
from collections.abc import Callable, Iterable
from typing import Any, BinaryIO, NamedTuple

import polars as pl
from pydantic_core import to_json

from orderbound.answers.csv import write_safe_csv
from orderbound.answers.frames import flat_frame
from orderbound.fields.vocabulary import LABELS
from orderbound_api.writing.sheets import write_about
from orderbound_api.writing.workbooks import check_fits, new_workbook, write_cells

# What else the reply says, asked for once the results are written.
Extras = Callable[[], dict[str, Any]]


class Part(NamedTuple):
    frame: pl.DataFrame
    record: type


def write_json(parts: Iterable[Part], extras: Extras, out: BinaryIO) -> None:
    out.write(b'{"results":[')
    separator = b""
    for frame, _ in parts:
        if not frame.height:
            continue
        if frame["error"].null_count() == frame.height:
            # Polars writes lines twice as fast as a list. A line break within a text is escaped.
            frame.drop("error").write_ndjson(buffer := io.BytesIO())
            text = memoryview(buffer.getvalue().replace(b"\n", b","))[:-1]
        else:
            answer, failure = pl.struct(pl.exclude("error")), pl.struct(*LABELS, "error")
            encoded = pl.when(pl.col("error").is_null()).then(answer.struct.json_encode())
            text = frame.select(encoded.otherwise(failure.struct.json_encode()).str.join(",")).item().encode()
        out.write(separator)
        out.write(text)
        separator = b","
    out.write(b"]," + to_json(extras())[1:])


def write_csv(parts: Iterable[Part], extras: Extras, out: BinaryIO) -> None:
    for position, part in enumerate(parts):
        write_safe_csv(flat_frame(*part), out, include_header=position == 0)


def write_xlsx(parts: Iterable[Part], extras: Extras, out: BinaryIO) -> None:
    frames = [with_words(part) for part in parts]
    check_fits(sum(frame.height for frame in frames))
    with new_workbook(out) as book:
        _write_sheet(book, "results", frames[0].columns, (row for frame in frames for row in frame.iter_rows()))
        account = extras()
        if curve := [vars(point) for point in account.pop("curve", ())]:
            _write_sheet(book, "curve", list(curve[0]), (point.values() for point in curve))
        write_about(book, account)


def _write_sheet(book: Any, name: str, columns: list[str], rows: Iterable[Iterable[Any]]) -> None:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 1)
    sheet.set_column(0, len(columns), 18)
    sheet.write_row(0, 0, columns, book.add_format({"bold": True}))
    for line, row in enumerate(rows, start=1):
        write_cells(sheet, line, row)


def with_words(part: Part) -> pl.DataFrame:
    """A person reads a workbook, so the warnings' messages follow their codes."""
    frame = part.frame
    if "warnings" in frame:
        words = pl.col("warnings").list.eval(pl.element().struct.field("message")).list.join(" | ")
        frame = frame.with_columns(warning_messages=pl.when(pl.col("warnings").list.len() > 0).then(words))
    return flat_frame(frame, part.record)


WRITERS = {"json": write_json, "csv": write_csv, "xlsx": write_xlsx}
