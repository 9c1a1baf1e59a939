"""The cells of an xlsx sheet that calamine reads otherwise than Excel shows them, found by parsing the sheet's XML."""

import functools
import re
import string
import zipfile
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from orderbound.sources.formats.cells import UNCALCULATED

_STYLES = "xl/styles.xml"
_BLOCK_BYTES = 2**20
_WHOLE_NUMBER = re.compile(r"(\d+)(?:\.0)?")


class SheetScan:
    """One pass over a sheet. It builds no tree, since a sheet may have millions of cells."""

    def __init__(self, xml: IO[bytes], padded: dict[str, int]) -> None:
        """`padded` holds the width of each style that fills a number with zeros."""
        self.patches: dict[tuple[int, int], str] = {}
        """What Excel shows, by row and column from 0."""
        self.hidden_rows = 0
        self._height = self._width = 0
        self._padded, self._row, self._column, self._is_hidden = padded, 0, 0, False
        self._cell: dict[str, str] = {}
        self._has_formula = False
        self._value: list[str] | None = None
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        while block := xml.read(_BLOCK_BYTES):
            self._parser.Parse(block)
        self._parser.Parse(b"", True)

    @property
    def extent(self) -> int:
        """The number of cells in the rectangle up to the furthest filled one."""
        return self._height * self._width

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        # Some programs give every element a namespace prefix, as in x:c.
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "c":
            self._start_cell(attributes)
        elif name in ("v", "is", "f"):
            self._start_content(name)
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            self._is_hidden = attributes.get("hidden") in ("1", "true")

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._cell, self._has_formula, self._value = attributes, False, None
        # A cell without a reference follows the one before it.
        if reference := attributes.get("r"):
            letters = reference.rstrip(string.digits)
            self._row, self._column = int(reference[len(letters) :]), _column_number(letters)
        else:
            self._column += 1

    def _start_content(self, name: str) -> None:
        if self._row > self._height:
            self._height = self._row
        if self._column > self._width:
            self._width = self._column
        if self._is_hidden:
            self.hidden_rows, self._is_hidden = self.hidden_rows + 1, False
        self._has_formula |= name == "f"
        # Only these few cells are followed to their end, which keeps the pass quick.
        if self._has_formula or self._cell.get("t") == "e" or self._cell.get("s") in self._padded:
            self._parser.EndElementHandler = self._end
            if name != "f":
                self._value = []
                self._parser.CharacterDataHandler = self._value.append

    def _end(self, name: str) -> None:
        self._parser.CharacterDataHandler = None
        if name.rpartition(":")[2] == "c":
            self._parser.EndElementHandler = None
            if shown := self._shown():
                self.patches[self._row - 1, self._column - 1] = shown

    def _shown(self) -> str | None:
        """calamine reads an error, or a formula never calculated, as empty. An empty on_hand would mean no stock."""
        kind, value = self._cell.get("t", "n"), "".join(self._value or ()).strip()
        if kind == "e":
            return value or "#ERROR"
        gives_text = kind in ("str", "inlineStr") and self._value is not None
        if self._has_formula and not (value or gives_text):
            return UNCALCULATED
        width, number = self._padded.get(self._cell.get("s", "")), _WHOLE_NUMBER.fullmatch(value)
        return number[1].zfill(width) if kind == "n" and width and number else None


def padded_width(number_format: str) -> int:
    """The number of digits that a format such as 00000 fills with zeros; 0 for any other."""
    return len(number_format) if re.fullmatch(r"0{2,40}", number_format) else 0


def padded_styles(archive: zipfile.ZipFile) -> dict[str, int]:
    """The width of each style that shows 417 as 00417."""
    if _STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(_STYLES))
    formats = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    widths = (padded_width(formats.get(style.get("numFmtId"), "")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): width for style, width in enumerate(widths) if width}


@functools.lru_cache(1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch(r"[A-Za-z]{1,3}", letters):
        raise ValueError("no cell has such a reference")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))
