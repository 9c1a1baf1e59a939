"""Purchase orders as a workbook: a summary, a sheet for each supplier and each transfer, and every item."""

from collections.abc import Iterable
from typing import Any, BinaryIO

import polars as pl

from orderbound.optimize.supplier_orders.records import READY, PurchaseOrder, SupplierSummary, Transfer
from orderbound_api.writing.formats import Extras, Part, with_words
from orderbound_api.writing.sheets import (
    RESERVED_NAMES,
    finish_for_sending,
    new_styles,
    sheet_name,
    write_about,
    write_table,
)
from orderbound_api.writing.workbooks import check_fits, new_workbook, write_cells

_TAKEN_NAMES = ("summary", "results", "about", *RESERVED_NAMES)
# Each column's field and width. A supplier is not told why a quantity is what it is.
_LINE_COLUMNS = {"sku": 18, "description": 44, "location": 16, "order_quantity": 15, "unit_cost": 12, "order_value": 14}
_PICKING_COLUMNS = {"sku": 18, "description": 44, "order_quantity": 15}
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
    transfers: list[Transfer] = account.pop("transfers")
    taken = set(_TAKEN_NAMES)
    sheets = {order.supplier: (sheet_name(order.supplier or "no supplier", taken), order) for order in orders}
    with new_workbook(out) as book:
        styles = new_styles(book)
        _write_summary(book.add_worksheet("summary"), account.pop("suppliers"), sheets, account["order_value"], styles)
        for name, order in sheets.values():
            _write_order(book.add_worksheet(name), order, styles)
        for transfer in transfers:
            name = sheet_name(f"{transfer.source} to {transfer.destination or ''}", taken)
            _write_picking_list(book.add_worksheet(name), transfer, styles)
        results = results.select(*_FIRST_RESULTS, pl.exclude(_FIRST_RESULTS))
        write_table(book.add_worksheet("results"), 0, dict.fromkeys(results.columns, 18), results.iter_rows(), styles)
        write_about(book, account)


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
    write_table(sheet, 0, _SUMMARY_COLUMNS, ([row.get(name) for name in _SUMMARY_COLUMNS] for row in rows), styles)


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
    write_table(sheet, 3, columns, ([line.get(name) for name in columns] for line in lines), styles)
    finish_for_sending(sheet, heading_row=3)


def _write_picking_list(sheet: Any, transfer: Transfer, styles: dict[str, Any]) -> None:
    sheet.write_string(0, 0, "Picking list", styles["title"])
    write_cells(sheet, 1, ("From", transfer.source))
    write_cells(sheet, 2, ("To", transfer.destination))
    lines = [*map(vars, transfer.lines), {"sku": "Total", "order_quantity": transfer.order_units}]
    write_table(sheet, 3, _PICKING_COLUMNS, ([line.get(name) for name in _PICKING_COLUMNS] for line in lines), styles)
    finish_for_sending(sheet, heading_row=3)
