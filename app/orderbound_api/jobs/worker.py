"""A worker process: it does one job at a time for the server that started it, and ends when that server does."""

import contextlib
import gc
import logging
import os
import pickle
import queue
import sys
import threading
from pathlib import Path

from orderbound import InputError
from orderbound.distributions.factors.table import build_tables
from orderbound_api.errors import ProblemDocument, internal_error, over_memory
from orderbound_api.jobs import scratch
from orderbound_api.jobs.messages import LENGTH, Job, Outcome, framed
from orderbound_api.jobs.running import run_job
from orderbound_api.logs import configure_logs


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    configure_logs("error")
    with contextlib.suppress(OSError):
        # When a container runs out of memory, Linux should kill a worker, not its server.
        Path("/proc/self/oom_score_adj").write_text("1000")
    jobs = queue.SimpleQueue[Job]()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    build_tables()
    # Parsing JSON makes millions of lists, and the collector would keep scanning them all.
    gc.freeze()
    gc.set_threshold(100_000)
    while True:
        with contextlib.suppress(BrokenPipeError):  # The server has gone, and `_listen` is about to end this process.
            replies.write(framed(_outcome(jobs.get())))
            replies.flush()


def _listen(jobs: queue.SimpleQueue[Job]) -> None:
    """Pass on the server's jobs. The pipe closes when the server dies, however it dies, even in the middle of a job."""
    job = None
    try:
        while header := sys.stdin.buffer.read(LENGTH.size):
            jobs.put(job := pickle.loads(sys.stdin.buffer.read(*LENGTH.unpack(header))))
    finally:
        if job is not None:
            scratch.remove(job.scratch_path)
        os._exit(0)


def _outcome(job: Job) -> Outcome:
    try:
        return run_job(job)
    except InputError as error:
        return ProblemDocument.of(error)
    except MemoryError:
        return ProblemDocument.of(over_memory(job.limits))
    except BaseException as error:  # A Rust panic is no Exception.
        logging.getLogger("orderbound").exception("job failed", extra={"request_id": job.request_id})
        return ProblemDocument.of(scratch.no_space() if scratch.is_lack_of_space(error) else internal_error())
