"""Parquet, ODS and frames, files too large for one block, and the readers that Python calls."""

import datetime as dt
import gzip
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import orderbound
from orderbound.fields.limits import Limits, OverLimitError
from orderbound.sources.formats import delimited
from orderbound.sources.python import read_items, read_sales
from reading import DAYS, SOLD, column, daily, read, refusal, said
from support import ROOT, answered, xlsx

DATES = [dt.date.fromisoformat(day) for day in DAYS]
FRAME = pl.DataFrame({"sku": "00417", "date": DATES, "quantity": SOLD})
PANDAS = pd.DataFrame({"sku": "00417", "date": pd.to_datetime(DAYS), "quantity": SOLD})


def parquet(frame):
    frame.write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


def ods(*rows):
    """Each row is the XML of its cells. A sheet ends in a million empty rows, as LibreOffice writes it."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    empty = '<table:table-cell table:number-columns-repeated="16384"/>'
    padding = f'<table:table-row table:number-rows-repeated="1048000">{empty}</table:table-row>'
    body = "".join(
        row if row.startswith("<table:table-row") else f"<table:table-row>{row}</table:table-row>" for row in rows
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        sheet = f'<table:table table:name="Sheet1">{body}{padding}</table:table>'
        archive.writestr("content.xml", f"<office:document-content {spaces}>{sheet}</office:document-content>")
    return buffer.getvalue()


def cell(shown, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


SAME_SALES = {
    "parquet": parquet(FRAME),
    "parquet of other types": parquet(
        FRAME.cast({"sku": pl.Categorical, "date": pl.Datetime, "quantity": pl.Decimal(9, 2)})
    ),
    "ods": ods(
        cell("sku") + cell("date") + cell("qty"),
        *(
            cell("00417", 'office:value="417"')
            + cell("…", f'office:date-value="{day}"')
            + cell(f"{n},0", f'office:value="{n}"')
            for day, n in zip(DAYS, SOLD, strict=True)
        ),
    ),
    "polars": FRAME,
    "lazy": FRAME.lazy(),
    "pandas": PANDAS,
    "pandas with an index": PANDAS.set_index(["sku", "date"]),
    "pandas in a time zone": PANDAS.assign(date=PANDAS["date"].dt.tz_localize("Asia/Tokyo")).convert_dtypes(),
    "pandas by item": PANDAS.pivot_table("quantity", "date", "sku"),
    "pandas by period": PANDAS.pivot_table("quantity", "sku", "date"),
    "gzip": gzip.compress(FRAME.write_csv().encode()),
    "open file": io.StringIO(FRAME.write_csv()),
}


@pytest.mark.parametrize("name", SAME_SALES)
def test_every_format_gives_the_same_sales(name):
    batch = read_sales(SAME_SALES[name])
    assert (column(batch, "history"), said(batch), batch.dates.period_start) == (
        {"00417": SOLD},
        "",
        dt.date(2026, 3, 10),
    )


def test_a_frames_numbers_lists_and_gaps_keep_their_meaning():
    frame = pl.DataFrame({"sku": [1.0, 2.0], "on_hand": [1.125, np.nan], "history": [[4.0, None, 6.5], [1.0]]})
    for source in (frame, parquet(frame), pd.DataFrame(frame.to_dict(as_series=False))):
        batch = read_items(source, decimal="comma")
        assert (column(batch, "on_hand"), column(batch, "history")) == (
            {"1": 1.125, "2": None},
            {"1": [4, None, 6.5], "2": [1]},
        )


def test_an_ods_error_is_no_empty_cell_and_its_repeats_are_limited():
    header, twice = (
        "".join(map(cell, ("sku", "mean", "std", "on_hand"))),
        'office:value="2" table:number-columns-repeated="2"',
    )
    book = ods(header, cell("A") + cell(2, twice) + cell("#N/A", 'office:value="0"'), cell("B") + cell(2, twice))
    assert column(read(book), "std") == {"A": "not_a_number", "B": 2}
    bomb = ods(header, f'<table:table-row table:number-rows-repeated="999999999">{cell("A")}</table:table-row>')
    assert refusal(bomb, limits=Limits(max_cells=1000)).code == "max_cells"


def test_damaged_parquet_is_refused():
    assert refusal(parquet(FRAME)[:-20]).code == "invalid_parquet"


IN_BLOCKS = {
    "quotes and returns": daily(
        "sku,date,qty,note", 'A,{day} 10:0{n},{sold},"two\r\nlines"', 'B,{day},-1,12" pipe', "B,{day},2.5,"
    ),
    "labels written once": "sku,date,qty\n"
    + "".join(daily("", ",{day},{sold}")[1:].replace(",", f"{sku},", 1) + "\n" for sku in "ABCD"),
    "orders": daily(
        "Order,Status,Date,SKU,Qty",
        "a{n},Paid,{day},A,1",
        "a{n},,{day},B,2",
        "b{n},Cancelled,{day},A,7",
        "b{n},,{day},B,7",
    ),
}


@pytest.mark.parametrize("name", IN_BLOCKS)
@pytest.mark.parametrize("size", [150, 211, 300])
def test_a_file_reads_the_same_in_blocks(monkeypatch, name, size):
    whole = read(IN_BLOCKS[name])
    monkeypatch.setattr(delimited, "BLOCK_BYTES", size)
    parted = read(IN_BLOCKS[name])
    assert (column(parted, "history"), parted.account, parted.warnings) == (
        column(whole, "history"),
        whole.account,
        whole.warnings,
    )


@pytest.mark.parametrize("header", ["sku,mean,std\n", "sku,date,qty\n"])
def test_too_many_items_are_refused_before_the_rest_is_read(monkeypatch, header):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 1000)
    blocks, read_block = [], delimited._grid
    monkeypatch.setattr(delimited, "_grid", lambda *arguments: blocks.append(1) or read_block(*arguments))
    rows = "".join(f"S{n},{'2026-03-02' if 'date' in header else 1},1\n" for n in range(10_000))
    with pytest.raises(OverLimitError, match="number of items"):
        read(header + rows, limits=Limits(max_items=100))
    assert len(blocks) < 10


def test_python_gets_what_the_service_would_read():
    options = {"period": "week", "closed_weekdays": ["sun"], "history_end": dt.date(2026, 3, 22)}
    sales, items = ROOT / "examples/sales.csv", ROOT / "examples/items.csv"
    batch = read_sales(str(sales), items=read_items(items, sku_column=1), **options)
    served = read(
        sales.read_bytes(),
        "replenishment",
        items=items.read_bytes(),
        period="week",
        closed_weekdays="sun",
        history_end="2026-03-22",
    )
    assert [column(batch, name) for name in ("history", "lead_time_days")] == [
        column(served, name) for name in ("history", "lead_time_days")
    ]
    assert not orderbound.replenishments(batch, fill_rate=0.95).failed.any()
    assert "lead_time_ignored" in [
        warning.code for warning in orderbound.order_quantities(batch, fill_rate=0.95).warnings
    ]


def test_python_refuses_what_is_no_table_or_no_parameter():
    with pytest.raises(orderbound.InputError, match="not list"):
        read_sales([1, 2])
    with pytest.raises(orderbound.InputError, match="did you mean period"):
        read_sales(FRAME, perod="week")


def rewritten(workbook, change):
    source, buffer = zipfile.ZipFile(io.BytesIO(workbook)), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            text = source.read(name).decode()
            archive.writestr(name, change(text) if name.startswith("xl/worksheets/") else text)
    return buffer.getvalue()


XML_STYLES = {
    "a namespace prefix": lambda xml: re.sub(r"<(/?)(\w)", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x="),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "indented": lambda xml: re.sub(r"(<(?:c|v|f|/c)\b)", r"\n  \1", xml),
    "no references": lambda xml: re.sub(r' r="\w+"', "", xml),
}


@pytest.mark.parametrize("style", XML_STYLES)
def test_a_sheet_is_read_alike_however_its_xml_is_written(style):
    rows = [["sku", "mean", "std", "on_hand"], [417, 5, 1, 9], ["B", 5, 1, "=4+5"], ["C", 5, 1, "#N/A"]]
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Items=rows)))
    book.active["A2"].number_format, book.active.row_dimensions[2].hidden = "00000", True
    book.save(buffer := io.BytesIO())
    batch = read(rewritten(buffer.getvalue(), XML_STYLES[style]))
    assert column(batch, "on_hand") == {"00417": 9, "B": "not_a_number", "C": "not_a_number"}
    assert batch.account["reading"].hidden_rows == 1


@pytest.mark.parametrize(("file_name", "codes"), [("orders.csv", ["table_ignored"]), ("", [])])
def test_a_file_of_no_bytes_is_warned_of_unlike_one_that_a_form_left_unchosen(client, file_name, codes):
    part = '--cut\r\nContent-Disposition: form-data; name="{}"; filename="{}"\r\n\r\n{}\r\n'
    body = part.format("sales", "sales.csv", daily("sku,date,qty", "A,{day},{sold}"))
    body += part.format("open_orders", file_name, "") + "--cut--\r\n"
    headers = {"content-type": "multipart/form-data; boundary=cut"}
    reply = answered(client.post("/v1/history/order-quantity?service_level=0.9", content=body, headers=headers))
    assert [warning["code"] for warning in reply["warnings"]] == codes
