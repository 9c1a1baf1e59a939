"""Routes that answer one question: how it is read, and whether it runs here or in a worker process."""

import contextlib
import inspect
from collections.abc import AsyncIterator, Callable, Coroutine
from typing import Any, TypeVar, cast

import anyio.to_thread
from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic import ValidationError

from orderbound.sources.json_body import parse_record
from orderbound_api.jobs.single import SINGLE_JOBS
from orderbound_api.options import query_record
from orderbound_api.serving.bodies import body_chunks, check_headers
from orderbound_api.serving.heavy import run_heavy

Result = TypeVar("Result")

# Even reading more than this would hold up the event loop.
_LIGHT_BYTES = 2**14
# More threads would only queue for the GIL, ahead of the event loop.
_THREADS = anyio.CapacityLimiter(2)


class QuestionRoute(APIRoute):
    """The endpoint's body model is filled from the JSON body, whatever its label or encoding, and from the query.

    The route is named after its entry in SINGLE_JOBS, which answers in a worker if the question is heavy.
    """

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        operation, job = super().get_route_handler(), SINGLE_JOBS[self.name]
        signature = inspect.signature(self.endpoint)
        model, *others = (parameter.annotation for parameter in signature.parameters.values())
        # FastAPI would take an eighth of a single order's time to find that such an endpoint needs nothing else.
        is_plain = not others and signature.return_annotation is Response

        async def answer(request: Request, record: dict[str, Any]) -> Response:
            if is_plain:
                with contextlib.suppress(ValidationError):
                    return cast(Response, await self.endpoint(model.model_validate(record)))
            return await operation(_Parsed(request, record))

        async def handle(request: Request) -> Response:
            settings, workers = request.app.state.settings, request.app.state.workers
            check_headers(request, settings)
            chunks, body = body_chunks(request, settings), b""
            room = _LIGHT_BYTES - len(request.scope["query_string"])
            async for chunk in chunks:
                body += chunk
                if len(body) > room or body.startswith(b"\x1f"):
                    break
            else:
                record = parse_record(body, settings.limits)
                if request.scope["query_string"]:
                    record = job.with_defaults(record, query_record(request.query_params.multi_items()))
                if not job.is_heavy(record, settings.limits):
                    return await answer(request, record)
            return await run_heavy(self.name, request, _rejoined(body, chunks), workers)

        return handle


class _Parsed(Request):
    """A request whose body is this record."""

    def __init__(self, request: Request, record: dict[str, Any]) -> None:
        # With no Content-Type, FastAPI takes what `json` gives.
        request.scope["headers"] = [header for header in request.scope["headers"] if header[0] != b"content-type"]
        super().__init__(request.scope)
        self._record = record

    async def body(self) -> bytes:
        return b"parsed"

    async def json(self) -> dict[str, Any]:
        return self._record


async def _rejoined(start: bytes, rest: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    yield start
    async for chunk in rest:
        yield chunk


async def in_thread(function: Callable[..., Result], *arguments: Any, **keywords: Any) -> Result:
    return await anyio.to_thread.run_sync(lambda: function(*arguments, **keywords), limiter=_THREADS)
