"""Pydantic models whose fields, with their types and ranges, come from the library's vocabulary."""

import contextlib
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ModelWrapValidatorHandler, ValidationError, model_validator

from orderbound.distributions.families import FAMILIES, members
from orderbound.fields import date_kinds, kinds, list_kinds
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import Vocabulary

Schema = dict[str, Any]

_Quantity = Annotated[float, Field(ge=-kinds.LARGEST, le=kinds.LARGEST)]
_NOT_EMPTY = Field(min_length=1)


def field_type(kind: kinds.Kind) -> Any:
    match kind:
        case kinds.Fraction():
            return Annotated[float, Field(ge=kind.low, lt=1)]
        case kinds.Number(whole=True):
            return Annotated[int, Field(ge=int(kind.low), le=int(kind.high))]
        case kinds.Number():
            return Annotated[float, Field(ge=kind.low, le=kind.high)]
        case kinds.Flag():
            return bool
        case kinds.Choice():
            return Literal[kind.options]
        case kinds.FamilySet():
            return Annotated[list[Literal[tuple(FAMILIES)]], _NOT_EMPTY]  # type: ignore[misc]
        case list_kinds.Series():
            return Annotated[list[_Quantity | None] if kind.gaps_allowed else list[_Quantity], _NOT_EMPTY]
        case list_kinds.Flags():
            return list[bool]
        case list_kinds.Quantiles():
            return Annotated[dict[str, _Quantity], Field(min_length=2)]
        case list_kinds.PriceBreaks():
            return dict[str, _Quantity]
        case kinds.Label() | date_kinds.Date() | date_kinds.Dates() | date_kinds.Weekdays():
            return str
    raise TypeError(f"{type(kind).__name__} needs a Pydantic type here")


def _typed(kind: kinds.Kind, value: Any) -> Any:
    """Any spelling that the library reads, such as "12.5", "yes" or "4,0,6", as a value of the field's type."""
    if isinstance(kind, kinds.Label) and isinstance(value, str):
        return value
    if kinds.is_absent(value):
        return None
    read = kind.read(value)
    match kind:
        case kinds.Number(whole=True) if read.is_integer():
            return int(read)
        case kinds.Number() | kinds.Label():
            return read
        case kinds.Flag():
            return bool(read)
        case list_kinds.Flags():
            return [bool(flag) for flag in read]
        case kinds.Choice():
            return kind.options[read]
        case kinds.FamilySet():
            return [family.name for family in members(read)]
        case list_kinds.Quantiles() | list_kinds.PriceBreaks():
            return {str(key): entry for key, entry in read.T.tolist()}
        case date_kinds.Date() | date_kinds.Dates() | date_kinds.Weekdays():
            return ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return [entry if entry == entry else None for entry in read.tolist()]


class Record(BaseModel):
    """`class Item(Record, known=ITEM)` has an optional field for each name in `known`.

    `required` names those that the library will ask for, in a message that says how to supply them.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)
    known: ClassVar[Vocabulary]

    def __init_subclass__(
        cls, known: Vocabulary, required: tuple[str, ...] = (), example: Schema | None = None
    ) -> None:
        cls.known = known
        cls.__annotations__ = {name: field_type(kind) | None for name, kind in known.items()}
        for name, kind in known.items():
            setattr(cls, name, Field(None, description=kind.description))
        extra: Schema = {"required": list(required)} if required else {}
        cls.model_config = cls.model_config | {
            "json_schema_extra": extra | ({"examples": [example]} if example else {})
        }

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, record: Mapping[str, Any], check: ModelWrapValidatorHandler[Self]) -> Self:
        with contextlib.suppress(ValidationError):
            return check(record)
        known = cls.known
        with contextlib.suppress(KeyError, kinds.UnreadableError, ValidationError):
            return check({name: _typed(known[name], value) for name, value in record.items()})
        # The library words the refusal, so that an item is told the same alone as in a batch.
        Items.one(record, known)
        # What it lets pass is a null in a field of another route.
        return check({name: _typed(known[name], value) for name, value in record.items() if name in known})

    def given(self) -> dict[str, Any]:
        values = vars(self)
        return {name: values[name] for name in self.model_fields_set}
