"""Tryton's purchases: those that were placed, and those that sync drafts."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from orderbound_api.erp.connection import ErpError, Row
from orderbound_api.erp.levels import rounded_up
from orderbound_api.erp.records import Draft, DraftLine, Flow, Item, Key, PastOrder, received_on
from orderbound_api.erp.tryton.client import as_date, from_date
from orderbound_api.erp.tryton.stock import Stock

_PURCHASES, _LINES = "purchase.purchase", "purchase.line"
_MOVE_FIELDS = "origin purchase product state internal_quantity effective_date to_location"
_HEADER = """state number party warehouse currency description comment purchase_date delivery_date payment_term contact
    invoice_party invoice_address invoice_method"""
_LINE = "purchase product quantity unit unit_price taxes description note delivery_date_edit delivery_date_store"
_SUPPLIERS_TERMS = ("currency", "payment_term", "invoice_address", "invoice_method")


class Purchases:
    scheduler_counts_drafts = False

    def __init__(self, stock: Stock) -> None:
        self.stock, self.client = stock, stock.client

    def check_rights(self) -> None:
        rights = self.client.call("ir.model.access", "get_access", [_PURCHASES])[_PURCHASES]
        if not all(rights[one] for one in ("create", "write", "delete")):
            raise ErpError("Tryton does not let its user draft purchases; add that user to the group Purchase")

    def past_orders(self, since: date) -> list[PastOrder]:
        stock, client = self.stock, self.client
        placed = ("state", "in", ("processing", "done")), ("purchase_date", ">=", from_date(since))
        purchases = client.by_id(_PURCHASES, "party purchase_date", stock.ours, *placed)
        receipts = (
            ("origin.purchase.purchase_date", ">=", from_date(since), _LINES),
            ("from_location.type", "=", "supplier"),
            ("state", "!=", "cancelled"),
        )
        deliveries = defaultdict(list)
        for move in client.rows("stock.move", _MOVE_FIELDS, stock.ours, *receipts):
            warehouse = stock.places.get(move["to_location"])
            if move["product"] in stock.products and isinstance(warehouse, int) and move["purchase"] in purchases:
                day = as_date(move["effective_date"]) if move["state"] == "done" else date.max
                line = move["purchase"], move["origin"], Key(move["product"], warehouse)
                deliveries[line].append(Flow(day, move["internal_quantity"]))
        return [
            PastOrder(key, purchases[number]["party"], as_date(purchases[number]["purchase_date"]), received_on(flows))
            for (number, _, key), flows in deliveries.items()
        ]

    def drafts(self, prefix: str, number: int | None = None) -> list[Draft]:
        domain = [self.stock.ours, ("reference", "like", f"{prefix}%"), ("state", "in", ("draft", "quotation"))]
        domain += [("id", "=", number)] if number else []
        purchases, lines = self.client.by_id(_PURCHASES, f"reference {_HEADER}", *domain), defaultdict(list)
        for line in self.client.rows(_LINES, _LINE, ("purchase", "in", list(purchases))):
            lines[line["purchase"]].append(line)
        numbers, remarks = {f"{_PURCHASES},{number}": number for number in purchases}, defaultdict(list)
        for model in ("ir.note", "ir.attachment"):
            for remark in self.client.rows(model, "resource", ("resource", "in", list(numbers))):
                remarks[numbers[remark["resource"]]].append(remark["id"])
        return [
            Draft(
                row["id"],
                row["number"] or f"purchase {row['id']}",
                row["warehouse"],
                row["reference"],
                [{name: row[name] for name in _HEADER.split()}, lines[row["id"]], remarks[row["id"]]],
            )
            for row in purchases.values()
        ]

    def create(self, lines: Sequence[DraftLine], mark: str) -> int:
        item = lines[0].item
        header = {"company": self.client.company, "party": item.supply.party, "warehouse": item.key.warehouse}
        # Only the forms fill in the supplier's terms, the prices and the taxes.
        form = self.client.call(_PURCHASES, "on_change_party", header)
        header |= {name: form[name] for name in _SUPPLIERS_TERMS if name in form}
        rows = [self._line(header, *line) for line in lines]
        (number,) = self.client.call(_PURCHASES, "create", [header | {"reference": mark, "lines": [["create", rows]]}])
        return int(number)

    def _line(self, header: Row, item: Item, quantity: float, due: date) -> Row:
        product = item.key.product
        unit = item.supply.purchase_unit or self.stock.products[product]["default_uom"]
        count = rounded_up(quantity / self.stock.size(unit, product), self.stock.units[unit]["rounding"])
        line: Row = {"type": "line", "product": product, "unit": unit, "quantity": count}
        form = self.client.call(_LINES, "on_change_product", line | {"purchase": header, "company": header["company"]})
        line |= {name: form.get(name) for name in ("unit_price", "product_supplier")}
        line["taxes"] = [["add", [tax["id"] for _, tax in form.get("taxes", {}).get("add", ())]]]
        return line | {"delivery_date_edit": True, "delivery_date_store": from_date(due)}

    def mark(self, draft: Draft, mark: str) -> None:
        self.client.call(_PURCHASES, "write", [draft.id], {"reference": mark})

    def remove(self, draft: Draft) -> None:
        self.client.call(_PURCHASES, "delete", [draft.id])
