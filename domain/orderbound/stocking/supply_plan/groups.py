"""Cut a plan's items into groups that the simulator can step together."""

from collections.abc import Iterator

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.demand.model import Demand
from orderbound.stocking.deciding import Decided
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.policy import Kind, kinds_of
from orderbound.stocking.receipts import OpenOrders
from orderbound.stocking.supply_plan.fresh import life_steps
from orderbound.stocking.supply_plan.paths import PATHS, DemandAhead
from orderbound.stocking.supply_plan.reviews import Review, order_steps
from orderbound.stocking.supply_plan.running import Group
from orderbound.stocking.supply_plan.steps import LONGEST_YEARS, Steps

# Steps × items × paths. This many keep a step's arrays in the processor's cache, and a group's tables small.
_VALUES_AT_ONCE, _MOST_ITEMS = 6_000_000, 100


def groups_of(
    decided: Decided, first_order: Floats, demand: Demand, steps: Steps, reviews: list[Review], open_orders: OpenOrders
) -> Iterator[Group]:
    inventory, items, when = decided.inventory, decided.items, order_steps(reviews, steps)
    on_hand, kinds = items.get("on_hand", 0.0) - items.get("reserved", 0.0), kinds_of(inventory)
    live = np.flatnonzero(~items.report.failed)
    live = live[np.argsort(inventory.schedule.lead_time[live], kind="stable")]
    keys = np.vstack([kinds, steps.per_period, steps.horizon.astype(int), _by_ages(inventory, steps, reviews), when])
    keys, numbers = np.unique(keys[:, live], axis=1, return_inverse=True)
    for number, (kind, per_period, periods, by_ages, *own_steps) in enumerate(keys.T.tolist()):
        members = live[numbers == number]
        held = {step: review for step, review in zip(own_steps, reviews, strict=True) if step >= 0}
        # A projection looks as far as its order's arrival, which may lie beyond the horizon.
        ends = [(one.next_arrival if by_ages else one.arrival)[members].max() for one in held.values()]
        last = max(ends, default=0) if by_ages or kind == Kind.PROJECTED_STOCK else 0
        reach = int(np.clip(np.ceil(last), periods, 2 * LONGEST_YEARS * steps.year[members[0]]))
        size = int(np.clip(_VALUES_AT_ONCE // (reach * per_period * PATHS), 1, _MOST_ITEMS))
        for rows in (members[start : start + size] for start in range(0, len(members), size)):
            own = inventory.take(rows)
            yield Group(
                rows=rows,
                inventory=own,
                kind=Kind(kind),
                per_period=per_period,
                periods=periods,
                reviews=held,
                on_hand=on_hand[rows],
                due=_due(open_orders, rows, per_period, reach * per_period),
                first_order=first_order[rows],
                demand=DemandAhead.of(own, demand.take(rows), reach, per_period),
            )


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
