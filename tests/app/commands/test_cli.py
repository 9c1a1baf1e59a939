import csv
import json
import os
import signal
import subprocess
import sys

import openpyxl
import pytest
from matplotlib.image import imread

from support import HISTORY, INPUTS, ORDERBOUND, ROOT, answered, wait_for

SALES, ITEMS = ROOT / "examples/sales.csv", ROOT / "examples/items.csv"


def run(*arguments):
    return subprocess.run([*ORDERBOUND, *arguments], capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    ("path", "flags", "query"),
    [
        (HISTORY, [], {}),
        ("/v1/history/backtest", ["--job", "backtest"], {}),
        (
            "/v1/history/replenishment",
            ["--lead_time_days", "3", "--fill-rate", "0.9"],
            {"lead_time_days": 3, "fill_rate": 0.9},
        ),
    ],
)
def test_plan_gives_what_the_service_gives(client, tmp_path, path, flags, query):
    done = run("plan", SALES, "--items", ITEMS, "--period", "week", *flags, "-o", tmp_path / "out.json")
    assert done.returncode == 0, done.stderr
    files = {"sales": SALES.read_bytes(), "items": ITEMS.read_bytes()}
    reply = answered(client.post(path, files=files, params={"period": "week", **query}))
    assert json.loads((tmp_path / "out.json").read_bytes()) == reply
    assert reply["summary"] == {"total": 3, "failed": 0}


def test_plan_tells_an_item_table_from_a_sales_file(tmp_path):
    assert run("plan", INPUTS / "items_title_and_total.csv", "-o", tmp_path / "out.xlsx").returncode == 0
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["results"]["A2"].value == "00417"
    rows = csv.DictReader(run("plan", INPUTS / "sales_wide.csv", "--fill-rate", "0.9").stdout.splitlines())
    assert [row["method"] for row in rows] == ["auto", "auto"]
    assert "used: 100" in run("plan", INPUTS / "items_clean.csv", "--budget", "100", "--pack-size", "1").stderr


def test_plan_takes_further_tables_and_settings_by_pattern_and_prints_warnings(client, tmp_path):
    files = {
        "sales": SALES.read_bytes(),
        "items": b"sku,Regal\n00417,35\n",
        "open_orders": b"sku,quantity,due_date\n00417,24,2026-04-01\nstranger,5,2026-04-01\n",
        "events": b"date,name,uplift\n2026-03-31,fair,2\n",
    }
    query = {"period": "week", "lead_time_days": 7, "fill_rate": 0.9, "items_on_hand_column": "Regal"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in query.items()]
    for name in list(files)[1:]:
        (tmp_path / name).write_bytes(files[name])
        flags += [f"--{name.replace('_', '-')}", tmp_path / name]
    done = run("plan", SALES, *flags, "--no-pool", "--format", "json")
    reply = answered(client.post("/v1/history/replenishment", files=files, params=query | {"pool": False}))
    assert json.loads(done.stdout) == reply
    assert (reply["pool"], reply["items_reading"]["columns"]["on_hand"]) == (False, "Regal")
    assert "warning unmatched_orders: " in done.stderr


def test_an_interrupted_workbook_leaves_no_file_behind(tmp_path):
    (scratch := tmp_path / "tmp").mkdir()
    (tmp_path / "in.csv").write_bytes(b"mean,std,fill_rate\n" + b"100,30,0.9\n" * 50_000)
    command = [*ORDERBOUND, "plan", tmp_path / "in.csv", "--method", "normal", "-o", tmp_path / "out.xlsx"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(scratch)}) as process:
        wait_for(lambda: any(scratch.glob("*/*")))
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["in.csv", "tmp"]


def test_plan_fails_cleanly_and_keeps_the_last_output(tmp_path):
    out = tmp_path / "out.csv"
    out.write_text("yesterday")
    for source, cause in (
        (INPUTS / "sales_ambiguous_dates.csv", "date_order"),
        (tmp_path / "none", "No such"),
        (out, "overwrite"),
    ):
        done = run("plan", source, "-o", out)
        assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["yesterday"]
    assert [run("plan", INPUTS / "items_one_bad_row.csv", *flags).returncode for flags in ([], ["--strict"])] == [0, 3]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_long_work_shows_a_progress_bar_on_a_terminal(tmp_path):
    import termios

    (tmp_path / "in.csv").write_bytes(b"mean,std,fill_rate\n" + b"100,30,0.9\n" * 300_000)
    reader, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([*ORDERBOUND, "plan", tmp_path / "in.csv", "-o", tmp_path / "out.csv"], stderr=terminal, check=True)
    assert b"%|" in os.read(reader, 65536)
    os.close(reader), os.close(terminal)


def test_reproduce_writes_four_tables_and_nine_figures(tmp_path):
    assert "432 of 432" in run("reproduce", tmp_path).stdout
    tables = [
        list(csv.DictReader((tmp_path / f"table_{number}.csv").read_text().splitlines())) for number in range(8, 12)
    ]
    assert [len(table) for table in tables] == [180, 180, 180, 225]
    assert {row["demand"] for table in tables[:3] for row in table if row["agrees"] == "no"} == {"mixture"}
    assert all(imread(tmp_path / f"figure_{number}.png").std() > 0.05 for number in range(1, 10))
