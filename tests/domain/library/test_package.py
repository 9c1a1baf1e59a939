import doctest
import subprocess
import sys

import numpy as np
import pytest

import orderbound

RELEASED = """Allocation Answer Answers Backtest Comparison ExtremalDistributions Failure InputError Item Kappa
KappaTable Loss LossBounds Notice Parameters Problem Replenishment StockedItem allocate backtest compare
distribution_kappa extremal_distributions kappa kappa_table loss loss_bounds order_quantities order_quantity
parameters replenishment replenishments"""


def test_the_public_names():
    assert set(orderbound.__all__) >= set(RELEASED.split())


def test_the_library_imports_only_numpy_and_scipy():
    script = (
        "import sys, numpy, scipy.special; before = set(sys.modules); import orderbound;"
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert set(imported) <= {"orderbound", "numpy", "scipy"}


@pytest.mark.parametrize(
    "name", [name for name in orderbound.__all__ if ">>>" in str(getattr(orderbound, name).__doc__)]
)
def test_the_docstring_examples(name):
    example = doctest.DocTestParser().get_doctest(getattr(orderbound, name).__doc__, vars(orderbound), name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


def test_columns_must_be_lists_of_one_length():
    with pytest.raises(orderbound.InputError, match="one length"):
        orderbound.order_quantities({"mean": [1, 2], "std": 3})


def test_a_masked_value_is_absent():
    history = np.ma.array([1, 2, 400, 3], mask=[0, 0, 1, 0])
    assert orderbound.order_quantity(history=history, service_level=0.9, method="normal").mean == 2
    stock = np.ma.array([4.0, 999], mask=[0, 1])
    answers = orderbound.order_quantities({"on_hand": stock}, mean=10, std=0, service_level=0.9)
    assert answers.columns["order_quantity"].tolist() == [6, 10]


def test_arguments_that_are_no_fields_are_checked_too():
    items = [{"history": [3, 4, 5, 6], "critical_ratio": 0.9}]
    assert [score.method for score in orderbound.backtest(items, methods="auto").methods] == ["auto", "normal"]
    for periods in (-1, 2.5):
        with pytest.raises(orderbound.InputError, match="test_periods must be a whole number"):
            orderbound.backtest(items, test_periods=periods)
    with pytest.raises(orderbound.InputError, match="frozen"):
        orderbound.distribution_kappa([1, 2])


@pytest.mark.parametrize(
    ("own", "defaults"),
    [
        ({"forecast": [7, 7], "std": 0}, {"mean": 50}),
        ({"forecast": [7, 7]}, {"history": [50, 60], "cv": 0}),
        ({"quantiles": {0.1: 7, 0.9: 7}}, {"mean": 50, "std": 9}),
        ({"mean": 7, "std": 0}, {"forecast": [50], "quantiles": {0.1: 40, 0.9: 60}}),
    ],
)
def test_an_items_own_demand_replaces_a_default_one_of_any_kind(own, defaults):
    assert orderbound.order_quantities([own], service_level=0.9, **defaults)[0].order_quantity == 7


def test_an_items_own_open_orders_replace_the_default_ones():
    policy = {"mean": 7, "std": 0, "period": "day", "lead_time_days": 2, "service_level": 0.9}
    assert orderbound.replenishments([{"arrivals": [3]}], on_order=9, **policy)[0].position == 3
    assert orderbound.replenishments([{"on_order": 3}], arrivals=[9], **policy)[0].position == 3
