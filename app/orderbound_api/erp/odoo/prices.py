"""Odoo's prices: what products sell for, and the vendor's line that an order takes."""

import math
from collections import defaultdict

from orderbound_api.erp.connection import Row
from orderbound_api.erp.odoo.stock import Stock

_LINE_FIELDS = """product_tmpl_id product_id partner_id sequence delay min_qty price price_discounted currency_id
    product_uom_id date_start date_end"""


class Prices:
    def __init__(self, stock: Stock) -> None:
        client = stock.client
        self.stock, self.today = stock, str(client.today)
        self.currencies = client.by_id("res.currency", "rate date", archived=True)
        self.lines = client.by_id("product.supplierinfo", _LINE_FIELDS, ("company_id", "in", (client.company, False)))
        partners = sorted({line["partner_id"] for line in self.lines.values()})
        self.vendors = client.by_id("res.partner", "display_name", ("id", "in", partners))
        self.price_lists = defaultdict(list)
        # Odoo's own order of preference.
        for line in sorted(self.lines.values(), key=lambda line: (line["sequence"], -line["min_qty"], line["price"])):
            self.price_lists[line["product_tmpl_id"]].append(line)

    def sales_price(self, product: int) -> float | None:
        """In the currency of its cost; None if that takes an exchange rate that nobody entered.

        A product that companies share has its price in the first company's currency, and its cost in each one's own.
        """
        row = self.stock.products[product]
        price, cost = self.currencies[row["currency_id"]], self.currencies[row["cost_currency_id"]]
        # Odoo takes a missing rate to be 1.
        has_rate = price is cost or price["date"] or price["rate"] != cost["rate"]
        return row["lst_price"] * cost["rate"] / price["rate"] if has_rate else None

    def least_quantity(self, line: Row, product: int) -> float:
        return float(line["min_qty"] * self.stock.size(line["product_uom_id"], product))

    def vendor_lines(self, product: int) -> list[Row]:
        """Those that are valid today, in order of preference. If none is, Odoo takes the first all the same."""
        lines = [
            line
            for line in self.price_lists[self.stock.products[product]["product_tmpl_id"]]
            if line["product_id"] in (False, product) and line["partner_id"] in self.vendors
        ]
        return [line for line in lines if self._is_valid(line)] or lines[:1]

    def _is_valid(self, line: Row) -> bool:
        return bool((line["date_start"] or self.today) <= self.today <= (line["date_end"] or self.today))

    def line_for(self, lines: list[Row], product: int, quantity: float = math.inf) -> Row:
        """The first vendor who sells so few, and the cheapest of its lines that do. Odoo's API does not tell this."""
        eligible = [line for line in lines if self.least_quantity(line, product) <= quantity]
        return min(
            (line for line in eligible if line["partner_id"] == eligible[0]["partner_id"]),
            key=lambda line: (
                line["price_discounted"] / self.currencies[line["currency_id"]]["rate"],
                line["sequence"],
                line["id"],
            ),
        )
