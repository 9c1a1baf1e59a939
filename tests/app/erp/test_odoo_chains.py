"""A warehouse is stocked for the sales of the branches that Odoo resupplies from it, and they count once."""

import pytest

from app.erp.trade import MONDAYS, sell_two_a_day, sync

pytestmark = pytest.mark.slow
# A branch rounds its orders up to whole units, and its source keeps one for that.
ROUNDING = 1


def resupplied(shop, name, sku, days, own_sales=0):
    """Main ships 14 a week to the branch, which sells them. It buys in five days."""
    branch = shop.add_warehouse(name, buy_to_resupply=False, resupply_wh_ids=[(4, shop.warehouses["main"]["id"])])
    (route,) = shop.read("stock.route", "rule_ids", ("supplied_wh_id", "=", branch))
    shop.write("stock.rule", route["rule_ids"][0], delay=days)
    shop.add_product(sku, lead_time=5)
    shop.add_route(sku, route["id"])
    shop.move("supplier", "main", MONDAYS[0], [(sku, 29 + 2 * own_sales, "u")])
    shop.move("supplier", name, MONDAYS[0], [(sku, 1, "u")])
    for monday in MONDAYS[-2:]:
        shop.move("main", name, monday, [(sku, 14, "u")])
        shop.move(name, "customer", monday, [(sku, 14, "u")])
        if own_sales:
            shop.move("main", "customer", monday, [(sku, own_sales, "u")])
    return (sku, "MAIN"), (sku, shop.codes[name])


def test_a_branch_s_sales_count_once_beside_its_source_s_own(odoo):
    main, branch = resupplied(odoo, "east", "SCREW", days=3, own_sales=21)
    # 3 a day for the lead time and a review, and the branch's 2 a day for the lead time and a night.
    assert sync(odoo, "--sku", "SCREW").figures("minimum") == {main: 3 * 6 + 2 * 6 + ROUNDING, branch: 2 * 4}


def test_a_source_that_only_ships_buys_for_the_whole_chain(odoo):
    main, branch = resupplied(odoo, "south", "WASHER", days=3)
    assert sync(odoo, "--sku", "WASHER").figures("minimum") == {main: 2 * 6 + ROUNDING, branch: 2 * 4}
    # Both lead times and a review, less the unit at each place.
    drafted = sync(odoo, "--draft-orders")
    assert 0 <= drafted.figures("order_quantity")[main] - (2 * 9 - 2) <= 2 * ROUNDING
    assert drafted.rows[branch]["status"] == "skipped"


def test_a_source_that_has_shipped_nothing_yet_gets_a_rule(odoo):
    branch = odoo.add_warehouse("quay", buy_to_resupply=False, resupply_wh_ids=[(4, odoo.warehouses["main"]["id"])])
    odoo.add_product("PIN", lead_time=5)
    odoo.add_route("PIN", odoo.read("stock.route", "id", ("supplied_wh_id", "=", branch))[0]["id"])
    sell_two_a_day(odoo, "PIN", "quay")
    written = sync(odoo, "--write", "--sku", "PIN", "--lead-time-days", "2")
    assert written.figures("minimum") == {("PIN", "MAIN"): 12 + ROUNDING, ("PIN", "QUAY"): 6}
    assert odoo.schedule() == {("PIN", "MAIN"): 12 + ROUNDING}


def test_if_a_branch_cannot_be_planned_its_transfers_are_its_source_s_demand(odoo):
    main, branch = resupplied(odoo, "hill", "RIVET", days=0)
    run = sync(odoo, "--sku", "RIVET")
    assert (run.figures("minimum"), run.having("skipped")) == ({main: 12}, {branch})
    assert "not_a_chain" in run.rows[main]["warnings"] and "lead_time_days in HILL" in run.said
