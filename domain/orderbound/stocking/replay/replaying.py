"""Keep stock through each item's own history, by our orders and by the spreadsheet's. Each order sees only its past."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np
from scipy import special

from orderbound.answers.batch import reject_overflow
from orderbound.arrays import Floats, Ints, Mask, quietly
from orderbound.decision import Batch, Progress
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BATCHES, BOOKINGS, NO_CUSTOMERS, RECEIPTS
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.history.bulk import without_bulk_orders
from orderbound.history.past import LEAST_PAST, check_past
from orderbound.history.summary import summarise
from orderbound.model.calendar import Schedule
from orderbound.model.closures import OpenDays
from orderbound.model.order_rules import Rules
from orderbound.model.shelf_life import Batches
from orderbound.model.stock import STOCK_FIELDS, StockState
from orderbound.policies.spreadsheet import Spreadsheet, recent_moments
from orderbound.stocking.deciding import Decided, by_part
from orderbound.stocking.expiring import with_stock
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.reading import require_schedule
from orderbound.stocking.replay.chains import (
    chain_of,
    echelon_histories,
    free_now,
    in_proportion,
    with_no_sales,
    with_stock_as_fields,
)
from orderbound.stocking.replay.dates import with_life_in_whole_periods, without_days_of_longer_periods
from orderbound.stocking.replay.pace import Pace
from orderbound.stocking.replay.periods import opening_schedule, periods_of
from orderbound.stocking.replay.tally import Ledger, Tally
from orderbound.stocking.shelf_life import read_shelf_life

SAFETY_FACTORS = (-2, -1, -0.5, 0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 7, 10, 15, 25)
# These describe today, and say nothing of the past.
_OF_TODAY = (*STOCK_FIELDS, "arrivals", RECEIPTS, "booked", BOOKINGS, "stock_by_expiry", BATCHES, "discontinued")


class Buyer(Protocol):
    """How orders are decided, from a batch as it was known in some period."""

    def survey(self, then: Batch) -> Survey: ...

    def levels(self, then: Batch) -> Iterable[Decided]: ...

    def orders(self, then: Batch, parts: list[Decided]) -> Floats: ...

    def spreadsheet_orders(self, then: Batch, sheets: Iterable[tuple[Spreadsheet, StockState]]) -> list[Floats]: ...


def replayable(batch: Batch) -> Items:
    """The items without today's stock, and reviewed in whole periods, since the history shows nothing finer."""
    batch = replace(batch, items=with_no_sales(batch.items))
    items = batch.items
    items.require("history", "a replay keeps stock through past demand")
    require_schedule(items)
    check_past(items)
    items = without_days_of_longer_periods(batch).without(*_OF_TODAY)
    if "bulk_above" in items:
        items = items.with_columns(history=without_bulk_orders(items))
    if "overrides" in items:
        # A forecast made today would know the periods that are replayed.
        items = items.without("overrides", "mean", "std", "variance", "cv")
    if "shelf_life_days" in items:
        items = with_life_in_whole_periods(items)
    days = Schedule.of(items).period_days
    review_days = np.maximum(np.round(items.get("review_days", 1.0) / days), 1) * days
    return items.with_columns(review_days=np.where(items.has("order_weekdays"), np.nan, review_days))


def surveys_of_past(batch: Batch, periods: int, buyer: Buyer) -> Iterator[Survey]:
    """One for each period. No pool is wanted where nothing can be ordered."""
    for period in periods_of(batch, periods):
        survey = buyer.survey(period.then)
        yield replace(survey, is_wanted=survey.is_wanted and period.has_orders)


@quietly
def keep_stock(
    batch: Batch, periods: int, buyer: Buyer, models: Iterable[FittedModels], advance: Progress
) -> tuple[Tally, list[Tally]]:
    """Ours and the spreadsheets', from the same opening stock.

    The first spreadsheet has the z of each item's aim, and the others those of `SAFETY_FACTORS`.
    There are `models` for every period.
    """
    items, report = batch.items, batch.items.report
    schedule, lost_sales = opening_schedule(batch, periods), items["lost_sales"] == 1
    shelf_life = read_shelf_life(items.copy(), schedule)
    ours, *theirs = ledgers = [
        Ledger(schedule, lost_sales, periods, shelf_life) for _ in range(2 + len(SAFETY_FACTORS))
    ]
    chain = chain_of(items.copy())
    chain = chain and chain.without_failed_rows(items)
    pace = Pace(batch, periods)
    for now, (planned, fitted) in enumerate(zip(periods_of(batch, periods), models, strict=True)):
        period = planned.without(report.failed)
        then, rows, ordering, lead_steps = period.then.items, period.rows, period.ordering, period.lead_steps
        if len(opening := np.flatnonzero(period.opening[rows])):
            usual = _usual_demand(then, opening)
            for ledger in ledgers:
                ledger.open(rows[opening], usual)
        orders, sold = np.zeros((len(ledgers), items.size)), np.full(items.size, np.nan)
        if period.has_orders:
            pace.before_ordering(now)
            known, stocks = replace(period.then, models=[fitted]), [one.stock(rows, lead_steps) for one in ledgers]
            orders[:, rows] = _orders(known, buyer, ordering[rows], stocks, ours.batches(rows))
            report.reject_from(then.report, rows)
        sold[rows] = np.where(then[NO_CUSTOMERS] == 1, np.nan, period.demand)
        for ledger, quantity in zip(ledgers, orders, strict=True):
            quantity = np.where(ordering & ~report.failed, quantity, 0.0)
            if chain:
                ledger.ship(chain.total(quantity, np.flatnonzero(chain.source >= 0)))
            ledger.order(quantity, ordering, lead_steps)
            ledger.sell(sold)
        advance(1 / periods)
    message = f"history is too short to replay; it needs {LEAST_PAST} observed periods, the lead time, and one more"
    report.reject(ours.tally.periods == 0, "history", "too_short", message)
    return ours.finish(), [ledger.finish() for ledger in theirs]


def _usual_demand(items: Items, rows: Ints) -> Floats:
    histories = echelon_histories(items, chain_of(items.copy()))
    mean, _ = recent_moments(histories[rows])
    return np.where(summarise(histories, rows).fractions[rows] == 0, np.round(mean), mean)


def _orders(
    then: Batch, buyer: Buyer, ordering: Mask, stocks: list[tuple[StockState, Floats]], batches: Batches | None
) -> Floats:
    """A row for each ledger. All the items teach the pool, whether they order or not."""
    (stock, due_in), *theirs = stocks
    parts, chain = [], chain_of(then.items.copy())
    known = replace(then, items=with_stock_as_fields(then.items, chain, stock, due_in, batches)) if chain else then
    for decided, own in by_part(list(buyer.levels(known))):
        rules = replace(decided.inventory.rules, most=np.where(ordering[own], decided.inventory.rules.most, 0.0))
        inventory = replace(decided.inventory, rules=rules)
        if not chain:
            own_batches = batches.take(own) if batches and inventory.shelf_life else None
            inventory = with_stock(replace(inventory, due_in=due_in[own]), stock.take(own), own_batches)
        parts.append(part := replace(decided, inventory=inventory))
        reject_overflow(part.items.report, part.order.quantity)
        then.items.report.reject_from(part.items.report, own)
    inventories = [part.inventory for part in parts]
    schedule = Schedule.of(then.items)
    # The spreadsheet keeps the packs, lots and least orders, but does not look for price breaks within reach.
    rules = Rules(
        *np.hstack([(one.rules.pack, one.rules.least, one.rules.most, one.rules.fixed_cost) for one in inventories])
    )
    by_aim = np.concatenate([np.fmax(_critical_ratio(one), _total_fill_rate(one.inventory)) for one in parts])
    aimed_at = np.fmax.reduce([then.items["service_level"], then.items["fill_rate"], by_aim])
    factors, moments = (
        [special.ndtri(np.clip(aimed_at, 1e-9, 1 - 1e-9)), *SAFETY_FACTORS],
        recent_moments(echelon_histories(then.items, chain)),
    )
    open_days = OpenDays.of(then.items, schedule.period_days)
    periods = schedule.protection_interval
    periods = open_days.periods_between(0 * periods, periods) if open_days else periods
    sheets = (Spreadsheet(rules, *moments, periods, factor) for factor in factors)
    baselines = buyer.spreadsheet_orders(then, zip(sheets, (own for own, _ in theirs), strict=True))
    if chain:
        baselines = [
            in_proportion(chain, np.nan_to_num(wanted) * ordering, free_now(*own), rules)
            for wanted, own in zip(baselines, theirs, strict=True)
        ]
    return np.nan_to_num(np.array([buyer.orders(then, parts), *baselines]))


def _critical_ratio(part: Decided) -> Floats:
    """In a chain it is the customers' own, before that was shared among the places."""
    inventory, echelons = part.inventory, part.echelons
    ratio = inventory.aim.costs.underage / (inventory.aim.costs.underage + inventory.overage_with_waste)
    if not echelons:
        return ratio
    linked = echelons.chain.is_source | ((echelons.chain.source >= 0) & inventory.aim.by_costs)
    linked &= np.isnan(inventory.aim.total_fill_rate)
    return np.where(linked, 1 - np.minimum(echelons.allowed * inventory.miss_factor, 1), ratio)


def _total_fill_rate(inventory: Inventory) -> Floats:
    """As it was asked for, before calibration."""
    return 1 - (1 - inventory.aim.total_fill_rate) * inventory.miss_factor
