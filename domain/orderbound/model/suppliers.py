"""The table of suppliers, and which items belong to each."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from orderbound.arrays import Mask
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NO_CUSTOMERS, TIMING
from orderbound.problems import InputError, Notice, Report, quoted

_MAX_LISTED = 10
# Each of a supplier's limits, and what it is where none is given.
LIMITS = {
    "min_order_value": 0.0,
    "min_order_units": 0.0,
    "max_order_units": math.inf,
    "max_order_volume": math.inf,
    "max_order_weight": math.inf,
}


@dataclass(frozen=True)
class Supplier:
    name: str | None
    min_value: float = 0.0
    min_units: float = 0.0
    max_units: float = math.inf
    max_volume: float = math.inf
    max_weight: float = math.inf
    rows: list[int] = field(default_factory=list)
    """Its items."""

    @property
    def has_minimum(self) -> bool:
        return self.min_value > 0 or self.min_units > 0

    @property
    def has_maximum(self) -> bool:
        return min(self.max_units, self.max_volume, self.max_weight) < math.inf


def read_suppliers(table: Items | None) -> dict[str, Supplier]:
    """By their keys. A wrong limit refuses them all, since its orders would break rules that nobody saw."""
    if table is None or not table.size:
        return {}
    table, names = table.copy(), labels(table, "supplier")
    limits = [table.get(name, default) for name, default in LIMITS.items()]
    message = "max_order_units must be at least min_order_units, which is {least}"
    table.report.reject(limits[2] < limits[1], "max_order_units", "conflict", message, least=limits[1])
    first_rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if not (key := supplier_key(name)):
            message = "supplier is missing; give the name that items use"
            table.report.reject_rows([row], "supplier", "missing", [message])
        elif (first := first_rows.setdefault(key, row)) != row and _terms(table, first) != _terms(table, row):
            message = f"supplier {quoted(name)} is listed twice with different rules; keep one"
            table.report.reject_rows([row], "supplier", "conflict", [message])
    wrong = table.nowhere.copy()
    for error in table.report.errors:
        wrong[error.rows] |= error.field not in TIMING
    raise_if_wrong(table, "suppliers", wrong)
    return {
        key: Supplier((names[row] or "").strip(), *(column[row].item() for column in limits))
        for key, row in first_rows.items()
    }


def _terms(table: Items, row: int) -> list[str]:
    """As text, in which two absent values are equal."""
    timing = (np.asarray(table.columns[name][row]).tolist() for name in TIMING if name in table.columns)
    return [str(term) for term in (*(table.get(name, default)[row] for name, default in LIMITS.items()), *timing)]


def raise_if_wrong(table: Items, name: str, rows: Mask) -> None:
    """Refuse the request with the problems of these rows."""
    failures = [(row, found) for row, found in sorted(table.report.problems().items()) if rows[row]][:_MAX_LISTED]
    if failures:
        placed = ((f"{name}, entry {row + 1}", one) for row, found in failures for one in found)
        raise InputError(*(replace(one, message=f"{place}: {one.message}") for place, one in placed))


def with_suppliers_timing(items: Items, table: Items, bought: Mask | bool = True) -> Items:
    """It comes after an item's own, and before the request's defaults. If it is wrong, that supplier's items fail."""
    read_suppliers(table)
    if not table.mentions(*TIMING):
        return items
    row_of = {supplier_key(name): row for row, name in enumerate(labels(table, "supplier"))}
    rows = np.array([row_of.get(supplier_key(name), -1) for name in labels(items, "supplier")], dtype=int)
    rows = np.where(bought, rows, -1)
    for row, (first, *_) in table.report.problems().items():
        own, message = np.flatnonzero(rows == row), f"suppliers, entry {row + 1}: {first.message}"
        items.report.reject_rows(own, first.field, first.code, [message] * len(own))
    timing = {
        name: np.append(column, np.full(1, None if column.dtype == object else np.nan))[rows]
        for name, column in table.columns.items()
        if name in TIMING
    }
    return items.with_nearer_defaults(Items(timing, Report(items.size)))


def group_items(items: Items, listed: dict[str, Supplier]) -> tuple[list[Supplier], list[Notice]]:
    """The suppliers that have items to buy, in the order of their first; the items with none form a group too."""
    groups: dict[str, Supplier] = {}
    names = labels(items, "supplier")
    for row in np.flatnonzero(~items.has("supplied_by") & (items[NO_CUSTOMERS] != 1)).tolist():
        name = names[row]
        if (key := supplier_key(name)) not in groups:
            groups[key] = replace(listed.get(key) or Supplier(name.strip() if name and key else None), rows=[])
        groups[key].rows.append(row)
    return list(groups.values()), unmatched_suppliers([one.name for key, one in listed.items() if key not in groups])


def unmatched_suppliers(names: Sequence[str | None]) -> list[Notice]:
    message = f"no item names {some_of(names)} as its supplier, so those rules were not used; check the spelling"
    return [Notice("unmatched_supplier", message)] if names else []


def some_of(names: Sequence[str | None]) -> str:
    more = f" and {len(names) - _MAX_LISTED} more" if len(names) > _MAX_LISTED else ""
    return ", ".join(map(quoted, names[:_MAX_LISTED])) + more


def labels(items: Items, name: str) -> list[str | None]:
    return list(items.lists(name))


def supplier_key(name: str | None) -> str:
    return " ".join(unicodedata.normalize("NFC", name or "").casefold().split())
