"""Find the rows that an item names: its source, its successor or its components."""

from collections import defaultdict

from orderbound.fields.items import Items
from orderbound.model.suppliers import labels
from orderbound.problems import quoted

MISSING, REPEATED = -1, -2


class RowFinder:
    def __init__(self, items: Items) -> None:
        self.skus, self.locations = labels(items, "sku"), labels(items, "location")
        self._rows: dict[tuple[str | None, str | None], list[int]] = defaultdict(list)
        for row, key in enumerate(zip(self.skus, self.locations, strict=True)):
            self._rows[key].append(row)

    def find(self, sku: str | None, location: str | None) -> int:
        """The row, or else MISSING or REPEATED."""
        rows = self._rows.get((sku, location), ())
        return rows[0] if len(rows) == 1 else REPEATED if rows else MISSING

    def name(self, row: int) -> str:
        return name_of(self.skus[row], self.locations[row])


def name_of(sku: str | None, location: str | None) -> str:
    return " at ".join(quoted(label) for label in (sku, location) if label is not None) or "an item with no sku"


def fault_of(found: int, name: str) -> tuple[str, str]:
    """The code and the message for a row that was not found."""
    if found == REPEATED:
        return "duplicate_item", f"{name} has more than one row; keep one"
    return "unknown_item", f"{name} has no row; add one with its stock and lead time, or check the spelling"
