"""A short view of results, as text for a terminal and as HTML for a notebook."""

import dataclasses
import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from orderbound.arrays import Column, Ints
from orderbound.problems import Finding, Notice, Report

_MAX_ROWS, _MAX_LISTED, _MAX_NOTES = 10, 3, 5
_LINE_WIDTH, _MAX_CELL_WIDTH = 100, 30
_GAP = "…"


@dataclass(frozen=True)
class Preview:
    title: str
    columns: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    parts: list["Preview"] = field(default_factory=list)


def preview_of_answers(kind: str, columns: Mapping[str, Column], report: Report, warnings: Iterable[Notice]) -> Preview:
    """The first and last rows, and one example of each error and warning, wherever in the batch it is."""
    size = len(report.failed)
    rows = _ends(size)
    shown = _table(size, {"": rows.tolist()} | {name: column[rows].tolist() for name, column in columns.items()})
    warned = np.zeros(size, dtype=bool)
    for warning in report.warnings:
        warned[warning.rows] = True
    title = (
        f"{kind} for {size:,} item{'s' * (size != 1)}: {report.failed.sum():,} failed, {warned.sum():,} with warnings"
    )
    notes = [
        *_notes("error", report.errors, columns["sku"]),
        *(f"warning {one.code}: {one.message}" for one in warnings),
        *_notes("warning", report.warnings, columns["sku"]),
    ]
    return Preview(title, shown, notes)


def preview_of_records(title: str, records: Sequence[Any]) -> Preview:
    ends = [vars(records[row]) for row in _ends(len(records))]
    columns = {name: [record[name] for record in ends] for name in (ends[0] if ends else ())}
    return Preview(f"{title}: {len(records):,}", _table(len(records), columns))


def _ends(size: int) -> Ints:
    half = _MAX_ROWS // 2
    return np.arange(size) if size <= _MAX_ROWS else np.r_[:half, size - half : size]


def _table(size: int, columns: Mapping[str, list[Any]]) -> dict[str, list[str]]:
    """Without the columns that show nothing."""
    texts = {name: [cell(value) for value in values] for name, values in columns.items()}
    if size > _MAX_ROWS:
        for cells in texts.values():
            cells.insert(_MAX_ROWS // 2, _GAP)
    return {name: cells for name, cells in texts.items() if set(cells) - {"", _GAP}}


def _notes(level: str, findings: list[Finding], skus: Column) -> list[str]:
    by_code: dict[str, list[Finding]] = {}
    for found in findings:
        if len(found.rows):
            by_code.setdefault(found.code, []).append(found)
    notes = []
    for code, alike in list(by_code.items())[:_MAX_NOTES]:
        first, others = alike[0], len(np.unique(np.concatenate([found.rows for found in alike]))) - 1
        (message,) = first.where(np.arange(len(first.rows)) == 0).messages()
        name = cell(skus[first.rows[0]]) or f"item {first.rows[0]}"
        notes.append(f"{level} {code}, {name}{f' and {others:,} more' * (others > 0)}: {message}")
    if rest := list(by_code)[_MAX_NOTES:]:
        notes.append(f"further {level}s: {', '.join(rest)}")
    return notes


def cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.5g}"
    if isinstance(value, list | np.ndarray):
        if len(value) and dataclasses.is_dataclass(value[0]):
            return f"[{len(value)} rows]"
        entries = [cell(entry) for entry in value[:_MAX_LISTED]] + [_GAP] * (len(value) > _MAX_LISTED)
        return f"[{', '.join(entries)}]" if entries else ""
    text = ", ".join(map(cell, vars(value).values())) if dataclasses.is_dataclass(value) else _printable(str(value))
    return text if len(text) <= _MAX_CELL_WIDTH else text[: _MAX_CELL_WIDTH - 1] + _GAP


def _printable(text: str) -> str:
    """A line break or a terminal's escape code in a label must not act."""
    return text if text.isprintable() else "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def as_text(preview: Preview) -> str:
    columns, width = [], 0
    for name, cells in preview.columns.items():
        column_width = max(map(len, [name, *cells]))
        width += column_width + 2
        if width > _LINE_WIDTH:
            break
        columns.append([text.rjust(column_width) for text in (name, *cells)])
    lines = [preview.title, *("  ".join(row).rstrip() for row in zip(*columns, strict=True))]
    if hidden := len(preview.columns) - len(columns):
        lines.append(f"({hidden} more column{'s' * (hidden > 1)})")
    return "\n".join([*lines, *map(_printable, preview.notes), *map(as_text, preview.parts)])


def as_html(preview: Preview) -> str:
    def tags(tag: str, texts: Iterable[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    rows = "".join(f"<tr>{tags('td', row)}</tr>" for row in zip(*preview.columns.values(), strict=True))
    table = f"<table><thead><tr>{tags('th', preview.columns)}</tr></thead><tbody>{rows}</tbody></table>" if rows else ""
    notes = f"<ul>{tags('li', preview.notes)}</ul>" if preview.notes else ""
    # These classes keep Jupyter from typesetting the text between two dollar signs.
    start = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{start}{tags('p', [preview.title])}{table}{notes}{''.join(map(as_html, preview.parts))}</div>"
