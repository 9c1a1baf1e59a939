"""Purchase orders as a workbook: a summary, a sheet to send to each supplier, and every item with its reason."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

import polars as pl

from orderbound.optimize.supplier_orders.records import READY, PurchaseOrder, SupplierSummary
from orderbound_api.writing.account import account_entries
from orderbound_api.writing.formats import Extras, Part, with_words
from orderbound_api.writing.workbooks import check_fits, new_workbook, write_cells

# Excel keeps the name "History" for itself.
_TAKEN_NAMES = ("summary", "results", "about", "history")
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_MAX_NAME_LENGTH = 31
_MONEY = {"num_format": "#,##0.00"}
_HEADING = {"bold": True, "bottom": 1}
_A4 = 9
# Each column's field and width. A supplier is not told why a quantity is what it is.
_LINE_COLUMNS = {"sku": 18, "description": 44, "location": 16, "order_quantity": 15, "unit_cost": 12, "order_value": 14}
_SUMMARY_COLUMNS = {
    "supplier": 30,
    "sheet": 30,
    "status": 16,
    "lines": 8,
    "order_units": 12,
    "order_value": 14,
    "failed_items": 12,
    "discontinued_items": 18,
    "message": 100,
}
_FIRST_RESULTS = ("sku", "location", "supplier", "description", "order_quantity", "reason", "needed_quantity", "error")


def write_xlsx(parts: Iterable[Part], extras: Extras, out: BinaryIO) -> None:
    results = pl.concat(with_words(part) for part in parts)
    check_fits(results.height + len(_TAKEN_NAMES))
    account = extras()
    orders: list[PurchaseOrder] = account.pop("orders")
    taken = set(_TAKEN_NAMES)
    sheets = {order.supplier: (sheet_name(order.supplier or "no supplier", taken), order) for order in orders}
    with new_workbook(out) as book:
        styles = {"heading": book.add_format(_HEADING), "money": book.add_format(_MONEY)}
        styles["title"] = book.add_format({"bold": True, "font_size": 14})
        _write_summary(book.add_worksheet("summary"), account.pop("suppliers"), sheets, account["order_value"], styles)
        for name, order in sheets.values():
            _write_order(sheet := book.add_worksheet(name), order, styles)
            # Each sheet holds a file open, and a process may have only so many. The workbook opens it again itself.
            sheet._opt_close()
        results = results.select(*_FIRST_RESULTS, pl.exclude(_FIRST_RESULTS))
        _write_table(book.add_worksheet("results"), 0, dict.fromkeys(results.columns, 18), results.iter_rows(), styles)
        about = book.add_worksheet("about")
        about.set_column(0, 1, 40)
        for line, entry in enumerate(account_entries(account)):
            write_cells(about, line, entry)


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


def _write_summary(
    sheet: Any,
    suppliers: list[SupplierSummary],
    sheets: dict[str | None, tuple[str, PurchaseOrder]],
    total: float | None,
    styles: dict[str, Any],
) -> None:
    rows = []
    for supplier in suppliers:
        name, order = sheets.get(supplier.supplier, (None, None))
        rows.append(vars(supplier) | {"sheet": name, "lines": len(order.lines) if order else 0})
    rows.append({"supplier": "Total", "order_value": total})
    _write_table(sheet, 0, _SUMMARY_COLUMNS, ([row.get(name) for name in _SUMMARY_COLUMNS] for row in rows), styles)


def _write_order(sheet: Any, order: PurchaseOrder, styles: dict[str, Any]) -> None:
    sheet.write_string(0, 0, "Purchase order", styles["title"])
    write_cells(sheet, 1, ("Supplier", order.supplier))
    if order.status not in READY:
        sheet.set_tab_color("red")
        sheet.write_string(2, 0, f"Not ready to send: {order.message}", styles["title"])
    lines = [vars(line) for line in order.lines]
    columns = {
        name: width
        for name, width in _LINE_COLUMNS.items()
        if name == "sku" or any(line[name] is not None for line in lines)
    }
    lines.append({"sku": "Total", "order_quantity": order.order_units, "order_value": order.order_value})
    _write_table(sheet, 3, columns, ([line.get(name) for name in columns] for line in lines), styles)
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(3)


def _write_table(
    sheet: Any, top: int, widths: dict[str, int], rows: Iterable[Sequence[Any]], styles: dict[str, Any]
) -> None:
    for column, (name, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width, styles["money"] if name == "order_value" else None)
    sheet.write_row(top, 0, list(widths), styles["heading"])
    sheet.freeze_panes(top + 1, 0)
    for line, row in enumerate(rows, start=top + 1):
        write_cells(sheet, line, row)
