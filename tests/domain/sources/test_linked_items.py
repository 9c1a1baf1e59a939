"""A sales file and one item table describe a chain, kits and successors."""

import pytest

import orderbound

WEEKS = [f"2026-{day}" for day in ("01-05", "01-12", "01-19", "01-26", "02-02", "02-09")]
FIELDS = {"review_days": 7, "service_level": 0.95, "pool": False}


def sales(*rows):
    lines = (f"{week},{sku},{place},{units}" for week in WEEKS for sku, place, units in rows)
    return "\n".join(["date,sku,location,quantity", *lines]).encode()


def orders(batch):
    found = orderbound.replenishments(batch, **FIELDS)
    return {(one.sku, one.location): one.order_quantity for one in found}, [one.code for one in found.warnings]


def test_a_warehouse_and_a_successor_need_no_sales_of_their_own():
    items = b"""Item;Location;On hand;Lead time (days);Transfer from;Superseded by
old;Shop;4;7;DC;new
new;Shop;0;7;DC;
new;DC;1000;14;;
"""
    batch = orderbound.read_sales(sales(("old", "Shop", 10)), items=items)
    alone = orderbound.replenishment(history=[10] * 6, on_hand=4, period="week", lead_time_days=7, **FIELDS)
    assert orders(batch) == ({("old", "Shop"): 0, ("new", "Shop"): alone.order_quantity, ("new", "DC"): 0}, [])


@pytest.mark.parametrize(
    "components",
    [
        b"sku,component,quantity\nset,mug,2\nset,tea,1",
        b"Parent Item;Component Item;Qty per\nset;mug;2,0\n;tea;1,0",
        b"Kit,Component,Quantity\nset,,\n,mug,2\n,tea,1",
        b"Bundle,Child SKU,Qty\nSET,Mug,2\nSET,tea,1",
    ],
)
def test_a_table_of_components_is_read_as_people_write_it(components):
    items = b"sku,location,lead_time_days\nset,Shop,7\nmug,Shop,7\ntea,Shop,7"
    batch = orderbound.read_sales(sales(("set", "Shop", 10), ("mug", "Shop", 3)), items=items, components=components)
    assert orderbound.replenishments(batch, **FIELDS).columns["mean"] == pytest.approx([0, 23, 10])


def test_a_column_that_may_change_what_a_quantity_means_is_warned_of():
    items, components = b"sku,mean,std\nset,5,0\ntea,1,0", b"sku,component,quantity,UoM\nset,tea,250,g"
    batch = orderbound.read_items(items, components=components)
    assert ["'UoM'" in one.message for one in batch.warnings] == [True]


def test_links_follow_labels_whose_zeros_a_spreadsheet_dropped():
    items = b"sku,location,on_hand,lead_time_days,supplied_by\n8,1,900,28,\n8,2,0,7,1\n8,3,0,7,1"
    found, _ = orders(orderbound.read_sales(sales(("008", "02", 10), ("008", "03", 10)), items=items))
    assert found[("008", "02")] == found[("008", "03")] > 0 == found[("008", "1")]
