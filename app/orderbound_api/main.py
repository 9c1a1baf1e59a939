"""The application: where the routes, the page and the guards are wired together."""

import contextlib
import hashlib
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from orderbound import InputError
from orderbound.factors.table import build_tables
from orderbound_api.errors import RequestError
from orderbound_api.logs import configure_logs
from orderbound_api.routes import ROUTES, Route
from orderbound_api.serving.dispatch import Dispatcher
from orderbound_api.serving.gate import CLIENT_GONE, Gate
from orderbound_api.serving.metrics import exposition
from orderbound_api.serving.replies import json_reply, problem_reply
from orderbound_api.settings import Settings

Endpoint = Callable[[Request], Awaitable[Response]]

_WEB = Path(__file__).parent / "web"
_PAGE_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"


class _GZipUnlessOneItem(GZipMiddleware):
    """One item's answer is too short to compress, and finding that out would take a tenth of its time."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        plain = scope.get("path") == "/v1/order-quantity"
        await (self.app if plain else super().__call__)(scope, receive, send)


def create_app() -> FastAPI:
    settings = Settings()
    configure_logs(settings.log_level)
    dispatcher = Dispatcher(settings)

    @contextlib.asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        await dispatcher.workers.start()
        build_tables()
        yield
        await dispatcher.workers.stop()

    app = FastAPIOffline(
        title="Orderbound",
        lifespan=lifespan,
        redoc_url=None,
        # Its traces and logs would hold queries and the text of exceptions.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        swagger_ui_parameters={"validatorUrl": None},
        exception_handlers={HTTPException: _no_such_route},
    )
    app.openapi = _openapi  # type: ignore[method-assign]
    # Plain routes: the library checks every field, and FastAPI's own checks would only repeat that.
    for route in ROUTES:
        app.add_route(route.path, _endpoint(route, dispatcher), [route.method])
    for path, endpoint in {"/healthz": _health, "/readyz": _health, "/metrics": _metrics, "/": _page}.items():
        app.add_route(path, endpoint)
    app.mount("/web", StaticFiles(directory=_WEB))

    app.add_middleware(_GZipUnlessOneItem, minimum_size=2000, compresslevel=1)
    app.add_middleware(Gate, settings=settings)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST"],
            allow_headers=["*"],
            expose_headers=["ETag", "Orderbound-Account", "Retry-After", "X-Request-ID"],
        )
    return app


def _endpoint(route: Route, dispatcher: Dispatcher) -> Endpoint:
    dispatch = dispatcher.get if route.method == "GET" else dispatcher.post

    async def endpoint(request: Request) -> Response:
        try:
            response = await dispatch(route.job, request)
        except InputError as error:
            return problem_reply(error)
        except ClientDisconnect:
            return Response(status_code=CLIENT_GONE)
        return _tagged(request, response) if route.job == "kappa_table" else response

    return endpoint


def _tagged(request: Request, response: Response) -> Response:
    tag = f'"{hashlib.sha256(response.body).hexdigest()[:32]}"'
    if tag in request.headers.get("if-none-match", ""):
        response = Response(status_code=304)
    response.headers["etag"] = tag
    return response


def _openapi() -> dict[str, Any]:
    # Imported late, since its models bring in the file readers, which the server itself never runs.
    from orderbound_api.schemas.document import openapi_document

    return openapi_document()


async def _health(_: Request) -> Response:
    """The port opens only once the tables are built, and closes as a drain begins: to answer is to be ready."""
    return json_reply({"status": "ok"})


async def _metrics(_: Request) -> Response:
    return Response(exposition(), media_type=CONTENT_TYPE_LATEST)


async def _page(_: Request) -> Response:
    return FileResponse(_WEB / "index.html", headers={"content-security-policy": _PAGE_POLICY})


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    if error.status_code != 405:
        message = "there is nothing at this path; /docs lists the routes"
        return problem_reply(RequestError(error.status_code, None, "not_found", message))
    allowed = ", ".join(route.method for route in ROUTES if route.path == request.url.path) or "GET"
    response = problem_reply(RequestError(405, None, "method_not_allowed", f"this route takes {allowed}"))
    response.headers["allow"] = allowed
    return response
