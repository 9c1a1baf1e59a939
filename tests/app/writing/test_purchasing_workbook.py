import io

import openpyxl

from support import answered

ROUTE = "/v1/purchase-orders"
DEFAULTS = {"mean": 10, "std": 0, "period": "day", "lead_time_days": 4, "service_level": 0.9, "unit_cost": 2}


def workbook(client, items, suppliers=()):
    body = {"items": items, "defaults": DEFAULTS, "suppliers": list(suppliers)}
    reply = client.post(ROUTE, params={"format": "xlsx"}, json=body)
    assert reply.status_code == 200, reply.text
    return openpyxl.load_workbook(io.BytesIO(reply.content))


def rows(sheet):
    return [[value for value in row if value is not None] for row in sheet.iter_rows(values_only=True)]


def test_a_suppliers_sheet_holds_its_order_and_nothing_else(client):
    items = [{"sku": "007", "supplier": "Acme", "description": "=1+1"}, {"sku": "b", "supplier": "Bolt", "on_hand": 99}]
    book = workbook(client, items, [{"supplier": "Acme", "min_order_value": 120}])
    assert book.sheetnames == ["summary", "Acme", "results", "about"]
    assert rows(book["Acme"])[1:] == [
        ["Supplier", "Acme"],
        [],
        ["sku", "description", "order_quantity", "unit_cost", "order_value"],
        ["007", "=1+1", 60, 2, 120],
        ["Total", 60, 120],
    ]
    acme, bolt, total = rows(book["summary"])[1:]
    assert (acme[:6], bolt[:2], total) == (
        ["Acme", "Acme", "topped_up", 1, 60, 120],
        ["Bolt", "nothing_needed"],
        ["Total", 120],
    )
    assert [row[5] for row in book["results"].iter_rows(values_only=True)] == ["reason", "topped_up", "not_needed"]


def test_an_order_that_needs_a_look_says_so_on_its_sheet(client):
    book = workbook(client, [{"supplier": "Acme"}, {"sku": "wrong", "supplier": "Acme", "std": -1}, {}])
    assert [book[name]["A3"].value[:17] for name in ("Acme", "no supplier")] == ["Not ready to send"] * 2
    assert any("std must be" in str(value) for value in rows(book["results"])[2])


def test_any_name_gives_a_sheet_and_stays_text(client):
    names = [
        "A/S [Nord]: *?",
        "A S Nord",
        "Summary",
        "History",
        "'quoted'",
        "///",
        "=SUM(1)",
        "x" * 40,
        "X" * 41,
        "😀" * 20,
    ]
    book = workbook(client, [{"supplier": name} for name in names])
    assert book.sheetnames[1:-2] == [
        *("A S Nord", "A S Nord (2)", "Summary (2)", "History (2)", "quoted", "supplier", "=SUM(1)"),
        *("x" * 31, "X" * 27 + " (2)", "😀" * 15),
    ]
    assert [sheet["B2"].value for sheet in book.worksheets[1:-2]] == names
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_suppliers_rules_come_in_a_file_beside_the_items(client):
    files = {
        "items": ("items.csv", b"sku,supplier,on_hand\na,Acme,0\nb,Bolt,0\n"),
        "suppliers": ("suppliers.csv", b"supplier,max_order_units\nAcme,30\n"),
    }
    orders = answered(client.post(ROUTE, params=DEFAULTS, files=files))["orders"]
    assert [(line["order_quantity"], line["reason"]) for one in orders for line in one["lines"]] == [
        (30, "cut"),
        (50, "needed"),
    ]


def test_text_that_looks_like_markup_stays_text(client):
    book = workbook(client, [{"sku": "<r>Nuts & bolts</r>", "supplier": "Acme"}])
    assert book["results"]["A2"].value == "<r>Nuts & bolts</r>"


def test_each_transfer_has_a_picking_list_and_is_on_no_suppliers_sheet(client):
    places = [{"location": "DC", "mean": 0, "on_hand": 30}, {"location": "=Shop", "supplied_by": "DC"}]
    book = workbook(client, [place | {"sku": "007", "supplier": "Acme"} for place in places])
    assert book.sheetnames == ["summary", "Acme", "DC to =Shop", "results", "about"]
    assert [row[1] for row in rows(book["Acme"])[4:-1]] == ["DC"]
    assert rows(book["DC to =Shop"])[1:] == [
        ["From", "DC"],
        ["To", "=Shop"],
        ["sku", "description", "order_quantity"],
        ["007", 30],
        ["Total", 30],
    ]
