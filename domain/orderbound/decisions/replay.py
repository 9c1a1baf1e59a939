"""What keeping stock by our orders would have done over each item's own history."""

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
from orderbound.history.panels import lengths_of
from orderbound.history.past import LEAST_PAST
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.model.calendar import Schedule
from orderbound.problems import Notice
from orderbound.stocking.reading import period_costs
from orderbound.stocking.replay.records import ItemReplay, Replay, ReplayTotals, as_records, performance
from orderbound.stocking.replay.replaying import keep_stock, replayable

_SETTINGS: words.Vocabulary = {
    "test_periods": Number("Latest periods to replay: 26, or 56 days, but no more than half the history.", 1, 366, True)
}
_USUAL_PERIODS, _USUAL_DAYS = 26, 56


@quietly
def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    items = replayable(batch)
    schedule, longest = Schedule.of(items), int(lengths_of(items, "history").max(initial=0))
    usual = min(_USUAL_DAYS if some(schedule.period_days == 1) else _USUAL_PERIODS, longest // 2)
    periods = int(max(min(batch.settings.get("test_periods", usual)[0], longest - LEAST_PAST), 1))
    subject = "the number of items times test_periods"
    batch.limits.enforce("max_replayed_periods", items.size * periods, subject, "test_periods")
    tallies = keep_stock(replace(batch, items=items), periods, advance)

    costs, value, fixed = period_costs(items, schedule), items.get("unit_cost", 1.0), items.get("fixed_order_cost", 0.0)
    priced = [(one, costs.underage * one.short + costs.overage * one.held + fixed * one.orders) for one in tallies]
    ours, theirs = (performance(tally, cost, value) for tally, cost in priced)
    figures = {
        **ours,
        "periods": tallies[0].periods.astype(int),
        "baseline": objects(as_records(theirs)),
        **notes_of(items),
    }
    answered = np.flatnonzero(~items.report.failed)
    (total,), (baseline,) = (as_records(performance(tally, cost, value, answered)) for tally, cost in priced)
    totals = ReplayTotals(**vars(total), baseline=baseline, test_periods=periods)
    return Outcome([Answers(ItemReplay, items, figures)], totals, tuple(_caveats(batch.items, items)))


def _caveats(given: Items, replayed: Items) -> Iterator[Notice]:
    if some(np.abs(given.get("review_days", 1.0) - replayed["review_days"]) > 0.05 * replayed["review_days"]):
        message = "the history shows only whole periods, so the replay orders every whole number of them"
        yield Notice("review_rounded", f"{message}; set review_days to match, or use a shorter period")
    if some(given["lead_time_std_days"] > 0):
        yield Notice(
            "lead_time_fixed", "the orders allow for lead_time_std_days, but in the replay each arrives on time"
        )
    if any(flags is not None and flags.any() for flags in given.columns.get("sold_out", ())):
        yield Notice("demand_understated", "a period that sold out is replayed at its sales, so true service was lower")


DECISION = Decision("replay", decide, words.STOCKED_ITEM, ItemReplay, _SETTINGS, ReplayTotals, looks_back=True)


@public
def replay(items: ItemSource, *, test_periods: int | None = None, **defaults: Unpack[words.StockedItem]) -> Replay:
    """The service, stock and cost that our orders would have led to, beside those of a planner's spreadsheet.

    >>> replay([{"history": [5] * 30}], period="week", lead_time_days=14, service_level=0.95).fill_rate
    1.0
    """
    answers, totals = decided(DECISION, items, defaults, test_periods=test_periods)
    return Replay(**vars(totals), results=answers)
