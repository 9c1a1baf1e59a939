"""Plausible items with a few wild values. FUZZ_ROUNDS lengthens the run."""

import dataclasses
import json
import os
import random

import pytest

import orderbound
from orderbound.fields import kinds, list_kinds, vocabulary

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 300))
WILD = [
    0,
    0,
    1e-300,
    1e-30,
    1e-12,
    1e-6,
    0.01,
    0.3,
    0.5,
    0.999999999,
    1,
    1,
    2,
    7,
    30,
    100,
    100,
    200,
    1e5,
    1e9,
    1e15,
    -1,
    -1e15,
]
MOMENTS = {"mean": 100, "std": 30}
AIMS = [{"unit_cost": 1, "price": 4}, {"service_level": 0.9}, {"fill_rate": 0.9}, {"critical_ratio": 0.8}]
DEMANDS = [MOMENTS, MOMENTS | {"mad": 24}, {"history": [3, 0, 9, 4, 1]}]
ITEMS = [demand | aim for demand in DEMANDS for aim in AIMS]
BOUNDS = [MOMENTS | {"quantities": [90]} | more for more in ({}, {"mad": 24, "demand_max": 200, "symmetric": True})]
CASES = {
    "order_quantity": (vocabulary.ITEM, ITEMS),
    "compare": (vocabulary.COMPARE_QUESTION, ITEMS),
    "replenishment": (vocabulary.STOCKED_ITEM, [item | {"period": "week", "lead_time_days": 9} for item in ITEMS]),
    "loss": (vocabulary.LOSS_QUESTION, [BOUNDS[0] | {"family": "gamma"}]),
    "loss_bounds": (vocabulary.BOUNDS_QUESTION, BOUNDS),
    "extremal_distributions": (vocabulary.BOUNDS_QUESTION, BOUNDS),
    "parameters": (vocabulary.PARAMETERS_QUESTION, [{"sample": [1, 5, 2]}, DEMANDS[1], MOMENTS | {"family": "beta"}]),
    "kappa": (vocabulary.KAPPA_QUESTION, [{}]),
}


def wild_value(kind, chance):
    match kind:
        case kinds.Number():
            return chance.choice([value for value in WILD if kind.low <= value <= kind.high])
        case kinds.Choice():
            return chance.choice(kind.options)
        case kinds.FamilySet():
            return chance.sample(sorted(vocabulary.FAMILIES), chance.randint(1, 4))
        case list_kinds.Series():
            return chance.choices([*WILD[: chance.choice([2, 21, 23])], None], k=chance.randint(1, 9))
        case list_kinds.Flags():
            return chance.choices([True, False], k=chance.choice([5, 5, 3]))
        case list_kinds.Quantiles():
            return dict(zip((0.1, 0.5, 0.9), sorted(chance.choices(WILD, k=3)), strict=True))
        case kinds.Label():
            return "text"
    return chance.random() < 0.5


def wild_items(name, chance, count):
    known, bases = CASES[name]
    favoured = [field for field in ("mean", "std", "method", "shape", "lot_size", "history") if field in known]
    for _ in range(count):
        fields = chance.choices([*known, *favoured * 4], k=chance.randint(1, 5))
        item = chance.choice(bases) | {field: wild_value(known[field], chance) for field in fields}
        yield {field: value for field, value in item.items() if field not in vocabulary.LABELS}


@pytest.mark.parametrize("name", CASES)
def test_any_input_gives_finite_figures_or_an_input_error(name):
    answers = 0
    for item in wild_items(name, random.Random(name), ROUNDS):
        try:
            text = json.dumps(dataclasses.asdict(getattr(orderbound, name)(**item)))
        except orderbound.InputError:
            continue
        except Exception as error:
            raise AssertionError(item) from error
        assert "NaN" not in text and "Infinity" not in text, item
        answers += 1
    assert answers > ROUNDS / 10


@pytest.mark.parametrize("name", ["order_quantity", "replenishment"])
def test_wild_neighbours_change_no_answer(name):
    many = orderbound.order_quantities if name == "order_quantity" else orderbound.replenishments
    # Only items that ask to be pooled may learn from each other.
    items = [item | {"pool": None} for item in wild_items(name, random.Random(1), ROUNDS)]
    for item, answer in zip(items, many(items), strict=True):
        assert [answer] == list(many([item])), item


def test_an_allocation_of_wild_items_stays_within_its_limit():
    chance = random.Random(2)
    for item in wild_items("order_quantity", chance, ROUNDS):
        budget, items = chance.choice(WILD[:-2]), [ITEMS[0], item | AIMS[0] | dict.fromkeys(vocabulary.TARGETS)]
        try:
            allocation = orderbound.allocate(items, budget=budget)
        except orderbound.InputError:
            continue
        orders = allocation.results.columns["order_quantity"]
        assert orders.min() >= 0 and orders.sum() <= budget, (item, budget)
        assert allocation.shadow_price >= 0 and allocation.gap >= 0, (item, budget)


def test_a_cv_beyond_arithmetic_is_an_error():
    with pytest.raises(orderbound.InputError, match="too far apart"):
        orderbound.parameters(mean=1e-300, std=1, family="gamma")
