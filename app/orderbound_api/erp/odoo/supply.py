"""How Odoo supplies an item, as its lead time, pack and least order."""

from dataclasses import replace
from typing import NamedTuple

from orderbound import Notice
from orderbound_api.erp.connection import RefusedError, Row
from orderbound_api.erp.odoo.prices import Prices
from orderbound_api.erp.odoo.routes import Routes
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.records import Key, Supply

_NO_ROUTE = Notice("no_route", "no route supplies it in this warehouse, so a rule would order nothing; give it a route")
_NO_BILL = Notice("no_route", "its route is to manufacture it, but it has no bill of materials; add one")
_NO_VENDOR = Notice("no_vendor", "it has no vendor, so Odoo cannot order it; add one")


class Terms(NamedTuple):
    supply: Supply
    planned_days: float = 0.0
    """The lead time that the scheduler plans with, even if nobody entered it."""
    obstacle: Notice | None = None
    warning: Notice | None = None
    gap: Notice | None = None


class Supplies:
    def __init__(self, stock: Stock, prices: Prices, routes: Routes) -> None:
        self.stock, self.prices, self.routes = stock, prices, routes

    def terms(self, key: Key, rule: Row) -> Terms:
        chosen = self.prices.lines.get(rule.get("supplier_id", False))
        lines = [chosen] if chosen else self.prices.vendor_lines(key.product)
        # The scheduler plans with the line for the largest orders, however little it then buys.
        planned = self.prices.line_for(lines, key.product) if lines else {}
        try:
            route = self.routes.route(key, rule, planned)
        except RefusedError as error:
            return Terms(Supply(), obstacle=Notice("no_route", str(error)))
        multiple = rule.get("replenishment_uom_id")
        supply = Supply(pack_size=self._pack(multiple, key.product))

        if "manufacture" in route.actions:
            if not (bill := route.bill_of_materials):
                return Terms(supply, obstacle=_NO_BILL)
            pack = self._pack(multiple or bill["product_uom_id"], key.product)
            supply = Supply(lead_time_days=route.lead_days if bill["produce_delay"] else None, pack_size=pack)
            return Terms(supply, route.lead_days, gap=_no_lead_time("its bill of materials"))
        if "buy" in route.actions and lines:
            supply = self._bought(key, rule, lines, planned)
            return Terms(supply, route.lead_days, gap=_no_lead_time("its vendor's line"))
        if route.actions == {"pull"}:
            supply = replace(supply, lead_time_days=route.lead_days or None, source=route.source)
            return Terms(supply, route.lead_days, gap=_no_lead_time("the route that brings it"))
        # A warehouse's own route to buy applies only once the product has a vendor.
        if not lines and ("buy" in route.actions or self.stock.warehouses[key.warehouse]["buy_to_resupply"]):
            return Terms(supply, route.lead_days, warning=_NO_VENDOR)
        return Terms(supply, obstacle=_NO_ROUTE)

    def _bought(self, key: Key, rule: Row, lines: list[Row], planned: Row) -> Supply:
        """No order is to be smaller than the preferred vendors accept."""
        preferred = {line["partner_id"] for line in lines if line["sequence"] == lines[0]["sequence"]}
        steps = [(self.prices.least_quantity(line, key.product), line["partner_id"]) for line in lines]
        least = min(quantity for quantity, vendor in steps if vendor in preferred)
        quantities = sorted({quantity for quantity, _ in steps if quantity >= least})
        smallest, *tiers = (self._tier(key, rule, lines, planned, quantity) for quantity in quantities)
        return replace(smallest, tiers=tuple(tiers))

    def _tier(self, key: Key, rule: Row, lines: list[Row], planned: Row, quantity: float) -> Supply:
        line = self.prices.line_for(lines, key.product, quantity)
        # The goods are asked for on the planned day, and cannot come sooner than their own line says.
        slower = max(line, planned, key=lambda line: line["delay"])
        route = self.routes.route(key, rule, slower)
        unit = rule.get("replenishment_uom_id") or (line["product_uom_id"] if route.orders_in_vendors_unit else None)
        return Supply(
            supplier=self.prices.vendors.get(line["partner_id"], {}).get("display_name"),
            # When a purchase is confirmed, Odoo adds its vendor to the product with a delay of 0.
            lead_time_days=route.lead_days if line["delay"] else None,
            pack_size=self._pack(unit, key.product),
            min_order=quantity or None,
            party=line["partner_id"],
            purchase_unit=line["product_uom_id"],
            currency=line["currency_id"],
            own_days=max(route.lead_days - slower["delay"], 0),
        )

    def _pack(self, unit: int | None, product: int) -> float | None:
        is_pack = unit and unit != self.stock.products[product]["uom_id"]
        return self.stock.size(unit, product) if unit and is_pack else None


def _no_lead_time(source: str) -> Notice:
    cause = f"{source} has a lead time of 0, which Odoo stores when none was entered"
    return Notice("no_lead_time", f"{cause}; enter it, or give --lead-time-days")
