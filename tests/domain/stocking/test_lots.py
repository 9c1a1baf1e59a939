import numpy as np
import pytest

import orderbound

YEARLY = {"mean": 1300 / 365, "std": 0, "period": "day", "lead_time_days": 0, "service_level": 0.9}
TERMS = {"fixed_order_cost": 8, "annual_holding_rate": 0.3, "unit_cost": 0.75}


def yearly_cost(lot, demand, fixed, rate, unit_cost, breaks):
    price = np.select([lot >= quantity for quantity in reversed(breaks)], list(breaks.values())[::-1], unit_cost)
    return demand * price + fixed * demand / lot + rate * price * lot / 2


def test_the_lot_of_snyder_and_shen_s_example():
    breaks = {400: 0.72, 800: 0.68}
    answer = orderbound.replenishment(**YEARLY | {"lead_time_days": 60}, **TERMS, price_breaks=breaks)
    assert (answer.order_quantity, answer.unit_cost, answer.order_value) == (800, 0.68, 544)
    assert yearly_cost(answer.lot_size, 1300, 8, 0.3, 0.75, breaks) == pytest.approx(978.60)


def test_the_lot_is_the_cheapest_by_brute_force(random):
    lots = np.arange(10.0, 30_000, 10)
    for _ in range(40):
        breaks = dict(
            zip(np.cumsum(random.integers(10, 300, 3)) * 10, 0.75 * np.cumprod(random.uniform(0.9, 1, 3)), strict=True)
        )
        answer = orderbound.replenishment(**YEARLY, **TERMS, price_breaks=breaks, pack_size=10)
        costs = yearly_cost(np.append(lots, answer.lot_size), 1300, 8, 0.3, 0.75, breaks)
        assert costs[-1] == pytest.approx(costs.min(), rel=1e-5)


def test_a_break_of_many_years_is_not_bought():
    item = YEARLY | {"unit_cost": 0.75, "annual_holding_rate": 0.3, "review_days": 73}
    assert orderbound.replenishment(**item, price_breaks={20_000: 0.6}).order_quantity == pytest.approx(260)
    assert orderbound.replenishment(**item, price_breaks={400: 0.6}).order_quantity == 400


def test_with_no_holding_rate_an_order_is_lifted_only_where_it_costs_less_in_all():
    item = YEARLY | {"mean": 95, "unit_cost": 1}
    near, far = (orderbound.replenishment(**item, price_breaks={size: 0.9}) for size in (100, 110))
    assert (near.order_quantity, far.order_quantity) == (100, 95)
    assert "ignored_field" in [warning.code for warning in far.warnings]
