"""Keep stock through each item's own history, by our orders and by the spreadsheet's. Each order sees only its past."""

from dataclasses import replace

import numpy as np

from orderbound.answers.batch import reject_overflow
from orderbound.arrays import Floats, Ints, Mask, objects, quietly
from orderbound.decision import Batch, Progress, no_progress
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import RECEIPTS
from orderbound.history.past import LEAST_PAST, as_of, check_past
from orderbound.model.order_rules import STOCK_FIELDS
from orderbound.stocking.reading import read_aim, stockings
from orderbound.stocking.replenishment import decide_orders
from orderbound.stocking.shop import Shop, Tally
from orderbound.stocking.spans import LeadTime
from orderbound.stocking.spreadsheet import recent_moments, spreadsheet_order

# These describe today, and say nothing of the past.
_OF_TODAY = (*STOCK_FIELDS, "arrivals", RECEIPTS, "discontinued")


def replayable(batch: Batch) -> Items:
    """The items without today's stock, and reviewed in whole periods, since the history shows nothing finer."""
    items = batch.items
    items.require("history", "a replay keeps stock through past demand")
    items.require("period", "say what each value of history is per: day, week or month")
    items.require("lead_time_days", "give the days from placing an order to its arrival")
    check_past(items)
    time = LeadTime.of(items)
    items = items.without(*_OF_TODAY)
    if "overrides" in items:
        # A forecast made today would know the periods that are replayed.
        items = items.without("overrides", "mean", "std", "variance", "cv")
    items.columns["review_days"] = np.maximum(np.round(time.review), 1) * time.days
    return items


@quietly
def keep_stock(batch: Batch, periods: int, advance: Progress) -> tuple[Tally, Tally]:
    """Ours and the spreadsheet's, from the same opening stock."""
    items, time = batch.items, LeadTime.of(batch.items)
    message = "the lead time of {lead} periods leaves none of the {periods} replayed; raise test_periods"
    items.report.reject(
        time.lead >= periods,
        "test_periods",
        "too_short",
        message,
        lead=np.round(time.lead, 2),
        periods=np.full(items.size, periods),
    )
    time = replace(time, lead=np.where(items.report.failed, 0.0, time.lead))
    ours, theirs = (Shop(time, items["lost_sales"] == 1, periods) for _ in range(2))
    for now in range(periods):
        then, rows, demand = as_of(items, periods - now)
        opening = np.flatnonzero(np.isinf(ours.opened[rows]))
        usual = recent_moments(then["history"][opening])[0]
        for shop in (ours, theirs):
            shop.open(rows[opening], now, np.where(_is_whole(then, opening), np.round(usual), usual))
        # An order that would arrive after the last period can change nothing.
        ordering = ours.reviews(now) & (now + time.lead < periods)
        if ordering[rows].any():
            dates = batch.dates and batch.dates.earlier(periods - now)
            _order(replace(batch, items=then, dates=dates), rows, ordering, now, ours, theirs)
            items.report.reject_from(then.report, rows)
        sold = np.full(items.size, np.nan)
        sold[rows] = demand
        for shop in (ours, theirs):
            shop.sell(now, sold)
        advance(1 / periods)
    message = f"history is too short to replay; it needs {LEAST_PAST} observed periods, the lead time, and one more"
    items.report.reject(ours.tally.periods == 0, "history", "too_short", message)
    return ours.finish(), theirs.finish()


def _is_whole(items: Items, rows: Ints) -> Mask:
    return np.array([not (history % 1 > 0).any() for history in items["history"][rows]], dtype=bool)


def _order(then: Batch, rows: Ints, ordering: Mask, now: int, ours: Shop, theirs: Shop) -> None:
    """`then` holds the items in `rows`, as they were known. All of them teach the pool, whether they order or not."""
    then.items.columns |= {"on_hand": ours.on_hand[rows], "arrivals": objects(ours.arrivals(row, now) for row in rows)}
    start = 0
    for part, stocking in stockings(then, no_progress):
        stocking, _, order = decide_orders(part, stocking)
        own = rows[start : start + part.size]
        position: Floats = theirs.on_hand[own] + np.array([theirs.arrivals(row, now).sum() for row in own])
        rival = spreadsheet_order(
            part["history"], stocking.time, read_aim(part, stocking.time), replace(stocking.rules, position=position)
        )
        reject_overflow(part.report, order.quantity + rival)
        placed = np.flatnonzero(ordering[own] & ~part.report.failed)
        ours.order(own[placed], now, order.quantity[placed])
        theirs.order(own[placed], now, rival[placed])
        then.items.report.reject_from(part.report, np.arange(start, start + part.size))
        start += part.size
