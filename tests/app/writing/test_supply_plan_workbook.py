import csv
import io
import subprocess

import openpyxl

from support import ORDERBOUND, ROOT, answered

ROUTE = "/v1/supply-plan"
DEFAULTS = {"mean": 70, "std": 0, "period": "week", "lead_time_days": 7, "review_days": 7, "service_level": 0.9}
DEFAULTS |= {"unit_cost": 2, "on_hand": 70, "today": "2027-01-25", "horizon": 2}
ITEMS = [
    {"sku": "007", "supplier": "Acme", "description": "=1+1"},
    {"sku": "heap", "supplier": "Bolt", "on_hand": 9000},
    {"sku": "wrong", "supplier": "Acme", "std": -1},
]


def planned(client, format, items=ITEMS):
    reply = client.post(ROUTE, params={"format": format}, json={"items": items, "defaults": DEFAULTS})
    assert reply.status_code == 200, reply.text
    return reply


def rows(sheet):
    return [[value for value in row if value is not None] for row in sheet.iter_rows(values_only=True)]


def test_a_supplier_s_sheet_holds_its_dated_orders_and_nothing_else(client):
    book = openpyxl.load_workbook(io.BytesIO(planned(client, "xlsx").content))
    assert book.sheetnames == ["actions", "spend", "Acme", "results", "periods", "about"]
    assert rows(book["Acme"])[3:] == [
        ["order_date", "arrival_date", "sku", "description", "order_quantity"],
        ["2027-01-25", "2027-02-01", "007", "=1+1", 70],
        ["2027-02-01", "2027-02-08", "007", "=1+1", 70],
    ]
    assert book["Acme"]["D5"].data_type == "s"
    assert rows(book["spend"])[1:] == [["2027-01", "Acme", 140, 140], ["2027-02", "Acme", 140, 140]]
    assert rows(book["actions"])[1][:3] == ["excess", "heap", "Bolt"]
    assert any("std must be" in str(value) for value in rows(book["results"])[3])


def test_a_shipment_to_a_store_is_on_no_supplier_s_sheet(client):
    items = [ITEMS[0] | {"location": "DC", "mean": 0}, ITEMS[0] | {"location": "Shop", "supplied_by": "DC"}]
    book = openpyxl.load_workbook(io.BytesIO(planned(client, "xlsx", items).content))
    assert [row[-2:] for row in rows(book["Acme"])[4:]] == [["DC", 70], ["DC", 70]]


def test_a_workbook_of_failed_items_names_their_errors(client):
    book = openpyxl.load_workbook(io.BytesIO(planned(client, "xlsx", ITEMS[2:]).content))
    assert any("std must be" in str(value) for value in rows(book["results"])[1])


def test_csv_has_a_row_for_each_period(client):
    table = list(csv.DictReader(io.StringIO(planned(client, "csv").text)))
    assert [(row["sku"], row["period_start"], row["order_quantity"]) for row in table] == [
        ("007", "2027-01-25", "70.0"),
        ("007", "2027-02-01", "70.0"),
        ("heap", "2027-01-25", "0.0"),
        ("heap", "2027-02-01", "0.0"),
        ("wrong", "", ""),
    ]


def test_the_command_plans_files_as_the_route_does(client, tmp_path):
    sales, items, out = ROOT / "examples/sales.csv", ROOT / "examples/items.csv", tmp_path / "plan.xlsx"
    flags = ["--items", items, "--review-days", "7", "--fill-rate", "0.95", "--horizon", "8", "-o", out]
    subprocess.run([*ORDERBOUND, "plan", sales, "--job", "supply-plan", *flags], check=True, capture_output=True)
    files = {"sales": sales.read_bytes(), "items": items.read_bytes()}
    reply = answered(client.post(f"{ROUTE}?review_days=7&fill_rate=0.95&horizon=8", files=files))
    spend = [[value for value in row.values() if value is not None] for row in reply["spend"]]
    assert rows(openpyxl.load_workbook(out)["spend"])[1:] == spend != []
