"""Progress, for work that takes more than a second."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

from tqdm import tqdm

from orderbound.decision import Progress

_FORMAT = "{l_bar}{bar}| {elapsed}<{remaining}"
_TICK_SECONDS, _SECONDS_A_LOG_LINE = 0.25, 30


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    """On a terminal. Its clock runs on through the steps that report no progress, such as reading a large file."""
    shares: list[float] = []
    finished = threading.Event()

    def show() -> None:
        with tqdm(total=1.0, delay=1, miniters=0, smoothing=0, leave=False, disable=None, bar_format=_FORMAT) as bar:
            while not finished.wait(_TICK_SECONDS):
                bar.update(min(sum(shares), 1) - bar.n)

    (thread := threading.Thread(target=show)).start()
    try:
        yield shares.append
    finally:
        finished.set()
        thread.join()


@contextlib.contextmanager
def progress_by_step() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each step on a terminal. A log gets a line when a step begins and ends, and now and then between."""
    logged = 0.0
    with tqdm(leave=False, disable=None, unit="task") as bar:

        def show(step: str, done: int, tasks: int) -> None:
            nonlocal logged
            if not bar.disable:
                if not done:
                    bar.set_description(step, refresh=False)
                    bar.reset(tasks)
                bar.update(done - bar.n)
            elif done in (0, tasks) or time.monotonic() > logged + _SECONDS_A_LOG_LINE:
                logged = time.monotonic()
                print(f"{step}: {done} of {tasks} tasks", file=sys.stderr, flush=True)

        yield show
