import gzip
import json
import subprocess

import httpx
import psutil
import pytest

from support import BATCH, ITEM, ONE, ORDERBOUND, answered, refused, serving, wait_for


@pytest.fixture(scope="module")
def guarded():
    with serving(api_keys="first-secret, second-secret", cors_origins="https://erp.example") as server:
        yield server


@pytest.mark.parametrize("headers", [{}, {"x-api-key": "first"}, {"authorization": "Basic first-secret"}])
def test_without_a_key_only_the_probes_and_pages_answer(guarded, headers):
    for path in (ONE, BATCH, "/metrics"):
        assert refused(guarded.client.post(path, json=ITEM, headers=headers), 401)["code"] == "unauthorized"
    for path in ("/healthz", "/readyz", "/", "/docs", "/openapi.json"):
        assert guarded.client.get(path, headers=headers).status_code == 200


def test_logs_are_json_with_a_request_id_and_hold_no_key_or_body(guarded):
    for headers in ({"x-api-key": "first-secret"}, {"authorization": "Bearer second-secret"}):
        answered(guarded.client.post(BATCH, json=[{"sku": "private"}], headers=headers | {"x-request-id": "job-7"}))
    reply = guarded.client.get(f"{ONE}/private?sku=private&key=first-secret", headers={"x-request-id": 'private"}'})
    wait_for(lambda: reply.headers["x-request-id"] in guarded.log())
    entries = [json.loads(line) for line in guarded.log().splitlines()]
    assert [(one["route"], one["status"]) for one in entries if one.get("request_id") == "job-7"] == [(BATCH, 200)] * 2
    assert "secret" not in guarded.log()
    assert "private" not in guarded.log()


def test_cors_is_off_unless_configured(client, guarded):
    def allowed(some_client, origin):
        reply = some_client.options(ONE, headers={"origin": origin, "access-control-request-method": "POST"})
        return reply.headers.get("access-control-allow-origin")

    assert allowed(guarded.client, "https://erp.example") == "https://erp.example"
    assert allowed(guarded.client, "https://other.example") is None
    assert allowed(client, "https://erp.example") is None


def test_the_default_bind_is_loopback(server):
    connections = psutil.Process(server.process.pid).net_connections()
    assert {one.laddr.ip for one in connections if one.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_gzip_both_ways(client):
    body = gzip.compress(json.dumps([ITEM] * 50).encode())
    packed = client.post(BATCH, content=body, headers={"content-encoding": "gzip"})
    plain = client.post(BATCH, json=[ITEM] * 50, headers={"accept-encoding": "identity"})
    assert (packed.headers["content-encoding"], plain.headers.get("content-encoding")) == ("gzip", None)
    assert answered(packed) == answered(plain)
    assert client.get("/v1/kappa-table").headers["content-encoding"] == "gzip"
    assert (
        refused(client.post(BATCH, content=body, headers={"content-encoding": "br"}), 415)["code"] == "unknown_encoding"
    )


def test_metrics_add_up_across_workers():
    counter = f'orderbound_requests_total{{method="GET",route="{ONE}",status="200"}}'
    with serving(workers=2) as server:
        wait_for(lambda: server.log().count("startup complete") == 2)
        sent = 0
        # Each worker is paused in turn, so that both must answer some.
        for worker in (one for one in psutil.Process(server.process.pid).children() if one.children()):
            worker.suspend()
            try:
                for _ in range(5):
                    sent += httpx.get(server.url + ONE, params=ITEM, trust_env=False).is_success
            finally:
                worker.resume()
        assert sent == 10
        wait_for(lambda: server.metric(counter) == 10)


def test_a_wrong_setting_is_named():
    done = subprocess.run([*ORDERBOUND, "serve", "--workers", "many"], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr[:30]) == (1, "orderbound: ORDERBOUND_WORKERS")
