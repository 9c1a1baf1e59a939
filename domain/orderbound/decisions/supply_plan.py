"""What to buy and when for the coming months, on each item's calendar and terms."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from orderbound.arrays import quietly
from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress
from orderbound.fields import vocabulary as words
from orderbound.fields.tables import STOCK_TABLES
from orderbound.forecasting.survey import Survey
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.library.tables import Table
from orderbound.model.calendar import Schedule
from orderbound.model.timetable import Timetable
from orderbound.problems import Notice
from orderbound.stocking.deciding import by_own_aims
from orderbound.stocking.reading import survey_of
from orderbound.stocking.supply_plan.answering import PlannedPart, totals_of
from orderbound.stocking.supply_plan.records import ItemPlan, SupplyPlan, SupplyTotals
from orderbound.stocking.supply_plan.steps import check_chains, read_horizon
from orderbound.stocking.terms import unused_limits, with_terms

# Waiting for an order day, and then for a delivery day, can make a later span this much longer than today's.
_DAYS_OF_WAITING = 14


@quietly
def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    batch, warnings = _checked(batch)
    parts = list(map(PlannedPart.of, by_own_aims(replace(batch, models=[batch.fitted(_survey)]), advance)))
    return Outcome(map(PlannedPart.answers, parts), totals_of(parts), (*warnings, *unused_limits(batch)))


@quietly
def _checked(batch: Batch) -> tuple[Batch, tuple[Notice, ...]]:
    batch, warnings = with_terms(batch, dated=True)
    items, timetable = batch.items, Timetable.of(batch.items)
    check_chains(items, horizon := read_horizon(items))
    days_a_review = np.where(timetable.by_weekday, 7 / timetable.order_days.size, timetable.review)
    reviews = horizon * Schedule.of(items).period_days / days_a_review
    subject = "the number of periods, or of chances to order, in all the items' horizons"
    batch.limits.enforce("max_replayed_periods", np.maximum(horizon, reviews).sum(), subject, "horizon")
    return batch, warnings


@quietly
def _survey(batch: Batch) -> Survey:
    schedule, closed = Schedule.of(batch.items), Timetable.of(batch.items).supplier_closed
    waiting = ((closed.end - closed.start).sum(axis=1) + _DAYS_OF_WAITING) / schedule.period_days
    # Whether stock is in excess is judged by a year's forecast, however short the horizon.
    return survey_of(batch, np.maximum(read_horizon(batch.items.copy()) + waiting, schedule.periods_a_year))


DECISION = Decision(
    "supply-plan",
    decide,
    words.PLANNED_ITEM,
    ItemPlan,
    totals=SupplyTotals,
    tables=STOCK_TABLES,
    surveys=lambda batch: [_survey(_checked(batch)[0])],
)


@public
def supply_plan(
    items: ItemSource,
    *,
    suppliers: Table | None = None,
    past_orders: Table | None = None,
    customer_orders: Table | None = None,
    components: Table | None = None,
    **defaults: Unpack[words.PlannedItem],
) -> SupplyPlan:
    """Dated orders for `horizon` periods, the stock with its band, the spend, and what to do today.

    >>> (item,) = supply_plan([{"mean": 10, "std": 0, "on_hand": 10}], period="day", lead_time_days=1, horizon=7,
    ...                       order_weekdays="mon,thu", today="2027-01-04", service_level=0.95)
    >>> [(order.order_date, order.order_quantity) for order in item.orders]
    [('2027-01-04', 30.0), ('2027-01-07', 40.0)]
    """
    tables = {"suppliers": suppliers, "past_orders": past_orders, "customer_orders": customer_orders}
    answers, totals = decided(DECISION, items, defaults, components=components, **tables)
    return SupplyPlan(results=answers, **vars(totals))
