"""`orderbound plan`: the file routes, with no server."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from orderbound import InputError
from orderbound.items.vocabulary import SPREADS
from orderbound.ordering.allocation import LIMITS
from orderbound.problems import refusal
from orderbound_api.files import names
from orderbound_api.files.table import find_table
from orderbound_api.files.uploads import unpack
from orderbound_api.files.writing import account_entries
from orderbound_api.jobs.bulk import BULK_JOBS, Results, Work, write_results
from orderbound_api.json_body import looks_like_json
from orderbound_api.options import MEDIA_TYPES
from orderbound_api.settings import Limits

# For each job, its name for an item table and for a sales file.
_JOBS = {
    "order": ("order_quantity_batch", "history_order_quantity"),
    "replenishment": ("replenishment_batch", "history_replenishment"),
    "backtest": ("history_backtest", "history_backtest"),
    "allocation": ("allocation", "allocation"),
}
_MOMENT_COLUMNS = {"mean", "history", *names.known_keys({name: names.ITEMS[name] for name in SPREADS})}
_MAX_ACCOUNT_LINES = 60


def plan(file: Path, items: Path | None, out: Path | None, job: str | None, query: dict[str, Any]) -> int:
    """Returns the number of items that have no answer."""
    limits = Limits()
    format = query.get("format") or (out.suffix.lower().removeprefix(".") if out else "csv")
    if format not in MEDIA_TYPES:
        raise refusal("format", "unknown_choice", "the output must be .csv, .xlsx or .json, or have a --format")
    if out and out.exists() and any(out.samefile(source) for source in (file, items) if source):
        raise refusal("out", "conflict", "the output would overwrite an input; choose another name")
    if out and not out.parent.is_dir():
        raise refusal("out", "missing", f"the folder {out.parent} does not exist; create it first")
    files = {name: unpack(path.read_bytes(), limits) for name, path in (("sales", file), ("items", items)) if path}
    job = job or ("allocation" if query.keys() & LIMITS else "replenishment" if "lead_time_days" in query else "order")
    is_sales = items is not None or not _lists_items(files["sales"], query, limits)

    with tqdm(total=1.0, delay=1, leave=False, disable=None, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        work = Work(files, query, limits, lambda share: bar.update(min(share, 1 - bar.n)))
        results = BULK_JOBS[_JOBS[job][is_sales]](work)
        _write(results, format, out)
    for name, value in account_entries(results.extras())[:_MAX_ACCOUNT_LINES]:
        print(f"{name}: {value if str(value).isprintable() else ascii(value)}", file=sys.stderr)
    return results.failed


def _lists_items(data: bytes, query: dict[str, Any], limits: Limits) -> bool:
    def score(cells: Sequence[str | None]) -> int:
        return len(_MOMENT_COLUMNS & {names.key(cell) for cell in cells if cell})

    if looks_like_json(data) or query.keys() & {"mean", *SPREADS}:
        return True
    if query.keys() & {"date_column", "quantity_column", "count_rows", "period_order"}:
        return False
    try:
        return score(list(find_table(data, score, query.get("sheet"), "sheet", limits).headers.values())) > 0
    except InputError as error:
        return error.problems[0].code == "ambiguous_sheet"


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
