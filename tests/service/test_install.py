"""Installed outside the checkout, the service answers the README's request."""

import json
import os
import re
import shutil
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
    assert [server.client.get(path).status_code for path in ("/", "/web/item.js", "/docs", "/openapi.json")] == [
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


def test_the_dockerfiles_own_steps(tmp_path):
    recipe = (ROOT / "Dockerfile").read_text().replace("/opt/orderbound", str(tmp_path / "env"))
    (source := tmp_path / "source").mkdir()
    for line in re.findall(r"^COPY (?!--from)(.*)", recipe, re.MULTILINE):
        *names, target = line.split()
        for name in names:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / target)
    for line in re.findall(r"^RUN (.*)", recipe, re.MULTILINE):
        subprocess.run(re.sub("^python", sys.executable, line), shell=True, cwd=source, check=True)
    shutil.rmtree(source)
    check, start = map(json.loads, re.findall(r"CMD (\[.*\])", recipe))

    def healthy(port):
        environment = os.environ | {"ORDERBOUND_PORT": str(port)}
        return subprocess.run([sys.executable, *check[1:]], env=environment, capture_output=True).returncode == 0

    with serving(start) as server:
        assert_serves(server)
        assert healthy(server.port)
    assert not healthy(server.port)
