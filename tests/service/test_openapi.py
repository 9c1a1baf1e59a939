import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from openapi_spec_validator import OpenAPIV30SpecValidator, OpenAPIV31SpecValidator

from support import ORDERBOUND, ROOT, answered, serving

DOCUMENT = json.loads((ROOT / "openapi/openapi.json").read_text("utf-8"))
OPERATIONS = [(method, path) for path, methods in DOCUMENT["paths"].items() if "v1" in path for method in methods]


def test_the_committed_documents_are_current(tmp_path, client):
    subprocess.run([*ORDERBOUND, "openapi", tmp_path], check=True)
    for fresh in tmp_path.iterdir():
        assert (ROOT / "openapi" / fresh.name).read_bytes() == fresh.read_bytes(), "run: orderbound openapi openapi"
    assert client.get("/openapi.json").json() == DOCUMENT


@pytest.mark.parametrize(
    ("name", "validator"), [("openapi.json", OpenAPIV31SpecValidator), ("openapi-3.0.3.json", OpenAPIV30SpecValidator)]
)
def test_each_document_is_valid(name, validator):
    assert list(validator(json.loads((ROOT / "openapi" / name).read_text("utf-8"))).iter_errors()) == []


@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_each_routes_example_works_and_its_reply_fits_the_schema(client, method, path):
    operation, body = DOCUMENT["paths"][path][method], None
    query = {one["name"]: one["example"] for one in operation["parameters"] if "example" in one}
    if method == "post":
        example = next(iter(operation["requestBody"]["content"].values()))["example"]
        body = example if isinstance(example, str) else json.dumps(example)
    reply = answered(client.request(method, path, params=query, content=body))
    assert reply.get("summary", {}).get("failed", 0) == 0
    schema = operation["responses"]["200"]["content"]["application/json"]["schema"]
    jsonschema.validate(reply, schema | {"components": DOCUMENT["components"]})
    assert reply.keys() <= DOCUMENT["components"]["schemas"][schema["$ref"].rpartition("/")[2]]["properties"].keys()


def test_schemathesis_finds_no_server_error_and_no_reply_off_its_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = ["--seed", "1", "--max-examples", "25", "--phases", "examples,fuzzing", "--checks", checks]
    with serving() as server:
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json", *options]
        done = subprocess.run(
            [*command, "--suppress-health-check", "all"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout
        assert f"Tested: {len(OPERATIONS) + 3}" in done.stdout
