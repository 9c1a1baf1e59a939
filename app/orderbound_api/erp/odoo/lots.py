"""Shelf lives and the dates of lots, where Odoo has the module product_expiry."""

from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from functools import cached_property

from orderbound_api.erp.connection import Row
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.records import Expiry, Key, Lot

_QUANT_FIELDS = "product_id location_id quantity reserved_quantity removal_date expiration_date"
_HALF_A_DAY = timedelta(hours=12)


class Lots:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.client = stock, stock.client
        self.products: dict[int, Row] = {}
        self.quants: defaultdict[Key, list[Row]] = defaultdict(list)
        if "use_expiration_date" not in self.client.fields("product.product"):
            return
        expiring = ("use_expiration_date", "=", True), ("tracking", "!=", "none")
        self.products = self.client.by_id("product.product", "expiration_time removal_time categ_id", *expiring)
        dated = "|", ("removal_date", "!=", False), ("expiration_date", "!=", False)
        stored = ("location_id.usage", "=", "internal")
        for quant in self.client.rows("stock.quant", _QUANT_FIELDS, stock.ours, stored, *dated):
            if warehouse := stock.stock_places.get(quant["location_id"]):
                self.quants[Key(quant["product_id"], warehouse)].append(quant)

    def expiry(self, key: Key, lead_days: float, horizon_days: float) -> Expiry | None:
        if not (product := self.products.get(key.product)):
            return None
        # Odoo holds 0 days where each lot's date is typed in.
        days = product["expiration_time"]
        return Expiry(
            shelf_life_days=days - max(product["removal_time"], 0) if days else None,
            lots=[Lot(self._last_day(quant), quant["quantity"]) for quant in self.quants[key]],
            newest_first=self._removal_method(key) == "lifo",
            lead_days=lead_days,
            horizon_days=horizon_days,
            remedy="set the Replenishment Horizon to 0 in Inventory's settings, or " if horizon_days else "",
        )

    def left_out(self, key: Key, horizon: date) -> float:
        """A rule's forecast drops what is to be removed by its horizon, unless that is reserved."""
        return sum(
            quant["quantity"] - quant["reserved_quantity"]
            for quant in self.quants[key]
            if quant["removal_date"] and quant["removal_date"][:10] <= str(horizon)
        )

    def _last_day(self, quant: Row) -> date:
        """Odoo reserves no lot after its removal date, and ships none unasked after that or its expiration date."""
        end = datetime.fromisoformat(min(filter(None, (quant["removal_date"], quant["expiration_date"]))))
        # These are times, and a day counts if the lot lasts until its noon.
        last_day = self.client.day(str(end - _HALF_A_DAY))
        has_passed = end.replace(tzinfo=UTC) <= datetime.now(UTC)
        return min(last_day, self.client.today - timedelta(1)) if has_passed else last_day

    def _removal_method(self, key: Key) -> str | None:
        """The product's own category decides, or else the nearest location from the stock location upwards."""
        categories, locations = self._removal_methods
        if method := categories.get(self.products[key.product]["categ_id"]):
            return method
        return next((locations[one] for one in self.stock.locations_above(key) if one in locations), None)

    @cached_property
    def _removal_methods(self) -> list[dict[int, str]]:
        methods, field = self.client.by_id("product.removal", "method"), "removal_strategy_id"
        return [
            {row["id"]: methods[row[field]]["method"] for row in self.client.rows(model, field, (field, "!=", False))}
            for model in ("product.category", "stock.location")
        ]
