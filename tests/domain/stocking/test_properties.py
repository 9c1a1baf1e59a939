"""What must hold for every stocked item, on seeded random ones."""

import numpy as np
import pytest

import orderbound

seeds = pytest.mark.parametrize("seed", range(12))


def invented(seed):
    random = np.random.default_rng(seed)
    mean = float(random.choice([0.4, 3, 40]))
    demands = [
        {"mean": mean, "std": mean * random.uniform(0.3, 1.5)},
        {"mean": mean, "variance": 2 * mean, "method": "negative_binomial"},
        {"history": random.poisson(random.gamma(3, mean / 3, 40))},
    ]
    item = {"period": "week", "lead_time_days": int(random.integers(1, 50)), "review_days": random.choice([3, 7, 14])}
    item |= demands[seed % 3] | {"lost_sales": seed % 4 > 0}
    item |= [{}, {"pack_size": 6}, {"lot_size": 25}, {"min_order": 10}, {"lead_time_std_days": 4}][seed % 5]
    return item, ("fill_rate", "service_level")[seed % 2], mean


@seeds
def test_more_stock_never_orders_more(seed):
    item, aim, mean = invented(seed)
    more = np.round(np.linspace(0, 12 * mean + 5, 25))
    for stock in ({"on_hand": more}, {"on_order": more}, {"arrivals": [[one] for one in more]}):
        orders = orderbound.replenishments(stock, **item, **{aim: 0.95}).columns["order_quantity"]
        assert (np.diff(orders) <= 1e-6).all()
        assert orders[0] > orders[-1] or orders[0] == 0


@seeds
def test_a_higher_target_never_lowers_the_level(seed):
    item, aim, _ = invented(seed)
    levels = orderbound.replenishments({aim: np.linspace(0.8, 0.995, 14)}, **item).columns["reorder_point"]
    assert (np.diff(levels) >= 0).all()
    assert levels[-1] > levels[0]


@pytest.mark.parametrize("seed", [seed for seed in range(18) if seed % 3 < 2])
def test_a_longer_lead_time_never_lowers_the_level(seed):
    item, aim, _ = invented(seed)
    del item["lead_time_days"]
    levels = orderbound.replenishments({"lead_time_days": np.arange(7, 78, 7)}, **item, **{aim: 0.95})
    assert (np.diff(levels.columns["reorder_point"]) >= 0).all()


def test_an_item_does_not_depend_on_its_batch():
    items = [item | {aim: 0.93, "on_order": 3 * mean} for item, aim, mean in map(invented, range(30))]
    assert list(orderbound.replenishments(items)) == [orderbound.replenishment(**item) for item in items]
