"""Answers as a frame, ready for any of the writers."""

import numpy as np
import polars as pl

from orderbound import Problem
from orderbound.arrays import Column, Ints
from orderbound.problems import Finding, Report

_WARNING = pl.Struct({"code": pl.String, "message": pl.String})
ERROR = pl.Struct({"field": pl.String, "code": pl.String, "message": pl.String, "row": pl.Int64})


def results_frame(columns: dict[str, Column], report: Report, rows: Ints | None) -> pl.DataFrame:
    """The figures, then `warnings` and `error`. `rows` numbers the items as their file does."""
    frame = pl.DataFrame([_series(name, column) for name, column in columns.items()]).with_row_index("index")
    warnings = [_warnings(warning) for warning in report.warnings if len(warning.rows)]
    if warnings:
        lists = pl.concat(warnings).group_by("index", maintain_order=True).agg(warnings=pl.struct("code", "message"))
        frame = frame.join(lists, on="index", how="left", maintain_order="left")
    empty = pl.lit([], pl.List(_WARNING))
    frame = frame.with_columns(warnings=pl.col("warnings").fill_null(empty) if warnings else empty)
    if not report.errors:
        return frame.with_columns(error=pl.lit(None, ERROR)).drop("index")
    errors = [
        (index, row_error(problems, None if rows is None else int(rows[index])))
        for index, problems in report.problems().items()
    ]
    failures = pl.DataFrame(errors, schema={"index": pl.UInt32, "error": ERROR}, orient="row")
    return frame.join(failures, on="index", how="left", maintain_order="left").drop("index")


def row_error(problems: list[Problem], row: int | None) -> dict[str, str | int | None]:
    """The first problem's field and code, with every problem's message."""
    message = ("" if row is None else f"row {row}: ") + "; ".join(problem.message for problem in problems)
    return {"field": problems[0].field, "code": problems[0].code, "message": message, "row": row}


def _series(name: str, column: Column) -> pl.Series:
    if column.dtype == np.object_:
        return pl.Series(name, column.tolist(), pl.String)
    return pl.Series(name, column, nan_to_null=True)


def _warnings(warning: Finding) -> pl.DataFrame:
    message = pl.Series(warning.messages(), dtype=pl.String) if warning.values else pl.lit(warning.template)
    return (
        pl.Series("index", warning.rows, pl.UInt32).to_frame().with_columns(code=pl.lit(warning.code), message=message)
    )
