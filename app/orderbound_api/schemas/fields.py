"""JSON schemas of the input fields, drawn from the library's vocabulary."""

from typing import Any

from orderbound.families import FAMILIES
from orderbound.items.kinds import SMALLEST, Choice, FamilySet, Flag, Fraction, Kind, Number, Series
from orderbound.items.vocabulary import Vocabulary

Schema = dict[str, Any]


def field_schema(kind: Kind) -> Schema:
    match kind:
        case Fraction():
            return {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1}
        case Number(whole=True):
            return {"type": "integer", "minimum": int(kind.low), "maximum": int(kind.high)}
        case Number():
            floor = {"exclusiveMinimum": 0} if kind.low == SMALLEST else {"minimum": kind.low}
            return {"type": "number", **floor, "maximum": kind.high}
        case Flag():
            return {"type": "boolean"}
        case Choice():
            return {"type": "string", "enum": list(kind.options)}
        case FamilySet():
            return {"type": "array", "items": {"type": "string", "enum": list(FAMILIES)}, "minItems": 1}
        case Series():
            number = {"type": "number"}
            return {"type": "array", "items": _nullable(number) if kind.gaps_allowed else number, "minItems": 1}
    return {"type": "string"}


def _nullable(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def record_schema(known: Vocabulary) -> Schema:
    properties = {
        name: {**_nullable(field_schema(kind)), "description": kind.description} for name, kind in known.items()
    }
    return {"type": "object", "properties": properties, "additionalProperties": False}


def query_parameters(known: Vocabulary, example: dict[str, Any]) -> list[Schema]:
    return [
        {"name": name, "in": "query", "description": kind.description, "schema": field_schema(kind)}
        | ({"explode": False} if isinstance(kind, FamilySet | Series) else {})
        | ({"example": example[name]} if name in example else {})
        for name, kind in known.items()
    ]
