"""An item's lead time, pack and least order are those of the way in which Odoo then supplies it."""

from datetime import date

import pytest

from app.erp.odoo_shop import RULES
from app.erp.trade import MONDAYS, TODAY, only, sell_two_a_day, sync

pytestmark = pytest.mark.slow


@pytest.fixture
def shop(odoo):
    return odoo


def days_until(moment):
    return (date.fromisoformat(moment[:10]) - TODAY).days


def test_a_vendors_line_that_odoo_added_gives_no_lead_time(shop):
    shop.add_product("NEW")
    key = sell_two_a_day(shop, "NEW")
    order = shop.buy("main", [("NEW", 1)])
    for step in ("button_confirm", "button_cancel"):
        shop.call("purchase.order", step, ids=[order])
    (line,) = shop.read("product.supplierinfo", "delay", ("product_tmpl_id", "=", shop.template("NEW")))
    assert line["delay"] == 0
    assert "vendor's line has a lead time of 0" in sync(shop, "--write", "--sku", "NEW").rows[key]["error"]
    written = sync(shop, "--write", "--sku", "NEW", "--lead-time-days", "10")
    assert (written.figures("minimum"), shop.schedule()) == ({key: 22}, {key: 21})


def test_a_manufactured_product_takes_the_days_to_build_it(shop):
    shop.add_product("WOOD")
    for sku, days in (("DESK", 21), ("STOOL", 0)):
        shop.add_product(sku, lead_time=2)
        sell_two_a_day(shop, sku)
        parts = [(0, 0, {"product_id": shop.products["WOOD"]})]
        bill = {"produce_delay": days, "product_uom_id": shop.units["dozen"], "bom_line_ids": parts}
        shop.create("mrp.bom", product_tmpl_id=shop.template(sku), **bill)
    written = sync(shop, "--write", *only("DESK", "STOOL"))
    row = written.rows["DESK", "MAIN"]
    assert (float(row["lead_time_days"]), float(row["minimum"]), row["supplier"]) == (21, 44, "")
    assert "bill of materials has a lead time of 0" in written.rows["STOOL", "MAIN"]["error"]
    assert shop.schedule() == {}
    (made,) = shop.ours("mrp.production", "product_uom_qty date_deadline")
    assert (made["product_uom_qty"], days_until(made["date_deadline"])) == (float(row["expected_order"]), 21)
    assert sync(shop, "--sku", "DESK").figures("on_order") == {("DESK", "MAIN"): 48}


def test_a_product_that_is_drop_shipped_or_bought_for_each_sale_gets_no_rule(shop):
    routes = {"BED": ("stock_dropshipping", "route_drop_shipping"), "SOFA": ("stock", "route_warehouse0_mto")}
    for sku, route in routes.items():
        shop.add_product(sku, lead_time=5)
        sell_two_a_day(shop, sku)
        shop.call("stock.route", "action_unarchive", ids=[shop.known(*route)])
        shop.add_route(sku, shop.known(*route))
    written = sync(shop, "--write", *only(*routes))
    assert "drop_shipped, 'BED'" in written.said and "bought_to_order, 'SOFA'" in written.said
    assert (shop.rules(), shop.schedule()) == ({}, {})


def test_an_order_that_the_vendor_ships_is_neither_demand_nor_on_order(shop):
    shop.add_product("RUG", lead_time=5)
    key = sell_two_a_day(shop, "RUG")
    route = shop.known("stock_dropshipping", "route_drop_shipping")
    shop.sell("main", MONDAYS[-2], [("RUG", 500, "u")], done=False, route_ids=[(4, route)])
    shop.call("purchase.order", "button_confirm", ids=[shop.ours("purchase.order.line", "order_id")[0]["order_id"]])
    shop.sell("main", MONDAYS[-1], [("RUG", 300, "u")], done=False, route_ids=[(4, route)])
    written = sync(shop, "--write", "--sku", "RUG")
    assert [written.figures(name) for name in ("minimum", "on_order", "reserved")] == [{key: 12}, {}, {}]
    assert shop.schedule() == {key: 11}


def test_a_branch_is_supplied_only_by_a_route_that_its_product_has(shop):
    branch = shop.add_warehouse("west", buy_to_resupply=False, resupply_wh_ids=[(4, shop.warehouses["main"]["id"])])
    (route,) = shop.read("stock.route", "rule_ids", ("supplied_wh_id", "=", branch))
    shop.add_product("NUT", lead_time=5)
    main, west = sell_two_a_day(shop, "NUT", left=12), sell_two_a_day(shop, "NUT", "west")
    arguments = ("--sku", "NUT", "--lead-time-days", "2")
    assert "no route supplies it" in sync(shop, "--write", *arguments).rows[west]["error"]
    assert (shop.rules().keys(), shop.schedule()) == ({main}, {})

    shop.add_route("NUT", route["id"])
    # Main's 12 grow by the branch's demand for five days and a night, and by a unit for its rounding.
    assert sync(shop, *arguments).figures("minimum") == {main: 25, west: 6}
    shop.write("stock.rule", route["rule_ids"][0], delay=3)
    assert sync(shop, "--write", *arguments).figures("minimum") == {main: 25, west: 8}
    # The first run raises the transfer, and the second the purchase that makes up for it.
    assert shop.schedule() == {main: 13}
    after = sync(shop, *arguments)
    assert (after.figures("on_order"), after.figures("reserved")) == ({main: 13, west: 7}, {main: 7})
    assert (after.figures("expected_order"), shop.schedule()) == ({main: 7}, {main: 13 + 7})


def test_routes_that_go_round_in_a_circle_skip_only_their_item(shop):
    shop.add_product("LOOP", lead_time=5)
    key = sell_two_a_day(shop, "LOOP")
    step = {"name": "Again", "action": "pull", "procure_method": "make_to_order"}
    step |= {"location_src_id": shop.places["main"], "location_dest_id": shop.places["main"]}
    step["picking_type_id"] = shop.warehouses["main"]["in_type_id"]
    shop.add_route("LOOP", shop.create("stock.route", name="Circle", rule_ids=[(0, 0, step)]))
    written = sync(shop, "--write", *only("LOOP", "BELOW"))
    assert "Odoo 19.0 refused" in written.rows[key]["error"] and "endless loop" in written.rows[key]["error"]
    assert shop.schedule() == {("BELOW", "MAIN"): 1}


def test_an_order_reaches_the_vendors_minimum_and_a_quotation_is_on_order(shop):
    shop.add_product("SACK", bought_in="dozen", lead_time=5, min_qty=4)
    key = sell_two_a_day(shop, "SACK", left=11)
    written = sync(shop, "--write", "--sku", "SACK")
    assert shop.schedule() == written.figures("expected_order") == written.figures("order_quantity") == {key: 48}
    again = sync(shop, "--sku", "SACK")
    assert (again.figures("on_order"), again.figures("expected_order")) == ({key: 48}, {})


def test_with_price_tiers_the_terms_are_those_of_the_line_that_odoo_takes(shop):
    """Each has a line at 3 for any quantity, and a second one."""
    other = shop.create("res.partner", name="Wholesaler")
    cases = {
        "CHEAPER": (2, {"price": 2, "delay": 20, "sequence": 9}),
        "DEARER": (2, {"price": 4, "delay": 20, "min_qty": 5}),
        "BULK": (2, {"price": 24, "delay": 20, "min_qty": 1, "unit": "dozen"}),
        "RIVAL": (5, {"price": 2, "delay": 5, "min_qty": 500, "partner_id": other}),
    }
    for sku, (days, second) in cases.items():
        shop.add_product(sku, lead_time=days, price=3)
        shop.add_price(sku, **second)
        sell_two_a_day(shop, sku)
    written = sync(shop, "--write", *only(*cases))
    lead_times = {sku: days for (sku, _), days in written.figures("lead_time_days").items()}
    assert lead_times == {"CHEAPER": 20, "DEARER": 2, "BULK": 20, "RIVAL": 5}
    assert shop.schedule() == written.figures("expected_order")
    assert [written.figures("expected_order")[sku, "MAIN"] for sku in cases] == [41, 5, 48, 11]
    planned = {line["product_id"]: line["date_planned"] for line in shop.ours("purchase.order.line", "date_planned")}
    assert {sku: days_until(planned[shop.products[sku]]) for sku in cases} == lead_times


def test_a_faster_tier_counts_only_if_the_usual_order_reaches_it(shop):
    shop.add_product("TILE", lead_time=20, price=3)
    bulk = shop.add_price("TILE", price=2, delay=4, min_qty=50)
    key = sell_two_a_day(shop, "TILE")
    for policy, price, days in (((), 3, 20), (("--review-days", "40"), 2, 4), (("--lot-size", "60"), 2, 4)):
        shop.clear()
        written = sync(shop, "--write", "--sku", "TILE", *policy)
        assert (written.figures("lead_time_days"), "price_tiers" in written.said) == ({key: days}, True)
        assert shop.schedule() == written.figures("expected_order")
        assert shop.ours("purchase.order.line", "price_unit")[0]["price_unit"] == price
    shop.write(RULES, shop.ours(RULES, "id")[0]["id"], supplier_id=bulk)
    chosen = sync(shop, "--sku", "TILE")
    assert (chosen.figures("lead_time_days"), "price_tiers" in chosen.said) == ({key: 4}, False)


def test_a_quotation_that_odoo_overlooks_is_on_order_and_warned_of(shop):
    shop.add_warehouse("dock", reception_steps="two_steps")
    shop.add_product("PIPE", lead_time=5)
    shop.move("supplier", "dock", MONDAYS[0], [("PIPE", 29, "u")])
    for monday in MONDAYS[-2:]:
        shop.sell("dock", monday, [("PIPE", 14, "u")])
    shop.buy("dock", [("PIPE", 30)])
    written = sync(shop, "--write", "--sku", "PIPE")
    assert (written.figures("on_order"), "moves_not_counted" in written.said) == ({("PIPE", "DOCK"): 30}, True)
    assert shop.schedule() == written.figures("expected_order") == {("PIPE", "DOCK"): 11}


def test_a_draft_suits_its_vendors_line_and_has_one_currency(shop):
    """Two weeks take 28 pegs, which the Baker sells from a dozen up. Only 3 are lacking."""
    shop.add_product("PEG", lead_time=9, price=3, sequence=0)
    shop.add_price("PEG", "dozen", partner_id=shop.customer, min_qty=1, price=24, delay=2, sequence=0)
    sell_two_a_day(shop, "PEG", "north", left=29)
    for sku in ("MUG", "POT"):
        shop.add_product(sku, lead_time=5, price=4)
        sell_two_a_day(shop, sku, "north")
    shop.set_price_in_pounds("POT", 6)
    written = sync(shop, "--draft-orders", "--write", "--warehouse", "NORTH", "--review-days", "14")
    terms = {sku: shop.terms(draft) for draft, (sku,) in shop.drafts().items()}
    assert {sku: (*one[:3], one[4]) for sku, one in terms.items()} == {
        "PEG": (1, shop.units["dozen"], 24, "USD"),
        "MUG": (37, shop.units["u"], 4, "USD"),
        "POT": (37, shop.units["u"], 6, "GBP"),
    }, written.said


def test_the_scheduler_counts_a_draft_where_goods_are_received_in_steps(shop):
    shop.add_warehouse("gate", reception_steps="two_steps")
    shop.add_product("TIN", lead_time=5)
    sell_two_a_day(shop, "TIN", "gate")
    shop.add_rule("TIN", "gate", 12, 12)
    written = sync(shop, "--draft-orders", "--write", "--warehouse", "GATE")
    assert (shop.schedule(), list(shop.drafts().values())) == ({}, [{"TIN": 11}]), written.said
