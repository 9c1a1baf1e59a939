"""Excel and OpenDocument workbooks, as grids of text."""

import functools
import io
import posixpath
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import polars as pl
import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from orderbound.fields.limits import Limits
from orderbound.problems import InputError, unreadable
from orderbound.sources.formats.cells import grid_of
from orderbound.sources.formats.ods import ods_sheets
from orderbound.sources.formats.xlsx_cells import SheetScan, padded_styles, padded_width

# For each sheet, a loader of its grid and its number of hidden rows.
Sheets = dict[str, Callable[[], tuple[pl.DataFrame, int]]]

_DAMAGED = "invalid_workbook", "the file is not a readable workbook; remove any password, and save it as xlsx or CSV"
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def workbook_format(data: bytes) -> str | None:
    if data.startswith(_ZIP):
        # The standard has an OpenDocument file begin with its type, not compressed.
        return "ods" if b"opendocument.spreadsheet" in data[:200] else "xlsx"
    return "xls" if data.startswith(_COMPOUND_FILE) else None


@contextmanager
def damage_refused(code: str, message: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException:  # The readers fail in many ways on a damaged file, and a Rust panic is no Exception.
        raise unreadable(code, message) from None


def visible_sheets(data: bytes, limits: Limits) -> Sheets:
    with damage_refused(*_DAMAGED):
        sheets = {"xlsx": _xlsx_sheets, "ods": _ods_sheets}.get(workbook_format(data) or "", _xls_sheets)(data, limits)
    return {name: damage_refused(*_DAMAGED)(load) for name, load in sheets.items()}


def _archive(data: bytes, limits: Limits) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.enforce("max_unpacked_bytes", sum(one.file_size for one in archive.infolist()), "the unpacked workbook")
    # A member that is larger than it claims fails its checksum here, before calamine unpacks it.
    if archive.testzip() is not None:
        raise zipfile.BadZipFile
    return archive


def _ods_sheets(data: bytes, limits: Limits) -> Sheets:
    def load(rows: list[list[Any]], hidden: int) -> tuple[pl.DataFrame, int]:
        return grid_of(rows, {}, limits), hidden

    with _archive(data, limits).open("content.xml") as content:
        return {name: functools.partial(load, rows, hidden) for name, rows, hidden in ods_sheets(content, limits)}


def _xlsx_sheets(data: bytes, limits: Limits) -> Sheets:
    archive = _archive(data, limits)
    paths, workbook = _sheet_paths(archive), CalamineWorkbook.from_filelike(io.BytesIO(data))
    widths = padded_styles(archive)

    def load(name: str) -> tuple[pl.DataFrame, int]:
        with archive.open(paths[name]) as xml:
            scan = SheetScan(xml, widths)
        # calamine fills the whole rectangle, however few cells there are.
        limits.enforce("max_cells", scan.extent, "the number of cells")
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return grid_of(rows, scan.patches, limits), scan.hidden_rows

    shown = (one for one in workbook.sheets_metadata if one.visible == SheetVisibleEnum.Visible)
    return {one.name: functools.partial(load, one.name) for one in shown if one.typ == SheetTypeEnum.WorkSheet}


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        sheet.attrib["name"]: targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    }


def _xls_sheets(data: bytes, limits: Limits) -> Sheets:
    """By xlrd, which unlike calamine tells an error cell from an empty one."""
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True)
    formats = {key: one.format_str or "" for key, one in book.format_map.items()}
    widths = {style.xf_index: padded_width(formats.get(style.format_key, "")) for style in book.xf_list}

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_NUMBER and widths.get(cell.xf_index) and cell.value.is_integer():
            return f"{cell.value:0{widths[cell.xf_index]}.0f}"
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def load(sheet: Any) -> tuple[pl.DataFrame, int]:
        hidden = sum(row.hidden for row in sheet.rowinfo_map.values())
        return grid_of([list(map(value, row)) for row in sheet.get_rows()], {}, limits), hidden

    return {sheet.name: functools.partial(load, sheet) for sheet in book.sheets() if not sheet.visibility}
