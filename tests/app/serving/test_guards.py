"""Keys and problem documents cover every route, under any prefix, with no effort from whoever adds one."""

import re
import sys

import pytest

from support import BATCH, ITEM, ONE, answered, refused, serving

KEY = {"x-api-key": "secret"}
EXTENDED_APP = """
import os, uvicorn
from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field
import orderbound
from orderbound_api.main import create_app

class Shelf(BaseModel):
    width: float = Field(gt=0)

router = APIRouter()

@router.post("/shelves")
def shelves(shelf: Shelf) -> orderbound.Answer:
    if shelf.width > 100:
        raise HTTPException(409, "there is no room")
    return orderbound.order_quantity(mean=shelf.width, std=1 / (shelf.width - 5), critical_ratio=0.5)

app = create_app()
app.include_router(router)
uvicorn.run(app, port=int(os.environ["ORDERBOUND_PORT"]), root_path="/x", log_config=None, access_log=False)
"""


@pytest.fixture(scope="module")
def extended():
    """As behind a proxy that strips /x."""
    with serving([sys.executable, "-c", EXTENDED_APP], api_keys="secret") as server:
        yield server.client


@pytest.fixture(scope="module")
def prefixed():
    with serving(api_keys="secret", root_path="/planning") as server:
        yield server.client


@pytest.mark.parametrize("path", [ONE, BATCH, "/metrics", "/shelves", "/nothing", f"{ONE}/", "/healthz/more", "/webs"])
def test_under_a_root_path_everything_but_the_open_paths_needs_a_key(extended, path):
    assert refused(extended.post(path, content=b"{"), 401)["code"] == "unauthorized"


def test_the_open_paths_need_no_key(extended):
    paths = ["/", "/web/style.css", "/healthz", "/readyz", "/openapi.json", "/docs"]
    paths += re.findall(r'"/x(/static[^"]+)"', extended.get("/docs").text)
    assert [extended.get(path).status_code for path in paths] == [200] * 9
    assert extended.head("/healthz").status_code == 200


def test_a_route_added_the_usual_way_is_documented_and_gives_problem_documents(extended):
    document = extended.get("/openapi.json").json()
    operation = document["paths"]["/shelves"]["post"]
    assert document["servers"][0] == {"url": "/x"}
    assert extended.get("/docs/openapi.json").json()["paths"]["/shelves"]["post"] == operation
    assert {"apiKey": []} in operation["security"]
    assert operation["responses"]["422"] == document["paths"][ONE]["post"]["responses"]["422"]

    def post(body):
        return extended.post("/shelves", content=body, headers=KEY | {"content-type": "application/json"})

    assert answered(post('{"width": 6}'))["order_quantity"] == 6
    errors = [refused(post(body)) for body in ("{}", '{"width": -1}', '{"width": NaN}', '{"width": 4}')]
    assert [(error["field"], error["code"]) for error in errors] == [
        ("width", "missing"),
        ("width", "out_of_range"),
        ("width", "out_of_range"),
        ("std", "out_of_range"),
    ]
    assert refused(post("{"), 400)["code"] == "invalid_json"
    assert refused(post('{"width": 101}'), 409)["message"] == "there is no room"
    assert refused(post('{"width": 5}'), 500)["code"] == "internal_error"
    assert refused(extended.get("/shelves", headers=KEY), 405)["message"] == "this route takes POST"


@pytest.mark.parametrize("prefix", ["/planning", ""])
def test_a_prefix_works_whether_or_not_a_proxy_strips_it(prefixed, prefix):
    assert refused(prefixed.post(prefix + ONE, json=ITEM), 401)["code"] == "unauthorized"
    assert answered(prefixed.post(prefix + BATCH, json=[ITEM], headers=KEY))["summary"]["failed"] == 0
    assert [prefixed.get(prefix + path).status_code for path in ("/", "/web/style.css")] == [200, 200]
    assert prefixed.get(f"{prefix}/docs/openapi.json").json()["servers"] == [{"url": "/planning"}]


def test_the_bare_prefix_leads_to_the_page(prefixed):
    assert prefixed.get("/planning?mean=5").headers["location"] == "/planning/?mean=5"


@pytest.mark.parametrize(("offer", "expected"), [("gzip", "gzip"), ("br, gzip;q=0.5", "gzip"), ("gzip;q=0", None)])
def test_a_reply_is_gzipped_only_if_the_client_takes_that(client, offer, expected):
    headers = {"accept-encoding": offer}
    replies = [client.get("/v1/kappa-table", headers=headers), client.post(BATCH, json=[ITEM] * 50, headers=headers)]
    assert [reply.headers.get("content-encoding") for reply in replies] == [expected] * 2
