"""What the workers do. Each task takes the path of the stored `Job`, and gives back only a small summary."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from orderbound.answers.batch import Answers
from orderbound.answers.frames import flat_frame, results_frame
from orderbound.cluster.dealing import Dealt, Partition, deal, rows_of
from orderbound.cluster.files import Source, blocks_of, with_files_named
from orderbound.cluster.labelling import Labeller, header_score
from orderbound.cluster.output import write_part
from orderbound.cluster.routing import Router, links_in
from orderbound.cluster.scratch import load, store
from orderbound.decision import Batch, Decision, no_progress
from orderbound.decisions import DECISIONS, replay
from orderbound.fields.limits import Limits
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.model.calendar import Calendar, Event
from orderbound.model.suppliers import group_items, read_suppliers
from orderbound.problems import Notice, refusal
from orderbound.sources.batches import read_batch
from orderbound.sources.finding import FoundTable
from orderbound.sources.keys import keys_of
from orderbound.sources.reading import Reading
from orderbound.sources.sales.histories import histories_of, read_sales_lines
from orderbound.stocking.replay.periods import Extent


@dataclass(frozen=True)
class Job:
    """What all tasks are told. Each step adds what it has found out about the whole."""

    name: str
    query: Mapping[str, Any]
    sources: Mapping[str, Source]
    """The tables that are dealt out, the main one first."""
    heads: Mapping[str, FoundTable]
    whole_tables: Mapping[str, bytes]
    partition_size: int
    format: str
    started: datetime.date
    suppliers_with_rules: Sequence[str] = ()
    shared_routes: pl.DataFrame = field(default_factory=pl.DataFrame)
    dealt: Mapping[str, list[Path]] = field(default_factory=dict)
    days: pl.DataFrame | None = None
    events: tuple[Event, ...] = ()
    periods_back: int | None = None
    models: Sequence[FittedModels] = ()

    @property
    def decision(self) -> Decision:
        return DECISIONS[self.name]

    def labeller(self, kind: str) -> Labeller:
        return Labeller.of(kind, self.heads[kind], self.decision, self.sources[kind].options)

    def table(self, kind: str, partition: Partition) -> FoundTable:
        head, files = self.heads[kind], self.dealt[kind]
        return replace(head, rows=rows_of(partition, files) if files else head.first_rows.clear())


@dataclass(frozen=True)
class Files:
    """Some files of one table."""

    kind: str
    positions: range

    def blocks(self, job: Job, labeller: Labeller, warnings: list[Notice]) -> Iterator[pl.DataFrame]:
        source, head = job.sources[self.kind], job.heads[self.kind]
        score = header_score(self.kind, job.decision, source.options)
        for position in self.positions:
            yield from labeller.labelled(blocks_of(source, position, score, head, warnings))


def find_links(path: Path, files: Files) -> pl.DataFrame:
    job: Job = load(path)
    return links_in(files.blocks(job, job.labeller(files.kind), []), job.suppliers_with_rules)


def deal_rows(path: Path, files: Files) -> tuple[Dealt, Reading, list[Notice]]:
    job: Job = load(path)
    labeller, router, warnings = job.labeller(files.kind), Router(job.shared_routes), list[Notice]()
    blocks, stem = files.blocks(job, labeller, warnings), path.with_name(f"{files.kind}-{files.positions[0]}")
    dealt = deal(map(router.routed, blocks), job.heads[files.kind].first_rows.columns, stem, job.partition_size)
    return dealt, labeller.table.reading, warnings


def read_lines(path: Path, partition: Partition) -> tuple[pl.DataFrame, dict[str, str]]:
    """The days that the partition covers, and how its signs were understood."""
    job: Job = load(path)
    sales = read_sales_lines(job.table("sales", partition), job.sources["sales"].options, Limits())
    if sales.lines.grain is None and sales.table.reading.layout == "rows":
        raise refusal(
            "period_order", "conflict", "rows in a folder have no order, so they need dates; add a date column"
        )
    store(path.with_name(f"lines-{partition.number}"), sales)
    return sales.lines.by_day(), sales.signs


@dataclass(frozen=True)
class ReadPartition:
    account: Mapping[str, Any]
    warnings: tuple[Notice, ...]
    extent: Extent | None
    """For a replay."""
    labels: dict[str, pl.Series]
    """Where there are events to match: the skus, and the locations."""
    calendar: Calendar | None
    unused_suppliers: set[int]
    """By their position in the table."""


def read_partition(path: Path, partition: Partition) -> ReadPartition:
    job: Job = load(path)
    files: dict[str, Any] = {kind: job.table(kind, partition) for kind in job.sources if kind != "sales"}
    files |= {kind: data for kind, data in job.whole_tables.items() if kind != "events"}
    if "sales" in job.sources:
        files["sales"] = histories_of(load(path.with_name(f"lines-{partition.number}")), Limits(), job.days)
    batch = read_batch(job.decision, files, job.query, Limits(), "sales" if "sales" in files else "items")
    store(path.with_name(f"batch-{partition.number}"), batch := replace(batch, started=job.started))
    keys = keys_of(batch.items) if "events" in job.whole_tables else pl.DataFrame()
    listed = read_suppliers(batch.tables.get("suppliers"))
    used = {one.name for one in group_items(batch.items, listed)[0]} if listed else set()
    return ReadPartition(
        account=batch.account,
        warnings=batch.warnings,
        labels={column.name: column.unique() for column in keys},
        calendar=batch.dates,
        unused_suppliers={position for position, one in enumerate(listed.values()) if one.name not in used},
        extent=replay.extent_of(batch) if job.decision is replay.DECISION else None,
    )


def survey_partition(path: Path, partition: Partition) -> list[Survey]:
    job, batch = _batch(path, partition)
    assert job.decision.surveys
    return list(job.decision.surveys(batch))


@dataclass(frozen=True)
class DecidedPartition:
    file: Path
    columns: list[str]
    size: int
    failed: int
    warnings: tuple[Notice, ...]
    sums: Any
    """A replay's, or else the value of the orders where the decision states one."""


def decide_partition(path: Path, partition: Partition) -> DecidedPartition:
    job, batch = _batch(path, partition)
    outcome, frames, size, failed = job.decision.decide(batch, no_progress), [], 0, 0
    for answers in outcome.results:
        frames.append(_frame(job, batch, answers, size))
        size, failed = size + len(answers), failed + int(answers.failed.sum())
    write_part(frames, file := path.with_name(f"part-{partition.number}"), job.format)
    sums = outcome.sums or getattr(outcome.totals, "order_value", None)
    return DecidedPartition(file, frames[0].columns, size, failed, outcome.warnings, sums)


def _batch(path: Path, partition: Partition) -> tuple[Job, Batch]:
    job: Job = load(path)
    batch: Batch = load(path.with_name(f"batch-{partition.number}"))
    dates = batch.dates and replace(batch.dates, events=job.events)
    return job, replace(batch, dates=dates, models=job.models, periods_back=job.periods_back)


def _frame(job: Job, batch: Batch, answers: Answers[Any], start: int) -> pl.DataFrame:
    rows = None if batch.rows is None else batch.rows[start:]
    frame = flat_frame(results_frame(answers, rows, False, **job.decision.shared_columns(batch)), answers.record)
    named = {text: with_files_named(text, job.sources.values()) for text in frame["error"].drop_nulls().unique()}
    return frame.with_columns(pl.col("error").replace(named)) if named else frame
