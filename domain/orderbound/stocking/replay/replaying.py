"""Keep stock through each item's own history, by our orders and by the spreadsheet's. Each order sees only its past."""

from dataclasses import replace

import numpy as np
from scipy import special

from orderbound.answers.batch import reject_overflow
from orderbound.arrays import Floats, Ints, quietly
from orderbound.decision import Batch, Progress, no_progress
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import RECEIPTS
from orderbound.history.past import LEAST_PAST, as_of, check_past
from orderbound.history.summary import summarise
from orderbound.model.calendar import Schedule
from orderbound.model.stock import STOCK_FIELDS
from orderbound.policies.spreadsheet import Spreadsheet, recent_moments
from orderbound.stocking.reading import inventories, require_schedule
from orderbound.stocking.replay.tally import Ledger, Tally
from orderbound.stocking.replenishment import decide_by_own_aim

# These describe today, and say nothing of the past.
_OF_TODAY = (*STOCK_FIELDS, "arrivals", RECEIPTS, "discontinued")


def replayable(batch: Batch) -> Items:
    """The items without today's stock, and reviewed in whole periods, since the history shows nothing finer."""
    items = batch.items
    items.require("history", "a replay keeps stock through past demand")
    require_schedule(items)
    check_past(items)
    schedule = Schedule.of(items)
    items = items.without(*_OF_TODAY)
    if "overrides" in items:
        # A forecast made today would know the periods that are replayed.
        items = items.without("overrides", "mean", "std", "variance", "cv")
    return items.with_columns(review_days=np.maximum(np.round(schedule.review), 1) * schedule.period_days)


@quietly
def keep_stock(batch: Batch, periods: int, advance: Progress) -> tuple[Tally, Tally]:
    """Ours and the spreadsheet's, from the same opening stock."""
    items, schedule = batch.items, Schedule.of(batch.items)
    message = "the lead time of {lead} periods leaves none of the {periods} replayed; raise test_periods"
    lead, count = np.round(schedule.lead_time, 2), np.full(items.size, periods)
    items.report.reject(schedule.lead_time >= periods, "test_periods", "too_short", message, lead=lead, periods=count)
    schedule = replace(schedule, lead_time=np.where(items.report.failed, 0.0, schedule.lead_time))
    ours, theirs = ledgers = [Ledger(schedule, items["lost_sales"] == 1, periods) for _ in range(2)]
    for now in range(periods):
        then, rows, demand = as_of(items, periods - now)
        opening = np.flatnonzero(np.isinf(ours.opened[rows]))
        for ledger in ledgers:
            ledger.open(rows[opening], _usual_demand(then, opening))
        orders, sold = np.zeros((2, items.size)), np.full(items.size, np.nan)
        # An order that would arrive after the last period can change nothing.
        ordering = ours.is_review() & (now + schedule.lead_time < periods)
        if ordering[rows].any():
            calendar = batch.dates and batch.dates.earlier(periods - now)
            orders[:, rows] = _orders(replace(batch, items=then, dates=calendar), rows, ours, theirs)
            items.report.reject_from(then.report, rows)
        sold[rows] = demand
        for ledger, quantity in zip(ledgers, orders, strict=True):
            ledger.order(np.where(ordering & ~items.report.failed, quantity, 0.0))
            ledger.sell(sold)
        advance(1 / periods)
    message = f"history is too short to replay; it needs {LEAST_PAST} observed periods, the lead time, and one more"
    items.report.reject(ours.tally.periods == 0, "history", "too_short", message)
    return ours.finish(), theirs.finish()


def _usual_demand(items: Items, rows: Ints) -> Floats:
    mean, _ = recent_moments(items["history"][rows])
    return np.where(summarise(items["history"], rows).fractions[rows] == 0, np.round(mean), mean)


def _orders(then: Batch, rows: Ints, ours: Ledger, theirs: Ledger) -> Floats:
    """`then` holds the items in `rows`, as they were known. All of them teach the pool, whether they order or not."""
    orders, start = np.zeros((2, len(rows))), 0
    for part, inventory in inventories(then, no_progress):
        own = np.arange(start, start := start + part.size)
        stock, due_in = ours.stock(rows[own])
        decided = decide_by_own_aim(part, replace(inventory, stock=stock, due_in=due_in))
        aimed_at = np.fmax.reduce([part["service_level"], part["fill_rate"], inventory.aim.critical_ratio])
        safety_factor = special.ndtri(np.clip(aimed_at, 1e-9, 1 - 1e-9))
        spreadsheet = Spreadsheet(inventory.rules, *recent_moments(part["history"]), inventory.schedule, safety_factor)
        orders[:, own] = decided.order.quantity, spreadsheet.order(theirs.stock(rows[own])[0])
        reject_overflow(part.report, orders[:, own].sum(axis=0))
        then.items.report.reject_from(part.report, own)
    return orders
