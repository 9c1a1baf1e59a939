import itertools

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import orderbound
from orderbound import InputError
from orderbound.decisions.selection import select
from orderbound.optimize.selection.knapsack import Effort, Knapsack

SETS = np.array(list(itertools.product([0.0, 1.0], repeat=12)))
VALUES = {
    "unrelated": lambda rng, mean: rng.uniform(-60, 200, len(mean)),
    "proportional": lambda rng, mean: 2 * mean,
    "nearly proportional": lambda rng, mean: 2 * mean * rng.normal(1, 0.01, len(mean)),
    "fixed gain": lambda rng, mean: 2 * mean + 20,
    "fixed cost": lambda rng, mean: 2 * mean - 25,
}
VARIANCES = {
    "own cv": lambda rng, mean: (mean * rng.uniform(0.1, 0.9, len(mean))) ** 2,
    "proportional": lambda rng, mean: 3 * mean,
    "some certain": lambda rng, mean: (0.3 * mean) ** 2 * rng.integers(0, 2, len(mean)),
    "all certain": lambda rng, mean: 0 * mean,
}
every_kind = pytest.mark.parametrize(("values", "variances"), list(itertools.product(VALUES, VARIANCES)))


def candidates(rng, size, values, variances):
    mean = rng.uniform(10, 100, size).round(rng.choice([0, 6]))
    return {"value": VALUES[values](rng, mean), "mean": mean, "variance": VARIANCES[variances](rng, mean)}


def profits(sets, table, stock, kappa, underage_cost, overage_cost):
    room = stock - sets @ table["mean"]
    short = (np.sqrt(kappa * (sets @ table["variance"]) + room**2) - room) / 2
    return sets @ table["value"] - underage_cost * short - overage_cost * (room + short)


@every_kind
def test_with_a_capacity_it_equals_brute_force(values, variances):
    rng = np.random.default_rng(list(f"{values}{variances}".encode()))
    for share in (0, 0.1, 0.3, 0.6, 1.5):
        table = candidates(rng, 12, values, variances)
        costs = {"underage_cost": rng.choice([0, 0.5, 5, 1000]), "overage_cost": rng.choice([0, 0.3, 4])}
        capacity = share * table["mean"].sum()
        answer = select(table, capacity=capacity, **costs)
        best = profits(SETS, table, capacity, answer.kappa, **costs).max()
        own = profits(answer.results.columns["selected"], table, capacity, answer.kappa, **costs)
        assert [answer.worst_case_profit, own] == pytest.approx([best, best], rel=1e-8, abs=1e-8)
        assert (answer.gap, answer.order_quantity) == (0, capacity)


@every_kind
def test_without_a_capacity_it_equals_brute_force(values, variances):
    rng = np.random.default_rng(list(f"{values}{variances}".encode()))
    for underage in (2, 9, 40, 200):
        table, costs = candidates(rng, 12, values, variances), {"underage_cost": underage, "overage_cost": 2}
        answer = select(table, kappa=0.7, **costs)
        best = (SETS @ table["value"] - np.sqrt(0.7 * (SETS @ table["variance"]) * underage * 2)).max()
        own = profits(answer.results.columns["selected"], table, answer.order_quantity, 0.7, **costs)
        assert [answer.worst_case_profit, own] == pytest.approx([best, best], rel=1e-10, abs=1e-10)


def test_the_order_is_the_best_for_the_chosen_set():
    table = candidates(np.random.default_rng(1), 12, "unrelated", "own cv")
    answer = select(table, underage_cost=3, overage_cost=1)
    chosen = answer.results.columns["selected"]
    found = minimize_scalar(lambda stock: -profits(chosen, table, stock, answer.kappa, 3, 1), bounds=(0, 2000))
    assert answer.order_quantity == pytest.approx(found.x, rel=1e-6)
    assert answer.distribution_free_profit == pytest.approx(profits(chosen, table, found.x, 1, 3, 1), rel=1e-6)


@pytest.mark.parametrize("values", VALUES)
def test_two_hundred_hard_candidates_are_proved_within_half_a_percent(values):
    table = candidates(np.random.default_rng(2), 200, values, "proportional")
    answer = select(table, underage_cost=5, overage_cost=1, capacity=0.1 * table["mean"].sum(), time_limit=60)
    assert answer.gap <= 0.005


@every_kind
def test_a_search_that_is_stopped_still_bounds_every_set(values, variances):
    table = candidates(np.random.default_rng(3), 12, values, variances)
    answer = select(table, underage_cost=5, overage_cost=1, capacity=200, time_limit=0)
    best = profits(SETS, table, 200, answer.kappa, 5, 1).max()
    assert answer.worst_case_profit - 1e-9 <= best <= answer.profit_bound
    larger = max(abs(answer.profit_bound), abs(answer.worst_case_profit))
    assert answer.gap == pytest.approx((answer.profit_bound - answer.worst_case_profit) / larger)
    assert [warning.code for warning in answer.results.warnings] == ["not_proved_best"]


@pytest.mark.parametrize(("tolerance", "max_states"), [(0, 2), (20, 1000), (5, 6)])
def test_a_knapsack_that_drops_states_still_bounds_every_choice(tolerance, max_states):
    rng = np.random.default_rng(4)
    for values in [*VALUES] * 8:
        size, steepness = rng.uniform(10, 100, 12), 10 ** rng.uniform(-3, 1)
        knapsack = Knapsack(VALUES[values](rng, size), size, 250, steepness)
        best = (SETS @ knapsack.gain - steepness * (250 - SETS @ size) ** 2).max()
        chosen, bound = knapsack.solve(np.zeros(12, bool), Effort(tolerance, max_states, np.inf))
        assert best <= min(bound, knapsack.bound_by_count()) + 1e-9
        assert max_states < 1000 or bound <= knapsack.score(chosen) + tolerance


def test_kappa_covers_every_cv_up_to_the_largest():
    for cv in (0.01, 0.4, 3):
        table, costs = {"value": [9, 9], "mean": [5, 5], "cv": [0, cv]}, {"underage_cost": 1, "overage_cost": 1}
        exact = max(orderbound.kappa(cv=lower).kappa for lower in np.geomspace(1e-9, cv, 12))
        assert exact - 1e-9 <= select(table, **costs).kappa <= exact + 1e-5
    assert select(table, method="scarf", **costs).kappa == 1


def test_the_empty_set_and_the_empty_request():
    costs = {"underage_cost": 9, "overage_cost": 2}
    answer = select([{"value": 1, "mean": 10, "std": 9}, {"value": -1, "mean": 10, "std": 0}], **costs)
    assert (answer.order_quantity, answer.worst_case_profit, answer.results.warnings[0].code) == (
        0,
        0,
        "nothing_selected",
    )
    assert select([], **costs).worst_case_profit == 0
    assert select([], capacity=5, **costs).worst_case_profit == -10


def test_a_losing_candidate_is_chosen_when_idle_time_costs_more():
    table = [{"value": -5, "mean": 10, "std": 0}, {"value": 1, "mean": 0, "std": 0}]
    answer = select(table, underage_cost=9, overage_cost=2, capacity=10)
    assert ([one.selected for one in answer.results], answer.worst_case_profit) == ([True, True], -4)


def test_a_history_gives_its_own_mean_and_spread():
    (one,) = select([{"value": 90, "history": [8, 10, 12]}], underage_cost=1, overage_cost=1).results
    assert (one.mean, one.std) == (10, 2)


@pytest.mark.parametrize(
    ("second", "overage_cost", "message"),
    [
        ({"mean": 5, "std": 1}, 1, "item 2: value is missing"),
        ({"value": 5, "mean": 5}, 1, "item 2: std is missing"),
        ({"value": 5, "mean": -5, "std": 1}, 1, "item 2: mean must be"),
        ({"value": 5, "mean": 5, "std": 1}, 0, "overage_cost must be above 0"),
        ({"value": 5, "mean": 5, "std": 1}, None, "overage_cost is missing"),
    ],
)
def test_one_wrong_input_refuses_the_request(second, overage_cost, message):
    with pytest.raises(InputError, match=message):
        select([{"value": 5, "mean": 5, "std": 1}, second], underage_cost=1, overage_cost=overage_cost)
