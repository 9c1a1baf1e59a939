"""Shelf lives and the dates of lots, where Tryton has the module stock_lot_sled."""

import math
from collections import defaultdict
from datetime import timedelta
from functools import cached_property

from orderbound_api.erp.connection import Row
from orderbound_api.erp.records import Expiry, Key, Lot, Place
from orderbound_api.erp.tryton.client import as_date, as_days, from_date
from orderbound_api.erp.tryton.stock import OPEN, Stock

# Tryton does nothing with a lot's other date, expiration_date.
_DATE = "shelf_life_expiration_date"


class Lots:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.client = stock, stock.client
        self.templates: dict[int, Row] = {}
        self.lots: defaultdict[Key, list[Row]] = defaultdict(list)
        self.delay = 0
        """The days before its date from which Tryton's forecast drops a lot."""
        if "shelf_life_state" not in self.client.call("product.template", "fields_get", ["shelf_life_state"], 0):
            return
        expiring = ("shelf_life_state", "in", ("optional", "required"))
        self.templates = self.client.by_id("product.template", "shelf_life_time", expiring)
        (settings,) = self.client.call("stock.configuration", "read", [1], ["shelf_life_delay"])
        self.delay = math.floor(as_days(settings["shelf_life_delay"])) if settings["shelf_life_delay"] else 0
        for warehouse in stock.warehouses:
            now = {"locations": [warehouse], "stock_date_end": from_date(self.client.today), "active_test": False}
            held = (_DATE, "!=", None), ("quantity", "!=", 0)
            for lot in self.client.rows("stock.lot", f"product quantity {_DATE}", *held, **now):
                self.lots[Key(lot["product"], warehouse)].append(lot)

    def expiry(self, key: Key, lead_days: float | None) -> Expiry | None:
        template = self.templates.get(self.stock.products[key.product]["template"], {})
        if not template and not self.lots[key]:
            return None
        # A lot is shipped up to its date and on it, and never after, whatever the delay.
        days, early = template.get("shelf_life_time"), max(self.delay, 0)
        return Expiry(
            shelf_life_days=days + 1 - early if days else None,
            lots=[Lot(as_date(lot[_DATE]) - timedelta(early), lot["quantity"]) for lot in self.lots[key]],
            lead_days=max((lead_days or 0) + self.delay - early, 0),
            horizon_days=math.inf if lead_days is None else 0,
            remedy="give its supplier a lead time, or " if lead_days is None else "",
        )

    def left_out(self, key: Key, lead_days: float | None) -> float:
        """The scheduler drops the lots that end before the first delivery, but counts those that have ended already."""
        limit = math.inf if lead_days is None else math.floor(lead_days) + self.delay
        return sum(
            lot["quantity"] + self._open_changes[key.warehouse, lot["id"]]
            for lot in self.lots[key]
            if 0 <= (as_date(lot[_DATE]) - self.client.today).days < limit
        )

    @cached_property
    def _open_changes(self) -> defaultdict[tuple[Place, int], float]:
        """By warehouse and lot. The moves of a lot that is dropped leave the forecast with it."""
        changes: defaultdict[tuple[Place, int], float] = defaultdict(float)
        domain = self.stock.ours, ("state", "in", OPEN), ("lot", "!=", None)
        for move in self.client.rows("stock.move", "lot internal_quantity from_location to_location", *domain):
            for end, sign in (("from_location", -1), ("to_location", 1)):
                changes[self.stock.places.get(move[end], "other"), move["lot"]] += sign * move["internal_quantity"]
        return changes
