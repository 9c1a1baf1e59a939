"""PostgreSQL and a real Odoo on loopback, on a copy of the database that .ci/setup/odoo.sh made."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import httpx

from support import ROOT, free_port, missing, wait_for

HOME = ROOT / ".venv/odoo"


@contextlib.contextmanager
def odoo_server(database):
    """Gives its address, and its administrator's API key."""
    if not (HOME / database).exists():
        missing("Odoo is not installed; run bash .ci/setup/odoo.sh")
    # PostgreSQL's own user may not enter pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(HOME / database, name, dirs_exist_ok=True))
        with _postgres(folder / "cluster"), _odoo(folder) as url:
            yield url, (folder / "key").read_text().strip()


@contextlib.contextmanager
def _postgres(cluster):
    """It listens only on a socket in the cluster's folder, and refuses to run as root."""
    owner = "postgres" if os.geteuid() == 0 else None
    for path in (cluster, *cluster.rglob("*")) if owner else ():
        shutil.chown(path, owner)
    programs = Path("/usr/lib/postgresql", (cluster / "PG_VERSION").read_text().strip(), "bin")
    with _running([programs / "postgres", "-D", cluster], cluster, user=owner) as is_running:
        wait_for(lambda: is_running() and subprocess.call([programs / "pg_isready", "-q", "-h", cluster]) == 0)
        yield


@contextlib.contextmanager
def _odoo(folder):
    port = free_port()
    command = [HOME / "bin/python", "-m", "odoo", "server", "-c", HOME / "odoo.conf", "--http-port", str(port)]
    command += ["--db_host", folder / "cluster", "--data-dir", folder / "files"]
    url = f"http://127.0.0.1:{port}"
    with _running(command, folder) as is_running:
        wait_for(lambda: is_running() and httpx.get(f"{url}/web/health", trust_env=False).is_success, 180)
        yield url


@contextlib.contextmanager
def _running(command, folder, **options):
    """Gives a check that fails with the program's log once it has ended."""
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(command, cwd=folder, env={"PATH": os.defpath}, stderr=log, **options) as process,
    ):

        def is_running():
            if process.poll() is not None:
                log.seek(0)
                raise AssertionError(log.read())
            return True

        try:
            yield is_running
        finally:
            # On SIGTERM, PostgreSQL would wait for its clients.
            process.send_signal(signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(60)
            process.kill()
