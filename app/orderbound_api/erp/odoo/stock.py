"""Odoo's products and places, and the goods that lie in them."""

from collections import defaultdict

from orderbound_api.erp.connection import Row
from orderbound_api.erp.odoo.client import Client
from orderbound_api.erp.records import Key, Place, Transit

_PRODUCT_FIELDS = """default_code display_name uom_id product_tmpl_id standard_price cost_currency_id lst_price
    currency_id route_ids route_from_categ_ids"""
_WAREHOUSE_FIELDS = "code lot_stock_id wh_input_stock_loc_id buy_to_resupply mto_pull_id in_type_id"
_OUTSIDE: dict[str, Place] = {"customer": "customer", "production": "production"}


class Stock:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.ours = ("company_id", "=", client.company)
        self.units = client.by_id("uom.uom", "name factor", archived=True)
        self.warehouses = client.by_id("stock.warehouse", _WAREHOUSE_FIELDS, self.ours)
        fields = _PRODUCT_FIELDS + " bom_ids" * ("bom_ids" in client.fields("product.product"))
        self.products = client.by_id("product.product", fields, ("is_storable", "=", True), ("purchase_ok", "=", True))
        locations = client.by_id("stock.location", "usage warehouse_id parent_path", archived=True)
        self._paths = {number: _path(location) for number, location in locations.items()}
        self.places = {number: self._place(location) for number, location in locations.items()}
        # A rule counts only what lies in or under its location, and so nothing that is in quarantine or already picked.
        self.stock_places = {
            number: place
            for number, place in self.places.items()
            if isinstance(place, int) and f"/{self.warehouses[place]['lot_stock_id']}/" in self._paths[number]
        }

    def _place(self, location: Row) -> Place:
        if location["usage"] == "internal" and location["warehouse_id"] in self.warehouses:
            return int(location["warehouse_id"])
        if location["usage"] in ("internal", "transit"):
            return Transit(location["id"])
        return _OUTSIDE.get(location["usage"], "other")

    def location(self, key: Key) -> int:
        """The stock location of the item's warehouse."""
        return int(self.warehouses[key.warehouse]["lot_stock_id"])

    def locations_above(self, key: Key) -> list[int]:
        """The item's stock location, and those that hold it, the nearest first."""
        return [int(number) for number in reversed(self._paths[self.location(key)].strip("/").split("/"))]

    def size(self, unit: int, product: int) -> float:
        """How many of the product's own units one of these is."""
        return float(self.units[unit]["factor"] / self.units[self.products[product]["uom_id"]]["factor"])

    def on_hand(self) -> defaultdict[Key, float]:
        stock: defaultdict[Key, float] = defaultdict(float)
        stored = ("location_id.usage", "=", "internal")
        for quant in self.client.rows("stock.quant", "product_id location_id quantity", self.ours, stored):
            if warehouse := self.stock_places.get(quant["location_id"]):
                stock[Key(quant["product_id"], warehouse)] += quant["quantity"]
        return stock


def _path(location: Row) -> str:
    """The ids of the location and those above it, each between slashes."""
    return f"/{location['parent_path']}"
