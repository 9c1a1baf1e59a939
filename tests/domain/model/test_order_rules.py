import numpy as np
import pytest

import orderbound
from oracles import scarf_cost
from support import ITEM


def random_rules(random):
    pack = float(random.choice([1, 6, 12.5, 40]))
    rules = {"on_hand": random.integers(-60, 220), "on_order": random.integers(0, 30), "pack_size": pack}
    rules |= {"min_order": random.choice([0, 20, 75]), "max_order": random.choice([90, 130, 1000])}
    allowed = pack * np.arange(1, 1001)
    allowed = np.append(0, allowed[(allowed >= rules["min_order"]) & (allowed <= rules["max_order"])])
    return rules, allowed, rules["on_hand"] + rules["on_order"]


def test_the_order_is_the_cheapest_allowed_one(random):
    for _ in range(500):
        rules, allowed, position = random_rules(random)
        std, underage, fixed = random.uniform(5, 250), random.uniform(0.2, 15), random.choice([0, 0, 15, 150])
        costs = scarf_cost(position + allowed, 100, 0.7 * std**2, underage, 1) + fixed * (allowed > 0)
        item = {"mean": 100, "std": std, "kappa": 0.7, "underage_cost": underage, "overage_cost": 1}
        answer = orderbound.order_quantity(**item, **rules, fixed_order_cost=fixed)
        assert answer.order_quantity == allowed[costs.argmin()]
        assert answer.worst_case_cost == pytest.approx(costs.min())


@pytest.mark.parametrize("method", ["envelope", "gamma", "empirical", "auto"])
def test_every_method_goes_through_the_same_rules(method, random):
    demand = {"history": random.gamma(4, 25, 40), "method": method, "unit_cost": 1, "price": 4}
    for _ in range(15):
        rules, allowed, position = random_rules(random)
        allowed = allowed[:40] if rules["pack_size"] > 6 else allowed[:330]
        # An item that may order next to nothing is valued at the stock that it has.
        held = {"on_hand": position + allowed}
        costs = orderbound.order_quantities(held, **demand, pack_size=1e9).columns["worst_case_cost"]
        assert orderbound.order_quantity(**demand, **rules).order_quantity == allowed[costs.argmin()]


def test_a_service_target_takes_the_least_allowed_order_that_meets_it(random):
    item = {"mean": 100, "std": 30, "service_level": 0.95, "method": "normal"}
    for _ in range(200):
        rules, allowed, position = random_rules(random)
        enough = allowed[position + allowed >= 149.3456]
        answer = orderbound.order_quantity(**item, **rules)
        assert answer.order_quantity == (enough[0] if len(enough) else allowed[-1])
        assert bool(answer.warnings) == (len(enough) == 0)


def test_the_reorder_point_is_where_ordering_just_repays_the_fixed_cost():
    item = ITEM | {"method": "scarf", "fixed_order_cost": 40}
    point = orderbound.order_quantity(**item).reorder_point
    assert scarf_cost(point, 100, 900, 9, 1) == pytest.approx(90 + 40)
    assert orderbound.order_quantity(**item, on_hand=point + 1e-6).order_quantity == 0
    assert orderbound.order_quantity(**item, on_hand=point - 1e-6).order_quantity == pytest.approx(140 - point)


@pytest.mark.parametrize("aim", [{"critical_ratio": 0.9}, {"service_level": 0.9}])
@pytest.mark.parametrize(
    ("fields", "order"),
    [
        ({"mean": 2.1, "pack_size": 0.3}, 2.1),
        ({"mean": 12.35}, 12.35),
        ({"mean": 20, "on_hand": 7.65}, 12.35),
        ({"mean": 0.3, "on_hand": 0.1, "on_order": 0.2}, 0),
        ({"mean": 0.8, "on_hand": 0.1, "on_order": 0.7, "pack_size": 5}, 0),
        ({"mean": 1000.3, "on_hand": 1000, "pack_size": 0.1}, 0.3),
        ({"mean": 9, "pack_size": 0.1, "max_order": 0.7}, 0.7),
        ({"mean": 2, "pack_size": 0.3, "min_order": 2.1}, 2.1),
        ({"mean": 2.1, "on_hand": -1000.2, "on_order": 1002.3, "min_order": 1}, 0),
        ({"mean": 8296.825, "pack_size": 0.001}, 8296.825),
        ({"mean": 61774.83, "pack_size": 0.03}, 61774.83),
    ],
)
def test_decimal_quantities_come_out_as_a_buyer_writes_them(fields, order, aim):
    assert orderbound.order_quantity(std=0, **fields, **aim).order_quantity == order


def test_a_position_exactly_at_target_orders_nothing():
    for item in (ITEM, {"mean": 100, "std": 30, "fill_rate": 0.98}):
        target = orderbound.order_quantity(**item).target_stock
        assert orderbound.order_quantity(**item, on_hand=target, pack_size=6).order_quantity == 0


def test_a_solved_targets_last_digit_calls_for_no_pack():
    history = [14, 11, 16, 8, 5, 19, 9, 15, 2, 1]
    assert orderbound.order_quantity(history=history, method="empirical", fill_rate=0.8, on_hand=11).order_quantity == 0
    from_mad = {"mean": 100, "mad": 10, "method": "mean_mad"}
    assert orderbound.order_quantity(**from_mad, service_level=0.9995, on_hand=10100, pack_size=12).order_quantity == 0
    assert orderbound.order_quantity(**from_mad | {"mad": 20}, fill_rate=0.9).order_quantity == 100
