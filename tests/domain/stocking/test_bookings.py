import pytest

import orderbound

# Today's order covers two weeks, in which 140 are forecast.
ITEM = {"mean": 70, "std": 0, "period": "week", "lead_time_days": 7, "review_days": 7, "service_level": 0.95}


def customer(sku, quantity, due_date):
    return {"sku": sku, "quantity": quantity, "due_date": due_date}


@pytest.mark.parametrize(("booked", "order"), [([50, 70], 140), ([0, 500], 570), ([100, 20], 170), ([0, 0, 500], 140)])
def test_firm_orders_use_up_their_period_s_forecast_first(booked, order):
    answer = orderbound.replenishment(**ITEM, booked=booked)
    assert (answer.order_quantity, answer.booked, answer.reorder_point) == (order, order - 140, 140)


def test_a_firm_order_needs_no_safety_stock():
    plain, booked = (orderbound.replenishment(**ITEM | {"std": 20}, booked=one) for one in (None, [0, 570]))
    assert booked.order_quantity - plain.order_quantity == pytest.approx(500)


@pytest.mark.parametrize("lost_sales", [False, True])
def test_a_bulk_order_is_bought_once(lost_sales):
    (plan,) = orderbound.supply_plan(
        [ITEM], on_hand=70, booked=[0, 0, 0, 500], horizon=6, lost_sales=lost_sales
    ).results
    assert [period.order_quantity for period in plan.periods] == [70, 70, 500, 70, 70, 70]
    assert plan.run_out_date is None


def test_a_table_of_orders_goes_by_date_and_a_wrong_row_fails_its_own_item():
    orders = [customer("a", 300, "2027-01-17"), customer("a", 900, "2027-01-18"), customer("late", 100, "2026-12-01")]
    orders += [customer("wrong", 5, "soon"), customer("unknown", 5, "2027-01-05")]
    items = [{"sku": sku} for sku in ("a", "late", "wrong", "none")]
    answers = orderbound.replenishments(items, customer_orders=orders, today="2027-01-04", **ITEM)
    assert [answers[row].order_quantity for row in (0, 1, 3)] == [370, 170, 140]
    assert answers.failed.tolist() == [False, False, True, False]
    assert [warning.code for warning in answers.warnings] == ["unmatched_customer_orders"]


def test_orders_that_may_also_be_reserved_are_warned_of():
    answer = orderbound.replenishment(**ITEM, on_hand=100, reserved=100, booked=[100])
    assert "counted_twice" in [warning.code for warning in answer.warnings]
