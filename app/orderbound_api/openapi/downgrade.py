"""The same document as OpenAPI 3.0.3, for gateways that cannot read 3.1."""

from typing import Any

from orderbound_api.schemas.fields import Schema

_NULL = {"type": "null"}


def as_openapi_30(document: Schema) -> Schema:
    return {**_converted(document), "openapi": "3.0.3"}


def _converted(node: Any) -> Any:
    if isinstance(node, list):
        return [_converted(entry) for entry in node]
    if not isinstance(node, dict):
        return node
    node = {key: value if key in ("example", "examples") else _converted(value) for key, value in node.items()}
    if "examples" in node:
        node["example"] = node.pop("examples")[0]
    if "if" in node:
        # The double negation keeps client generators from making a union of it.
        node["not"] = {"not": {"oneOf": [node.pop("if") | node.pop("then"), node.pop("else")]}}
    if "const" in node:
        node["enum"] = [node.pop("const")]
    if _NULL in node.get("anyOf", ()):
        (other,) = (option for option in node.pop("anyOf") if option != _NULL)
        node |= {**other, "nullable": True} | ({"enum": [*other["enum"], None]} if "enum" in other else {})
    for exclusive, inclusive in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in node and not isinstance(node[exclusive], bool):
            node |= {inclusive: node[exclusive], exclusive: True}
    if "prefixItems" in node:
        node["items"] = node.pop("prefixItems")[0]
    if "$ref" in node and len(node) > 1:
        # 3.0 ignores whatever stands beside a reference, and nullable needs a type beside it.
        node |= {"allOf": [{"$ref": node.pop("$ref")}], "type": "object"}
    return node
