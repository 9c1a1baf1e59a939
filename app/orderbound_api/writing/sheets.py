"""What the workbooks for buyers share: their styles, tables, and a sheet for each supplier."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from orderbound_api.writing.account import account_entries
from orderbound_api.writing.workbooks import write_cells

# Excel keeps this name for itself.
RESERVED_NAMES = ("history",)
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_MAX_NAME_LENGTH = 31
_STYLES = {
    "heading": {"bold": True, "bottom": 1},
    "money": {"num_format": "#,##0.00"},
    "title": {"bold": True, "font_size": 14},
}
_A4 = 9


def new_styles(book: Any) -> dict[str, Any]:
    return {name: book.add_format(style) for name, style in _STYLES.items()}


def sheet_name(supplier: str, taken: set[str]) -> str:
    """The nearest name that Excel allows and that is not yet taken, in any case. It is then added to `taken`."""
    plain, number = " ".join(_NOT_IN_A_NAME.sub(" ", supplier).split()).strip("' ") or "supplier", 1
    while True:
        suffix = f" ({number})" if number > 1 else ""
        # Excel counts UTF-16 units, of which an emoji takes two.
        stem = plain.encode("utf-16-le")[: 2 * (_MAX_NAME_LENGTH - len(suffix))].decode("utf-16-le", "ignore")
        name, number = stem.rstrip("' ") + suffix, number + 1
        if name.casefold() not in taken:
            taken.add(name.casefold())
            return name


def write_table(
    sheet: Any, top: int, widths: dict[str, int], rows: Iterable[Sequence[Any]], styles: dict[str, Any]
) -> None:
    for column, (name, width) in enumerate(widths.items()):
        sheet.set_column(
            column, column, width, styles["money"] if name in ("order_value", "expected_order_value", "value") else None
        )
    sheet.write_row(top, 0, list(widths), styles["heading"])
    sheet.freeze_panes(top + 1, 0)
    for line, row in enumerate(rows, start=top + 1):
        write_cells(sheet, line, row)


def finish_for_sending(sheet: Any, heading_row: int) -> None:
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(heading_row)
    # Each sheet holds a file open, and a process may have only so many. The workbook opens it again itself.
    sheet._opt_close()


def write_about(book: Any, account: dict[str, Any]) -> None:
    about = book.add_worksheet("about")
    about.set_column(0, 1, 40)
    for line, entry in enumerate(account_entries(account)):
        write_cells(about, line, entry)
