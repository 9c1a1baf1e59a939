import contextlib
import json
import re
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
import yaml

from orderbound_api.settings import Settings
from support import BATCH, ITEM, ONE, ROOT, free_port, program, refused, serving, table_of, wait_for

pytestmark = pytest.mark.slow

TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
SITE = (ROOT / "deploy/nginx.conf").read_text()


def compose_file(**variables):
    text = (ROOT / "docker-compose.yml").read_text()
    return yaml.safe_load(re.sub(r"\$\{(\w+):-(.*?)\}", lambda found: str(variables.get(found[1], found[2])), text))


@contextlib.contextmanager
def nginx(folder, replicas, **variables):
    """The shipped configuration as compose mounts it, with only its addresses and paths changed."""
    port = free_port()
    (upstream,) = (line for line in SITE.splitlines() if "server orderbound:8000" in line)
    servers = "".join(upstream.replace("orderbound:8000", f"127.0.0.1:{one.port}") for one in replicas)
    site = SITE.replace(upstream, servers).replace("listen 8080", f"listen 127.0.0.1:{port}")
    site = site.replace("/dev/stdout", f"{folder}/access").replace("/etc/nginx", str(folder))
    (folder / "orderbound").mkdir()
    compose = compose_file(**variables)
    for mount in compose["services"]["nginx"]["configs"]:
        (folder / mount["target"].removeprefix("/etc/nginx/")).write_text(
            compose["configs"][mount["source"]]["content"]
        )
    paths = "".join(f"{name}_temp_path {folder};" for name in TEMPORARY)
    # `notice` is the official image's level.
    main = f"daemon off; master_process off; pid {folder}/pid; error_log stderr notice; events {{}}"
    (folder / "nginx.conf").write_text(f"{main} http {{ {paths}\n{site} }}")
    with (
        (folder / "errors").open("w") as errors,
        subprocess.Popen([program("nginx"), "-c", folder / "nginx.conf", "-e", "stderr"], stderr=errors) as process,
    ):
        try:
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as client:
                wait_for(lambda: client.get("/readyz").is_success)
                yield client
        finally:
            process.terminate()


def test_killing_a_replica_under_load_loses_only_a_reply_that_is_under_way(tmp_path):
    statuses, cut_off, enough = [], [], threading.Event()

    def load(number):
        path, body = (BATCH, [ITEM] * 20) if number < 2 else (ONE, ITEM)
        while not enough.is_set():
            with client.stream("POST", path, json=body) as reply:
                statuses.append(reply.status_code)
                try:
                    reply.read()
                except httpx.RemoteProtocolError:
                    cut_off.append(number)

    with serving() as doomed, serving() as survivor, nginx(tmp_path, [doomed, survivor]) as client:
        with ThreadPoolExecutor(12) as pool:
            callers = [pool.submit(load, number) for number in range(12)]
            try:
                wait_for(lambda: all(one.log().count(ONE) > 200 for one in (doomed, survivor)))
                doomed.process.kill()
                before = len(statuses)
                wait_for(lambda: len(statuses) > before + 500)
            finally:
                enough.set()
        assert [caller.exception() for caller in callers] == [None] * 12
        assert set(statuses) == {200}
        assert len(cut_off) == len(set(cut_off))
    entries = map(json.loads, (tmp_path / "access").read_text().splitlines())
    assert "502, 200" in {entry["replica_statuses"] for entry in entries}


def test_nginx_passes_large_files_refuses_in_problem_documents_and_logs_no_query(tmp_path):
    query = {"format": "csv", "price": 31.4159, "unit_cost": 1}
    with serving() as server, nginx(tmp_path, [server], ORDERBOUND_MAX_BODY_BYTES=3_000_000) as client:
        assert client.post(BATCH, content=table_of(200_000), params=query).text.count("\n") == 200_001
        assert refused(client.post(BATCH, content=bytes(3_000_001), params=query), 413)["code"] == "max_body_bytes"
        server.process.terminate()
        server.process.wait()
        reply = client.post(BATCH, content=table_of(1), params=query)
        assert (refused(reply, 503)["code"], reply.headers["retry-after"]) == ("unavailable", "5")
    logs = (tmp_path / "access").read_text() + (tmp_path / "errors").read_text()
    assert (logs.count(BATCH), "31.4159" in logs) == (3, False)


def test_nginxs_own_refusals_are_like_the_services_and_any_time_limit_suits_it(tmp_path):
    settings = {"max_body_bytes": 1000, "max_job_seconds": 90.5, "cors_origins": "https://a.example, https://b.example"}
    variables = {f"ORDERBOUND_{name.upper()}": value for name, value in settings.items()}
    with serving(**settings) as server, nginx(tmp_path, [server], **variables) as client:

        def post(origin, **request):
            return client.post(BATCH, headers={"origin": origin, "x-request-id": "night-7"}, **request)

        for origin in ("https://a.example", "https://b.example"):
            assert refused(reply := post(origin, content=bytes(1001)), 413)["code"] == "max_body_bytes"
            assert (reply.headers["x-request-id"], reply.headers["access-control-allow-origin"]) == ("night-7", origin)
        assert "access-control-allow-origin" not in post("https://b.exampl", content=bytes(1001)).headers
        assert post("https://a.example", json=[ITEM]).headers["access-control-allow-origin"] == "https://a.example"
        assert refused(reply := post("https://a.example", params={"sku": "x" * 20_000}), 414)["field"] == "query"
        assert (len(reply.headers["x-request-id"]), reply.headers["access-control-allow-origin"]) == (32, "*")
        assert refused(post("x" * 20_000), 431)["code"] == "too_long"


def test_nginx_alone_allows_what_the_service_does_by_default():
    defaults = Settings.model_construct()
    assert int(re.search(r"client_max_body_size (\d+)m;", SITE)[1]) * 2**20 == defaults.max_body_bytes
    longest = defaults.heavy_wait_seconds + defaults.max_job_seconds
    assert int(re.search(r"proxy_read_timeout (\d+)d;", SITE)[1]) * 86_400 > longest


def test_the_compose_file_keeps_the_services_defaults_and_has_memory_for_them():
    service, defaults = compose_file()["services"]["orderbound"], Settings.model_construct()
    for name, value in service["environment"].items():
        assert (value or []) == getattr(defaults, name.removeprefix("ORDERBOUND_").lower())
    jobs = defaults.workers * defaults.heavy_slots * defaults.max_job_memory_bytes
    assert int(service["mem_limit"].removesuffix("g")) * 2**30 >= jobs + 2**30
    assert "tmpfs" not in service


def test_one_variable_gives_the_job_and_the_drain_their_time():
    compose = compose_file(ORDERBOUND_MAX_JOB_SECONDS=3600)
    assert compose["services"]["orderbound"]["environment"]["ORDERBOUND_MAX_JOB_SECONDS"] == 3600
    assert {service["stop_grace_period"] for service in compose["services"].values()} == {"1m3600s"}
