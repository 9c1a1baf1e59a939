"""Ways of running Odoo that must not mislead a sync."""

import itertools
import json
import re

import httpx
import pytest

import orderbound
from app.erp.odoo_shop import RULES
from app.erp.relay import relay
from app.erp.trade import MONDAYS, TODAY, only, placed, sell_two_a_day, sync

pytestmark = pytest.mark.slow


@pytest.fixture
def shop(odoo):
    return odoo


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


def test_goods_that_go_to_a_branch_and_back_through_transit_are_no_demand(shop):
    (company,) = shop.read(
        "res.company", "internal_transit_location_id", ("id", "=", shop.known("base", "main_company"))
    )
    shop.places["transit"] = company["internal_transit_location_id"]
    shop.add_product("TENT", lead_time=5)
    key = sell_two_a_day(shop, "TENT")
    shop.move("supplier", "main", MONDAYS[0], [("TENT", 200, "u")])
    for week, ends in enumerate(itertools.pairwise(("main", "transit", "north", "transit", "main")), 2):
        shop.move(*ends, MONDAYS[week], [("TENT", 200, "u")])
    written = sync(shop, "--write", "--sku", "TENT")
    assert (written.rows.keys(), written.figures("minimum")) == ({key}, {key: 12})
    assert shop.schedule() == {}


def test_a_delivery_in_several_steps_counts_once(shop):
    key = "CRATE", "STEPS"
    shop.add_warehouse("steps", delivery_steps="pick_pack_ship")
    shop.add_product("CRATE", lead_time=5)
    shop.move("supplier", "steps", MONDAYS[0], [("CRATE", 30, "u")])
    # One order has been picked and waits to be packed. The other has not been touched.
    shop.sell("steps", MONDAYS[-2], [("CRATE", 14, "u")])
    shop.sell("steps", MONDAYS[-1], [("CRATE", 14, "u")], done=False)
    written = sync(shop, "--write", "--sku", "CRATE")
    row = written.rows[key]
    assert [float(row[name]) for name in ("on_hand", "reserved", "minimum", "expected_order")] == [16, 14, 12, 10]
    assert shop.schedule() == {key: 10}
    assert shop.ours(RULES, "qty_forecast")[0]["qty_forecast"] == 12


def test_a_return_counts_against_the_week_of_its_order(shop):
    shop.add_product("LAMP", lead_time=5)
    shop.move("supplier", "main", MONDAYS[0], [("LAMP", 40, "u")])
    order = shop.sell("main", MONDAYS[-2], [("LAMP", 20, "u")])
    shop.sell("main", MONDAYS[-1], [("LAMP", 14, "u")])
    (line,) = shop.read("sale.order.line", "id", ("order_id", "=", order))
    shop.move("customer", "main", TODAY, [("LAMP", 6, "u")], sale_line_id=line["id"])
    assert sync(shop, "--sku", "LAMP").figures("minimum") == {("LAMP", shop.codes["main"]): 12}


def test_an_order_that_is_shipped_short_with_no_backorder_counts_in_full(shop):
    skus = ("SHORT", "NONE", "UNSOLD", "TILL")
    for sku in skus:
        shop.add_product(sku, lead_time=5)
    shop.move("supplier", "main", MONDAYS[0], [("SHORT", 4, "u"), ("UNSOLD", 4, "u"), ("TILL", 29, "u")])
    for monday in MONDAYS[-2:]:
        lines = [("SHORT", 14, "u"), ("NONE", 14, "u"), ("TILL", 14, "u")]
        order = shop.sell("main", monday, lines, shipped=[2, 0, 0])
        # One delivery has no sales order. Another stands in for its order's own, as at a point of sale.
        shop.move("main", "customer", monday, [("UNSOLD", 14, "u"), ("TILL", 14, "u")], shipped=[2, 14])
        shop.write(
            "sale.order.line", shop.read("sale.order.line", "id", ("order_id", "=", order))[-1]["id"], qty_delivered=14
        )
    written = sync(shop, "--write", *only(*skus))
    assert written.figures("minimum") == {(sku, "MAIN"): 12 for sku in skus}
    assert shop.schedule() == {(sku, "MAIN"): 11 if sku == "TILL" else 12 for sku in skus}


def test_a_temporary_rule_is_no_rule_and_becomes_a_lasting_one(shop):
    key = "LID", "MAIN"
    shop.add_product("LID", lead_time=5)
    for monday in MONDAYS[-2:]:
        shop.sell("main", monday, [("LID", 14, "u")], done=False)
    shop.call(RULES, "action_open_orderpoints")
    (temporary,) = shop.ours(RULES, "trigger")
    shop.write(RULES, temporary["id"], qty_to_order_manual=500)
    assert (temporary["trigger"], sync(shop, "--existing-only").out) == ("manual", "")
    assert sync(shop, "--write", "--sku", "LID").having("created") == {key}
    assert shop.schedule() == {key: 28 + 12}
    # Opening the report again deletes the temporary rules whose shortage is covered.
    shop.call(RULES, "action_open_orderpoints")
    assert shop.rules()[key][:2] == (12, 12)


def test_stock_outside_the_rules_location_does_not_count(shop):
    shop.add_product("VIAL", lead_time=5)
    key = sell_two_a_day(shop, "VIAL", left=55)
    for name, parent in (("quarantine", "view_location_id"), ("rack", "lot_stock_id")):
        shop.places[name] = shop.create("stock.location", name=name, location_id=shop.warehouses["main"][parent])
    shop.move("main", "quarantine", MONDAYS[-1], [("VIAL", 50, "u")])
    shop.move("main", "rack", MONDAYS[-1], [("VIAL", 3, "u")])
    written = sync(shop, "--write", "--sku", "VIAL")
    assert (written.figures("on_hand"), written.figures("minimum")) == ({key: 5}, {key: 12})
    assert shop.schedule() == written.figures("expected_order") == written.figures("order_quantity") == {key: 7}


def test_variants_with_no_code_go_by_their_own_names(shop):
    size = shop.create("product.attribute", name="Size")
    sizes = [shop.create("product.attribute.value", name=name, attribute_id=size) for name in "SL"]
    values = {"attribute_line_ids": [(0, 0, {"attribute_id": size, "value_ids": sizes})], "is_storable": True}
    values["seller_ids"] = [(0, 0, {"partner_id": shop.supplier, "delay": 5})]
    template = shop.create("product.template", name="Shirt", **values)
    for name, variant in zip("SL", shop.read("product.product", "id", ("product_tmpl_id", "=", template)), strict=True):
        shop.products[f"Shirt ({name})"] = variant["id"]
        sell_two_a_day(shop, f"Shirt ({name})")
    written = sync(shop, "--write", "--sku", "Shirt (L)")
    assert shop.schedule() == written.figures("expected_order") == {("Shirt (L)", "MAIN"): 11}


@pytest.fixture
def tokyo(shop):
    """The administrator works for a second company, which keeps its books in yen and has no exchange rates."""
    first, user, yen = (shop.known("base", name) for name in ("main_company", "user_admin", "JPY"))
    shop.create("res.currency.rate", currency_id=shop.known("base", "USD"), company_id=first, rate=1)
    company = shop.create("res.company", name="Tokyo", currency_id=yen)
    shop.write("res.users", user, company_ids=[(4, company)], company_id=company)
    shop.add_warehouse("tokyo")
    yield
    shop.write("res.users", user, company_id=first)


def test_a_price_is_weighed_in_the_currency_of_the_cost(shop, tokyo):
    """It costs 300 yen, and sells for 5 dollars."""
    key, history = ("TEA", "TOKYO"), [9, 19]
    shop.add_product("TEA", lead_time=5)
    shop.write("product.product", shop.products["TEA"], standard_price=300)
    shop.move("supplier", "tokyo", MONDAYS[0], [("TEA", 29, "u")])
    for monday, sold in zip(MONDAYS[-2:], history, strict=True):
        shop.move("tokyo", "customer", monday, [("TEA", sold, "u")])
    policy = ("--annual-holding-rate", "0.3", "--method", "normal")
    assert "no exchange rate" in sync(shop, policy=policy).rows[key]["error"]
    shop.create("res.currency.rate", currency_id=shop.known("base", "USD"), name=str(MONDAYS[0]), rate=1 / 150)
    sync(shop, "--write", policy=policy)
    costs = {"unit_cost": 300, "price": 750, "annual_holding_rate": 0.3}
    answer = orderbound.replenishment(
        history=history, period="week", lead_time_days=5, on_hand=1, method="normal", **costs
    )
    assert shop.schedule() == {key: answer.order_quantity}


def as_later_version(**names):
    """A relay's answer, which gives fields these names and refuses their old ones."""

    def answer(call, forward):
        model = call.path.split("/")[-2]
        question = json.loads(call.body)
        if call.path.endswith("search_read"):
            if names.keys() & set(question["fields"]):
                return httpx.Response(500, json={"message": "Invalid field"})
            if model != "product.product":
                old_names = {new: old for old, new in names.items()}
                old_names["uom_id"] = "product_uom" if model == "stock.move" else "product_uom_id"
                call.body = json.dumps(
                    question | {"fields": [old_names.get(name, name) for name in question["fields"]]}
                )
        text = forward().text.replace('"server_version": "19.0"', '"server_version": "saas~19.4"')
        return httpx.Response(200, text=re.sub(r'"(\w+)":', lambda name: f'"{names.get(name[1], name[1])}":', text))

    return answer


def test_the_fields_of_later_versions_are_read_and_a_missing_one_names_the_version(shop):
    later = {"product_uom": "uom_id", "product_uom_id": "uom_id", "location_final_id": "forecasted_location_id"}
    with relay(shop, as_later_version(rounding="dropped", **later)) as url:
        written = sync(shop, "--write", url=url)
    assert written.status == 0, written.said
    assert sync(shop).having("unchanged") == written.having("created")
    assert shop.schedule() == pytest.approx(written.figures("expected_order"))
    with relay(shop, as_later_version(product_qty="dropped")) as url:
        refused = sync(shop, url=url)
    assert (refused.status, "Odoo saas~19.4 shows no field product_qty on stock.move" in refused.said) == (1, True)


def test_asking_how_items_are_supplied_leaves_no_trace_and_takes_few_calls(shop):
    paths, numbers = [], ("ir.sequence", "number_next_actual", ("code", "=", "stock.orderpoint"))
    before = shop.read(*numbers)
    with relay(shop, lambda call, forward: paths.append(call.path) or forward()) as url:
        shown = sync(shop, url=url)
    assert (shop.read(*numbers), shop.rules()) == (before, {})
    assert 0 < sum(path.endswith("onchange") for path in paths) < len(shown.rows)


def test_the_rights_that_the_manual_names_suffice(shop):
    """The administrator's key is the only one, so that user loses every other right for the while."""
    user, buyer = shop.known("base", "user_admin"), shop.known("purchase", "group_purchase_user")
    names = {"sales_team": "group_sale_salesman_all_leads", "base": "group_erp_manager", "stock": "group_stock_user"}
    groups, manager = [shop.known(*name) for name in names.items()], shop.known("stock", "group_stock_manager")
    shop.add_product("JAR", lead_time=5)
    key = sell_two_a_day(shop, "JAR")
    shop.receive(placed(shop, MONDAYS[0], "JAR"), MONDAYS[1])
    (before,) = shop.read("res.users", "group_ids", ("id", "=", user))
    shop.create("res.users", name="Deputy", login="deputy", group_ids=before["group_ids"])
    try:
        shop.write("res.users", user, group_ids=[(6, 0, groups)])
        refused = sync(shop)
        shop.write("res.users", user, group_ids=[(4, manager)])
        written, not_drafted = sync(shop, "--write"), sync(shop, "--draft-orders", "--write")
        shop.write("res.users", user, group_ids=[(4, buyer)])
        drafted = sync(shop, "--draft-orders", "--write")
    finally:
        shop.write("res.users", user, group_ids=[(6, 0, before["group_ids"])])
    assert (refused.status, "Inventory: Administrator" in refused.said) == (1, True)
    assert (not_drafted.status, "the right Purchase: User" in not_drafted.said) == (1, True), not_drafted.said
    assert (written.status, written.figures("past_lead_time_days")[key]) == (0, 7), written.said
    assert (drafted.status, len(shop.drafts())) == (0, 1), drafted.said
    assert drafted.figures("order_quantity") == pytest.approx(written.figures("expected_order"))
