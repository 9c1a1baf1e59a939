"""Each partition's results as a file, and those files as one."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from orderbound.answers.csv import write_safe_csv
from orderbound.cluster.scratch import written

FORMATS = ("parquet", "csv")


def write_part(frames: Sequence[pl.DataFrame], path: Path, format: str) -> None:
    with written(path) as partial, partial.open("wb") as file:
        if format == "parquet":
            pl.concat(frames).write_parquet(file, compression="lz4")
        else:
            for position, frame in enumerate(frames):
                write_safe_csv(frame, file, include_header=position == 0)


def join_parts(parts: Sequence[Path], out: Path, format: str) -> None:
    """Whatever reads `out` finds the whole of this run, or what was there before."""
    whole = parts[0].with_name("whole")
    if format == "parquet":
        pl.scan_parquet(list(parts), glob=False, hive_partitioning=False).sink_parquet(whole)
    else:
        with whole.open("wb") as target:
            for position, part in enumerate(parts):
                with part.open("rb") as file:
                    if position:
                        file.readline()
                    shutil.copyfileobj(file, target)
    whole.replace(out)
