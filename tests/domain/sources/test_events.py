import pytest

from reading import daily, read, refusal, said

SALES = daily("sku,date,qty", "A,{day},{sold}", "B,{day},1")


@pytest.mark.parametrize(
    ("cell", "remedy"),
    [
        ("A", "events_sku_column"),
        ("2026-03-14", "events_end_column"),
        ("+50%", "events_uplift_column"),
        ("Cancelled", "remove their rows"),
    ],
)
def test_an_unread_column_that_could_change_an_event_is_named(cell, remedy):
    warnings = said(read(SALES, events=f"name,date,Muu\nFair,2026-03-12,{cell}"))
    assert "'Muu'" in warnings
    assert remedy in warnings


def test_an_ordinary_table_has_no_warning():
    assert said(read(SALES, events="ID,name,date,Year,Owner\n1,Fair,2026-03-12,2026,Ann")) == ""


def test_a_percentage_is_not_taken_for_a_factor():
    assert refusal(SALES, events="name,date,Uplift (%)\nFair,2026-03-12,50").code == "wrong_unit"
