"""What each ERP's moves say of demand and of stock."""

from datetime import timedelta

import pytest

from app.erp.trade import MONDAYS, only, sell_two_a_day, sync

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("arguments", [(), ("--history-start", str(MONDAYS[-3]))], ids=["all", "from between the two"])
def test_goods_moved_to_a_branch_and_back_are_no_demand(shop, arguments):
    sku = f"LOAN{len(arguments)}"
    shop.add_product(sku, lead_time=5)
    key = sell_two_a_day(shop, sku)
    shop.move("supplier", "main", MONDAYS[0], [(sku, 200, "u")])
    shop.move("main", "north", MONDAYS[2], [(sku, 200, "u")])
    for monday in MONDAYS[-2:]:
        shop.move("north", "main", monday + timedelta(1), [(sku, 100, "u")])
    written = sync(shop, "--write", "--sku", sku, *arguments)
    assert (written.rows.keys(), written.figures("minimum")) == ({key}, {key: 12})
    assert shop.schedule() == {}


def test_weeks_out_of_stock_do_not_lower_the_levels(shop):
    """Both sell 14 in four weeks of six. One has stock in the other two, and the other has none."""
    for sku, stock in (("SLOW", 29), ("OUT", 14)):
        shop.add_product(sku, lead_time=5)
        shop.move("supplier", "main", MONDAYS[0], [(sku, 28 + stock, "u")])
    shop.move("supplier", "main", MONDAYS[-1], [("OUT", 15, "u")])
    for day in (*MONDAYS[-6:-4], MONDAYS[-3] - timedelta(1), MONDAYS[-1]):
        shop.move("main", "customer", day, [("SLOW", 14, "u"), ("OUT", 14, "u")])
    written = sync(shop, "--write", *only("SLOW", "OUT"), policy=("--service-level", "0.5", "--method", "normal"))
    assert {sku: row["days_sold_out"] for (sku, _), row in written.rows.items()} == {"SLOW": "0", "OUT": "14"}
    assert written.figures("minimum") == {("SLOW", "MAIN"): 8, ("OUT", "MAIN"): 12}
    assert shop.schedule() == {("SLOW", "MAIN"): 7, ("OUT", "MAIN"): 11}


def test_an_item_that_is_restocked_after_each_sale_is_not_bought_for_sales_that_were_never_lost(shop):
    shop.add_product("KEG", lead_time=5)
    shop.move("supplier", "main", MONDAYS[0], [("KEG", 14, "u")])
    for monday in MONDAYS[-4:]:
        shop.move("main", "customer", monday, [("KEG", 14, "u")])
        shop.move("supplier", "main", monday + timedelta(3), [("KEG", 14, "u")])
    written = sync(shop, "--write", "--sku", "KEG")
    assert (written.figures("minimum"), "seldom_in_stock" in written.said) == ({("KEG", "MAIN"): 12}, True)
    assert shop.schedule() == {}


def test_products_with_no_code_and_one_name_can_be_told_apart(shop):
    for sku, lead_time in (("CUP1", 5), ("CUP2", 9)):
        shop.add_product(sku, lead_time=lead_time)
        sell_two_a_day(shop, sku)
        shop.remove_code(sku, "Cup")
    name = f"Cup #{shop.products['CUP2']}"
    assert sync(shop, "--write", "--sku", name).figures("minimum") == {(name, "MAIN"): 20}
    assert list(shop.schedule().values()) == [19]
