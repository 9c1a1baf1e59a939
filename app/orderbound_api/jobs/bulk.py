"""Run any decision on any source, and write its results."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, BinaryIO

from orderbound.answers.frames import results_frame
from orderbound.decision import Decision, Progress, Source, no_progress
from orderbound.decisions import DECISIONS
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.forecasting.survey import is_by_auto
from orderbound.sources.batches import read_batch
from orderbound_api.jobs.messages import job_name
from orderbound_api.writing import purchasing, supply_plan
from orderbound_api.writing.formats import WRITERS, Part

_OWN_WRITERS = {("purchase-orders", "xlsx"): purchasing.write_xlsx, ("supply-plan", "xlsx"): supply_plan.write_xlsx}


_SOURCES: tuple[Source | None, ...] = ("items", "sales", None)
BULK_JOBS = {job_name(one, source): (one, source) for one in DECISIONS.values() for source in _SOURCES}


@dataclass(frozen=True)
class Work:
    files: dict[str, bytes]
    query: dict[str, Any]
    limits: Limits
    format: str = "json"
    advance: Progress = no_progress


@dataclass
class Results:
    decision: Decision
    parts: Iterable[Part]
    """They are computed as they are read, so `size` and `failed` are known only afterwards."""
    account: dict[str, Any]
    size: int = 0
    failed: int = 0

    def extras(self) -> dict[str, Any]:
        return {"summary": {"total": self.size, "failed": self.failed}, **self.account}


def decide(decision: Decision, source: Source | None, work: Work) -> Results:
    query = {name: value for name, value in work.query.items() if name != "format"}
    batch = read_batch(decision, work.files, query, work.limits, source)
    outcome = decision.decide(batch, work.advance)
    shared = decision.shared_columns(batch)

    def parts() -> Iterator[Part]:
        in_words = work.format != "csv"
        for answers in outcome.results:
            rows = None if batch.rows is None else batch.rows[results.size :]
            results.size += len(answers)
            results.failed += int(answers.failed.sum())
            yield Part(results_frame(answers, rows, in_words, **shared), answers.record)

    totals = vars(outcome.totals) if outcome.totals else {}
    whole = {"pool": _is_pooled(batch.items), "warnings": [*batch.warnings, *outcome.warnings]}
    results = Results(decision, parts(), {**totals, **whole, **batch.account})
    return results


def _is_pooled(items: Items) -> bool:
    """Only auto learns from a pool."""
    if not items.mentions("pool"):
        return False
    return bool(((items["pool"] == 1) & items.has("history") & is_by_auto(items)).any())


def write_results(results: Results, format: str, out: BinaryIO) -> None:
    write = _OWN_WRITERS.get((results.decision.name, format), WRITERS[format])
    write(_one_ahead(results.parts), results.extras, out)


def _one_ahead(parts: Iterable[Part]) -> Iterator[Part]:
    """Compute the next part while this one is written."""
    remaining = iter(parts)
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, remaining, None)
        while (part := coming.result()) is not None:
            coming = pool.submit(next, remaining, None)
            yield part
