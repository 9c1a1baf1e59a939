"""The account of how a file was read, which goes back with the answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from orderbound.problems import quoted

# The server describes these records, and must not wait for Polars to load.
if TYPE_CHECKING:
    import polars as pl

_MAX_LISTED_ROWS, MAX_LISTED_KEYS = 20, 1000


@dataclass
class LeftOut:
    reason: str
    count: int
    rows: list[int]
    """The first few, numbered as a spreadsheet shows them."""


@dataclass
class Reading:
    """How a file was read."""

    format: str = "csv"
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    profile: str | None = None
    """The export that the header is known as, such as "Odoo stock moves"."""
    header_row: int = 1
    """0 if the file has no header."""
    hidden_rows: int = 0
    """Rows that a workbook hides or filters out. They are read like the others."""
    layout: str = "items"
    """items, rows (a row for each period or invoice line), column_per_period or column_per_item."""
    columns: dict[str, str] = field(default_factory=dict)
    """The file's column for each field."""
    ignored_columns: list[str] = field(default_factory=list)
    decimal: str | None = None
    date_order: str | None = None
    period: str | None = None
    history_start: str | None = None
    history_end: str | None = None
    today: str | None = None
    """The day from which open orders and expiry dates are counted: by default the one after the sales end."""
    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def leave_out(self, frame: "pl.DataFrame", unwanted: "pl.Expr | pl.Series", reason: str) -> "pl.DataFrame":
        """The frame without these rows, which are put on record."""
        mask = frame.select(unwanted).to_series().fill_null(False)
        if not mask.any():
            return frame
        rows = frame["row"].filter(mask).unique(maintain_order=True)
        earlier = next((one for one in self.left_out if one.reason == reason), None)
        if earlier is None:
            self.left_out.append(earlier := LeftOut(reason, 0, []))
        earlier.count += len(rows)
        earlier.rows = sorted({*earlier.rows, *rows.head(_MAX_LISTED_ROWS)})[:_MAX_LISTED_ROWS]
        return frame.filter(~mask)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def listed(values: Sequence[object], most: int = 5) -> str:
    """For a message: the first few, and how many more there are."""
    more = f" and {len(values) - most} more" if len(values) > most else ""
    return ", ".join(map(quoted, values[:most])) + more


@dataclass(frozen=True)
class FileKind:
    """What a file seems to hold."""

    kinds: list[str]
    """The parts of a request that it could be, likeliest first. Empty if nothing shows it."""
    headers: list[str]
    """Without those that name a period, so that an export has the same ones every week."""


@dataclass(frozen=True)
class Key:
    sku: str | None
    location: str | None


@dataclass(frozen=True)
class Unmatched:
    """The keys that only one of the two files has. Each list stops at 1,000."""

    sales_only: list[Key]
    sales_only_count: int
    items_only: list[Key]
    items_only_count: int
