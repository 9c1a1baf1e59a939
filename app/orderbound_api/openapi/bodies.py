"""The OpenAPI of a decision's route, whose body FastAPI never sees: its query, its bodies and their examples."""

import functools
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, create_model

from orderbound.fields.vocabulary import REQUEST_WIDE, Vocabulary
from orderbound.sources.options import SALES_OPTIONS, TABLE_OPTIONS, beside_sales
from orderbound_api.options import FORMAT, MEDIA_TYPES, PARTS
from orderbound_api.schemas.fields import Record, Schema, field_type
from orderbound_api.schemas.questions import Item
from orderbound_api.serving.decisions import DecisionEndpoint

_TEXT, _FILE = {"type": "string"}, {"type": "string", "format": "binary"}
TABLE_REPLIES = {"text/csv": {"schema": _TEXT}, MEDIA_TYPES["xlsx"]: {"schema": _FILE}}


def reference(model: type) -> Schema:
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def record_model(name: str, known: Vocabulary) -> type[Record]:
    return type(name, (Record,), {"__module__": __name__}, known=known)


@functools.cache
def _json_models(name: str, endpoint: DecisionEndpoint) -> tuple[type[BaseModel], type[Record]]:
    decision = endpoint.decision
    item: Any = Item if decision.fields == Item.known else record_model(f"{name}Item", decision.fields)
    whole = {name: kind for name, kind in decision.fields.items() if name in REQUEST_WIDE} | decision.settings
    fields: dict[str, Any] = {
        "items": list[item],
        "defaults": (item | None, Field(None, description="Fields for every item that does not give its own.")),
    }
    fields |= {key: (field_type(kind) | None, Field(None, description=kind.description)) for key, kind in whole.items()}
    for table, known in decision.tables.items():
        row: Any = record_model(f"{table.title().replace('_', '')}Row", known)
        fields[table] = (list[row] | None, None)
    config = ConfigDict(extra="forbid", json_schema_extra=_allow_bare_list)
    doc = "Items, with what is asked of them all. The bare list of items is taken too."
    return create_model(f"{name}Request", __config__=config, __doc__=doc, **fields), item


def _allow_bare_list(schema: Schema) -> None:
    """As a condition, since openapi-python-client turns a oneOf with a list into code that cannot run."""
    item = schema["properties"]["items"]["items"]
    schema |= {"if": {"type": "array"}, "then": {"items": item}, "else": {"type": schema.pop("type")}}


def json_models(endpoint: DecisionEndpoint) -> tuple[type[BaseModel], type[Record]]:
    """The models of a JSON body and of one of its items."""
    return _json_models(endpoint.decision.name.title().replace("_", "").replace("-", ""), endpoint)


def query_model(endpoint: DecisionEndpoint) -> type[Record]:
    decision, source = endpoint.decision, endpoint.source
    fields = beside_sales(decision.fields) if source == "sales" else decision.fields
    options = TABLE_OPTIONS if source == "items" else SALES_OPTIONS
    return record_model("Query", decision.settings | FORMAT | fields | options)


def request_bodies(endpoint: DecisionEndpoint) -> Schema:
    """By media type. Some client generators offer only the first, so that is the one which can carry the most."""
    files = endpoint.example.files()
    multipart = {"multipart/form-data": {"schema": _form(endpoint), "example": files}}
    alone = next(iter(files.values()))
    raw = {
        "text/csv": {"schema": _TEXT, "example": alone},
        "application/octet-stream": {"schema": _FILE, "example": alone},
    }
    if endpoint.source == "sales":
        return multipart | raw
    json = {MEDIA_TYPES["json"]: {"schema": reference(json_models(endpoint)[0]), "example": endpoint.example.json()}}
    return multipart | json | raw if "sales" in files else json | multipart | raw


def _form(endpoint: DecisionEndpoint) -> Schema:
    fields, source = endpoint.decision.fields, endpoint.source
    taken = {
        "sales": source != "items",
        "items": True,
        "open_orders": "on_order" in fields and not endpoint.decision.looks_back,
        "events": source != "items" and "promotion" in fields,
    } | dict.fromkeys(endpoint.decision.tables, True)
    parts = {name: _FILE | {"description": text} for name, text in PARTS.items() if taken.get(name)}
    return {"type": "object", "properties": parts} | ({"required": [source]} if source else {})
