"""The OpenAPI 3.1 document: FastAPI's own, with what it cannot see of queries, raw bodies, keys and refusals."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute, iter_route_contexts
from pydantic import ConfigDict, TypeAdapter

from orderbound.ordering.records import HorizonAnswer
from orderbound_api.errors import PROBLEM_TYPE, ProblemDocument
from orderbound_api.openapi import bodies
from orderbound_api.openapi.tidying import tidied
from orderbound_api.options import MEDIA_TYPES
from orderbound_api.schemas.fields import Schema
from orderbound_api.serving.decisions import DecisionEndpoint
from orderbound_api.serving.keys import OPEN_PATHS, SCHEMES
from orderbound_api.serving.questions import QuestionRoute

DESCRIPTION = """How much to order when the demand distribution is unknown, and what the worst case is.

An item is a flat record. The same names serve as JSON keys, query parameters and columns of a file. On a batch
or a file, query parameters are defaults for every row. `null` means absent, and a number may be sent as text.
"""
_REFUSALS = {
    "400": ("Unreadable", "The body cannot be read."),
    "401": ("Unauthorized", "An API key is needed."),
    "408": ("Stalled", "The body stalled."),
    "413": ("OverLimit", "The request is over a limit."),
    "415": ("UnknownEncoding", "The Content-Encoding is not gzip."),
    "422": ("WrongValue", "A value is wrong, or breaks a rule between fields."),
    "503": ("Unavailable", "The service cannot take the request now; see Retry-After."),
}
_PAIRS = {"quantiles": "0.1:60,0.9:170", "price_breaks": "400:0.72,800:0.68"}
_ABOUT_BODIES = {"400", "408", "415"}


def openapi_document(app: FastAPI) -> Schema:
    document = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes, servers=[{"url": "/"}]
    )
    components, models = document["components"], list[Any]([ProblemDocument, HorizonAnswer])
    for route in iter_route_contexts(app.routes):
        if not isinstance(route.original_route, APIRoute) or not route.include_in_schema:
            continue
        for method in route.methods or ():
            operation = document["paths"][route.path_format][method.lower()]
            if isinstance(route.endpoint, DecisionEndpoint):
                models += _describe_decision(operation, route.endpoint)
            elif isinstance(route.original_route, QuestionRoute):
                _describe_question(operation, method, route.body_field.field_info.annotation)
            _describe_guards(operation, route.path or "")
        models += [route.response_model] if route.response_model else []

    components["schemas"] |= _definitions(models)
    _allow_periods(components["schemas"])
    components["securitySchemes"] = SCHEMES
    problem = {PROBLEM_TYPE: {"schema": bodies.reference(ProblemDocument)}}
    components["responses"] = {name: {"description": text, "content": problem} for name, text in _REFUSALS.values()}
    return tidied(document)


def _describe_question(operation: Schema, method: str, model: Any) -> None:
    schema = model.model_json_schema()
    if method == "GET":
        del operation["requestBody"]
        operation["parameters"] = _query_parameters(schema, *schema["examples"])
    else:
        operation["requestBody"]["content"][MEDIA_TYPES["json"]]["example"] = schema["examples"][0]


def _describe_decision(operation: Schema, endpoint: DecisionEndpoint) -> list[type]:
    """Returns the models that it refers to."""
    query = bodies.query_model(endpoint).model_json_schema()
    operation["parameters"] = _query_parameters(query, endpoint.example.query)
    operation["requestBody"] = {"required": True, "content": bodies.request_bodies(endpoint)}
    operation["responses"]["200"]["content"] |= bodies.TABLE_REPLIES
    return [*bodies.json_models(endpoint)]


def _query_parameters(record: Schema, example: Schema) -> list[Schema]:
    parameters = []
    for name, field in record["properties"].items():
        # The other choice is null, which a query says by leaving the parameter out.
        schema = field["anyOf"][0]
        if schema["type"] == "object":
            schema = {"type": "string", "description": f"Pairs such as {_PAIRS[name]}."}
        parameter = {"name": name, "in": "query", "description": field["description"], "schema": schema}
        parameter |= {"explode": False} if schema["type"] == "array" else {}
        parameters.append(parameter | ({"example": example[name]} if name in example else {}))
    return parameters


def _describe_guards(operation: Schema, path: str) -> None:
    statuses = {"503"} if path == "/readyz" else set()
    # The empty requirement says that a service may have no keys.
    operation["security"] = [{}]
    if path not in OPEN_PATHS:
        operation["security"] += [{name: []} for name in SCHEMES]
        statuses.add("401")
    if "requestBody" in operation:
        statuses |= _REFUSALS.keys()
    elif "parameters" in operation:
        statuses |= _REFUSALS.keys() - _ABOUT_BODIES
    for status in sorted(statuses):
        operation["responses"][status] = {"$ref": f"#/components/responses/{_REFUSALS[status][0]}"}


def _definitions(models: list[Any]) -> Schema:
    """Again, with the docstrings of the library's records, which take too long to read at every start."""
    # One tuple of them all, since only a type that is no model can pass its config on.
    together: Any = tuple.__class_getitem__(tuple(models))
    adapter = TypeAdapter[Any](together, config=ConfigDict(use_attribute_docstrings=True))
    schema = adapter.json_schema(ref_template="#/components/schemas/{model}", mode="serialization")
    return dict(schema["$defs"])


def _allow_periods(schemas: Schema) -> None:
    """With a horizon an answer has one more field. As a type of its own, it would make every reply a union."""
    for name in ("Answer", "SalesAnswer"):
        schemas[name]["properties"]["periods"] = schemas[HorizonAnswer.__name__]["properties"]["periods"]
