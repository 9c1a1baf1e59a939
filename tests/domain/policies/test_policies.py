import numpy as np

from orderbound.model.order_rules import Rules
from orderbound.model.stock import StockState
from orderbound.policies.order_up_to import OrderUpTo, ReorderPoint
from orderbound.policies.projected_stock import projected_stock


def rules(pack=np.nan, least=0.0):
    return Rules(*(np.full(4, one) for one in map(float, (pack, least, np.inf, 0))))


def at(*positions):
    return StockState(np.array(positions, float), np.array(positions, float), np.zeros((4, 0)))


def test_a_level_is_ordered_up_to_within_its_cap_and_backorders_come_on_top():
    policy = OrderUpTo(rules(least=5), level=np.full(4, 50.0), cap=np.full(4, 20.0))
    assert policy.order(at(60, 48, 10, -7)).tolist() == [0, 5, 20, 27]


def test_the_fewest_lots_lift_the_position_above_the_reorder_point():
    policy = ReorderPoint(rules(pack=12, least=12), level=np.full(4, 30.0), cap=None)
    assert policy.order(at(31, 30, 19, 18)).tolist() == [0, 12, 12, 24]


def test_the_projection_is_the_stock_that_stepping_through_each_delivery_leaves(random):
    on_hand, receipts, demand = random.integers(0, 9, 50), random.integers(0, 9, (50, 3)), random.poisson(4, (4, 7, 50))
    left = np.maximum(on_hand - demand[0], 0)
    for delivery, sold in zip(receipts.T, demand[1:], strict=True):
        left = np.maximum(left + delivery - sold, 0)
    stock = StockState(on_hand * 1.0, on_hand + receipts.sum(axis=1) * 1.0, receipts * 1.0)
    assert (projected_stock(stock, np.cumsum(demand[::-1], axis=0)[::-1]) == left).all()
