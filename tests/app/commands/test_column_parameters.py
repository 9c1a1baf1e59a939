"""A column of any table can be given its role in the same way over HTTP, on the command line and in Python."""

import json
import subprocess

import orderbound
from support import ORDERBOUND, answered

FILES = {
    "sales": b"a,b,c,d,e\nA,2026-03-02,4,Invoice,done\nA,2026-03-03,6,Invoice,done\nA,2026-03-03,2,Refund,done\n"
    b"A,2026-03-03,50,Invoice,draft",
    "items": b"sku,a,b,c,d,supplier,unit_cost\nA,x,30,2027-01-01,5,Acme,2\nA,y,70,2026-01-01,0,Acme,2",
    "open_orders": b"sku,a,b,c,d,e,f\nA,9,2,1,3,2026-03-05,0\nA,90,0,0,1,2026-03-05,1",
    "suppliers": b"supplier,a\nAcme,400",
}
COLUMNS = {
    "": {"sku": "a", "date": "b", "quantity": "c", "document_type": "d", "status": "e"},
    "items_": {"sku": "sku", "batch": "a", "on_hand": "b", "expiry_date": "c", "unusable": "d"},
    "open_orders_": {"quantity": "a", "received": "b", "cancelled": "c", "unit_factor": "d", "due_date": "e"}
    | {"closed": "f"},
    "suppliers_": {"min_order_units": "a"},
}
PARAMETERS = {f"{part}{role}_column": name for part, roles in COLUMNS.items() for role, name in roles.items()}
POLICY = {"method": "poisson", "service_level": 0.9, "lead_time_days": 14, "review_days": 7}
# 4 a day; 30 less 5 in stock; (9 - 2 - 1) * 3 on order; and an order raised to the supplier's least.
RIGHT = {"mean": 4, "on_hand": 25, "on_order": 18, "order_quantity": 400}


def test_over_http(client):
    (result,) = answered(client.post("/v1/purchase-orders", files=FILES, params=PARAMETERS | POLICY))["results"]
    assert {name: result[name] for name in RIGHT} == RIGHT


def test_a_column_of_sales_is_not_taken_in_silence_for_an_item_table(client):
    reply = client.post("/v1/replenishment/batch?status_column=a", content="sku,mean,std,a\nA,4,1,draft")
    assert [(error["field"], error["code"]) for error in reply.json()["errors"]] == [("status_column", "unknown_field")]


def test_on_the_command_line(tmp_path):
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    values = PARAMETERS | POLICY | {name: name for name in list(FILES)[1:]}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]
    subprocess.run([*ORDERBOUND, "plan", "sales", *flags, "-o", "out.json"], cwd=tmp_path, check=True)
    (result,) = json.loads((tmp_path / "out.json").read_bytes())["results"]
    assert {name: result[name] for name in RIGHT} == RIGHT


def test_in_python():
    tables = {name: data for name, data in FILES.items() if name != "sales"}
    sales = orderbound.read_sales(FILES["sales"], **tables, parameters=PARAMETERS)
    result = orderbound.purchase_orders(sales, **POLICY)["A"]
    assert {name: getattr(result, name) for name in RIGHT} == RIGHT
