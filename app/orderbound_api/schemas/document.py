"""The OpenAPI 3.1 document."""

import functools
from importlib.metadata import version
from typing import Any

from pydantic import ConfigDict, TypeAdapter

from orderbound.items.vocabulary import ITEM, STOCKED_ITEM
from orderbound.ordering.allocation import LIMITS
from orderbound_api.errors import PROBLEM_TYPE, ProblemDocument
from orderbound_api.jobs.single import SINGLE_JOBS
from orderbound_api.options import MEDIA_TYPES
from orderbound_api.routes import ROUTES, Route
from orderbound_api.schemas import replies
from orderbound_api.schemas.fields import Schema, query_parameters, record_schema

_DESCRIPTION = """How much to order when the demand distribution is unknown, and what the worst case is.

An item is a flat record. The same names serve as JSON keys, query parameters and columns of a file. On a batch
or a file, query parameters are defaults for every row. `null` means absent, and a number may be sent as text.
"""
_REFUSALS = {
    "400": "The body cannot be read.",
    "401": "An API key is needed.",
    "408": "The body stalled.",
    "413": "The request is over a limit.",
    "415": "The Content-Encoding is not gzip.",
    "422": "A value is wrong.",
    "503": "Too many heavy requests are running; see Retry-After.",
}
_TEXT, _FILE = {"type": "string"}, {"type": "string", "format": "binary"}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _reply_model(route: Route) -> type:
    model: type = getattr(replies, route.reply) if isinstance(route.reply, str) else route.reply
    return model


def _request(route: Route) -> Schema:
    if route.takes == "record":
        known = SINGLE_JOBS[route.job].known
        schema = (
            _ref("Item") if known is ITEM else _ref("StockedItem") if known is STOCKED_ITEM else record_schema(known)
        )
        return {MEDIA_TYPES["json"]: {"schema": schema, "example": route.example}}
    parts = {"sales": _FILE, "items": _FILE} if route.takes == "sales" else {"items": _FILE}
    files: Schema = {
        "text/csv": {"schema": _TEXT},
        "application/octet-stream": {"schema": _FILE},
        "multipart/form-data": {"schema": {"type": "object", "properties": parts, "required": [next(iter(parts))]}},
    }
    if route.takes == "sales":
        return files | {"text/csv": {"schema": _TEXT, "example": route.example}}
    item = _ref("StockedItem" if "lead_time_days" in route.query else "Item")
    batch = record_schema({name: kind for name, kind in LIMITS.items() if name in route.query})
    batch["properties"] |= {"items": {"type": "array", "items": item}, "defaults": item}
    return {MEDIA_TYPES["json"]: {"schema": batch | {"required": ["items"]}, "example": route.example}} | files


def _operation(route: Route) -> Schema:
    content = {MEDIA_TYPES["json"]: {"schema": _ref(_reply_model(route).__name__)}}
    if route.takes in ("items", "sales"):
        content |= {"text/csv": {"schema": _TEXT}, MEDIA_TYPES["xlsx"]: {"schema": _FILE}}
    statuses = ("401", "413", "422") if route.takes == "query" else _REFUSALS
    responses: Schema = {"200": {"description": "The answer.", "content": content}}
    if route.job == "kappa_table":
        responses["304"] = {"description": "The table still has the ETag in If-None-Match."}
    operation = {
        "operationId": f"{route.method.lower()}_{route.job}",
        "tags": [route.tag],
        "summary": route.summary,
        "parameters": query_parameters(route.query, route.example_query),
        "responses": responses | {status: {"$ref": f"#/components/responses/{status}"} for status in statuses},
    }
    return operation | ({"requestBody": {"required": True, "content": _request(route)}} if route.example else {})


def _probe(name: str, summary: str, content: Schema) -> Schema:
    responses = {"200": {"description": summary, "content": content}}
    return {"get": {"operationId": f"get_{name}", "tags": ["Operations"], "summary": summary, "responses": responses}}


def _models() -> Schema:
    models = (ProblemDocument, replies.Health, *map(_reply_model, ROUTES))
    # One tuple of them all, since only a type that is no model can pass its config on to the library's records.
    together: Any = tuple.__class_getitem__(models)
    adapter = TypeAdapter[Any](together, config=ConfigDict(use_attribute_docstrings=True))
    definitions: Schema = adapter.json_schema(ref_template=_ref("{model}")["$ref"], mode="serialization")["$defs"]
    return definitions | {"Item": record_schema(ITEM), "StockedItem": record_schema(STOCKED_ITEM)}


@functools.cache
def openapi_document() -> Schema:
    paths: Schema = {}
    for route in ROUTES:
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route)
    health = {MEDIA_TYPES["json"]: {"schema": _ref("Health")}}
    paths["/healthz"] = _probe("health", "The process is alive.", health)
    paths["/readyz"] = _probe("readiness", "The service is ready for requests.", health)
    paths["/metrics"] = _probe("metrics", "Prometheus metrics.", {"text/plain": {"schema": _TEXT}})
    problem = {PROBLEM_TYPE: {"schema": _ref("ProblemDocument")}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Orderbound", "version": version("orderbound"), "description": _DESCRIPTION},
        "paths": paths,
        "security": [{}, {"bearer": []}, {"apiKey": []}],
        "components": {
            "schemas": _models(),
            "responses": {status: {"description": text, "content": problem} for status, text in _REFUSALS.items()},
            "securitySchemes": {
                "bearer": {"type": "http", "scheme": "bearer"},
                "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
            },
        },
    }
