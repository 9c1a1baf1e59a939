"""An OpenAPI document less what would only clutter /docs and generated clients."""

from typing import Any

from orderbound_api.schemas.fields import Schema

_SCHEMAS = "#/components/schemas/"


def tidied(document: Schema) -> Schema:
    paths, components = _without_noise(document["paths"]), document["components"]
    in_use = _referred_to([paths, components["responses"]], components["schemas"])
    schemas = {name: _without_noise(components["schemas"][name]) for name in sorted(in_use)}
    return document | {"paths": paths, "components": components | {"schemas": schemas}}


def _without_noise(node: Any) -> Any:
    """Less the titles that only repeat a name, and the null defaults that only say "optional"."""
    if isinstance(node, list):
        return [_without_noise(entry) for entry in node]
    if not isinstance(node, dict):
        return node
    kept = {}
    for key, value in node.items():
        if key == "properties":
            kept[key] = {name: _without_noise(schema) for name, schema in value.items()}
        elif key in ("example", "examples"):
            kept[key] = value
        elif key != "title" and value is not None:
            kept[key] = _without_noise(value)
    return kept


def _referred_to(pending: list[Any], schemas: Schema) -> set[str]:
    """The names of the schemas that these parts of the document lead to."""
    found = set()
    while pending:
        node = pending.pop()
        if isinstance(node, dict | list):
            pending += node.values() if isinstance(node, dict) else node
        elif isinstance(node, str) and node.startswith(_SCHEMAS) and (name := node.removeprefix(_SCHEMAS)) not in found:
            found.add(name)
            pending.append(schemas[name])
    return found
