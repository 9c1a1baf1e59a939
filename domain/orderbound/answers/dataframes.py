"""Results as Polars and pandas frames, for Python callers."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import polars as pl

from orderbound.answers.frames import AnswerColumns, flat_frame, results_frame

if TYPE_CHECKING:
    import pandas

_ITEM = "item position"
_DATES = ("period_start", "period_starts")


def answers_to_polars(answers: AnswerColumns) -> pl.DataFrame:
    return _flat(answers).drop(_ITEM)


def answers_to_pandas(answers: AnswerColumns, index: Any) -> "pandas.DataFrame":
    flat = _flat(answers)
    frame = to_pandas(flat.drop(_ITEM))
    if index is None:
        return frame
    # A label that is both the index and a column would be ambiguous to pandas.
    return frame.set_axis(index[flat[_ITEM].to_numpy()]).drop(columns=frame.columns.intersection(index.names))


def _flat(answers: AnswerColumns) -> pl.DataFrame:
    """As a CSV reply, except that a list of numbers stays a list."""
    has_own = answers.period_start is None or not answers.columns.keys().isdisjoint(_DATES)
    nested = results_frame(answers, None, **({} if has_own else {"period_start": answers.period_start}))
    if "warnings" in nested:
        messages = pl.col("warnings").list.eval(pl.element().struct.field("message")).list.join("\n")
        nested = nested.with_columns(warning_messages=messages.replace("", None))
    flat = flat_frame(nested.with_row_index(_ITEM), answers.record)
    spread = ("warnings", *getattr(answers.record, "ROWS_BY", ()), *getattr(answers.record, "NOT_IN_ROWS", ()))
    lists = [name for name, kind in nested.schema.items() if isinstance(kind, pl.List) and name not in spread]
    flat = flat.with_columns(nested[name].gather(flat[_ITEM]) for name in lists)
    return flat.with_columns(pl.col(name).str.to_date("%Y-%m-%d") for name in _DATES if name in flat)


def records_to_polars(records: Sequence[Any]) -> pl.DataFrame:
    """A row for each record; or, if they have `lines`, for each line, with the record's fields before it."""
    rows = [dataclasses.asdict(record) for record in records]
    for row in rows:
        if "warnings" in row:
            row["warnings"] = ";".join(warning["code"] for warning in row["warnings"]) or None
    if rows and "lines" in rows[0]:
        rows = [_beside(row, line) for row in rows for line in row["lines"]]
    return pl.DataFrame(rows, infer_schema_length=None)


def _beside(whole: dict[str, Any], line: dict[str, Any]) -> dict[str, Any]:
    return {f"total_{name}" if name in line else name: value for name, value in whole.items() if name != "lines"} | line


def to_pandas(frame: pl.DataFrame) -> "pandas.DataFrame":
    """Polars' own conversion needs pyarrow."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas; run pip install pandas, or use to_polars") from None

    def converted(column: pl.Series) -> Any:
        if column.dtype.is_numeric() or column.dtype == pl.Date:
            return column.to_numpy()
        if column.dtype == pl.Boolean:
            return pandas.array(column.to_list(), "boolean") if column.has_nulls() else column.to_numpy()
        return pandas.Series(column.to_list(), dtype=str if column.dtype == pl.String else object)

    return pandas.DataFrame({column.name: converted(column) for column in frame})
