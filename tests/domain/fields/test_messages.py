import math
import re

import pytest

import orderbound
from support import ITEM

TARGET = {"mean": 100, "std": 30, "service_level": 0.9}
PAST = {"service_level": 0.9}


@pytest.mark.parametrize(
    ("item", "field", "remedy"),
    [
        (ITEM | {"mean": 50, "std": 60, "demand_max": 100}, "std", "at most 50 for a mean of 50 on [0, 100]"),
        (ITEM | {"mean": 50, "std": None, "variance": 3000, "demand_max": 100}, "variance", "at most 2500"),
        (ITEM | {"mean": -1}, "mean", "allow_negative"),
        (ITEM | {"mean": 0}, "std", "at most 0"),
        (ITEM | {"demand_min": 5, "demand_max": 4}, "demand_max", "at least demand_min"),
        (ITEM | {"mad": 31}, "mad", "to 30"),
        (ITEM | {"mad": 24, "kappa": 0.5}, "kappa", "0.64"),
        (ITEM | {"cv": 0.3}, "cv", "only one of"),
        (ITEM | {"std": None}, "std", "variance, cv or mad"),
        (ITEM | {"std": None, "mad": 24}, "std", "1.25 × mad = 30"),
        (ITEM | {"mean": None}, "mean", "missing"),
        (ITEM | {"mean": True}, "mean", "such as 12.5"),
        (ITEM | {"mean": "12,5"}, "mean", "such as 12.5"),
        (ITEM | {"mean": "1_0"}, "mean", "such as 12.5"),
        (ITEM | {"mean": math.nan}, "mean", "missing"),
        (ITEM | {"mean": math.inf}, "mean", "finite"),
        (ITEM | {"mean": 10**400}, "mean", "finite"),
        (ITEM | {"maen": 1}, "maen", "did you mean mean?"),
        (ITEM | {"lead_time_days": 5}, "lead_time_days", "replenishment"),
        (ITEM | {"method": "scraf"}, "method", "did you mean scarf?"),
        (ITEM | {"families": "gamma,lognorm"}, "families", "lognormal"),
        (ITEM | {"method": "beta"}, "shape", "shape=2"),
        (ITEM | {"method": "mean_mad"}, "mad", "mean_mad needs"),
        (ITEM | {"method": "auto"}, "history", "auto needs"),
        (ITEM | {"method": "symmetric_mad", "mad": 24, "demand_max": 300}, "demand_max", "to 200"),
        (ITEM | {"method": "gamma", "mean": -5, "allow_negative": True}, "mean", "use normal"),
        (ITEM | {"price": None}, "price", "shortage_penalty"),
        (ITEM | {"unit_cost": None}, "unit_cost", "service_level"),
        (ITEM | {"salvage_value": 1}, "salvage_value", "demand_max"),
        (ITEM | {"unit_cost": 0.1, "holding_cost": 0.2, "salvage_value": 0.3}, "salvage_value", "demand_max"),
        (ITEM | {"expedite_unit_cost": 0.5}, "expedite_unit_cost", "whole cost"),
        (ITEM | {"price": None, "shortage_penalty": 0.5}, "shortage_penalty", "whole cost"),
        (ITEM | {"underage_cost": 3, "overage_cost": 1}, "underage_cost", "or the prices"),
        (ITEM | {"pack_size": 0}, "pack_size", "leave it out"),
        (ITEM | {"pack_size": 12, "min_order": 25, "max_order": 35}, "max_order", "at least 36"),
        (TARGET | {"service_level": 95}, "service_level", "write 95% as 0.95"),
        (TARGET | {"service_level": "95%"}, "service_level", "write 95% as 0.95"),
        (TARGET | {"fill_rate": 0.9}, "fill_rate", "only one of"),
        ({"mean": 100, "mad": 24, "method": "mean_mad", "fill_rate": 0.95}, "fill_rate", "at most 0.88"),
        (PAST | {"history": [1, 2], "mean": 3}, "mean", "only one"),
        (PAST | {"history": [1, -2]}, "history", "net returns"),
        (PAST | {"history": [1, "x"]}, "history", "value 2"),
        (PAST | {"history": [1, math.inf]}, "history", "value 2"),
        (PAST | {"history": [None]}, "history", "at least one"),
        (PAST | {"history": [1, None], "window": 1, "method": "normal"}, "window", "widen"),
    ],
)
def test_an_error_names_its_field_and_the_remedy(item, field, remedy):
    with pytest.raises(orderbound.InputError) as caught:
        orderbound.order_quantity(**item)
    (problem,) = caught.value.problems
    assert problem.field == field
    assert remedy in problem.message
    before, failure, after = orderbound.order_quantities([ITEM, item, ITEM])
    assert failure.problems == [problem]
    assert before == after == orderbound.order_quantity(**ITEM)


@pytest.mark.parametrize(
    ("item", "codes"),
    [
        (ITEM, []),
        (ITEM | {"mean": "100", "std": " 3e1 ", "sku": 417, "kappa": ""}, []),
        (ITEM | {"std": 200, "price": 2.5}, ["orders_nothing"]),
        (ITEM | {"std": 500, "price": 2, "method": "envelope"}, ["orders_nothing"]),
        (ITEM | {"mean": 0.1, "std": 0.03, "pack_size": 50}, ["orders_nothing"]),
        (ITEM | {"price": 1}, ["orders_nothing"]),
        (ITEM | {"price": 0.5}, ["price_below_cost"]),
        (ITEM | {"holding_cost": 0.1}, ["leftovers_written_off"]),
        (ITEM | {"salvage_value": 1, "demand_max": 300}, ["free_leftovers"]),
        (ITEM | {"std": 50, "families": "normal,gamma"}, ["unsuited_family"]),
        (ITEM | {"method": "gamma", "demand_max": 120}, ["family_ignores_range"]),
        (ITEM | {"mad": 29}, ["kappa_refuted"]),
        (ITEM | {"std": 95, "demand_max": 200}, ["kappa_refuted"]),
        (ITEM | {"mean": 10, "std": 26, "demand_max": 100}, ["kappa_refuted"]),
        (ITEM | {"std": 150, "mad": 80, "method": "symmetric_mad"}, ["not_symmetric"]),
        (ITEM | {"service_level": 0.9, "salvage_value": 2}, ["free_leftovers"]),
        (ITEM | {"on_hand": -20, "min_order": 2000}, ["orders_nothing"]),
        (ITEM | {"on_hand": -20, "fixed_order_cost": 2000}, ["orders_nothing"]),
        (ITEM | {"on_hand": 20, "min_order": 2000, "fixed_order_cost": 0.01}, ["target_not_met"]),
        (ITEM | {"std": 300, "price": 1.2, "allow_negative": True}, []),
        (ITEM | {"on_hand": 50, "min_order": 2000}, ["target_not_met"]),
        (ITEM | {"on_hand": -100, "max_order": 100}, ["target_not_met"]),
        (PAST | {"history": [5] * 9, "window": 4}, ["ignored_field"]),
        (ITEM | {"method": "scarf", "kappa": 0.7}, ["ignored_field"]),
        (TARGET | {"max_order": 100}, ["target_not_met"]),
        (PAST | {"history": [3, 4]}, ["short_history"]),
        (PAST | {"history": [0] * 9 + [3, 1], "method": "empirical"}, ["mostly_zeros"]),
        (PAST | {"history": [5, 6, 4, 5, 900, 5, 6, 4]}, ["outlier"]),
        (PAST | {"history": [10] * 30 + [95, None]}, ["leap_capped"]),
        (PAST | {"history": [10] * 30 + [0, None, 0, 0]}, ["demand_stopped"]),
        (PAST | {"history": [10, 0, 7] * 10 + [0, 0, 0]}, []),
        (PAST | {"history": [0] * 12}, ["no_demand"]),
    ],
)
def test_a_surprise_gets_its_warning(item, codes):
    assert [warning.code for warning in orderbound.order_quantity(**item).warnings] == codes


def test_a_worst_case_below_the_best_possible_one_is_never_silent(random):
    refuted = 0
    for mean, share, ratio in random.uniform(0.02, 0.98, (300, 3)):
        variance = share * mean * (1 - mean)
        answer = orderbound.order_quantity(mean=mean, variance=variance, demand_max=1, critical_ratio=ratio)
        best_case = variance - mean * (answer.order_quantity - mean)
        if answer.worst_case_shortage < best_case - 1e-12:
            refuted += 1
            assert "kappa_refuted" in [warning.code for warning in answer.warnings]
    assert refuted > 10


def test_a_familys_loss_says_when_it_ignores_the_range():
    for largest, codes in ((120, ["family_ignores_range"]), (None, [])):
        loss = orderbound.loss(family="normal", mean=100, std=30, demand_max=largest, quantities=[100, 150])
        assert [warning.code for warning in loss.warnings] == codes


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("sdt", "std"),
        ("stdev", "std"),
        ("Mean", "mean"),
        ("onhand", "on_hand"),
        ("On Hand", "on_hand"),
        ("lead_time", "lead_time_days"),
        ("servise_level", "service_level"),
        ("packsize", "pack_size"),
        ("budget", None),
        ("storage_cost", None),
        ("max", None),
        ("stock", None),
        ("quantity", None),
        ("", None),
    ],
)
def test_only_a_close_name_is_suggested(typed, meant):
    with pytest.raises(orderbound.InputError) as caught:
        orderbound.replenishment(**{typed: 1})
    assert re.findall(r"did you mean (\w+)\?", str(caught.value)) == ([meant] if meant else [])


@pytest.mark.parametrize("sku", ["", " "])
def test_an_empty_sku_comes_back_the_same_alone_and_in_any_batch(sku):
    item = ITEM | {"sku": sku}
    batches = ([item], [item, ITEM], [item, ITEM | {"sku": 417}], [item, ITEM | {"sku": []}])
    assert {orderbound.order_quantity(**item).sku, *(orderbound.order_quantities(one)[0].sku for one in batches)} == {
        sku
    }
