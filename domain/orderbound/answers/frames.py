"""Answers as a frame, ready for any of the writers."""

import dataclasses
import functools
import itertools
from collections.abc import Hashable, Iterable
from types import NoneType, UnionType
from typing import Any, Protocol, cast, get_args, get_origin, get_type_hints

import numpy as np
import polars as pl

from orderbound.arrays import Column, Ints
from orderbound.problems import Finding, Problem, Report

_PLAIN = {str: pl.String, float: pl.Float64, int: pl.Int64, bool: pl.Boolean}
_WARNING = pl.Struct({"code": pl.String, "message": pl.String})
ERROR = pl.Struct({"field": pl.String, "code": pl.String, "message": pl.String, "row": pl.Int64})


class AnswerColumns(Protocol):
    """What a frame is made from. `Answers` is one, and calls these functions."""

    record: Any
    columns: dict[str, Column]
    report: Report
    period_start: str | None


def results_frame(
    answers: AnswerColumns, rows: Ints | None = None, in_words: bool = True, /, **shared: str | None
) -> pl.DataFrame:
    """A column for each field of the record, in its order. `shared` and `error` stand on either side of `warnings`.

    `rows` numbers the items as their file does. Without `in_words`, warnings have only their codes, which is quicker.
    """
    types = _field_types(cast(Hashable, answers.record))
    columns = [_series(name, column, types[name]) for name, column in answers.columns.items()]
    columns += [_warnings(answers.report, in_words), _errors(answers.report, rows)]
    frame = pl.DataFrame(columns).with_columns(**{name: pl.lit(value, pl.String) for name, value in shared.items()})
    names = _in_column_order(types, answers.record)
    at = names.index("warnings") if "warnings" in types else len(names)
    order = [*names[:at], *shared, *names[at : at + 1], "error", *names[at + 1 :]]
    return frame.select(order)


def flat_frame(frame: pl.DataFrame, record: type) -> pl.DataFrame:
    """With no lists or records inside. The lists that the record names in `ROWS_BY` give a row for each entry."""
    if lists := getattr(record, "ROWS_BY", ()):
        frame = frame.drop(getattr(record, "NOT_IN_ROWS", ())).explode(*lists)
        if in_place := getattr(record, "IN_PLACE", ()):
            own, others = pl.col(lists[0]).struct, [one for one in frame[lists[0]].struct.fields if one not in in_place]
            frame = frame.with_columns(own.field(*in_place), pl.struct(own.field(*others)).alias(lists[0]))
    for name, kind in frame.schema.items():
        if isinstance(kind, pl.Struct) and name != "error":
            prefix = "" if name in lists else f"{name}_"
            inner = [f"{prefix}{field.name}" for field in kind.fields]
            frame = (
                frame.with_columns(pl.col(name).struct.rename_fields(inner))
                .drop(set(inner) & set(frame.columns))
                .unnest(name)
            )
    for name, kind in frame.schema.items():
        if isinstance(kind, pl.List):
            # A record's first field stands for it, such as a warning's code.
            entry = pl.element().struct[0] if isinstance(kind.inner, pl.Struct) else pl.element().cast(pl.String)
            text = pl.col(name).list.eval(entry.fill_null("")).list.join(";")
            frame = frame.with_columns(pl.when(pl.col(name).list.len() > 0).then(text).alias(name))
    frame = frame.select(_in_column_order(frame.columns, record))
    return frame.with_columns(pl.col("error").struct.field("message").alias("error"))


def _in_column_order(names: Iterable[str], record: type) -> list[str]:
    """A record names in `LAST_COLUMNS` those that would otherwise move a released column from its place."""
    return sorted(names, key=lambda name: name in getattr(record, "LAST_COLUMNS", ()))


@functools.cache
def _field_types(record: Any) -> dict[str, Any]:
    hints = get_type_hints(record)
    return {field.name: _polars_type(hints[field.name]) for field in dataclasses.fields(record)}


def _polars_type(hint: Any) -> Any:
    if isinstance(hint, UnionType):
        return _polars_type(next(option for option in get_args(hint) if option is not NoneType))
    if get_origin(hint) is list:
        return pl.List(_polars_type(*get_args(hint)))
    return _PLAIN.get(hint) or pl.Struct(_field_types(hint))


def _warnings(report: Report, in_words: bool) -> pl.Series:
    size, found = len(report.failed), [finding for finding in report.warnings if len(finding.rows)]
    if not found:
        return pl.Series("warnings", [[]], pl.List(_WARNING)).new_from_index(0, size)
    entries = pl.concat(_warning(finding, in_words) for finding in found)
    return _lists(entries.drop("row").to_struct(), entries["row"].to_numpy(), size).alias("warnings")


def _warning(finding: Finding, in_words: bool) -> pl.DataFrame:
    varies = in_words and finding.values
    message = pl.Series(finding.messages(), dtype=pl.String) if varies else pl.lit(finding.template if in_words else "")
    return pl.DataFrame({"row": finding.rows}).with_columns(code=pl.lit(finding.code), message=message)


def _errors(report: Report, rows: Ints | None) -> pl.Series:
    none, by_row = pl.Series("error", [None], ERROR), report.problems()
    if not by_row:
        return none.new_from_index(0, len(report.failed))
    errors = [row_error(problems, None if rows is None else int(rows[row])) for row, problems in by_row.items()]
    return _spread(pl.Series("error", errors, ERROR), np.array(list(by_row)), none, len(report.failed))


def _spread(values: pl.Series, rows: Ints, filler: pl.Series, size: int) -> pl.Series:
    """A column with these values in these rows."""
    places = np.full(size, len(values))
    places[rows] = np.arange(len(values))
    return pl.concat([values, filler], rechunk=True).gather(places)


def row_error(problems: list[Problem], row: int | None) -> dict[str, str | int | None]:
    """The first problem's field and code, with every problem's message."""
    message = ("" if row is None else f"row {row}: ") + "; ".join(problem.message for problem in problems)
    return {"field": problems[0].field, "code": problems[0].code, "message": message, "row": row}


def _series(name: str, column: Column, kind: Any) -> pl.Series:
    if column.dtype != np.object_:
        return pl.Series(name, column, nan_to_null=True).cast(kind)
    return _from_values(column.tolist(), kind).alias(name)


def _from_values(values: list[Any], kind: Any) -> pl.Series:
    """Lists and records are taken apart into plain columns, since Polars would convert each one by itself."""
    if not kind.is_nested():
        if values and values[-1] is values[0] and values.count(values[0]) == len(values):
            return pl.Series(values[:1], dtype=kind).new_from_index(0, len(values))
        return pl.Series(values, dtype=kind)
    rows = np.flatnonzero([value is not None for value in values])
    given = [value for value in values if value is not None]
    if isinstance(kind, pl.Struct):
        fields = {
            one.name: _from_values([getattr(record, one.name) for record in given], one.dtype) for one in kind.fields
        }
        whole = pl.DataFrame(fields).to_struct()
    else:
        owners = np.repeat(np.arange(len(given)), np.fromiter(map(len, given), int))
        whole = _lists(_from_values(list(itertools.chain.from_iterable(given)), kind.inner), owners, len(given))
    return _spread(whole, rows, pl.Series([None], dtype=kind), len(values))


def _lists(entries: pl.Series, owners: Ints, size: int) -> pl.Series:
    """A list for each of `size` rows, of the entries that it owns."""
    grouped = pl.DataFrame({"owner": owners, "entries": entries}).group_by("owner").agg("entries")
    return _spread(grouped["entries"], grouped["owner"].to_numpy(), pl.Series([[]], dtype=pl.List(entries.dtype)), size)
