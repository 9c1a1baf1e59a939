import pytest

import orderbound

ITEM = {"mean": 70, "std": 0, "period": "week", "lead_time_days": 84, "review_days": 7, "service_level": 0.95}
COMMON = {"today": "2027-01-04", "unit_cost": 2}


def actions(**fields):
    return [(one.code, one.quantity) for one in orderbound.supply_plan([ITEM | fields], **COMMON).actions]


def test_a_week_s_stock_and_a_delivery_in_nine_is_expedited():
    reply = orderbound.supply_plan([ITEM], on_hand=70, arrivals=[0] * 9 + [1050], **COMMON)
    (action,) = reply.actions
    assert (action.code, action.quantity, action.value) == ("expedite", 560, 1120)
    assert reply.results[0].run_out_date == "2027-01-11"
    assert "2027-01-11" in action.message


def test_an_order_that_comes_months_early_is_postponed():
    (action,) = orderbound.supply_plan([ITEM], on_hand=2100, arrivals=[0, 300], **COMMON).actions
    assert (action.code, action.quantity) == ("postpone", 300)
    assert "2027-08-0" in action.message


def test_what_a_year_does_not_need_is_cancelled():
    # The level is 910, and a year sells 3,652.5.
    assert actions(on_hand=700, arrivals=[5000]) == [("cancel", 5700 - 4563)]


def test_stock_for_centuries_is_excess():
    assert actions(on_hand=1_200_000) == [("excess", 1_200_000 - 4563)]


def test_stock_that_has_stopped_selling_is_dead():
    item = {name: value for name, value in ITEM.items() if name not in ("mean", "std")}
    reply = orderbound.supply_plan([item], history=[9] * 20 + [0] * 60, on_hand=30, on_order=12, **COMMON)
    assert [(one.code, one.quantity) for one in reply.actions] == [("dead", 30), ("cancel", 12)]


@pytest.mark.parametrize("stock", [{"on_hand": 1000}, {"on_hand": 200, "arrivals": [70] * 12}, {"on_hand": 0}])
def test_an_item_that_is_fine_or_only_needs_ordering_has_none(stock):
    assert actions(std=20, **stock) == []


def test_the_largest_value_comes_first():
    items = [{"sku": "many", "on_hand": 90_000, "unit_cost": 0.01}, {"sku": "dear", "on_hand": 5000, "unit_cost": 90}]
    assert [one.sku for one in orderbound.supply_plan(items, **ITEM).actions] == ["dear", "many"]
