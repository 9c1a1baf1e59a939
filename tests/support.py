"""A real server on loopback, and the programs and files that tests share."""

import contextlib
import io
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import httpx
import openpyxl
import psutil
import pytest

ROOT = Path(__file__).parent.parent
INPUTS, REFERENCE = ROOT / "tests/data/inputs", ROOT / "tests/data/reference"
ORDERBOUND = (sys.executable, "-m", "orderbound_api")
ONE, BATCH, HISTORY = "/v1/order-quantity", "/v1/order-quantity/batch", "/v1/history/order-quantity"
ITEM = {"mean": 100, "std": 30, "unit_cost": 1, "price": 10}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(httpx.TransportError):
            if condition():
                return
        time.sleep(0.02)
    pytest.fail("the condition never held")


def program(*names):
    path = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed, so its tests are skipped")
    return found


@dataclass
class Server:
    port: int
    process: subprocess.Popen
    client: httpx.Client
    folder: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def log(self):
        return (self.folder / "log").read_text()

    def metric(self, prefix):
        lines = self.client.get("/metrics").text.splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(prefix))

    def workers(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def send_part(self, path, body, length=None):
        """A raw connection that has sent this much of a request."""
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        connection.sendall(f"POST {path} HTTP/1.1\r\nhost: x\r\ncontent-length: {length or len(body)}\r\n\r\n".encode())
        connection.sendall(body)
        return connection


@contextlib.contextmanager
def serving(command=(*ORDERBOUND, "serve"), **settings):
    port = free_port()
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("ORDERBOUND_")}
    own = {f"ORDERBOUND_{name.upper()}": str(value) for name, value in {**settings, "port": port}.items()}
    with (
        tempfile.TemporaryDirectory() as folder,
        Path(folder, "log").open("w") as log,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
        subprocess.Popen(command, env=inherited | own | {"TMPDIR": folder}, stderr=log, cwd=folder) as process,
    ):
        server = Server(port, process, client, Path(folder))
        try:
            wait_for(lambda: process.poll() is not None or client.get("/readyz").is_success)
            assert process.poll() is None, server.log()
            yield server
        finally:
            process.terminate()


def refused(reply, status=422):
    """The first error of a problem document."""
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json"), reply.text
    assert reply.json()["status"] == status
    return reply.json()["errors"][0]


def answered(reply):
    assert reply.status_code == 200, reply.text
    return reply.json()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
