"""Check what is asked of a folder, and look at the top of each table."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from orderbound.cluster.files import Source, files_in, read_head
from orderbound.cluster.labelling import DEALT, ORDER_TABLES, header_score
from orderbound.cluster.output import FORMATS
from orderbound.cluster.tasks import Job
from orderbound.decision import Batch, Decision
from orderbound.decisions import DECISIONS
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.model.suppliers import Supplier, read_suppliers
from orderbound.optimize.stock_plan.planning import GOALS
from orderbound.problems import Report, quoted, refusal, suggestion
from orderbound.sources.batches import read_options, with_table
from orderbound.sources.detection import header_score_of_either, lists_items
from orderbound.sources.open_orders.lines import read_open_orders
from orderbound.sources.options import ONLY_FOR_SALES, Options
from orderbound.sources.uploads import unpack

SPLIT_JOBS = tuple(name for name, decision in DECISIONS.items() if decision.surveys)
# An item of these takes many times the time or the memory of others.
_SERIES_A_PARTITION, _OF_HEAVY_JOBS = 25_000, {"replay": 2_000, "supply-plan": 5_000}


def read_request(
    name: str,
    folder: Path,
    tables: Mapping[str, Path],
    query: Mapping[str, Any],
    format: str,
    partition_size: int | None,
) -> Job:
    decision = _splittable(name, query)
    if format not in FORMATS:
        raise refusal("format", "unknown_choice", "the output of a folder must be .parquet or .csv")
    if partition_size is not None and partition_size < 1:
        raise refusal("partition_size", "out_of_range", "partition_size must be 1 or more")
    files = files_in(folder, [path for path in tables.values() if path != folder])
    main: Literal["sales", "items"] = (
        "sales" if "items" in tables or not _lists_items(folder, files, query) else "items"
    )
    if main == "items":
        query = {one: value for one, value in query.items() if one not in ONLY_FOR_SALES - decision.fields.keys()}
    options, sources = read_options(decision, query, main)[0], dict[str, Source]()
    sources[main] = Source(main, folder, files, 0, options)
    for kind in [kind for kind in DEALT if kind in tables and _is_dealt(kind, tables[kind], decision)]:
        number = sum(len(source.files) for source in sources.values())
        sources[kind] = Source(kind, tables[kind], files_in(tables[kind]), number, options.of_part(kind))
    job = Job(
        name=name,
        query=query,
        sources=sources,
        heads={kind: read_head(one, header_score(kind, decision, one.options)) for kind, one in sources.items()},
        whole_tables={kind: _whole(kind, path, decision) for kind, path in tables.items() if kind not in sources},
        partition_size=partition_size or _OF_HEAVY_JOBS.get(name, _SERIES_A_PARTITION),
        format=format,
        started=datetime.date.today(),
    )
    return replace(
        job, query=_settled_for_orders(job, options) | dict(query), suppliers_with_rules=_with_rules(job, options)
    )


def suppliers_in(job: Job, options: Options) -> list[Supplier]:
    if "suppliers" not in job.whole_tables or "suppliers" not in job.decision.tables:
        return []
    batch = with_table(
        Batch(Items({}, Report(0))), "suppliers", job.whole_tables["suppliers"], job.decision, options, Limits()
    )
    return list(read_suppliers(batch.tables.get("suppliers")).values())


def _splittable(name: str, query: Mapping[str, Any]) -> Decision:
    if name not in DECISIONS:
        raise refusal("job", "unknown_choice", f"{quoted(name)} is no job; {suggestion(name, SPLIT_JOBS)}")
    remedy = "give it one file and no scheduler"
    if name not in SPLIT_JOBS:
        message = f"{name} weighs all the items together, so it cannot be split over a folder"
        raise refusal("job", "cannot_split", f"{message}; {remedy}, or choose one of {', '.join(SPLIT_JOBS)}")
    for setting in [one for one in (*GOALS, "only_sku", "only_location") if one in query]:
        message = f"{setting} is about the catalogue as a whole, so {name} cannot be split with it"
        raise refusal(setting, "cannot_split", f"{message}; remove it, or {remedy}")
    return DECISIONS[name]


def _lists_items(folder: Path, files: tuple[Path, ...], query: Mapping[str, Any]) -> bool:
    options, score = header_score_of_either(query)
    return lists_items(read_head(Source("sales", folder, files, 0, options), score), query, Limits())


def _is_dealt(kind: str, path: Path, decision: Decision) -> bool:
    """An empty or idle table is left to the readers, which say so."""
    takes_orders = "on_order" in decision.fields and not decision.looks_back
    is_used = kind == "items" or kind in decision.tables or (kind == "open_orders" and takes_orders)
    return is_used and (kind == "items" or path.is_dir() or path.stat().st_size > 0)


def _whole(kind: str, path: Path, decision: Decision) -> bytes:
    if not path.is_dir():
        return unpack(path.read_bytes(), Limits())
    why = f"has no bearing on {decision.name}; remove it" if kind in DEALT else "must be one file, and not a folder"
    raise refusal(kind, "conflict", f"{kind} {why}")


def _settled_for_orders(job: Job, options: Options) -> dict[str, str]:
    """A partition may have too few orders to show the order of day and month, or the decimal mark."""
    settled: dict[str, str] = {}
    for kind in job.heads.keys() & ORDER_TABLES:
        reading = read_open_orders(job.heads[kind], kind, job.started, options, Limits())[0].reading
        settled |= {f"{kind}_{name}": value for name in ("date_order", "decimal") if (value := getattr(reading, name))}
    return settled


def _with_rules(job: Job, options: Options) -> list[str]:
    """Only a minimum or a maximum ties a supplier's items to each other."""
    if job.name not in ("purchase-orders", "replay"):
        return []
    names = [one.name or "" for one in suppliers_in(job, options) if one.has_minimum or one.has_maximum]
    if names and "supplier" in job.query:
        message = "a default supplier would tie all the items to one order, which cannot be split"
        raise refusal("supplier", "cannot_split", f"{message}; give each item its supplier in the item table")
    return names
