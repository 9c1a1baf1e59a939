"""Sales out of a real ERP, levels in, and its own scheduler's orders out again."""

import pytest

import orderbound
from app.erp.trade import ITEMS, sync

pytestmark = pytest.mark.slow


def answers(shop, **more):
    """Orderbound's answers for what the shop's trade is known to be."""
    policy = {"period": "week", "service_level": 0.95, "method": "normal"} | more
    return {(sku, shop.codes[at]): orderbound.replenishment(**item, **policy) for (sku, at), item in ITEMS.items()}


def test_the_scheduler_raises_orderbounds_orders(shop):
    main, expected = shop.codes["main"], answers(shop)
    shop.add_rule("BOLT", "north", 1, 2)
    shop.add_rule("IDLE", "main", 0, 5)
    before = shop.rules()

    shown = sync(shop, "--page-size", "7")
    assert (shown.status, shop.rules()) == (0, before), shown.said
    assert "Nothing was written" in shown.said
    assert shown.having("to_update") == {("BOLT", shop.codes["north"])}
    assert shown.having("to_update", "to_create") == expected.keys()
    assert shown.having("skipped") == {("IDLE", main), ("'=ORPHAN", main)}
    assert "--lead-time-days" in shown.rows["'=ORPHAN", main]["error"]
    bolt = shown.rows["BOLT", main]
    assert [float(bolt[name]) for name in ("on_hand", "on_order", "reserved", "lead_time_days")] == [15, 8, 3, 10]

    written = sync(shop, "--write")
    assert (written.status, written.having("created", "updated")) == (0, expected.keys()), written.said
    rules = shop.rules()
    assert {key: rules[key][:2] for key in expected} == {
        key: (float(row["minimum"]), float(row["maximum"])) for key, row in shown.rows.items() if key in expected
    }
    assert (rules["IDLE", main], rules["AT", main][:2]) == (before["IDLE", main], (12, 12))

    again = sync(shop, "--write", "--strict")
    assert (again.status, again.having("unchanged"), shop.rules()) == (3, expected.keys(), rules)

    raised = shop.schedule()
    assert raised == pytest.approx(shown.figures("expected_order"))
    assert raised.keys() == {(sku, main) for sku in ("BOLT", "EGG", "FLOUR", "BELOW")}
    assert raised["BELOW", main] == 1
    for key, answer in expected.items():
        # The ERP stores flour to the hundredth of a kilogram.
        assert 0 <= raised.get(key, 0) - answer.order_quantity < 0.01, key
    assert sync(shop).having("unchanged") == expected.keys()


def test_with_a_lot_the_scheduler_orders_when_orderbound_does_and_up_to_its_maximum(shop):
    written = sync(shop, "--write", "--lot-size", "24")
    raised = shop.schedule()
    assert raised == pytest.approx(written.figures("expected_order"))
    expected = answers(shop, lot_size=24)
    assert raised.keys() == {key for key, answer in expected.items() if answer.order_quantity}
    for key, order in raised.items():
        answer = expected[key]
        assert answer.order_quantity <= order <= answer.order_up_to - answer.position, key


def test_the_erps_costs_and_prices_can_set_the_orders(shop):
    shown = sync(shop, policy=("--annual-holding-rate", "0.3", "--method", "normal", "--lead-time-days", "3"))
    expected = answers(shop, service_level=None, unit_cost=2, price=5, annual_holding_rate=0.3)
    orders = {key: answer.order_quantity for key, answer in expected.items() if answer.order_quantity}
    assert shown.figures("order_quantity") == pytest.approx(orders, abs=1e-5)
    assert "lacks a cost" in shown.rows["'=ORPHAN", shop.codes["main"]]["error"]


def test_a_forecast_under_lost_sales_is_stable_too(shop):
    policy = ("--fill-rate", "0.97", "--lost-sales", "--review-days", "7", "--lead-time-days", "3")
    written = sync(shop, "--write", policy=policy)
    assert len(written.having("created")) == len(ITEMS) + 1, written.said
    assert "no_supplier" in written.rows["'=ORPHAN", shop.codes["main"]]["warnings"]
    assert sync(shop, policy=policy).having("unchanged") == written.having("created")


def test_only_the_chosen_items_are_written(shop):
    shop.add_rule("BOLT", "north", 1, 2)
    shop.add_rule("EGG", "main", 1, 2)
    written = sync(shop, "--write", "--sku", "BOLT", "--existing-only")
    assert written.rows.keys() == written.having("updated") == {("BOLT", shop.codes["north"])}
    assert (len(shop.rules()), shop.rules()["EGG", shop.codes["main"]][:2]) == (2, (1, 2))
    assert sync(shop, "--warehouse", shop.codes["north"]).rows.keys() == written.rows.keys()
    unknown = sync(shop, "--write", "--sku", "NUT")
    assert (unknown.status, unknown.out, "'NUT' has no sales" in unknown.said) == (1, "", True)


def test_a_wrong_secret_or_database_is_named(shop):
    refused = sync(shop, **{shop.secret_name: "0wrong0secret0"})
    assert (refused.status, refused.out, shop.secret_name in refused.said) == (1, "", True)
    lost = sync(shop, "--database", "nothing")
    assert (lost.status, lost.out, "database" in lost.said) == (1, "", True)
