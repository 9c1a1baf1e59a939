"""Run a step's tasks: in this process, or on a Dask cluster, which schedules them and runs lost ones again."""

import contextlib
import logging
import os
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from orderbound.problems import InputError, refusal

_Result = TypeVar("_Result")
# Called with the name of a step, the tasks that are done, and all its tasks.
Watcher: TypeAlias = Callable[[str, int, int], object]

_RETRIES, _SECONDS_FOR_A_WORKER = 2, 60
_LOCAL_SETTINGS = {
    "distributed.nanny.pre-spawn-environ": {
        # One worker a core, so a library's own threads would only contend.
        **dict.fromkeys(("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), 1),
        # Dask's own value hands memory back after every array, and fetching it again slows NumPy down.
        "MALLOC_TRIM_THRESHOLD_": None,
    },
    "distributed.worker.profile.enabled": False,
}


class ClusterError(OSError):
    """The cluster could not do the work, though the input may be sound."""


@dataclass(frozen=True)
class Scheduler:
    client: Any
    """A Dask client, or None for this process."""
    watch: Watcher

    def run(
        self, step: str, task: Callable[[Path, Any], _Result], job: Path, arguments: Sequence[Any]
    ) -> Iterator[tuple[int, _Result]]:
        """Each result with the position of its argument, in the order in which they are done."""
        self.watch(step, 0, len(arguments))
        here = ((position, task(job, argument)) for position, argument in enumerate(arguments))
        for done, result in enumerate(self._on_cluster(task, job, arguments) if self.client else here, start=1):
            self.watch(step, done, len(arguments))
            yield result

    def in_order(
        self, step: str, task: Callable[[Path, Any], _Result], job: Path, arguments: Sequence[Any]
    ) -> list[_Result]:
        return [result for _, result in sorted(self.run(step, task, job, arguments), key=lambda pair: pair[0])]

    def check_workers(self, paths: Sequence[Path]) -> None:
        """They must see the same files, and hash and pickle alike."""
        if not self.client:
            return
        try:
            self.client.wait_for_workers(1, _SECONDS_FOR_A_WORKER)
        except TimeoutError:
            raise ClusterError("the cluster has no worker; start one with `dask worker ADDRESS`") from None
        for worker, (versions, unseen) in self.client.run(_outlook, paths).items():
            if versions != (own := _outlook([])[0]):
                raise ClusterError(f"the worker {worker} has {versions}, and this process {own}; install the same")
            if unseen:
                raise ClusterError(f"the worker {worker} cannot see {unseen[0]}; share it under the same path")

    def _on_cluster(
        self, task: Callable[[Path, Any], _Result], job: Path, arguments: Sequence[Any]
    ) -> Iterator[tuple[int, _Result]]:
        from distributed import KilledWorker, as_completed

        name = f"{task.__name__}-{uuid.uuid4().hex}"
        waiting = {
            self.client.submit(_attempt, task, job, argument, key=(name, position), retries=_RETRIES)
            for position, argument in enumerate(arguments)
        }
        try:
            for future in as_completed(waiting, loop=self.client.loop):
                # A result that a dead worker held is computed again, and this waits for it.
                if isinstance(result := future.result(), InputError):
                    raise result
                yield future.key[1], result
                waiting.remove(future)
        except KilledWorker:
            message = "one partition made every worker die that tried it, most likely for lack of memory"
            raise ClusterError(f"{message}; lower the partition size, or give the workers more") from None
        finally:
            self.client.cancel(list(waiting))


@contextlib.contextmanager
def scheduler_at(address: Any, workers: int | None, watch: Watcher) -> Iterator[Scheduler]:
    """`address` is None, "local", a scheduler's address, or a Dask client."""
    if workers is not None and (address != "local" or workers < 1):
        raise refusal("workers", "conflict", "workers must be 1 or more, and is only for the scheduler local")
    if not isinstance(address, str):
        yield Scheduler(address, watch)
        return
    try:
        import dask
        from distributed import Client, LocalCluster
    except ImportError:
        message = "a scheduler needs Dask; install orderbound[cluster], or leave it out to work in one process"
        raise refusal("scheduler", "missing", message) from None
    with contextlib.ExitStack() as stack:
        if address == "local":
            stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
            stack.callback(_restore, dict(os.environ))
            own = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
            address = stack.enter_context(
                LocalCluster(n_workers=workers, threads_per_worker=1, silence_logs=logging.ERROR, **own)
            )
        try:
            client = stack.enter_context(Client(address, set_as_default=False))
        except (OSError, ValueError) as error:
            raise ClusterError(f"no Dask scheduler answers at {address}; start one, or use local ({error})") from None
        yield Scheduler(client, watch)


def _restore(environment: dict[str, str]) -> None:
    """Dask passes its workers' variables through our own environment."""
    os.environ.clear()
    os.environ.update(environment)


def _attempt(task: Callable[[Path, Any], _Result], job: Path, argument: Any) -> _Result | InputError:
    """Wrong input would be wrong again, so it is no failure for Dask to retry."""
    try:
        return task(job, argument)
    except InputError as error:
        return error


def _outlook(paths: Sequence[Path]) -> tuple[str, list[Path]]:
    versions = ", ".join(f"{name} {version(name)}" for name in ("orderbound", "polars", "numpy"))
    return versions, [path for path in paths if not os.access(path, os.R_OK)]
