"""Find the table in a file of any format: its header, and its rows."""

import copy
import dataclasses
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import InputError, Notice, quoted, refusal
from orderbound.sources.formats.cells import STORED_NUMBER
from orderbound.sources.formats.columnar import frame_grids, is_parquet, parquet_grids
from orderbound.sources.formats.delimited import read_delimited
from orderbound.sources.formats.encodings import looks_garbled
from orderbound.sources.formats.sheets import read_sheets
from orderbound.sources.formats.workbook import workbook_format
from orderbound.sources.header import (
    CONVINCING_SCORE,
    Header,
    HeaderScore,
    Row,
    asked_rows,
    find_header,
    new_title,
    other_headers,
    several_tables,
)
from orderbound.sources.headerless import first_row_of_data, numbered_header
from orderbound.sources.options import Options
from orderbound.sources.profiles import find_profile, header_match
from orderbound.sources.reading import Reading
from orderbound.sources.table import Table

# The bytes of a file, the path of a Parquet file, a Polars or pandas frame, or a FoundTable.
File: TypeAlias = Any

_COLUMNS_TO_COMPARE, _BLOCK_ROWS = 12, 2**19


@dataclasses.dataclass(frozen=True)
class FoundTable:
    """Some rows of a table that was found before. Its columns are judged by its first rows, whichever these are."""

    headers: dict[str, str]
    reading: Reading
    is_garbled: bool
    has_sure_header: bool
    first_rows: pl.DataFrame
    rows: pl.DataFrame | None = None
    """By default the first ones."""

    @classmethod
    def of(cls, table: Table) -> "FoundTable":
        return cls(table.headers, table.reading, table.is_garbled, table.has_sure_header, table.frame)

    def table(self, kind: str, options: Options) -> Table:
        rows, reading = self.first_rows if self.rows is None else self.rows, copy.deepcopy(self.reading)
        blocks = rows.iter_slices(_BLOCK_ROWS) if rows.height else iter([rows])
        reading.left_out.clear()
        table = Table(self.first_rows, blocks, dict(self.headers), reading, options, [], [], frame_is_sample=True)
        table.is_garbled, table.has_sure_header = self.is_garbled, self.has_sure_header
        table.use_profile(find_profile(kind, table.headers, table.frame))
        return table


def find_table(data: File, kind: str, known_names: HeaderScore, options: Options, limits: Limits) -> Table:
    """`kind` is sales, items, or the name of a further table."""
    if isinstance(data, FoundTable):
        return data.table(kind, options)
    try:
        return _find_table(data, kind, known_names, options, limits)
    except InputError as error:
        if not options.prefix or error.problems[0].field != "body":
            raise
        # Among several files, "the file" does not say which.
        named = (dataclasses.replace(one, message=f"{kind}: {one.message}") for one in error.problems)
        raise type(error)(*named) from None


def _find_table(data: File, kind: str, known_names: HeaderScore, options: Options, limits: Limits) -> Table:
    def score(cells: Row) -> int:
        return max(known_names(cells), header_match(kind, cells))

    reading, warnings, header_width = Reading(), list[Notice](), None
    has_schema = not isinstance(data, bytes) or is_parquet(data)
    if has_schema:
        is_file = isinstance(data, bytes | Path)
        reading.format, reading.decimal = "parquet" if is_file else "frame", "point"
        grids = parquet_grids(data, limits) if is_file else frame_grids(data, limits)
    elif workbook := workbook_format(data):
        reading.format = workbook
        grid, warnings = read_sheets(data, kind, score, options, limits, reading)
        grids = iter([grid])
    else:
        grids, header_width = read_delimited(data, score, options, limits, reading)
    blocks = _numbered(grids, asked_rows(options), limits)
    first = next(blocks, pl.DataFrame({"row": [1], "0": [None]}))
    header = find_header(first.drop("row").head(1 if has_schema else first.height), score)
    if not any(header.names):
        raise refusal("body", "empty_file", "the file holds no table; it needs a header row and a row of data")
    start = None if has_schema else first_row_of_data(first.drop("row"), header)
    if start is None:
        reading.header_row = top = first["row"][header.position]
    else:
        reading.header_row, top, header = 0, first["row"][start], numbered_header(first.drop("row"), start)
        reading.note("The file has no header row, so its columns go by their numbers.")
    cells = dict(zip(first.columns[1:], header.names, strict=True))

    first = _filled(first)
    if not has_schema and start is None and first.height > 1 and not options.text("rows"):
        warnings += _check_for_other_tables(first, header, score, options, reading)
    first = reading.leave_out(first, pl.col("row") < top, "above the header")
    repeats: list[int] = []
    first = _data_rows(first.filter(pl.col("row") > reading.header_row), cells, repeats, reading)
    # There may well be no open order, or no event.
    if first.is_empty() and (kind in ("sales", "items") or not header.score):
        remedy = "export it again" if header.position else "with curl, send it by --data-binary, since -d joins lines"
        message = f"the file has no rows below its header in row {reading.header_row}; {remedy}"
        raise refusal("body", "empty_file", message)

    headers, overflow = _columns(first, cells, header_width)
    later = (_data_rows(_filled(block), cells, repeats, reading) for block in blocks)
    frames = (frame.select("row", *headers, overflow=overflow) for frame in itertools.chain([first], later))
    table = Table(next(frames), frames, dict(headers), reading, options, repeats, warnings)
    is_guessed = (
        reading.encoding == "windows-1252" and not options.main.text("encoding") and not options.text("encoding")
    )
    table.is_garbled = is_guessed and looks_garbled(itertools.chain(header.names, *first.drop("row").head(50).rows()))
    table.has_sure_header = has_schema or header.score > 1
    table.ignore()
    table.use_profile(find_profile(kind, table.headers, table.frame))
    return table


def _numbered(grids: Iterator[pl.DataFrame], wanted: pl.Expr | None, limits: Limits) -> Iterator[pl.DataFrame]:
    count = 0
    for grid in grids:
        block = grid.with_row_index("row", offset=count + 1)
        count += grid.height
        limits.enforce("max_cells", count, "the number of rows")
        if (block := block if wanted is None else block.filter(wanted)).height:
            yield block


def _filled(block: pl.DataFrame) -> pl.DataFrame:
    return block.filter(pl.any_horizontal(pl.exclude("row").is_not_null())) if block["0"].has_nulls() else block


def _check_for_other_tables(
    frame: pl.DataFrame, header: Header, score: HeaderScore, options: Options, reading: Reading
) -> list[Notice]:
    others = other_headers(frame, header, score)
    above = [row for row in others if row < reading.header_row - 2]
    rivals = [
        row for row in others if row > reading.header_row + 1 or (row in above and others[row] >= CONVINCING_SCORE)
    ]
    if rivals:
        raise several_tables(sorted([reading.header_row, *rivals]), frame["row"][-1], options, "with other columns")
    if above:
        message = f"the table in row {above[0]} is not read, but the one in row {reading.header_row}"
        remedy = f"to read it instead, set {options.parameter('rows')} to {above[0]}-{reading.header_row - 1}"
        return [Notice("table_ignored", f"{message}; {remedy}")]
    if found := new_title(frame, header, reading.header_row):
        message = f"the header recurs under the title {quoted(found[1])} in row {found[0]}, and all rows count alike"
        remedy = (
            f"to read the first table alone, set {options.parameter('rows')} to {reading.header_row}-{found[0] - 1}"
        )
        return [Notice("several_tables", f"{message}; {remedy}")]
    return []


def _data_rows(frame: pl.DataFrame, cells: dict[str, str | None], repeats: list[int], reading: Reading) -> pl.DataFrame:
    """Adds the rows that repeat the header to `repeats`."""
    titled = [column for column, name in cells.items() if name][:_COLUMNS_TO_COMPARE]
    if titled[1:] and (frame[titled[0]] == cells[titled[0]]).any():
        repeated = pl.all_horizontal(pl.col(column) == cells[column] for column in titled)
        repeats += frame.filter(repeated)["row"].to_list()
        frame = reading.leave_out(frame, repeated, "repeats the header")
    if (remark := frame["0"].str.starts_with("```") | frame["0"].str.starts_with("# ")).any():
        lone = pl.sum_horizontal(pl.exclude("row").is_not_null()) == 1
        frame = reading.leave_out(frame, lone & remark, "is a remark")
    return frame


def _columns(frame: pl.DataFrame, cells: dict[str, str | None], width: int | None) -> tuple[dict[str, str], pl.Expr]:
    """The header of each column, and the rows that overflow them. `width` counts the cells of a text file's header."""
    # In a text file, cells to the right of the header have shifted there, unless they are notes in an untitled column.
    last = max(int(column) for column, name in cells.items() if name)
    beyond = [] if width is None else list(cells)[last + 1 :]
    shifted = [pl.col(one).str.contains(r"^\P{L}*$" if int(one) < (width or 0) else "") for one in beyond]
    headers = {
        column: (name or "").removeprefix(STORED_NUMBER)
        for column, name in cells.items()
        if name or (column not in beyond and frame[column].null_count() < frame.height)
    }
    return headers, pl.any_horizontal(shifted).fill_null(False) if shifted else pl.lit(False)
