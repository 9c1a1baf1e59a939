"""Which table a file is, by what it holds."""

import pytest

from browsing import SAMPLE
from support import INPUTS, ROOT, answered, refused

ROUTE = "/v1/file-kind"
TABLES = {
    "past_orders": "supplier,sku,order_date,received_date\nAcme,A,2026-01-05,2026-01-19\n",
    "customer_orders": "customer,sku,quantity,due_date\nCafe,A,4,2026-04-28\n",
    "components": "sku,component,quantity\nKIT,A,2\n",
}
KNOWN = [
    *((path.stem, path.read_bytes()) for path in sorted(SAMPLE.glob("*.csv"))),
    *((path.stem, path.read_bytes()) for path in (ROOT / "examples/sales.csv", ROOT / "examples/items.csv")),
    *((kind, text.encode()) for kind, text in TABLES.items()),
    *(("sales", (INPUTS / name).read_bytes()) for name in ("sales_clean.csv", "sales_column_per_item.xlsx")),
]


@pytest.mark.parametrize(("kind", "content"), KNOWN, ids=[kind for kind, _ in KNOWN])
def test_the_likeliest_kind_comes_first(client, kind, content):
    assert answered(client.post(ROUTE, content=content))["kinds"][0] == kind


def test_two_weeks_of_one_export_have_the_same_headers(client):
    weeks = (f"sku,name,2026-03-02,2026-03-09{more}\nA,Tea,1,2{more and ',3'}\n" for more in ("", ",2026-03-16"))
    for content in weeks:
        reply = answered(client.post(ROUTE, content=content))
        assert (reply["kinds"][0], reply["headers"]) == ("sales", ["sku", "name"])


def test_an_unknown_table_has_no_kind_and_an_empty_file_is_refused(client):
    assert answered(client.post(ROUTE, content="colour,size\nred,3\n"))["kinds"] == []
    assert refused(client.post(ROUTE, content=b"\n"), 400)
