import csv
import datetime as dt
import io
import statistics

import openpyxl
import pytest

from support import HISTORY, INPUTS, ONE, answered, refused, xlsx

CLEAN = (INPUTS / "sales_clean.csv").read_text()
LINES = [(sku, dt.date.fromisoformat(day), int(sold)) for sku, day, sold in csv.reader(CLEAN.split()[1:])]
EXPECTED = {"A": (3, pytest.approx(3.873, abs=1e-3)), "B": (5, 0)}
MONDAY = dt.date(2026, 3, 2)


def post(client, body, **query):
    return client.post(HISTORY, content=body, params={"method": "normal", "service_level": 0.9, **query})


def moments(reply):
    return {row["sku"]: row.get("error") or (row["mean"], row["std"]) for row in answered(reply)["results"]}


def of(*history):
    return pytest.approx((statistics.mean(history), statistics.stdev(history)))


def written(header, line, extra=""):
    return "\n".join([header, *(line.format(*sale) for sale in LINES), extra])


def daily(start, *quantities):
    rows = (f"A,{start + dt.timedelta(day)},{sold}" for day, sold in enumerate(quantities) if sold is not None)
    return "\n".join(["sku,date,quantity", *rows])


SAME_SALES = {
    **{path.name: path.read_bytes() for path in sorted(INPUTS.glob("sales_*")) if "ambiguous" not in path.name},
    **{
        spelling: written("sku;date;quantity", "{0};{1:" + spelling + "};{2}")
        for spelling in (
            *("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%d-%b-%y"),
            *("%a, %d %b %Y", "%Y-%m-%dT23:30:00-05:00", "%m/%d/%Y 1:05 PM", "%d. März %Y"),
        )
    },
    "serials": "sku,date,qty\n" + "\n".join(f"{s},{(day - dt.date(1899, 12, 30)).days}.5,{n}" for s, day, n in LINES),
    "workbook": xlsx(Read_me=[["Export"]], Sales=[["Sales"], [], ["Item", "Date", "Qty"], *LINES, ["Total", None, 36]]),
    "odoo": written(
        "date,product_id,product_uom_qty,price_unit,state",
        "{1},{0},{2}.0,9.99,sale",
        "2026-03-11,A,50,9.99,cancel\n2026-04-01,A,50,9.99,draft\n2026-03-11,B,5,9.99,sent",
    ),
    "sent invoices": written("sku,date,qty,status,type", "{0},{1},{2},Sent,Transfer paper"),
    "sap with deliveries": written("MATNR;BUDAT;MENGE;SHKZG", "{0};{1:%Y%m%d};{2},0;H", "A;20260312;200,0;S"),
    "sap with returns": written("MATNR;BUDAT;MENGE;SHKZG", "{0};{1:%Y%m%d};{2};H", "A;20260312;2;S\nA;20260312;2;H"),
    "sap movements": written("MATNR;BUDAT;MENGE;SHKZG;BWART", "{0};{1};{2};H;601", "A;2026-03-12;3;S;101"),
    "credit memos": written("sku,date,qty,Document Type", "{0},{1},{2},Invoice", "A,2026-03-13,9,Credit Memo"),
    "minus signs": written("sku,date,qty", "{0},{1},{2} pcs", "A,2026-03-12,7\nA,2026-03-12,(3)\nA,2026-03-12,4-"),
    "subtotals": written("sku,date,qty", "{0},{1},{2}", "A Total,,21\nGrand Total,,36"),
    "merged labels": xlsx(
        Pivot=[
            ["Item", "Date", "Qty"],
            *([sku if place in (0, 7) else None, *rest] for place, (sku, *rest) in enumerate(LINES)),
            ["B Total", None, 15],
        ]
    ),
    "year after the time": written("sku,date,qty", "{0},{1:%a %b %d} 10:00:00 CET {1:%Y},{2}"),
    "shopify": written(
        "Name,Financial Status,Created at,Lineitem quantity,Lineitem sku,Cancelled at",
        "#1,paid,{1} 10:00:00 -0500,{2},{0},",
        "#2,paid,2026-03-15 11:00,9,A,2026-03-16\n#2,,2026-03-15 11:00,9,B,\n#3,refunded,2026-03-15 12:00,9,A,",
    ),
    "quickbooks": written(
        "Item,Date,Qty,Type",
        "{0},{1},{2},Invoice",
        "\n".join(f"A,2026-03-12,9,{kind}" for kind in ("Estimate", "Bill", "Sales Order", "Void")),
    ),
    "ledger in german": written(
        "Artikelnr.;Buchungsdatum;Menge;Postenart", "{0};{1:%d.%m.%Y};-{2};Verkauf", "A;12.03.2026;-9;Abgang"
    ),
    **{
        f"{header}: {other}": written(f"sku,date,qty,{header}", "{0},{1},{2}," + sale, f"A,2026-03-13,90,{other}")
        for header, sale, other in (
            ("Type", "Cash Sale", "Purchase Order"),
            ("Type", "Sales invoice", "Sales credit note"),
            ("Type", "Sales Receipt", "Bill"),
            ("Type", "OUT", "IN"),
            ("Type", "Facture", "Avoir"),
            ("Event Type", "Shipments", "WhseTransfers"),
            ("Type", "ACCREC", "ACCPAY"),
            ("Document Type", "Order", "Blanket Order"),
            ("Movement Type", "OUT", "IN"),
            ("cancelled", "f", "t"),
            ("cancelled", "", "2026-03-14"),
            ("Status", "Verkaufsauftrag", "Abgebrochen"),
            ("Status", "wc-completed", "wc-checkout-draft"),
            ("Order Reference/Status", "Sales Order", "Quotation"),
            ("is_return", "0", "1"),
        )
    },
    "erpnext boxes": written("Item Code,Posting Date,Qty,UOM,Stock Qty,Stock UOM", "{0},{1},1,Box of {2},{2},Nos"),
    "date in parts": written("sku,year,month,day,qty", "{0},{1.year},{1.month},{1.day},{2}"),
    "date beside its parts": written("sku,Order Date,Year,Month,Day,qty", "{0},{1},{1.year},{1.month},{1:%A},{2}"),
    "till receipts": written("sku,date,qty,Type", "{0},{1},{2},Receipt"),
    "japanese dates": written("sku,date,qty", "{0},{1.year}年{1.month}月{1.day}日,{2}"),
    **{
        f"subtotals called {title}": written("sku,date,qty", "{0},{1},{2}", f"{title.format('B')},,15").replace(
            "\nB,", f"\n{title.format('A')},,21\nB,", 1
        )
        for title in ("{}", "{} Result", "* {}")
    },
    "sap list": written("Material|Pstng Date|Quantity", "{0}|{1}|{2}-", "* B||15-\n**||36-").replace(
        "\nB|", "\n* A||21-\nB|", 1
    ),
    "no entry types": written("sku,date,qty,entryType", "{0},{1},-{2},", "A,2026-03-12,90,"),
    "ruled header": written("sku,date,qty\n---,----,---", "{0},{1},{2}"),
    "headings": written(",Date,Qty\nA,,", ",{1},{2}", "Total for B,,15").replace(
        "\n,2026-03-14,5", "\nTotal for A,,21\nB,,\n,2026-03-14,5"
    ),
    "wide, newest first": "SKU,Name,Qty,"
    + ",".join(f"2026-03-{day}" for day in range(16, 9, -1))
    + "\nA,Apple,21,1,10,-,,6,,4\nB,Bean,15,5,5,5,,,,",
}


@pytest.mark.parametrize("name", SAME_SALES)
def test_every_layout_and_spelling_gives_the_clean_result(client, name):
    reply = post(client, SAME_SALES[name])
    assert moments(reply) == EXPECTED
    assert {row["period_start"] for row in reply.json()["results"]} == {"2026-03-17"}


@pytest.mark.parametrize(
    ("body", "parameter", "value", "history"),
    [
        ("sku,date,qty\nA,01/02/2026,4\nA,02/02/2026,6\nA,04/02/2026,5", "date_order", "dmy", (4, 6, 0, 5)),
        ("sku;date;qty\nA;2026-03-01;1.200\nA;2026-03-02;900", "decimal", "comma", (1200, 900)),
        ("sku,M1,M2,M3\nA,4,6,", "period_order", "newest_first", (6, 4)),
        ("sku,date,Amount\nA,2026-03-01,4\nA,2026-03-02,6", "quantity_column", "amount", (4, 6)),
        ("sku,date,Quantity,Units Sold\nA,2026-03-01,90,4\nA,2026-03-02,84,6", "quantity_column", "Units Sold", (4, 6)),
        ("sku,date,Sold (EUR),Pieces\nA,2026-03-01,90,4\nA,2026-03-02,84,6", "quantity_column", "Pieces", (4, 6)),
        ('sku,date,qty,price\nA,2026-03-01,1.200,"2,50"\nA,2026-03-02,900,"2,50"', "decimal", "comma", (1200, 900)),
        ("sku,Booked,qty\nA,2026-03-01,4\nA,2026-03-02,6", "date_column", "Booked", (4, 6)),
        (
            "sku,Order Date,Invoice Date,qty\nA,2026-03-01,2026-03-02,4\nA,2026-03-01,2026-03-03,6",
            "date_column",
            "Invoice Date",
            (4, 6),
        ),
        ("Ref,date,qty\nA,2026-03-01,4\nB,2026-03-01,1\nA,2026-03-02,6", "sku_column", "Ref", (4, 6)),
        ("MATNR,BUDAT,MENGE,SHKZG\nA,20260301,4,H\nA,20260302,9,H\nA,20260302,6,S", "receipts", "returns", (4, 3)),
        (daily(MONDAY, 4, 6, 5) + "\nA,2062-03-05,7", "history_end", "2026-03-04", (4, 6, 5)),
        (
            "sku,date,qty\nA,2026-01-01,3\nA,2026-04-01,3\nA,2026-07-01,3\nA,2026-10-01,3",
            "period",
            "month",
            (3, 0, 0) * 3 + (3,),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_what_is_ambiguous_is_refused_until_its_parameter_settles_it(client, body, parameter, value, history):
    error = refused(post(client, body))
    assert error["field"] == parameter
    assert parameter in error["message"]
    assert moments(post(client, body, **{parameter: value}))["A"] == of(*history)


def test_the_ambiguous_sample_names_date_order(client):
    assert "date_order" in refused(post(client, (INPUTS / "sales_ambiguous_dates.csv").read_bytes()))["message"]


@pytest.mark.parametrize(
    ("body", "period", "start"),
    [
        ("sku,month,qty\nA,2026-01,4\nA,2026-03,6", "month", "2026-04-01"),
        ("sku,date,qty\nA,2026-01-31,4\nA,2026-03-31,6", "month", "2026-04-01"),
        ("sku,Jan-26,Feb-26,Mar-26,Total\nA,4,,6,10", "month", "2026-04-01"),
        ("sku,Nov,Dec,Jan\nA,4,0,6", "month", None),
        ("sku,Week 1,Week 2,Week 3\nA,4,0,6", "week", None),
        ("sku,week,qty\nA,2026-W10,4\nA,2026-W12,6", "week", "2026-03-23"),
        ("sku,date,qty\nA,2026-03-01,4\nA,2026-03-15,6", "week", "2026-03-22"),
        ("sku,Week,qty\nA,202610,4\nA,202612,6", "week", "2026-03-23"),
        ("sku,Year,Week,qty\nA,2026,10,4\nA,2026,12,6", "week", "2026-03-23"),
        ("sku,Week ending,qty\nA,2026-03-08,4\nA,2026-03-22,6", "week", "2026-03-23"),
        ("sku,date,qty\nA,2026-03-02/2026-03-08,4\nA,2026-03-16/2026-03-22,6", "week", "2026-03-23"),
        ("sku,X2026.01,X2026.02,X2026.03\nA,4,0,6", "month", "2026-04-01"),
        ("sku,2025.08,2025.09,2025.1\nA,4,0,6", "month", "2025-11-01"),
        pytest.param(
            xlsx(Sales=[["sku", "month", "qty"], ["A", 2025.1, 4], ["A", 2025.12, 6]]),
            "month",
            "2026-01-01",
            id="2025.1",
        ),
        ("sku,Year,Month,qty\nA,2025,Dec,4\nA,2026,Feb,6", "month", "2026-03-01"),
        (",2025,,2025 Total,2026\nRow Labels,Nov,Dec,,Jan\nA,4,,4,6", "month", None),
        ("Date,A,Total\n2026-03-01,4,4\n2026-03-02,,0\n2026-03-03,6,6\nTotal,10,10", "day", "2026-03-04"),
    ],
)
def test_the_period_is_the_files_own_spacing(client, body, period, start):
    reply = post(client, body)
    assert moments(reply) == {"A": of(4, 0, 6)}
    assert (reply.json()["reading"]["period"], reply.json()["results"][0]["period_start"]) == (period, start)


def test_part_weeks_and_months_are_dropped(client):
    reply = post(client, daily(MONDAY - dt.timedelta(2), *[9] * 2, *[1] * 7, *[2] * 7, *[9] * 3), period="week")
    assert moments(reply) == {"A": of(7, 14)}
    assert sum("part week" in note for note in reply.json()["reading"]["notes"]) == 2
    assert moments(post(client, daily(dt.date(2026, 1, 20), *[1] * 80), period="month")) == {"A": of(28, 31)}


def test_the_span_can_be_named(client):
    body = daily(MONDAY + dt.timedelta(1), 3, *[None] * 6, 5)
    assert refused(post(client, body, period="week", history_end="2026-03-04"))["code"] == "too_short"
    body = daily(MONDAY + dt.timedelta(1), 3, *[None] * 7, 5)
    span = {"history_start": "2026-03-02", "history_end": "2026-03-22"}
    assert moments(post(client, body, period="week", **span)) == {"A": of(3, 5, 0)}


def test_returns_never_take_a_period_below_zero(client):
    assert moments(post(client, daily(MONDAY, 4, -9, 6))) == {"A": of(4, 0, 6)}


def test_closed_days_are_unobserved_and_the_order_is_for_the_next_open_one(client):
    body = daily(MONDAY, 1, 2, 3, 4, 5, None, None, 6, 7, None, 8, 9)
    reply = post(client, body, closed_weekdays="sat,Sunday", closed_dates="2026-03-11")
    assert moments(reply) == {"A": of(*range(1, 10))}
    assert reply.json()["results"][0]["period_start"] == "2026-03-16"
    weekly = post(client, body, period="week", closed_weekdays="sat,sun", closed_dates="2026-03-11")
    assert moments(weekly) == {"A": of(15, 38)}


def test_stock_outs_with_no_sales_are_unobserved(client):
    body = "sku,date,qty,out_of_stock\nA,2026-03-02,4,\nA,2026-03-03,0,yes\nA,2026-03-04,n/a,\nA,2026-03-05,6,no"
    assert moments(post(client, body)) == {"A": of(4, 6)}


def test_a_till_log_counts_rows_and_locations_stay_apart(client):
    body = "Store,SKU,Date\nN,A,2026-03-02\nN,A,2026-03-02\nS,A,2026-03-02\nN,A,2026-03-03"
    rows = answered(post(client, body, count_rows=True))["results"]
    assert [(row["location"], row["mean"]) for row in rows] == [("N", 1.5), ("S", 0.5)]


@pytest.mark.parametrize(
    ("line", "field"), [("A,2026-03-11,lots", "quantity"), ("A,2026-02-30,1", "date"), ("A,2026-03-11,1,5", "row")]
)
def test_a_line_that_cannot_be_read_fails_its_own_item_only(client, line, field):
    found = moments(post(client, CLEAN + line))
    assert (found["A"]["field"], found["A"]["message"][:7], found["B"]) == (field, "row 12:", (5, 0))


def test_an_unknown_entry_type_is_left_out_with_a_warning(client):
    rows = answered(post(client, (INPUTS / "sales_ledger_negative.csv").read_text().replace("Purchase", "Slae")))[
        "results"
    ]
    assert [any(warning["code"] == "row_left_out" for warning in row["warnings"]) for row in rows] == [True, False]


def test_a_long_file_is_read_whole(client):
    body = "sku,date,quantity\n" + "".join(
        f"S{n},{MONDAY + dt.timedelta(day)},{n}\n" for n in range(999) for day in range(90)
    )
    assert moments(post(client, body)) == {f"S{number}": (number, 0) for number in range(999)}


def test_the_season_comes_from_the_period(client):
    history = [10, 10, 10, 10, 10, 60, 60] * 6 + [10] * 5
    (row,) = answered(post(client, daily(MONDAY, *history), method="auto", pool=False))["results"]
    alone = answered(client.post(ONE, json={"history": history, "season_length": 7, "service_level": 0.9}))
    assert row == alone | {"sku": "A", "period_start": "2026-04-18"}
    assert row["mean"] > 50


def test_costs_come_from_the_item_table_and_never_from_an_invoice_line(client):
    sales = written("sku,date,quantity,price,unit_cost", "{0},{1},{2},99,98")
    assert {row["error"]["field"] for row in answered(client.post(HISTORY, content=sales))["results"]} == {"unit_cost"}
    items = "Item Code,Cost,Price,Stock,Forecast\nB,1,4,2,777\nC,1,4,0,777"
    reply = answered(client.post(HISTORY, files={"sales": sales, "items": items}, data={"unit_cost": 1, "price": 2}))
    a, b = reply["results"]
    assert (a["critical_ratio"], b["critical_ratio"], b["order_quantity"]) == (0.5, 0.75, 3)
    assert "not_in_item_table" in [warning["code"] for warning in a["warnings"]]
    assert [[key["sku"] for key in reply["unmatched"][side]] for side in ("sales_only", "items_only")] == [["A"], ["C"]]


@pytest.mark.parametrize(("rows", "words"), [("A,1\nA,2", "more than once"), ("A,x", "item table row 2: on_hand")])
def test_a_wrong_row_of_the_item_table_fails_its_own_item_only(client, rows, words):
    files = {"sales": CLEAN, "items": f"sku,on_hand\n{rows}\nB,1"}
    a, b = answered(client.post(HISTORY, files=files, params={"service_level": 0.9}))["results"]
    assert words in a["error"]["message"]
    assert b["order_quantity"] == 4


def test_the_item_table_may_have_its_own_name_for_the_key(client):
    def joined(**query):
        files = {"sales": CLEAN, "items": "No.,Description,Inventory\nA,Apple,0\nB,Bean,1"}
        return client.post(HISTORY, files=files, params={"service_level": 0.9, **query})

    assert "'No.'" in refused(joined())["message"]
    assert refused(joined())["field"] == refused(joined(items_sku_column="Nr"))["field"] == "items_sku_column"
    assert answered(joined(items_sku_column="No."))["results"][1]["order_quantity"] == 4


def test_replenishment_counts_closed_days_as_part_of_the_lead_time(client):
    query = {"method": "normal", "fill_rate": 0.9, "lead_time_days": 6, "closed_weekdays": "sun"}
    body = daily(MONDAY, *([7] * 6 + [0]) * 4)
    (row,) = answered(client.post("/v1/history/replenishment", content=body, params=query))["results"]
    assert row["span_mean"] == pytest.approx(42)


def test_the_backtest_in_each_format(client):
    def backtest(**query):
        return client.post(
            "/v1/history/backtest", content=CLEAN + "C,2026-03-16,1", params={"critical_ratio": 0.9, **query}
        )

    reply = answered(backtest(methods="empirical", test_periods=2))
    a, b, c = reply["results"]
    # A's empirical orders are 6 and then 10, against demand of 10 and then 1.
    assert (a["periods"], a["methods"][0]["cost"]) == (2, pytest.approx(4 * 0.9 + 9 * 0.1))
    assert (b["periods"], c["error"]["code"]) == (1, "too_short")
    assert [score["method"] for score in reply["methods"]] == ["empirical", "normal"]
    assert len(backtest(format="csv").text.splitlines()) == 1 + 2 * 6 + 1
    assert openpyxl.load_workbook(io.BytesIO(backtest(format="xlsx").content)).sheetnames == ["results", "about"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("sku,date,qty\nA,10-Jan,1\nA,11-Jan,1\nA,12-Jan,1", "year"),
        ("sku,Jan 12,Jan 19,Jan 26\nA,1,1,1", "year"),
        ("sku,202611,202612,202613\nA,1,1,1", "202613"),
        ("Date,Description,Qty\n2026-01-05,Mug,10\n2026-01-06,Bowl,100", "sku_column"),
        ("Date,Title,Net items\n2026-01-05,Mug,2\n2026-01-06,Bowl,3", "quantity_column"),
        ("Row Labels,Jan,Feb\nTools,5,7\nA,4,4\nB,1,3", "tabular form"),
        ("Product,Jan,Feb\nTools,5,7\nA,4,4\nB,1,3\nToys,2,9\nC,2,9", "tabular form"),
        ("sku,date,Quantity (YTD)\nA,2026-01-05,2\nA,2026-01-06,5", "quantity_column"),
    ],
)
def test_what_would_be_misread_is_refused_with_its_cause(client, body, cause):
    assert cause in refused(post(client, body))["message"]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("sku,Measure,2026-01,2026-02\nA,Sold,1,1\nA,Forecast,9,9\nB,Sold,5,5", "duplicate_item"),
        ("sku,date,qty,UOM\nA,2026-01-05,1,EA\nA,2026-01-06,1,Box\nB,2026-01-06,5,Box", "mixed_units"),
        ("sku,date,qty\nA,2026-01-05,1\nA,,1\nA,,1\nB,2026-01-06,5", "invalid_date"),
    ],
)
def test_rows_that_must_not_be_summed_fail_their_item(client, body, code):
    found = moments(post(client, body))
    assert (found["A"]["code"], found["B"]) == (code, (5, 0))


def test_a_pivot_table_with_its_labels_written_once(client):
    body = "Store,Item,2026-01,2026-02\nN,A,1,3\n,Colgate Total,5,5\nN Total,,6,8\nS,A,7,7\n,Colgate Total,2,2"
    rows = answered(post(client, body))["results"]
    assert [(row["location"], row["mean"]) for row in rows] == [("N", 2), ("N", 5), ("S", 7), ("S", 2)]
    body = "Order Date,Order Lines/Product,Order Lines/Quantity\n2026-01-05,A,2\n,B,4\n2026-01-06,A,6\n,B,4"
    assert moments(post(client, body)) == {"A": of(2, 6), "B": (4, 0)}


def test_products_whose_names_only_look_like_totals_or_notes(client):
    products = ["Summer Dress", "Notebook A5", "Total Care", "Value Pack"]
    assert list(moments(post(client, f"Date,{','.join(products)},Notes,Total\n2026-01-05,1,2,3,4,7,10"))) == products


def test_a_weekly_date_moved_by_a_holiday_keeps_the_file_weekly(client):
    assert moments(post(client, daily(MONDAY, *([70] + [None] * 6) * 4).replace("03-16", "03-17"))) == {"A": (70, 0)}


def test_a_ledger_reaches_to_its_last_entry_of_any_kind(client):
    body = "sku,date,qty,entryType\nA,2026-03-02,-6,Sale\nA,2026-03-04,50,Purchase"
    assert moments(post(client, body)) == {"A": of(6, 0, 0)}


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (written("sku,date,qty,Vorgang", "{0},{1},{2},Sale", "A,2026-03-11,5,Refund"), "column_ignored"),
        (CLEAN + "a,2026-03-11,5", "similar_sku"),
        (CLEAN + ",2026-03-11,5\n,2026-03-12,5", "row_left_out"),
        ("sku,2026-01,2026-02,2026-03\nA,4,5,", "empty_last_period"),
        ("sku,2026-01,2026-02,2026-03,2026-04,2026-05,2026-06\nA,4,5,4,5,0,0", "empty_periods"),
        (daily(MONDAY, *[7] * 12, *[None] * 3, -1), "empty_periods"),
        (daily(MONDAY, *[7] * 12, *[None] * 7, 1), "empty_periods"),
        (written("sku,date,qty,Document Type", "{0},{1},{2},Invoice", "A,2026-03-11,5,Shipment"), "unknown_word"),
        (written("sku,date,qty,Status", "{0},{1},{2},Done", "A,2026-03-11,5,Anulowane"), "unknown_word"),
        (written("sku,date,qty,stockout", "{0},{1},{2},", "A,2026-03-11,5,tak"), "unknown_word"),
        (written("sku,date,qty,scenario", "{0},{1},{2},Actual", "A,2026-03-11,5,Budget"), "column_ignored"),
        (written("sku,date,qty,Size", "{0},{1},{2},M", "A,2026-03-11,5,XL"), "column_ignored"),
        (written("sku,date,qty,Qty Returned", "{0},{1},{2},1"), "column_ignored"),
        (written("sku,date,qty,entryType", "{0},{1},{2},Sale", "A,2026-03-11,5,"), "row_left_out"),
        ("Item,Description,Date,Qty\n10,Pump,2026-03-02,5\n10,Valve,2026-03-03,50", "column_ignored"),
        ("date,sku,store,qty\n2026-03-02,A,,5\n2026-03-02,A,N,5\n2026-03-03,A,N,5", "no_location"),
    ],
    ids=lambda value: value[:20],
)
def test_what_may_have_been_misread_gets_a_warning(client, body, code):
    assert code in [warning["code"] for warning in answered(post(client, body))["results"][0]["warnings"]]


def test_replenishment_starts_from_the_next_open_day(client):
    query = {"service_level": 0.95, "lead_time_days": 1, "closed_weekdays": "sat,sun"}
    body = daily(MONDAY, *([10] * 5 + [None] * 2) * 8)
    (row,) = answered(client.post("/v1/history/replenishment", content=body, params=query))["results"]
    assert (row["period_start"], row["span_mean"]) == ("2026-04-27", pytest.approx(20, rel=0.02))


@pytest.mark.parametrize(
    "body",
    [
        written("sku,date,qty,Status,Size,Type", "{0},{1},{2},Zrealizowane,{0}L,Made to order"),
        written("sku,date,qty,Status,Type", "{0},{1},{2},Paid,Invoice", "A,2026-03-11,1,To Bill,Cash Sale"),
        daily(MONDAY, *([7] * 5 + [None] * 2) * 6),
        "sku,Jan,Feb\nA,1,2\nB,1,2\nC,3,1\nD,3,1",
    ],
    ids=["one unknown state", "known words", "weekends", "equal rows"],
)
def test_an_ordinary_file_has_no_warning(client, body):
    codes = {warning["code"] for row in answered(post(client, body))["results"] for warning in row["warnings"]}
    assert codes <= {"short_history", "unsuited_family"}


def test_an_orders_location_holds_for_all_its_lines(client):
    body = "Name,Financial Status,Created at,Lineitem quantity,Lineitem sku,Location\n"
    body += "#1,paid,2026-03-02,5,A,Shop\n#1,,2026-03-02,3,B,\n#2,paid,2026-03-03,3,B,Shop\n#2,,2026-03-03,5,A,"
    rows = answered(post(client, body))["results"]
    assert [(row["sku"], row["location"], row["mean"]) for row in rows] == [("A", "Shop", 5), ("B", "Shop", 3)]


def test_a_line_is_neither_given_to_the_item_above_nor_taken_for_a_total(client):
    assert moments(post(client, "date,sku,qty\n2026-03-02,A,5\n2026-03-02,,100\n2026-03-02,B,3"))["A"] == (5, 0)
    body = "Date,Product,Qty\n2026-01-05,Colgate Total,2\n,B,4\n2026-01-06,B,4\n,Colgate Total,6"
    assert moments(post(client, body)) == {"Colgate Total": of(2, 6), "B": (4, 0)}


def test_names_in_another_encoding_stay_apart(client):
    body = "date,sku,qty\n2026-03-02,小,5\n2026-03-02,成,50".encode("shift-jis")
    assert list(moments(post(client, body)).values()) == [(5, 0), (50, 0)]


def test_rows_that_a_filter_hides_count_with_a_warning(client):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Sales=[["sku", "date", "qty"], *LINES])))
    book.active.row_dimensions[3].hidden = True
    book.save(buffer := io.BytesIO())
    reply = post(client, buffer.getvalue())
    assert (moments(reply), reply.json()["reading"]["hidden_rows"]) == (EXPECTED, 1)
    assert "hidden_rows" in [warning["code"] for warning in reply.json()["results"][0]["warnings"]]


def test_sales_in_cases_are_not_set_against_stock_in_units(client):
    files = {"sales": written("sku,date,Quantity (cases)", "{0},{1},{2}"), "items": "sku,Stock (units)\nA,5"}
    assert refused(client.post(HISTORY, files=files, params={"service_level": 0.9}))["code"] == "wrong_unit"
