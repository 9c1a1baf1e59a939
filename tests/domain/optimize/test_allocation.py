import itertools

import numpy as np
import pytest
from scipy import optimize

import orderbound
from oracles import scarf_cost
from support import ITEM


def random_items(random, size):
    mean, cost = random.uniform(20, 200, size), random.uniform(1, 5, size)
    columns = {"mean": mean, "std": mean * random.uniform(0.1, 1.6, size), "unit_cost": cost}
    return columns | {"price": cost * random.uniform(1.3, 6, size), "on_hand": random.choice([0, 0, 30, -10], size)}


def costs_of(items, orders):
    stock, underage = items["on_hand"] + orders, items["price"] - items["unit_cost"]
    return scarf_cost(stock, items["mean"], items["std"] ** 2, underage, items["unit_cost"])


def solved_by_linear_program(items, budget):
    """Each convex cost as 3,000 straight pieces, of which the solver buys the best."""
    # The cost has a kink where backorders are cleared, which must be a node.
    kink = np.maximum(-items["on_hand"], 1e-3)
    grid = np.vstack([0 * kink, np.linspace(kink, items["mean"] + 2 * items["std"] + 10, 3000)])
    widths = np.diff(grid, axis=0)
    slopes, use = np.diff(costs_of(items, grid), axis=0) / widths, np.broadcast_to(items["unit_cost"], widths.shape)
    bounds = np.column_stack([np.zeros(widths.size), widths.ravel()])
    solved = optimize.linprog(
        slopes.ravel(), A_ub=[use.ravel()], b_ub=[budget], bounds=bounds, options={"presolve": False}
    )
    return solved.fun + costs_of(items, grid[0]).sum()


@pytest.mark.parametrize("share", [0.02, 0.15, 0.4, 0.7, 0.95])
@pytest.mark.parametrize("seed", range(3))
def test_the_allocation_matches_a_general_solver(seed, share):
    items = random_items(np.random.default_rng(seed), 6)
    budget = share * orderbound.allocate(items, budget=1e9, method="scarf").used
    allocation = orderbound.allocate(items, budget=budget, method="scarf")
    orders = allocation.results.columns["order_quantity"]
    assert budget * (1 - 1e-9) <= orders @ items["unit_cost"] <= budget
    assert costs_of(items, orders).sum() == pytest.approx(solved_by_linear_program(items, budget), rel=1e-6)
    saved = (
        allocation.worst_case_cost - orderbound.allocate(items, budget=budget + 1e-3, method="scarf").worst_case_cost
    )
    assert allocation.shadow_price == pytest.approx(saved / 1e-3, rel=1e-3, abs=1e-4)


def test_items_at_the_margin_share_what_is_left():
    allocation = orderbound.allocate([ITEM, ITEM], budget=30)
    assert allocation.results.columns["order_quantity"].tolist() == [15, 15]


def test_a_loose_limit_changes_nothing_and_a_zero_one_buys_only_what_takes_no_space():
    loose = orderbound.allocate([ITEM], budget=1000)
    assert (list(loose.results), loose.shadow_price) == ([orderbound.order_quantity(**ITEM)], 0)
    none = orderbound.allocate([ITEM | {"unit_size": 2, "demand_min": 50}, ITEM | {"unit_size": 0}], capacity=0)
    assert none.results.columns["order_quantity"] == pytest.approx([0, 131.9536], abs=1e-4)


def test_mixed_methods_leave_no_swap_that_saves(random):
    items = [ITEM | {"method": name, "mad": 24, "demand_max": 200} for name in ("envelope", "gamma", "mean_mad")]
    items.append({"history": random.gamma(4, 25, 30), "method": "empirical", "unit_cost": 1, "price": 6})
    allocation = orderbound.allocate(items, budget=380)
    orders = allocation.results.columns["order_quantity"]
    for giver, taker in itertools.permutations(np.eye(4), 2):
        moved = [item | {"on_hand": held} for item, held in zip(items, orders - giver + taker, strict=True)]
        costs = orderbound.order_quantities(moved, pack_size=1e9).columns["worst_case_cost"]
        assert costs.sum() >= allocation.worst_case_cost - 1e-9


def test_packs_stay_within_the_limit_and_the_gap_covers_the_true_one(random):
    for _ in range(30):
        items = random_items(random, 3) | {"pack_size": random.choice([5.0, 12.0, 30.0], 3)}
        budget = random.uniform(50, 900)
        allocation = orderbound.allocate(items, budget=budget, method="scarf")
        orders = allocation.results.columns["order_quantity"]
        assert (orders % items["pack_size"] == 0).all()
        assert orders @ items["unit_cost"] <= budget
        every = np.stack(np.meshgrid(*[np.arange(70)] * 3), axis=-1).reshape(-1, 3) * items["pack_size"]
        best = costs_of(items, every[every @ items["unit_cost"] <= budget]).sum(axis=1).min()
        assert allocation.worst_case_cost - allocation.gap - 1e-6 <= best <= allocation.worst_case_cost + 1e-6


@pytest.mark.parametrize("field", ["min_order", "fixed_order_cost", "service_level"])
def test_what_cannot_be_allocated_is_refused_by_item(field):
    with pytest.raises(orderbound.InputError, match=f"item 2: {field} cannot be used"):
        orderbound.allocate([ITEM, ITEM | {field: 0.5}], budget=10)


@pytest.mark.parametrize(
    ("limits", "word"), [({}, "budget"), ({"budget": 1, "capacity": 1}, "only one"), ({"capacity": 1}, "unit_size")]
)
def test_it_needs_one_limit_and_each_items_use(limits, word):
    with pytest.raises(orderbound.InputError, match=word):
        orderbound.allocate([ITEM], **limits)


def test_what_a_large_pack_leaves_is_spent_on_the_others():
    bulky = {"mean": 1000, "std": 100, "unit_cost": 1, "price": 10, "pack_size": 1000}
    small = {"mean": 500, "std": 100, "unit_cost": 1, "price": 3}
    for pack in (None, 1):
        allocation = orderbound.allocate([bulky, small, small], budget=900, pack_size=pack)
        assert allocation.results.columns["order_quantity"] == pytest.approx([0, 450, 450], rel=1e-12)


@pytest.mark.parametrize("pack", [None, 1])
def test_a_decimal_budget_buys_its_whole_units(pack):
    (answer,) = orderbound.allocate([ITEM | {"unit_cost": 0.1}], budget=0.3, pack_size=pack).results
    assert answer.order_quantity == 3
