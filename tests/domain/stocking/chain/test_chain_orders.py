"""Today's orders of a warehouse and its stores."""

import itertools
from random import Random

import numpy as np
import pytest
from scipy import stats

import orderbound
from orderbound import Failure

WEEKLY = {"sku": "mug", "period": "week", "review_days": 7}
COSTS = {"underage_cost": 9, "overage_cost": 1}


def warehouse(**fields):
    return {"location": "DC", "lead_time_days": 28} | fields


def store(name, **fields):
    demand = {} if "history" in fields else {"mean": 50, "std": 15}
    return {"location": name, "supplied_by": "DC", "lead_time_days": 7} | demand | fields


def answers(rows, **defaults):
    return orderbound.replenishments(rows, **WEEKLY | defaults)


def orders(rows, **defaults):
    return answers(rows, **defaults).columns["order_quantity"]


def codes(answer):
    return [one.code for one in (answer.problems if isinstance(answer, Failure) else answer.warnings)]


def test_a_short_warehouse_ships_what_it_has_and_buys_for_the_stores_that_need_it():
    stores = [store("A", mean=100), store("B", mean=100), store("C", mean=100, on_hand=2000)]
    source, a, b, c = answers([warehouse(on_hand=150), *stores], fill_rate=0.95, pack_size=1)
    assert (a.order_quantity, b.order_quantity, c.order_quantity, source.shipped) == (75, 75, 0, 150)
    assert (codes(a), codes(c)) == (["source_short"], [])
    without_c = orders([warehouse(on_hand=150), *stores[:2]], fill_rate=0.95, pack_size=1)[0]
    assert source.order_quantity == pytest.approx(without_c, rel=0.02)
    # Two stores sell 1,200 until the next purchase can reach them.
    assert 1200 - 150 < without_c < 1300 - 150
    assert (source.aim, source.position, source.mean, source.span_mean) == ("chain", 150, 300, 1500)


@pytest.mark.parametrize("aim", [COSTS, {"fill_rate": 0.95}, {"service_level": 0.9}], ids=lambda aim: next(iter(aim)))
@pytest.mark.parametrize("lost_sales", [False, True])
def test_an_ample_source_gives_its_stores_what_they_would_get_alone(aim, lost_sales, random):
    stores = [store("A", on_hand=20), store("B", history=random.poisson(8, 40), pack_size=6), store("C", lot_size=90)]
    alone = [row | {"supplied_by": None} for row in stores]
    chain = answers([warehouse(on_hand=5000), *stores], lost_sales=lost_sales, **aim)
    for name in ("order_quantity", "reorder_point", "expected_fill_rate", "expected_stock"):
        assert chain.columns[name][1:] == pytest.approx(answers(alone, lost_sales=lost_sales, **aim).columns[name])
    assert chain[0].order_quantity == 0


@pytest.mark.parametrize("seed", range(12))
def test_a_shortage_is_shared_at_the_least_cost_in_whole_packs(seed):
    random = np.random.default_rng(seed)
    means, stocks, costs = random.uniform(2, 12, 3), random.integers(0, 6, 3), random.choice([4, 9, 30], 3)
    pack, free = int(random.choice([1, 2, 4])), int(random.integers(5, 22))
    stores = [
        store(str(at), mean=means[at], std=None, method="poisson", on_hand=stocks[at], underage_cost=costs[at])
        for at in range(3)
    ]
    shipped = orders([warehouse(on_hand=free), *stores], overage_cost=1, pack_size=pack)[1:]

    demand = np.arange(150)[:, None]
    chances = stats.poisson.pmf(demand, 2 * means)

    def cost(units):
        left = stocks + np.array(units) - demand
        return (chances * np.maximum(left, -costs * left)).sum()

    splits = [one for one in itertools.product(range(0, free + 1, pack), repeat=3) if free - pack < sum(one) <= free]
    assert tuple(shipped) in splits
    assert cost(shipped) <= 1.01 * min(map(cost, splits))


@pytest.mark.parametrize("seed", range(8))
def test_no_source_ships_more_than_it_has_and_rows_may_come_in_any_order(seed):
    random = np.random.default_rng(seed)
    rows = [warehouse(location="0", on_hand=random.uniform(0, 300), reserved=20)]
    for number in range(1, 9):
        rules = [{}, {"pack_size": 12}, {"min_order": 40}, {"lot_size": 25}][random.integers(4)]
        fields = {"mean": random.uniform(10, 60), "on_hand": random.uniform(0, 80)} | rules
        rows.append(store(str(number), supplied_by=str(random.integers(min(number, 3))), **fields))
    quantity = orders(rows, fill_rate=0.95)
    for row in rows:
        shipped = sum(
            units for units, other in zip(quantity, rows, strict=True) if other.get("supplied_by") == row["location"]
        )
        assert shipped <= max(row["on_hand"] - row.get("reserved", 0), 0) + 1e-12
    for units, row in zip(quantity, rows, strict=True):
        assert units % row.get("pack_size", row.get("lot_size", units or 1)) == 0
        assert units == 0 or units >= row.get("min_order", 0)
    assert orders(rows[::-1], fill_rate=0.95)[::-1] == pytest.approx(quantity)


def test_an_overdue_order_cannot_be_shipped_but_this_periods_arrival_can():
    stores = [store("A"), store("B")]
    assert orders([warehouse(on_order=60), *stores], fill_rate=0.95)[1:].sum() == 0
    assert orders([warehouse(arrivals=[60]), *stores], fill_rate=0.95)[1:].sum() == pytest.approx(60)


def test_a_source_keeps_some_back_for_its_own_customers():
    own = {"mean": 100, "std": 30, "on_hand": 200}
    assert 60 < orders([warehouse(**own), store("A", mean=100, std=30)], fill_rate=0.95)[1] < 150


def test_stores_that_swing_together_need_more_stock(random):
    def bought(shocks):
        stores = [store(str(at), history=np.round(100 * shock)) for at, shock in enumerate(shocks)]
        source = answers([warehouse(), *stores], service_level=0.95)[0]
        return source.span_std, source.order_quantity - 6 * source.mean

    apart = random.gamma(11, 1 / 11, (8, 104))
    (std, safety_stock), (shared_std, shared_safety_stock) = bought(apart), bought(apart[[0] * 8])
    assert shared_std / std == pytest.approx(8**0.5, rel=0.25)
    assert shared_safety_stock > 1.3 * safety_stock


def test_a_stores_season_and_firm_orders_reach_the_warehouses_order():
    def bought(**fields):
        return orders([warehouse(), store("A", **{"std": 0} | fields)], service_level=0.95)[0]

    assert bought() == 300
    assert bought(mean=None, forecast=[50, 50, 50, 50, 50, 450, 50]) == 700
    assert bought(booked=[0, 0, 0, 0, 250]) == 500
    # A delivery on the tenth day waits for the store's order on the fourteenth.
    assert orders([warehouse(lead_time_days=10), store("A", std=0)], service_level=0.95)[0] == 200


def test_a_sources_max_level_is_for_its_own_stock_and_lowers_the_stores_figures():
    free, capped = (
        answers([warehouse(max_level=most), store("A"), store("B")], fill_rate=0.95) for most in (None, 300)
    )
    assert (free[0].reorder_point > 350, capped[0].reorder_point <= 310) == (True, True)
    assert capped[1].expected_fill_rate < free[1].expected_fill_rate - 0.1


@pytest.mark.parametrize(
    ("rows", "failures"),
    [
        ([store("A", supplied_by="Dc")], ["unknown_item"]),
        ([store("A", supplied_by="B"), store("B", supplied_by="A"), store("C", supplied_by="B")], ["conflict"] * 3),
        ([store("A", supplied_by="A")], ["conflict"]),
        ([warehouse(), warehouse(mean=1, std=0), store("A")], ["missing", None, "duplicate_item"]),
        ([warehouse(on_hand="many"), store("A")], ["not_a_number", "linked_item"]),
        ([warehouse(), store("A", std=-1)], ["linked_item", "out_of_range"]),
        ([warehouse(), store("A"), store("B", period="day")], [None, None, "conflict"]),
        ([warehouse(), store("A"), store("B", pack_size=5, lot_size=7)], [None, None, "conflict"]),
        ([warehouse(shelf_life_days=10), store("A")], ["out_of_range", "linked_item"]),
    ],
)
def test_a_broken_link_fails_only_the_rows_that_it_touches(rows, failures):
    other = [row | {"sku": "plate"} for row in (warehouse(on_hand=90), store("A"))]
    found = answers([*rows, *other], fill_rate=0.95)
    assert [codes(one)[0] if isinstance(one, Failure) else None for one in found] == [*failures, None, None]
    assert found.columns["order_quantity"][-2:] == pytest.approx(orders(other, fill_rate=0.95))


def test_a_source_says_that_it_leaves_out_a_store_that_failed():
    assert codes(answers([warehouse(), store("A"), store("B", std=-1)], fill_rate=0.95)[0]) == ["items_left_out"]


def test_purchase_orders_say_that_a_store_with_a_misspelt_source_is_left_out():
    rows = [warehouse(), store("A"), store("B", supplied_by="Dc")]
    reply = orderbound.purchase_orders(rows, supplier="Acme", fill_rate=0.95, **WEEKLY)
    assert [one.code for one in reply.results.warnings] == ["items_left_out"]


def test_shipments_listed_as_a_warehouses_sales_are_warned_of():
    rows = [warehouse(history=[100] * 20), store("A", history=[50] * 20), store("B", history=[50] * 20)]
    assert "counted_twice" in codes(answers(rows, fill_rate=0.95)[0])


def test_a_large_batch_is_not_cut_within_a_chain():
    size = 17_000
    columns = {
        "sku": [str(row) for row in range(size)] * 2,
        "location": ["DC"] * size + ["A"] * size,
        "supplied_by": [None] * size + ["DC"] * size,
        "mean": [None] * size + [10] * size,
        "on_hand": [5] * size + [0] * size,
    }
    found = orderbound.replenishments(columns, period="day", lead_time_days=1, std=0, service_level=0.9)
    assert found.columns["order_quantity"].tolist() == [25] * size + [5] * size


def test_only_the_warehouse_buys_and_the_stores_get_picking_lists():
    rows = [warehouse(lead_time_days=None, on_hand=120), store("A"), store("B", on_hand=500)]
    suppliers = [{"supplier": "Acme", "lead_time_days": 28, "review_days": 28, "min_order_value": 2000}]
    reply = orderbound.purchase_orders(
        rows, suppliers=suppliers, supplier="Acme", unit_cost=2, fill_rate=0.95, pack_size=10, **WEEKLY
    )
    (order,), (transfer,) = reply.orders, reply.transfers
    assert ([line.location for line in order.lines], order.status, reply.order_value) == (["DC"], "topped_up", 2000)
    assert (transfer.source, transfer.destination, transfer.order_units) == ("DC", "A", 120)
    assert transfer.lines[0].wanted_quantity > 120
    assert reply.results.columns["review_days"].tolist() == [28, 7, 7]


DAILY = {"period": "day", "review_days": 1, "today": "2027-01-04", "std": 0, "service_level": 0.95}


@pytest.mark.parametrize(
    ("of_source", "of_store", "bought"),
    [({}, {}, 140), ({"closed_dates": "2027-01-05/2027-01-10"}, {}, 140), ({}, {"closed_weekdays": "sat,sun"}, 100)],
)
def test_only_the_stores_closed_days_take_away_their_demand(of_source, of_store, bought):
    idle = store("B", mean=0, std=0, lead_time_days=2)
    rows = [warehouse(lead_time_days=11, **of_source), store("A", mean=10, std=0, lead_time_days=2, **of_store), idle]
    assert orders(rows, **DAILY)[0] == pytest.approx(bought)
    assert orders(rows, **DAILY, closed_weekdays="sat,sun")[0] == pytest.approx(100)


def test_a_suppliers_holidays_stop_no_shipment():
    rows = [warehouse(on_hand=500, mean=0), store("A", mean=10, std=0, lead_time_days=2)]
    assert orders(rows, **DAILY, supplier_closed_dates="2027-01-01/2027-01-20").tolist() == [0, 30]


def test_nothing_is_bought_for_a_discontinued_store():
    rows = [warehouse(), store("A"), store("B", discontinued=True)]
    assert orders(rows, fill_rate=0.95)[0] == orders(rows[:2], fill_rate=0.95)[0]
    assert orders(rows, fill_rate=0.95, discontinued=True).tolist() == [0, 0, 0]
    assert orders([rows[0], rows[2]], fill_rate=0.95).tolist() == [0, 0]


def test_the_row_that_buys_hears_of_a_failure_further_down():
    top = [warehouse(location="Top"), warehouse(supplied_by="Top")]
    assert codes(answers([*top, store("A"), store("B", std=-1)], fill_rate=0.95)[0]) == ["items_left_out"]
    assert codes(answers([*top, store("B", std=-1)], fill_rate=0.95)[0]) == ["linked_item"]


def test_what_one_store_owes_is_bought_even_if_the_others_lose_their_sales():
    rows = [warehouse(), store("A", mean=100, lost_sales=True), store("B", on_hand=-600)]
    assert orders(rows, fill_rate=0.95)[0] > 600 + 6 * 50


@pytest.mark.parametrize(
    ("old", "new_store", "fails"),
    [
        (("new", "new"), "DC", False),
        (("new", None), "DC", True),
        ((None, "new"), "DC", True),
        (("new", "new"), "", True),
    ],
)
def test_an_item_is_replaced_throughout_its_chain(old, new_store, fails):
    rows = [warehouse(on_hand=1000, replaced_by=old[0]), store("A", replaced_by=old[1])]
    rows += [warehouse(sku="new"), store("A", sku="new", supplied_by=new_store, mean=None, std=None)]
    found = answers(rows, fill_rate=0.95)
    assert (codes(found[1]) == ["conflict"]) == fails
    if not fails:
        assert found.columns["order_quantity"].tolist() == [
            0,
            0,
            0,
            orders([store("A", supplied_by=None)], fill_rate=0.95),
        ]


def test_a_replay_keeps_a_source_with_a_short_history_and_names_one_that_fails():
    stores, fields = [store("A", history=[50] * 40)], WEEKLY | {"fill_rate": 0.95, "test_periods": 12}
    assert not orderbound.replay([warehouse(history=[5] * 6), *stores], **fields).results.failed.any()
    too_far = orderbound.replay([warehouse(lead_time_days=91), *stores], **fields).results
    assert [codes(one) for one in too_far] == [["too_short"], ["linked_item"]]


ODD_FIELDS = {
    "closed_weekdays": ["sun", "sat,sun"],
    "closed_dates": ["2027-01-01/2027-02-20"],
    "order_weekdays": ["tue,fri"],
    "lead_time_days": [0, 0.5, 40],
    "lead_time_std_days": [2],
    "on_hand": [-5, 0, 40, 1e4, "many"],
    "on_order": [30],
    "booked": [[0, 90]],
    "pack_size": [1, 12],
    "min_order": [50],
    "max_order": [60],
    "max_level": [0, 20],
    "fixed_order_cost": [30],
    "lost_sales": [True],
    "discontinued": [True],
    "shelf_life_days": [3, 400],
    "service_level": [0.5, 0.999],
    "fill_rate": [0.9],
}
ODD_DEMANDS = [{"mean": 0, "std": 0}, {"mean": 9, "std": 0}, {"mean": 0.1, "method": "poisson"}, {"mean": 9, "std": 20}]
ODD_DEMANDS += [{"history": [0] * 20}, {"history": [4, 0, 9, 2] * 6}, {"forecast": [0] * 9 + [50], "cv": 0.3}]


def odd_chains(seed, count):
    chance, rows = Random(seed), []
    for sku in range(count):
        for place in range(4):
            row = {
                "sku": str(sku),
                "location": str(place),
                "supplied_by": str(chance.randrange(place)) if place else None,
            }
            row |= chance.choice(ODD_DEMANDS) if place or chance.random() < 0.3 else {}
            rows.append(row | {name: chance.choice(ODD_FIELDS[name]) for name in chance.sample(sorted(ODD_FIELDS), 2)})
    fields = {"period": ("day", "week")[seed % 2], "today": "2027-01-02", "lead_time_days": 3, "on_hand": 25}
    return rows, fields | {"unit_cost": 2, "price": 5, "annual_holding_rate": 0.3}


@pytest.mark.parametrize("seed", range(2))
def test_odd_chains_get_a_supply_plan_that_ships_only_what_is_there(seed):
    rows, fields = odd_chains(seed, 8)
    plans = orderbound.supply_plan(rows, **fields, horizon=10).results
    assert plans.failed.tolist() == orderbound.replenishments(rows, **fields).failed.tolist()
    for row, plan in zip(rows, plans, strict=True):
        if not isinstance(plan, Failure):
            assert all(0 <= period.order_quantity < 2e4 for period in plan.periods)
            if plan.aim == "chain" and row.keys().isdisjoint({"mean", "history", "forecast", "booked", "reserved"}):
                assert min(min(period.stock, period.stock_low) for period in plan.periods) >= min(plan.on_hand, 0)


@pytest.mark.parametrize("seed", range(2))
def test_odd_chains_get_a_stock_plan(seed):
    rows, fields = odd_chains(seed, 8)
    plan = orderbound.plan_stock(rows, **fields, total_fill_rate=0.8)
    assert plan.results.failed.mean() < 0.4 and 0 <= plan.stock_value < 2e5
    assert plan.total_fill_rate >= 0.8 - 1e-6 or "ceiling_reached" in [one.code for one in plan.results.warnings]


@pytest.mark.parametrize("seed", range(4))
def test_odd_chains_get_finite_orders_within_their_sources_stock(seed):
    rows, fields = odd_chains(seed, 20)
    found = orderbound.replenishments(rows, **fields)
    assert found.failed.mean() < 0.4
    for one in found:
        assert "overflow" not in codes(one)
        if not isinstance(one, Failure):
            assert 0 <= one.order_quantity < 2e4 and one.shipped <= max(one.on_hand, 0) + 1e-9
            assert 0 <= one.expected_service_level <= 1 and one.expected_stock >= 0
