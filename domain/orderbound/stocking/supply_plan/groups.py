"""Cut a plan's items into groups that the simulator can step together."""

from collections.abc import Iterator

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects
from orderbound.demand.model import Demand
from orderbound.model.chain import Chain
from orderbound.stocking.deciding import Decided
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.policy import Kind, kinds_of
from orderbound.stocking.receipts import OpenOrders
from orderbound.stocking.supply_plan.fresh import life_steps
from orderbound.stocking.supply_plan.later_orders import Group
from orderbound.stocking.supply_plan.paths import PATHS, DemandAhead, correlated_strata
from orderbound.stocking.supply_plan.reviews import Review, as_if_forecast_afresh, order_steps
from orderbound.stocking.supply_plan.steps import LONGEST_YEARS, Steps

# Steps × items × paths. This many keep a step's arrays in the processor's cache, and a group's tables small.
_VALUES_AT_ONCE, _MOST_ITEMS = 6_000_000, 100


def groups_of(
    decided: Decided, first_order: Floats, demand: Demand, steps: Steps, reviews: list[Review], open_orders: OpenOrders
) -> Iterator[list[Group]]:
    """Each list is a group of unlinked items, or the groups of a few whole chains."""
    inventory, items, echelons = decided.inventory, decided.items, decided.echelons
    on_hand = items.get("on_hand", 0.0) - items.get("reserved", 0.0)
    chain, own = (echelons.chain, echelons.own) if echelons else (Chain.none(items.size), inventory)
    own_demand = as_if_forecast_afresh(own, items.has("history")) if echelons else demand
    top, is_source, live = chain.top, chain.is_source, ~items.report.failed
    varies = (own.schedule.lead_time_std > 0) | (own.protection.std > 0)
    is_certain, place = np.bincount(top, varies)[top] == 0, _number_in_chain(top, items.lists("location"))
    when, by_ages = order_steps(reviews, steps), _by_ages(inventory, steps, reviews)
    keys = np.vstack([kinds_of(inventory), steps.per_period, steps.horizon.astype(int), by_ages, is_source, when])

    def cut(rows: Ints, *, linked: bool) -> Iterator[Group]:
        rows = rows[np.argsort(inventory.schedule.lead_time[rows], kind="stable")]
        own_keys, numbers = np.unique(keys[:, rows], axis=1, return_inverse=True)
        for number, (kind, per_period, periods, has_ages, sources, *own_steps) in enumerate(own_keys.T.tolist()):
            members = rows[numbers == number]
            held = {step: review for step, review in zip(own_steps, reviews, strict=True) if step >= 0}
            # A projection looks as far as its order's arrival, which may lie beyond the horizon.
            ends = [(one.next_arrival if has_ages else one.arrival)[members].max() for one in held.values()]
            last = max(ends, default=0) if has_ages or kind == Kind.PROJECTED_STOCK else 0
            reach = int(np.clip(np.ceil(last), periods, 2 * LONGEST_YEARS * steps.year[members[0]]))
            size = _items_at_once(reach * per_period)
            for some in (members[start : start + size] for start in range(0, len(members), size)):
                covered, customers, strata = inventory.take(some), own.take(some), None
                if linked and echelons:
                    strata = correlated_strata(reach, place[some], echelons.error_correlation[top[some]])
                sales = DemandAhead.of(customers, own_demand.take(some), reach, per_period, strata)
                yield Group(
                    rows=some,
                    inventory=covered,
                    kind=Kind(kind),
                    per_period=per_period,
                    periods=periods,
                    reviews=held,
                    on_hand=on_hand[some],
                    due=_due(open_orders, some, per_period, reach * per_period),
                    first_order=first_order[some],
                    demand=DemandAhead.of(covered, demand.take(some), reach, per_period) if sources else sales,
                    own=customers,
                    own_demand=sales,
                    is_certain=is_certain[some],
                )

    yield from ([group] for group in cut(np.flatnonzero(live & ~chain.is_linked), linked=False))
    for rows in _few_chains(top, live & chain.is_linked, steps):
        yield list(cut(rows, linked=True))


def _items_at_once(steps: int) -> int:
    return int(np.clip(_VALUES_AT_ONCE // (steps * PATHS), 1, _MOST_ITEMS))


def _number_in_chain(top: Ints, locations: Objects) -> Ints:
    """By name, so that a place draws the same paths in whatever order the rows come."""
    rows, number = np.lexsort((locations.astype(str), top)), np.zeros(len(top), dtype=int)
    number[rows] = np.arange(len(top)) - np.searchsorted(top[rows], top[rows])
    return number


def _few_chains(top: Ints, wanted: Mask, steps: Steps) -> Iterator[Ints]:
    """The rows of whole chains with the same steps, about as many as a group may have."""
    for per_period, periods in np.unique([steps.per_period[wanted], steps.horizon[wanted]], axis=1).T.astype(int):
        rows = np.flatnonzero(wanted & (steps.per_period == per_period) & (steps.horizon == periods))
        rows = rows[np.argsort(top[rows], kind="stable")]
        number = np.searchsorted(top[rows], top[rows]) // _items_at_once(periods * per_period)
        yield from np.split(rows, np.flatnonzero(np.diff(number)) + 1)


def _by_ages(inventory: Inventory, steps: Steps, reviews: list[Review]) -> Ints:
    """0 for items that keep, and otherwise a number that those share whose ages can be followed together."""
    if not (shelf_life := inventory.shelf_life):
        return np.zeros(inventory.size, dtype=int)
    times = steps.step_of(
        np.array([time for one in reviews for time in (one.arrival, one.next_arrival)]).reshape(-1, inventory.size)
    )
    longest = np.diff(times, axis=0).max(axis=0, initial=1)
    selling = np.minimum(life_steps(inventory, steps.per_period, longest.max(initial=1)), longest)
    of_fresh = np.vstack([times, selling, inventory.lost_sales]) * inventory.fresh
    numbers = np.unique(np.vstack([of_fresh, shelf_life.newest_first]), axis=1, return_inverse=True)[1]
    return np.asarray((numbers + 1) * inventory.expires)


def _due(open_orders: OpenOrders, rows: Ints, per_period: int, last_step: int) -> Floats:
    owners, time, units = open_orders
    order, column = np.nonzero(owners[:, None] == rows)
    due = np.zeros((last_step + 1, len(rows)))
    np.add.at(due, (np.minimum(time[order] * per_period + 1e-9, last_step).astype(int), column), units[order])
    return due
