"""Each kind of workbook, from the page and from the API, as a real spreadsheet program opens it."""

import subprocess

import pytest

from browsing import SAMPLE, download, drop, enter, field, open_tab, order_of, sheets_of
from support import program

pytestmark = pytest.mark.slow

STOCK = "fill_rate=0.95&review_days=7"
ROUTES = {
    "history/order-quantity": "fill_rate=0.95&horizon=2",
    "history/backtest": "fill_rate=0.95&methods=normal",
    "history/replenishment": STOCK,
    "forecast": "horizon=2",
    "replay": f"{STOCK}&test_periods=8",
    "stock-plan": "total_fill_rate=0.95&review_days=7",
    "purchase-orders": STOCK,
    "supply-plan": f"{STOCK}&horizon=4",
}


def cells_of(workbook):
    """As they show, so text that was run as a formula would differ."""
    return {
        name: [cell for row in rows for cell in row if cell not in (None, "")]
        for name, rows in sheets_of(workbook).items()
    }


def check_in_libreoffice(workbooks, folder):
    paths = [folder / f"{number}.xlsx" for number in range(len(workbooks))]
    for path, workbook in zip(paths, workbooks, strict=True):
        path.write_bytes(workbook)
    command = [
        program("soffice"),
        f"-env:UserInstallation={folder.as_uri()}/profile",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    subprocess.run([*command, "--outdir", folder / "saved", *paths], check=True, capture_output=True, timeout=300)
    for path in paths:
        written, opened = (cells_of(one.read_bytes()) for one in (path, folder / "saved" / path.name))
        assert list(opened) == list(written)
        assert all(written.values())
        for name, cells in written.items():
            for ours, theirs in zip(cells, opened[name], strict=True):
                assert theirs == (pytest.approx(ours) if isinstance(ours, float) else ours)


def test_the_workbooks_of_the_api(client, tmp_path):
    files = {part: (SAMPLE / f"{part}.csv").read_bytes() for part in ("sales", "items")}
    replies = [client.post(f"/v1/{route}?{query}&format=xlsx", files=files) for route, query in ROUTES.items()]
    assert [reply.status_code for reply in replies] == [200] * len(ROUTES)
    check_in_libreoffice([reply.content for reply in replies], tmp_path)


def test_the_workbooks_of_the_page_where_text_stays_text(sample, tmp_path):
    files = {part: (SAMPLE / f"{part}.csv").read_text("utf-8") for part in ("sales", "items")}
    files["items"] = (
        files["items"].replace("Harbour Roastery", "A/B: <&> [x]").replace("House blend beans 1 kg", "=1+1")
    )
    drop(sample, {f"{part}.csv": text.replace("COF-101", "00417") for part, text in files.items()})
    order_of(sample, "00417").wait_for()
    workbooks = []
    for tab in ("By item", "By supplier", "Plan ahead", "Proof"):
        open_tab(sample, tab)
        workbooks.append(download(sample))
    assert '"00417","\'=1+1"' in download(sample, "CSV").decode()
    field(sample, "Ordering for").select_option("once")
    enter(sample, "Periods to order for", "3")
    open_tab(sample, "By item").get_by_text("Week of").first.wait_for()
    check_in_libreoffice([*workbooks, download(sample)], tmp_path)
    assert sheets_of((tmp_path / "saved/0.xlsx").read_bytes())["Orders"][3][:2] == ("00417", "=1+1")
