"""Tryton's products and places, and the goods that lie in them or move between them."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date

from orderbound_api.erp.connection import Row
from orderbound_api.erp.records import OWN_DRAFT, TRANSFER_LOOKBACK, Key, Move, Place, Transit
from orderbound_api.erp.tryton.client import Client, as_date, from_date

OPEN = ("draft", "assigned")
# A purchase gets its moves only when it is processed, which may be some time after it is confirmed.
_UNPROCESSED = ("draft", "quotation", "confirmed")
_PRODUCT_FIELDS = "code name template default_uom purchase_uom cost_price list_price_used"
_MOVE_FIELDS = "product state internal_quantity from_location to_location effective_date planned_date"
_BOUGHT = ("type", "=", "goods"), ("consumable", "=", False), ("purchasable", "=", True)
_OUTSIDE: dict[str, Place] = {"customer": "customer", "production": "production"}


class Stock:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.ours = ("company", "=", client.company)
        self.units = client.by_id("product.uom", "symbol factor rounding", active_test=False)
        self.products = client.by_id("product.product", _PRODUCT_FIELDS, *_BOUGHT)
        self.warehouses = client.by_id("stock.location", "code name", ("type", "=", "warehouse"))
        locations = client.rows("stock.location", "type warehouse", active_test=False)
        self.places = {location["id"]: self._place(location) for location in locations}

    def _place(self, location: Row) -> Place:
        if location["type"] in ("storage", "view") and location["warehouse"] in self.warehouses:
            return int(location["warehouse"])
        return Transit(location["id"]) if location["type"] == "storage" else _OUTSIDE.get(location["type"], "other")

    def size(self, unit: int, product: int) -> float:
        """How many of the product's own units one of these is."""
        return float(self.units[unit]["factor"] / self.units[self.products[product]["default_uom"]]["factor"])

    def on_hand(self) -> defaultdict[Key, float]:
        stock: defaultdict[Key, float] = defaultdict(float)
        for warehouse in self.warehouses:
            now = {"locations": [warehouse], "stock_date_end": from_date(self.client.today)}
            for product in self.client.rows("product.product", "quantity", *_BOUGHT, **now):
                stock[Key(product["id"], warehouse)] = product["quantity"]
        return stock

    def done_moves(self, since: date) -> tuple[list[Move], list[Move]]:
        """The done moves on the day they happened; and again, on the day their demand arose."""
        ends = [(f"{end}.type", "=", "storage") for end in ("from_location", "to_location")]
        transfers = [("effective_date", ">=", from_date(since - TRANSFER_LOOKBACK)), *ends]
        done, demand = [], []
        for row in self._rows(("state", "=", "done"), ["OR", ("effective_date", ">=", from_date(since)), transfers]):
            done.append(move := self._move(row))
            # A customer who waited for the goods wanted them on the planned day.
            if move.target == "customer" and row["planned_date"]:
                move = move._replace(day=min(move.day, as_date(row["planned_date"])))
            demand.append(move)
        return done, demand

    def open_moves(self) -> Iterator[Move]:
        return map(self._move, self._rows(("state", "in", OPEN)))

    def _rows(self, *domain: object) -> Iterator[Row]:
        rows = self.client.rows("stock.move", _MOVE_FIELDS, self.ours, *domain)
        return (row for row in rows if row["product"] in self.products)

    def _move(self, row: Row) -> Move:
        source, target = (self.places.get(row[end], "other") for end in ("from_location", "to_location"))
        return Move(row["product"], source, target, row["internal_quantity"], self._day(row))

    def _day(self, move: Row) -> date:
        """The day on which Tryton's own forecast puts a move."""
        if move["effective_date"]:
            return as_date(move["effective_date"])
        if move["state"] == "assigned":
            return self.client.today
        return as_date(move["planned_date"]) if move["planned_date"] else date.max

    def unconfirmed(self, replaced: Collection[int]) -> tuple[defaultdict[Key, float], set[Key]]:
        """All other purchases that have no moves yet; and the items that are in a draft of sync's own."""
        bought: defaultdict[Key, float] = defaultdict(float)
        own, fields = set(), "product quantity unit purchase.warehouse purchase.reference"
        domain = (
            ("purchase.company", "=", self.client.company),
            ("purchase.state", "in", _UNPROCESSED),
            ("moves", "=", None),
            ("quantity", ">", 0),
        )
        for line in self.client.rows("purchase.line", fields, *domain):
            if (product := line["product"]) in self.products and (purchase := line["purchase."])["id"] not in replaced:
                key = Key(product, purchase["warehouse"])
                bought[key] += line["quantity"] * self.size(line["unit"], product)
                if (purchase["reference"] or "").startswith(OWN_DRAFT):
                    own.add(key)
        return bought, own

    def drafted(self) -> defaultdict[Key, float]:
        """Purchases made from earlier requests that have no moves yet."""
        drafted: defaultdict[Key, float] = defaultdict(float)
        fields = "product warehouse computed_quantity purchase_line.quantity purchase_line.unit"
        domain = (
            ("origin", "like", "stock.order_point,%"),
            ("purchase_line", "!=", None),
            ("purchase_line.moves", "=", None),
            ("purchase_line.purchase.state", "!=", "cancelled"),
        )
        for request in self.client.rows("purchase.request", fields, self.ours, *domain):
            if (product := request["product"]) in self.products:
                line = request["purchase_line."]
                bought = line["quantity"] * self.size(line["unit"], product)
                drafted[Key(product, request["warehouse"])] += min(bought, request["computed_quantity"])
        return drafted
