"""A client that is generated from the OpenAPI document works, untouched, against the service."""

import json
import os
import subprocess

import pytest

from support import BATCH, HISTORY, ITEM, ROOT, answered, missing, xlsx

TOOLS = ROOT / ".venv/clients/bin"
PROGRAM = """
import json, sys
from generated import Client, models
from generated.api.orders import get_order_quantity, post_history_order_quantity, post_order_quantity_batch
from generated.types import File

client = Client(sys.argv[1])
items = [models.Item(mean=100, std=30, unit_cost=1, price=10), models.Item(sku="B", mean=100)]
answer, failure = post_order_quantity_batch.sync(client=client, body=models.OrderRequest(items=items)).results
with open("sales.xlsx", "rb") as sales, open("items.csv", "rb") as table:
    body = models.PostHistoryOrderQuantityFilesBody(sales=File(sales, "sales.xlsx"), items=File(table, "items.csv"))
    planned = post_history_order_quantity.sync(client=client, body=body).results[0]
refusal = get_order_quantity.sync(client=client, mean=100)
print(json.dumps([answer.order_quantity, failure.error.code, planned.sku, planned.order_quantity, refusal.status]))
"""


@pytest.mark.parametrize("document", ["openapi.json", "openapi-3.0.3.json"])
def test_a_generated_client_reads_results_and_uploads_a_workbook_with_an_item_table(document, server, tmp_path):
    if not (TOOLS / "openapi-python-client").exists():
        missing("openapi-python-client is not installed; .ci/setup/clients.sh installs it")
    rows = [["sku", "date", "quantity"], *(["007", f"2026-03-{day:02}", 5 + day % 4] for day in range(1, 29))]
    files = {"sales": xlsx(Sales=rows), "items": b"sku,unit_cost,price\n007,1,4\n"}
    (tmp_path / "sales.xlsx").write_bytes(files["sales"])
    (tmp_path / "items.csv").write_bytes(files["items"])
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = ["--meta", "none", "--output-path", "generated", "--config", "config.json"]
    generate = [TOOLS / "openapi-python-client", "generate", "--path", ROOT / "openapi" / document, *options]
    subprocess.run(generate, cwd=tmp_path, check=True, capture_output=True)

    environment = os.environ | {"no_proxy": "127.0.0.1"}
    printed = subprocess.check_output([TOOLS / "python", "-c", PROGRAM, server.url], cwd=tmp_path, env=environment)
    order = answered(server.client.post(BATCH, json=[ITEM]))["results"][0]["order_quantity"]
    planned = answered(server.client.post(HISTORY, files=files))["results"][0]["order_quantity"]
    assert json.loads(printed) == [order, "missing", "007", planned, 422]
