"""The stored levels make an ERP's min/max rule order what Orderbound does, at every stock."""

import dataclasses
import math
from datetime import date

import pytest

import orderbound
from orderbound_api.erp.levels import expected_order, levels_for
from orderbound_api.erp.records import Flow, Item, Key, Supply

POLICY = {"period": "week", "lead_time_days": 9, "service_level": 0.9, "method": "normal"}


@pytest.mark.parametrize("history", [[14] * 8, [9, 22, 13, 30, 17, 11, 25, 16], [1, 0, 0, 2, 0, 0, 1, 0]])
@pytest.mark.parametrize("pack", [1, 6])
@pytest.mark.parametrize("terms", [{}, {"lot_size": 24}, {"min_order": 15}])
def test_the_rule_orders_at_the_same_stocks_and_first_the_same_quantity(history, pack, terms):
    stocks = list(range(70, -1, -1))
    answers = orderbound.replenishments({"on_hand": stocks}, history=history, pack_size=pack, **terms, **POLICY)
    demand = [Flow(date.min, quantity) for quantity in history]
    item = Item(Key(1, 1), "A", "W", "", "u", 0.01, 0, 0, Supply(pack_size=pack), demand, 0, [], 0, None)
    (levels,) = {levels_for(item, answer) for answer in answers}
    theirs = [math.ceil((levels.maximum - stock) / pack) * pack if stock < levels.minimum else 0 for stock in stocks]
    ours = answers.columns["order_quantity"].tolist()

    assert theirs == [expected_order(dataclasses.replace(item, forecast=stock), levels) for stock in stocks]
    assert [order > 0 for order in theirs] == [order > 0 for order in ours]
    assert next(filter(None, theirs), 0) == next(filter(None, ours), 0)
    assert terms or theirs == ours
