"""Tryton's products, suppliers and order points, as items."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from orderbound import Notice
from orderbound_api.erp.connection import Row
from orderbound_api.erp.demand import demand_of
from orderbound_api.erp.records import (
    BOUGHT_TO_ORDER,
    Flow,
    Item,
    Key,
    Levels,
    Rule,
    Supply,
    flows_of,
    skus_of,
    total,
)
from orderbound_api.erp.tryton.client import Client, as_amount, as_days
from orderbound_api.erp.tryton.lots import Lots
from orderbound_api.erp.tryton.stock import Stock

RULES = "stock.order_point"

_RULE_FIELDS = "product location type provisioning_location min_quantity target_quantity"
_SUPPLIER_FIELDS = "template product sequence lead_time party.rec_name party.supplier_lead_time"
_NOT_BOUGHT = Notice("rule_elsewhere", "an order point of another type supplies it, so it is not bought here")
_DRAFT_NOT_COUNTED = Notice(
    "draft_not_counted",
    "it is in a draft from --draft-orders, which Tryton's scheduler does not count, so it may be bought twice; "
    "confirm or delete the draft",
)


def read_items(stock: Stock, since: date, replaced: Collection[int] | None) -> list[Item]:
    client = stock.client
    suppliers, lots = _Suppliers(client, stock), Lots(stock)
    rules, not_bought = _order_points(client, stock)
    done_moves, demand_moves = stock.done_moves(since)
    demand, done, coming = demand_of(demand_moves, since), flows_of(done_moves), flows_of(stock.open_moves())
    on_hand, drafted = stock.on_hand(), stock.drafted()
    unconfirmed, in_own_draft = stock.unconfirmed(replaced or ())
    to_order, skus = _bought_to_order(client), skus_of(stock.products, "code", "name")

    def item(key: Key) -> Item:
        product, warehouse = stock.products[key.product], stock.warehouses[key.warehouse]
        unit = stock.units[product["default_uom"]]
        obstacle = _NOT_BOUGHT if key in not_bought else BOUGHT_TO_ORDER if product["template"] in to_order else None
        # The scheduler counts only the purchases that came from its own requests.
        by_hand = 0 if replaced is None else round(unconfirmed[key] - drafted[key], 9)
        supply = suppliers.supply(key.product)
        left_out = lots.left_out(key, supply.lead_time_days)
        return Item(
            key,
            sku=skus[key.product],
            location=warehouse["code"] or warehouse["name"],
            description=product["name"],
            unit=unit["symbol"],
            precision=unit["rounding"],
            unit_cost=as_amount(product["cost_price"]),
            price=as_amount(product["list_price_used"]),
            supply=supply,
            demand=demand[key],
            on_hand=on_hand[key],
            open_moves=[*coming[key], Flow(date.max, by_hand)] if by_hand > 0 else coming[key],
            forecast=on_hand[key] - left_out + suppliers.lowest_change(key.product, coming[key]),
            rule=rules.get(key),
            drafted=drafted[key],
            obstacle=None if key in rules else obstacle,
            warnings=[_DRAFT_NOT_COUNTED] if key in in_own_draft else [],
            done_moves=done[key],
            expiry=lots.expiry(key, supply.lead_time_days),
            left_out=left_out,
        )

    keys = sorted({*demand, *rules})
    return [item(key) for key in keys if key.product in stock.products and key.warehouse in stock.warehouses]


def _order_points(client: Client, stock: Stock) -> tuple[dict[Key, Rule], set[Key]]:
    """The order points for purchases; and the items that are made, or brought from another warehouse."""
    rules, not_bought = {}, set()
    for row in client.rows(RULES, _RULE_FIELDS, stock.ours):
        key = Key(row["product"], row["location"])
        if row["type"] == "purchase":
            rules[key] = Rule(row["id"], Levels(row["min_quantity"], row["target_quantity"]))
        elif row["type"] != "internal":
            not_bought.add(key)
        elif row["provisioning_location"]:
            source, target = stock.places[row["provisioning_location"]], stock.places[row["location"]]
            if isinstance(target, int) and source != target:
                not_bought.add(Key(row["product"], target))
    return rules, not_bought


def _bought_to_order(client: Client) -> set[int]:
    """The templates that the optional module sale_supply buys for each sale."""
    if "supply_on_sale" not in client.call("product.template", "fields_get", ["supply_on_sale"], 0):
        return set()
    return set(client.by_id("product.template", "id", ("supply_on_sale", "=", "always")))


class _Suppliers:
    def __init__(self, client: Client, stock: Stock) -> None:
        self.stock, self.today = stock, client.today
        (settings,) = client.call("purchase.configuration", "read", [1], ["supply_period"])
        self.period = max(as_days(settings["supply_period"]), 1) if settings["supply_period"] else 1
        self.lines = defaultdict(list)
        rows = client.rows("purchase.product_supplier", _SUPPLIER_FIELDS, stock.ours)
        for row in sorted(rows, key=lambda row: (row["product"] is None, row["sequence"] or 0)):
            self.lines[row["template"]].append(row)

    def _lead_times(self, product: int) -> list[tuple[Row, float]]:
        """The suppliers that have a lead time, in order of preference."""
        return [
            (party, as_days(lead_time))
            for party, own in self._parties(product)
            if (lead_time := own or party["supplier_lead_time"])
        ]

    def _parties(self, product: int) -> list[tuple[Row, Row | None]]:
        """Every supplier, with its lead time for this product."""
        lines = self.lines[self.stock.products[product]["template"]]
        return [(line["party."], line["lead_time"]) for line in lines if line["product"] in (None, product)]

    def supply(self, product: int) -> Supply:
        """Stock that is already below its minimum is requested from the fastest supplier."""
        first: Row = next((party for party, _ in self._parties(product)), {})
        party, days = min(self._lead_times(product), key=lambda one: one[1], default=(first, None))
        own, bought = (self.stock.products[product][name] for name in ("default_uom", "purchase_uom"))
        unit = bought or own
        pack = self.stock.size(unit, product) * self.stock.units[unit]["rounding"]
        is_divisible = pack <= self.stock.units[own]["rounding"] < 1
        return Supply(
            party.get("rec_name"), days, None if is_divisible else pack, party=party.get("id"), purchase_unit=unit
        )

    def lowest_change(self, product: int, flows: list[Flow]) -> float:
        """Tryton looks at the lowest stock between the first and the next possible delivery, and ignores late moves."""
        if not (days := [days for _, days in self._lead_times(product)]):
            return total(flows, self.today)
        first, end = self.today + timedelta(min(days)), self.today + timedelta(max(days)) + timedelta(self.period)
        turns = {first, *(flow.day for flow in flows if first < flow.day < end)}
        return min(total(flows, self.today, day) for day in turns)
