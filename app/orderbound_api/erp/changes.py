"""Compare each item's rule with its new levels, and say which differ."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, TypeAlias

from orderbound import Answers, Failure, Notice, Replenishment
from orderbound.decision import no_progress
from orderbound.decisions.replenishment import DECISION
from orderbound.fields.vocabulary import STOCKED_ITEM
from orderbound_api.erp.chains import Decided, decide_with_chains, unseen_demand
from orderbound_api.erp.lead_times import Past, with_real_lead_times
from orderbound_api.erp.levels import are_same, expected_order, levels_for, levels_for_lots
from orderbound_api.erp.lots import with_usable_stock
from orderbound_api.erp.records import Item, Levels
from orderbound_api.erp.source import batch_of, has_sales, keys_of
from orderbound_api.erp.stockouts import with_stockouts
from orderbound_api.erp.tiers import at_usual_order
from orderbound_api.erp.waste import miscounted_lots, wasteful_rule

Status: TypeAlias = Literal[
    "to_create", "to_update", "created", "updated", "unchanged", "skipped", "refused", "unknown"
]

_PERIOD = STOCKED_ITEM["period"]
_NO_SALES = Notice("no_sales", "it has no sales in the history, so its levels stay as they are")
_NO_COSTS = Notice("no_costs", "it lacks a cost or a price; enter them, or give --service-level or --fill-rate")
_MISSING: dict[str | None, Notice] = {
    "lead_time_days": Notice(
        "no_lead_time", "no supplier's lead time applies to it; add one, or give --lead-time-days"
    ),
    "service_level": _NO_COSTS,
    "unit_cost": _NO_COSTS,
    "price": _NO_COSTS,
}
_NO_SUPPLIER = Notice("no_supplier", "no supplier's lead time applies to it, so it takes --lead-time-days")


@dataclass
class Change:
    item: Item
    status: Status
    levels: Levels | None = None
    answer: Replenishment | None = None
    warnings: list[Notice] = field(default_factory=list)
    error: Notice | None = None

    @property
    def order_quantity(self) -> float | None:
        """Orderbound's own order."""
        return self.answer.order_quantity if self.answer else None

    @property
    def expected_order(self) -> float | None:
        return expected_order(self.item, self.levels) if self.levels else None


def prepared(
    items: Sequence[Item], first: date, last: date, query: Mapping[str, Any], past: Past, *, is_drafted: bool = False
) -> list[Item]:
    """With their usable stock, their sell-outs, and the supplier and lead time to plan with."""
    is_daily = "period" in query and _PERIOD.read(query["period"]) == _PERIOD.read("day")
    items = [
        at_usual_order(with_stockouts(item, first, last, is_daily=is_daily), first, last, query, is_drafted=is_drafted)
        if has_sales(item, first, last)
        else item
        for item in with_usable_stock(items, past.today)
    ]
    return with_real_lead_times(items, past, query)


def plan_changes(
    items: Sequence[Item], first: date, last: date, today: date, query: Mapping[str, Any], past: Past | None = None
) -> tuple[list[Change], tuple[Notice, ...]]:
    """A change for each item, and the warnings about the catalogue as a whole."""

    def decide(wanted: list[Item]) -> Decided[Replenishment]:
        batch = batch_of(wanted, first, last, today, query)
        outcome = DECISION.decide(batch, no_progress)
        return dict(zip(keys_of(batch), Answers.joined(outcome.results), strict=True)), (
            *batch.warnings,
            *outcome.warnings,
        )

    items = prepared(items, first, last, query, past or Past(today))
    items, (answers, warnings) = decide_with_chains(items, first, last, decide)
    unseen = unseen_demand(items, answers)
    return [_change(item, answers.get(item.key), unseen[item.key]) for item in items], tuple(warnings)


def error_of(item: Item, failure: Failure) -> Notice:
    """In the ERP's own terms, where there are any."""
    problem = failure.problems[0]
    own_words = _MISSING.get(problem.field) if problem.code == "missing" else None
    error = own_words or Notice(problem.code, problem.message)
    return next((gap for gap in item.gaps if gap.code == error.code), error)


def _change(item: Item, answer: Replenishment | Failure | None, unseen: float) -> Change:
    if item.obstacle or answer is None:
        return Change(item, "skipped", error=item.obstacle or _NO_SALES)
    if isinstance(answer, Failure):
        return Change(item, "skipped", error=error_of(item, answer))
    if unseen:
        answer = replace(answer, reorder_point=answer.reorder_point + unseen, maximum=answer.maximum + unseen)
    levels = levels_for(item, answer)
    if error := wasteful_rule(item, answer, levels):
        return Change(item, "skipped", answer=answer, warnings=[*item.warnings], error=error)
    status: Status
    if item.rule:
        status = "unchanged" if are_same(item.rule.levels, levels) else "to_update"
    else:
        # An item that is not to be stocked needs no rule.
        status = "to_create" if levels.maximum else "unchanged"
    return Change(item, status, levels, answer, [*answer.warnings, *item.warnings, *_doubts(item, answer, levels)])


def _doubts(item: Item, answer: Replenishment, levels: Levels) -> Iterable[Notice]:
    if item.supply.lead_time_days is None:
        yield _NO_SUPPLIER
    if levels.maximum < (wanted := levels_for_lots(item, answer).maximum):
        cause = f"its maximum is {levels.maximum:g} and not {wanted:g}, since more would not sell in time"
        effect = "so an order may fall short of its lot or least order"
        yield Notice("maximum_cut", f"{cause}, {effect}; agree on smaller orders, or use --draft-orders")
    yield from miscounted_lots(item, answer, expected_order(item, levels))
    counted = item.forecast + item.drafted + item.left_out - item.expired
    position = item.on_hand + item.on_order - item.reserved
    if not math.isclose(counted, position, abs_tol=item.precision / 2):
        message = f"the ERP counts a stock of {counted:g} and not {position:g}, since some open moves are overdue"
        causes = "undated, due after its horizon or bound for another location"
        yield Notice("moves_not_counted", f"{message}, {causes}; correct or confirm them")
