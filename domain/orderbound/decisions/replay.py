"""What keeping stock by our orders would have done over each item's own history."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Unpack

import numpy as np

from orderbound.answers.batch import Answers, notes_of
from orderbound.arrays import Floats, objects, quietly, some, with_nulls
from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress
from orderbound.fields import vocabulary as words
from orderbound.fields.items import Items
from orderbound.fields.kinds import Number
from orderbound.fields.tables import REPLAY_TABLES
from orderbound.history.panels import lengths_of
from orderbound.history.past import LEAST_PAST
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.library.tables import Table
from orderbound.model.calendar import Schedule
from orderbound.model.shelf_life import value_of_waste
from orderbound.model.suppliers import read_suppliers
from orderbound.optimize.stock_plan.planning import GOALS, counts_value
from orderbound.optimize.stock_plan.planning import SETTINGS as PLAN_SETTINGS
from orderbound.optimize.stock_plan.records import Basis
from orderbound.optimize.supplier_orders.buying import ReplayBuyer
from orderbound.problems import Notice
from orderbound.stocking.aims import holding_costs, period_costs
from orderbound.stocking.replay.records import ItemReplay, Replay, ReplayTotals, as_records, performance
from orderbound.stocking.replay.replaying import keep_stock, replayable
from orderbound.stocking.replay.tally import Tally
from orderbound.stocking.replay.verdict import Service, matched, verdict
from orderbound.stocking.shelf_life import read_shelf_life
from orderbound.stocking.terms import with_terms

_SETTINGS: words.Vocabulary = {
    "test_periods": Number("Latest periods to replay: 26, or 56 days, and more for a long lead time.", 1, 366, True),
    **PLAN_SETTINGS,
}
_USUAL_PERIODS, _USUAL_DAYS, _MOST_PERIODS = 26, 56, 366


@quietly
def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    batch, warnings = with_terms(batch)
    items = replayable(batch)
    periods, as_plan = _periods(batch, items), bool(batch.settings.has(*GOALS)[0])
    suppliers = read_suppliers(batch.tables.get("suppliers"))
    limited = {key: one for key, one in suppliers.items() if one.has_minimum or one.has_maximum}
    ours, theirs = keep_stock(replace(batch, items=items), periods, ReplayBuyer(as_plan, limited), advance)
    own, baseline = (performance(tally, *_prices(items, tally)) for tally in (ours, theirs[0]))
    figures = {**own, "periods": ours.periods.astype(int), "baseline": objects(as_records(baseline)), **notes_of(items)}
    totals = _totals(items, batch.settings, periods, [ours, *theirs])
    return Outcome([Answers(ItemReplay, items, figures)], totals, (*warnings, *_caveats(batch.items, items, ours)))


def _periods(batch: Batch, items: Items) -> int:
    """By default the usual number, up to half the history.

    It grows until a protection interval is left after the longest lead time, up to two thirds of the history.
    """
    schedule, longest = Schedule.of(items), int(lengths_of(items, "history").max(initial=0))
    usual = min(_USUAL_DAYS if some(schedule.period_days == 1) else _USUAL_PERIODS, longest // 2)
    answerable = ~items.report.failed & (schedule.lead_time < longest * 2 // 3)
    wanted = min(
        np.ceil(schedule.lead_time + schedule.protection_interval)[answerable].max(initial=0), longest * 2 // 3
    )
    default = max(usual, min(wanted, _MOST_PERIODS, batch.limits.max_replayed_periods / max(items.size, 1)))
    periods = int(max(min(batch.settings.get("test_periods", default)[0], longest - LEAST_PAST), 1))
    subject = "the number of items times test_periods"
    batch.limits.enforce("max_replayed_periods", items.size * periods, subject, "test_periods")
    return periods


def _prices(items: Items, tally: Tally) -> tuple[Floats, Floats, Floats]:
    """Each item's cost over the replay, the value of a unit, and that of all its waste."""
    schedule, fixed = Schedule.of(items), items.get("fixed_order_cost", 0.0)
    costs, wasted = period_costs(items, schedule), value_of_waste(tally.waste, read_shelf_life(items.copy(), schedule))
    no_customers = items[words.NO_CUSTOMERS] == 1
    holding = np.where(no_customers & (tally.held == 0), 0.0, holding_costs(items, schedule))
    underage, overage = np.where(no_customers, (0 * holding, holding), (costs.underage, costs.overage))
    cost = underage * tally.short + overage * tally.held + fixed * tally.orders + wasted
    return cost, items.get("unit_cost", 1.0), wasted


def _totals(items: Items, settings: Items, periods: int, tallies: list[Tally]) -> ReplayTotals:
    """The tallies are ours, the baseline's, and then the other spreadsheets'."""
    rows = np.flatnonzero(~items.report.failed)
    totals = [as_records(performance(tally, *_prices(items, tally), rows))[0] for tally in tallies]
    value, as_plan = items.get("unit_cost", 1.0)[rows], settings.has(*GOALS)[0]
    by_value = np.array([value @ tally.served[rows] / (value @ tally.demand[rows]) for tally in tallies])

    aimed = rows[items[words.NO_CUSTOMERS][rows] != 1]
    target = "service_level" if not as_plan and items.has("service_level")[aimed].all() else "fill_rate"
    name, reached = target.replace("_", " "), np.array([getattr(one, target) for one in totals], dtype=float)
    if counts_value(settings):
        name, reached = "fill rate by value", by_value
    targets = np.unique(settings["total_fill_rate"] if as_plan else items[target][aimed])
    service = Service(name, reached[0], reached[2:], targets[0] if len(targets) == 1 else np.nan)
    ours, baseline, *others = totals
    by_costs = not as_plan and not items.has(*words.TARGETS)[aimed].any()
    least_cost = np.array([one.cost for one in others], dtype=float).min() if by_costs else np.nan
    same_service = matched(service, others)
    return ReplayTotals(
        **vars(ours),
        baseline=baseline,
        test_periods=periods,
        fill_rate_by_value=with_nulls(by_value)[0],
        matched_baseline=same_service,
        verdict=verdict(service, ours, same_service, least_cost),
    )


def _caveats(given: Items, replayed: Items, tally: Tally) -> Iterator[Notice]:
    if count := int((~replayed.report.failed & (tally.periods < Schedule.of(replayed).protection_interval)).sum()):
        message = f"for {count} item(s), less than one lead time and review was left to count, which shows little"
        yield Notice("short_replay", f"{message}; send a longer history, or raise test_periods")
    if some(np.abs(given.get("review_days", 1.0) - replayed["review_days"]) > 0.05 * replayed["review_days"]):
        message = "the history shows only whole periods, so the replay orders every whole number of them"
        yield Notice("review_rounded", f"{message}; set review_days to match, or use a shorter period")
    if some(np.abs(given["shelf_life_days"] - replayed["shelf_life_days"]) > 0.05 * replayed["shelf_life_days"]):
        message = "the history shows only whole periods, so in the replay a life is a whole number of them"
        yield Notice("life_rounded", f"{message}; replay sales by day to see their true waste")
    if some(given["lead_time_std_days"] > 0):
        yield Notice(
            "lead_time_fixed", "the orders allow for lead_time_std_days, but in the replay each arrives on time"
        )
    if any(flags is not None and flags.any() for flags in given.columns.get("sold_out", ())):
        yield Notice("demand_understated", "a period that sold out is replayed at its sales, so true service was lower")


DECISION = Decision(
    "replay", decide, words.STOCKED_ITEM, ItemReplay, _SETTINGS, ReplayTotals, REPLAY_TABLES, looks_back=True
)


@public
def replay(
    items: ItemSource,
    *,
    suppliers: Table | None = None,
    past_orders: Table | None = None,
    components: Table | None = None,
    test_periods: int | None = None,
    total_fill_rate: float | None = None,
    stock_budget: float | None = None,
    fill_rate_by: Basis | None = None,
    **defaults: Unpack[words.StockedItem],
) -> Replay:
    """The service, stock and cost that our orders would have led to, beside those of a planner's spreadsheet.

    With total_fill_rate or stock_budget, each period's orders are those of that stock plan.

    >>> replay([{"history": [5] * 30}], period="week", lead_time_days=14, service_level=0.95).fill_rate
    1.0
    """
    goal = {"total_fill_rate": total_fill_rate, "stock_budget": stock_budget, "fill_rate_by": fill_rate_by}
    tables = {"suppliers": suppliers, "past_orders": past_orders}
    answers, totals = decided(
        DECISION, items, defaults, test_periods=test_periods, components=components, **tables, **goal
    )
    return Replay(**vars(totals), results=answers)
