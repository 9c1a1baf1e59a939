"""The manual's sentences give the product's own figures. Other tests show that those are right."""

import pytest

import orderbound
from support import ROOT

STEADY = {"mean": 70, "std": 0, "period": "week", "lead_time_days": 14, "review_days": 7, "service_level": 0.95}
FLOUR = STEADY | {"std": 20, "pack_size": 1, "on_hand": 100, "on_order": 60}
EMPTY = FLOUR | {"on_hand": 0, "on_order": 0}
COSTS = {"unit_cost": 3, "annual_holding_rate": 0.25}
RARE = {"history": [0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 1], "period": "week", "lead_time_days": 14, "review_days": 7}
SHOP = {"mean": 10, "std": 0, "period": "day", "service_level": 0.95, "lead_time_days": 1, "today": "2027-01-07"}
THURSDAYS = SHOP | {"on_hand": 10, "order_weekdays": "thu"}
BAKERY = {"mean": 20, "std": 5, "period": "day", "lead_time_days": 1, "unit_cost": 1, "price": 2.5, "pack_size": 1}
LOAVES = BAKERY | {"lost_sales": True, "shelf_life_days": 3, "on_hand": 30}
RAN_OUT = [20, 22, 19, 21, 20, 8, 9, 7]
ACME = STEADY | {"supplier": "Acme", "lead_time_days": 7, "mean": 100, "std": 20, "unit_cost": 2, "pack_size": 10}


def stocked(item, field="order_quantity", **changes):
    return getattr(orderbound.replenishment(**item | changes), field)


def forecast(history, **fields):
    return orderbound.forecast([{"history": history, **fields}])[0].mean[0]


def bought(nails, screws, **limits):
    items = [{"sku": "nails", "on_hand": nails}, {"sku": "screws", "on_hand": screws}]
    return orderbound.purchase_orders(items, suppliers=[{"supplier": "Acme", **limits}], **ACME)


def action(**stock):
    return orderbound.supply_plan([STEADY | {"today": "2027-01-04"} | stock]).actions[0].quantity


def once(**fields):
    return orderbound.order_quantity(mean=100, std=30, **fields).order_quantity


EXAMPLES = {
    "replenishment": {
        "The flour's order is {:g}.": lambda: stocked(FLOUR, service_level=None, fill_rate=0.95),
        "the flour's order is {:g}.": lambda: stocked(FLOUR | COSTS, service_level=None, price=5),
        "grows from 115 to {:g}. Give": lambda: stocked(FLOUR, reserved=20),
        "the order grows to {:g},": lambda: stocked(FLOUR, on_order=None, arrivals=[0, 0, 0, 0, 60]),
        "rounded up to {:g}.": lambda: stocked(FLOUR, pack_size=24),
        "drops from 275 to {:.0f},": lambda: stocked(FLOUR, "reorder_point", lot_size=300),
        "that is {:g} bags": lambda: stocked(FLOUR | COSTS, "lot_size", fixed_order_cost=10),
        "grows from 115 to {:g}. Orderbound": lambda: stocked(FLOUR, lead_time_std_days=4),
        "order is {:g} if customers wait": lambda: stocked(EMPTY),
        "If they do not, it is {:g},": lambda: stocked(EMPTY, lost_sales=True),
        "with at most {:g},": lambda: stocked(RARE, "reorder_point", fill_rate=0.9999),
        "a maximum of {:g}.": lambda: stocked(FLOUR, "maximum", pack_size=24),
    },
    "calendars": {
        "order is {:g} instead of 40": lambda: stocked(THURSDAYS, order_weekdays="mon,thu", closed_weekdays="sun"),
        "Thursdays, it orders {:g}.": lambda: stocked(THURSDAYS),
        "shutdown it orders {:g}.": lambda: stocked(THURSDAYS, supplier_closed_dates=["2027-01-11/2027-01-24"]),
        "becomes {:g} if": lambda: stocked(STEADY, lead_time_days=7, unit_cost=1, price_breaks={150: 0.9}),
    },
    "shelf-life": {
        "falls from {:g} to": lambda: stocked(LOAVES),
        "to {:g}, and it throws": lambda: stocked(LOAVES, issue="newest_first"),
        "throws away {:.1f} a day": lambda: stocked(LOAVES, "expected_waste", issue="newest_first"),
    },
    "forecasting": {
        "forecast {:.0f} for Saturday": lambda: forecast(([10] * 5 + [30] * 2) * 6 + [10] * 5, season_length=7),
        "and 21 give {:.0f}.": lambda: forecast([0] * 8 + [20, 22, 19, 21]),
        "a forecast of {:.0f}.": lambda: forecast([20, 22, 19, 21, 400, 20, 22, 19, 21]),
        "its forecast is {:.0f}.": lambda: forecast(RAN_OUT, sold_out=[False] * 5 + [True] * 3),
        "the marks it is {:.0f}.": lambda: forecast(RAN_OUT),
        "and the forecast is {:.0f}.": lambda: forecast([20, 22, 19, 0, 0, 0, 21, 20]),
    },
    "purchasing": {
        "that is {:g} days": lambda: bought(240, 400, min_order_value=2000).suppliers[0].suggested_review_days,
        "the order is {:g} nails": lambda: bought(100, 200, max_order_units=150).results[0].order_quantity,
    },
    "supply-plan": {
        "Ask for {:g} of them": lambda: action(on_hand=20, lead_time_days=42, arrivals=[0, 0, 0, 0, 500]),
        "Cancel {:g}": lambda: action(on_hand=3800, arrivals=[0, 500]),
        "of which {:,g} are excess": lambda: action(on_hand=5000),
    },
    "planning": {
        "so the order is {:g}.": lambda: once(on_hand=40, pack_size=24, service_level=0.9),
    },
}


@pytest.mark.parametrize(("page", "words"), [(page, words) for page in EXAMPLES for words in EXAMPLES[page]])
def test_the_manual_gives_the_real_figure(page, words):
    text = " ".join((ROOT / f"docs/{page}.md").read_text("utf-8").split())
    assert words.format(EXAMPLES[page][words]()) in text
