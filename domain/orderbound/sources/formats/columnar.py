"""Parquet files, and Polars and pandas frames, as grids of text."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import refusal
from orderbound.sources.formats.cells import STORED_NUMBER, text_of, trimmed
from orderbound.sources.formats.workbook import damage_refused

_BLOCK_CELLS = 2**21
_EXACT_INTEGERS = 2**53
_DAMAGED = "invalid_parquet", "the file is not readable as Parquet; write it again, or save it as CSV"


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and not data[4:5].isalnum() and data[4:5] not in b",;\t|\r\n _-"


def parquet_grids(data: bytes | Path, limits: Limits) -> Iterator[pl.DataFrame]:
    with damage_refused(*_DAMAGED):
        source = io.BytesIO(data) if isinstance(data, bytes) else data
        table = pl.scan_parquet(source, glob=False, hive_partitioning=False).drop("__index_level_0__", strict=False)
        yield from _grids(table, table.select(pl.len()).collect().item(), limits)


def frame_grids(frame: Any, limits: Limits) -> Iterator[pl.DataFrame]:
    if isinstance(frame, pl.LazyFrame):
        frame = frame.collect()
    if isinstance(frame, pl.DataFrame):
        return _grids(frame.lazy(), frame.height, limits)
    if not hasattr(frame, "iloc") or frame.ndim != 2:
        message = f"a table must be a path, bytes, or a pandas or Polars frame, not {type(frame).__name__}"
        raise refusal("body", "unknown_format", message)
    # An index holds data, such as the dates or the skus, unless it merely counts the rows.
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    columns = [_from_pandas(frame.iloc[:, at]).alias(str(at)) for at in range(frame.shape[1])]
    header = [text_of(name[-1] or name[0] if isinstance(name, tuple) else name) for name in frame.columns]
    return _grids(pl.LazyFrame(columns), len(frame), limits, header)


def _from_pandas(column: Any) -> pl.Series:
    """Without pyarrow, which Polars' own conversion needs."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufMm":
        return pl.Series(column.to_numpy({"M": "datetime64[us]", "m": "timedelta64[us]"}.get(column.dtype.kind)))
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return pl.Series([None if is_gap else _cell_text(cell) for cell, is_gap in cells], dtype=pl.String)


def _cell_text(cell: Any) -> str:
    if isinstance(cell, list | tuple | np.ndarray):
        return "[" + ";".join("null" if one is None or one != one else str(one) for one in cell) + "]"
    return text_of(cell)


def _grids(table: pl.LazyFrame, height: int, limits: Limits, header: list[str] | None = None) -> Iterator[pl.DataFrame]:
    schema = table.collect_schema()
    limits.enforce("max_columns", len(schema), "the number of columns")
    if not schema:
        return
    texts = [_text(pl.nth(at), kind).alias(str(at)) for at, kind in enumerate(schema.dtypes())]
    top = pl.DataFrame({str(at): [name] for at, name in enumerate(header or schema.names())})
    step = 1 + _BLOCK_CELLS // len(schema)
    for start in range(0, height or 1, step):
        grid = table.slice(start, step).select(texts).collect()
        yield trimmed(grid if start else pl.concat([top, grid]))


def _text(column: pl.Expr, kind: pl.DataType) -> pl.Expr:
    if isinstance(kind, pl.List | pl.Array):
        entries = (column if isinstance(kind, pl.List) else column.arr.to_list()).cast(pl.List(pl.String), strict=False)
        joined = entries.list.eval(pl.element().replace("NaN", None).fill_null("null")).list.join(";")
        return pl.format("[{}]", joined)
    if kind.is_float() or kind.is_decimal():
        number = column.cast(pl.Float64).fill_nan(None)
        is_whole = (number == number.round()) & (number.abs() < _EXACT_INTEGERS)
        whole = number.cast(pl.Int64, strict=False).cast(pl.String)
        return pl.when(is_whole).then(whole).when(number.is_not_null()).then(STORED_NUMBER + column.cast(pl.String))
    if isinstance(kind, pl.Datetime):
        return column.dt.date().cast(pl.String)
    if isinstance(kind, pl.Duration):
        return _text(column.dt.total_seconds() / 86_400, pl.Float64())
    return pl.when(column.is_not_null()).then(pl.lit("…")) if kind.is_nested() else column.cast(pl.String, strict=False)
