"""Set up .venv with the pinned versions, then run one task in it.

python3 run.py serve [options]   the service
python3 run.py test [options]    the tests
python3 run.py lint              ruff, mypy and import-linter
python3 run.py bench [options]   the speed benchmark
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")

# Its own dependencies are for plotting and documentation, which the benchmark never imports.
PEER = ["--no-deps", "stockpyl==1.0.2"]
SERVICE, EVERYTHING = ["--editable", "."], ["--editable", ".[dev]"]
TASKS = {
    "serve": ([SERVICE], [["orderbound", "serve"]]),
    "test": ([EVERYTHING], [["pytest"]]),
    "lint": ([EVERYTHING], [["ruff", "check"], ["ruff", "format", "--check"], ["mypy", "--strict"], ["lint-imports"]]),
    "bench": ([EVERYTHING, PEER], [["python", "benchmarks/speed.py"]]),
}


def call(program: str, *arguments: str) -> None:
    if status := subprocess.call([str(BIN / program), *arguments], cwd=ROOT):
        sys.exit(status)


def install(what: list[str]) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = VENV / f"installed-{hashlib.sha256(recipe + ' '.join(what).encode()).hexdigest()[:16]}"
    if stamp.exists():
        return
    print(f"Installing {what[-1]} into {VENV.name}", file=sys.stderr, flush=True)
    if not any(BIN.glob("pip*")):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    call("python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt", *what)
    stamp.touch()


def main(task: str = "", *options: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Orderbound needs Python 3.11 or later.")
    if task not in TASKS:
        sys.exit(__doc__)
    needs, commands = TASKS[task]
    for what in needs:
        install(what)
    if task == "serve" and os.name != "nt":
        # The service takes this process's place, so that signals reach it.
        os.execv(BIN / "orderbound", [*commands[0], *options])
    for command in commands:
        call(*command, *options)


if __name__ == "__main__":
    main(*sys.argv[1:])
