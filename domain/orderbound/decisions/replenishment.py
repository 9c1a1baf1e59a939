"""What to order now for items that are kept in stock, and the levels to keep."""

from typing import Unpack, cast

from orderbound.answers.batch import Answers
from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress
from orderbound.fields import vocabulary as words
from orderbound.fields.items import Items
from orderbound.fields.tables import STOCK_TABLES
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.library.tables import Table
from orderbound.stocking.deciding import by_own_aims, surveys_of_today
from orderbound.stocking.records import Replenishment
from orderbound.stocking.replenishment import answer_replenishments
from orderbound.stocking.terms import unused_limits, with_terms


def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    batch, warnings = with_terms(batch)
    return Outcome(map(answer_replenishments, by_own_aims(batch, advance)), None, (*warnings, *unused_limits(batch)))


DECISION = Decision(
    "replenishment", decide, words.STOCKED_ITEM, Replenishment, tables=STOCK_TABLES, surveys=surveys_of_today
)


@public
def replenishment(**item: Unpack[words.StockedItem]) -> Replenishment:
    """Today's order and the levels of a stocked item, for a service level, a fill rate or the least cost.

    >>> replenishment(mean=10, std=0, period="day", lead_time_days=4, service_level=0.95).reorder_point
    50.0
    """
    (answers,) = decide(Batch(Items.one(item, DECISION.fields))).results
    return cast(Replenishment, answers.only())


@public
def replenishments(
    items: ItemSource,
    *,
    suppliers: Table | None = None,
    past_orders: Table | None = None,
    customer_orders: Table | None = None,
    components: Table | None = None,
    **defaults: Unpack[words.StockedItem],
) -> Answers[Replenishment]:
    """The orders and levels of many stocked items. A wrong item becomes a Failure, and the rest are answered."""
    tables = {"suppliers": suppliers, "past_orders": past_orders, "customer_orders": customer_orders}
    return decided(DECISION, items, defaults, components=components, **tables)[0]
