"""The folder through which tasks hand their work on. Every worker must see it under the same path."""

import contextlib
import pickle
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any


@contextlib.contextmanager
def scratch_beside(out: Path) -> Iterator[Path]:
    """Only its owner can write there, since workers unpickle what they find."""
    folder = Path(tempfile.mkdtemp(prefix=f".{out.name}.", suffix=".partial", dir=out.parent))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextlib.contextmanager
def written(path: Path) -> Iterator[Path]:
    """Gives a path to write to. The file takes its real name only once it is whole."""
    partial = path.with_name(f"{uuid.uuid4().hex}.partial")
    yield partial
    partial.replace(path)


def store(path: Path, value: object) -> None:
    with written(path) as partial, partial.open("wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)


def load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
