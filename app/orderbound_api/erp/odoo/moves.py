"""The goods that have moved in Odoo or are yet to, and the orders behind them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

from orderbound_api.erp.connection import Row
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.records import TRANSFER_LOOKBACK, Move, Place

_FIELDS = "product_id state date quantity product_uom product_qty location_id location_dest_id location_final_id"
_OPEN = ("waiting", "confirmed", "partially_available", "assigned")


class _SalesLine(NamedTuple):
    product: int
    ordered: float
    delivered: float
    day: date


class Moves:
    def __init__(self, stock: Stock, since: date) -> None:
        self.stock, self.client = stock, stock.client
        self.done: list[Move] = []
        """As the warehouses' stock locations see them."""
        self.open: list[Move] = []
        """Likewise, on the day they are due."""
        self.demand: list[Move] = []
        """As whole warehouses see them, on the day the demand arose."""

        # One day more, since the user's day may start before UTC's.
        start = since - timedelta(1)
        wanted = ["|", ("state", "in", _OPEN), "&", ("state", "in", ("done", "cancel")), ("date", ">=", str(start))]
        has_sales = "sale_line_id" in self.client.fields("stock.move")
        lines = self._sales_lines(wanted) if has_sales else {}
        moves_of_line = defaultdict(list)
        for row in self._rows(_FIELDS + " sale_line_id" * has_sales, *wanted):
            if row["state"] != "cancel":
                (self.done if row["state"] == "done" else self.open).append(self._move(row, stock.stock_places))
            if row.get("sale_line_id") in lines:
                moves_of_line[row["sale_line_id"]].append(row)
            elif row["state"] == "done":
                self.demand.append(self._asked_for(row))
        for number, rows in moves_of_line.items():
            self.demand += self._ordered(lines[number], rows)
        self.demand += self._earlier_transfers(start)

    def _rows(self, fields: str, *domain: Any) -> Iterator[Row]:
        rows = self.client.rows("stock.move", fields, self.stock.ours, *domain)
        return (row for row in rows if row["product_id"] in self.stock.products)

    def _move(self, row: Row, places: Mapping[int, Place]) -> Move:
        product, target, quantity = row["product_id"], row["location_dest_id"], row["product_qty"]
        if row["state"] == "done":
            # product_qty is what was asked for, which need not be what was moved.
            quantity = row["quantity"] * self.stock.size(row["product_uom"], product)
        else:
            # The later steps of a delivery or a receipt do not exist until the first is done.
            target = row["location_final_id"] or target
        source, target = (places.get(location, "other") for location in (row["location_id"], target))
        return Move(product, source, target, quantity, self.client.day(row["date"]))

    def _asked_for(self, row: Row) -> Move:
        """A delivery that fell short with no backorder keeps what the customer asked for."""
        move = self._move(row, self.stock.places)
        return move._replace(quantity=max(move.quantity, row["product_qty"])) if move.target == "customer" else move

    def _ordered(self, line: _SalesLine, rows: list[Row]) -> list[Move]:
        """An order is demand in full on the day it was placed, however late or short it is delivered or sent back."""
        own = [(self._move(row, self.stock.places), row["state"]) for row in rows if row["product_id"] == line.product]
        moves = [move for move, state in own if state != "cancel"]
        deliveries = [(move, state) for move, state in own if move.target == "customer"]
        shipped = sum(move.quantity for move, state in deliveries if state == "done")
        coming = sum(move.quantity for move, state in deliveries if state in _OPEN)
        # The line's own figure is net of returns, but includes what other apps delivered, such as the point of sale.
        shortfall = line.ordered - max(shipped, line.delivered) - coming
        if deliveries and round(shortfall, 9) > 0:
            latest, _ = deliveries[-1]
            moves.append(latest._replace(quantity=shortfall))
        # A kit is delivered as its components.
        moves += [
            self._asked_for(row) for row in rows if row["product_id"] != line.product and row["state"] != "cancel"
        ]
        return [move._replace(day=line.day) for move in moves]

    def _sales_lines(self, moves: list[Any]) -> dict[int, _SalesLine]:
        """The lines of confirmed orders that have such moves."""
        client, ours = self.client, self.stock.ours
        confirmed = ours, ("state", "=", "sale")
        orders = client.by_id("sale.order", "date_order", *confirmed, ("order_line.move_ids", "any", moves))
        fields, lines = "order_id product_id product_uom_qty qty_delivered product_uom_id", {}
        for row in client.rows("sale.order.line", fields, ours, ("move_ids", "any", moves)):
            if order := orders.get(row["order_id"]):
                product = row["product_id"]
                size = self.stock.size(row["product_uom_id"], product) if product in self.stock.products else 1
                ordered, delivered = row["product_uom_qty"] * size, row["qty_delivered"] * size
                lines[row["id"]] = _SalesLine(product, ordered, delivered, client.day(order["date_order"]))
        return lines

    def _earlier_transfers(self, start: date) -> Iterator[Move]:
        earlier = ("state", "=", "done"), ("date", ">=", str(start - TRANSFER_LOOKBACK)), ("date", "<", str(start))
        ends = [(f"{end}.usage", "in", ("internal", "transit")) for end in ("location_id", "location_dest_id")]
        return (self._move(row, self.stock.places) for row in self._rows(_FIELDS, *earlier, *ends))


def quotations(stock: Stock, replaced: Collection[int]) -> tuple[list[Move], list[Move]]:
    """Unconfirmed purchases, which have no moves yet: those that will reach the stock, and those that rules count."""
    client, coming, counted = stock.client, [], []
    unconfirmed = stock.ours, ("state", "in", ("draft", "sent", "to approve"))
    receipts = client.by_id("stock.picking.type", "default_location_dest_id", archived=True)
    orders = client.by_id("purchase.order", "picking_type_id", *unconfirmed, ("id", "not in", list(replaced)))
    places = stock.stock_places | {row["wh_input_stock_loc_id"]: number for number, row in stock.warehouses.items()}
    fields = "order_id product_id product_uom_qty date_planned location_final_id"
    for line in client.rows("purchase.order.line", fields, *unconfirmed):
        if line["product_id"] in stock.products and line["order_id"] in orders:
            receipt = receipts[orders[line["order_id"]]["picking_type_id"]]
            location = line["location_final_id"] or receipt["default_location_dest_id"]
            if warehouse := places.get(location):
                day = client.day(line["date_planned"]) if line["date_planned"] else client.today
                coming.append(Move(line["product_id"], "other", warehouse, line["product_uom_qty"], day))
                if location == stock.warehouses[warehouse]["lot_stock_id"]:
                    counted.append(coming[-1])
    return coming, counted
