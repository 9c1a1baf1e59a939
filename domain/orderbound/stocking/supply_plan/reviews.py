"""Each coming chance to order, and the policy that a replenishment would follow on that day."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, distinct, present
from orderbound.demand.model import Demand
from orderbound.demand.spans import demand_until
from orderbound.forecasting.parameters import CEILING, SMOOTHING
from orderbound.model.costs import Costs
from orderbound.model.timetable import Timetable
from orderbound.policies.base import Policy
from orderbound.policies.usable_stock import Outlook
from orderbound.stocking.deciding import Decided
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.levels import best_level
from orderbound.stocking.long_run.runs import as_steady
from orderbound.stocking.orders import meets_target_exactly
from orderbound.stocking.policy import Kind, kinds_of, lowest_level, policy_at
from orderbound.stocking.receipts import OpenOrders, too_late
from orderbound.stocking.requirement import Requirement
from orderbound.stocking.supply_plan.fresh import FreshLevels
from orderbound.stocking.supply_plan.sources import at_the_stores, with_reserves
from orderbound.stocking.supply_plan.steps import Steps

# The simulator's own paths take its place.
_NO_OUTLOOK = Outlook(np.empty((0, 0, 0)), lost_sales=False, newest_first=False)


@dataclass(frozen=True)
class Review:
    """Every item's first chance to order, or its second, and so on. Times are in periods from today."""

    held: Mask
    """Where it lies within the horizon."""
    time: Floats
    delivery: Floats
    arrival: Floats
    next_arrival: Floats
    """When that delivery and the next can serve customers. For a source, this is after it has shipped them."""
    policies: dict[Kind, Policy]
    lead_time_mean: Floats
    """The demand until that arrival, with customers' firm orders."""
    protection_mean: Floats
    protection_std: Floats
    """The demand until the next."""
    late: Floats
    usable: Floats
    """Today's open orders that are due after that arrival, and how much of them counts as coming with it."""


def coming_reviews(decided: Decided, demand: Demand, steps: Steps, open_orders: OpenOrders) -> Iterator[Review]:
    today, kinds = decided.inventory, kinds_of(decided.inventory)
    levels, has_max_level = _Levels(decided), decided.items.has("max_level")
    (rows, due, units), echelons = open_orders, decided.echelons
    due = due + echelons.delay[rows] if echelons else due
    for held, time, delivery, next_delivery in steps.chances_to_order(Timetable.of(decided.items)):
        start, arrival, next_arrival = steps.step_of(time) / steps.per_period, delivery, next_delivery
        if echelons:
            arrival, next_arrival = at_the_stores(echelons, today.schedule, time, delivery, next_delivery)
        later = _on_later_day(today, demand, start, arrival, next_arrival)
        if echelons:
            later = replace(later, bookings=with_reserves(later.bookings, echelons, later.schedule.lead_time))
        # A season that is still to come lifts the ceiling, as it will on that day.
        lifted = np.maximum(today.ceiling, np.floor(CEILING.factor * later.protection.mean))
        later = replace(later, ceiling=np.where(has_max_level, today.ceiling, lifted))
        level = levels.at(later, held)
        late, usable = too_late(later.schedule, later.demand, rows, due - start[rows], units)
        yield Review(
            held=held,
            time=time,
            delivery=delivery,
            arrival=arrival,
            next_arrival=next_arrival,
            policies={
                Kind(kind): policy_at(Kind(kind), later, level, _NO_OUTLOOK if kind == Kind.USABLE_STOCK else 0 * level)
                for kind in distinct(kinds)
            },
            lead_time_mean=later.lead_time_demand.mean + later.booked_in_lead_time,
            protection_mean=later.protection.mean + later.booked_in_lead_time + later.booked_in_review,
            protection_std=later.protection.std,
            late=np.bincount(rows, units * late, today.size).astype(float),
            usable=usable,
        )


def as_if_forecast_afresh(inventory: Requirement, from_history: Mask) -> Demand:
    """A later order will have a new forecast, which is as sure of its span as today's is of today's."""
    demand, periods = inventory.demand, inventory.schedule.protection_interval
    if (forecast := demand.forecast) is None:
        return demand
    near = np.arange(forecast.mean.shape[1]) < np.ceil(periods)[:, None]
    scale = np.abs(forecast.mean) ** SMOOTHING.variance_power
    dispersion = (forecast.variance * near).sum(axis=1, keepdims=True) / (scale * near).sum(axis=1, keepdims=True)
    variance = np.where(
        near | ~from_history[:, None], forecast.variance, np.fmin(forecast.variance, dispersion * scale)
    )
    over_span = np.take_along_axis(forecast.correlation, near.sum(axis=1, keepdims=True) - 1, axis=1)
    correlation = np.where(near, forecast.correlation, over_span)
    return replace(demand, forecast=replace(forecast, variance=variance, correlation=correlation))


def _on_later_day(today: Inventory, demand: Demand, start: Floats, arrival: Floats, next_arrival: Floats) -> Inventory:
    """Without that day's stock, which is the simulator's."""
    schedule = replace(today.schedule, lead_time=arrival - start, review=next_arrival - arrival, wait=0 * start)
    demand = replace(demand, elapsed=start)
    return replace(
        today,
        demand=demand,
        protection=demand_until(demand, schedule, schedule.review),
        lead_time_demand=demand_until(demand, schedule, 0.0),
        schedule=schedule,
        bookings=replace(today.bookings, due_in=today.bookings.due_in - start[:, None]),
    )


class _Levels:
    """Where demand waits, each day's level has a closed form.

    Where it is lost, a search by simulation for every day would take too long. So the level keeps the distance from
    that closed form which today's search found, in standard deviations. On steady demand that is exact.
    """

    def __init__(self, decided: Decided) -> None:
        today, level = decided.inventory, np.nan_to_num(decided.level)
        self._fresh = FreshLevels(today, level)
        self._searched = (
            today.lost_sales & ~today.fresh & ~(meets_target_exactly(today, level) & (today.protection.std == 0))
        )
        self._fractional = kinds_of(today) == Kind.PROJECTED_STOCK
        self._unstocked = (
            self._searched & (today.protection.mean > 0) & (level <= lowest_level(today)) & ~today.is_dormant
        )
        self._spans, self._closed_form = np.full((5, today.size), np.nan), np.zeros(today.size)
        self._distance = np.where(self._searched, level - self._if_demand_waits(today, self._searched), 0.0)
        self._std = today.protection.std

    def at(self, later: Inventory, held: Mask) -> Floats:
        scale = np.where(self._std > 0, later.protection.std / self._std, later.protection.mean > 0)
        level = self._if_demand_waits(later, held & ~later.fresh) + self._distance * scale
        level = np.where(later.integer_valued & ~self._fractional, np.round(level), level)
        if later.fresh.any():
            level = np.where(later.fresh, self._fresh.at(later, held), level)
        unstocked = np.where(self._fractional, later.lead_time_demand.mean, later.unstocked_level)
        return np.where(self._unstocked | later.is_dormant, unstocked, np.minimum(level, later.ceiling))

    def _if_demand_waits(self, inventory: Inventory, wanted: Mask) -> Floats:
        """It is solved again only for the items whose spans have changed."""
        protection, lead_time = inventory.protection, inventory.lead_time_demand
        spans = np.array([protection.mean, protection.std, lead_time.mean, lead_time.std, inventory.schedule.review])
        changed = wanted & ~inventory.failed & ~np.isclose(spans, self._spans, rtol=1e-12, atol=0).all(axis=0)
        self._spans[:, changed] = spans[:, changed]
        if len(rows := np.flatnonzero(changed & ~self._searched)):
            self._closed_form[rows] = best_level(_waiting(inventory.take(rows)))
        if len(rows := np.flatnonzero(changed & self._searched)):
            self._closed_form[rows] = best_level(_waiting(as_steady(inventory.take(rows))))
        return np.nan_to_num(self._closed_form)


def _waiting(inventory: Inventory) -> Inventory:
    """The costs of lost sales become the service level p/(p + h·R) that they imply."""
    aim, lost = inventory.aim, inventory.lost_sales & present(inventory.aim.costs.underage)
    implied = aim.costs.underage / (aim.costs.underage + aim.costs.overage * inventory.schedule.review)
    costs = Costs(*np.where(lost, np.nan, (aim.costs.underage, aim.costs.overage)))
    aim = replace(aim, service_level=np.where(lost, np.clip(implied, 0.01, 1 - 1e-9), aim.service_level), costs=costs)
    return replace(inventory, aim=aim, lost_sales=np.zeros(inventory.size, dtype=bool))


def order_steps(reviews: list[Review], steps: Steps) -> Ints:
    """By review and item; −1 where it is not held."""
    table = [np.where(review.held, steps.step_of(review.time), -1) for review in reviews]
    return np.array(table, dtype=int).reshape(len(reviews), len(steps.today))
