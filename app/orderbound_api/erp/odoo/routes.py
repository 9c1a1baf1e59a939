"""Ask Odoo how it would supply an item, and in how many days."""

from collections.abc import Hashable
from typing import NamedTuple

from orderbound_api.erp.connection import Row
from orderbound_api.erp.odoo.rules import RULES
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.records import Key


class Route(NamedTuple):
    actions: set[str]
    """What Odoo does to get the goods: "buy", "manufacture", or "pull" from other stock. Empty if it has no way."""
    lead_days: float
    bill_of_materials: Row
    """Empty unless the item is manufactured and has one."""
    orders_in_vendors_unit: bool
    source: int | None
    """The other warehouse that it pulls from."""


class Routes:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.client = stock, stock.client
        self.answers: dict[Hashable, Route] = {}
        steps = self.client.by_id("stock.rule", "route_id action location_dest_id")
        pulls = [warehouse["mto_pull_id"] for warehouse in stock.warehouses.values()]
        purchases = [step for step in steps.values() if step["action"] == "buy"]
        self.to_order = {steps[pull]["route_id"] for pull in pulls if pull in steps}
        self.buying = {step["route_id"] for step in purchases}
        self.drop_shipping = {
            step["route_id"] for step in purchases if stock.places.get(step["location_dest_id"]) == "customer"
        }

    def of_product(self, product: int) -> set[int]:
        return {*self.stock.products[product]["route_ids"], *self.stock.products[product]["route_from_categ_ids"]}

    def route(self, key: Key, rule: Row, line: Row) -> Route:
        """For the item's rule and a vendor's line, either of which may be empty."""
        product = self.stock.products[key.product]
        # Items that agree in all of this get one answer, which saves a call for each.
        terms = (
            (key.warehouse, rule.get("route_id") or None, line.get("delay")),
            (tuple(product["route_ids"]), tuple(product["route_from_categ_ids"])),
            key.product if product.get("bom_ids") or not line else None,
        )
        if terms not in self.answers:
            self.answers[terms] = self._ask(key, rule, line)
        return self.answers[terms]

    def _ask(self, key: Key, rule: Row, line: Row) -> Route:
        """Fills in the form of a new rule without saving it, so the answer is there before the item has a rule."""
        # A rule with no name would use up a number of Odoo's sequence.
        values = {"name": "Orderbound", "company_id": self.client.company, "product_id": key.product}
        values |= {"warehouse_id": key.warehouse, "location_id": self.stock.location(key)}
        values |= {"route_id": rule.get("route_id", False), "supplier_id": line.get("id", False)}
        wanted: Row = {self.client.field_name(RULES, name): {} for name in ("lead_days", "effective_route_id")}
        wanted[self.client.field_name(RULES, "rule_ids")] = {
            "fields": {"action": {}, "procure_method": {}, "location_src_id": {}}
        }
        if self.stock.products[key.product].get("bom_ids"):
            values["bom_id"] = rule.get("bom_id", False)
            wanted[self.client.field_name(RULES, "effective_bom_id")] = {}
        answer = self.client.call(RULES, "onchange", values=values, field_names=[], fields_spec=wanted)["value"]

        actions, source = set(), None
        for *_, step in answer.get("rule_ids", ()):
            if not step["action"].startswith("pull"):
                actions.add(step["action"])
            # Any other pull only passes the need on to the next step.
            elif step["procure_method"] != "make_to_order":
                actions.add("pull")
                place = self.stock.places.get(step["location_src_id"])
                source = place if isinstance(place, int) and place != key.warehouse else None
        bill: Row = {}
        if number := answer.get("effective_bom_id"):
            (bill,) = self.client.rows("mrp.bom", "produce_delay product_uom_id", ("id", "=", number), archived=True)
        return Route(actions, answer["lead_days"], bill, answer["effective_route_id"] in self.buying, source)
