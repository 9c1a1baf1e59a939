"""Sync against an Odoo and a Tryton that have their expiry modules. The other tests' ERPs do not."""

from datetime import timedelta

import pytest

from app.erp.odoo_shop import RULES, odoo_shop
from app.erp.trade import MONDAYS, TODAY, sell_two_a_day, sync
from app.erp.tryton_shop import tryton_shop

pytestmark = pytest.mark.slow

MILK, JAM = ("MILK", "MAIN"), ("JAM", "MAIN")
COLUMNS = ["shelf_life_days", "expired", "expiring", "expected_waste", "expected_waste_value"]


def fill(shop):
    """Each sells 2 a day and needs 12. Of MILK's 22, 7 have expired, 4 of 10 will in three days, and 5 are fresh."""
    for sku, left in (("MILK", 22 + 9), ("JAM", 1)):
        shop.add_product(sku, lead_time=5)
        sell_two_a_day(shop, sku, left=left)
    shop.move("main", "scrap", MONDAYS[-1], [("MILK", 9, "u")])
    shop.set_shelf_life("MILK", 20)
    for quantity, days in ((3, -4), (4, -1), (10, 2), (5, 15)):
        shop.add_lot("MILK", quantity, TODAY + timedelta(days))


def shown(run, key, *names):
    assert run.status == 0, run.said
    return [float(run.rows[key][name]) if run.rows[key][name] else None for name in names]


def check_levels(shop, milk_ordered, **login):
    written = sync(shop, "--write", **login)
    assert shown(written, MILK, "on_hand", "minimum", "maximum", "order_quantity") == [15, 12, 12, 1]
    assert shown(written, MILK, *COLUMNS) == [20, 7, 4, 0, 0]
    assert shown(written, JAM, *COLUMNS) == [None] * 5
    assert list(written.rows[MILK])[-6:] == ["past_lead_time_days", *COLUMNS]
    assert {"expired_stock", "lots_miscounted"} <= set(written.rows[MILK]["warnings"].split(";"))
    assert "moves_not_counted" not in written.said
    assert shop.schedule() == written.figures("expected_order") == {MILK: milk_ordered, JAM: 11}


def test_odoo_counts_a_lot_until_its_removal_date_and_gets_no_rule_that_would_buy_it_again():
    with odoo_shop("expiry") as shop:
        fill(shop)
        # With the horizon of a year that Odoo starts with, its scheduler counts none of the lots.
        shop.add_rule("MILK", "main", 1, 1)
        assert [rule["qty_forecast"] for rule in shop.ours(RULES, "qty_forecast")] == [0]
        skipped = sync(shop, "--write")
        assert (skipped.having("skipped"), shop.rules()[MILK][:2]) == ({MILK}, (1, 1)), skipped.said
        assert "set the Replenishment Horizon to 0" in skipped.rows[MILK]["error"]

        shop.write("res.company", shop.known("base", "main_company"), horizon_days=0)
        check_levels(shop, milk_ordered=12 - 5)

        shop.clear()
        (lifo,) = shop.read("product.removal", "id", ("method", "=", "lifo"))
        shop.write("stock.location", shop.warehouses["main"]["view_location_id"], removal_strategy_id=lifo["id"])
        drafted = sync(shop, "--draft-orders", "--write", "--lost-sales")
        # The fresh 5 go first, so only 1 of the 10 sells in time, and none is left when the order comes.
        assert shown(drafted, MILK, "on_hand", "shelf_life_days", "expired", "expiring") == [15, 20, 7, 9]
        assert list(shop.drafts().values()) == [{"MILK": 2, "JAM": 2}]


def test_tryton_counts_a_lot_until_its_shelf_life_date_less_the_delay(tmp_path):
    with tryton_shop(tmp_path, "expiry") as shop:
        fill(shop)
        login = {"TRYTON_USER": "keeper", "TRYTON_PASSWORD": "a-keeper's-password"}
        groups = [shop.find("res.group", name=name) for name in ("Stock", "Stock Administration")]
        place = {"companies": [["add", [shop.company]]], "company": shop.company, "groups": [["add", groups]]}
        shop.create("res.user", name="Keeper", login="keeper", password=login["TRYTON_PASSWORD"], **place)
        # Its scheduler counts the 3 whose date has passed.
        check_levels(shop, milk_ordered=12 - 5 - 3, **login)
