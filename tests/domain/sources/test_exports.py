"""Small invented files, one for each way in which real exports were misread. cases.jsonl has the right results."""

import json

import pytest

from reading import PARTS
from support import ROOT

FOLDERS = (ROOT / "tests/data/exports", ROOT / "tests/data/tables")
CASES = [
    pytest.param(folder, case, id=case["file"])
    for folder in FOLDERS
    for case in map(json.loads, (folder / "cases.jsonl").read_text("utf-8").splitlines())
]


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_an_export_is_read_rightly_or_the_reply_says_why_not(client, folder, case):
    sales = (folder / case["file"]).read_bytes()
    if tables := {name: (folder / case[name]).read_bytes() for name in PARTS if name in case}:
        reply = client.post(case["request"], files={"sales": sales, **tables})
    else:
        reply = client.post(case["request"], content=sales)
    body = reply.json()
    results = body.get("results", [])
    notices = [*body.get("errors", []), *body.get("warnings", [])]
    notices += [notice for row in results for notice in row.get("warnings") or [row.get("error")] if notice]
    said = " ".join(f"{notice['code']} {notice['message']}" for notice in notices)

    assert not [text for text in case.get("never_says", []) if text in said]
    if not any(text in said for text in case.get("or_says", [])):
        assert "right" in case, said
        ((field, right),) = case["right"].items()
        found = {"@".join(filter(None, (row["sku"], row["location"]))): row.get(field) for row in results}
        assert (list(found.values()) if isinstance(right, list) else found) == pytest.approx(right, rel=0.02), said
