"""The table of suppliers, and which items belong to each."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, TypedDict

from orderbound.arrays import Objects
from orderbound.fields.items import Items
from orderbound.fields.kinds import SMALLEST, Label, Number
from orderbound.problems import InputError, Notice, quoted

_MAX_LISTED = 10


class SupplierRules(TypedDict, total=False):
    supplier: Annotated[str, Label("The name that items give as their supplier; case and spacing do not matter.")]
    min_order_value: Annotated[float, Number("The least that an order may cost, at each item's unit_cost.", 0)]
    min_order_units: Annotated[float, Number("The fewest units in an order.", 0)]
    max_order_units: Annotated[
        float, Number("The most units in an order.", SMALLEST, hint="; leave it out if there is none")
    ]


@dataclass(frozen=True)
class Supplier:
    name: str | None
    min_value: float = 0.0
    min_units: float = 0.0
    max_units: float = math.inf
    rows: list[int] = field(default_factory=list)
    """Its items."""


def read_suppliers(table: Items | None) -> dict[str, Supplier]:
    """By their keys. One wrong row refuses them all, since its orders would break rules that nobody saw."""
    if table is None or not table.size:
        return {}
    keys = [_key(name) for name in labels(table, "supplier")]
    rules = (
        table.get("min_order_value", 0.0),
        table.get("min_order_units", 0.0),
        table.get("max_order_units", math.inf),
    )
    message = "max_order_units must be at least min_order_units, which is {least}"
    table.report.reject(rules[2] < rules[1], "max_order_units", "conflict", message, least=rules[1])
    suppliers: dict[str, Supplier] = {}
    for row, (key, name, *limits) in enumerate(
        zip(keys, labels(table, "supplier"), *(r.tolist() for r in rules), strict=True)
    ):
        supplier = Supplier(name and name.strip(), *limits)
        if not key:
            table.report.reject_rows(
                [row], "supplier", "missing", ["supplier is missing; give the name that items use"]
            )
        elif replace(suppliers.setdefault(key, supplier), name=supplier.name) != supplier:
            message = f"supplier {quoted(name)} is listed twice with different rules; keep one"
            table.report.reject_rows([row], "supplier", "conflict", [message])
    failures = sorted(table.report.problems().items())[:_MAX_LISTED]
    if failures:
        placed = ((f"suppliers, entry {row + 1}", one) for row, found in failures for one in found)
        raise InputError(*(replace(one, message=f"{place}: {one.message}") for place, one in placed))
    return suppliers


def group_items(items: Items, listed: dict[str, Supplier]) -> tuple[list[Supplier], list[Notice]]:
    """The suppliers that have items, in the order of their first; the items with none form a group too."""
    groups: dict[str, Supplier] = {}
    for row, name in enumerate(labels(items, "supplier")):
        if (key := _key(name)) not in groups:
            groups[key] = listed.get(key) or Supplier(name.strip() if name and key else None)
        groups[key].rows.append(row)
    unused = [supplier.name for key, supplier in listed.items() if key not in groups]
    message = f"no item names {some_of(unused)} as its supplier, so those rules were not used; check the spelling"
    return list(groups.values()), [Notice("unmatched_supplier", message)] if unused else []


def some_of(names: Sequence[str | None]) -> str:
    more = f" and {len(names) - _MAX_LISTED} more" if len(names) > _MAX_LISTED else ""
    return ", ".join(map(quoted, names[:_MAX_LISTED])) + more


def labels(items: Items, name: str) -> list[str | None]:
    column: Objects | None = items.columns.get(name)
    return [None] * items.size if column is None else list(column)


def _key(name: str | None) -> str:
    return " ".join(unicodedata.normalize("NFC", name or "").casefold().split())
