"""The Dockerfile, built by buildah on a stand-in for its base image, and run as the compose file would run it."""

import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

from support import ROOT, answered, missing, program, serving

pytestmark = pytest.mark.install
BASE = ROOT / ".venv/base-image.tar"
MAIN_JOB = "/v1/history/replenishment?lead_time_days=10&review_days=7&fill_rate=0.95"
FILES = {name: (ROOT / f"examples/{name}.csv").read_bytes() for name in ("sales", "items")}
# In namespaces of its own: a read-only root with a writable /tmp, and then the image's command as process 1.
ENTER = """
root=$1 user=$2; shift 2
mount --bind "$root" "$root"
mount -o remount,bind,ro "$root"
mount --bind "$TMPDIR" "$root/tmp" && chmod 1777 "$root/tmp"
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
unset TMPDIR
exec chroot --userspec="$user" "$root" env "$@"
"""


@dataclass
class Image:
    root: str
    config: dict

    def command(self, *words):
        """The test's own port, on loopback, is the only setting that differs from the image's."""
        variables = [one for one in self.config["Env"] if not one.startswith(("ORDERBOUND_PORT", "ORDERBOUND_HOST"))]
        namespaces = ("unshare", "--mount", "--pid", "--kill-child", "env", "-u", "PYTHONPATH")
        return (*namespaces, "sh", "-ec", ENTER, "sh", self.root, self.config["User"], *variables, *words)


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    if os.name != "posix" or os.geteuid() or not BASE.exists():
        missing("this needs root, and .ci/setup/container.sh to have run")
    store = tmp_path_factory.mktemp("images")

    def buildah(*words):
        command = [program("buildah"), "--storage-driver=vfs", f"--root={store}/root", f"--runroot={store}/run", *words]
        done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"BUILDAH_ISOLATION": "chroot"})
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout.strip()

    try:
        base = buildah("from", "scratch")
        buildah("add", base, BASE, "/")
        buildah("config", "--env=PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", base)
        buildah("commit", "--rm", base, "python:3.11-slim")
        # pip trusts what this machine trusts, in case it is behind a proxy.
        trust = "--volume=/etc/ssl/certs:/etc/ssl/certs:ro"
        buildah("build", "--pull-never", "--format=docker", trust, "--tag=orderbound", ROOT)
        config = json.loads(buildah("inspect", "--type=image", "orderbound"))["Docker"]["config"]
        yield Image(buildah("mount", buildah("from", "--pull-never", "orderbound")), config)
    finally:
        shutil.rmtree(store)


@pytest.fixture
def container(image):
    with serving(image.command(*image.config["Cmd"])) as server:
        (first,) = psutil.Process(server.process.pid).children()
        yield server, first
        if first.is_running():
            first.terminate()


def test_the_main_job_runs_unprivileged_on_a_read_only_root(container, client):
    server, first = container
    mounts = [line.split() for line in Path(f"/proc/{first.pid}/mounts").read_text().splitlines()]
    assert [options.split(",")[0] for _, place, _, options, *_ in mounts if place == "/"] == ["ro"]
    assert first.uids().effective == 10001

    reply = answered(server.client.post(MAIN_JOB, files=FILES))
    assert reply["summary"]["failed"] == 0 < reply["summary"]["total"]
    expected = [row["order_quantity"] for row in answered(client.post(MAIN_JOB, files=FILES))["results"]]
    assert [row["order_quantity"] for row in reply["results"]] == pytest.approx(expected)
    assert server.client.post(f"{MAIN_JOB}&format=xlsx", files=FILES).content.startswith(b"PK")
    assert [server.client.get(path).status_code for path in ("/", "/docs", "/openapi.json")] == [200] * 3
    assert not list(server.tmpdir.iterdir())
    assert {json.loads(line)["level"] for line in server.log().splitlines()} == {"info"}


def test_the_health_check_tells_a_running_container_from_one_that_sigterm_has_stopped(container, image):
    server, first = container

    def is_healthy():
        environment = os.environ | {"ORDERBOUND_PORT": str(server.port), "TMPDIR": str(server.tmpdir)}
        check = image.command(*image.config["Healthcheck"]["Test"][1:])
        return subprocess.run(check, env=environment, capture_output=True).returncode == 0

    assert is_healthy()
    first.terminate()
    assert server.process.wait(30) == 0
    assert not is_healthy()
