import pytest

from reading import DAYS, column, daily, notices, read, refusal, said
from support import answered

ROWS = "A,2026-03-02,4,6\nA,2026-03-03,6,0\nA,2026-03-04,0,-\nA,2026-03-05,3,9\nB,2026-03-04,1,5\nC,2026-03-05,2,"


@pytest.mark.parametrize(
    ("header", "query"),
    [("Closing stock", {}), ("On hand (end of day)", {}), ("Saldo", {"closing_stock_column": "Saldo"})],
)
def test_a_period_that_closed_with_no_stock_sold_out_and_the_others_did_not(header, query):
    batch = read(f"sku,date,qty,{header}\n{ROWS}", **query)
    assert column(batch, "history") == {"A": [4, 6, None, 3], "B": [1, 0], "C": [2]}
    assert column(batch, "sold_out") == {"A": [0, 1, 1, 0], "B": [0, 0], "C": None}
    assert (said(batch), notices(batch)) == ("", {})


def test_an_item_that_never_ran_out_has_flags_too():
    assert column(read(daily("sku,date,qty,Ending inventory", "A,{day},0,0.5")), "sold_out") == {"A": [0] * 8}


def test_a_week_sold_out_if_any_of_its_days_did():
    rows = (f"A,2026-03-{day:02},2,{-1 if day == 11 else 50}" for day in range(2, 16))
    batch = read("\n".join(["sku,date,qty,closing_stock", *rows]), period="week")
    assert (column(batch, "history"), column(batch, "sold_out")) == ({"A": [14, 14]}, {"A": [0, 1]})


def test_an_empty_shelf_stays_empty_after_the_last_row_but_a_gap_before_a_later_one_is_warned_of():
    batch = read("sku,date,qty,closing_stock\nA,2026-03-02,2,0\nB,2026-03-02,2,0\nB,2026-03-05,2,3")
    assert column(batch, "history") == {"A": [2, None, None, None], "B": [2, 0, 0, 2]}
    assert column(batch, "sold_out") == {"A": [1, 1, 1, 1], "B": [1, 0, 0, 0]}
    assert notices(batch) == {"B": ["unobserved_period"]}


def test_stock_that_may_not_be_the_closing_one_is_only_warned_of():
    batch = read(f"sku,date,qty,Stock\n{ROWS}")
    assert ("sold_out" in batch.items, "closing_stock_column" in said(batch)) == (False, True)
    assert said(read(daily("sku,date,qty,Stock", "A,{day},{sold},0", "B,{day},{sold},7"))) == ""


@pytest.mark.parametrize("step", [1, -1])
def test_stock_that_falls_by_the_sales_of_its_own_row_is_the_closing_one(step):
    def file(header, stocks):
        rows = [f"A,{day},{sold},{stock}" for day, sold, stock in zip(DAYS, (1, 2, 4, 3, 0), stocks, strict=False)]
        return read("\n".join([f"sku,date,qty,{header}", *rows[::step]]))

    closing, opening = (9, 7, 3, 0, 0), (10, 9, 7, 3, 0)
    assert column(file("Stock", closing), "sold_out") == {"A": [0, 0, 0, 1, 1]}
    for unsure in (file("Stock", opening), file("Varasto", closing)):
        assert ("sold_out" in unsure.items, "closing_stock_column" in said(unsure)) == (False, True)


def test_one_stock_for_a_row_of_periods_marks_none_of_them():
    wide = "sku,2026-01,2026-02,Closing stock\nA,4,5,0"
    assert (column(read(wide), "history"), "sold_out" in read(wide).items) == ({"A": [4, 5]}, False)
    assert refusal(wide, closing_stock_column="Closing stock").code == "conflict"


def test_an_empty_shelf_does_not_lower_the_forecast(client):
    weeks = [(30, 90)] * 20 + [(0, 0)] * 4
    rows = (f"A,2026-W{week:02},{sold},{stock}" for week, (sold, stock) in enumerate(weeks, start=1))
    reply = client.post("/v1/forecast", content="\n".join(["sku,week,qty,closing_stock", *rows]))
    assert answered(reply)["results"][0]["mean"][0] == pytest.approx(30, rel=0.05)
