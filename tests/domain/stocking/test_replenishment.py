import itertools
import math

import numpy as np
import pytest
from scipy import integrate

import orderbound
import simulation
from oracles import FAMILIES, frozen
from support import ROOT

STOCKED = {"mean": 70, "std": 28, "period": "week", "lead_time_days": 10.5, "review_days": 7, "shape": 2}


def averaged(function, point, lot):
    return integrate.quad(function, point, point + lot)[0] / lot if lot else function(point)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("lot", [None, 1e-5, 150])
def test_a_familys_reorder_point_just_meets_its_target(family, lot):
    item = STOCKED | {"method": family, "lot_size": lot, "lead_time_std_days": 2.1}
    lead, cycle = ((70 * span, math.sqrt(28**2 * span + (70 * 0.3) ** 2)) for span in (1.5, 2.5))
    point = orderbound.replenishment(**item, service_level=0.93).reorder_point
    assert averaged(frozen(family, *cycle).cdf, point, lot) == pytest.approx(0.93, abs=1e-7)

    def shortage(stock):
        first, second = (
            orderbound.loss(family=family, mean=mean, std=std, shape=2, quantities=[stock]).loss[0]
            for mean, std in (cycle, lead)
        )
        return first - second

    point = orderbound.replenishment(**item, fill_rate=0.96).reorder_point
    assert 1 - averaged(shortage, point, lot) / 70 == pytest.approx(0.96, abs=1e-7)


@pytest.mark.parametrize("aim", ["fill_rate", "service_level"])
def test_the_envelope_takes_its_worst_family(aim):
    def point(method):
        return orderbound.replenishment(**STOCKED, lot_size=90, method=method, **{aim: 0.97}).reorder_point

    assert point(None) == max(map(point, ["normal", "gamma", "lognormal", "pareto"]))
    assert point(None) < point("adjusted") < point("scarf")


@pytest.mark.parametrize(("lot", "target"), [(None, 0.9), (60, 0.9), (5000, 0.6)])
def test_a_bound_uses_its_own_loss_and_jensens(lot, target):
    point = orderbound.replenishment(**STOCKED, method="scarf", lot_size=lot, fill_rate=target).reorder_point

    def shortage(stock):
        bounds = orderbound.loss_bounds(mean=175, variance=28**2 * 2.5, quantities=[stock]).bounds
        return bounds["scarf_upper"][0] - max(105 - stock, 0)

    edges = np.unique(np.clip([point, 0, 105, 175, point + (lot or 0)], point, point + (lot or 0)))
    area = sum(integrate.quad(shortage, *ends)[0] for ends in itertools.pairwise(edges))
    assert 1 - (area / lot if lot else shortage(point)) / 70 == pytest.approx(target, abs=1e-6)


def test_a_bounds_service_level_is_cantellis_whatever_the_lot():
    point = orderbound.replenishment(**STOCKED, method="scarf", lot_size=500, service_level=0.9).reorder_point
    assert point == pytest.approx(175 + 3 * 28 * 2.5**0.5)


@pytest.mark.parametrize(
    ("fields", "order"),
    [
        ({"on_hand": 20}, 30),
        ({"on_hand": 20, "pack_size": 12}, 36),
        ({"on_hand": 50}, 0),
        ({"on_hand": 40, "min_order": 25}, 25),
        ({"on_hand": -25, "lot_size": 1e-3 * 1000}, 75),
        ({"on_hand": 60, "lot_size": 20}, 0),
    ],
)
def test_the_order_now(fields, order):
    certain = {"mean": 10, "std": 0, "period": "day", "lead_time_days": 4, "service_level": 0.9}
    assert orderbound.replenishment(**certain, **fields).order_quantity == order


def test_lots_are_the_fewest_that_lift_the_position_above_the_reorder_point():
    item = STOCKED | {"fill_rate": 0.95, "lot_size": 40}
    point = orderbound.replenishment(**item).reorder_point
    orders = [orderbound.replenishment(**item, on_hand=point - gap).order_quantity for gap in (-50, -1, 0, 39, 40, 41)]
    assert orders == [0, 0, 40, 40, 80, 80]


def test_the_economic_lot():
    item = STOCKED | {"fill_rate": 0.95, "unit_cost": 4, "fixed_order_cost": 30, "annual_holding_rate": 0.25}
    answer = orderbound.replenishment(**item)
    assert answer.lot_size == pytest.approx(math.sqrt(2 * 30 * 3652.5))
    assert answer.order_up_to == pytest.approx(answer.reorder_point + answer.lot_size)
    assert orderbound.replenishment(**item, pack_size=100).lot_size == 500


def test_auto_sums_its_forecasts_over_the_span():
    week = [10, 10, 10, 10, 10, 60, 60]
    item = {"season_length": 7, "period": "day", "lead_time_days": 1.5, "fill_rate": 0.9}
    assert orderbound.replenishment(history=week * 12, **item).span_mean == pytest.approx(25, rel=0.05)
    assert orderbound.replenishment(history=week * 12 + week[:5], **item).span_mean == pytest.approx(125, rel=0.05)


@pytest.mark.parametrize(("past", "span"), [(12, 8), (26, 16), (104, 30)])
def test_auto_allows_for_an_error_in_the_level_that_lasts_the_whole_span(past, span, random):
    demand = random.gamma(9, 10, (4000, past + span))
    asked = {"period": "day", "lead_time_days": span - 1, "service_level": 0.95}
    points = orderbound.replenishments({"history": [*demand[:, :past]]}, **asked).columns["reorder_point"]
    assert 0.95 <= np.mean(demand[:, past:].sum(axis=1) <= points) < 0.99


def test_no_lead_time_is_one_periods_order_and_no_demand_orders_nothing():
    level = orderbound.replenishment(mean=100, std=30, period="day", lead_time_days=0, fill_rate=0.98).reorder_point
    assert level == pytest.approx(155.365, abs=1e-3)
    idle = orderbound.replenishment(history=[0] * 9, period="day", lead_time_days=3, fill_rate=0.9, lot_size=10)
    assert (idle.reorder_point, idle.order_quantity) == (0, 0)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"period": None}, "period"),
        ({"lead_time_days": None}, "lead_time_days"),
        ({"fill_rate": None}, "service_level"),
        ({"method": "mean_mad", "mad": 20}, "method"),
        ({"lot_size": 50, "pack_size": 12}, "lot_size"),
        ({"lot_size": 50, "max_order": 40}, "max_order"),
        ({"lead_time_days": 0, "lead_time_std_days": 1}, "lead_time_std_days"),
    ],
)
def test_errors_name_their_field_and_spare_the_batch(change, field):
    good = STOCKED | {"fill_rate": 0.9}
    failure, answer = orderbound.replenishments([good | change, good])
    assert [problem.field for problem in failure.problems] == [field]
    assert answer == orderbound.replenishment(**good)


def test_the_default_method_lands_on_target_in_simulation():
    runs = simulation.runs()
    above = [run.points_above_target for run in runs if run.method == "envelope"]
    assert len(above) == 288
    assert -0.5 <= min(above) <= max(above) <= 4
    assert simulation.table(runs) in (ROOT / "docs/accuracy.md").read_text("utf-8")


def test_a_floor_on_demand_does_not_hide_an_uncertain_lead_time():
    steady = {"mean": 10, "std": 0, "demand_min": 10, "period": "day", "lead_time_days": 10, "lead_time_std_days": 5}
    point = orderbound.replenishment(**steady, method="gamma", service_level=0.9).reorder_point
    assert point == pytest.approx(10 * (1 + frozen("gamma", 10, 5).ppf(0.9)))


def test_a_max_order_below_the_demand_between_reviews_gets_a_warning():
    answer = orderbound.replenishment(**STOCKED, fill_rate=0.9, max_order=50, on_hand=900)
    assert [warning.code for warning in answer.warnings] == ["target_not_met"]
