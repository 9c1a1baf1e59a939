"""Each profile reads its sample. In all of them A sells 4 and then 6, has 10 on hand, and gets 5 a day later."""

import pytest

from orderbound.sources.profiles import profiles
from orderbound.sources.python import read_items, read_sales
from support import ROOT

SALES = b"sku,date,quantity\nA,2026-03-02,4\nA,2026-03-03,6"


def of_kind(kind):
    return pytest.mark.parametrize("profile", profiles(kind), ids=lambda profile: profile.name)


def sample(profile):
    return ROOT / "tests/data/profiles" / f"{profile.name.lower().replace(' ', '_')}.csv"


def assert_known(batch, reading, profile):
    assert batch.account[reading].profile == profile.name
    assert [warning.message for warning in batch.warnings] == [profile.caution] * bool(profile.caution)
    assert not batch.items.report.problems()


@of_kind("sales")
def test_a_known_sales_export(profile):
    batch = read_sales(sample(profile))
    assert_known(batch, "reading", profile)
    assert [history.tolist() for history in batch.items["history"]] == [[4, 6]]
    assert batch.items["sku"][0] in ("A", "[A] Widget")


@of_kind("items")
def test_a_known_item_export(profile):
    batch = read_sales(SALES, items=sample(profile))
    assert_known(batch, "items_reading", profile)
    stocks = {"on_hand": 10, "on_order": 5, "reserved": 3}
    expected = {name: [units] for name, units in stocks.items() if name == "on_hand" or name in profile.columns}
    assert {name: batch.items[name].tolist() for name in stocks if name in batch.items} == expected
    assert not (batch.items.has("mean") | (batch.items["discontinued"] == 1)).any()
    assert read_items(sample(profile)).items["on_hand"].tolist() == [10]


@of_kind("open_orders")
def test_a_known_export_of_open_orders(profile):
    batch = read_sales(SALES, open_orders=sample(profile))
    assert_known(batch, "open_orders_reading", profile)
    assert batch.items["receipts"][0].tolist() == [[1], [5]]
