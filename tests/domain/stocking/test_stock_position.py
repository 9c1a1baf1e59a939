"""What counts as stock, levels by costs, and the levels that an ERP stores."""

import datetime

import numpy as np
import pytest
from scipy import stats

import orderbound

CERTAIN = {"mean": 100, "std": 0, "period": "week", "lead_time_days": 14, "review_days": 7, "service_level": 0.9}
VARYING = CERTAIN | {"std": 30}


def codes(answer):
    return [warning.code for warning in answer.warnings]


def test_reserved_stock_does_not_count():
    answer = orderbound.replenishment(**CERTAIN, on_hand=400, reserved=350)
    assert (answer.position, answer.order_quantity, answer.days_of_cover, answer.stockout_risk) == (50, 250, 3.5, 1)
    assert orderbound.order_quantity(mean=100, std=0, service_level=0.9, on_hand=400, reserved=350).order_quantity == 50


@pytest.mark.parametrize("lost_sales", [False, True])
def test_an_order_due_in_three_months_is_no_stock_for_next_week(lost_sales):
    item = VARYING | {"on_hand": 200, "lost_sales": lost_sales}
    late, none = orderbound.replenishment(**item, arrivals=[0] * 13 + [900]), orderbound.replenishment(**item)
    assert (late.order_quantity, late.position, codes(late)) == (none.order_quantity, 200, ["late_arrivals"])
    assert orderbound.replenishment(**item, arrivals=[0, 900]).order_quantity == 0


def test_an_arrival_within_the_review_interval_serves_only_what_follows_it():
    item = CERTAIN | {"review_days": 28, "on_hand": 200}
    assert orderbound.replenishment(**item, arrivals=[0, 0, 0, 0, 0, 900]).order_quantity == 300


def test_arrivals_replace_on_order():
    answer = orderbound.replenishment(**CERTAIN, on_order=500, arrivals=[40, 60])
    assert (answer.position, codes(answer)) == (100, ["ignored_field"])


@pytest.mark.parametrize("review", [1, 7])
@pytest.mark.parametrize("lot", [None, 9])
def test_the_level_for_costs_is_the_cheapest_by_exact_sums(review, lot):
    units = np.arange(200)

    def cost(level):
        gaps = np.arange(level + 1, level + lot + 1)[:, None] - units if lot else level - units
        each = np.maximum(2 * gaps, -19 * gaps)
        return np.mean([each @ stats.poisson.pmf(units, 4 * (3 + period)) for period in range(1, review + 1)])

    item = {
        "method": "poisson",
        "mean": 4,
        "period": "day",
        "lead_time_days": 3,
        "review_days": review,
        "lot_size": lot,
    }
    answer = orderbound.replenishment(**item, underage_cost=19, overage_cost=2)
    assert (answer.reorder_point, answer.aim) == (min(range(80), key=cost), "costs")


@pytest.mark.parametrize("method", ["normal", "adjusted", "envelope"])
def test_by_costs_with_one_period_a_review_the_level_is_the_newsvendors_for_the_span(method):
    costs = {"underage_cost": 9, "overage_cost": 1, "method": method}
    level = orderbound.replenishment(**VARYING | {"service_level": None}, **costs).reorder_point
    assert level == pytest.approx(orderbound.order_quantity(mean=300, variance=2700, **costs).target_stock, rel=1e-5)


def test_prices_give_a_margin_and_a_weeks_holding():
    item = VARYING | {"service_level": None, "lost_sales": True, "on_hand": 250}
    priced = orderbound.replenishment(**item, price=12, unit_cost=10, annual_holding_rate=0.2)
    net = orderbound.replenishment(**item, underage_cost=2, overage_cost=2 * 7 / 365.25)
    assert (priced.order_quantity, priced.order_value) == pytest.approx((net.order_quantity, 10 * net.order_quantity))
    with pytest.raises(orderbound.InputError, match="annual_holding_rate"):
        orderbound.replenishment(**item, price=12, unit_cost=10)


@pytest.mark.parametrize(
    ("rules", "least"),
    [({}, 1), ({"min_order": 1000}, 1000), ({"pack_size": 12, "min_order": 20}, 24), ({"lot_size": 50}, 50)],
)
def test_an_erp_can_store_the_minimum_and_maximum(rules, least):
    answer = orderbound.replenishment(**VARYING, **rules)
    assert (answer.minimum, answer.maximum - answer.minimum) == (np.ceil(answer.reorder_point), least)
    assert answer.review_days == 7


def test_a_discontinued_item_is_not_ordered():
    stocked = orderbound.replenishment(**VARYING, discontinued=True, min_order=10, supplier="Acme")
    single = orderbound.order_quantity(mean=9, std=2, unit_cost=1, price=5, discontinued=True)
    assert (stocked.order_quantity, stocked.maximum, stocked.supplier, codes(stocked)) == (
        0,
        0,
        "Acme",
        ["discontinued"],
    )
    assert (single.order_quantity, codes(single)) == (0, ["discontinued"])


def test_an_item_that_always_sells_runs_out_within_part_of_a_period(random):
    items = {"history": list(random.poisson(70, (20, 40)))}
    answers = orderbound.replenishments(items, pool=True, period="month", lead_time_days=14, fill_rate=0.9)
    assert answers.columns["stockout_risk"].min() > 0.9999


def test_a_late_arrival_is_not_credited_with_a_peak_before_it():
    item = {"forecast": [10, 10, 200, 10, 10], "std": 0, "period": "week", "lead_time_days": 7, "review_days": 28}
    assert (
        orderbound.replenishment(**item, service_level=0.9, on_hand=10, arrivals=[0, 0, 0, 500]).order_quantity == 210
    )


def test_a_large_pack_does_not_buy_sales_that_will_be_lost():
    item = VARYING | {"mean": None, "std": None, "forecast": [100, 100, 10], "cv": 0.2, "lost_sales": True}
    assert orderbound.replenishment(**item, pack_size=12).order_quantity == 24


def daily_sales(days, sold=lambda day: 10):
    first = datetime.date(2026, 1, 5)
    lines = (f"A,{first + datetime.timedelta(day)},{sold(day)}\n" for day in range(days))
    return ("sku,date,quantity\n" + "".join(lines)).encode()


SHOP = {"lead_time_days": 7, "review_days": 7, "service_level": 0.9}


def test_the_span_starts_today_though_a_part_week_is_dropped():
    events = b"name,start,end,uplift\nfair,2026-03-30,2026-04-05,3\n"
    (answer,) = orderbound.replenishments(orderbound.read_sales(daily_sales(76), events=events, period="week"), **SHOP)
    # From 22 March, 14 days hold 6 of the fair's.
    assert answer.span_mean == pytest.approx(8 * 10 + 6 * 30, rel=0.01)


def test_an_open_order_counts_from_its_day_and_not_from_the_start_of_its_month():
    orders = b"sku,quantity,due_date\nA,300,2026-06-29\n"
    (answer,) = orderbound.replenishments(
        orderbound.read_sales(daily_sales(147), open_orders=orders, period="month"), **SHOP
    )
    assert (answer.position, "late_arrivals" in codes(answer)) == (0, True)


def test_a_spread_from_the_item_table_keeps_the_season():
    sales = orderbound.read_sales(daily_sales(84, lambda day: 200 if day % 7 > 4 else 20), items=b"sku,std\nA,10\n")
    (answer,) = orderbound.replenishments(sales, **SHOP)
    assert (answer.span_mean, answer.std) == pytest.approx((1000, 10), rel=0.02)
