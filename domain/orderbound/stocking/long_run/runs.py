"""Which items take the closed form, and how the others are simulated."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import TypeAlias

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, some
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.demand.spans import assumed, demand_over, demand_until
from orderbound.model.calendar import snapped
from orderbound.stocking.bookings import Bookings
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.closed_form import ClosedForm
from orderbound.stocking.long_run.figures import Figures
from orderbound.stocking.long_run.newsvendor import Newsvendor
from orderbound.stocking.long_run.paths import SMALL_LATTICE, Layout
from orderbound.stocking.long_run.simulated import PATHS_AT_ONCE, Simulated
from orderbound.stocking.policy import Kind, kinds_of

LongRun: TypeAlias = ClosedForm | Simulated | Newsvendor

# A run must see this many shortages, and this many orders on each path, to tell more than the closed form does.
_FEWEST_SHORTAGES, _LONGEST_WARM_UP = 10, 256
# These bound the steps of a run: reviews are merged beyond the first, and a review has at most the second.
_MOST_REVIEWS_IN_LEAD_TIME, _MOST_STEPS_A_REVIEW = 128, 8
# Reviews are also merged until one in four has a sale, while this many are left in the lead time.
_SALES_A_REVIEW, _FEWEST_REVIEWS_IN_LEAD_TIME = 0.25, 16
# A least order that this share of the reviews' demand stays under, or over, acts as none, or as a lot.
_NEARLY_ALL = 0.99


def long_runs(inventory: Inventory) -> Iterator[tuple[Ints, LongRun]]:
    """Every row once, in groups."""
    simulated, newsvendor = is_simulated(inventory), inventory.is_newsvendor & ~inventory.failed
    if not some(simulated | newsvendor):
        yield np.arange(inventory.size), ClosedForm.of(inventory)
        return
    if len(rows := np.flatnonzero(~simulated & ~newsvendor)):
        yield rows, ClosedForm.of(inventory.take(rows))
    if len(rows := np.flatnonzero(newsvendor)):
        yield rows, Newsvendor.of(inventory.take(rows))
    if some(simulated):
        yield from simulated_runs(inventory, simulated)


def figures_at(inventory: Inventory, rows: Ints, levels: Floats) -> Figures:
    """A row may be asked about at several levels."""
    found = np.zeros((len(fields(Figures)), len(rows)))
    for group, run in long_runs(inventory):
        asked = np.flatnonzero(np.isin(rows, group, kind="table"))
        found[:, asked] = list(vars(run.figures(levels[asked], np.searchsorted(group, rows[asked]))).values())
    return Figures(*found)


def once_for_alike(inventory: Inventory, *more: Floats) -> tuple[Ints, Ints] | None:
    """One row of each set whose long runs must be the same, and each row's set; None if that would save nothing.

    Items that differ only in today's stock, such as one article in many stores, then share a simulation.
    """
    tables = (inventory.demand.forecast, inventory.demand.open_days, inventory.rules.lifted_to)
    if (
        inventory.size == 1
        or any(table is not None for table in tables)
        or not some(inventory.lost_sales | inventory.fresh)
    ):
        return None
    records = (
        inventory.demand,
        inventory.schedule,
        inventory.rules,
        inventory.aim,
        inventory.aim.costs,
        inventory.shelf_life,
    )
    columns = [one for record in records if record for one in vars(record).values() if isinstance(one, np.ndarray)]
    columns += [inventory.lot, inventory.lost_sales, inventory.failed, inventory.ceiling, *more]
    table = np.column_stack([column for column in columns if column.dtype != object]).astype(float)
    _, first, sets = np.unique(table.view(f"V{table[0].nbytes}").ravel(), return_index=True, return_inverse=True)
    return (first, sets) if len(first) < inventory.size else None


def is_simulated(inventory: Inventory) -> Mask:
    """Lost sales and fresh goods have no closed form. Nor has a least order that binds in only some reviews."""
    rules, aim = inventory.rules, inventory.aim
    selling = (inventory.protection.mean > 0) & ~inventory.failed
    has_least_order = rules.least > np.nan_to_num(rules.pack)
    if not some(selling & (inventory.lost_sales | has_least_order | inventory.fresh)):
        return np.zeros(inventory.size, dtype=bool)
    demand, review = _steady_demand(inventory), inventory.schedule.review
    binds = np.zeros(inventory.size, dtype=bool)
    if some(has_least_order & ~inventory.lost_sales):
        below = curve_of(demand_over(demand, review), inventory.failed).cdf(rules.least)
        binds = has_least_order & (below > 1 - _NEARLY_ALL) & (below < _NEARLY_ALL)

    merged = _reviews_merged(inventory, demand)
    with_a_sale = demand_over(demand, review * merged).chance
    target = np.fmax(aim.fill_rate, aim.total_fill_rate)
    by_costs = aim.costs.overage * review / (aim.costs.underage + aim.costs.overage * review)
    shortages = np.fmin((1 - target) * with_a_sale, np.fmin(1 - aim.service_level, by_costs) * merged)
    seen = np.minimum(shortages, with_a_sale) * SMALL_LATTICE.size >= _FEWEST_SHORTAGES
    turns_over = inventory.order_step <= _LONGEST_WARM_UP * inventory.usual_review_mean * merged
    return selling & np.where(
        inventory.fresh, ~inventory.is_newsvendor, (inventory.lost_sales | binds) & seen & turns_over
    )


def simulated_runs(inventory: Inventory, wanted: Mask) -> Iterator[tuple[Ints, Simulated]]:
    rows = np.flatnonzero(wanted)
    inventory = inventory.take(rows)
    demand = _steady_demand(inventory)
    merged = _reviews_merged(inventory, demand)
    steady = _with_steady_demand(inventory, demand, merged)
    keys, groups = np.unique(_layouts(steady, kinds_of(inventory), merged), axis=1, return_inverse=True)
    for group, key in enumerate(keys.T.astype(int).tolist()):
        layout = Layout(Kind(key[0]), *key[1:])
        members, size = np.flatnonzero(groups == group), max(PATHS_AT_ONCE // layout.paths, 1)
        for piece in (members[start : start + size] for start in range(0, len(members), size)):
            yield rows[piece], Simulated.of(steady.take(piece), layout)


def as_steady(inventory: Inventory) -> Inventory:
    """As a long run sees it."""
    return _with_steady_demand(inventory, _steady_demand(inventory), np.ones(inventory.size))


def _steady_demand(inventory: Inventory) -> Demand:
    """One period's demand, if periods were alike and independent, and added up to the protection interval's."""
    periods = inventory.schedule.protection_interval
    return assumed(demand_over(demand_over(inventory.demand, periods), 1 / periods), inventory.protection)


def _reviews_merged(inventory: Inventory, demand: Demand) -> Floats:
    """Reviews that are frequent against the lead time hardly differ from fewer and longer ones, if goods keep."""
    in_lead_time = inventory.schedule.lead_time / inventory.schedule.review
    to_see_sales = _SALES_A_REVIEW / demand_over(demand, inventory.schedule.review).chance
    for_slow_movers = np.floor(np.fmin(in_lead_time / _FEWEST_REVIEWS_IN_LEAD_TIME, to_see_sales))
    merged = np.maximum(np.maximum(np.ceil(in_lead_time / _MOST_REVIEWS_IN_LEAD_TIME), for_slow_movers), 1)
    return np.where(inventory.fresh, 1.0, merged)


def _with_steady_demand(inventory: Inventory, demand: Demand, merged: Floats) -> Inventory:
    """A merged review makes demand wait longer for its order, so the lead time is shortened by as much."""
    real, rules = inventory.schedule, inventory.rules
    schedule = replace(real, lead_time=real.lead_time - real.review * (merged - 1) / 2, review=real.review * merged)
    return replace(
        inventory,
        demand=demand,
        protection=demand_until(demand, schedule, schedule.review),
        lead_time_demand=demand_until(demand, schedule, 0.0),
        schedule=schedule,
        rules=replace(rules, most=rules.most * merged),
        bookings=Bookings.none(inventory.size),
    )


def _layouts(inventory: Inventory, kinds: Ints, merged: Floats) -> Floats:
    """A row for each field of `Layout`, and a column for each item."""
    schedule, fresh, shelf_life = inventory.schedule, inventory.fresh, inventory.shelf_life
    reviews, varies = snapped(schedule.lead_time / schedule.review), schedule.lead_time_std > 0
    life = np.where(fresh, shelf_life.life / schedule.review if shelf_life else 0.0, 0.0)
    # A step is no longer than the lead time's standard deviation, unless that would take too many.
    wanted = np.minimum(schedule.review / schedule.lead_time_std, _MOST_REVIEWS_IN_LEAD_TIME / reviews)
    # Nor is it shorter than a day, where goods are ordered and promised by the day.
    days = snapped(np.array([schedule.review, schedule.lead_time]) * schedule.period_days)
    wanted = np.where((days % 1 == 0).all(axis=0), np.minimum(wanted, days[0]), wanted)
    steps = np.where(varies, clamp(np.ceil(snapped(wanted)), 1, _MOST_STEPS_A_REVIEW), 1)
    steps = np.where(fresh, _steps_for_ages(steps, reviews, life), steps)
    on_steps, in_period = varies | fresh, snapped(steps / schedule.review)
    # A path forgets how it began once its orders have come and been sold, twice over.
    memory = reviews + (2 * schedule.lead_time_std) / schedule.review + inventory.order_step / inventory.review_mean
    memory = np.where(fresh, np.maximum(np.minimum(memory, reviews + life), (reviews + life) / 2), memory)
    columns = {
        "kind": kinds,
        "lead_steps": np.where(on_steps, np.round(reviews * steps), np.floor(reviews)),
        "steps_a_review": steps,
        "delivers_within_step": ~on_steps & (reviews % 1 > 0),
        "lead_time_varies": varies,
        "warm_up": clamp(2 ** np.ceil(np.log2(2 * memory)), 8, _LONGEST_WARM_UP),
        "reviews_merged": merged,
        "steps_a_period": np.where((in_period % 1 == 0) & (steps % in_period == 0), in_period, 1),
        "life_steps": fresh * np.maximum(np.floor(snapped(life * steps)), 1),
        "newest_first": fresh & (shelf_life.newest_first if shelf_life else False),
        "lost_sales": fresh & inventory.lost_sales,
    }
    return np.array([columns[field.name] for field in fields(Layout)])


def _steps_for_ages(least: Floats, lead_time: Floats, life: Floats) -> Floats:
    """The fewest steps a review that make whole steps of the lead time and the life, which are in reviews.

    Where there are none, it is as many as time allows, and those two are rounded.
    """
    most = np.maximum(clamp(np.floor(_MOST_REVIEWS_IN_LEAD_TIME / (lead_time + life)), 1, _MOST_STEPS_A_REVIEW), least)
    steps = most
    for count in range(_MOST_STEPS_A_REVIEW, 0, -1):
        whole = (snapped(lead_time * count) % 1 == 0) & (snapped(life * count) % 1 == 0)
        steps = np.where(whole & (least <= count) & (count <= most), count, steps)
    return steps
