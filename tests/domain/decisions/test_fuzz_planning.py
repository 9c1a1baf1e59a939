"""Odd histories and rules together. FUZZ_ROUNDS lengthens the run."""

import dataclasses
import json
import os
import random

import numpy as np
import pytest

import orderbound

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 300)) // 10
VALUES = [[0, 0, 0, 1], [0, 5, 9, None], [0.1, 0.25], [0], [3], [0, 1e12], [2, 3, 4, 900], [0, 1e-9, None]]
AIMS = [{"service_level": 0.95}, {"fill_rate": 0.99}, {"fill_rate": 0.3}, {"underage_cost": 4, "overage_cost": 0.1}]
RULES = {
    "lead_time_std_days": [1, 30],
    "review_days": [0.5, 7, 10, 200],
    "lot_size": [2.5, 1, 1000],
    "min_order": [7, 1e6],
    "max_order": [1e7],
    "on_hand": [-5, 0.5, 40, 1e9],
    "reserved": [3, 100],
    "on_order": [20],
    "arrivals": [[0], [4, None, 9], [1] * 90],
    "method": ["gamma", "negative_binomial", "scarf", "normal"],
}


def odd_item(chance):
    length = chance.choice([1, 2, 5, 14, 30, 61])
    item = {"history": chance.choices(chance.choice(VALUES), k=length), "season_length": chance.choice([1, 12, 12])}
    if chance.random() < 0.3:
        item["sold_out"] = chance.choices([True, False], k=length)
    if chance.random() < 0.3:
        item["promotion"] = chance.choices([0, 0, 1, 0.2, 50], k=length + 2)
    return item


def stocked(chance):
    rules = {name: chance.choice(RULES[name]) for name in chance.sample(sorted(RULES), 3)}
    time = {"period": chance.choice(["day", "week"]), "lead_time_days": chance.choice([3, 14, 45])}
    return odd_item(chance) | chance.choice(AIMS) | rules | time | {"lost_sales": chance.random() < 0.6}


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_odd_items_get_finite_and_consistent_answers(seed):
    chance = random.Random(seed)
    pool, count = seed % 2 == 0, chance.choice([1, 2, 9])
    items, pasts = [stocked(chance) for _ in range(count)], [odd_item(chance) for _ in range(count)]
    answers = [
        *orderbound.replenishments(items, pool=pool),
        *orderbound.forecast(pasts, pool=pool, horizon=4),
        *orderbound.order_quantities(pasts, pool=pool, horizon=3, **chance.choice(AIMS)),
        *orderbound.replay(items, pool=pool, test_periods=4),
    ]
    for answer in answers:
        json.dumps(dataclasses.asdict(answer), allow_nan=False)
        if isinstance(answer, orderbound.Failure):
            assert answer.problems[0].code != "overflow", answers.index(answer)
        elif isinstance(answer, orderbound.Replenishment):
            assert answer.order_quantity >= 0
            assert answer.maximum > answer.minimum or answer.maximum == 0
    if not pool:
        assert answers[:count] == [orderbound.replenishments([item])[0] for item in items]


TERMS = {
    "shelf_life_days": [0.3, 1, 2, 7, 10, 45, 3000],
    "stock_by_expiry": [[0], [5, None, 9], [0.5] * 80, [1e9]],
    "issue": ["newest_first"],
    "waste_cost": [0, 1e6],
    "fixed_order_cost": [50],
    "price_breaks": [{10: 0.5}, {1e6: 0.01}],
    "booked": [[0, 500], [1] * 30],
    "delivery_weekdays": ["fri"],
    "closed_weekdays": ["mon-sat"],
    "closed_dates": ["2027-01-01/2027-03-01"],
    "supplier_closed_dates": ["2027-01-04/2027-01-20"],
}
# It keeps a total fill rate within reach.
LARGE_ITEM = {"mean": 1e14, "std": 0, "period": "day", "lead_time_days": 1}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(ROUNDS // 5))
def test_odd_terms_get_finite_answers_from_every_decision(seed):
    chance = random.Random(seed)
    items = [
        stocked(chance)
        | {
            "lead_time_days": chance.choice([0, 2, 3]),
            "shelf_life_days": chance.choice([*TERMS["shelf_life_days"], None]),
        }
        | {name: chance.choice(TERMS[name]) for name in chance.sample(sorted(TERMS), 3)}
        for _ in range(3)
    ]
    common = {"today": "2027-01-04", "unit_cost": 1, "supplier": "Farm"}
    today, plans = orderbound.replenishments(items, **common), orderbound.supply_plan(items, horizon=5, **common)
    bought = orderbound.purchase_orders(items, suppliers=[{"supplier": "Farm", "min_order_value": 300}], **common)
    planned = orderbound.plan_stock([*items, LARGE_ITEM], total_fill_rate=0.3, **common)
    for answer in (*today, *plans, *bought, *planned, *orderbound.replay(items, test_periods=4, **common)):
        json.dumps(dataclasses.asdict(answer), allow_nan=False)
        if isinstance(answer, orderbound.Failure):
            assert answer.problems[0].code != "overflow"
    np.testing.assert_allclose(plans.results.columns["order_quantity"], today.columns["order_quantity"], rtol=1e-6)
