"""A frame as CSV that a spreadsheet can open without running any of it."""

import io
from typing import BinaryIO

import polars as pl

_FORMULA_START = r"^(\s*[=+\-@]|[\t\r])"
# Only the service's own words stand in these columns.
_OWN_TEXTS = ("method", "aim", "warnings", "period_start")


def _may_be_run(column: pl.Series) -> bool:
    """Text that starts with a letter sorts after every sign and every ASCII space, and other spaces are not ASCII."""
    least, greatest = column.min(), column.max()
    if not isinstance(least, str) or (least >= "A" and str(greatest) < "\x80"):
        return False
    return column.str.contains(_FORMULA_START).any()


def write_safe_csv(frame: pl.DataFrame, out: BinaryIO, include_header: bool = True) -> None:
    """A leading apostrophe is what keeps a spreadsheet from running a cell as a formula."""
    texts = [column for column in frame.iter_columns() if column.dtype == pl.String and column.name not in _OWN_TEXTS]
    risky = [column for column in texts if _may_be_run(column)]
    guarded = frame.with_columns(column.str.replace(_FORMULA_START, "'$1") for column in risky)
    # Polars would write past a gzip stream, straight to the file beneath it.
    guarded.write_csv(buffer := io.BytesIO(), include_header=include_header)
    out.write(buffer.getbuffer())
