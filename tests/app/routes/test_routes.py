import csv
import dataclasses
import gzip
import io
import json
import statistics
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openpyxl
import pytest

import orderbound
from support import BATCH, ITEM, ONE, answered, refused

EXPECTED = dataclasses.asdict(orderbound.order_quantity(**ITEM))


def test_every_way_of_sending_an_item_gives_the_librarys_answer(client):
    text = json.dumps(ITEM)
    replies = [
        client.get(ONE, params=ITEM),
        client.post(ONE, json=ITEM),
        client.post(ONE, json={name: str(value) for name, value in ITEM.items()} | {"cv": None}),
        client.post(ONE, json={"mean": 100, "std": 30}, params={"unit_cost": 1, "price": 10, "cv": 9}),
        client.post(ONE, content=text, headers={"content-type": "application/x-www-form-urlencoded"}),
        client.post(ONE, content=gzip.compress(text.encode()), headers={"content-encoding": "gzip"}),
        client.post(ONE, content=text.encode("utf-8-sig")),
        client.post(ONE, content=text.encode("utf-16")),
        client.post(ONE, content=text + " " * 100_000),
    ]
    assert [answered(reply) for reply in replies] == [EXPECTED] * len(replies)
    for body in ([ITEM], {"items": [{"mean": 100}], "defaults": ITEM | {"mean": 1}}):
        assert answered(client.post(BATCH, json=body)) == {
            "results": [EXPECTED],
            "summary": {"total": 1, "failed": 0},
            "pool": False,
            "warnings": [],
        }


def test_lists_in_a_query(client):
    joined = client.get(f"{ONE}?history=4,null,6,5&critical_ratio=0.9&families=gamma,uniform")
    repeated = client.get(f"{ONE}?history=4&history=&history=6,5&critical_ratio=0.9&families=gamma&families=uniform")
    posted = client.post(
        ONE, json={"history": [4, None, 6, 5], "critical_ratio": 0.9, "families": ["gamma", "uniform"]}
    )
    assert answered(joined) == answered(repeated) == answered(posted)


def test_concurrent_callers_each_get_their_own_answer(client):
    items = [ITEM | {"sku": str(number), "std": number - 20} for number in range(300)]
    with ThreadPoolExecutor(24) as pool:
        replies = list(pool.map(lambda item: client.post(ONE, json=item), items))
    assert [refused(reply)["field"] for reply in replies[:20]] == ["std"] * 20
    assert [answered(reply) for reply in replies[20:]] == answered(client.post(BATCH, json=items[20:]))["results"]


def test_a_wrong_row_loses_nothing_else(client):
    body = f'[{json.dumps(ITEM)}, {{"sku": "x", "mean": NaN}}, 7, {{"mena": 1}}, {{"mean": 1e999}}, {json.dumps(ITEM)}]'
    reply = answered(client.post(BATCH, content=body))
    first, *wrong, last = reply["results"]
    assert (first, last, reply["summary"]) == (EXPECTED, EXPECTED, {"total": 6, "failed": 4})
    assert [row["error"]["field"] for row in wrong] == ["mean", None, "mena", "mean"]
    assert wrong[0]["sku"] == "x"


def test_a_large_batch_keeps_its_order_across_parts(client):
    items = [{"sku": f"[{number}", "mean": number} for number in range(70_000)]
    items[40_000]["mean"] = "?"
    reply = answered(client.post(BATCH, json=items, params={"cv": 0, "critical_ratio": 0.5}))
    assert [row.get("order_quantity") for row in reply["results"]] == [*range(40_000), None, *range(40_001, 70_000)]


def test_an_empty_batch(client):
    assert answered(client.post(BATCH, json=[])) == {
        "results": [],
        "summary": {"total": 0, "failed": 0},
        "pool": False,
        "warnings": [],
    }
    assert client.post(BATCH, json=[], params={"format": "csv"}).text.startswith("sku,")


@pytest.mark.parametrize("path", [ONE, BATCH, "/v1/loss", "/v1/allocation"])
@pytest.mark.parametrize("body", [b'{"mean": ', b'{"sku": "\xff"}', b'{"sku": "\\ud800"}', b"\x1f\x8bnot gzip"])
def test_an_unreadable_body_gives_400(client, path, body):
    assert refused(client.post(path, content=body), 400)["field"] == "body"


@pytest.mark.parametrize(
    ("method", "path", "body", "field", "remedy"),
    [
        ("GET", f"{ONE}?mean=1&sdt=2", None, "sdt", "std"),
        ("GET", f"{ONE}?mean=1&mean=2", None, "mean", "keep one"),
        ("GET", f"{ONE}?mean=nan&std=1", None, "mean", "12.5"),
        ("POST", ONE, [ITEM], "body", "batch"),
        ("POST", f"{BATCH}?fromat=csv", [ITEM], "fromat", "format"),
        ("POST", f"{BATCH}?service_level=95", [ITEM], "service_level", "0.95"),
        ("POST", BATCH, {"items": [ITEM], "default": {}}, "default", "defaults"),
        ("POST", BATCH, ITEM, "items", "list"),
        ("POST", "/v1/history/order-quantity?mean=5", None, "mean", "does not apply"),
        ("POST", "/v1/loss", {"mean": 1, "std": 1, "quantities": [1]}, "family", "gamma"),
        (
            "POST",
            "/v1/loss-bounds",
            {"mean": 50, "std": 40, "demand_max": 100, "tau": 2, "quantities": [1]},
            "tau",
            "1.5625",
        ),
        ("GET", "/v1/kappa?families=beta", None, "shape", "shape=2"),
    ],
)
def test_a_wrong_request_names_the_field_and_the_remedy(client, method, path, body, field, remedy):
    error = refused(client.request(method, path, json=body))
    assert error["field"] == field
    assert remedy in error["message"]


def test_unknown_paths_and_methods_are_problems_too(client):
    assert refused(client.get("/v2/nothing"), 404)["code"] == "not_found"
    reply = client.delete(ONE)
    assert (refused(reply, 405)["code"], reply.headers["allow"]) == ("method_not_allowed", "GET, POST")


@pytest.mark.parametrize(
    ("accept", "expected"),
    [("*/*", "application/json"), ("text/csv", "text/csv"), ("text/csv;q=0.5, application/json", "application/json")],
)
def test_accept_picks_the_format(client, accept, expected):
    assert client.post(BATCH, json=[ITEM], headers={"accept": accept}).headers["content-type"].startswith(expected)


def test_a_workbook_gives_warnings_in_words_beside_their_codes(client):
    table = "sku,mean,std,unit_cost,price,lead_time_days\nA,100,30,4,3,7"
    reply = answered(client.post(BATCH, content=table))
    book = openpyxl.load_workbook(io.BytesIO(client.post(f"{BATCH}?format=xlsx", content=table).content))
    header, row = book["results"].values
    warned = dict(zip(header, row, strict=True))
    assert "price_below_cost" in warned["warnings"]
    assert warned["warning_messages"].split(" | ") == [one["message"] for one in reply["results"][0]["warnings"]]
    assert next(book["about"].values) == ("warning lead_time_ignored", reply["warnings"][0]["message"])


def test_text_with_line_breaks_and_quotes_comes_back_as_it_was(client):
    names = ['a\nb"\\', "},\n{"]
    results = answered(client.post(BATCH, json=[ITEM | {"sku": name} for name in names]))["results"]
    assert [result["sku"] for result in results] == names


LONG_HISTORY = [period % 7 for period in range(7_900)]
LOST = ITEM | {"period": "day", "fill_rate": 0.9, "lost_sales": True}


@pytest.mark.parametrize(
    ("path", "fields", "is_heavy"),
    [
        (ONE, {"history": LONG_HISTORY[:104], "critical_ratio": 0.9}, False),
        (ONE, {"history": LONG_HISTORY, "critical_ratio": 0.9}, True),
        ("/v1/compare", {"history": LONG_HISTORY[:20], "critical_ratio": 0.9}, False),
        ("/v1/compare", {"history": LONG_HISTORY[:2000], "critical_ratio": 0.9}, True),
        ("/v1/compare", {"history": LONG_HISTORY[:20], "critical_ratio": 0.9, "pool": True}, True),
        ("/v1/parameters", {"sample": [1, 2, 4]}, True),
        ("/v1/replenishment", ITEM | {"period": "day", "lead_time_days": 30, "fill_rate": 0.9}, False),
        ("/v1/replenishment", ITEM | {"period": "day", "lead_time_days": 3000, "fill_rate": 0.9}, True),
        ("/v1/replenishment", ITEM | {"period": "day", "lead_time_days": 1, "shelf_life_days": 2}, True),
        ("/v1/replenishment", LOST | {"lead_time_days": 3}, False),
        ("/v1/replenishment", LOST | {"lead_time_days": 3, "lot_size": 9000}, True),
        ("/v1/replenishment", LOST | {"lead_time_days": 3, "arrivals": [5] * 120}, True),
        ("/v1/replenishment", LOST | {"lead_time_days": 120}, True),
        ("/v1/replenishment", LOST | {"lead_time_days": 120, "review_days": 30}, False),
    ],
)
def test_the_work_decides_what_goes_to_a_worker_however_it_is_sent(server, path, fields, is_heavy):
    query = {name: ",".join(map(str, value)) if isinstance(value, list) else value for name, value in fields.items()}
    before = server.metric("orderbound_batch_items_total")
    replies = [server.client.post(path, json=fields), server.client.post(path, params=query)]
    replies += [server.client.get(path, params=query)] if path == ONE else []
    assert all(answered(reply) == replies[0].json() for reply in replies)
    assert server.metric("orderbound_batch_items_total") - before == (len(replies) if is_heavy else 0)


def test_the_kappa_table_has_an_etag_and_bounds_kappa(client):
    reply = client.get("/v1/kappa-table")
    table = answered(reply)
    assert client.get("/v1/kappa-table", headers={"if-none-match": reply.headers["etag"]}).status_code == 304
    assert client.get("/v1/kappa-table?families=gamma").headers["etag"] != reply.headers["etag"]
    exact = answered(client.get("/v1/kappa?cv=0.7"))["kappa"]
    assert 0 <= np.interp(0.7, table["cv"], table["kappa"]) - exact <= 1e-5


def test_allocation_from_json_and_from_a_table(client):
    posted = answered(client.post("/v1/allocation", json={"items": [ITEM, ITEM | {"price": 4}], "budget": 200}))
    table = "mean,std,unit_cost,price,min_order\n100,30,1,10,\n100,30,1,4,"
    assert answered(client.post("/v1/allocation?budget=200", content=table))["results"] == posted["results"]
    assert posted["used"] == pytest.approx(200)
    assert "row 3: min_order" in refused(client.post("/v1/allocation?budget=200", content=table + "5"))["message"]


def test_each_period_of_a_horizon_has_its_own_safety_stock_in_a_table(client):
    items = [{"forecast": [40, 90], "cv": 0.2, "method": "normal", "service_level": 0.9}]
    rows = csv.DictReader(io.StringIO(client.post(f"{BATCH}?format=csv&horizon=2", json=items).text.lstrip("\ufeff")))
    expected = [statistics.NormalDist().inv_cdf(0.9) * 0.2 * mean for mean in (40, 90)]
    assert [float(row["safety_stock"]) for row in rows] == pytest.approx(expected)
