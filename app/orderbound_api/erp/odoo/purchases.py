"""Odoo's purchase orders: those that were placed, and the requests for quotation that sync drafts."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from orderbound_api.erp.connection import ErpError, Row
from orderbound_api.erp.levels import rounded_up
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.records import Draft, DraftLine, Flow, Item, Key, PastOrder, received_on

_ORDERS, _LINES = "purchase.order", "purchase.order.line"
_MOVE_FIELDS = "purchase_line_id product_id state date quantity product_uom product_qty location_dest_id"
# The messages show a note or an attachment that someone has added.
_HEADER = """state partner_id picking_type_id currency_id partner_ref date_order note priority user_id payment_term_id
    fiscal_position_id incoterm_id message_ids message_attachment_count activity_ids"""
_LINE = "order_id product_id name product_qty product_uom_id price_unit discount tax_ids date_planned"
_VENDORS_TERMS = ("payment_term_id", "fiscal_position_id")


class Purchases:
    scheduler_counts_drafts = True

    def __init__(self, stock: Stock, precision: float) -> None:
        self.stock, self.client, self.precision = stock, stock.client, precision

    def check_rights(self) -> None:
        if not all(self.client.call(_ORDERS, "has_access", operation=one) for one in ("create", "write", "unlink")):
            remedy = "give the API key's user the right Purchase: User"
            raise ErpError(f"{self.client.connection.name} does not let its user draft purchases; {remedy}")

    def past_orders(self, since: date) -> list[PastOrder]:
        stock, client = self.stock, self.client
        confirmed = stock.ours, ("state", "=", "purchase"), ("order_id.date_approve", ">=", str(since))
        lines = client.by_id(_LINES, "product_id partner_id date_approve", *confirmed)
        receipts = ("purchase_line_id", "any", confirmed), ("location_id.usage", "=", "supplier")
        deliveries = defaultdict(list)
        for move in client.rows("stock.move", _MOVE_FIELDS, *receipts, ("state", "!=", "cancel")):
            product, warehouse = move["product_id"], stock.places.get(move["location_dest_id"])
            if product in stock.products and isinstance(warehouse, int) and move["purchase_line_id"] in lines:
                flow = Flow(date.max, move["product_qty"])
                if move["state"] == "done":
                    flow = Flow(client.day(move["date"]), move["quantity"] * stock.size(move["product_uom"], product))
                deliveries[move["purchase_line_id"], Key(product, warehouse)].append(flow)
        return [
            PastOrder(key, lines[line]["partner_id"], client.day(lines[line]["date_approve"]), received_on(flows))
            for (line, key), flows in deliveries.items()
        ]

    def drafts(self, prefix: str, number: int | None = None) -> list[Draft]:
        domain = [self.stock.ours, ("origin", "=like", f"{prefix}%"), ("state", "in", ("draft", "sent", "to approve"))]
        domain += [("id", "=", number)] if number else []
        orders, lines = self.client.by_id(_ORDERS, f"name origin {_HEADER}", *domain), defaultdict(list)
        for line in self.client.rows(_LINES, _LINE, ("order_id", "in", list(orders))):
            lines[line["order_id"]].append(line)
        warehouses = {row["in_type_id"]: warehouse for warehouse, row in self.stock.warehouses.items()}
        return [
            Draft(
                order["id"],
                order["name"],
                warehouses.get(order["picking_type_id"]),
                order["origin"],
                [{name: order[name] for name in _HEADER.split()}, lines[order["id"]]],
            )
            for order in orders.values()
        ]

    def create(self, lines: Sequence[DraftLine], mark: str) -> int:
        item = lines[0].item
        values: Row = {"partner_id": item.supply.party, "company_id": self.client.company}
        # Only the form fills these in, and the taxes depend on them.
        wanted: Row = {name: {} for name in (*values, *_VENDORS_TERMS)}
        form = self.client.call(_ORDERS, "onchange", values=values, field_names=["partner_id"], fields_spec=wanted)
        values |= {name: value for name, value in form.get("value", {}).items() if name in _VENDORS_TERMS}
        values |= {"origin": mark, "picking_type_id": self.stock.warehouses[item.key.warehouse]["in_type_id"]}
        values["currency_id"] = item.supply.currency
        values["order_line"] = [(0, 0, self._line(*line)) for line in lines]
        return int(self.client.call(_ORDERS, "create", vals_list=[values])[0])

    def _line(self, item: Item, quantity: float, due: date) -> Row:
        """In the vendor's unit, since Odoo finds its price for no other."""
        product = item.key.product
        unit = item.supply.purchase_unit or self.stock.products[product]["uom_id"]
        return {
            "product_id": product,
            "product_qty": rounded_up(quantity / self.stock.size(unit, product), self.precision),
            "date_planned": self.client.noon(due),
            self.client.field_name(_LINES, "product_uom_id"): unit,
            # Where goods are received in several steps, a rule counts only a line that names its location.
            self.client.field_name(_LINES, "location_final_id"): self.stock.location(item.key),
        }

    def mark(self, draft: Draft, mark: str) -> None:
        self.client.call(_ORDERS, "write", ids=[draft.id], vals={"origin": mark})

    def remove(self, draft: Draft) -> None:
        # Odoo deletes only what is cancelled.
        for method in ("button_cancel", "unlink"):
            self.client.call(_ORDERS, method, ids=[draft.id])
