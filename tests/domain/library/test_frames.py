"""What a notebook holds goes in, and gives the answers that plain records give."""

import math
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import orderbound

COSTS = {"unit_cost": 1, "price": 10}
RECORDS = [
    {"sku": "417", "mean": 100, "std": 30, "on_hand": 20, "method": "scarf", "allow_negative": True},
    {"mean": 40, "cv": 0.5},
    {"sku": "9", "history": [4, None, 6, 5, 9, 3, 8, 7], "method": "normal"},
]
NUMBERED = [record | {"sku": int(record["sku"])} if "sku" in record else record for record in RECORDS]
EXPECTED = list(orderbound.order_quantities(RECORDS, **COSTS))


def with_gaps(gap):
    names = {name for record in RECORDS for name in record}
    filled = [dict.fromkeys(names, gap) | record for record in RECORDS]
    filled[2]["history"] = [gap if value is None else value for value in RECORDS[2]["history"]]
    return filled


@pytest.mark.parametrize(
    "table",
    [
        lambda: pd.DataFrame(RECORDS),
        lambda: pd.DataFrame(NUMBERED),
        lambda: pd.DataFrame(NUMBERED).convert_dtypes(),
        lambda: pd.DataFrame(RECORDS).set_index("sku"),
        lambda: pd.DataFrame(RECORDS).astype({"sku": "category", "method": "category", "allow_negative": float}),
        lambda: pd.DataFrame(RECORDS).to_dict("records"),
        lambda: dict(pd.DataFrame(NUMBERED)),
        lambda: {name: column.to_numpy() for name, column in pd.DataFrame(RECORDS).items()},
        lambda: pl.DataFrame(RECORDS),
        lambda: pl.DataFrame(NUMBERED).lazy(),
        lambda: pl.DataFrame(RECORDS).to_dict(),
        lambda: pl.DataFrame(RECORDS).cast({"mean": pl.Decimal(9, 2), "method": pl.Categorical}),
        lambda: pl.DataFrame(RECORDS).with_columns(pl.col("history").list.eval(pl.element().fill_null(math.nan))),
        lambda: iter(RECORDS),
    ],
)
def test_a_table_in_any_form_gives_the_same_answers(table):
    assert list(orderbound.order_quantities(table(), **COSTS)) == EXPECTED


@pytest.mark.parametrize("gap", [math.nan, np.float32("nan"), pd.NA, pd.NaT, np.datetime64("NaT", "s"), Decimal("NaN")])
def test_a_gap_means_absent_in_any_field(gap):
    records = with_gaps(gap)
    assert list(orderbound.order_quantities(records, **COSTS, pack_size=gap)) == EXPECTED
    assert list(orderbound.order_quantities(pd.DataFrame(records), **COSTS)) == EXPECTED
    assert [orderbound.order_quantity(**record, **COSTS) for record in records] == EXPECTED


@pytest.mark.parametrize(
    "series",
    [
        pd.Series([4, None, 8]),
        pd.Series([4, None, 8], dtype="Int64"),
        pd.Series([4, pd.NA, 8], dtype=object),
        pd.Series([8, None, 4, 99], pd.to_datetime(["2026-03-01", "2026-02-01", "2026-01-01", "2025-12-01"])),
        pl.Series([4, None, 8]),
        pl.Series([4, math.nan, 8], strict=False),
    ],
)
def test_a_series_is_a_history(series):
    answer = orderbound.order_quantity(history=series, window=3, method="normal", service_level=0.5)
    assert (answer.mean, answer.std) == (6, pytest.approx(math.sqrt(8)))


def test_a_long_code_keeps_its_digits_beside_a_gap():
    code = 2**60 + 1
    for frame in (pl.DataFrame({"sku": [code, None]}), pd.DataFrame({"sku": pd.array([code, None], "Int64")})):
        answers = orderbound.order_quantities(frame, mean=5, std=1, **COSTS)
        assert [answer.sku for answer in answers] == [str(code), None]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_a_column_that_is_no_field_is_named(make):
    item = {"mean": [100], "std": [30]}
    (answer,) = orderbound.order_quantities(make(item | {"stock": [5]}), **COSTS)
    assert [(warning.code, "'stock'" in warning.message) for warning in answer.warnings] == [("column_ignored", True)]
    (failure,) = orderbound.order_quantities(make(item | {"onhand": [5]}), **COSTS)
    assert "did you mean on_hand?" in failure.problems[0].message
    (failure,) = orderbound.order_quantities(make(item | {"on_hand": [True]}), **COSTS)
    assert failure.problems[0].code == "not_a_number"


@pytest.mark.parametrize(
    ("items", "remedy"),
    [
        ("sales.csv", "read_sales"),
        (7, "a list of records"),
        (pl.DataFrame({"sku": ["A"], "date": ["2026-01-01"], "quantity": [1]}), "read_sales"),
        (pd.DataFrame([[1, 2]], columns=["mean", "mean"]), "two columns"),
        ({"mean": pd.Series([1, 2], ["A", "B"]), "std": pd.Series([3, 4], ["B", "A"])}, "one DataFrame"),
    ],
)
def test_what_is_no_table_of_items_is_refused(items, remedy):
    with pytest.raises(orderbound.InputError, match=remedy):
        orderbound.order_quantities(items, **COSTS)


def test_the_callers_frame_is_left_as_it_was():
    frame = pd.DataFrame({"mean": [10.0, 20.0], "std": [-1.0, 2.0]})
    before = frame.copy()
    assert orderbound.order_quantities(frame, **COSTS).failed.tolist() == [True, False]
    pd.testing.assert_frame_equal(frame, before)
