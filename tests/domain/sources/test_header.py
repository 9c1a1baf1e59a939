"""Files whose header is missing, numbered, or below a title, and has no name that is known."""

import pytest

from reading import SOLD, column, daily, read, refusal

ROWS = daily("", "{day},A,{sold}").lstrip()
TOPS = {
    "none": "",
    "none, below a title": "Sales in March\n",
    "numbered": "Column1,Column2,Column3\n",
    "numbered from 0": "0,1,2\n",
    "titles": "Sales report\nPrinted,2026-03-10\n\nPäivä,Tuote,Kpl\n",
    "a title with a known word": "Store,Main\nPäivä,Tuote,Kpl\n",
    "a caption as wide as the table": "Period:,March,2026\nPäivä,Tuote,Kpl\n",
}


@pytest.mark.parametrize("top", TOPS)
def test_the_columns_are_asked_about_and_no_row_is_lost(top):
    file = TOPS[top] + ROWS
    with pytest.raises(ValueError, match="quantity_column") as caught:
        read(file)
    assert ("no header row" in str(caught.value)) == top.startswith("none")
    answers = {problem.choices[0].parameter: problem.choices[0].values[0] for problem in caught.value.problems}
    assert column(read(file, **answers), "history") == {"A": SOLD}


def test_columns_named_by_number_keep_the_first_row_of_any_table():
    sales = read(daily("", "{day},A,{sold},Shop").lstrip(), date_column="1", sku_column="2", quantity_column="3")
    assert (column(sales, "history"), sales.account["reading"].header_row) == ({"A": SOLD}, 0)
    assert column(read("A,40,7\nB,10,2", sku_column="1", mean_column="2"), "mean") == {"A": 40, "B": 10}
    assert column(read("A,4,7,3\nB,1,0,2", period_order="oldest_first"), "history") == {"A": [4, 7, 3], "B": [1, 0, 2]}


@pytest.mark.parametrize(
    "file",
    [
        "2026-03-02,A,9|2026-03-02,1001,8|2026-03-02,1002,8",
        "2026-03-02,1001,9|2026-03-02,A7,8|2026-03-02,B7,8",
        "2026-03-02,A,9,12|2026-03-02,B,8,|2026-03-02,C,8,",
        "2026-03-02,1,2|2026-03-02,2,8|2026-03-02,3,8",
        "2026-03-02,Item,9,Store|2026-03-02,B,8,Store|2026-03-02,C,8,Store",
    ],
)
def test_a_first_row_that_is_somewhat_unlike_the_others_is_kept(file):
    assert read(file.replace("|", "\n"), date_column="1", sku_column="2", quantity_column="3").items.size == 3


def test_an_item_table_with_no_header_may_have_skus_of_both_letters_and_digits():
    assert column(read("A,40\n17,10\n18,5", sku_column="1", mean_column="2"), "mean") == {"A": 40, "17": 10, "18": 5}


@pytest.mark.parametrize("header", ["Tuote,1,2,3", "Tuote,202601,202602,202603"])
def test_numbers_that_head_periods_are_a_header(header):
    assert column(read(f"{header}\nA,4,7,3", period_order="oldest_first"), "history") == {"A": [4, 7, 3]}


def test_a_title_is_not_the_header_of_two_columns():
    batch = read("Shelf count\n,Main store\nGoods,Hyllyssä\nA,14\nB,6", mean=2, sku_column="1", on_hand_column="2")
    assert column(batch, "on_hand") == {"A": 14, "B": 6}


def test_a_header_that_was_guessed_is_named_in_the_question():
    assert "if the header is not row 1, set rows" in refusal("Päivä,Tuote,Kpl\n" + ROWS).message
