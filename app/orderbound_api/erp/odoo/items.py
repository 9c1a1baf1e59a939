"""Odoo's products, with their rules, moves and supply, as items."""

from collections.abc import Collection
from datetime import date, timedelta

from orderbound import Notice
from orderbound_api.erp.demand import demand_of, transfers_of
from orderbound_api.erp.odoo.lots import Lots
from orderbound_api.erp.odoo.moves import Moves, quotations
from orderbound_api.erp.odoo.prices import Prices
from orderbound_api.erp.odoo.routes import Routes
from orderbound_api.erp.odoo.rules import Rules
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.odoo.supply import Supplies
from orderbound_api.erp.records import BOUGHT_TO_ORDER, Item, Key, flows_of, skus_of, total

_DROP_SHIPPED = Notice(
    "drop_shipped",
    "its vendor ships it to the customers, so stock that a rule ordered would lie unused; archive any rule that it has",
)
_NO_RATE = Notice(
    "no_costs",
    "its price and its cost are in different currencies, and the company has no exchange rate for them; "
    "enter one, or give --service-level or --fill-rate",
)


def read_items(stock: Stock, rules: Rules, since: date, replaced: Collection[int]) -> list[Item]:
    client, prices, routes = stock.client, Prices(stock), Routes(stock)
    supplies = Supplies(stock, prices, routes)
    (company,) = client.rows("res.company", "horizon_days", ("id", "=", client.company))
    moves, on_hand, lots = Moves(stock, since), stock.on_hand(), Lots(stock)
    demand, done, confirmed = demand_of(moves.demand, since), flows_of(moves.done), flows_of(moves.open)
    quoted, counted = map(flows_of, quotations(stock, replaced))
    skus, sent = skus_of(stock.products, "default_code", "display_name"), transfers_of(moves.demand, since)

    def never_stocked(key: Key) -> Notice | None:
        if routes.drop_shipping & routes.of_product(key.product):
            return _DROP_SHIPPED
        return BOUGHT_TO_ORDER if routes.to_order & routes.of_product(key.product) and not rules.rule(key) else None

    def item(key: Key) -> Item:
        product, price = stock.products[key.product], prices.sales_price(key.product)
        terms = supplies.terms(key, rules.row(key))
        horizon = client.today + timedelta(terms.planned_days + company["horizon_days"])
        left_out = lots.left_out(key, horizon)
        return Item(
            key,
            sku=skus[key.product],
            location=stock.warehouses[key.warehouse]["code"],
            description=product["display_name"],
            unit=stock.units[product["uom_id"]]["name"],
            precision=rules.precision,
            unit_cost=product["standard_price"],
            price=price or 0.0,
            supply=terms.supply,
            demand=demand[key],
            on_hand=on_hand[key],
            open_moves=confirmed[key] + quoted[key],
            forecast=on_hand[key] - left_out + total(confirmed[key], last=horizon) + total(counted[key]),
            rule=rules.rule(key),
            obstacle=rules.obstacle(key) or never_stocked(key) or terms.obstacle,
            warnings=[*rules.warnings(key), *filter(None, [terms.warning])],
            gaps=[*filter(None, [terms.gap, _NO_RATE if price is None else None])],
            done_moves=done[key],
            expiry=lots.expiry(key, terms.planned_days, company["horizon_days"]),
            left_out=left_out,
            sent=sent[key],
        )

    keys = {
        key for key in (*demand, *rules.items()) if key.product in stock.products and key.warehouse in stock.warehouses
    }
    items: dict[Key, Item] = {}
    # A warehouse that supplies another is read even if it has shipped nothing yet.
    while keys := keys - items.keys():
        items |= {key: item(key) for key in sorted(keys)}
        keys = {Key(key.product, source) for key in keys if (source := items[key].supply.source)}
    return [items[key] for key in sorted(items)]
