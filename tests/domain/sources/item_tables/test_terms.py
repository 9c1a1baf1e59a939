"""An item's calendar, weight, firm orders and price breaks, as people type them."""

import datetime as dt
import io

import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from orderbound import read_items
from orderbound.fields.date_kinds import WEEKDAYS
from reading import column, dates, read, refusal, said

JOB = "replenishment"
CHRISTMAS = [["2026-12-24"], ["2027-01-02"]]


def cells(header, *texts, **query):
    lines = (f'{sku};5;"{text}"' for sku, text in zip("ABCD", texts, strict=False))
    return read("\n".join([f"sku;mean;{header}", *lines]), JOB, **query)


def weekdays(batch, name):
    def spelt(bits):
        return " ".join(day[:3] for at, day in enumerate(WEEKDAYS) if int(bits) >> at & 1)

    return [spelt(one) if isinstance(one, float) else one for one in column(batch, name).values()]


@pytest.mark.parametrize(
    ("text", "right"),
    [
        *((text, "mon thu") for text in ("Mon, Thu", "Mo/Do", "Mondays and Thursdays", "lun. et jeu.", "Mo. + Do.")),
        *((text, "mon tue wed") for text in ("Mon - Wed", "Mo bis Mi", "Monday to Wednesday", "[mon;tues;weds]")),
        ("M/W/F", "mon wed fri"),
        ("weekends", "sat sun"),
        ("-", None),
        *((text, "unknown_choice") for text in ("Do", "T", "1,4", "Mon-Wed-Fri", "first Monday", "not Mon")),
    ],
)
def test_weekdays(text, right):
    assert weekdays(cells("order_weekdays", text, "Sa"), "order_weekdays") == [right, "sat"]


def test_the_other_cells_show_the_language_of_a_weekday():
    assert weekdays(cells("Liefertage", "Do", "Mo-Di"), "delivery_weekdays") == ["thu", "mon tue"]
    assert weekdays(cells("Closed", "Do", "Lu, Ju"), "closed_weekdays") == ["sun", "mon thu"]


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("2026-12-24/2027-01-02", CHRISTMAS),
        ("24.12.2026-02.01.2027", CHRISTMAS),
        ("12/24/2026 - 1/2/2027", CHRISTMAS),
        ("Thu, Dec 24, 2026 to Jan 2, 2027", CHRISTMAS),
        ("24-Dec-26 – 2-Jan-27", CHRISTMAS),
        ("24/12/2026, 2/1/2027", [["2026-12-24", "2027-01-02"]] * 2),
        ("none", None),
        ("2/1/2027", "ambiguous_date"),
        *((text, "invalid_date") for text in ("Dec 24", "Dec 24-26", "24-26 Dec", "1.-3.12", "24.12.-26.12.2026")),
        ("2027-01-02 to 2026-12-24", "invalid_date"),
    ],
)
def test_dates(text, right):
    found = column(cells("Supplier holidays", text, "2026-05-01"), "supplier_closed_dates")
    assert dates(list(found.values())) == [right, [["2026-05-01"]] * 2]


def test_the_order_of_day_and_month_may_be_given():
    assert dates(column(cells("Closed", "2/1/2027", date_order="mdy"), "closed_dates")["A"])[0] == ["2027-02-01"]


def test_real_dates_in_workbooks_and_frames():
    day, workbook = dt.date(2026, 12, 24), io.BytesIO()
    with xlsxwriter.Workbook(workbook, {"default_date_format": "d/m/yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["sku", "closed_dates"])
        sheet.write_row(1, 0, ["A", day])
    frames = (
        library.DataFrame({"sku": ["A"], "closed_dates": [cell]})
        for library in (pd, pl)
        for cell in (day, [day], dt.datetime(2026, 12, 24), [dt.datetime(2026, 12, 24)])
    )
    for source in (workbook.getvalue(), *frames):
        assert dates(column(read_items(source), "closed_dates")["A"]) == [["2026-12-24"]] * 2


@pytest.mark.parametrize(
    ("header", "text", "words"),
    [
        ("Tour", "Mon, Thu", "order_weekdays_column"),
        ("Holidays", "24.12.2026", "supplier_closed_dates_column"),
        ("Delivery days", "5", "lead_time_days_column"),
        ("Tier 2 price", "0,7", "price_breaks"),
    ],
)
def test_terms_that_are_not_read_are_warned_of(header, text, words):
    assert words in said(cells(header, text))


@pytest.mark.parametrize(
    ("text", "right"),
    [
        *((text, [0, 40, 2.5]) for text in ("0;40;2,5", "0, 40, 2.5", "[0,40,2.5]", ";40;2.5")),
        ("12,5", [12.5]),
        ("1,250", "ambiguous_number"),
        ("soon", "not_a_number"),
    ],
)
def test_booked(text, right):
    assert column(cells("Booked", text, "3"), "booked") == {"A": right, "B": [3]}


def test_a_weight_is_read_in_the_unit_of_its_header():
    assert list(column(cells("Weight (g)", "250", "1,5 kg"), "unit_weight").values()) == [250, 1500]
    assert column(cells("Volume m³", "0,02"), "unit_size") == {"A": 0.02}
    assert column(read("sku,mean,Net weight,Gross weight\nA,5,1,2", JOB), "unit_weight") == {"A": 2}
    assert column(cells("Volume", "1200"), "unit_size") == {"A": None}


@pytest.mark.parametrize("header", ["Weight", "Unit Weight", "Unit Height"])
@pytest.mark.parametrize("text", ["n/a", "ca. 2", "1.250", "0", "-3"])
def test_a_weight_that_cannot_be_used_raises_no_alarm(header, text):
    batch = cells(header, text)
    assert (batch.items.report.failed.any(), said(batch)) == (False, "")
    assert not column(batch, "unit_weight")["A"]


def test_the_weights_of_batches_do_not_keep_their_stock_apart():
    batch = read("sku,mean,Lot,Stock,Weight\nA,5,L1,2,20\nA,5,L2,3,30", JOB)
    assert (column(batch, "on_hand"), column(batch, "unit_weight"), said(batch)) == ({"A": 5}, {"A": None}, "")


BREAKS = [[400, 1000], [0.72, 0.68]]


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("400:0.72;1000:0.68", BREAKS),
        ("400:0.72,1000:0.68", BREAKS),
        ("400: 0,72 €, 1.000: 0,68 €", BREAKS),
        ("400+ @ $0.72 | 1,000+ @ $0.68", BREAKS),
        ("{'400': 0.72, '1000': 0.68}", BREAKS),
        ("1.000:5", "ambiguous_number"),
        ("400:10%", "not_a_list"),
        ("400:0.72;1000:0.8", "out_of_range"),
    ],
)
def test_price_breaks_in_a_cell(text, right):
    assert column(cells("Price breaks", text, ""), "price_breaks") == {"A": right, "B": None}


@pytest.mark.parametrize(
    ("headers", "lines"),
    [
        ("Break Qty,Cost", "A,5,30,1,0.75 A,5,30,400,0.72 A,5,30,1000,0.68 B,5,7,,2"),
        ("Min Qty,Cost", "A,,,1000,0.68 B,5,7,0,2 A,5,30,0,0.75 A,,,400,0.72"),
        ("Price Break,Cost", "A,5,30,,0.75 ,,,400+,0.72 ,,,1000+,0.68 B,5,7,,2"),
        ("MOQ,Cost", "A,5,30,1,0.75 A,5,30,400,0.72 A,5,30,1000,0.68 B,5,7,1,2"),
        ("Cost,From Qty,Tier Price", "A,5,30,0.75,400,0.72 A,5,30,0.75,1000,0.68 B,5,7,2,,"),
    ],
)
def test_a_row_for_each_break(headers, lines):
    batch = read("\n".join([f"sku,mean,Stock,{headers}", *lines.split()]), JOB)
    assert column(batch, "price_breaks") == {"A": BREAKS, "B": None}
    assert column(batch, "unit_cost") == {"A": 0.75, "B": 2}
    assert (column(batch, "on_hand"), said(batch)) == ({"A": 30, "B": 7}, "")


def test_one_row_may_mark_the_item_as_discontinued():
    batch = read("sku,mean,Blocked,Break Qty,Cost\nA,5,,400,0.72\nA,5,yes,1,0.75", JOB)
    assert column(batch, "discontinued") == {"A": 1}


def test_the_lowest_least_order_holds():
    batch = read("sku,mean,MOQ,Cost\nA,5,400,0.72\nA,5,100,0.75", JOB)
    assert (column(batch, "min_order"), said(batch)) == ({"A": 100}, "")


def test_batches_are_summed_once_beside_breaks():
    lines = [f"A,5,{lot},{least}" for lot in ("L1,10", "L2,20") for least in ("1,0.75", "400,0.72")]
    batch = read("\n".join(["sku,mean,Lot,Stock,Break Qty,Cost", *lines]), JOB)
    assert (column(batch, "on_hand"), column(batch, "price_breaks")) == ({"A": 30}, {"A": [[400], [0.72]]})


@pytest.mark.parametrize(
    ("line", "code"),
    [("31,400,0.72", "conflict"), ("30,1,0.72", "conflict"), ("30,400,", "missing"), ("30,400,x", "not_a_number")],
)
def test_a_wrong_break_fails_its_item_alone(line, code):
    batch = read(f"sku,mean,Stock,Break Qty,Cost\nA,5,30,1,0.75\nA,5,{line}\nB,5,7,1,2", JOB)
    assert (column(batch, "on_hand"), list(batch.rows)) == ({"A": code, "B": 7}, [3, 4])


def test_the_breaks_of_two_suppliers_are_not_mixed():
    batch = read("sku,mean,Vendor,Break Qty,Cost\nA,5,Acme,1,0.75\nA,5,Bolt,400,0.72", JOB)
    assert not batch.items.has("price_breaks").any()
    assert "duplicate_item" in said(batch)
    assert "no price below their first break" in said(batch)


def test_a_price_beside_breaks_is_never_taken_for_the_cost_in_silence():
    batch = read("sku,mean,Break Qty,Price\nA,5,1,0.75\nA,5,400,0.72", JOB)
    assert (column(batch, "unit_cost"), column(batch, "price")) == ({"A": 0.75}, {"A": None})
    assert "break_price_column" in said(batch)
    both = "sku,mean,Cost,Break Qty,Price\nA,5,0.75,400,0.72\nA,5,0.75,1000,0.68"
    assert refusal(both, job=JOB).field == "break_price_column"
    named = read(both, JOB, break_price_column="Price")
    assert (column(named, "price_breaks"), column(named, "price")) == ({"A": BREAKS}, {"A": None})
