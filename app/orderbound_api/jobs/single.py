"""Jobs that take one record and give one, and how much work a record is."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from orderbound import Answers
from orderbound.analysis.bounds import bounds_on_loss
from orderbound.analysis.compare import compare_methods
from orderbound.analysis.extremal import extremal_distributions_of
from orderbound.analysis.kappa import kappa_of_families, table_of_kappa
from orderbound.analysis.loss import family_loss
from orderbound.analysis.parameters import estimate_parameters
from orderbound.decision import Batch, Decision, no_progress
from orderbound.decisions import orders, replenishment
from orderbound.fields import vocabulary as words
from orderbound.fields.items import Items
from orderbound.fields.kinds import UnreadableError, is_absent, read_number
from orderbound.fields.limits import Limits

_LENGTH_LIMITS = {"history": "max_history", "quantities": "max_quantities", "sample": "max_sample"}
_LISTS = frozenset(
    {*_LENGTH_LIMITS, "forecast", "arrivals", "promotion", "sold_out", "quantiles", "booked", "stock_by_expiry"}
)
_SPANS = ("lead_time_days", "lead_time_std_days", "review_days")
_LOTS = frozenset({"lot_size", "min_order", "fixed_order_cost"})
_COSTLY_FIELDS = _LISTS | {*_SPANS, "shelf_life_days", "lost_sales"}
# An item with any of these would hold up a shared batch.
_SLOW_FIELDS = _LISTS | {"horizon", "lost_sales", "closed_dates", "supplier_closed_dates"}
# Up to these, every job takes some tens of milliseconds at most.
_LIGHT_VALUES, _LIGHT_DAYS, _LIGHT_SIMULATED_ORDERS = 1000, 366, 8


@dataclass(frozen=True)
class SingleJob:
    known: words.Vocabulary
    compute: Callable[[Items], Any]

    def run(self, record: Mapping[str, Any], limits: Limits | None = None) -> Any:
        question = Items.one(record, self.known)
        for name, setting in _LENGTH_LIMITS.items():
            if limits and question.has(name)[0]:
                limits.enforce(setting, len(question[name][0]), f"the length of {name}", name)
        result = self.compute(question)
        return result.only() if isinstance(result, Answers) else result

    def with_defaults(self, record: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
        """The record, with those of the defaults that a row of a batch would take."""
        if not record or not defaults:
            return record or defaults
        filled = Items.one(record, self.known).with_defaults(Items.one(defaults, self.known))
        gaps = (name for name in defaults if is_absent(record.get(name)))
        return record | {name: defaults[name] for name in gaps if filled.has(name)[0]}

    def is_quick(self, record: Mapping[str, Any]) -> bool:
        """Whether it may share a batch with other callers' items without holding them up."""
        return _SLOW_FIELDS.isdisjoint(record) and not _may_be_simulated(record)

    def is_heavy(self, record: Mapping[str, Any], limits: Limits) -> bool:
        """Whether it needs a worker process, which can be stopped, and which refuses what is over a limit."""
        if _COSTLY_FIELDS.isdisjoint(record):
            return False
        # However small, a bootstrap, a simulation of ages, and a pool's training are heavy.
        if "sample" in record or "shelf_life_days" in record or _is_set(record, "pool"):
            return True
        if _may_be_simulated(record) and _is_long_simulation(record):
            return True
        longest = max((_length(record[name]) for name in record.keys() & _LISTS), default=0)
        days = max(_number(record.get(name)) for name in _SPANS)
        return days > _LIGHT_DAYS or longest > min(_LIGHT_VALUES, limits.max_history, limits.max_quantities)


def _is_set(record: Mapping[str, Any], flag: str) -> bool:
    return record.get(flag) not in (None, False, "false")


def _may_be_simulated(record: Mapping[str, Any]) -> bool:
    return _is_set(record, "lost_sales") or ("min_order" in record and "lead_time_days" in record)


def _is_long_simulation(record: Mapping[str, Any]) -> bool:
    """Its time grows with the orders that are out at once, and with the reviews that a lot may last."""
    lead_time, spread, review = (_number(record.get(name)) for name in _SPANS)
    orders = max((lead_time + 2 * spread) / max(review, 1), _length(record.get("arrivals")))
    return orders > _LIGHT_SIMULATED_ORDERS or (_is_set(record, "lost_sales") and not _LOTS.isdisjoint(record))


def _number(value: Any) -> float:
    try:
        return read_number(value)
    except UnreadableError:
        return 0


def _length(values: Any) -> int:
    if isinstance(values, str):
        return 1 + values.count(",") + values.count(";")
    return len(values) if isinstance(values, list | dict) else 0


def _decide(decision: Decision, items: Items) -> Answers[Any]:
    return Answers.joined(decision.decide(Batch(items), no_progress).results)


SINGLE_JOBS = {
    "order_quantity": SingleJob(orders.DECISION.fields, functools.partial(_decide, orders.DECISION)),
    "replenishment": SingleJob(replenishment.DECISION.fields, functools.partial(_decide, replenishment.DECISION)),
    "compare": SingleJob(words.COMPARE_QUESTION, compare_methods),
    "loss": SingleJob(words.LOSS_QUESTION, family_loss),
    "loss_bounds": SingleJob(words.BOUNDS_QUESTION, bounds_on_loss),
    "extremal_distributions": SingleJob(words.BOUNDS_QUESTION, extremal_distributions_of),
    "parameters": SingleJob(words.PARAMETERS_QUESTION, estimate_parameters),
    "kappa": SingleJob(words.KAPPA_QUESTION, kappa_of_families),
    "kappa_table": SingleJob(words.KAPPA_TABLE_QUESTION, table_of_kappa),
}
