"""The warnings, errors and counts that start the summary of levels and that of drafts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Protocol

from orderbound import Notice
from orderbound.problems import quoted
from orderbound_api.erp.records import Item


class _Row(Protocol):
    item: Item
    warnings: list[Notice]
    error: Notice | None

    @property
    def status(self) -> str: ...


def notes(rows: Sequence[_Row], warnings: Sequence[Notice]) -> Iterator[str]:
    """The warnings, the errors, and the count of each status."""
    yield from (f"warning {warning.code}: {warning.message}" for warning in warnings)
    own = [(row.item, warning) for row in rows for warning in row.warnings if warning not in warnings]
    yield from _examples("warning", own)
    yield from _examples("error", [(row.item, row.error) for row in rows if row.error])
    counts = Counter[str](row.status for row in rows)
    yield ", ".join(f"{status}: {count}" for status, count in sorted(counts.items()))


def _examples(level: str, notices: list[tuple[Item, Notice]]) -> Iterator[str]:
    """One for each code, since the table holds only the codes of warnings."""
    counts, firsts = Counter(notice.code for _, notice in notices), dict[str, tuple[Item, Notice]]()
    for item, notice in notices:
        firsts.setdefault(notice.code, (item, notice))
    for code, (item, notice) in firsts.items():
        others = f" and {counts[code] - 1} more" if counts[code] > 1 else ""
        yield f"{level} {code}, {name_of(item)}{others}: {notice.message}"


def name_of(item: Item) -> str:
    return f"{quoted(item.sku)} in {quoted(item.location)}"
