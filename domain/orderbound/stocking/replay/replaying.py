"""Keep stock through each item's own history, by our orders and by the spreadsheet's. Each order sees only its past."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from scipy import special

from orderbound.answers.batch import reject_overflow
from orderbound.arrays import Floats, Ints, quietly
from orderbound.decision import Batch, Progress
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import RECEIPTS
from orderbound.history.bulk import without_bulk_orders
from orderbound.history.past import LEAST_PAST, as_of, check_past
from orderbound.history.summary import summarise
from orderbound.model.calendar import Schedule
from orderbound.model.stock import STOCK_FIELDS
from orderbound.policies.spreadsheet import Spreadsheet, recent_moments
from orderbound.stocking.deciding import Decided
from orderbound.stocking.reading import require_schedule
from orderbound.stocking.replay.tally import Ledger, Tally

# From a batch as it was known in some period to its levels.
Decide: TypeAlias = Callable[[Batch], Iterable[Decided]]
SAFETY_FACTORS = (-2, -1, -0.5, 0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 7, 10, 15, 25)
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
    if "bulk_above" in items:
        items = items.with_columns(history=without_bulk_orders(items))
    if "overrides" in items:
        # A forecast made today would know the periods that are replayed.
        items = items.without("overrides", "mean", "std", "variance", "cv")
    return items.with_columns(review_days=np.maximum(np.round(schedule.review), 1) * schedule.period_days)


@quietly
def keep_stock(batch: Batch, periods: int, decide: Decide, advance: Progress) -> tuple[Tally, list[Tally]]:
    """Ours and the spreadsheets', from the same opening stock.

    The first spreadsheet has the z of each item's aim, and the others those of `SAFETY_FACTORS`.
    """
    items, schedule = batch.items, Schedule.of(batch.items)
    message = "the lead time of {lead} periods leaves none of the {periods} replayed; raise test_periods"
    lead, count = np.round(schedule.lead_time, 2), np.full(items.size, periods)
    items.report.reject(schedule.lead_time >= periods, "test_periods", "too_short", message, lead=lead, periods=count)
    schedule = replace(schedule, lead_time=np.where(items.report.failed, 0.0, schedule.lead_time))
    ours, *theirs = ledgers = [
        Ledger(schedule, items["lost_sales"] == 1, periods) for _ in range(2 + len(SAFETY_FACTORS))
    ]
    for now in range(periods):
        then, rows, demand = as_of(items, periods - now)
        opening = np.flatnonzero(np.isinf(ours.opened[rows]))
        usual = _usual_demand(then, opening)
        for ledger in ledgers:
            ledger.open(rows[opening], usual)
        orders, sold = np.zeros((len(ledgers), items.size)), np.full(items.size, np.nan)
        # An order that would arrive after the last period can change nothing.
        ordering = ours.is_review() & (now + schedule.lead_time < periods)
        if ordering[rows].any():
            calendar = batch.dates and batch.dates.earlier(periods - now)
            orders[:, rows] = _orders(replace(batch, items=then, dates=calendar), decide, rows, ours, theirs)
            items.report.reject_from(then.report, rows)
        sold[rows] = demand
        for ledger, quantity in zip(ledgers, orders, strict=True):
            ledger.order(np.where(ordering & ~items.report.failed, quantity, 0.0))
            ledger.sell(sold)
        advance(1 / periods)
    message = f"history is too short to replay; it needs {LEAST_PAST} observed periods, the lead time, and one more"
    items.report.reject(ours.tally.periods == 0, "history", "too_short", message)
    return ours.finish(), [ledger.finish() for ledger in theirs]


def _usual_demand(items: Items, rows: Ints) -> Floats:
    mean, _ = recent_moments(items["history"][rows])
    return np.where(summarise(items["history"], rows).fractions[rows] == 0, np.round(mean), mean)


def _orders(then: Batch, decide: Decide, rows: Ints, ours: Ledger, theirs: list[Ledger]) -> Floats:
    """`then` holds the items in `rows`, as they were known. All of them teach the pool, whether they order or not."""
    orders, start = np.zeros((1 + len(theirs), len(rows))), 0
    for decided in decide(then):
        part, inventory = decided.items, decided.inventory
        own = np.arange(start, start := start + part.size)
        stock, due_in = ours.stock(rows[own])
        orders[0, own] = replace(decided, inventory=replace(inventory, stock=stock, due_in=due_in)).order.quantity
        aimed_at = np.fmax.reduce([part["service_level"], part["fill_rate"], inventory.aim.critical_ratio])
        aimed_at = np.fmax(aimed_at, 1 - (1 - inventory.aim.total_fill_rate) * inventory.miss_factor)
        moments, own_factor = recent_moments(part["history"]), special.ndtri(np.clip(aimed_at, 1e-9, 1 - 1e-9))
        for line, ledger, factor in zip(orders[1:], theirs, [own_factor, *SAFETY_FACTORS], strict=True):
            line[own] = Spreadsheet(inventory.rules, *moments, inventory.schedule, factor).order(
                ledger.stock(rows[own])[0]
            )
        reject_overflow(part.report, orders[:, own].sum(axis=0))
        then.items.report.reject_from(part.report, own)
    return orders
