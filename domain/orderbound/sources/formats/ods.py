"""The sheets of an OpenDocument workbook.

calamine reads an error such as #N/A as an empty cell, which would mean no stock, and knows nothing of hidden rows.
"""

import re
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree

from orderbound.fields.limits import Limits
from orderbound.sources.formats.cells import UNCALCULATED

_TABLE, _OFFICE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}" for space in ("table", "office", "style", "text")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


def ods_sheets(content: IO[bytes], limits: Limits) -> Iterator[tuple[str, list[list[Any]], int]]:
    """Each visible sheet's name, rows, and number of hidden rows."""
    hidden_styles: set[str | None] = set()
    rows: list[list[Any]] = []
    blank = hidden = width = 0
    for _, element in ElementTree.iterparse(content):
        if element.tag == f"{_STYLE}style" and any(one.get(f"{_TABLE}display") == "false" for one in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            row, repeats = _row(element, limits), _repeats(element, "rows")
            # A sheet is padded to its full size with empty rows and cells, which count only before a filled one.
            if row:
                width = max(width, len(row))
                limits.enforce("max_cells", (len(rows) + blank + repeats) * width, "the number of cells")
                rows += [[]] * blank + [row] * repeats
                hidden += repeats * (element.get(f"{_TABLE}visibility", "visible") != "visible")
            blank = 0 if row else blank + repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            if element.get(f"{_TABLE}style-name", "") not in hidden_styles:
                yield element.get(f"{_TABLE}name", ""), rows, hidden
            rows, blank, hidden, width = [], 0, 0, 0


def _repeats(element: ElementTree.Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _row(element: ElementTree.Element, limits: Limits) -> list[Any]:
    row: list[Any] = []
    blank = 0
    for cell in (one for one in element if one.tag in _CELLS):
        value, repeats = _value(cell), _repeats(cell, "columns")
        if value != "":
            limits.enforce("max_columns", len(row) + blank + repeats, "the number of columns")
            row += [""] * blank + [value] * repeats
        blank = blank + repeats if value == "" else 0
    return row


def _value(cell: ElementTree.Element) -> Any:
    shown = "\n".join(map(_text, cell.iterfind(f"{_TEXT}p")))
    if date := cell.get(f"{_OFFICE}date-value"):
        return date[:10]
    if flag := cell.get(f"{_OFFICE}boolean-value"):
        return flag
    # A code keeps the zeros that its format shows.
    if (number := cell.get(f"{_OFFICE}value")) and not re.fullmatch(r"0\d+|#[A-Z].*|Err:\d+", shown):
        return float(number)
    is_uncalculated = cell.get(f"{_TABLE}formula") and not cell.get(f"{_OFFICE}value-type") and not len(cell)
    return UNCALCULATED if is_uncalculated else shown


def _text(element: ElementTree.Element) -> str:
    own = " " if element.tag == f"{_TEXT}s" else element.text or ""
    return own + "".join(_text(child) + (child.tail or "") for child in element)
