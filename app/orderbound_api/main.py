"""The application: where the routers, the error handlers and the guards are wired together."""

import contextlib
import functools
import gc
from collections.abc import AsyncIterator
from importlib.metadata import version

from fastapi import FastAPI, Security
from fastapi.middleware.cors import CORSMiddleware
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline

from orderbound.distributions.factors.table import build_tables
from orderbound_api.logs import configure_logs
from orderbound_api.openapi.document import DESCRIPTION, openapi_document
from orderbound_api.routes import analysis, files, history, manual, operations, orders, page, stock
from orderbound_api.serving.compression import Compression
from orderbound_api.serving.gate import Gate
from orderbound_api.serving.handlers import HANDLERS
from orderbound_api.serving.keys import KeyCheck
from orderbound_api.serving.questions import QuestionRoute
from orderbound_api.serving.workers import Workers
from orderbound_api.settings import Settings

_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def create_app() -> FastAPI:
    settings = Settings()
    configure_logs(settings.log_level)
    keys = KeyCheck(settings)
    app = FastAPIOffline(
        title="Orderbound",
        version=version("orderbound"),
        description=DESCRIPTION,
        root_path=settings.root_path,
        lifespan=_lifespan,
        dependencies=[Security(keys)] if settings.api_keys else [],
        exception_handlers=HANDLERS,
        generate_unique_id_function=_operation_id,
        redoc_url=None,
        # Its traces and logs would hold queries and the text of exceptions.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        swagger_ui_parameters=manual.SWAGGER_UI,
    )
    app.state.settings, app.state.workers = settings, Workers(settings)
    app.openapi = functools.cache(lambda: openapi_document(app))  # type: ignore[method-assign]
    # Finding a route inside an included router would take a tenth of a single order's time, so that one is also here.
    app.router.add_api_route(
        "/v1/order-quantity",
        orders.order_quantity,
        methods=["GET", "POST"],
        include_in_schema=False,
        route_class_override=QuestionRoute,
        strict_content_type=False,
    )
    for subject in (orders, stock, history, files, analysis, operations, manual, page):
        app.include_router(subject.router)
    app.add_api_route("", page.bare_prefix, include_in_schema=False)

    app.add_middleware(Compression, minimum_size=2000, compresslevel=1)
    app.add_middleware(Gate, settings=settings, keys=keys, routes=app.routes)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST"],
            allow_headers=["*"],
            expose_headers=["ETag", "Orderbound-Account", "Retry-After", "X-Request-ID"],
        )
    return app


@contextlib.asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    await app.state.workers.start()
    build_tables()
    # Collections that rescan the loaded modules, or run for every few requests, would take a tenth of a request's time.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    yield
    await app.state.workers.stop()


def _operation_id(route: APIRoute) -> str:
    """Generated clients name their methods after it."""
    return f"{min(route.methods or ()).lower()}_{route.name}"
