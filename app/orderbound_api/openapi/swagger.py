"""The 3.0.3 document as OpenAPI 2.0, the only version that Power Automate imports.

2.0 gives an operation one body and one schema for a reply, and has no unions.
"""

from typing import Any

from orderbound_api.schemas.fields import Schema

_JSON, _FORM = "application/json", "multipart/form-data"
_PLACES = {"#/components/schemas/": "#/definitions/", "#/components/responses/": "#/responses/"}


def as_openapi_20(document: Schema) -> Schema:
    components = document["components"]
    swagger = {
        "swagger": "2.0",
        "info": document["info"],
        "host": "127.0.0.1:8000",
        "basePath": "/",
        "schemes": ["http"],
        "securityDefinitions": {"apiKey": components["securitySchemes"]["apiKey"]},
        "paths": {
            path: {method: _operation(operation) for method, operation in methods.items()}
            for path, methods in document["paths"].items()
        },
        "responses": {name: _response(response) for name, response in components["responses"].items()},
        "definitions": components["schemas"],
    }
    converted: Schema = _converted(swagger, components["schemas"])
    return converted


def _operation(operation: Schema) -> Schema:
    content = operation.get("requestBody", {}).get("content", {})
    parameters, consumes = [_query_parameter(one) for one in operation.get("parameters", ())], []
    if _JSON in content:
        parameters.append({"name": "body", "in": "body", "required": True, "schema": content[_JSON]["schema"]})
        consumes = [_JSON]
    elif _FORM in content:
        form, consumes = content[_FORM]["schema"], [_FORM]
        parameters += [
            {"name": name, "in": "formData", "type": "file", "description": part["description"]}
            | {"required": name in form.get("required", ())}
            for name, part in form["properties"].items()
        ]
    elif content:
        (media, body), *_ = content.items()
        parameters.append({"name": "body", "in": "body", "required": True, "schema": body["schema"]})
        consumes = [media]
    return {name: operation[name] for name in ("operationId", "tags", "summary")} | {
        "consumes": consumes,
        "produces": list(operation["responses"]["200"]["content"])[:1],
        "parameters": parameters,
        "responses": {status: _response(response) for status, response in operation["responses"].items()},
        "security": [scheme for scheme in operation["security"] if "bearer" not in scheme],
    }


def _query_parameter(parameter: Schema) -> Schema:
    schema: Schema = parameter["schema"]
    if schema["type"] == "array":
        schema = schema | {"collectionFormat": "csv"}
    return schema | {name: parameter[name] for name in ("name", "in", "description")}


def _response(response: Schema) -> Schema:
    if "content" not in response:
        return response
    return {"description": response["description"], "schema": next(iter(response["content"].values()))["schema"]}


def _converted(node: Any, schemas: Schema) -> Any:
    if isinstance(node, list):
        return [_converted(entry, schemas) for entry in node]
    if isinstance(node, str):
        return next((new + node.removeprefix(old) for old, new in _PLACES.items() if node.startswith(old)), node)
    if not isinstance(node, dict):
        return node
    node = dict(node)
    if "anyOf" in node:
        # An answer or a failure: one object, in which any field of either may be missing.
        options = [schemas[option["$ref"].rpartition("/")[2]] for option in node.pop("anyOf")]
        node |= {"type": "object", "properties": {k: v for option in options for k, v in option["properties"].items()}}
    if node.pop("not", None):
        node["type"] = "object"
    if node.pop("nullable", False):
        node["x-nullable"] = True
    if None in node.get("enum", ()):
        node["enum"] = [option for option in node["enum"] if option is not None]
    return {key: value if key == "example" else _converted(value, schemas) for key, value in node.items()}
