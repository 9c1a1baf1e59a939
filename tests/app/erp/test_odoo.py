"""Ways of running Odoo that must not mislead a sync."""

import pytest

from app.erp.odoo_shop import RULES
from app.erp.trade import MONDAYS, TODAY, sync

pytestmark = pytest.mark.slow


@pytest.fixture
def shop(filled_odoo):
    """Products that a test adds are archived after it, so that the other tests do not see them."""
    filled_odoo.clear()
    known = dict(filled_odoo.products)
    yield filled_odoo
    filled_odoo.clear()
    added = [number for sku, number in filled_odoo.products.items() if sku not in known]
    filled_odoo.call("product.product", "action_archive", ids=added)
    filled_odoo.products = known


def test_an_archived_rule_or_one_on_a_shelf_is_left_alone(shop):
    main = shop.codes["main"]
    shop.add_rule("BOLT", "main", 0, 1, active=False)
    shelf = shop.create("stock.location", name="Shelf", location_id=shop.places["main"])
    shop.add_rule("EGG", "main", 0, 1, location_id=shelf)
    shop.add_rule("AT", "main", 0, 1, trigger="manual")
    written = sync(shop, "--write")
    assert "archived" in written.rows["BOLT", main]["error"]
    assert "another location" in written.rows["EGG", main]["error"]
    assert "manual_rule" in written.rows["AT", main]["warnings"]
    rules = shop.rules()
    assert (("BOLT", main) in rules, rules["EGG", main][:2], rules["AT", main][:2]) == (False, (0, 1), (12, 12))


def test_a_product_that_is_bought_for_each_sale_gets_no_rule(shop):
    shop.add_product("SOFA", lead_time=5)
    shop.move("supplier", "main", MONDAYS[0], [("SOFA", 2, "u")])
    shop.sell("main", MONDAYS[-2], [("SOFA", 2, "u")])
    route = shop.known("stock", "route_warehouse0_mto")
    shop.call("stock.route", "action_unarchive", ids=[route])
    shop.call("product.product", "write", ids=[shop.products["SOFA"]], vals={"route_ids": [(4, route)]})
    written = sync(shop, "--write", "--sku", "SOFA")
    assert ("bought_to_order" in written.said, shop.rules()) == (True, {})


def test_an_order_reaches_the_vendors_minimum_and_a_quotation_is_on_order(shop):
    key = "SACK", shop.codes["main"]
    shop.add_product("SACK", bought_in="dozen", lead_time=5, min_qty=4)
    shop.move("supplier", "main", MONDAYS[0], [("SACK", 14 * 2 + 11, "u")])
    for monday in MONDAYS[-2:]:
        shop.sell("main", monday, [("SACK", 14, "u")])
    written = sync(shop, "--write", "--sku", "SACK")
    assert shop.schedule() == written.figures("expected_order") == written.figures("order_quantity") == {key: 48}
    again = sync(shop, "--sku", "SACK")
    assert (again.figures("on_order"), again.figures("expected_order")) == ({key: 48}, {})


def test_a_delivery_in_several_steps_counts_once(shop):
    key, warehouse = ("CRATE", shop.codes["north"]), [shop.warehouses["north"]["id"]]
    shop.add_product("CRATE", lead_time=5)
    shop.move("supplier", "north", MONDAYS[0], [("CRATE", 30, "u")])
    shop.call("stock.warehouse", "write", ids=warehouse, vals={"delivery_steps": "pick_pack_ship"})
    # One order has been picked and waits to be packed. The other has not been touched.
    shop.sell("north", MONDAYS[-2], [("CRATE", 14, "u")])
    shop.sell("north", MONDAYS[-1], [("CRATE", 14, "u")], done=False)
    written = sync(shop, "--write", "--sku", "CRATE")
    row = written.rows[key]
    assert [float(row[name]) for name in ("on_hand", "reserved", "minimum", "expected_order")] == [30, 28, 12, 10]
    assert shop.schedule() == {key: 10}
    assert shop.ours(RULES, "qty_forecast")[0]["qty_forecast"] == 12


def test_a_warehouse_that_another_supplies_takes_no_vendors_terms_and_their_transfer_counts_once(shop):
    main, north = (shop.warehouses[name]["id"] for name in ("main", "north"))
    shop.add_product("NUT", lead_time=5)
    for name, weekly, stock in (("main", 14, 40), ("north", 7, 15)):
        shop.move("supplier", name, MONDAYS[0], [("NUT", stock, "u")])
        for monday in MONDAYS[-2:]:
            shop.move(name, "customer", monday, [("NUT", weekly, "u")])
    shop.call("stock.warehouse", "write", ids=[north], vals={"resupply_wh_ids": [(4, main)]})
    (route,) = shop.read("stock.route", "id", ("supplied_wh_id", "=", north))
    shop.call("product.product", "write", ids=[shop.products["NUT"]], vals={"route_ids": [(4, route["id"])]})
    arguments = ("--sku", "NUT", "--lead-time-days", "2")
    key_in = {name: ("NUT", code) for name, code in shop.codes.items()}
    assert sync(shop, "--write", *arguments).figures("minimum") == {key_in["main"]: 12, key_in["north"]: 3}
    # The first run raises the transfer, and the second the purchase that makes up for it.
    assert shop.schedule() == {}
    after = sync(shop, *arguments)
    assert (after.figures("on_order"), after.figures("reserved")) == ({key_in["north"]: 2}, {key_in["main"]: 2})
    assert shop.schedule() == after.figures("expected_order") == {key_in["main"]: 2}


def test_a_return_counts_against_the_week_of_its_order(shop):
    shop.add_product("LAMP", lead_time=5)
    shop.move("supplier", "main", MONDAYS[0], [("LAMP", 40, "u")])
    order = shop.sell("main", MONDAYS[-2], [("LAMP", 20, "u")])
    shop.sell("main", MONDAYS[-1], [("LAMP", 14, "u")])
    (line,) = shop.read("sale.order.line", "id", ("order_id", "=", order))
    shop.move("customer", "main", TODAY, [("LAMP", 6, "u")], sale_line_id=line["id"])
    assert sync(shop, "--sku", "LAMP").figures("minimum") == {("LAMP", shop.codes["main"]): 12}
