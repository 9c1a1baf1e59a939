"""CSV and its relatives, as grids of text, a block of lines at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import unreadable
from orderbound.sources.formats.cells import trimmed
from orderbound.sources.formats.encodings import as_utf8, wide_encoding
from orderbound.sources.header import HEAD_ROWS, HeaderScore
from orderbound.sources.options import Options
from orderbound.sources.reading import Reading

# As a frame, text takes about ten times its size.
BLOCK_BYTES = 2**23
_BLOCKS_A_PIECE = 4
_SEPARATORS = ",;\t|"
_HEAD_BYTES = 2**20
_LONGEST_CELL = 2**16
_LINE_END = re.compile(rb"\r\n?|\n")
_DECIMAL_COMMA = re.compile(r"[^\d,]{0,4}\d[\d.]*,\d\d[^\d,]{0,4}")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")
_FORMS = "send CSV, TSV, xlsx, xls, ods or Parquet"


def read_delimited(
    data: bytes, score: HeaderScore, options: Options, limits: Limits, reading: Reading
) -> tuple[Iterator[pl.DataFrame], int]:
    """The grids, with a spare column that catches rows with too many cells, and the number of cells in the header."""
    data, reading.encoding = as_utf8(data, options)
    head = _plain_lines(data[:_HEAD_BYTES])
    _refuse_other_formats(head)
    lines = head.decode(errors="ignore").split("\n")
    heads = {separator: _line_by_line(lines[:HEAD_ROWS], separator) for separator in _SEPARATORS}
    separator = max(heads, key=lambda one: (max(map(score, heads[one])), _regularity(heads[one])))
    reading.format, reading.separator = "tsv" if separator == "\t" else "csv", separator
    if separator == "," and not any(_DECIMAL_COMMA.fullmatch(cell) for row in heads[separator] for cell in row):
        reading.decimal = "point"
    width = max(map(len, heads[separator]))
    if options.text("rows"):
        # The table that is wanted may be wider than the one at the top.
        width = max(width, *(line.count(separator) + 1 for line in lines))
    limits.enforce("max_columns", width, "the number of columns")
    grids = (_grid(_plain_lines(block), separator, width, limits) for block in _blocks(data, separator.encode()))
    return grids, len(max(heads[separator], key=score))


def is_plain_text(start: bytes) -> bool:
    """Whether a file that starts so can be cut at its line breaks."""
    return not (wide_encoding(start) or _CONTROL.search(start[:8]))


def pieces_of(stream: io.BufferedIOBase) -> Iterator[bytes]:
    """Plain text that is too large to hold, cut between its rows."""
    rest = b""
    while more := stream.read(_BLOCKS_A_PIECE * BLOCK_BYTES):
        blocks = list(_blocks(rest + more, _SEPARATORS.encode()))
        # The last block may end within a row, and the cut before it was made without seeing what follows.
        if piece := b"".join(blocks[:-2]):
            yield piece
        rest = b"".join(blocks[-2:])
    yield rest


def _plain_lines(data: bytes) -> bytes:
    data = data.replace(b"\x00", b"").rstrip(b"\x1a")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _blocks(data: bytes, separator: bytes) -> Iterator[bytes]:
    def line_end(start: int) -> int:
        found = _LINE_END.search(data, start)
        return found.end() if found else len(data)

    start = 0
    while start < len(data):
        stop = line_end(start + BLOCK_BYTES)
        while stop < len(data) and _is_within_quotes(data, stop, b"\r\n" + separator):
            stop = line_end(data.index(b'"', stop))
        yield data[start:stop]
        start = stop


def _is_within_quotes(data: bytes, place: int, borders: bytes) -> bool:
    """By the nearest quote on each side. Counting from the top would go wrong after a stray one."""
    sides = (data[max(place - _LONGEST_CELL, 0) : place], data[place : place + _LONGEST_CELL] + b"\n")
    before, after = (side.replace(b'""', b"") for side in sides)
    opening, closing = before.rfind(b'"'), after.find(b'"')
    return opening >= 0 and closing >= 0 and (b"\n" + before)[opening] in borders and after[closing + 1] in borders


def _grid(data: bytes, separator: str, width: int, limits: Limits) -> pl.DataFrame:
    if len(data) * width > limits.max_cells:
        limits.enforce("max_cells", (data.count(b"\n") + 1) * width, "the number of cells")
    if not _quotes_are_regular(data, separator):
        data = _requoted(data.decode(), separator)
    header = separator.join(map(str, range(width + 1))).encode() + b"\n"
    grid = pl.read_csv(header + data, separator=separator, infer_schema=False, truncate_ragged_lines=True)
    return trimmed(grid) if _may_hold_blanks(data, separator.encode()) else grid


def _may_hold_blanks(data: bytes, separator: bytes) -> bool:
    """At the ends of cells. Trimming takes as long as parsing, and most exports need none."""
    if not data.isascii() or b'"' in data or (separator != b"\t" and b"\t" in data):
        return True
    if b" " not in data:
        return False
    text = np.frombuffer(b"\n" + data + b"\n", dtype=np.uint8)
    spaces = np.flatnonzero(text == ord(" "))
    return any(np.isin(text[spaces + step], list(b"\n" + separator)).any() for step in (-1, 1))


def _refuse_other_formats(data: bytes) -> None:
    head = data[:2000].lstrip()
    if not head and not data.strip():
        raise unreadable("empty_file", f"the file is empty; {_FORMS}")
    if head.startswith(b"%PDF") or len(_CONTROL.findall(head)) > len(head) / 50:
        raise unreadable("unknown_format", f"the file is not a table; {_FORMS}")
    if re.match(rb"(?i)<(\?xml|!doctype|html|table|meta)", head):
        raise unreadable("unknown_format", "the file is HTML or XML, whatever its name; save it as xlsx or CSV")


def _line_by_line(lines: Iterable[str], separator: str) -> list[list[str]]:
    try:
        return [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
    except csv.Error:
        raise unreadable("unknown_format", f"the file has a cell too long for a table; {_FORMS}") from None


def _regularity(rows: list[list[str]]) -> tuple[int, int]:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _quotes_are_regular(data: bytes, separator: str) -> bool:
    """Polars merges or drops rows around a stray quote, such as the inch mark in `12" pipe`."""
    if b'"' not in data:
        return True
    text = np.frombuffer(b"\n" + data + b"\n", dtype=np.uint8)
    quotes = np.flatnonzero(text == ord('"'))
    borders = np.frombuffer(f'\n"{separator}'.encode(), dtype=np.uint8)
    neighbours = np.concatenate([text[quotes[0::2] - 1], text[quotes[1::2] + 1]])
    return len(quotes) % 2 == 0 and bool(np.isin(neighbours, borders).all())


def _requoted(text: str, separator: str) -> bytes:
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        # A quote that never closes then spoils its own line alone.
        rows = _line_by_line(text.split("\n"), separator)
    written = io.StringIO()
    csv.writer(written, delimiter=separator, lineterminator="\n").writerows(rows)
    return written.getvalue().encode()
