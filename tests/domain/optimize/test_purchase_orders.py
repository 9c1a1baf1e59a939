import numpy as np
import pytest
from scipy import stats

import orderbound
from orderbound import InputError
from orderbound.decisions.purchase_orders import purchase_orders
from orderbound.optimize.supplier_orders.moves import LineRange, cheapest_moves

# An order must cover two weeks, so with a mean of 100 and a std of 20 the level is 200 + 1.645 × 28.3 = 246.5.
COMMON = {"period": "week", "lead_time_days": 7, "review_days": 7, "service_level": 0.95, "method": "normal"}
COMMON |= {"mean": 100, "std": 20, "unit_cost": 2, "pack_size": 10, "supplier": "Acme"}


def ordered(items, **rules):
    return purchase_orders(items, suppliers=[{"supplier": "Acme", **rules}], **COMMON)


def outcome(reply):
    return [(one.order_quantity, one.reason) for one in reply.results]


def codes(reply):
    return [warning.code for warning in reply.results.warnings]


def test_without_rules_the_orders_are_the_replenishments_by_supplier():
    items = [
        {"sku": "a", "description": "Nails"},
        {"sku": "b", "supplier": "Bolt", "on_hand": 200},
        {"sku": "c", "supplier": " ACME", "on_hand": 100, "unit_cost": 0.1},
        {"sku": "d", "on_hand": 900},
    ]
    reply = purchase_orders(items, **COMMON)
    assert outcome(reply) == [(250, "needed"), (50, "needed"), (150, "needed"), (0, "not_needed")]
    assert [one.order_quantity for one in orderbound.replenishments(items, **COMMON)] == [250, 50, 150, 0]
    shown = [(order.supplier, order.order_value, [line.sku for line in order.lines]) for order in reply.orders]
    assert shown == [("Acme", 515, ["a", "c"]), ("Bolt", 100, ["b"])]
    assert (reply.order_value, reply.orders[0].lines[0].description) == (615, "Nails")


def test_a_minimum_value_is_reached_with_what_sells_soonest():
    items = [{"on_hand": 100}, {"on_hand": 250}, {"on_hand": 30, "mean": 2, "std": 1}]
    reply = ordered(items, min_order_value=500)
    assert outcome(reply) == [(200, "topped_up"), (50, "topped_up"), (0, "not_needed")]
    assert (reply.orders[0].status, reply.orders[0].order_value) == ("topped_up", 500)


def test_a_minimum_of_units_is_reached_with_what_is_cheap():
    reply = ordered([{"on_hand": 100, "unit_cost": 90}, {"on_hand": 250}], min_order_units=245)
    assert outcome(reply) == [(150, "needed"), (100, "topped_up")]


def test_a_small_order_is_put_off_unless_a_line_cannot_wait():
    reply = ordered([{"on_hand": 243}], min_order_value=500)
    assert (outcome(reply), reply.orders, reply.suppliers[0].status) == ([(0, "put_off")], [], "put_off")
    assert (reply.results[0].needed_quantity, codes(reply)) == (10, ["put_off"])
    assert ordered([{"on_hand": 243}, {"on_hand": 185}], min_order_value=500).orders[0].order_value == 500


def test_putting_off_and_topping_up_keep_the_service_level_in_the_long_run():
    rng, size = np.random.default_rng(3), 300
    table = {"supplier": [str(number // 3) for number in range(size)], "mean": np.full(size, 10.0)}
    rules = {"supplier": table["supplier"][::3], "min_order_value": np.full(size // 3, 150)}
    common = COMMON | {"std": 5, "pack_size": 1}
    stock, due, covered, statuses = rng.uniform(25, 60, size), np.zeros(size), [], set()
    for _ in range(20):
        stock += due
        reply = purchase_orders(table | {"on_hand": stock}, suppliers=rules, **common)
        due, stock = reply.results.columns["order_quantity"], stock - rng.normal(10, 5, size)
        covered.append(stock >= 0)
        statuses |= {one.status for one in reply.suppliers}
    assert {"put_off", "topped_up"} <= statuses
    assert np.mean(covered[4:]) >= 0.95


def test_a_maximum_drops_the_packs_whose_loss_adds_the_least_shortage():
    rng = np.random.default_rng(0)
    for _ in range(10):
        mean, on_hand = rng.uniform(20, 100, 3), rng.uniform(0, 40, 3)
        std, limit = mean * rng.uniform(0.1, 0.3, 3), 1.8 * mean.sum() - on_hand.sum()
        reply = ordered({"mean": mean, "std": std, "on_hand": on_hand}, max_order_units=limit)
        choices = 10.0 * np.indices([30] * 3).reshape(3, -1).T
        choices = np.vstack([reply.results.columns["order_quantity"], choices[choices.sum(axis=1) <= limit]])
        z = (on_hand + choices - 2 * mean) / (std * 2**0.5)
        shortages = (std * 2**0.5 * (stats.norm.pdf(z) - z * stats.norm.sf(z))).sum(axis=1)
        assert reply.orders[0].order_units <= limit
        assert shortages[0] <= 1.01 * shortages.min()


def test_a_cut_spares_the_item_whose_shortage_costs_more():
    by_costs = {name: value for name, value in COMMON.items() if name != "service_level"} | {"overage_cost": 1}
    suppliers = [{"supplier": "Acme", "max_order_units": 380}]
    dear, cheap = purchase_orders(
        [{"underage_cost": 90}, {"underage_cost": 5}], suppliers=suppliers, **by_costs
    ).results
    # The dear item's last pack saves 90 × 5.7% a unit, and the cheap one's next would save just under 5.
    assert (dear.order_quantity, cheap.order_quantity) == (250, 130)


def test_every_rule_holds_or_the_order_says_that_it_does_not():
    rng, size = np.random.default_rng(1), 900
    pack, least = rng.choice([0.3, 1, 6, 48], size), rng.choice([0, 0, 60], size)
    table = {
        "supplier": [str(number) for number in rng.integers(0, 200, size)],
        "on_hand": rng.uniform(120, 300, size),
        "unit_cost": rng.uniform(0.5, 9, size),
        "pack_size": pack,
        "min_order": least,
        "max_order": rng.choice([150, 5000], size),
    }
    rules = {"min_order_value": rng.choice([0, 900, 3000], 200), "min_order_units": rng.choice([0, 90], 200)}
    rules |= {"max_order_units": rng.choice([100, 400, 9000], 200), "supplier": [str(number) for number in range(200)]}
    reply = purchase_orders(table, suppliers=rules, **COMMON)
    quantity = reply.results.columns["order_quantity"]
    assert quantity / pack == pytest.approx(np.round(quantity / pack))
    assert ((quantity == 0) | (quantity >= least) & (quantity <= table["max_order"])).all()
    assert {"as_needed", "topped_up", "cut", "put_off", "rules_not_met"} <= {one.status for one in reply.suppliers}
    for order in reply.orders:
        value, units, most = (column[int(order.supplier)] for column in list(rules.values())[:3])
        assert order.order_value == pytest.approx(sum(line.order_quantity * line.unit_cost for line in order.lines))
        assert order.order_units <= most + 1e-6
        met = order.order_value >= value - 1e-6 and order.order_units >= units - 1e-6
        assert met == (order.status != "rules_not_met")


def test_top_ups_are_near_the_cheapest_by_brute_force():
    rng, ratios = np.random.default_rng(2), []
    for _ in range(100):
        pack, price, rate, ahead = rng.choice([1.0, 6, 12, 50], 3), *rng.lognormal(1, 1, (3, 3))
        task = rng.uniform(0.5, 3) * (pack * price).mean()
        costs = [lambda x, r=r, a=a: r * x * (a + x / 2) for r, a in zip(rate, ahead, strict=True)]
        moves = cheapest_moves(
            [LineRange(p, p, 20 * p, 20 * p, *rest) for p, *rest in zip(pack, price, costs, strict=True)], task
        )
        choices = np.vstack([moves, np.indices([21] * 3).reshape(3, -1).T * pack])
        totals = np.where(choices @ price >= task, (rate * choices * (ahead + choices / 2)).sum(axis=1), np.inf)
        ratios.append(totals[0] / totals.min())
    assert np.mean(ratios) < 1.01
    assert max(ratios) < 1.25


@pytest.mark.parametrize(
    ("item", "rules", "quantity"),
    [
        ({"max_order": 300}, {"min_order_value": 1000}, 250),
        ({}, {"min_order_value": 1000, "max_order_units": 300}, 250),
        ({"pack_size": 500}, {"max_order_units": 300}, 0),
    ],
)
def test_rules_that_cannot_be_met_are_reported(item, rules, quantity):
    reply = ordered([item], **rules)
    assert (reply.suppliers[0].status, reply.results[0].order_quantity) == ("rules_not_met", quantity)
    assert codes(reply) == ["rules_not_met"]


def test_a_discontinued_item_is_bought_neither_for_need_nor_to_top_up():
    reply = ordered([{"discontinued": True}, {}], min_order_value=600)
    assert outcome(reply) == [(0, "discontinued"), (300, "topped_up")]
    assert (reply.orders[0].discontinued_items, codes(reply)) == (1, ["discontinued"])


def test_a_failed_item_does_not_hand_its_share_to_the_others():
    reply = ordered([{"std": -1}, {}, {"supplier": "Bolt"}], min_order_value=900)
    shown = [(order.status, order.failed_items, order.order_value) for order in reply.orders]
    assert shown == [("incomplete", 1, 500), ("as_needed", 0, 500)]
    assert (reply.results.failed.tolist(), codes(reply)) == ([True, False, False], ["incomplete"])


def test_items_without_a_supplier_or_a_cost_stay_visible():
    common = {name: value for name, value in COMMON.items() if name not in ("supplier", "unit_cost")}
    suppliers = [{"supplier": "Acme", "min_order_value": 9}, {"supplier": "Blot"}]
    reply = purchase_orders([{"unit_cost": 1}, {"supplier": "Acme"}], suppliers=suppliers, **common)
    shown = [(order.supplier, order.status, order.order_value) for order in reply.orders]
    assert (shown, reply.order_value) == ([(None, "no_supplier", 250), ("Acme", "incomplete", None)], None)
    assert codes(reply) == ["unmatched_supplier", "incomplete", "no_supplier"]


def test_a_name_matches_however_its_accents_are_stored():
    suppliers = [{"supplier": "Mu\u0308ller", "max_order_units": 30}]
    assert purchase_orders([{"supplier": "MÜLLER"}], suppliers=suppliers, **COMMON).orders[0].order_units == 30


def test_no_items_give_no_orders():
    assert (purchase_orders([], **COMMON).orders, ordered([{"std": -1}]).orders) == ([], [])


def test_a_top_up_of_years_is_pointed_out():
    (one,) = ordered([{}], min_order_units=20_000).results
    assert [warning.code for warning in one.warnings] == ["long_top_up"]


def test_orders_can_follow_a_stock_plan():
    common = {name: value for name, value in COMMON.items() if name != "service_level"}
    items = [{"unit_cost": 1}, {"unit_cost": 40}]
    planned = orderbound.plan_stock(items, total_fill_rate=0.97, **common)
    bought = purchase_orders(items, total_fill_rate=0.97, **common)
    assert [line.order_quantity for line in bought.orders[0].lines] == [one.order_quantity for one in planned.results]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"min_order_value": 5}, "entry 2: supplier is missing"),
        ({"supplier": "acme", "min_order_value": 5}, "listed twice"),
        ({"supplier": "Bolt", "min_order_value": -5}, "entry 2: min_order_value must be"),
        ({"supplier": "Bolt", "min_order_units": 9, "max_order_units": 5}, "at least min_order_units"),
    ],
)
def test_a_wrong_supplier_refuses_the_request(second, message):
    with pytest.raises(InputError, match=message):
        purchase_orders([{}], suppliers=[{"supplier": "Acme"}, second], **COMMON)
