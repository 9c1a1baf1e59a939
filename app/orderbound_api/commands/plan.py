"""`orderbound plan`: the file routes, with no server."""

import shutil
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any

from orderbound import plan_folder
from orderbound.decisions import DECISIONS
from orderbound.problems import refusal
from orderbound.sources.uploads import unpack
from orderbound_api.commands.progress import progress_bar, progress_by_step
from orderbound_api.jobs.bulk import Results, Work, decide, write_results
from orderbound_api.options import MEDIA_TYPES
from orderbound_api.settings import LimitSettings
from orderbound_api.writing.account import account_entries

_MAX_ACCOUNT_LINES = 60
_TOO_LONG_TO_PRINT = ("orders", "suppliers", "curve", "spend", "actions")
# With no --job, the first of these whose flags were given.
_IMPLIED_JOBS = {
    "purchase-orders": {"suppliers"},
    "stock-plan": {"total_fill_rate", "stock_budget"},
    "allocation": {"budget", "capacity"},
    "replenishment": {"lead_time_days", "past_orders", "customer_orders", "components"},
}


def plan(
    file: Path,
    tables: dict[str, Path],
    out: Path | None,
    job: str | None,
    query: dict[str, Any],
    spread: dict[str, Any],
) -> int:
    """`spread` says how to split the work. Returns the number of items that have no answer."""
    job = job or next((name for name, flags in _IMPLIED_JOBS.items() if flags & {*query, *tables}), "order")
    if spread or any(path.is_dir() for path in (file, *tables.values())):
        failed, account = _plan_folder(file, out, {**tables, **spread, "job": job, "parameters": query})
    else:
        failed, account = _plan_file(file, tables, out, job, query)
    account = {name: value for name, value in account.items() if name not in _TOO_LONG_TO_PRINT}
    for name, value in account_entries(account)[:_MAX_ACCOUNT_LINES]:
        print(f"{name}: {value if str(value).isprintable() else ascii(value)}", file=sys.stderr)
    return failed


def _plan_folder(folder: Path, out: Path | None, arguments: dict[str, Any]) -> tuple[int, dict[str, Any]]:
    # A job runner stops a run with this signal, and the scratch folder is removed only if Python unwinds.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory() as temporary, progress_by_step() as progress:
        done = plan_folder(folder, target := out or Path(temporary, "plan.csv"), progress=progress, **arguments)
        if out is None:
            with target.open("rb") as results:
                shutil.copyfileobj(results, sys.stdout.buffer)
    summary = {"total": done.size, "failed": done.failed, "partitions": done.partitions}
    return done.failed, {"summary": summary, **done.totals, "warnings": done.warnings, **done.account}


def _plan_file(
    file: Path, tables: dict[str, Path], out: Path | None, job: str, query: dict[str, Any]
) -> tuple[int, dict[str, Any]]:
    limits = LimitSettings().limits
    format = query.get("format") or (out.suffix.lower().removeprefix(".") if out else "csv")
    if format not in MEDIA_TYPES:
        raise refusal("format", "unknown_choice", "the output must be .csv, .xlsx or .json, or have a --format")
    if out and out.exists() and any(out.samefile(source) for source in (file, *tables.values())):
        raise refusal("out", "conflict", "the output would overwrite an input; choose another name")
    if out and not out.parent.is_dir():
        raise refusal("out", "missing", f"the folder {out.parent} does not exist; create it first")
    # Unless an item table stands beside it, only its contents say what the file is.
    paths = {"sales" if "items" in tables else "file": file, **tables}
    files = {name: unpack(path.read_bytes(), limits) for name, path in paths.items()}
    with progress_bar() as advance:
        results = decide(DECISIONS[job], None, Work(files, query, limits, format, advance))
        _write(results, format, out)
    return results.failed, results.extras()


def _write(results: Results, format: str, out: Path | None) -> None:
    if out is None:
        return write_results(results, format, sys.stdout.buffer)
    if out.exists() and not out.is_file():
        with out.open("wb") as stream:
            return write_results(results, format, stream)
    # Whatever reads the output must never find half a plan.
    partial = out.with_name(f".{out.name}.partial")
    try:
        with partial.open("wb") as stream:
            write_results(results, format, stream)
        partial.replace(out)
    finally:
        partial.unlink(missing_ok=True)
    return None
