"""Which of an item table's stock counts, and in which units its order rules and lead times are read."""

import pytest

from reading import column, notices, read, refusal, said

# Today is 2026-03-04.
SALES = "sku,date,qty\nA,2026-03-02,5\nA,2026-03-03,5\nB,2026-03-03,1"


def with_items(items, sales=SALES, **settings):
    return read(sales, "replenishment", items=items, **{f"items_{name}": value for name, value in settings.items()})


def codes(batch):
    return [warning.code for warning in batch.warnings]


@pytest.mark.parametrize(
    ("header", "unfit", "fit"),
    [
        ("Expiry Date", "2026-03-03", "2026-03-04"),
        ("Best before", "02/2026", "03/2026"),
        ("MHD", "01.03.2026", "31.12.9999"),
        ("Exp", "01/02/2025", "13/02/2027"),
        ("Expiry", "Expired", "n/a"),
        ("Disposition", "CUSTOMER_DAMAGED", "SELLABLE"),
        ("Tila", "Damaged", "OK"),
        ("Condition", "Damaged.", "Good."),
        ("Bin", "WH/Quarantine", "WH/Stock"),
        ("Expired", "yes", "no"),
        ("Expiry", "46023", "47000"),
        ("Inventory Status", "QC", "Available"),
        ("Batch,QC Status", "7,On hold", "8,Released"),
    ],
)
def test_stock_that_cannot_be_sold_does_not_count(header, unfit, fit):
    batch = with_items(f"sku,on_hand,{header}\nA,10,{unfit}\nB,4,{fit}")
    assert column(batch, "on_hand") == {"A": 0, "B": 4}
    assert (codes(batch), notices(batch)) == (["unusable_stock"], {"A": ["unusable_stock"]})


def test_the_order_of_day_and_month_is_asked_for_where_it_decides_what_has_expired():
    items = "sku,on_hand,Expiry\nA,10,02/04/2026\nB,4,"
    assert refusal(SALES, items=items).field == "items_date_order"
    assert [column(with_items(items, date_order=order), "on_hand")["A"] for order in ("dmy", "mdy")] == [10, 0]


@pytest.mark.parametrize(
    ("items", "remedy", "left"),
    [
        ("sku,on_hand,Damaged\nA,10,1\nB,4,0", {"unusable_column": "Damaged"}, 9),
        ("sku,on_hand,Parasta ennen\nA,10,2026-01-01\nB,4,2027-01-01", {"expiry_date_column": "Parasta ennen"}, 0),
        ("sku,on_hand,Nettable\nA,10,N\nB,4,Y", {"condition_column": "Nettable"}, 0),
        ("sku,on_hand,Shelf life end\nA,10,2026-01-01\nB,4,", {"expiry_date_column": "Shelf life end"}, 0),
        ("sku,Erä,on_hand\nA,x,1\nA,y,2\nB,x,4", {"batch_column": "Erä"}, 3),
        ("sku,Warehouse,on_hand\nA,N,1\nA,S,2\nB,N,4", {"batch_column": "Warehouse"}, 3),
    ],
)
def test_unread_stock_is_named_and_its_remedy_settles_it(items, remedy, left):
    ((parameter, header),) = remedy.items()
    assert f"'{header}'" in said(with_items(items))
    assert f"items_{parameter}" in said(with_items(items))
    batch = with_items(items, **remedy)
    assert (column(batch, "on_hand"), set(codes(batch)) - {"unusable_stock"}) == ({"A": left, "B": 4}, set())


@pytest.mark.parametrize(
    ("words", "items"),
    [
        ("'Rikki' in 'Condition'", "sku,on_hand,Condition\nA,10,Rikki\nB,4,Good"),
        ("'Rikki' in 'Kunto'", "sku,on_hand,Kunto\nA,10,Rikki\nB,4,Good"),
        ("'Days to expiry'", "sku,on_hand,Days to expiry\nA,10,-3\nB,4,90"),
        ("'MOQ (tambores)' counts as it stands", "sku,On hand (kg),MOQ (tambores)\nA,10,2\nB,4,1"),
        ("'Purchase UOM' names another in row(s) '2';", "sku,on_hand,MOQ,Purchase UOM,UOM\nA,1,2,Reel,EA\nB,4,5,EA,EA"),
        ("'soon' in 'Expiry'", "sku,on_hand,Expiry\nA,10,soon\nB,4,2027-01-01"),
        ("'MOQ (t)' counts as it stands", "sku,on_hand,MOQ (t)\nA,10,2\nB,4,1"),
        ("'Order UM' names another in row(s) '2';", "sku,on_hand,MOQ,Order UM\nA,10,2,pallet\nB,4,5,each"),
        ("'Lead time unit'", "sku,lead_time_days,Lead time unit\nA,2,weeks\nB,4,days"),
        ("differ in 'lead_time_days'", "sku,Lot,on_hand,lead_time_days\nA,1,10,5\nA,2,4,9\nB,1,1,5"),
    ],
)
def test_what_may_change_the_order_is_warned_of_by_name(words, items):
    assert words in said(with_items(items))


@pytest.mark.parametrize(
    "items",
    [
        "sku,on_hand,Last sold,Next count\nA,10,2026-03-01,2026-03-01\nB,4,2026-02-01,2026-05-01",
        "sku,on_hand,Category\nA,10,Sound\nB,4,Light",
        "sku,Available,Damaged\nA,10,3\nB,4,0",
        "sku,on_hand,Expiry Date,Bin,Stock status\nA,10,2027-01-01,A-1,Low\nB,4,,B-2,In stock",
        "sku,on_hand,UOM,MOQ,Purchase UOM\nA,10,EA,5,pcs\nB,4,kg,5,kg",
        "sku,On hand (kg),MOQ (kg)\nA,10,5\nB,4,5",
    ],
)
def test_an_ordinary_table_has_no_warning(items):
    batch = with_items(items)
    assert (column(batch, "on_hand"), said(batch), notices(batch)) == ({"A": 10, "B": 4}, "", {})


def test_batches_are_summed_without_those_that_have_expired_or_are_blocked():
    rows = ("A,1,30,2,2027-01-01,Released,", "A,2,10,6,2027-01-01,Released,14", "A,3,7,9,2026-01-01,Released,14")
    rows += ("A,4,50,9,2027-01-01,Blocked,14", "B,1,4,1,,Blocked,7")
    batch = with_items("\n".join(["sku,Lot,on_hand,unit_cost,Expiry,Status,lead_time_days", *rows]))
    found = {name: column(batch, name) for name in ("on_hand", "unit_cost", "lead_time_days", "discontinued")}
    assert {name: values["A"] for name, values in found.items()} == {
        "on_hand": 40,
        "unit_cost": 3,
        "lead_time_days": 14,
        "discontinued": 0,
    }
    assert found["discontinued"]["B"] == 1
    assert batch.items.report.notices()[0][0].message.startswith("57 unit(s)")


def test_what_is_on_order_counts_once_over_batches_but_for_each_warehouse():
    rows = "sku,{},on_hand,on_order,reserved\nA,1,5,20,1\nA,2,5,20,2\nB,1,4,0,0"
    by_batch, by_place = with_items(rows.format("Batch")), with_items(rows.format("Warehouse"))
    assert [column(by_batch, name)["A"] for name in ("on_hand", "on_order", "reserved")] == [10, 20, 3]
    assert (column(by_place, "on_order")["A"], codes(by_batch), codes(by_place)) == (
        40,
        ["suspect_column"],
        ["stock_summed"],
    )


def test_bins_are_summed_within_each_location_of_a_table_on_its_own():
    batch = read("sku,Store,Bin,mean,std,on_hand\nA,N,1,5,1,2\nA,S,1,7,1,9\nA,N,2,5,1,3")
    assert (column(batch, "on_hand"), said(batch), batch.rows.tolist()) == ({"A@N": 5, "A@S": 9}, "", [2, 3])


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("A,1,3,14|,2,4,", ["stock_summed"]),
        ("A,1,3,|A,2,4,|A,Total,7,14", ["row_left_out"]),
        ("A,,7,14|,1,3,|,2,4,", ["stock_summed", "row_left_out"]),
        ("A,,2,14|A,1,5,", []),
    ],
)
def test_a_report_by_batch_may_name_an_item_once_and_give_its_total(rows, warned):
    batch = with_items(f"sku,Batch,on_hand,lead_time_days|{rows}|B,1,4,7".replace("|", "\n"))
    assert (column(batch, "on_hand"), column(batch, "lead_time_days")) == ({"A": 7, "B": 4}, {"A": 14, "B": 7})
    assert codes(batch) == warned


def test_a_wrong_batch_fails_its_item_and_is_named():
    batch = with_items("sku,Batch,on_hand\nA,1,5\nA,2,lots\nB,1,4")
    assert column(batch, "on_hand") == {"A": "not_a_number", "B": 4}
    assert batch.items.report.problems()[0][0].message.startswith("item table row 3")


def test_a_batch_that_is_listed_twice_is_not_summed():
    assert column(with_items("sku,Batch,on_hand\nA,1,5\nA,1,5\nB,1,4"), "on_hand") == {"A": "duplicate_item", "B": 4}


def test_a_blank_among_filled_stocks_is_warned_of_unless_a_default_fills_it():
    batch = with_items("sku,on_hand\nB,4\nA,")
    assert (codes(batch), notices(batch)) == (["blank_stock"], {"A": ["blank_stock"]})
    assert said(with_items("sku,on_hand\nB,4\nA,-")) == said(read(SALES, items="sku,on_hand\nB,4\nA,", on_hand=0)) == ""


@pytest.mark.parametrize(
    ("header", "cell", "days"),
    [
        ("Lead time (working days)", "10", 14),
        ("Lead time days (business)", "10 days", 14),
        ("Lieferzeit (AT)", "10", 14),
        ("Lead time", "10 business days", 14),
        ("LeadTimeWeeks", "2", 14),
        ("Lead time (hours)", "48", 2),
        ("Lead time (calendar days)", "10", 10),
    ],
)
def test_a_lead_time_is_read_in_calendar_days(header, cell, days):
    batch = with_items(f"sku,{header}\nA,{cell}\nB,", lead_time_days_column="2")
    assert column(batch, "lead_time_days")["A"] == pytest.approx(days)


def test_a_lead_time_in_an_unknown_unit_is_warned_of():
    assert "'veckor' is not known" in said(with_items("sku,Ledtid (veckor)\nA,2\nB,1", lead_time_days_column="2"))


@pytest.mark.parametrize("headers", ["On hand (kg),MOQ (t)", "On hand,MOQ cases", "Stock (pcs),MOQ kg"])
def test_a_least_order_in_another_unit_is_refused(headers):
    assert refusal(SALES, items=f"sku,{headers}\nA,1,2", min_order_column="3").code == "wrong_unit"


def test_a_least_order_in_money_fails_its_row():
    assert column(with_items("sku,MOQ\nA,$250\nB,5 pcs"), "min_order") == {"A": "wrong_unit", "B": 5}


def test_stock_in_another_unit_than_the_sales_is_warned_of():
    sales = "sku,date,qty,uom\nA,2026-03-03,5,EA\nB,2026-03-03,1,EA"
    assert notices(with_items("sku,on_hand,UOM\nA,3,Case\nB,4,pcs", sales)) == {"A": ["suspect_unit"]}


def test_a_pack_size_in_words_is_left_out_with_a_warning():
    batch = read("sku,mean,std,Pack Size\nA,5,1,12 x 400g\nB,5,1,6\nC,5,1,#N/A")
    assert column(batch, "pack_size") == {"A": None, "B": 6, "C": "not_a_number"}
    assert (notices(batch), "'12 x 400g' in 'Pack Size'" in said(batch)) == ({"A": ["ignored_field"]}, True)
