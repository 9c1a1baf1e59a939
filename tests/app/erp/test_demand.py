"""Transfers between warehouses are demand only as far as the goods stay away."""

from datetime import date, timedelta

import pytest

from orderbound_api.erp.demand import demand_of
from orderbound_api.erp.records import Move, Transit

START, WAY, PORT = date(2026, 3, 2), Transit(8), Transit(9)
# Each is a source, a target, a quantity and a day.
SALES = [(1, "customer", 1, 0), (2, "customer", 1, 0)]


def demand(*moves):
    """For each warehouse, the quantities by day."""
    found = demand_of((Move(1, *move[:3], START + timedelta(move[3])) for move in moves), START)
    return {
        key.warehouse: sorted(((day - START).days, quantity) for day, quantity in flows) for key, flows in found.items()
    }


@pytest.mark.parametrize(
    ("transfers", "first", "second"),
    [
        pytest.param([(1, 2, 10, 1), (1, 2, 20, 2), (2, 1, 25, 3)], [(1, 5)], [], id="the latest go back first"),
        pytest.param([(1, 2, 10, 1), (2, 1, 25, 3)], [], [(3, 15)], id="more comes back"),
        pytest.param([(1, 2, 10, -30), (2, 1, 10, 3)], [], [], id="sent before the history"),
        pytest.param([(1, 2, 0.1, 1), (1, 2, 0.2, 2), (2, 1, 0.3, 3)], [], [], id="fractions"),
        pytest.param([(1, 2, 10, 1), (2, 3, 10, 2)], [(1, 10)], [(2, 10)], id="passed on to a third"),
        pytest.param([(1, WAY, 10, 1)], [(1, 10)], [], id="still on the way"),
        pytest.param([(WAY, 1, 10, 1), (1, WAY, 10, 1)], [], [], id="turned round on the way"),
        pytest.param([(1, WAY, 9, 1), (WAY, PORT, 9, 2), (PORT, 2, 9, 3), (2, 1, 4, 4)], [(1, 5)], [], id="two legs"),
        pytest.param([(1, WAY, 9, 1), (2, WAY, 4, 2), (WAY, 2, 9, 3), (WAY, 1, 4, 4)], [(1, 5)], [], id="crossing"),
    ],
)
def test_a_transfer_counts_net_of_what_comes_back(transfers, first, second):
    assert demand(*SALES, *transfers) == {1: [(0, 1), *first], 2: [(0, 1), *second]}


def test_a_warehouse_that_never_sells_has_demand_only_if_it_supplies_others_more_than_once():
    assert demand((2, 1, 200, 1)) == {}
    assert demand((2, 1, 200, 1), (2, 3, 50, 8)) == {2: [(1, 200), (8, 50)]}
