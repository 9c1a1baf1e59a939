"""How much to order for one period."""

from typing import Unpack, cast

from orderbound.answers.batch import Answers
from orderbound.arrays import some
from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress, parts_of
from orderbound.fields import vocabulary as words
from orderbound.fields.items import Items
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.ordering.horizon import answer_horizon, survey_by_period
from orderbound.ordering.orders import answer_orders
from orderbound.ordering.records import Answer


def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    items, horizon = batch.items, 1
    if "horizon" in items:
        horizon = int(items.get("horizon", 1.0).max(initial=1))
        batch.limits.enforce(
            "max_forecast_periods", items.size * horizon, "the number of items times horizon", "horizon"
        )
    models, answer = batch.fitted(survey_by_period), answer_horizon if some(items.has("horizon")) else answer_orders
    return Outcome(answer(part, models) for part in parts_of(items, advance, horizon))


DECISION = Decision("order", decide, words.ORDER_ITEM, Answer, surveys=lambda batch: [survey_by_period(batch)])


@public
def order_quantity(**item: Unpack[words.OrderItem]) -> Answer:
    """How much to order for one period, with its worst case.

    >>> round(order_quantity(mean=100, std=30, unit_cost=1, price=10).order_quantity, 2)
    131.95
    """
    (answers,) = decide(Batch(Items.one(item, DECISION.fields))).results
    return cast(Answer, answers.only())


@public
def order_quantities(items: ItemSource, **defaults: Unpack[words.OrderItem]) -> Answers[Answer]:
    """The orders for many items at once. A wrong item becomes a Failure, and the rest are answered.

    >>> order_quantities({"mean": [100, 200]}, cv=0.3, critical_ratio=0.9, pack_size=12).columns["order_quantity"]
    array([132., 264.])
    """
    return decided(DECISION, items, defaults)[0]
