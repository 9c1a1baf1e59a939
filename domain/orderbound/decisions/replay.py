"""What keeping stock by our orders would have done over each item's own history."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Unpack

import numpy as np

from orderbound.answers.batch import Answers, notes_of
from orderbound.arrays import objects, quietly, some
from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress
from orderbound.fields import vocabulary as words
from orderbound.fields.items import Items
from orderbound.fields.kinds import Number
from orderbound.fields.tables import REPLAY_TABLES
from orderbound.forecasting.models import fit_in_turn, refit_interval
from orderbound.forecasting.survey import Survey
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.library.tables import Table
from orderbound.model.calendar import Schedule
from orderbound.model.suppliers import read_suppliers
from orderbound.optimize.stock_plan.planning import GOALS, counts_value
from orderbound.optimize.stock_plan.planning import SETTINGS as PLAN_SETTINGS
from orderbound.optimize.stock_plan.records import Basis
from orderbound.optimize.supplier_orders.buying import ReplayBuyer
from orderbound.problems import Notice
from orderbound.stocking.replay.periods import MOST_PERIODS, Extent
from orderbound.stocking.replay.records import ItemReplay, Replay, ReplayTotals
from orderbound.stocking.replay.replaying import keep_stock, replayable, surveys_of_past
from orderbound.stocking.replay.tally import Tally
from orderbound.stocking.replay.totals import ReplaySums, amounts_of, as_records, performance
from orderbound.stocking.terms import with_terms

_SETTINGS: words.Vocabulary = {
    "test_periods": Number(
        "Latest periods to replay: 26, or 56 days, and more for a long lead time.", 1, MOST_PERIODS, True
    ),
    **PLAN_SETTINGS,
}


@quietly
def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    given, warnings = with_terms(batch)
    batch, periods, buyer = _replayed(given)
    items, fitted = (
        batch.items,
        batch.models or fit_in_turn(surveys_of_past(replace(batch, items=batch.items.copy()), periods, buyer)),
    )
    coming, models = itertools.tee(fitted)
    ours, theirs = keep_stock(batch, periods, buyer, coming, advance)
    own, baseline = map(performance, amounts_of(items, [ours, theirs[0]]))
    figures = {**own, "periods": ours.periods.astype(int), "baseline": objects(as_records(baseline)), **notes_of(items)}
    sums = ReplaySums.of(items, [ours, *theirs], periods, refit_interval(models))
    target = batch.settings["total_fill_rate"][0] if buyer.as_plan else None
    totals = sums.totals(plan_target=target, counts_value=counts_value(batch.settings))
    return Outcome(
        [Answers(ItemReplay, items, figures)], totals, (*warnings, *_caveats(given.items, items, ours)), sums
    )


@quietly
def extent_of(batch: Batch) -> Extent:
    """The parts of a catalogue must agree on `test_periods` before they are replayed."""
    return Extent.of(replayable(with_terms(batch)[0]))


@quietly
def _surveys(batch: Batch) -> list[Survey]:
    return list(surveys_of_past(*_replayed(with_terms(batch)[0])))


def _replayed(batch: Batch) -> tuple[Batch, int, ReplayBuyer]:
    items, limits = replayable(batch), batch.limits
    affordable = limits.max_replayed_periods / max(items.size, 1)
    periods = batch.periods_back or Extent.of(items).periods(batch.settings["test_periods"][0], affordable)
    limits.enforce(
        "max_replayed_periods", items.size * periods, "the number of items times test_periods", "test_periods"
    )
    suppliers = read_suppliers(batch.tables.get("suppliers"))
    limited = {key: one for key, one in suppliers.items() if one.has_minimum or one.has_maximum}
    return replace(batch, items=items), periods, ReplayBuyer(bool(batch.settings.has(*GOALS)[0]), limited)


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
    "replay",
    decide,
    words.STOCKED_ITEM,
    ItemReplay,
    _SETTINGS,
    ReplayTotals,
    REPLAY_TABLES,
    looks_back=True,
    surveys=_surveys,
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
