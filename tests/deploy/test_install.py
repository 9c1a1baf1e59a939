"""Installed outside the checkout, the service answers the README's request."""

import re
import subprocess
import sys

import pytest

from support import ROOT, answered, program, serving

pytestmark = pytest.mark.install
REQUEST = re.search(r"curl -s 'http://127.0.0.1:8000(.*?)'", (ROOT / "README.md").read_text("utf-8"))[1]


def assert_serves(server):
    assert answered(server.client.get(REQUEST))["order_quantity"] == pytest.approx(131.9536, abs=1e-4)
    sales = (ROOT / "examples/sales.csv").read_bytes()
    assert (
        answered(server.client.post("/v1/history/order-quantity?fill_rate=0.9", content=sales))["summary"]["failed"]
        == 0
    )
    assert [server.client.get(path).status_code for path in ("/", "/web/style.css", "/docs", "/openapi.json")] == [
        200
    ] * 4


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_from_a_wheel_and_from_a_git_url(source, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    pip, orderbound = tmp_path / "env/bin/pip", tmp_path / "env/bin/orderbound"
    if source == "wheel":
        subprocess.run([pip, "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True)
        (target,) = tmp_path.glob("*.whl")
    else:
        program("git")
        target = f"git+{ROOT.as_uri()}"
    subprocess.run([pip, "install", "-q", "-c", ROOT / "constraints.txt", target], check=True)
    with serving([orderbound, "serve"]) as server:
        assert_serves(server)
    assert "need matplotlib" in subprocess.check_output([orderbound, "reproduce", tmp_path / "paper"], text=True)
