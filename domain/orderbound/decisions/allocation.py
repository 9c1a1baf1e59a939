"""One period's orders under one budget or one capacity."""

from typing import Unpack

from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress
from orderbound.fields import vocabulary as words
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.optimize.allocation.allocating import LIMITS, Allocation, AllocationTotals, allocate_limit
from orderbound.ordering.records import Answer


def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    answers, totals = allocate_limit(batch)
    return Outcome([answers], totals)


DECISION = Decision("allocation", decide, words.ITEM, Answer, LIMITS, AllocationTotals)


@public
def allocate(
    items: ItemSource, *, budget: float | None = None, capacity: float | None = None, **defaults: Unpack[words.Item]
) -> Allocation:
    """The orders with the least total worst-case cost that fit one budget or one capacity."""
    answers, totals = decided(DECISION, items, defaults, budget=budget, capacity=capacity)
    return Allocation(results=answers, **vars(totals))
