"""A supplier's minimum over time, and its limits of volume and weight."""

import numpy as np
import pytest

import orderbound

COMMON = {"period": "week", "lead_time_days": 7, "review_days": 7, "unit_cost": 1, "supplier": "Acme"}


def ordered(items, rules, **fields):
    return orderbound.purchase_orders(items, suppliers=[{"supplier": "Acme", **rules}], **COMMON | fields)


def test_a_small_need_with_months_of_cover_waits():
    item = {"mean": 20, "std": 25, "lead_time_days": 56, "on_hand": 351, "service_level": 0.995}
    reply = ordered([item], {"min_order_units": 2500})
    assert reply.results[0].needed_quantity > 50
    assert (reply.suppliers[0].status, reply.orders) == ("put_off", [])


def test_a_cycle_is_suggested_where_the_minimum_binds_most_weeks():
    item = {"mean": 100, "std": 20, "fill_rate": 0.95, "on_hand": 100}
    binding, slack = (ordered([item], {"min_order_value": value}).suppliers[0] for value in (400, 80))
    assert (binding.suggested_review_days, slack.suggested_review_days) == (28, None)
    assert "every 28 days" in binding.message


def weeks_of_buying(random, review, minimum, fill_rate):
    """The fill rate and the mean stock of 60 suppliers of five items, which each sell 100 ± 30 a week."""
    size, weeks = 300, 64
    table = {"supplier": [str(row // 5) for row in range(size)]}
    rules = {"supplier": table["supplier"][::5], "min_order_value": np.full(size // 5, minimum)}
    fields = COMMON | {"mean": 100, "std": 30, "method": "gamma", "review_days": 7 * review, "fill_rate": fill_rate}
    demand = random.gamma(100 / 9, 9, (weeks, size))
    stock, due, served, held = np.repeat(random.uniform(150, 550, size // 5), 5), np.zeros(size), [], []
    for week in range(weeks):
        stock, due = stock + due, np.zeros(size)
        if week % review == 0:
            reply = orderbound.purchase_orders(table | {"on_hand": stock}, suppliers=rules, **fields)
            due = reply.results.columns["order_quantity"]
        served.append(np.clip(stock, 0, demand[week]))
        stock = stock - demand[week]
        held.append(np.maximum(stock, 0))
    return np.sum(served[8:]) / demand[8:].sum(), np.mean(held[8:])


@pytest.mark.slow
def test_weekly_review_under_a_minimum_of_four_weeks_holds_no_more_than_ordering_every_fourth():
    fill_rate, stock = weeks_of_buying(np.random.default_rng(1), 1, 2000, 0.95)
    assert 0.94 < fill_rate < 0.97

    def every_fourth(minimum, targets):
        reached, held = np.transpose([weeks_of_buying(np.random.default_rng(1), 4, minimum, one) for one in targets])
        assert reached[0] < fill_rate < reached[-1]
        return np.interp(fill_rate, reached, held)

    assert stock <= every_fourth(2000, (0.8, 0.85, 0.9, 0.95))
    # With no minimum, half of the orders are under it. That freedom is worth about 1%.
    assert stock <= 1.02 * every_fourth(0, (0.94, 0.95, 0.96, 0.97))


@pytest.mark.parametrize(("limit", "measure"), [("max_order_volume", "unit_size"), ("max_order_weight", "unit_weight")])
def test_a_limit_of_volume_or_weight_cuts_what_takes_most_room(limit, measure):
    items = [{measure: 0.01}, {measure: 1}]
    reply = ordered(items, {limit: 102}, mean=100, std=0, fill_rate=0.99, pack_size=10)
    assert ([one.order_quantity for one in reply.results], reply.orders[0].status) == ([200, 100], "cut")


def test_a_limit_cannot_be_kept_for_an_item_with_no_weight():
    reply = ordered([{"unit_weight": 1}, {}], {"max_order_weight": 500}, mean=100, std=0, fill_rate=0.99)
    assert reply.orders[0].status == "incomplete"
    assert "unit_weight" in reply.orders[0].message


def test_a_replay_follows_the_minimum():
    items = [{"history": [100] * 60}]
    fields = COMMON | {"fill_rate": 0.99, "test_periods": 24}
    free = orderbound.replay(items, **fields)
    bound = orderbound.replay(items, suppliers=[{"supplier": "Acme", "min_order_units": 400}], **fields)
    # Lots of 400 leave 300, 200, 100 and 0 at the ends of their weeks.
    assert bound.mean_stock_value - free.mean_stock_value == pytest.approx(150, abs=15)
    assert bound.fill_rate > 0.98
