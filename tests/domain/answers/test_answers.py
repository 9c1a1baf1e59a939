"""What comes out in a notebook: indexing, frames, and what is shown."""

import dataclasses
import datetime
import json
import subprocess
import sys

import pandas as pd
import pytest

import orderbound

COSTS = {"unit_cost": 1, "price": 10}
ITEMS = [
    {"sku": "A", "mean": 100, "std": 30},
    {"sku": "B", "location": "north", "mean": 100, "std": -3},
    {"sku": "B", "location": "south", "mean": 100, "std": 30, "price": 0.5},
]
HISTORIES = [{"sku": sku, "history": [5, 9, 4, 7, 6, 8, 3, 7, 5, 6, 9, 4, 8, 6]} for sku in "AB"]
STOCKED = {"period": "week", "lead_time_days": 7}


@pytest.fixture
def answers():
    return orderbound.order_quantities(ITEMS, **COSTS)


def test_answers_are_found_by_position_sku_slice_or_mask(answers):
    first, failure, last = answers
    assert (answers[0], answers["A"], answers[-1], answers["B", "north"]) == (first, first, last, failure)
    assert list(answers[::-1]) == [last, failure, first]
    assert list(answers[answers.failed]) == [failure]
    assert list(answers[[2, 2, 1]]) == [last, last, failure]
    assert ("A" in answers, "C" in answers, first in answers, len(answers[3:])) == (True, False, True, 0)
    for key, remedy in (("B", "location"), ("mean", r"\.columns"), (417, "as text")):
        with pytest.raises(LookupError, match=remedy):
            answers[key]


def test_frames_hold_the_figures_the_errors_and_the_warnings(answers):
    polars, pandas = answers.to_polars(), answers.to_pandas()
    assert polars["order_quantity"].to_list() == [pytest.approx(131.95, abs=0.005), None, 0]
    assert polars["warnings"].to_list() == [None, None, "price_below_cost"]
    assert polars["warning_messages"].to_list() == [None, None, answers[2].warnings[0].message]
    assert polars["error"].to_list() == [None, answers[1].problems[0].message, None]
    assert pandas.astype(object).where(pandas.notna(), None).to_dict("records") == polars.to_dicts()
    assert pandas["order_quantity"].dtype == float
    assert answers[:0].to_pandas().columns.tolist() == polars.columns


def test_answers_line_up_with_the_pandas_frame_that_they_came_from():
    frame = pd.DataFrame({"sku": list("ABC"), "mean": [10, 20, 30]}).query("mean > 10").iloc[::-1]
    answers = orderbound.order_quantities(frame, std=0, **COSTS)
    assert frame.assign(order=answers.to_pandas()["order_quantity"])["order"].to_dict() == {2: 30, 1: 20}
    assert answers[1:].to_pandas().index.tolist() == [1]
    by_sku = orderbound.order_quantities(frame.set_index("sku"), std=0, **COSTS).to_pandas()
    assert by_sku.reset_index().groupby("sku")["order_quantity"].sum().to_dict() == {"B": 20, "C": 30}


def test_to_pandas_needs_no_pyarrow():
    script = """import sys; sys.modules["pyarrow"] = None; import orderbound
print(orderbound.order_quantities([{"sku": "A", "mean": 3}], std=0, service_level=0.9).to_pandas().order_quantity[0])"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "3.0\n"


def test_the_repr_is_short_and_shows_problems_in_rows_that_it_leaves_out():
    items = [ITEMS[0]] * 500 + ITEMS + [ITEMS[0]] * 500
    text = repr(orderbound.order_quantities(items, **COSTS))
    assert "1,003 items: 1 failed, 1 with warnings" in text
    assert "131.95" in text and "error out_of_range, B: std must be" in text and "warning price_below_cost" in text
    assert len(text.splitlines()) < 20


def test_a_label_stays_text_wherever_it_is_shown():
    answers = orderbound.order_quantities([{"sku": "<b>\x1b[2J\n", "mean": "<i>"}], **COSTS)
    page = answers._repr_html_()
    assert "&lt;b&gt;" in page and "&lt;i&gt;" in page and "<b>" not in page and "<i>" not in page
    assert "\x1b" not in repr(answers)


@pytest.mark.parametrize(
    ("decide", "table"),
    [
        (lambda: orderbound.order_quantities(HISTORIES, horizon=3, **COSTS), None),
        (lambda: orderbound.replenishments(HISTORIES, service_level=0.9, **STOCKED), None),
        (lambda: orderbound.forecast(HISTORIES, horizon=2), None),
        (lambda: orderbound.allocate(HISTORIES, budget=9, **COSTS), None),
        (lambda: orderbound.backtest(HISTORIES, test_periods=2, **COSTS), "methods"),
        (lambda: orderbound.replay(HISTORIES, test_periods=2, service_level=0.9, **STOCKED), None),
        (lambda: orderbound.plan_stock(HISTORIES, total_fill_rate=0.9, curve_points=3, **STOCKED), "curve"),
        (lambda: orderbound.purchase_orders(HISTORIES, supplier="Mill", service_level=0.9, **STOCKED), "orders"),
        (
            lambda: orderbound.select(
                [{"sku": sku, "mean": 5, "std": 1, "value": 9} for sku in "AB"], underage_cost=1, overage_cost=1
            ),
            None,
        ),
    ],
)
def test_every_decision_gives_indexing_frames_and_a_repr(decide, table):
    result = decide()
    assert (len(result), result["B"], result[0].sku) == (2, list(result)[1], "A")
    assert set(result.to_pandas()["sku"]) == set(result.to_polars()["sku"]) == {"A", "B"}
    assert "2 items: 0 failed" in repr(result) and "<table>" in result._repr_html_()
    if table:
        assert len(result.to_pandas(table)) >= len(getattr(result, table)) > 0


def test_a_backtests_results_are_still_a_list():
    backtest = orderbound.backtest(HISTORIES, test_periods=2, method="gamma", **COSTS)
    assert "gamma" in backtest.to_pandas("methods")["method"].tolist()
    assert len(json.loads(json.dumps(dataclasses.asdict(backtest)))["results"]) == len([] + backtest.results) == 2  # noqa: RUF005


def test_what_a_reader_gave_serves_one_decision_after_another():
    days = pd.date_range("2026-01-05", periods=28)
    sales = orderbound.read_sales(pd.DataFrame({"sku": "A", "date": days, "quantity": 2}), period="week")
    assert orderbound.order_quantities(sales).failed.all()
    frame = orderbound.order_quantities(sales, method="normal", service_level=0.9).to_polars()
    assert frame.select("order_quantity", "period_start").row(0) == (14, datetime.date(2026, 2, 2))
    stocked = orderbound.replenishments(sales, method="normal", service_level=0.9, lead_time_days=6)
    assert stocked["A"].order_quantity == 14
