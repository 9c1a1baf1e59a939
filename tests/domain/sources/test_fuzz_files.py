"""Seeded mutations of real files. FUZZ_ROUNDS lengthens the run; what it has found is in FINDINGS."""

import io
import json
import os
import random
import re
import zipfile

import pytest

from orderbound import InputError
from orderbound.decisions import DECISIONS
from orderbound.fields.limits import Limits
from orderbound_api.jobs.bulk import Work, decide, write_results
from support import INPUTS, ROOT

pytestmark = pytest.mark.slow

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 200))
LIMITS = Limits(max_history=500, max_cells=10**6, max_columns=1000)
JOBS = {
    "order_quantity_batch": ("order", "items"),
    "replenishment_of_any_file": ("replenishment", None),
    "history_order_quantity": ("order", "sales"),
    "history_replenishment": ("replenishment", "sales"),
    "history_backtest": ("backtest", None),
}
EXPORTS = [path for path in (ROOT / "tests/data").glob("[ep]*/*.*") if path.suffix != ".jsonl"]
SEEDS = [path.read_bytes() for path in sorted([*INPUTS.iterdir(), ROOT / "examples/items.csv", *EXPORTS])]
SEEDS += [
    b"MATNR;WERKS;BUDAT;MENGE;SHKZG;BWART\n1;N;20260301;4,5;H;601\n1;N;20260309;1;S;651\n2;S;20260320;3;H;601",
    b"sku,date,qty,state,type,stockout\nA,2026-03-01,4,sale,Invoice,\nA,2026-03-16,1,cancel,Return,x",
    b"Date,A,B,Total\n2026-01,4,,4\n2026-02,1,2,3\n2026-03,,5,5",
    b"Store,Row Labels,2026-01,2026-02\nN,A,1,3\n,B,5,5\nN Total,,6,8\nS,A,7,7",
    b"Order,Year,Week,Status,SKU,Qty,UOM,Note\n1,2026,9,Paid,A,2,EA,\n1,,,,B,2,EA,x\n2,2026,11,Cancelled,A,9,EA,y",
    b",Date,Qty,Size,is_return\nA,,,,\n,2026-03-01,2,M,f\n,2026-03-02,3,L,t\nTotal for A,,5,,\nB,,,,\n,2026-03-09,1,,",
    b"Item,Year,Month,Day,Stock Qty,Stock UOM,Description\nA,2026,3,1,2,EA,x\nA,2026,3,2,2,EA,y\n* A,,,,4,,",
    b"Product,2025.09,2025.1\nTools,5,7\nA,4,4\nB,1,3\nToys,2,9\nC,2,8",
    b"No.,Forecast (per week),Std (kg),Qty,Cost (per kg)\nA,5,1,3,2\nAll,5,1,3,2",
    b"Item,Jan,Feb,Mar\nA,1,2,3\nB,,4,",
    b'sku,history,families,method,allow_negative\nA,"1,2,3",gamma,auto,no',
    b"sku,week,qty,stockout,promotion\nA,2026-03-02,4,0,0\nA,2026-03-09,9,2,20%\nA,2026-03-16,0,7,\nA,2026-03-23,,,1",
    b"date,A,B,SUM,promo\n2026-03-01,4,1,5,0\n2026-03-02,3,3,6,1\n2026-03-03,,,,1",
    b"sku,date,qty\nA,2026-03-01,4\nAVG,2026-03-02,4\n\nPlan\nsku,date,qty\nA,2026-03-09,4\nA,2026-03-10,1",
    b"sku,mean,std,period,Stock,Reserved,Blocked,Lead time days,Vendor\nA,4,1,week,3,1,no,2W,V\nN,2,,day,,,yes,3,",
]
ITEM_SEEDS = [seed for seed in SEEDS if re.search(rb"(?i)mean|history|forecast", seed)]
SIDE_SEEDS = {
    "open_orders": b"sku,quantity,received,due_date,status\nA,5,1,2026-03-20,open\nB,2,,2026-01-01,\nZ,1,0,,closed",
    "events": b"name,start,end,sku,uplift\nFair,2026-03-11,2026-03-12,,\nSale,2026-03-18,,A,1.5",
}
WORDS = """sku location date quantity mean std history Total Item entryType state SHKZG stockout type Purchase cancel
S n/a - 0 -3 1.234 1,5 (2) 5% 1e400 9e15 NaN 2026-03-10 1900-01-01 2200-12-31 31/12/2026 01/02/26 2026-W53
Mar-26 46000 M1 Week² Jan 00000000 ٣ " "" ' = # ``` \x00 \ufeff \ue000 { } {0} ^a$ * row"""
CELLS = [b"", b" ", b"\n", b"\r", b",", b";", b"\t", b"\xff\xfe", *(word.encode() for word in WORDS.split())]
OPTIONS = {
    "period": ["day", "week", "month"],
    "date_order": ["dmy", "mdy"],
    "decimal": ["point", "comma"],
    "period_order": ["oldest_first", "newest_first"],
    "receipts": ["returns", "deliveries"],
    "count_rows": ["true"],
    "history_start": ["2026-03-12", "2026-01-01"],
    "history_end": ["2026-03-12", "2026-06-01"],
    "closed_weekdays": ["sat,sun", "mon,tue,wed,thu,fri,sat"],
    "closed_dates": ["2026-03-16,2026-03-17"],
    **{f"{role}_column": ["sku", "date", "A", "sku,date", "Total"] for role in ("sku", "location", "date", "quantity")},
    "items_sku_column": ["sku", "No.", "1"],
    "rows": ["2-", "1-3", "5-9"],
    "encoding": ["utf-8", "windows-1251"],
    **{f"{role}_column": ["2", "3-4", "qty"] for role in ("stockout", "promotion", "on_hand", "discontinued")},
    "ignore_columns": ["sku", "date", "sku,date,quantity", "Item", "1", "2-9"],
}
FINDINGS = [
    ("order_quantity_batch", b"MATNR;WERKS\n1;N", {}),
    ("history_order_quantity", b"sku,date,qty\nTotal,,0", {}),
    ("history_order_quantity", b"sku\nA", {"ignore_columns": "sku", "count_rows": "true"}),
]


def mutated(data, chance):
    if data.startswith(b"PK"):
        return mutated_workbook(data, chance)
    for _ in range(chance.randint(0, 4)):
        parts = re.split(rb"([,;\n])" if chance.random() < 0.7 else rb"(\n)", data)
        place = chance.randrange(len(parts))
        parts[place : place + chance.choice([0, 1, 1, 1, 2, 50])] = [chance.choice(CELLS + parts)]
        data = b"".join(parts)
    return data


def mutated_workbook(data, chance):
    source, buffer = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    victim = chance.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 20])
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            parts = re.split(rb'((?<=[">])[^"<>=]+(?=["<]))', source.read(name))
            for _ in range(3 * (name == victim and len(parts) > 1)):
                parts[chance.randrange(1, len(parts), 2)] = chance.choice([*CELLS, *parts[1::2], b"e", b"ZZ99"])
            archive.writestr(name, b"".join(parts))
    return buffer.getvalue()


def outcome(job, files, query):
    """The reply, or None for a refusal. Anything else fails the test."""
    aim = {"fill_rate": "0.9"} | ({"lead_time_days": "3"} if "replenishment" in job else {})
    try:
        write_results(
            decide(DECISIONS[JOBS[job][0]], JOBS[job][1], Work(files, aim | query, LIMITS)), "json", out := io.BytesIO()
        )
    except InputError:
        return None
    except Exception as error:
        raise AssertionError((job, files, query)) from error
    reply = json.loads(out.getvalue(), parse_constant=pytest.fail)
    assert len(reply["results"]) == reply["summary"]["total"]
    assert all("error" in row or row.get("order_quantity", 0) >= 0 for row in reply["results"]), (job, files, query)
    return reply


def case(job, chance):
    files = {"sales": mutated(chance.choice(ITEM_SEEDS if job.endswith("batch") else SEEDS), chance)}
    if "history" in job and chance.random() < 0.2:
        files["items"] = mutated(chance.choice(SEEDS), chance)
    files |= {name: mutated(data, chance) for name, data in SIDE_SEEDS.items() if chance.random() < 0.15}
    of_items = ("decimal", "sku_column", "ignore_columns", "rows", "on_hand_column", "discontinued_column")
    names = [name for name in OPTIONS if "history" in job or name in of_items]
    return (
        job,
        files,
        {name: chance.choice(OPTIONS[name]) for name in chance.sample(names, chance.choice([0, 0, 1, 2, 3]))},
    )


@pytest.mark.parametrize("job", JOBS)
def test_any_file_gives_answers_or_a_refusal(job):
    chance = random.Random(job)
    replies = [outcome(*case(job, chance)) for _ in range(ROUNDS)]
    assert sum(reply is not None for reply in replies) > ROUNDS / 20


@pytest.mark.parametrize(("job", "data", "query"), FINDINGS)
def test_what_once_crashed_is_refused_or_fails_its_rows(job, data, query):
    reply = outcome(job, {"sales": data}, query)
    assert reply is None or reply["summary"]["failed"] > 0
