import gzip
import io
import json
import struct
import zipfile

import openpyxl
import pytest

from support import BATCH, HISTORY, ITEM, ONE, answered, linux_only, refused, serving, xlsx

SMALL = {"body_bytes": 3_000_000, "unpacked_bytes": 5_000_000, "items": 50, "cells": 100_000, "columns": 100}
SMALL |= {"history": 40, "quantities": 30, "sample": 60, "nesting": 5}
SMALL |= {"forecast_periods": 70, "replayed_periods": 20, "curve_points": 45, "candidates": 8}
STOCKED = {"history": [3, 5, 4, 6] * 10, "period": "week", "lead_time_days": 7}


@pytest.fixture(scope="module")
def strict():
    with serving(**{f"max_{name}": value for name, value in SMALL.items()}) as server:
        yield server


def padded_workbook(size, *, lie=False):
    buffer = io.BytesIO(xlsx(Items=[["mean"], [1]]))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(size))
    return buffer.getvalue().replace(struct.pack("<I", size), struct.pack("<I", 9 if lie else size))


def sparse_workbook():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "mean", 1
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


OVERSIZE = [
    ("body_bytes", ONE, b" " * 3_000_001),
    ("unpacked_bytes", BATCH, gzip.compress(bytes(5_000_001))),
    ("unpacked_bytes", BATCH, padded_workbook(5_000_001)),
    ("items", BATCH, json.dumps([ITEM] * 51)),
    ("items", BATCH, "mean,std\n" + "1,1\n" * 51),
    ("items", HISTORY, "sku,date,qty\n" + "".join(f"S{number},2026-01-01,1\n" for number in range(51))),
    ("cells", BATCH, "mean,std\n" + "\n" * 100_000 + "1,1"),
    ("cells", BATCH, sparse_workbook()),
    ("columns", BATCH, "mean" + "," * 100 + "\n1"),
    ("history", ONE, json.dumps({"history": [1] * 41})),
    ("history", HISTORY, "sku,date,qty\nA,2026-01-01,1\nA,2026-03-13,1"),
    ("quantities", "/v1/loss", json.dumps({"quantities": [1] * 31})),
    ("sample", "/v1/parameters", json.dumps({"sample": [1] * 61})),
    ("nesting", ONE, '{"sku": [[[[[1]]]]]}'),
    ("nesting", BATCH, "[" * 1_000_000),
]


@pytest.mark.parametrize(("limit", "path", "body"), OVERSIZE, ids=[case[0] for case in OVERSIZE])
def test_past_a_limit_the_refusal_names_it(strict, limit, path, body):
    error = refused(strict.client.post(path, content=body), 413)
    assert f"{SMALL[limit]}; " in error["message"]
    assert f"ORDERBOUND_MAX_{limit.upper()}" in error["message"]


@pytest.mark.parametrize(
    ("limit", "path", "item", "most_items"),
    [
        ("forecast_periods", "/v1/forecast?horizon=7", {"history": STOCKED["history"]}, 10),
        ("forecast_periods", f"{BATCH}?horizon=7", ITEM, 10),
        ("replayed_periods", "/v1/replay?test_periods=5&fill_rate=0.9", STOCKED, 4),
        ("curve_points", "/v1/stock-plan?curve_points=15&total_fill_rate=0.9", STOCKED, 3),
        ("candidates", "/v1/selection?capacity=30&underage_cost=9&overage_cost=3", {"value": 9, "mean": 9, "cv": 1}, 8),
    ],
)
def test_work_that_multiplies_passes_at_its_limit_and_not_beyond(strict, limit, path, item, most_items):
    assert answered(strict.client.post(path, json=[item] * most_items))["summary"] == {"total": most_items, "failed": 0}
    error = refused(strict.client.post(path, json=[item] * (most_items + 1)), 413)
    assert f"{SMALL[limit]}; send less at a time, or raise ORDERBOUND_MAX_{limit.upper()}" in error["message"]


@pytest.mark.parametrize(
    ("items", "days", "fields"),
    [(2000, 1000, {}), (150, 400, {"lost_sales": True, "method": "gamma"})],
    ids=["by its size", "by its first periods"],
)
def test_a_replay_that_cannot_finish_is_refused_before_its_time_is_up(items, days, fields, random):
    body = [{"history": row} for row in random.poisson(9, (items, days)).tolist()]
    query = {"period": "day", "lead_time_days": 40, "fill_rate": 0.95, "test_periods": 366, **fields}
    with serving(max_job_seconds=30) as server:
        error = refused(server.client.post("/v1/replay", params=query, json=body), 413)
    assert (error["code"], error["field"]) == ("max_job_seconds", "test_periods")
    assert "this replay would take" in error["message"]


def test_a_body_is_refused_by_its_declared_length_or_as_it_arrives(strict):
    with strict.send_part(BATCH, b"", length=10**12) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")
    assert refused(strict.client.post(BATCH, content=iter([b" " * 2**20] * 4)), 413)["code"] == "max_body_bytes"


def test_at_the_limits_requests_pass_and_a_long_history_fails_its_own_row(strict):
    items = [ITEM | {"sku": "[[[[[["}] * 49 + [{"history": [1] * 41, "fill_rate": 0.9}]
    reply = answered(strict.client.post(BATCH, json=items))
    assert (reply["summary"]["failed"], reply["results"][-1]["error"]["code"]) == (1, "max_history")


def test_a_workbook_that_lies_about_its_size_is_refused(strict):
    assert (
        refused(strict.client.post(BATCH, content=padded_workbook(6_000_001, lie=True)), 400)["code"]
        == "invalid_workbook"
    )


@linux_only
def test_under_a_memory_cap_bombs_are_refused_and_a_million_rows_pass():
    bomb = gzip.compress(bytes(2**26), 1) * 40
    with serving(max_job_memory_bytes=1200 * 2**20) as server:
        for body, limit in (
            (bomb, "max_unpacked_bytes"),
            (sparse_workbook(), "max_cells"),
            ("[" + "[]," * 20_000_000 + "[]]", "max_items"),
        ):
            assert refused(server.client.post(BATCH, content=body), 413)["code"] == limit
        million = b"sku,mean,std,unit_cost,price\n" + b"00417,100,30,1,10\n" * 1_000_000
        with server.client.stream("POST", BATCH, content=million, params={"format": "csv"}) as reply:
            assert sum(block.count(b"\n") for block in reply.iter_bytes()) == 1_000_001


def histories(items):
    return "[" + '{"sku":"a","history":[1.5,2.5,3.5,4.5,5.5,6.5,7.5,8.5,9.5]},' * items + "{}]"


@linux_only
def test_a_job_that_outgrows_its_memory_gets_413_and_its_worker_is_replaced():
    with serving(max_job_memory_bytes=300 * 2**20) as server:
        (worker,) = server.workers()
        assert refused(server.client.post(BATCH, content=histories(1_000_000)), 413)["code"] == "max_job_memory_bytes"
        assert not worker.is_running()
        assert answered(server.client.post(BATCH, json=[ITEM]))["summary"]["failed"] == 0


@linux_only
def test_address_space_that_an_earlier_job_reserved_does_not_count_against_the_next():
    cap = 400 * 2**20
    sales = "sku,date,qty\n" + "".join(f"S{line % 500},2026-01-{line % 28 + 1:02},1\n" for line in range(1400)) * 300
    with serving(max_job_memory_bytes=cap) as server:
        (worker,) = server.workers()
        assert answered(server.client.post(HISTORY + "?critical_ratio=0.9&method=normal", content=sales))["results"]
        assert worker.memory_info().data > cap
        reply = server.client.post(BATCH + "?format=csv", json=[ITEM] * 100_000)
        assert reply.text.count("\n") == 100_001
