import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import jsonschema
import openpyxl
import pytest
from openapi_spec_validator import OpenAPIV2SpecValidator, OpenAPIV30SpecValidator, OpenAPIV31SpecValidator

from orderbound.decisions import DECISIONS
from support import BATCH, ONE, ORDERBOUND, ROOT, answered, refused, serving

DOCUMENT = json.loads((ROOT / "openapi/openapi.json").read_text("utf-8"))
OPERATIONS = {
    (method, path): operation
    for path, methods in DOCUMENT["paths"].items()
    for method, operation in methods.items()
    if "v1" in path
}
EXAMPLES = [
    (*route, media)
    for route, operation in OPERATIONS.items()
    for media in operation.get("requestBody", {"content": [None]})["content"]
]


def test_the_committed_documents_are_current(tmp_path, client):
    subprocess.run([*ORDERBOUND, "openapi", tmp_path], check=True)
    for fresh in tmp_path.iterdir():
        is_current = (ROOT / "openapi" / fresh.name).read_bytes() == fresh.read_bytes()
        assert is_current, "run: orderbound openapi openapi"
    assert client.get("/openapi.json").json() == DOCUMENT


@pytest.mark.parametrize(
    ("name", "validator"),
    [
        ("openapi.json", OpenAPIV31SpecValidator),
        ("openapi-3.0.3.json", OpenAPIV30SpecValidator),
        ("openapi-2.0.json", OpenAPIV2SpecValidator),
    ],
)
def test_each_document_is_valid_and_has_every_route(name, validator):
    document = json.loads((ROOT / "openapi" / name).read_text("utf-8"))
    assert [error.message for error in validator(document).iter_errors()] == []
    assert document["paths"].keys() == DOCUMENT["paths"].keys()


def closed(node):
    """The schema, allowing no field that it does not name."""
    if isinstance(node, list):
        return list(map(closed, node))
    if not isinstance(node, dict):
        return node
    return {key: closed(value) for key, value in node.items()} | (
        {"additionalProperties": False} if "properties" in node else {}
    )


def example_query(operation):
    return {one["name"]: one["example"] for one in operation.get("parameters", ()) if "example" in one}


def assert_fits(value, schema):
    jsonschema.Draft202012Validator(schema | {"components": closed(DOCUMENT["components"])}).validate(value)


@pytest.mark.parametrize(("method", "path", "media"), EXAMPLES)
def test_each_example_works_and_its_reply_fits_the_schema(client, method, path, media):
    operation, request = OPERATIONS[method, path], {}
    if media:
        body = operation["requestBody"]["content"][media]
        assert_fits(body["example"], body["schema"])
        keyword = {"application/json": "json", "multipart/form-data": "files"}.get(media, "content")
        request = {keyword: body["example"]}
    reply = answered(client.request(method, path, params=example_query(operation), **request))
    assert reply.get("summary", {}).get("failed", 0) == 0
    assert_fits(reply, operation["responses"]["200"]["content"]["application/json"]["schema"])


@pytest.mark.parametrize("path", [path for _, path, media in EXAMPLES if media == "multipart/form-data"])
def test_each_decision_gives_the_same_items_in_every_format_and_from_the_command(client, tmp_path, path):
    operation = OPERATIONS["post", path]
    query, files = example_query(operation), operation["requestBody"]["content"]["multipart/form-data"]["example"]
    replies = {
        name: client.post(path, params=query | {"format": name}, files=files) for name in ("json", "csv", "xlsx")
    }
    skus = {result["sku"] for result in answered(replies["json"])["results"]}
    assert {row["sku"] for row in csv.DictReader(replies["csv"].text.splitlines())} == skus
    sheet = openpyxl.load_workbook(io.BytesIO(replies["xlsx"].content))["results"]
    assert {row[0] for row in sheet.values} == {"sku", *skus}

    if (job := path.rpartition("/")[2]) in DECISIONS:
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        main, *tables = files
        flags = [f"--{name}={value}" for name, value in (query | {name: name for name in tables}).items()]
        command = [*ORDERBOUND, "plan", main, "--job", job, "--format", "json", *flags]
        assert json.loads(subprocess.check_output(command, cwd=tmp_path)) == replies["json"].json()


def test_orders_over_a_horizon_fit_the_schema(client):
    item = {"history": [4, 7, 5, 9, 12, 3, 6, 5], "service_level": 0.9, "horizon": 2}
    for path, body in ((ONE, item), (BATCH, [item])):
        reply = answered(client.post(path, json=body))
        assert [period["step"] for period in reply.get("results", [reply])[0]["periods"]] == [1, 2]
        assert_fits(reply, OPERATIONS["post", path]["responses"]["200"]["content"]["application/json"]["schema"])


@pytest.mark.parametrize("route", [route for route, operation in OPERATIONS.items() if "requestBody" in operation])
def test_what_a_body_is_said_to_require_is_required(client, route):
    body = OPERATIONS[route]["requestBody"]["content"].get("application/json", {"schema": {}})
    schema = DOCUMENT["components"]["schemas"].get(body["schema"].get("$ref", "").rpartition("/")[2], {})
    for name in schema.get("required", ()):
        reply = client.request(*route, json={key: value for key, value in body["example"].items() if key != name})
        assert refused(reply)["field"] == name


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_no_reply_off_its_schema_and_no_unstated_rule(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = ["--seed", "1", "--max-examples", "25", "--phases", "fuzzing", "--checks", f"{checks},stated_rules_only"]
    environment = os.environ | {"SCHEMATHESIS_HOOKS": str(ROOT / "tests/app/openapi/stated_rules.py")}
    with serving() as server:
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json", *options]
        command += ["--suppress-health-check", "all"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout
        assert f"Tested: {len(OPERATIONS) + 3}" in done.stdout
