"""Goods that expire, by hand, against the newsvendor, and against a plain loop over batches."""

import numpy as np
import pytest

import orderbound
from orderbound import InputError

DAILY = {"period": "day", "lost_sales": True}
CERTAIN = DAILY | {"mean": 10, "std": 0, "service_level": 0.95}
BREAD = DAILY | {"mean": 20, "std": 5, "lead_time_days": 1, "shelf_life_days": 2, "unit_cost": 1, "price": 2.5}


def codes(answer):
    return [warning.code for warning in answer.warnings]


@pytest.mark.parametrize("lead_time_days", [0, 2])
@pytest.mark.parametrize(
    "item",
    [
        {"mean": 100, "std": 30, "unit_cost": 3, "price": 12, "salvage_value": 1},
        {"mean": 4, "method": "poisson", "unit_cost": 3, "price": 12},
        {"mean": 100, "std": 60, "method": "gamma", "underage_cost": 2, "overage_cost": 5, "pack_size": 12},
        {"mean": 100, "std": 30, "service_level": 0.9},
        {"mean": 100, "std": 30, "method": "normal", "fill_rate": 0.98},
    ],
)
def test_a_life_of_one_period_gives_the_newsvendor_s_order(item, lead_time_days):
    answer = orderbound.replenishment(**DAILY, **item, shelf_life_days=1, lead_time_days=lead_time_days)
    assert answer.order_quantity == pytest.approx(orderbound.order_quantity(**item).order_quantity)


@pytest.mark.parametrize("issue", ["oldest_first", "newest_first"])
@pytest.mark.parametrize("lost_sales", [False, True])
@pytest.mark.parametrize("aim", [{"fill_rate": 0.95}, {"price": 3, "fixed_order_cost": 20}])
def test_a_very_long_life_gives_the_plain_replenishment_s(aim, lost_sales, issue):
    item = {"mean": 20, "std": 8, "period": "day", "lead_time_days": 3, "on_hand": 30, "pack_size": 1, "unit_cost": 1}
    item |= {"annual_holding_rate": 0.3, "lost_sales": lost_sales} | aim
    plain, long = (
        orderbound.replenishment(**item),
        orderbound.replenishment(**item, shelf_life_days=36_500, issue=issue),
    )
    assert long.order_quantity == plain.order_quantity > 0
    # Newest first, a large safety stock is never reached, and does expire in the end.
    assert long.reorder_point == plain.reorder_point or issue == "newest_first"


@pytest.mark.parametrize("life", [4, 1000, None])
@pytest.mark.parametrize("lost_sales", [False, True])
def test_what_expires_before_it_sells_is_no_cover(life, lost_sales):
    # Of the 50 that expire tonight 10 sell. The other 15 leave 5 after the second day, and the third needs 10.
    item = CERTAIN | {"lead_time_days": 2, "shelf_life_days": life, "lost_sales": lost_sales}
    answer = orderbound.replenishment(**item, stock_by_expiry=[50, 0, 15])
    assert (answer.order_quantity, answer.on_hand, answer.expiring, answer.days_of_cover) == (5, 65, 40, 2.5)


def test_customers_who_pick_the_newest_leave_the_old_to_expire():
    item = CERTAIN | {"lead_time_days": 1, "shelf_life_days": 3, "stock_by_expiry": [10, 0, 10]}
    oldest, newest = (orderbound.replenishment(**item, issue=issue) for issue in ("oldest_first", "newest_first"))
    assert (oldest.order_quantity, oldest.expiring, newest.order_quantity, newest.expiring) == (0, 0, 10, 10)


def test_those_who_wait_are_owed_what_expired_under_the_newest():
    item = CERTAIN | {"mean": 2, "lost_sales": False, "lead_time_days": 5, "shelf_life_days": 20}
    stock = {"stock_by_expiry": [0, 0, 10] + [0] * 12 + [5], "issue": "newest_first"}
    # The five new ones and one old one serve three days. Two more are owed, and the order is for the sixth.
    assert orderbound.replenishment(**item, **stock).order_quantity == pytest.approx(6)


@pytest.mark.parametrize("lost_sales", [False, True])
def test_an_open_order_that_expires_before_it_sells_is_no_cover(lost_sales):
    item = CERTAIN | {"lead_time_days": 14, "review_days": 7, "shelf_life_days": 14, "lost_sales": lost_sales}
    answer = orderbound.replenishment(**item, on_hand=10, arrivals=[0, 500])
    # It serves days 1 to 14, and today's order is for days 14 to 20.
    assert (answer.order_quantity, answer.days_of_cover, answer.position) == pytest.approx((60, 15, 510))


def test_a_firm_order_that_is_due_after_the_expiry_is_not_bought_today():
    item = CERTAIN | {"lead_time_days": 0, "review_days": 4, "shelf_life_days": 2}
    answer = orderbound.replenishment(**item, booked=[0, 0, 0, 100])
    assert answer.order_quantity == 20
    assert any("90 are booked" in warning.message for warning in answer.warnings)


def test_thousands_of_batches_are_merged_and_none_lasts_longer():
    answer = orderbound.replenishment(**CERTAIN, lead_time_days=1, stock_by_expiry=[11] * 9000)
    assert answer.on_hand == 99_000
    # Unmerged, one a day would expire.
    assert 9000 < answer.expiring < answer.on_hand / 2


def test_a_lot_that_keeps_is_ordered():
    answer = orderbound.replenishment(**BREAD | {"shelf_life_days": 90}, fixed_order_cost=5)
    assert answer.order_quantity == answer.lot_size > 500


def test_goods_that_cannot_repay_their_order_cost_are_not_stocked():
    answer = orderbound.replenishment(**BREAD | {"shelf_life_days": 3}, fixed_order_cost=500)
    assert (answer.order_quantity, codes(answer)) == (0, ["orders_nothing"])


def test_a_wrong_life_fails_only_its_row():
    items = [BREAD | {"shelf_life_days": days, "closed_weekdays": "sun", "today": "2027-01-04"} for days in (-1, 2)]
    assert orderbound.replenishments(items).failed.tolist() == [True, False]


def test_plain_stock_is_of_even_ages():
    item = BREAD | {"shelf_life_days": 3}
    plain, even = (
        orderbound.replenishment(**item, **stock) for stock in ({"on_hand": 75}, {"stock_by_expiry": [25] * 3})
    )
    assert (plain.order_quantity, plain.expiring) == (even.order_quantity, 15)


def test_stock_that_expires_raises_the_risk_of_running_out():
    item = BREAD | {"lead_time_days": 2}
    fresh, old = (orderbound.replenishment(**item, stock_by_expiry=stock) for stock in ([0, 90], [90]))
    assert (fresh.stockout_risk, old.stockout_risk) == (0, 1)


def days_of_shops(item, random, shops=600, days=18):
    """The fill rate, the mean stock and the waste a day, with a column of stock for each day of life left."""
    life, lead, review = item["shelf_life_days"], item["lead_time_days"], item.get("review_days", 1)
    shelf, due, counts = random.uniform(0, 10, (shops, life)), np.zeros((shops, days + 12 + lead + 1)), []
    for day in range(days + 12):
        shelf[:, -1] += due[:, day]
        if day % review == 0:
            stock = {
                "stock_by_expiry": list(shelf),
                "arrivals": list(due[:, day : day + lead + 1] * (np.arange(lead + 1) > 0)),
            }
            answers = orderbound.replenishments(stock, **item)
            due[:, day + lead] += answers.columns["order_quantity"]
        wanted = unserved = random.gamma((item["mean"] / item["std"]) ** 2, item["std"] ** 2 / item["mean"], shops)
        for age in reversed(range(life)) if item.get("issue") == "newest_first" else range(life):
            sold = np.minimum(shelf[:, age], unserved)
            shelf[:, age], unserved = shelf[:, age] - sold, unserved - sold
        counts.append([wanted.mean(), unserved.mean(), shelf[:, 1:].sum() / shops, shelf[:, 0].mean()])
        shelf = np.column_stack([shelf[:, 1:], np.zeros(shops)])
    wanted, unserved, stock, waste = np.mean(counts[12:], axis=0)
    return 1 - unserved / wanted, stock, waste, answers[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "terms",
    [
        {"shelf_life_days": 2, "lead_time_days": 1},
        {"shelf_life_days": 3, "lead_time_days": 4, "pack_size": 12},
        {"shelf_life_days": 5, "lead_time_days": 2, "issue": "newest_first"},
        {"shelf_life_days": 5, "lead_time_days": 1, "review_days": 3, "std": 20},
        {"shelf_life_days": 4, "lead_time_days": 2, "review_days": 2, "issue": "newest_first", "min_order": 50},
        {"shelf_life_days": 3, "lead_time_days": 1, "review_days": 3},
    ],
)
def test_the_stated_figures_are_those_of_following_the_orders(terms, random):
    item = DAILY | {"mean": 20, "std": 12, "method": "gamma", "fill_rate": 0.95} | terms
    fill_rate, stock, waste, answer = days_of_shops(item, random)
    assert fill_rate == pytest.approx(0.95, abs=0.012)
    assert answer.expected_fill_rate == pytest.approx(fill_rate, abs=0.015)
    assert answer.expected_stock == pytest.approx(stock, rel=0.1)
    assert answer.expected_waste == pytest.approx(waste, rel=0.1)


def test_the_waste_of_a_slow_mover_with_a_long_life():
    item = {"mean": 0.01, "method": "poisson", "period": "day", "lead_time_days": 0, "service_level": 0.999}
    answer = orderbound.replenishment(**item, shelf_life_days=200, unit_cost=50)
    # One unit is kept. It expires with a chance of e⁻², and stays for (1 − e⁻²)/0.01 days on average.
    assert answer.reorder_point == 1
    assert answer.expected_waste_value == pytest.approx(50 * 0.01 * np.exp(-2) / (1 - np.exp(-2)))


def test_an_order_cost_buys_no_more_bread_than_keeps():
    answer = orderbound.replenishment(**BREAD, fixed_order_cost=5, annual_holding_rate=0.25)
    assert 28 <= answer.order_quantity <= 45
    assert answer.expected_waste < 3


def test_a_break_is_taken_only_if_it_repays_its_waste():
    item = BREAD | {"annual_holding_rate": 0.25}
    cheap, dear = (orderbound.replenishment(**item, price_breaks={45: price}) for price in (0.5, 0.95))
    assert (cheap.order_quantity, "waste_pays" in codes(cheap)) == (45, True)
    assert dear.order_quantity == orderbound.replenishment(**item).order_quantity < 35


def test_a_life_shorter_than_the_review_says_what_can_be_reached():
    answer = orderbound.replenishment(**CERTAIN, lead_time_days=1, review_days=5, shelf_life_days=2)
    assert (answer.order_quantity, answer.expected_fill_rate, codes(answer)) == (20, 0.4, ["short_life"])


@pytest.mark.parametrize(
    "terms", [{"lost_sales": False, "review_days": 4}, {"lead_time_days": 5, "lead_time_std_days": 3}]
)
def test_a_target_out_of_reach_buys_nothing_absurd(terms):
    answer = orderbound.replenishment(**BREAD | terms, fill_rate=0.99)
    assert "short_life" in codes(answer)
    assert answer.order_quantity < 120
    assert answer.expected_fill_rate < 0.95


def test_a_target_that_throws_much_away_is_warned_of():
    assert "high_waste" in codes(orderbound.replenishment(**BREAD | {"mean": 1, "std": 1}, fill_rate=0.98))


@pytest.mark.parametrize("holding", [{}, {"holding_cost": 0}, {"annual_holding_rate": 0}])
@pytest.mark.parametrize(("life", "lost_sales"), [(2, True), (30, True), (400, False)])
def test_holding_may_be_free(holding, life, lost_sales):
    item = BREAD | {"shelf_life_days": life, "lost_sales": lost_sales}
    assert 20 < orderbound.replenishment(**item, **holding).order_quantity < 80


@pytest.mark.parametrize(
    ("fields", "remedy"),
    [
        ({"stock_by_expiry": [5, -1]}, "as reserved"),
        ({"stock_by_expiry": [5, 1], "on_hand": 9}, "give only one"),
        ({"shelf_life_days": 0}, "leave it out"),
        ({"waste_cost": 0}, "raise waste_cost"),
        ({"unit_cost": None, "price": None, "underage_cost": 2}, "waste_cost is missing"),
        ({"shelf_life_days": None, "annual_holding_rate": 0}, "unless the item has a shelf_life_days"),
    ],
)
def test_wrong_input_names_its_remedy(fields, remedy):
    with pytest.raises(InputError, match=remedy):
        orderbound.replenishment(**BREAD | fields)


def test_an_item_does_not_depend_on_its_batch():
    items = [BREAD, BREAD | {"shelf_life_days": 1}, CERTAIN | {"lead_time_days": 3}, BREAD | {"issue": "newest_first"}]
    items += [
        BREAD | {"stock_by_expiry": [40, 3], "fixed_order_cost": 5},
        BREAD | {"shelf_life_days": 900, "on_hand": 9},
    ]
    assert list(orderbound.replenishments(items)) == [orderbound.replenishment(**item) for item in items]
