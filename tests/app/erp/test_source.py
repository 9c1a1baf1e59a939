from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from orderbound.decision import no_progress
from orderbound.decisions.replenishment import DECISION
from orderbound_api.erp.records import Flow, Item, Key, Supply
from orderbound_api.erp.source import batch_of


def test_an_open_order_counts_from_its_day_and_not_from_the_start_of_its_period():
    """The 14 days take 140. There are 20 on hand, and an order due on the last of them serves only that day's 10."""
    today = date(2026, 3, 30)
    demand = [Flow(today - timedelta(back), 10) for back in range(1, 85)]
    due = [Flow(today + timedelta(13), 300)]
    item = Item(Key(1, 1), "A", "W", "", "u", 1, 0, 0, Supply(lead_time_days=7), demand, 20, due, 0, None)
    policy = {"review_days": 7, "service_level": 0.9, "method": "normal"}
    batch = batch_of([item], demand[-1].day, demand[0].day, today, policy)
    ((answer,),) = DECISION.decide(batch, no_progress).results
    assert answer.order_quantity == 110


@pytest.mark.parametrize(("lead_time", "std", "order"), [(7, None, 20), (0, None, 0), (7, 2, 40)])
@pytest.mark.parametrize("days_late", [1, 900])
@pytest.mark.parametrize("lost_sales", [False, True])
def test_an_overdue_order_is_not_bought_again(lead_time, std, order, days_late, lost_sales):
    """Ten a day over the lead time and a week's review, less 20 on hand and 100 overdue. A spread adds some stock."""
    today = date(2026, 3, 30)
    demand = [Flow(today - timedelta(back), 10) for back in range(1, 85)]
    supply, due = Supply(lead_time_days=lead_time, lead_time_std_days=std), [Flow(today - timedelta(days_late), 100)]
    item = Item(Key(1, 1), "A", "W", "", "u", 1, 0, 0, supply, demand, 20, due, 0, None)
    policy = {"review_days": 7, "service_level": 0.9, "method": "normal", "lost_sales": lost_sales}
    ((answer,),) = DECISION.decide(batch_of([item], demand[-1].day, demand[0].day, today, policy), no_progress).results
    assert (answer.position, answer.order_quantity) == (120, pytest.approx(order, abs=10 if std else 0))


def test_a_week_in_which_an_item_sold_out_is_flagged_and_one_with_no_stock_is_unobserved():
    first = date(2026, 3, 2)
    demand = [Flow(first + timedelta(day), 14) for day in (0, 13, 21)]
    stocked = Item(
        Key(1, 1), "A", "W", "", "u", 1, 0, 0, Supply(lead_time_days=7), demand, 20, [], 0, None, stockouts=[]
    )
    out = replace(stocked, key=Key(2, 1), stockouts=[first + timedelta(day) for day in range(13, 21)])
    items = batch_of([stocked, out], first, first + timedelta(27), first + timedelta(28), {"service_level": 0.9}).items
    np.testing.assert_array_equal(np.array([*items["history"]]), [[14, 14, 0, 14], [14, 14, np.nan, 14]])
    assert items["sold_out"][1].tolist() == [0, 1, 0, 0]
