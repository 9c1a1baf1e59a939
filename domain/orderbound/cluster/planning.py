"""The steps from a folder to one file of results."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import polars as pl

from orderbound.cluster import tasks
from orderbound.cluster.accounts import joined_account, joined_warnings, require_agreement
from orderbound.cluster.dealing import Partition, partitions_of
from orderbound.cluster.files import with_files_named
from orderbound.cluster.output import join_parts
from orderbound.cluster.request import suppliers_in
from orderbound.cluster.routing import shared_routes
from orderbound.cluster.scheduling import Scheduler
from orderbound.cluster.scratch import scratch_beside, store
from orderbound.cluster.tasks import DecidedPartition, Files, Job, ReadPartition
from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.forecasting.models import fit_in_turn
from orderbound.forecasting.survey import Survey
from orderbound.model.suppliers import unmatched_suppliers
from orderbound.problems import InputError, Notice, Report, refusal
from orderbound.sources.batches import with_table
from orderbound.sources.options import Options
from orderbound.sources.reading import Reading
from orderbound.sources.sales.lines import joined_days
from orderbound.stocking.replay.periods import Extent
from orderbound.stocking.replay.totals import ReplaySums

_Result = TypeVar("_Result")
# Small files share a task until they are this large, so that each partition has fewer to look into.
_BYTES_A_TASK = 2**22


def plan(job: Job, out: Path, scheduler: Scheduler) -> dict[str, Any]:
    """Writes `out`, and gives the fields of a FolderPlan."""
    with scratch_beside(out) as scratch:
        scheduler.check_workers([scratch, *(source.root for source in job.sources.values())])
        run = _Run(job, scratch, scheduler)
        try:
            run.deal_rows()
            read = run.read_partitions()
            run.fit_pools()
            decided = run.each("deciding", tasks.decide_partition, run.partitions)
        except InputError as error:
            raise type(error)(*(replace(one, message=run.named(one.message)) for one in error.problems)) from None
        if any(one.columns != decided[0].columns for one in decided):
            raise refusal("horizon", "conflict", "in a folder, give a horizon to every item or to none")
        join_parts([one.file for one in decided], out, job.format)
    return {
        "size": sum(one.size for one in decided),
        "failed": sum(one.failed for one in decided),
        "partitions": len(decided),
        "totals": _totals(job, decided),
        "account": run.account,
        "warnings": run.all_warnings(read, decided),
    }


@dataclass
class _Run:
    job: Job
    scratch: Path
    scheduler: Scheduler
    partitions: list[Partition] = field(default_factory=list)
    account: dict[str, Any] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    of_dealing: dict[str, list[Reading]] = field(default_factory=lambda: defaultdict(list))

    def deal_rows(self) -> None:
        linking = [one for kind in self.job.sources for one in self._files(kind) if self._has_links(kind)]
        links = self.each("linking", tasks.find_links, linking) if linking else []
        self.job = replace(self.job, shared_routes=shared_routes(links))
        files, dealt = [one for kind in self.job.sources for one in self._files(kind)], defaultdict(list)
        for own, (rows, reading, warnings) in zip(files, self.each("sorting", tasks.deal_rows, files), strict=True):
            dealt[own.kind].append(rows)
            self.of_dealing["reading" if own.kind == self._main else f"{own.kind}_reading"].append(reading)
            self.warnings += warnings
        self.partitions = partitions_of(dealt[self._main])
        self.job = replace(
            self.job, dealt={kind: [path for one in own for path in one.files] for kind, own in dealt.items()}
        )

    def read_partitions(self) -> list[ReadPartition]:
        if self._main == "sales":
            days, signs = zip(*self.each("reading", tasks.read_lines, self.partitions), strict=True)
            require_agreement(signs)
            self.job = replace(self.job, days=joined_days(days))
        read = self.each("joining", tasks.read_partition, self.partitions)
        self.account = joined_account([one.account for one in read], self.of_dealing)
        self.warnings += [warning for one in read for warning in one.warnings]
        if "events" in self.job.whole_tables:
            self._read_events(read)
        if extents := [one.extent for one in read if one.extent]:
            asked = Items.one({"test_periods": self.job.query.get("test_periods")}, self.job.decision.settings)
            periods = functools.reduce(Extent.joined, extents).periods(asked["test_periods"][0])
            self.job = replace(self.job, periods_back=periods)
        return read

    def fit_pools(self) -> None:
        surveys = (
            one
            for _, one in self.scheduler.run(
                "sampling", tasks.survey_partition, self._stored("sampling"), self.partitions
            )
        )
        whole = functools.reduce(lambda some, others: list(map(Survey.joined, some, others)), surveys)
        self.job = replace(self.job, models=list(fit_in_turn(whole)))

    def each(self, step: str, task: Callable[[Path, Any], _Result], arguments: Sequence[Any]) -> list[_Result]:
        return self.scheduler.in_order(step, task, self._stored(step), arguments)

    def all_warnings(self, read: list[ReadPartition], decided: list[DecidedPartition]) -> list[Notice]:
        """A supplier that one partition does not use may well be another's."""
        of_decisions = [warning for one in decided for warning in one.warnings]
        warnings = [*self.warnings, *(one for one in of_decisions if one.code != "unmatched_supplier")]
        if any(one.code == "unmatched_supplier" for one in of_decisions):
            unused, listed = (
                set.intersection(*(one.unused_suppliers for one in read)),
                suppliers_in(self.job, self._options),
            )
            warnings += unmatched_suppliers([listed[position].name for position in sorted(unused)])
        return [replace(one, message=self.named(one.message)) for one in joined_warnings(warnings)]

    def named(self, message: str) -> str:
        return with_files_named(message, self.job.sources.values())

    @property
    def _main(self) -> str:
        return next(iter(self.job.sources))

    @property
    def _options(self) -> Options:
        return self.job.sources[self._main].options

    def _stored(self, step: str) -> Path:
        store(path := self.scratch / f"job-{step}", self.job)
        return path

    def _has_links(self, kind: str) -> bool:
        roles = self.job.labeller(kind).roles
        return bool(
            roles.keys() & {"replaced_by", "component"} or ("supplier" in roles and self.job.suppliers_with_rules)
        )

    def _files(self, kind: str) -> Iterator[Files]:
        paths, start, size = self.job.sources[kind].files, 0, 0
        for stop, path in enumerate(paths, start=1):
            if (size := size + path.stat().st_size) >= _BYTES_A_TASK or stop == len(paths):
                yield Files(kind, range(start, stop))
                start, size = stop, 0

    def _read_events(self, read: list[ReadPartition]) -> None:
        """Once, since the pool learns from all of them. They are matched with each label by itself."""
        labels = {name: pl.concat([one.labels[name] for one in read]).unique() for name in read[0].labels}
        size = max(map(len, labels.values()))
        items = Items({name: np.resize(column.to_numpy(), size) for name, column in labels.items()}, Report(size))
        batch, data = Batch(items, dates=read[0].calendar), self.job.whole_tables["events"]
        batch = with_table(batch, "events", data, self.job.decision, self._options, Limits())
        self.job = replace(self.job, events=batch.dates.events if batch.dates else ())
        self.account |= batch.account
        self.warnings += batch.warnings


def _totals(job: Job, decided: list[DecidedPartition]) -> dict[str, Any]:
    sums = [one.sums for one in decided]
    if isinstance(sums[0], ReplaySums):
        return dict(vars(functools.reduce(ReplaySums.joined, sums).totals()))
    if job.decision.totals is None:
        return {}
    return {"order_value": None if None in sums else float(f"{math.fsum(sums):.12g}")}
