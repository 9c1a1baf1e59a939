"""A Python caller's table as items: records, columns, or a pandas or Polars frame."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from orderbound.arrays import Column
from orderbound.fields.items import Items, unknown_field
from orderbound.fields.kinds import Kind, Number
from orderbound.fields.vocabulary import STOCKED_ITEM, Vocabulary
from orderbound.library.values import library_of, plain_list
from orderbound.problems import Report, quoted, refusal
from orderbound.sources.python import Frame
from orderbound.spelling import nearest

_READERS = "pass it through orderbound.read_sales or orderbound.read_items first"


Table: TypeAlias = Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]] | Frame


def read_table(name: str, table: Any, known: Vocabulary) -> Items:
    if library_of(table):
        return _from_frame(name, _as_frame(table), known)
    if isinstance(table, Mapping):
        return _from_columns(name, table, known)
    if isinstance(table, str | bytes | os.PathLike):
        raise refusal(name, "not_a_list", f"{name} cannot be a file; {_READERS}")
    if not isinstance(table, Iterable):
        raise refusal(name, "not_a_list", f"{name} must be a list of records, a mapping of columns or a data frame")
    return Items.from_records(table if isinstance(table, Sequence) else list(table), known, plain_list)


def row_labels(table: Any) -> Any:
    """The index of a pandas frame, or of a mapping of its columns."""
    columns = table.values() if isinstance(table, Mapping) else [table]
    return next((column.index for column in columns if _has_index(column)), None)


def _has_index(value: Any) -> bool:
    return library_of(value) == "pandas" and hasattr(value, "iloc")


def _as_frame(table: Any) -> Any:
    if type(table).__name__ == "LazyFrame":
        return table.collect()
    return table.to_frame() if hasattr(type(table), "to_frame") else table


def _from_frame(name: str, frame: Any, known: Vocabulary) -> Items:
    """A frame holds more than the fields, so other columns are left out with a warning, unless they are misspelt."""
    if len(set(frame.columns)) < len(frame.columns):
        twice = next(header for header in frame.columns if list(frame.columns).count(header) > 1)
        raise refusal(name, "duplicate_column", f"{name} has two columns called {quoted(twice)}; drop or rename one")
    columns = {str(header): frame[header] for header in frame.columns}
    if _has_index(frame):
        levels = [level for level in frame.index.names if level is not None and str(level) not in columns]
        columns |= {str(level): frame.index.get_level_values(level) for level in levels if nearest(str(level), known)}
    strangers = [header for header in columns if header not in known]
    if {"date", "quantity"} <= {header.lower() for header in strangers}:
        raise refusal(name, "unknown_field", f"{name} holds sales by date; pass it through orderbound.read_sales first")
    ignored = [header for header in strangers if not _is_misspelt(header, known, columns)]
    items = _from_columns(
        name, {header: columns[header] for header in columns if header not in ignored}, known, len(frame)
    )
    for header in ignored:
        why = unknown_field(header, known) if header in STOCKED_ITEM else f"if it is a field, rename it or {_READERS}"
        message = f"the column {quoted(header)} is not read: {why}"
        items.report.warn(~items.nowhere, "column_ignored", message)
    return items


def _is_misspelt(header: str, known: Vocabulary, columns: Mapping[str, Any]) -> bool:
    meant = None if header in STOCKED_ITEM else nearest(header, known)
    return meant is not None and meant not in columns


def _from_columns(name: str, columns: Mapping[str, Any], known: Vocabulary, size: int | None = None) -> Items:
    sizes = {-1 if isinstance(one, str) or not hasattr(one, "__len__") else len(one) for one in columns.values()}
    sizes |= set() if size is None else {size}
    if len(sizes) != 1 or -1 in sizes:
        raise refusal(name, "not_a_list", f"{name} needs columns of one length; give single values as keywords")
    index = row_labels(columns)
    if any(_has_index(column) and not column.index.equals(index) for column in columns.values()):
        message = f"the Series in {name} have different indexes, so their rows may not match; put them in one DataFrame"
        raise refusal(name, "conflict", message)
    values = {header: _values(column, known.get(header)) for header, column in columns.items()}
    return Items.from_columns(values, known, Report(sizes.pop()))


def _values(column: Any, kind: Kind | None) -> Sequence[Any] | Column:
    # NumPy would turn an integer code into a float, and lose its last digits, if its column had a gap.
    if library_of(column):
        column = column.to_numpy() if isinstance(kind, Number) and not _is_text_or_flags(column) else column.to_list()
    if not isinstance(column, np.ndarray):
        return _whole(plain_list(column if isinstance(column, list) else list(column)), kind)
    if column.ndim > 1 or (isinstance(kind, Number) and column.dtype.kind in "fiu"):
        return column
    return _whole(plain_list(list(column) if column.dtype.kind in "mM" else column.tolist()), kind)


def _is_text_or_flags(column: Any) -> bool:
    kind = column.dtype
    return not (kind.is_float() or kind.is_integer() if library_of(column) == "polars" else kind.kind in "fiu")


def _whole(values: list[Any], kind: Kind | None) -> list[Any]:
    """One gap makes pandas hold a column of codes or flags as floats, and the sku 417 is not 417.0."""
    if isinstance(kind, Number) or float not in set(map(type, values)):
        return values
    return [int(value) if type(value) is float and value.is_integer() else value for value in values]
