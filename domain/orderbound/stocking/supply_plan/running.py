"""Follow each review's policy in the simulator: once on the forecast, and once on every sample path."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.simulation.simulator import Simulator
from orderbound.stocking.long_run.paths import sample_of_lead_steps
from orderbound.stocking.supply_plan.fresh import opening_shelf
from orderbound.stocking.supply_plan.later_orders import Group
from orderbound.stocking.supply_plan.paths import PATHS, lead_time_strata
from orderbound.stocking.supply_plan.reviews import Review


@dataclass(frozen=True)
class Run:
    """The tables end in an axis for the item, and one for the path."""

    orders: Floats
    withheld: Floats
    """By review. The second is what a short source did not ship."""
    arrivals: Floats
    shipped: Floats
    stock: Floats
    waste: Floats
    """By period."""
    unserved: Floats
    """By step: the demand that found no stock."""


def run_alone(group: Group, *, sampled: bool) -> Run:
    running = Running(group, sampled=sampled)
    for _ in range(running.steps):
        if running.review:
            running.place(running.wanted(running.simulator))
        running.serve()
    return running.finish()


class Running:
    """A group on its way through the steps. Quantities have an entry for each item's each path."""

    def __init__(self, group: Group, *, sampled: bool) -> None:
        self.group, self.steps, self._sampled = group, group.periods * group.per_period, sampled
        so_far = group.own_demand.table(sampled=sampled)
        self.paths, self.precision = so_far.shape[2], so_far.dtype
        self._demand = np.diff(so_far[: self.steps + 1], axis=0).reshape(self.steps, -1)
        on_hand, due = (
            np.repeat(one, self.paths, axis=-1).astype(self.precision) for one in (group.on_hand, group.due)
        )
        shelf = opening_shelf(group.inventory, group.on_hand, group.per_period, due)
        self.simulator = Simulator(on_hand, due, np.repeat(group.own.lost_sales, self.paths), shelf)
        self._lateness, self._unserved = _lateness(group, sampled), np.empty_like(self._demand)
        self._orders, self._withheld = np.zeros((2, len(group.reviews), len(on_hand)))
        self._passed_on, self._shipped, self._stock, self._waste = np.zeros(
            (4, group.periods, len(on_hand)), self.precision
        )
        self._reviews_held = 0

    @property
    def review(self) -> Review | None:
        """The one that is held in this step."""
        return self.group.reviews.get(self.simulator.now)

    @property
    def _period(self) -> int:
        return self.simulator.now // self.group.per_period

    def wanted(self, seen: Simulator) -> Floats:
        """The order for the stock that is `seen`: its own, or a source's echelon's."""
        assert self.review
        if seen.now == 0:
            return np.repeat(self.group.first_order, self.paths)
        return self.group.order(self.review, seen, sampled=self._sampled)

    def place(self, order: Floats, withheld: Floats | float = 0.0) -> None:
        assert self.review
        simulator, number = self.simulator, self._reviews_held
        arrival = self.group.step_of(self.review.delivery)[:, None] + self._lateness[number]
        arrival = np.clip(arrival, simulator.now, len(simulator.due) - 1)
        simulator.place(order.astype(self.precision), arrival.ravel() - simulator.now)
        self._orders[number], self._withheld[number], self._reviews_held = order, withheld, number + 1

    def ship(self, quantity: Floats) -> None:
        simulator = self.simulator
        delivery = simulator.due[simulator.now].copy()
        simulator.ship(quantity.astype(self.precision))
        self._passed_on[self._period] += delivery - simulator.due[simulator.now]
        self._shipped[self._period] += quantity

    def serve(self) -> None:
        """This ends the step."""
        step, period = self.simulator.now, self._period
        served = self.simulator.step(None, self._demand[step])[1]
        np.subtract(self._demand[step], served.sold, out=self._unserved[step])
        if self.simulator.shelf:
            self._waste[period] += served.waste
        if self._period > period:
            self._stock[period] = served.stock

    def finish(self) -> Run:
        group = self.group
        kept = self.simulator.due[: self.steps].reshape(group.periods, group.per_period, -1).sum(axis=1)
        by_period = (kept + self._passed_on, self._shipped, self._stock, self._waste)
        tables = (self._orders, self._withheld, *by_period, self._unserved)
        return Run(*(table.reshape(len(table), len(group.rows), self.paths) for table in tables))


def _lateness(group: Group, sampled: bool) -> Ints:
    """By review, item and path: the steps by which an order comes after its day. Each is drawn afresh."""
    schedule, count = group.own.schedule, len(group.reviews)
    lateness = np.zeros((count, len(group.rows), PATHS if sampled else 1), dtype=int)
    if sampled and len(rows := np.flatnonzero(schedule.lead_time_std > 0)):
        mean, std = np.array([schedule.lead_time - schedule.wait, schedule.lead_time_std])[:, rows] * group.per_period
        sample = sample_of_lead_steps(mean, std, PATHS) - np.floor(mean + 1e-9)[:, None]
        lateness[:, rows] = sample[:, lead_time_strata(count)].transpose(1, 0, 2)
    return lateness
