"""What every request passes through: its id, its key, its log line and its metrics."""

import asyncio
import hashlib
import hmac
import logging
import os
import re
import sys
import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from orderbound_api.errors import RequestError, internal_error
from orderbound_api.logs import log_line
from orderbound_api.routes import ROUTES
from orderbound_api.serving.metrics import count_request
from orderbound_api.serving.replies import problem_reply
from orderbound_api.settings import Settings

_SAFE_ID = re.compile(rb"[\w.:-]{1,64}")
_ROUTES = {"/", "/healthz", "/readyz", "/metrics", *(route.path for route in ROUTES)}
_GUARDED = ("/v1/", "/metrics")
# nginx's code for a client that left before the reply.
CLIENT_GONE = 499


class Gate:
    """Plain ASGI, since Starlette's own middleware classes cost more than an order does."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._digests = [hashlib.sha256(key.get_secret_value().encode()).digest() for key in settings.api_keys]
        self._logs_requests = settings.log_level in ("debug", "info")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, headers, status = time.perf_counter(), dict(scope["headers"]), None
        request_id = headers.get(b"x-request-id", b"")
        if not _SAFE_ID.fullmatch(request_id):
            request_id = os.urandom(8).hex().encode()
        scope["request_id"] = request_id.decode()

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = ((b"x-request-id", request_id), (b"x-content-type-options", b"nosniff"))
                message["headers"] = [*message.get("headers", ()), *marks]
            await send(message)

        try:
            if self._digests and scope["path"].startswith(_GUARDED) and not self._has_key(headers):
                message = "a valid API key is needed; send it as Authorization: Bearer KEY, or as X-API-Key"
                await problem_reply(RequestError(401, "api_key", "unauthorized", message))(scope, receive, send_marked)
            else:
                await self._app(scope, receive, send_marked)
        except Exception:
            logging.getLogger("orderbound").exception("request failed", extra={"request_id": scope["request_id"]})
            if status is None:
                await problem_reply(internal_error())(scope, receive, send_marked)
        finally:
            # The reply leaves at the end of this turn of the loop, and need not wait for its log line.
            asyncio.get_running_loop().call_soon(self._record, scope, status, time.perf_counter() - started)
        return None

    def _has_key(self, headers: dict[bytes, bytes]) -> bool:
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        offered = headers.get(b"x-api-key") or (token.strip() if scheme.lower() == b"bearer" else b"")
        # Digests have one length, and every key is compared, so the time taken tells nothing.
        digest = hashlib.sha256(offered).digest()
        return sum(hmac.compare_digest(digest, known) for known in self._digests) > 0

    def _record(self, scope: Scope, status: int | None, seconds: float) -> None:
        status = status or CLIENT_GONE
        # Only the route is kept: a path or a query is the caller's text, and may hold prices or a key.
        method, route = scope["method"], scope["path"] if scope["path"] in _ROUTES else "other"
        count_request(method, route, status, seconds)
        if self._logs_requests:
            fields = {"request_id": scope["request_id"], "method": method, "route": route, "status": status}
            sys.stderr.write(log_line("info", "request", **fields, ms=round(seconds * 1000, 2)) + "\n")
