"""Kits and successors, against the one item that has all their demand."""

import numpy as np
import pytest

import orderbound
from orderbound import Failure, InputError

WEEKLY = {"period": "week", "lead_time_days": 14, "review_days": 7, "fill_rate": 0.95}


def kits(*rows):
    return [dict(zip(("sku", "component", "quantity"), row, strict=True)) for row in rows]


def answers(rows, *components, **fields):
    return orderbound.replenishments(rows, components=kits(*components) or None, **WEEKLY | fields)


def alone(**item):
    return orderbound.replenishment(**WEEKLY | item).order_quantity


def codes(answer):
    return [one.code for one in (answer.problems if isinstance(answer, Failure) else answer.warnings)]


def test_a_component_is_bought_for_its_kits_too_and_a_kit_is_not(random):
    mug, sets, boxes = random.poisson([[8], [15], [3]], (3, 40))
    rows = [{"sku": "box", "history": boxes}, {"sku": "mug", "history": mug}, {"sku": "set", "history": sets[10:]}]
    box, bought, kit, tea = answers(
        [*rows, {"sku": "tea"}], ("set", "mug", 2), ("box", "set", 3), ("box", "mug", 1), ("set", "tea", 1)
    )
    sets[:10] = 0
    assert bought.order_quantity == alone(history=mug + 2 * sets + 7 * boxes)
    assert tea.order_quantity == alone(history=sets + 3 * boxes)
    assert (box.order_quantity, kit.order_quantity, codes(kit)) == (0, 0, ["kit"])


def test_a_kit_within_a_kit_needs_no_row_and_each_location_keeps_its_own():
    rows = [
        {"sku": sku, "location": place, "mean": mean, "std": 0}
        for sku, place, mean in [("box", "N", 5), ("mug", "N", 1), ("box", "S", 2), ("mug", "S", 0)]
    ]
    assert answers(rows, ("box", "set", 3), ("set", "mug", 2)).columns["mean"].tolist() == [0, 31, 0, 12]


def test_moments_add_up_and_what_is_promised_of_a_kit_is_promised_of_its_components():
    rows = [
        {"sku": "set", "mean": 20, "std": 6, "reserved": 5, "booked": [0, 100]},
        {"sku": "mug", "mean": 10, "std": 5},
    ]
    expected = alone(mean=50, std=13, reserved=10, booked=[0, 200])
    assert answers(rows, ("set", "mug", 2))[1].order_quantity == pytest.approx(expected)


def test_a_kit_with_a_history_adds_its_forecast_to_a_stated_mean():
    rows = [{"sku": "set", "history": [20] * 30}, {"sku": "mug", "mean": 10, "std": 0}]
    assert answers(rows, ("set", "mug", 2))[1].span_mean == pytest.approx(150)


def test_kits_that_are_in_their_components_sales_already_are_asked_about(random):
    own, sets = random.poisson([[8], [15]], (2, 40))
    rows = [{"sku": "set", "history": sets}, {"sku": "mug", "history": own + 2 * sets}]
    (problem,) = answers(rows, ("set", "mug", 2))[1].problems
    assert (problem.field, problem.code, "'set'" in problem.message) == ("includes_kits", "ambiguous_kit_sales", True)
    assert answers(rows, ("set", "mug", 2), includes_kits=True)[1].order_quantity == alone(history=own + 2 * sets)
    assert answers(rows, ("set", "mug", 2), includes_kits=False)[1].order_quantity == alone(history=own + 4 * sets)


def test_a_component_that_merely_outsells_its_kits_is_answered(random):
    own, sets = random.poisson([[100], [15]], (2, 40))
    assert codes(answers([{"sku": "set", "history": sets}, {"sku": "mug", "history": own}], ("set", "mug", 2))[1]) == [
        "counted_twice"
    ]


def test_a_successor_takes_over_the_history_and_uses_the_old_stock_first(random):
    sales = random.poisson(20, 40).astype(float)
    rows = [
        {"sku": "v3", "history": sales[35:], "on_hand": 10, "on_order": 6},
        {"sku": "v1", "history": [*sales[:20], *[None] * 20], "replaced_by": "v2", "on_hand": 4},
        {"sku": "v2", "history": [*sales[20:35], *[0] * 5], "replaced_by": "v3", "on_hand": 7, "reserved": 2},
    ]
    new, *old = answers(rows)
    assert new.order_quantity == alone(history=sales, on_hand=21, on_order=6, reserved=2) > 0
    assert [(one.order_quantity, codes(one)) for one in old] == [(0, ["replaced"])] * 2


def test_a_successor_with_no_sales_of_its_own_is_ordered():
    rows = [{"sku": "old", "mean": 30, "std": 9, "replaced_by": "new", "arrivals": [0, 15], "discontinued": True}]
    assert answers([*rows, {"sku": "new"}])[1].order_quantity == pytest.approx(alone(mean=30, std=9, arrivals=[0, 15]))


def test_the_empty_shelf_of_an_item_before_its_launch_or_after_its_end_is_no_sell_out():
    before = np.arange(30) < 20
    rows = [
        {"sku": "old", "history": 20 * before, "sold_out": ~before, "replaced_by": "new"},
        {"sku": "new", "history": 20 * ~before, "sold_out": before},
    ]
    assert answers(rows)[1].order_quantity == alone(history=[20] * 30)


ITEM = {"mean": 10, "std": 3}


@pytest.mark.parametrize(
    ("rows", "components", "failures"),
    [
        ({"a": {"replaced_by": "x"}}, [], ["unknown_item"]),
        ({"a": {"replaced_by": "b"}, "b": {"replaced_by": "a"}}, [], ["conflict", "conflict"]),
        ({"a": {"replaced_by": "a"}}, [], ["conflict"]),
        ({"a": {"replaced_by": "b", "std": -1}, "b": {}}, [], ["out_of_range", "linked_item"]),
        ({"a": {"replaced_by": "b", "period": "day"}, "b": {}}, [], [None, "conflict"]),
        ({"a": {}, "b": {}}, [("a", "x", 1), ("a", "b", 1)], ["unknown_item", None]),
        (
            {"a": {}, "b": {}, "c": {}},
            [("a", "b", 1), ("b", "a", 1), ("b", "c", 1)],
            ["conflict", "conflict", "linked_item"],
        ),
        ({"a": {}, "b": {"replaced_by": "a"}}, [("a", "b", 1)], ["conflict", "conflict"]),
        ({"a": {}, "b": {}, "c": {}}, [("a", "b", -1), ("a", "c", 1)], ["out_of_range", "linked_item", None]),
        ({"a": {}, "b": {}}, [("a", "b", 1), ("a", "b", 2)], ["conflict", "linked_item"]),
    ],
)
def test_a_broken_link_fails_only_the_rows_that_it_touches(rows, components, failures):
    found = answers([{"sku": sku} | ITEM | fields for sku, fields in (rows | {"z": {}}).items()], *components)
    assert [codes(one)[0] if isinstance(one, Failure) else None for one in found] == [*failures, None]


def test_a_row_of_components_that_names_no_item_refuses_the_table_and_an_unknown_kit_is_warned_of():
    with pytest.raises(InputError, match="components, entry 1: component is missing"):
        answers([{"sku": "a"} | ITEM], ("a", None, 1))
    assert [one.code for one in answers([{"sku": "a"} | ITEM], ("Set", "a", 1)).warnings] == ["unmatched_kits"]


def test_every_decision_follows_the_links(random):
    mug, sets = random.poisson([[8], [15]], (2, 30))
    fields = WEEKLY | {"supplier": "Acme", "unit_cost": 2}
    linked = [{"sku": "mug", "history": mug}, {"sku": "set", "history": sets}]
    for decide, figure in [
        (orderbound.purchase_orders, "order_value"),
        (orderbound.supply_plan, "order_value"),
        (orderbound.replay, "mean_stock_value"),
        (lambda *rows, **more: orderbound.plan_stock(*rows, total_fill_rate=0.97, **more), "stock_value"),
    ]:
        one, both = (
            decide([{"history": mug + 2 * sets}], **fields),
            decide(linked, components=kits(("set", "mug", 2)), **fields),
        )
        assert not both.results.failed.any()
        assert getattr(both, figure) == pytest.approx(getattr(one, figure), rel=0.01)


def test_a_discontinued_kit_adds_only_what_is_owed_of_it():
    rows = [
        {"sku": "set", "mean": 100, "std": 2, "discontinued": True, "reserved": 3},
        {"sku": "mug"} | ITEM,
        {"sku": "tea"},
    ]
    found = answers(rows, ("set", "mug", 2), ("set", "tea", 1)).columns["order_quantity"]
    assert found == pytest.approx([0, alone(**ITEM, reserved=6), 3])


def test_a_gap_in_a_kits_sales_does_not_hide_its_components():
    rows = [{"sku": "set", "history": [50] * 20 + [None] * 20}, {"sku": "mug", "history": [5] * 20 + [300] * 20}]
    assert answers(rows, ("set", "mug", 2))[1].order_quantity == alone(history=[105] * 20 + [400] * 20)
