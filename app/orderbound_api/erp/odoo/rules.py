"""Odoo's reordering rules."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from orderbound import Notice
from orderbound_api.erp.connection import ErpError, Row
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.records import Key, Levels, Rule

RULES = "stock.warehouse.orderpoint"

_FIELDS = """product_id warehouse_id location_id product_min_qty product_max_qty active trigger create_uid
    replenishment_uom_id supplier_id route_id"""
_SUPERUSER = 1
_ARCHIVED = Notice("rule_archived", "its reordering rule is archived; restore or delete the rule to have it synced")
_ELSEWHERE = Notice("rule_elsewhere", "it has a rule on another location of the warehouse, which would order as well")
_MANUAL = Notice("manual_rule", "its rule's trigger is Manual, so Odoo proposes the order and does not raise it")


class Rules:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.client = stock, stock.client
        # Odoo says how it would supply an item only to those who may create its rule.
        if not self.client.call(RULES, "has_access", operation="create"):
            remedy = "give the API key's user the right Inventory: Administrator"
            raise ErpError(f"{self.client.connection.name} does not let its user create reordering rules; {remedy}")
        self.precision = 10.0 ** -self.client.fields(RULES)["product_min_qty"]["digits"][1]
        self.rows: defaultdict[Key, list[Row]] = defaultdict(list)
        for row in self._read():
            self.rows[Key(row["product_id"], row["warehouse_id"])].append(row)

    def _read(self, *domain: Any) -> Iterator[Row]:
        fields = _FIELDS + " bom_id" * ("bom_id" in self.client.fields(RULES))
        return self.client.rows(RULES, fields, self.stock.ours, *domain, archived=True)

    def items(self) -> list[Key]:
        """The items that have a lasting rule."""
        return [key for key, rows in self.rows.items() if not all(map(_is_temporary, rows))]

    def row(self, key: Key) -> Row:
        """The item's rule on its warehouse's stock location, even a temporary one. Empty if there is none."""
        return next((row for row in self.rows[key] if row["location_id"] == self.stock.location(key)), {})

    def rule(self, key: Key) -> Rule | None:
        row = self.row(key)
        return Rule(row["id"], _levels(row)) if row and not _is_temporary(row) else None

    def obstacle(self, key: Key) -> Notice | None:
        own = self.row(key)
        if any(row["active"] and row is not own and not _is_temporary(row) for row in self.rows[key]):
            return _ELSEWHERE
        return _ARCHIVED if own and not own["active"] else None

    def warnings(self, key: Key) -> list[Notice]:
        return [_MANUAL] if self.rule(key) and self.row(key)["trigger"] == "manual" else []

    def write(self, key: Key, levels: Levels) -> None:
        values: Row = {"product_min_qty": levels.minimum, "product_max_qty": levels.maximum}
        if not (row := self.row(key)):
            # Odoo puts a rule that names no location on its warehouse's stock location.
            place = {"product_id": key.product, "warehouse_id": key.warehouse}
            self.client.call(RULES, "create", vals_list=[place | values])
            return
        if _is_temporary(row):
            # A location holds one rule for a product, so this one becomes what a new rule would be.
            values |= {"trigger": "auto", "qty_to_order_manual": 0}
        self.client.call(RULES, "write", ids=[row["id"]], vals=values)

    def stored(self, key: Key) -> Levels | None:
        rows = self._read(("product_id", "=", key.product), ("location_id", "=", self.stock.location(key)))
        return next((_levels(row) for row in rows if not _is_temporary(row)), None)


def _is_temporary(row: Row) -> bool:
    """The Replenishment report makes such a rule for each shortage, and Odoo deletes it once that is covered."""
    return bool(row["create_uid"] == _SUPERUSER and row["trigger"] == "manual")


def _levels(row: Row) -> Levels:
    return Levels(row["product_min_qty"], row["product_max_qty"])
