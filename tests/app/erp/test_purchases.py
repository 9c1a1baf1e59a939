"""Lead times out of a real ERP's receipts, and purchase orders into it as drafts.

Each run of the command takes seconds, so a test follows one story through several of them.
"""

import math
from datetime import timedelta

import pytest

import orderbound
from app.erp.trade import ITEMS, MONDAYS, TODAY, only, sync

pytestmark = pytest.mark.slow


def needs():
    """Of the main warehouse. The ERP stores flour to the hundredth of a kilogram."""
    policy = {"period": "week", "service_level": 0.95, "method": "normal"}
    orders = {
        sku: orderbound.replenishment(**ITEMS[sku, "main"], **policy) for sku in ("BOLT", "EGG", "FLOUR", "BELOW")
    }
    return {sku: math.ceil(round(answer.order_quantity * 100, 6)) / 100 for sku, answer in orders.items()}


def test_drafts_replace_only_those_of_syncs_own_that_nobody_has_touched(shop, tmp_path):
    expected, bolt = needs(), ("BOLT", shop.codes["main"])
    shop.add_rule("BOLT", "main", 500, 500)
    rules, theirs = shop.rules(), shop.buy("north", [("BOLT", 7)])

    shown = sync(shop, "--draft-orders")
    assert (shown.status, shop.drafts().keys()) == (0, {theirs}), shown.said
    assert {sku: units for (sku, _), units in shown.figures("order_quantity").items()} == expected
    assert shown.figures("on_order")["BOLT", shop.codes["north"]] == 7

    terms = tmp_path / "suppliers.csv"
    terms.write_text(f"supplier,min_order_units\nmill,{round(sum(expected.values())) + 5}\nMil,1\n")
    topped_up = sync(shop, "--draft-orders", "--write", "--suppliers", str(terms))
    assert (topped_up.status, "'Mil'" in topped_up.said) == (0, True), topped_up.said
    (first,) = shop.drafts().keys() - {theirs}
    assert sum(shop.drafts()[first].values()) > sum(expected.values()) + 4

    written = sync(shop, "--draft-orders", "--write")
    (second,) = shop.drafts().keys() - {theirs}
    assert shop.drafts() == {theirs: {"BOLT": 7}, second: pytest.approx(expected)}, written.said
    assert (written.figures("on_order")[bolt], "removed" in written.said, shop.rules()) == (8, True, rules)
    again = sync(shop, "--draft-orders", "--write")
    assert (again.having("unchanged"), shop.drafts().keys()) == (written.having("drafted"), {theirs, second})

    shop.edit(second, "BOLT", expected["BOLT"] - 5)
    edited = sync(shop, "--draft-orders", "--write")
    (third,) = shop.drafts().keys() - {theirs, second}
    assert (shop.drafts()[second]["BOLT"], shop.drafts()[third]) == (expected["BOLT"] - 5, {"BOLT": 5})
    assert "draft_edited" in edited.said

    assert "scheduler_orders_too" in edited.rows[bolt]["warnings"]
    assert shop.schedule() == edited.figures("expected_order")
    assert ("draft_not_counted" in edited.rows[bolt]["warnings"]) == (shop.name == "tryton")


def test_a_draft_has_the_suppliers_price_and_tax_and_once_confirmed_is_on_order(shop):
    shop.add_product("CUP", bought_in="dozen", lead_time=5)
    shop.set_price("CUP", 30)
    shop.add_tax("CUP", 10)
    shop.move("supplier", "north", MONDAYS[0], [("CUP", 29, "u")])
    for monday in MONDAYS[-2:]:
        shop.move("north", "customer", monday, [("CUP", 14, "u")])
    arguments, cup = ("--draft-orders", "--write", "--warehouse", shop.codes["north"]), ("CUP", shop.codes["north"])
    written = sync(shop, *arguments)
    ((draft, lines),) = shop.drafts().items()
    assert (lines, shop.value(draft)) == ({"CUP": 12}, 33), written.said

    shop.confirm(draft, TODAY)
    after = sync(shop, *arguments)
    assert (after.figures("on_order"), after.having("drafted"), shop.drafts()) == ({cup: 12}, set(), {}), after.said


def test_past_receipts_give_a_missing_lead_time_and_check_a_stated_one(shop):
    skus, main = ("SLOW", "BLANK"), shop.codes["main"]
    shop.add_product("SLOW", lead_time=5)
    shop.add_product("BLANK", lead_time=5)
    shop.remove_lead_time("BLANK")
    for monday in MONDAYS[:4]:
        purchase = shop.buy("main", [(sku, 7) for sku in skus])
        shop.confirm(purchase, monday)
        shop.receive(purchase, monday + timedelta(20))
    for monday in MONDAYS[-2:]:
        shop.move("main", "customer", monday, [(sku, 13, "u") for sku in skus])

    shown = sync(shop, *only(*skus))
    assert shown.figures("lead_time_days") == {("SLOW", main): 5, ("BLANK", main): 20}, shown.said
    assert shown.figures("lead_time_std_days").keys() == {("BLANK", main)}
    assert "stated 5 days are used, but past receipts took 20.0" in shown.said

    shop.confirm(shop.buy("main", [("SLOW", 1)]), TODAY - timedelta(45))
    learnt = sync(shop, *only("SLOW"), "--learn-lead-times")
    # Four orders of 20 days, and a fifth of at least 45.
    assert 25 < learnt.figures("lead_time_days")["SLOW", main] < 35
    assert learnt.figures("minimum")["SLOW", main] > 4 * shown.figures("minimum")["SLOW", main]
