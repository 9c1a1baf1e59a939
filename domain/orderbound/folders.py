"""Any decision that can be split, on a folder of files that is too large for one process."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, Unpack

from orderbound.fields import vocabulary as words
from orderbound.library.signatures import public
from orderbound.problems import Notice, refusal
from orderbound.sources.python import as_query

Place: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class FolderPlan:
    """What is known of the whole, beside the file of results."""

    size: int
    failed: int
    """The items with an `error` instead of an answer."""
    partitions: int
    totals: Mapping[str, Any]
    """A replay's totals, or the `order_value` of purchase orders or a supply plan."""
    account: Mapping[str, Any]
    """How the files were read."""
    warnings: list[Notice]


@public
def plan_folder(
    folder: Place,
    out: Place,
    *,
    job: str = "replenishment",
    scheduler: Any = None,
    workers: int | None = None,
    partition_size: int | None = None,
    progress: Callable[[str, int, int], object] | None = None,
    format: str | None = None,
    items: Place | None = None,
    open_orders: Place | None = None,
    customer_orders: Place | None = None,
    components: Place | None = None,
    suppliers: Place | None = None,
    past_orders: Place | None = None,
    events: Place | None = None,
    parameters: Mapping[str, Any] | None = None,
    **defaults: Unpack[words.PlannedItem],
) -> FolderPlan:
    """Answer the sales or the items in a `folder` of Parquet or CSV files, as if they were one file.

    `out` is a .parquet or .csv file, unless `format` names its kind. It appears only once it is whole. `job` is
    forecast, order, replenishment, purchase-orders, supply-plan or replay. Fields given as keywords are the defaults
    of every item, and `parameters` holds any others of the job's route, such as `{"test_periods": 13}`.

    `scheduler` is "local" for `workers` processes on this machine, the address of a Dask scheduler, or a Dask client.
    With None, this process does the work. `partition_size` is the number of series that a task takes. `progress` is
    called with the name of a step, its tasks that are done, and all its tasks.

    Each table is a path, and the first four may be folders too.
    """
    from orderbound.cluster.planning import plan
    from orderbound.cluster.request import read_request
    from orderbound.cluster.scheduling import scheduler_at

    given = {"items": items, "open_orders": open_orders, "customer_orders": customer_orders, "components": components}
    given |= {"suppliers": suppliers, "past_orders": past_orders, "events": events}
    tables = {name: _absolute(place) for name, place in given.items() if place is not None}
    source, target = _absolute(folder), _absolute(out)
    if any(map(target.is_relative_to, (source, *tables.values()))):
        raise refusal("out", "conflict", "the output would become part of the input; write it somewhere else")
    if not target.parent.is_dir() or target.is_dir():
        raise refusal(
            "out", "missing", f"{target} must be a file in a folder that exists; create it, or choose another"
        )
    format = format or target.suffix.lower().removeprefix(".")
    request = read_request(
        job.replace("_", "-"), source, tables, as_query({**(parameters or {}), **defaults}), format, partition_size
    )
    with scheduler_at(scheduler, workers, progress or (lambda step, done, tasks: None)) as running:
        return FolderPlan(**plan(request, target, running))


def _absolute(place: Place) -> Path:
    """A worker has another working folder."""
    return Path(place).expanduser().resolve()
