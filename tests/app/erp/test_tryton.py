"""Ways of running Tryton that must not mislead a sync."""

from datetime import timedelta

import pytest

from app.erp.trade import MONDAYS, TODAY, placed, sell_two_a_day, sync

pytestmark = pytest.mark.slow


@pytest.fixture
def shop(tryton):
    drafts = tryton.call("stock.move", "search", [("state", "=", "draft")])
    yield tryton
    added = tryton.call("stock.move", "search", [("state", "=", "draft"), ("id", "not in", drafts)])
    tryton.call("stock.move", "delete", added)


def test_a_shipment_that_waited_for_stock_is_demand_on_its_planned_day(shop):
    shop.add_product("LATE", lead_time=5)
    shop.move("supplier", "main", MONDAYS[-3], [("LATE", 15, "u")])
    shop.sell("main", MONDAYS[-3], [("LATE", 14, "u")])
    shop.move("supplier", "main", MONDAYS[-1], [("LATE", 28, "u")])
    for planned in MONDAYS[-2:]:
        shop.move("main", "customer", MONDAYS[-1], [("LATE", 14, "u")], planned=planned)
    assert sync(shop, "--write", "--sku", "LATE").figures("minimum") == {("LATE", "MAIN"): 12}
    assert shop.schedule() == {("LATE", "MAIN"): 11}


def test_open_orders_that_tryton_does_not_count_are_warned_of(shop):
    shop.move("supplier", "main", TODAY - timedelta(3), [("BELOW", 50, "u")], done=False)
    shop.move("supplier", "main", TODAY + timedelta(8), [("EGG", 10, "dozen")], done=False)
    written = sync(shop, "--write")
    assert {key[0] for key, row in written.rows.items() if "moves_not_counted" in row["warnings"]} == {"BELOW", "EGG"}
    assert written.figures("on_order")["EGG", "MAIN"] == 120
    assert shop.schedule() == pytest.approx(written.figures("expected_order"))


def test_a_purchase_drafted_from_a_request_is_on_order(shop):
    key = "BOLT", "MAIN"
    sync(shop, "--write", "--sku", "BOLT")
    ordered = shop.schedule()[key]
    header = {"party": shop.party, "warehouse": shop.warehouses["main"], "currency": shop.currency}
    purchase = shop.create("purchase.purchase", company=shop.company, **header)
    line = {"product": shop.products["BOLT"], "quantity": ordered - 5, "unit": shop.units["u"]}
    shop.create("purchase.line", purchase=purchase, requests=[["add", [shop.find("purchase.request")]]], **line)
    shown = sync(shop, "--sku", "BOLT")
    assert shown.figures("on_order")[key] == 8 + ordered - 5
    assert shop.schedule() == shown.figures("expected_order") == shown.figures("order_quantity") == {key: 5}


def test_an_item_that_comes_from_another_warehouse_is_not_made_a_purchase(shop):
    route = {"location": shop.places["north"], "provisioning_location": shop.places["main"], "company": shop.company}
    shop.create("stock.order_point", product=shop.products["BOLT"], type="internal", target_quantity=1, **route)
    written = sync(shop, "--write", "--sku", "BOLT")
    assert (written.having("skipped"), written.having("created")) == ({("BOLT", "NORTH")}, {("BOLT", "MAIN")})


def test_the_rights_that_the_manual_names_suffice_and_a_refused_write_is_listed(shop):
    groups = [shop.find("res.group", name=name) for name in ("Stock", "Purchase Request", "Purchase")]
    login = {"TRYTON_USER": "planner", "TRYTON_PASSWORD": "a-planner's-pässword"}
    place = {"companies": [["add", [shop.company]]], "company": shop.company, "groups": [["add", groups]]}
    user = shop.create("res.user", name="Planner", login="planner", password=login["TRYTON_PASSWORD"], **place)
    refused = sync(shop, "--write", **login)
    assert (refused.status, len(refused.having("refused")), shop.rules()) == (1, 6, {}), refused.said
    assert "0 rule(s) were written" in refused.said
    shop.call("res.user", "write", [user], {"groups": [["add", [shop.find("res.group", name="Stock Administration")]]]})
    assert sync(shop, "--write", **login).having("created") == refused.having("refused")


def test_only_drafts_need_the_right_to_purchase(shop):
    login = {"TRYTON_USER": "keeper", "TRYTON_PASSWORD": "a-keeper's-password"}
    groups = [shop.find("res.group", name=name) for name in ("Stock", "Stock Administration")]
    place = {"companies": [["add", [shop.company]]], "company": shop.company, "groups": [["add", groups]]}
    user = shop.create("res.user", name="Keeper", login="keeper", password=login["TRYTON_PASSWORD"], **place)
    shop.add_product("JAR", lead_time=5)
    key = sell_two_a_day(shop, "JAR")
    shop.receive(placed(shop, MONDAYS[0], "JAR"), MONDAYS[1])
    written = sync(shop, "--write", "--sku", "JAR", **login)
    assert (written.having("created"), written.figures("past_lead_time_days")) == ({key}, {key: 7}), written.said

    refused = sync(shop, "--draft-orders", "--write", **login)
    assert (refused.status, "add that user to the group Purchase" in refused.said) == (1, True), refused.said
    shop.call("res.user", "write", [user], {"groups": [["add", [shop.find("res.group", name="Purchase")]]]})
    assert (sync(shop, "--draft-orders", "--write", **login).status, len(shop.drafts())) == (0, 1)
