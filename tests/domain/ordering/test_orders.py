import dataclasses
import itertools

import numpy as np
import pytest

import orderbound
from oracles import FAMILIES, frozen, integrated_loss, random_discrete
from support import ITEM

METHODS = ("adjusted", "scarf", "envelope", "mean_mad", "symmetric_mad", *FAMILIES)
BOUND_OF = {"adjusted": "adjusted_upper", "scarf": "scarf_upper", "envelope": "envelope", "mean_mad": "mad_upper"}


def random_item(random, method):
    mean, cv = 10 ** random.uniform(-1, 4), 10 ** random.uniform(-1.5, 0.6)
    item = {"mean": mean, "std": mean * cv, "mad": mean * min(cv, 1) * 0.7, "shape": 2.0, "method": method}
    if random.random() < 0.3 and method != "symmetric_mad":
        item["demand_max"] = mean * (1 + cv**2) * random.uniform(3, 6) + 4 * mean * cv
    return item


def loss_curve(item, stocks):
    fields = {name: value for name, value in item.items() if name != "method"}
    if item["method"] in FAMILIES:
        return np.array(orderbound.loss(family=item["method"], quantities=stocks, **fields).loss)
    name = BOUND_OF.get(item["method"], "symmetric_mad_upper")
    return np.array(orderbound.loss_bounds(quantities=stocks, symmetric=name[0:2] == "sy", **fields).bounds[name])


@pytest.mark.parametrize("method", METHODS)
def test_no_other_order_is_cheaper(method, random):
    for _ in range(150 if method == "envelope" else 25):
        item, ratio = random_item(random, method), random.uniform(0.02, 0.995)
        if method == "envelope":
            item["families"] = list(random.choice(FAMILIES, random.integers(1, 6), replace=False))
        order = orderbound.order_quantity(**item, critical_ratio=ratio).order_quantity
        steps = item["std"] * np.geomspace(1e-5, 10, 25)
        stocks = np.clip([order, *(order - steps), *(order + steps)], 0, item.get("demand_max", np.inf))
        costs = loss_curve(item, stocks) + (1 - ratio) * stocks
        assert costs[0] <= costs.min() + 1e-11 * item["mean"], item


@pytest.mark.parametrize("method", METHODS)
def test_a_fill_rate_order_is_the_least_that_meets_it(method, random):
    for _ in range(15):
        item, target = random_item(random, method), random.uniform(0.3, 0.999 if method != "mean_mad" else 0.64)
        if method != "mean_mad":
            item.pop("demand_max", None)
        order = orderbound.order_quantity(**item, fill_rate=target).order_quantity
        assert loss_curve(item, [order])[0] == pytest.approx((1 - target) * item["mean"], rel=1e-8)


@pytest.mark.parametrize("method", ["scarf", "mean_mad"])
def test_a_distribution_free_service_level_holds_for_any_distribution(method, random):
    for _ in range(200):
        values, masses, moments = random_discrete(random)
        level = random.uniform(0.05, 0.99)
        order = orderbound.order_quantity(**moments, method=method, service_level=level).order_quantity
        assert masses[values <= order + 1e-9].sum() >= level - 1e-9


@pytest.mark.parametrize("aim", ["critical_ratio", "service_level", "fill_rate"])
def test_scaling_demand_scales_the_order(aim, random):
    items = [random_item(random, method) for method in METHODS * 4]
    base = orderbound.order_quantities(items, **{aim: 0.62}).columns["order_quantity"]
    for factor in (1e-5, 1e7):
        sizes = ("mean", "std", "mad", "demand_max")
        scaled = [item | {name: item[name] * factor for name in sizes if name in item} for item in items]
        orders = orderbound.order_quantities(scaled, **{aim: 0.62}).columns["order_quantity"]
        assert orders / factor == pytest.approx(base, rel=1e-9)


def test_a_batch_equals_its_items_one_by_one(random):
    aims = [{"unit_cost": 2, "price": 7}, {"service_level": 0.9}, {"fill_rate": 0.6}, {"critical_ratio": 0.4}]
    aims += [{"unit_cost": 25 / 6, "price": 25 / 3}, {"unit_cost": 1 / 3, "price": 3, "salvage_value": 1 / 7}]
    rules = [{}, {"on_hand": 3, "pack_size": 0.5}, {"fixed_order_cost": 5}, {"allow_negative": True}, {"std": -1}]
    items = [random_item(random, method) | aim | rule for method in METHODS for aim in aims for rule in rules]
    for method, aim, length in itertools.product(("auto", "empirical", "adjusted"), aims, (1, 9, 30, 31)):
        items.append({"history": random.poisson(4, length), "season_length": 12, "method": method, **aim})
    items = [items[place] for place in random.permutation(len(items))]
    for item, answer in zip(items, orderbound.order_quantities(items), strict=True):
        assert [answer] == list(orderbound.order_quantities([item])), item


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("aim", ["critical_ratio", "service_level", "fill_rate"])
def test_extreme_inputs_give_finite_sensible_answers(method, aim):
    levels = [1e-6, 0.01, 0.5, 0.99, 1 - 1e-9]
    grid = np.array(list(itertools.product([1e-6, 1, 1e12], [0, 1e-12, 1e-7, 1e-4, 0.3, 1, 10, 100], levels)))
    mean, cv, level = grid.T
    columns = {"mean": mean, "cv": cv, aim: level}
    if method.endswith("mad"):
        columns |= {"mad": mean * np.minimum(cv, 1) * 0.8}
    answers = orderbound.order_quantities(columns, method=method, shape=2)
    unreachable = (method, aim) == ("mean_mad", "fill_rate")
    assert (answers.failed == (unreachable & (level > 1 - np.minimum(cv, 1) * 0.4))).all()
    orders, fill = (answers.columns[name] for name in ("order_quantity", "worst_case_fill_rate"))
    assert ((orders >= 0) & np.isfinite(orders) & (fill >= 0) & (fill <= 1))[~answers.failed].all()
    assert not (np.diff(orders.reshape(-1, len(levels))) < -1e-12 * mean[:: len(levels), None]).any()
    if aim == "fill_rate":
        assert not (fill < level - 1e-9).any()
    else:
        assert orders[cv <= 1e-12] == pytest.approx(mean[cv <= 1e-12], rel=1e-2 if method == "mean_mad" else 1e-6)


def test_a_target_sets_the_order_and_costs_only_value_it():
    alone = orderbound.order_quantity(mean=100, std=30, service_level=0.95)
    valued = orderbound.order_quantity(**ITEM, salvage_value=1, service_level=0.95)
    assert (valued.order_quantity, alone.worst_case_cost) == (alone.order_quantity, None)
    assert valued.worst_case_cost == pytest.approx(9 * valued.worst_case_shortage)


def test_a_rows_own_target_or_spread_replaces_the_default_one():
    (answer,) = orderbound.order_quantities(
        [{"mean": 100, "variance": 900, "fill_rate": 0.98}], cv=2, service_level=0.5
    )
    assert answer == orderbound.order_quantity(mean=100, std=30, fill_rate=0.98)


def test_families_start_at_the_floor():
    order = orderbound.order_quantity(mean=100, std=30, demand_min=60, method="gamma", critical_ratio=0.8)
    assert order.order_quantity == pytest.approx(60 + frozen("gamma", 40, 30).ppf(0.8))


def test_certain_demand_orders_the_mean_and_a_losing_item_nothing():
    assert orderbound.order_quantity(**ITEM | {"std": 0}).order_quantity == 100
    assert orderbound.order_quantity(**ITEM | {"price": 0.5}, demand_min=50).order_quantity == 0
    assert orderbound.order_quantity(**ITEM | {"mean": 0, "std": 0}).worst_case_fill_rate is None


@pytest.mark.parametrize("fields", [{}, {"kappa": 0.7}, {"method": "scarf"}, {"families": "lognormal"}])
def test_the_rule_stops_ordering_just_past_its_largest_cv(fields):
    item = {"mean": 100, "unit_cost": 1, "price": 3, **fields}
    methods = {one.method: one for one in orderbound.compare(**item, cv=0.2).methods}
    limit = methods[fields.get("method", "adjusted")].largest_ordering_cv
    before, after = (orderbound.order_quantity(**item, cv=limit * factor) for factor in (1 - 1e-9, 1 + 1e-9))
    assert before.order_quantity > 50
    assert after.order_quantity == 0
    assert f"up to a cv of {round(limit, 4)}," in after.warnings[0].message
    assert "envelope" in after.warnings[0].message


def test_compare_values_each_order_under_each_family():
    comparison = orderbound.compare(**ITEM, curve_points=5)
    assert dataclasses.asdict(comparison.answer) == dataclasses.asdict(orderbound.order_quantity(**ITEM))
    assert set(comparison.omitted) == {"mean_mad", "symmetric_mad", "empirical", "auto"}
    gamma = frozen("gamma", 100, 30)

    def cost(stock):
        return 10 * integrated_loss(gamma, stock) + stock - 100

    for method in comparison.methods:
        outcome, best = method.under["gamma"], cost(gamma.ppf(0.9))
        assert outcome.cost == pytest.approx(cost(method.order_quantity))
        assert outcome.gap_percent == pytest.approx(100 * (outcome.cost - best) / (best + 100), abs=1e-6)
        if method.method == "gamma":
            assert method.cost_curve == pytest.approx([cost(stock) for stock in comparison.stock_levels])


def test_compare_adds_no_money_to_a_targets_weights():
    item = {"mean": 100, "std": 30, "service_level": 0.95, "on_hand": 20}
    plain = orderbound.compare(**item).methods[0].under
    assert orderbound.compare(**item, fixed_order_cost=50).methods[0].under == plain
    assert orderbound.compare(**item, unit_cost=1, price=10, salvage_value=1).methods[0].under == plain


def test_compare_says_which_moments_it_judges_by():
    history = [10] * 30 + [100] * 10
    comparison = orderbound.compare(history=history, critical_ratio=0.9)
    assert (comparison.mean, comparison.std) == pytest.approx((np.mean(history), np.std(history, ddof=1)))
    assert comparison.answer.mean > 90
