"""The files of a folder as one table of text, read a block at a time."""

import gzip
import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import unquote

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import InputError, Notice, refusal
from orderbound.sources.finding import File, FoundTable, find_table
from orderbound.sources.formats.columnar import is_parquet
from orderbound.sources.formats.delimited import is_plain_text, pieces_of
from orderbound.sources.header import HeaderScore
from orderbound.sources.options import Options
from orderbound.sources.reading import listed
from orderbound.sources.table import Table
from orderbound.sources.uploads import GZIP_MARK, damaged_gzip_refused

# The columns of every partition are judged by this many of the first rows.
_HEAD_ROWS = 50_000
# Among several files, a row's number also holds that of its file, in a form that no other figure in a message has.
_FIRST_ROW, _ROWS_A_FILE, _ROW_NUMBER = 9 * 10**17, 10**10, re.compile(r"'?\b(9\d{17})\b'?")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class Source:
    """One table, in a file or in the files of a folder."""

    kind: str
    """sales, items, or the name of a further table."""
    root: Path
    files: tuple[Path, ...]
    first_number: int
    """The files of all sources are numbered through."""
    options: Options

    def row_offset(self, position: int) -> int:
        return _FIRST_ROW + (self.first_number + position) * _ROWS_A_FILE if self.files[1:] else 0

    def name_of(self, position: int) -> str:
        return str(self.files[position].relative_to(self.root.parent))


def files_in(path: Path, others: Collection[Path] = ()) -> tuple[Path, ...]:
    """By name, at any depth, without the `others`. Names that start with . or _ are bookkeeping, as _SUCCESS is."""
    if not path.is_dir():
        return (path,)
    found = (one for one in sorted(path.rglob("*")) if one.is_file() and not any(map(one.is_relative_to, others)))
    files = tuple(one for one in found if not any(name[0] in "._" for name in one.relative_to(path).parts))
    if not files:
        raise refusal("folder", "empty_file", f"the folder {path} holds no file; put Parquet or CSV files in it")
    return files


def with_files_named(message: str, sources: Collection[Source]) -> str:
    """So that it says "row 17 of sales/march.csv"."""

    def named(found: re.Match[str]) -> str:
        number, row = divmod(int(found[1]) - _FIRST_ROW, _ROWS_A_FILE)
        own = (one for one in sources if 0 <= number - one.first_number < len(one.files))
        return next((f"{row} of {one.name_of(number - one.first_number)}" for one in own), found[0])

    return _ROW_NUMBER.sub(named, message)


def read_head(source: Source, score: HeaderScore) -> FoundTable:
    """The columns as the first file has them, with the first rows of the whole table."""
    positions = range(len(source.files))
    first = next((table for position in positions for table in _tables(source, position, score)), None)
    if first is None:
        raise refusal(source.kind, "empty_file", f"{source.root} has no rows below any header; export it again")
    head, blocks, rows = FoundTable.of(first), [], 0
    for block in itertools.chain.from_iterable(blocks_of(source, position, score, head, []) for position in positions):
        blocks.append(block)
        if (rows := rows + block.height) >= _HEAD_ROWS:
            break
    return replace(head, first_rows=pl.concat(blocks).head(_HEAD_ROWS).rechunk())


def blocks_of(
    source: Source, position: int, score: HeaderScore, head: FoundTable, warnings: list[Notice]
) -> Iterator[pl.DataFrame]:
    """One file's rows, with the columns of `head`. What is found amiss is added to `warnings`."""
    name = source.name_of(position)
    if not source.files[position].stat().st_size:
        warnings.append(Notice("empty_file", f"{name} is empty; if it should hold rows, export it again"))
    offset = source.row_offset(position)
    for table in _tables(source, position, score):
        warnings += [Notice(one.code, f"{name}: {one.message}") for one in table.warnings]
        columns, row, rows = _matching_columns(table, head, name), pl.col("row").cast(pl.Int64) + offset, 0
        for block in table.blocks():
            yield block.select(row, *(pl.col(own).alias(column) for column, own in columns.items()), "overflow")
            rows = block["row"][-1] - table.reading.header_row if block.height else rows
        offset += rows


def _matching_columns(table: Table, head: FoundTable, name: str) -> dict[str, str]:
    """For each column of `head`, the table's own of that name. Their order may differ."""
    if sorted(table.headers.values()) != sorted(head.headers.values()):
        odd = sorted({*table.headers.values()} ^ {*head.headers.values()}) or list(table.headers.values())
        message = f"{name} and the first file differ in the column(s) {listed(odd)}"
        remedy = f"give all files the same columns, or list those in {table.options.parameter('ignore_columns')}"
        raise refusal("folder", "other_columns", f"{message}; {remedy}")
    theirs, own = (sorted(headers, key=headers.__getitem__) for headers in (head.headers, table.headers))
    by_name = dict(zip(theirs, own, strict=True))
    return {column: by_name[column] for column in head.headers}


def _tables(source: Source, position: int, score: HeaderScore) -> Iterator[Table]:
    """A file in pieces, each under the same header."""
    path, header = source.files[position], b""
    try:
        for piece in _pieces(path, is_whole=bool(source.options.text("rows"))):
            data = header + piece if isinstance(piece, bytes) else piece
            if (table := _table_with_rows(data, source, score)) is None:
                continue
            yield _with_columns_of_path(table, path.relative_to(source.root))
            if isinstance(data, bytes) and not header:
                header = b"".join(data[: 2**20].splitlines(keepends=True)[: table.reading.header_row])
    except InputError as error:
        named = (replace(one, message=f"{source.name_of(position)}: {one.message}") for one in error.problems)
        raise type(error)(*named) from None


def _table_with_rows(data: File, source: Source, score: HeaderScore) -> Table | None:
    """An export in parts often has some with no rows."""
    try:
        return find_table(data, source.kind, score, source.options, Limits())
    except InputError as error:
        if error.problems[0].code == "empty_file":
            return None
        raise


def _pieces(path: Path, *, is_whole: bool) -> Iterator[File]:
    with path.open("rb") as file, damaged_gzip_refused():
        if is_parquet(start := file.peek(8)):
            yield path
            return
        stream = gzip.GzipFile(fileobj=file) if start.startswith(GZIP_MARK) else file
        if is_whole or not is_plain_text(stream.peek(1000)):
            yield stream.read()
        else:
            yield from pieces_of(stream)


def _with_columns_of_path(table: Table, path: Path) -> Table:
    """Spark and Arrow leave a column out of the files, and write it as folders such as location=North."""
    pairs = (unquote(part).partition("=") for part in path.parts[:-1] if "=" in part)
    values = {name: value for name, _, value in pairs if name not in table.headers.values()}
    if not values:
        return table
    first = max(int(column) for column in table.frame.columns if column.isdigit()) + 1
    cells = {
        str(first + at): pl.lit(None if value in ("", _NO_VALUE) else value, pl.String)
        for at, value in enumerate(values.values())
    }
    table.headers |= dict(zip(cells, values, strict=True))
    table.frame, table.later = table.frame.with_columns(**cells), (block.with_columns(**cells) for block in table.later)
    table.ignore()
    return table
