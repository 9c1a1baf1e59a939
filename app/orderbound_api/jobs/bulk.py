"""Jobs that take a batch or a file, and give results for each item."""

import functools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
import polars as pl

from orderbound import Answers, Failure
from orderbound.items.batch import Items
from orderbound.items.vocabulary import ITEM, METHODS, STOCKED_ITEM, Vocabulary
from orderbound.ordering.allocation import LIMITS, allocate_limit
from orderbound.ordering.backtest import DEFAULT_METHODS, DEFAULT_TEST_PERIODS, Backtest, run_backtest
from orderbound.ordering.orders import answer_orders
from orderbound.ordering.replenishment import answer_replenishments
from orderbound_api.files.results import ERROR, results_frame, row_error
from orderbound_api.files.writing import WRITERS, check_fits
from orderbound_api.jobs.batches import Batch, history_lengths, item_batch, sales_batch
from orderbound_api.json_body import looks_like_json
from orderbound_api.options import BacktestOptions, SalesOptions, TableOptions, beside_sales
from orderbound_api.settings import Limits

# Parts this size keep the working arrays in the processor's cache, and memory flat.
_ITEMS_A_PART, _HISTORY_VALUES_A_PART = 32_768, 500_000
_DAILY_TEST_PERIODS = 28


@dataclass(frozen=True)
class Work:
    files: dict[str, bytes]
    query: dict[str, Any]
    limits: Limits
    advance: Callable[[float], object] = lambda share: None
    """Called with each share of the work that is done."""


@dataclass
class Results:
    format: str | None
    size: int
    frames: Iterable[pl.DataFrame]
    """Computed as they are read, so `failed` is known only afterwards."""
    account: dict[str, Any]
    failed: int = 0
    table: pl.DataFrame | None = None
    """The form for CSV and xlsx, where that differs."""

    def extras(self) -> dict[str, Any]:
        return {"summary": {"total": self.size, "failed": self.failed}, **self.account}


def _answered(batch: Batch, answer: Callable[[Items], Answers[Any]], options: TableOptions, work: Work) -> Results:
    items, size = batch.items, _ITEMS_A_PART
    if "history" in items and items.size:
        size = min(size, 1 + int(_HISTORY_VALUES_A_PART / max(history_lengths(items).mean(), 1)))

    def frames() -> Iterator[pl.DataFrame]:
        for position, part in enumerate(items.parts(size)):
            answers = answer(part)
            shared = {name: np.full(part.size, value, dtype=object) for name, value in batch.shared.items()}
            rows = None if batch.rows is None else batch.rows[position * size :]
            results.failed += int(answers.failed.sum())
            yield results_frame(answers.columns | shared, answers.report, rows)
            work.advance(part.size / max(items.size, 1))

    results = Results(options.format, items.size, frames(), batch.account)
    return results


def _from_items(known: Vocabulary, answer: Callable[[Items], Answers[Any]], work: Work) -> Results:
    options, defaults = TableOptions.read(work.query, known)
    return _answered(item_batch(work.files, defaults, known, options, work.limits), answer, options, work)


def _from_sales(known: Vocabulary, answer: Callable[[Items], Answers[Any]], work: Work) -> Results:
    options, defaults = SalesOptions.read(work.query, beside_sales(known))
    return _answered(sales_batch(work.files, defaults, known, options, work.limits), answer, options, work)


def _allocation(work: Work) -> Results:
    options, defaults = TableOptions.read(work.query, ITEM | LIMITS)
    asked = {name: defaults.pop(name) for name in LIMITS if name in defaults}
    batch = item_batch(work.files, defaults, ITEM, options, work.limits, tuple(LIMITS))
    limit = Items.one(batch.envelope, LIMITS).with_defaults(Items.one(asked, LIMITS))
    allocation = allocate_limit(batch.items, limit, batch.rows)
    frame = results_frame(allocation.results.columns, allocation.results.report, batch.rows)
    figures = {name: value for name, value in vars(allocation).items() if name != "results"}
    return Results(options.format, batch.items.size, [frame], figures | batch.account)


def _backtest(work: Work) -> Results:
    options, defaults = BacktestOptions.read(work.query, beside_sales(ITEM))
    is_json = len(work.files) == 1 and all(map(looks_like_json, work.files.values()))
    batch = (item_batch if is_json else sales_batch)(work.files, defaults, ITEM, options, work.limits)
    daily = not is_json and batch.account["reading"].period == "day"
    periods = options.test_periods or (_DAILY_TEST_PERIODS if daily else DEFAULT_TEST_PERIODS)
    asked = [METHODS[int(code)] for code in np.unique(batch.items["method"][batch.items.has("method")])]
    backtest = run_backtest(batch.items, options.methods or [*asked, *DEFAULT_METHODS], periods, work.advance)
    frame = _scores_frame(backtest)
    account = {"methods": backtest.methods, "best_method": backtest.best_method, "test_periods": periods}
    flat = frame.explode("methods").unnest("methods")
    return Results(
        options.format, frame.height, [frame], account | batch.account, int(batch.items.report.failed.sum()), flat
    )


def _scores_frame(backtest: Backtest) -> pl.DataFrame:
    score = pl.Struct(
        {"method": pl.String} | dict.fromkeys(("cost", "cost_vs_normal", "fill_rate", "service_level"), pl.Float64)
    )
    schema: dict[str, Any] = {
        "sku": pl.String,
        "location": pl.String,
        "periods": pl.Int64,
        "methods": pl.List(score),
        "error": ERROR,
    }
    rows = [
        (one.sku, one.location, None, None, row_error(one.problems, None))
        if isinstance(one, Failure)
        else (one.sku, one.location, one.periods, list(map(vars, one.methods)), None)
        for one in backtest.results
    ]
    return pl.DataFrame(rows, schema=schema, orient="row")


BULK_JOBS: dict[str, Callable[[Work], Results]] = {
    "order_quantity_batch": functools.partial(_from_items, ITEM, answer_orders),
    "replenishment_batch": functools.partial(_from_items, STOCKED_ITEM, answer_replenishments),
    "history_order_quantity": functools.partial(_from_sales, ITEM, answer_orders),
    "history_replenishment": functools.partial(_from_sales, STOCKED_ITEM, answer_replenishments),
    "history_backtest": _backtest,
    "allocation": _allocation,
}


def write_results(results: Results, format: str, out: BinaryIO) -> None:
    table = results.table if format != "json" else None
    check_fits(format, results.size if table is None else table.height)
    WRITERS[format](_one_ahead(results.frames if table is None else [table]), results.extras, out)


def _one_ahead(frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Compute the next part while this one is written."""
    remaining = iter(frames)
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, remaining, None)
        while (frame := coming.result()) is not None:
            coming = pool.submit(next, remaining, None)
            yield frame
