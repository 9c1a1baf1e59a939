"""Write a table's rows sorted by route, choose the partitions, and read one partition's rows back."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from orderbound.cluster.scratch import written
from orderbound.fields.vocabulary import LABELS

# These bound a task's memory, at about 40 bytes a cell.
_CELLS_A_FILE, _CELLS_A_PARTITION = 12_000_000, 16_000_000
# A partition reads whole row groups, and so some rows of its neighbours.
_ROW_GROUP = 8192
# Partitions are cut by a sample with about this many points for each.
_POINTS_A_PARTITION = 256


@dataclass(frozen=True)
class Partition:
    number: int
    first_route: int
    last_route: int


@dataclass(frozen=True)
class Dealt:
    """Some of a table's rows, on disk."""

    files: list[Path]
    points: pl.DataFrame
    """A sample of the series and of the cells: each one's `route`, and its `weight` as a share of a partition."""


def deal(blocks: Iterable[pl.DataFrame], columns: Sequence[str], stem: Path, series_a_partition: int) -> Dealt:
    """Each block has its rows' `route`, sku and location."""
    files, points, held = list[Path](), [], list[pl.DataFrame]()
    step, width = max(series_a_partition // _POINTS_A_PARTITION, 1), len(columns)
    rows_a_point = max(_CELLS_A_PARTITION // _POINTS_A_PARTITION // width, 1)

    def flush() -> None:
        files.append(stem.with_name(f"{stem.name}-{len(files)}.parquet"))
        with written(files[-1]) as path:
            pl.concat(held).sort("route").write_parquet(path, compression="lz4", row_group_size=_ROW_GROUP)
        held.clear()

    for block in blocks:
        series = block.select("route", point=pl.struct(LABELS).hash()).filter(pl.col("point") % step == 0).unique()
        cells = block.select("route", point=pl.col("row").hash()).filter(pl.col("point") % rows_a_point == 0)
        points.append(series.with_columns(weight=step / series_a_partition))
        points.append(cells.with_columns(weight=rows_a_point * width / _CELLS_A_PARTITION))
        held.append(block.select("route", *columns))
        if sum(one.height for one in held) * width >= _CELLS_A_FILE:
            flush()
    if held:
        flush()
    return Dealt(files, pl.concat(points).unique("point") if points else pl.DataFrame())


def partitions_of(dealt: Iterable[Dealt]) -> list[Partition]:
    """Of about equal weight. Each holds a sampled row, and so none is empty."""
    points = pl.concat([one.points for one in dealt if one.points.width]).unique("point").sort("route", "point")
    routes, weights = points["route"].to_numpy(), np.cumsum(points["weight"].to_numpy())
    cuts = []
    if len(routes) and (count := int(np.ceil(weights[-1]))) > 1:
        cuts = routes[np.searchsorted(weights, np.arange(1, count) * weights[-1] / count)]
        cuts = np.unique(cuts[cuts < routes[-1]]).tolist()
    ends = itertools.pairwise([-1, *cuts, 2**64 - 1])
    return [Partition(number, before + 1, last) for number, (before, last) in enumerate(ends)]


def rows_of(partition: Partition, files: Sequence[Path]) -> pl.DataFrame:
    """In the order that they had in the folder."""
    first, last = (pl.lit(route, pl.UInt64) for route in (partition.first_route, partition.last_route))
    rows = pl.scan_parquet(list(files), glob=False, hive_partitioning=False).filter(
        pl.col("route").is_between(first, last)
    )
    return rows.drop("route").collect().sort("row")
