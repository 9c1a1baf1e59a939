"""A supply plan as a workbook: what to do today, the spend, a forecast to send to each supplier, and every item."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, BinaryIO

import polars as pl

from orderbound.fields.vocabulary import LABELS
from orderbound.model.suppliers import supplier_key
from orderbound.stocking.supply_plan.records import ItemPlan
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

_OWN_SHEETS = ("actions", "spend", "results", "periods", "about")
# Each column's field and width. A supplier sees neither stock nor other suppliers' items.
_ACTION_COLUMNS = {
    "code": 10,
    "sku": 18,
    "location": 16,
    "description": 36,
    "supplier": 24,
    "quantity": 12,
    "value": 14,
    "message": 100,
}
_SPEND_COLUMNS = {"month": 10, "supplier": 30, "order_value": 14, "expected_order_value": 22}
_FORECAST_COLUMNS = {
    "order_date": 12,
    "arrival_date": 12,
    "sku": 18,
    "description": 44,
    "location": 16,
    "order_quantity": 15,
}
_FIRST_RESULTS = (*LABELS, "supplier", "description", "order_quantity", "run_out_date", "actions", "error")


def write_xlsx(parts: Iterable[Part], extras: Extras, out: BinaryIO) -> None:
    plans = pl.concat(part.frame for part in parts)
    bought = plans.filter(pl.col("supplied_by").is_null())
    periods, orders = (
        _entries(plans, "periods", *LABELS),
        _entries(bought, "orders", *LABELS, "description", "supplier"),
    )
    check_fits(max(plans.height, periods.height, orders.height) + len(_OWN_SHEETS))
    results = with_words(Part(plans.drop(*ItemPlan.ROWS_BY, *ItemPlan.NOT_IN_ROWS), object))
    results = results.select(*_FIRST_RESULTS, pl.exclude(_FIRST_RESULTS))
    by_supplier = defaultdict(list)
    for order in orders.sort("order_date", maintain_order=True).iter_rows(named=True):
        by_supplier[supplier_key(order["supplier"])].append(order)
    account, taken = extras(), {*_OWN_SHEETS, *RESERVED_NAMES}
    with new_workbook(out) as book:
        styles = new_styles(book)
        for name, columns in (("actions", _ACTION_COLUMNS), ("spend", _SPEND_COLUMNS)):
            rows = ([getattr(record, column) for column in columns] for record in account.pop(name))
            write_table(book.add_worksheet(name), 0, columns, rows, styles)
        for own in by_supplier.values():
            sheet = book.add_worksheet(sheet_name(own[0]["supplier"] or "no supplier", taken))
            _write_forecast(sheet, own, styles)
        for name, frame in (("results", results), ("periods", periods)):
            write_table(book.add_worksheet(name), 0, dict.fromkeys(frame.columns, 18), frame.iter_rows(), styles)
        write_about(book, account)


def _entries(plans: pl.DataFrame, name: str, *beside: str) -> pl.DataFrame:
    return plans.filter(pl.col(name).list.len() > 0).select(*beside, name).explode(name).unnest(name)


def _write_forecast(sheet: Any, orders: list[dict[str, Any]], styles: dict[str, Any]) -> None:
    sheet.write_string(0, 0, "Forecast of orders", styles["title"])
    write_cells(sheet, 1, ("Supplier", orders[0]["supplier"]))
    sheet.write_string(2, 0, "This is a forecast and not an order. Dates and quantities may change.")
    columns = {name: width for name, width in _FORECAST_COLUMNS.items() if any(one[name] is not None for one in orders)}
    write_table(sheet, 3, columns, ([order[name] for name in columns] for order in orders), styles)
    finish_for_sending(sheet, heading_row=3)
