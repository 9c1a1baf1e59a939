import csv
import gzip
import io
import json

import openpyxl
import pytest
import xlwt

from support import BATCH, INPUTS, answered, refused, xlsx

CLEAN = (INPUTS / "items_clean.csv").read_text("utf-8")
ROWS = [["sku", "mean", "std", "unit_cost", "price"], ["00417", 100, 30, 1, 10], ["Müsli 500g", 1250.5, 400, 2.5, 4]]
EXPECTED = [("00417", 131.95), ("Müsli 500g", 1167.98)]
HEAD = "sku,mean,std,unit_cost,price"


def orders(reply):
    return [(row["sku"], round(row["order_quantity"], 2)) for row in answered(reply)["results"]]


def xls(rows, error_at=None, first_column_format="General"):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Items")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, xlwt.easyxf(num_format_str="General" if column else first_column_format))
    if error_at:
        sheet.row(error_at[0]).set_cell_error(error_at[1], "#N/A!")
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def padded_xlsx(rows):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Items=rows)))
    for cell in (*book.active["A"], *book.active["B"]):
        cell.number_format = "00000"
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


NUMBERED = [ROWS[0], [417, *ROWS[1][1:]], ROWS[2]]
SAVED = {
    **{name: (INPUTS / f"items_{name}.csv").read_bytes() for name in ("clean", "semicolon_cp1252", "title_and_total")},
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "old mac": CLEAN.replace("\n", "\r"),
    "bars": CLEAN.replace(",", "|"),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces and quotes": CLEAN.replace(",", ", ").replace("1250.5", '"1,250.5"'),
    "decomposed": CLEAN.replace("ü", "u\u0308").replace(" 500", "\u00a0500"),
    "swiss": CLEAN.replace("1250.5", "1'250.5").replace(",2.5,", ",CHF 2.50,"),
    "french": "Article;Mean;Std;Unit cost (€);Price\n00417;100;30;1 €;10 €\nMüsli 500g;1\u202f250,5;400;2,5 €;4 €",
    "kept zeros": CLEAN.replace("00417", '="00417"'),
    "inch mark": f'{HEAD},note\n00417,100,30,1,10,12" pipe\nMüsli 500g,1250.5,400,2.5,4,"two\nlines"',
    "open quote": f'{HEAD},note\n00417,100,30,1,10,"12 inch\nMüsli 500g,1250.5,400,2.5,4,',
    "units and repeats": CLEAN.replace("\n", "\n,pcs,pcs,$,$\n", 1).replace("\nM", f"\n{HEAD}\nM"),
    "bare total": CLEAN + ",1350.5,430,,\n",
    "subtotal": CLEAN + "Food Total,1350.5,430,3.5,14\n",
    "a remark in brackets": CLEAN.replace("unit_cost", "Cost (with packaging)"),
    "pandas margin": CLEAN + "All,1350.5,430,3.5,14\n",
    "units that agree": CLEAN.replace("mean,std,unit_cost,price", "Mean (kg),Std (kg),Cost ($/kg),Price (per unit)"),
    "unset rules": f"{HEAD},BSTRF,BSTMA,on_hand\n00417,100,30,1,10,0,0,-\nMüsli 500g,1250.5,400,2.5,4,0,0,",
    "merged header": "Item,Demand,,Cost,Price\n,Mean,Std,,\n" + CLEAN.partition("\n")[2],
    "untitled notes": f"{HEAD},\n00417,100,30,1,10,call in May\nMüsli 500g,1250.5,400,2.5,4,",
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": xlsx(Items=ROWS),
    "later sheet": xlsx(Notes=[["Price list"], ["see next"]], Items=[["Review"], [], *([None, *row] for row in ROWS)]),
    "xls": xls(ROWS),
    "zeros by format": padded_xlsx(NUMBERED),
    "zeros by format, xls": xls(NUMBERED, first_column_format="00000"),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_as_people_save_it_gives_the_clean_result(client, name):
    assert orders(client.post(BATCH, content=SAVED[name])) == EXPECTED
    assert orders(client.post(BATCH, files={"file": ("items", SAVED[name])})) == EXPECTED


def test_the_reply_says_how_the_file_was_read(client):
    reading = answered(client.post(BATCH, content=SAVED["title_and_total"]))["reading"]
    assert (reading["header_row"], reading["columns"]["sku"], reading["ignored_columns"]) == (
        4,
        "Item Code",
        ["Buyer note"],
    )
    assert {"reason": "is a total", "count": 1, "rows": [8]} in reading["left_out"]
    header = client.post(BATCH, content=SAVED["title_and_total"], params={"format": "csv"}).headers[
        "orderbound-account"
    ]
    assert json.loads(header)["reading"] == reading


def test_one_bad_row_and_a_sku_that_looks_like_a_formula(client):
    def post(format):
        return client.post(BATCH, content=(INPUTS / "items_one_bad_row.csv").read_bytes(), params={"format": format})

    good, bad, formula = answered(post("json"))["results"]
    assert (round(good["order_quantity"], 2), formula["sku"], formula["order_quantity"]) == (131.95, "=1+1", 50)
    assert (bad["error"]["field"], bad["error"]["row"], bad["error"]["message"][:11]) == ("mean", 3, "row 3: mean")
    rows = list(csv.DictReader(post("csv").text.splitlines()))
    assert (rows[2]["sku"], rows[1]["error"]) == ("'=1+1", bad["error"]["message"])
    cell = openpyxl.load_workbook(io.BytesIO(post("xlsx").content))["results"]["A4"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize(
    "body",
    [
        xlsx(Items=[[*ROWS[0], "on_hand"], [*ROWS[1], "#N/A"], ROWS[2]]),
        xlsx(Items=[[*ROWS[0], "on_hand"], [*ROWS[1], "=B2/2"], ROWS[2]]),
        xls([[*ROWS[0], "on_hand"], *ROWS[1:]], error_at=(1, 5)),
        CLEAN.replace("price", "price,on_hand").replace(",10\n", ",10,10k\n"),
    ],
    ids=["xlsx error", "uncalculated formula", "xls error", "suffix"],
)
def test_stock_that_cannot_be_read_is_never_taken_for_none(client, body):
    bad, good = answered(client.post(BATCH, content=body))["results"]
    assert (bad["error"]["field"], bad["error"]["row"], round(good["order_quantity"], 2)) == ("on_hand", 2, 1167.98)


def test_an_unquoted_comma_fails_its_row_instead_of_shifting_it(client):
    good, bad = answered(client.post(BATCH, content=CLEAN.replace("1250.5", "1,250.5")))["results"]
    assert ("error" in good, bad["error"]["code"]) == (False, "shifted_cells")


def test_an_ambiguous_number_is_refused_until_decimal_settles_it(client):
    body = "sku;mean;std;critical_ratio\nA;1.250;0;90%"
    assert refused(client.post(BATCH, content=body))["field"] == "decimal"
    assert orders(client.post(BATCH, content=body, params={"decimal": "comma"})) == [("A", 1250)]
    assert orders(client.post(BATCH, content=body, params={"decimal": "point"})) == [("A", 1.25)]


def test_a_stored_number_is_never_ambiguous(client):
    body = xlsx(Items=[["sku", "mean", "std", "critical_ratio"], [417, 1.125, 0, "0,9"]])
    (row,) = answered(client.post(BATCH, content=body))["results"]
    assert (row["sku"], row["order_quantity"], row["critical_ratio"]) == ("417", 1.125, 0.9)


def test_two_sheets_of_items_are_refused_until_sheet_settles_it(client):
    body = xlsx(North=ROWS[:2], South=ROWS[::2])
    assert refused(client.post(BATCH, content=body))["field"] == "sheet"
    for sheet in ("south", "2"):
        assert orders(client.post(BATCH, content=body, params={"sheet": sheet})) == EXPECTED[1:]


def test_lists_percentages_and_keys_in_cells(client):
    body = 'Maker,Model,history,families,Service level (%),method\nAcme,07,"4,,6,5","gamma, normal",95,Envelope'
    (row,) = answered(client.post(BATCH, content=body, params={"sku_column": "Maker,Model"}))["results"]
    assert (row["sku"], row["mean"], row["method"], row["order_quantity"]) == ("Acme|07", 5, "envelope", 7)


@pytest.mark.parametrize("header", ["on_hnad", "Qty", "Stock Balance", "Qty on PO", "Units per case", "Min. order amt"])
def test_a_column_that_may_be_a_field_gets_a_warning_on_every_row(client, header):
    rows = answered(client.post(BATCH, content=CLEAN.replace("price", f"price,{header}")))["results"]
    assert [[warning["code"] for warning in row["warnings"]] for row in rows] == [["column_ignored"]] * 2


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"", 400, "empty"),
        (b"%PDF-1.7", 400, "not a table"),
        (b"<html><table>", 400, "HTML"),
        (SAVED["xlsx"][:600], 400, "workbook"),
        (CLEAN.replace("\n", ""), 422, "--data-binary"),
        ("a,b\n1,2", 422, "no column"),
        ("sku,date,quantity\nA,2026-01-01,2", 422, "/v1/history"),
        ("mean,std,Inventory ($)\n1,2,3", 422, "unit"),
        ("mean,std,Stock (cases)\n1,2,3", 422, "unit"),
        ("mean,std,MOQ (EUR)\n1,2,3", 422, "unit"),
        ("mean,std,Cost (per case)\n1,2,3", 422, "unit"),
        ("mean,std,Price (EUR/100)\n1,2,3", 422, "unit"),
        ("mean,std,MOQ (cases)\n1,2,3", 422, "unit"),
        ("Mean (kg),Std (kg),Stock (t)\n1,2,3", 422, "unit"),
        ("Mean (per week),Std (daily)\n1,2", 422, "unit"),
        ("mean,std,Holding cost (%)\n1,2,3", 422, "unit"),
        ("mean,Mean,std\n1,2,3", 422, "ignore_columns"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_is_no_item_table_is_refused_with_its_cause(client, body, status, cause):
    assert cause in refused(client.post(BATCH, content=body), status)["message"]


def test_a_column_headed_percent_takes_each_way_of_writing_one(client):
    rows = answered(client.post(BATCH, content="mean,std,Critical ratio (%)\n9,1,95\n9,1,95%\n9,1,0.95"))["results"]
    assert [row["critical_ratio"] for row in rows] == pytest.approx([0.95] * 3)


def test_a_period_in_the_header_wins_over_the_default_one(client):
    query = {"period": "week", "lead_time_days": 6, "service_level": 0.9}
    for header, level in (("Forecast (units/day)", 70), ("Forecast (12 month average)", 10)):
        (row,) = answered(client.post("/v1/replenishment/batch", content=f"{header},std\n10,0", params=query))[
            "results"
        ]
        assert row["reorder_point"] == pytest.approx(level)
