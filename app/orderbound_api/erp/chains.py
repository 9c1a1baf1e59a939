"""Plan a warehouse together with those that it resupplies, so that their sales count once."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TypeAlias, TypeVar

from orderbound import Failure, Notice, Replenishment
from orderbound_api.erp.records import Flow, Item, Key, Transit
from orderbound_api.erp.source import has_sales

_Answer = TypeVar("_Answer")
# The answers by item, and the warnings about them all.
Decided: TypeAlias = tuple[Mapping[Key, _Answer | Failure], Sequence[Notice]]


def decide_with_chains(
    items: Sequence[Item], first: date, last: date, decide: Callable[[list[Item]], Decided[_Answer]]
) -> tuple[list[Item], Decided[_Answer]]:
    """The items as they were planned, and the answers.

    If a place of a chain fails, its product is planned for each warehouse by itself, with transfers as the sender's
    demand. Otherwise a branch with no lead time would leave its source short, and a source with none its branches.
    """
    apart: dict[int, Notice] = {}
    while True:
        linked = _linked([item for item in items if item.key.product not in apart], first, last)
        planned = [linked.get(item.key) or _alone(item, apart.get(item.key.product)) for item in items]
        wanted = [item for item in planned if item.is_source or has_sales(item, first, last)]
        answers, warnings = decide(wanted) if wanted else ({}, ())
        failed = {
            key.product: _not_a_chain(linked[key], answer)
            for key, answer in answers.items()
            if key in linked and isinstance(answer, Failure) and answer.problems[0].code != "linked_item"
        }
        if not failed:
            return planned, (answers, warnings)
        apart |= failed


def unseen_demand(items: Sequence[Item], answers: Mapping[Key, Replenishment | Failure]) -> defaultdict[Key, float]:
    """For each source, a day of its branches' demand.

    The scheduler raises a branch's transfer in one nightly run, and the source's rule sees it only in the next.
    """
    unseen: defaultdict[Key, float] = defaultdict(float)
    for item in items:
        if item.supplied_by and isinstance(answer := answers[item.key], Replenishment):
            days = (answer.lead_time_days or 0.0) + answer.review_days
            unseen[Key(item.key.product, item.supplied_by)] += answer.span_mean / days
    return unseen


def _linked(items: Sequence[Item], first: date, last: date) -> dict[Key, Item]:
    """The items that are in a chain. A branch that has no sales, and supplies none that has, stays out."""
    by_key, sources = {item.key: item for item in items}, dict[Key, int]()
    for item in items:
        place = item if has_sales(item, first, last) else None
        while place and place.key not in sources and (source := place.supply.source):
            if above := by_key.get(Key(place.key.product, source)):
                sources[place.key] = source
            place = above
    branches = defaultdict(set)
    for key, source in sources.items():
        branches[Key(key.product, source)].add(key.warehouse)
    return {
        key: replace(
            by_key[key],
            demand=_own_demand(by_key[key], branches.get(key, set()), sources.get(key)),
            supplied_by=sources.get(key),
            is_source=key in branches,
        )
        for key in {*sources, *branches}
    }


def _own_demand(item: Item, branches: set[int], source: int | None) -> list[Flow]:
    """Without what went to its branches or back to its source. What is still in transit is taken to go there too."""
    within_chain = Counter(
        flow
        for target, flows in item.sent.items()
        if target in branches or target == source or isinstance(target, Transit)
        for flow in flows
    )
    return list((Counter(item.demand) - within_chain).elements())


def _alone(item: Item, warning: Notice | None) -> Item:
    return replace(item, warnings=[*item.warnings, warning]) if warning else item


def _not_a_chain(item: Item, failure: Failure) -> Notice:
    cause = f"it could not be planned as a chain, because of the field {failure.problems[0].field} in {item.location}"
    return Notice("not_a_chain", f"{cause}; so each warehouse stands alone, and transfers are the sender's demand")
