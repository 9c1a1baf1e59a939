"""What is counted while stock is kept through real demand."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part, present
from orderbound.model.calendar import Schedule
from orderbound.model.shelf_life import Batches, ShelfLife
from orderbound.model.stock import StockState
from orderbound.simulation.shelf import Shelf
from orderbound.simulation.simulator import Served, Simulator


@dataclass
class Tally:
    """For each item, since its first order arrived."""

    periods: Floats
    demand: Floats
    served: Floats
    short: Floats
    """The units lost, or the sum of those waiting at the end of each period."""
    held: Floats
    cycles: Floats
    """A cycle runs from the arrival of one order to that of the next."""
    good_cycles: Floats
    orders: Floats
    waste: Floats


class Ledger:
    """One policy's stock through a replay, a period at a step. An order is placed at the start of a period."""

    def __init__(self, schedule: Schedule, lost_sales: Mask, periods: int, shelf_life: ShelfLife | None) -> None:
        """`schedule` is that of the opening, with its review in whole periods."""
        size = len(lost_sales)
        self._review, self._lost_sales = schedule.review, lost_sales
        self._lead_steps, self._part = np.floor(schedule.lead_time).astype(int), schedule.lead_time % 1
        due = np.zeros((2 * periods + 1, size))
        # By step: whether a review's order arrives, even if it was for nothing.
        self._delivers, self._counting = np.zeros(due.shape, dtype=bool), np.zeros(size, dtype=bool)
        shelf, self._longest_life = None, 0
        if shelf_life:
            # What comes part of the way through a period also expires then, and so lasts into one more.
            life = clamp(np.round(shelf_life.life) + (self._part > 0), 1, len(due)).astype(int)
            shelf = Shelf(0 * due, life, shelf_life.newest_first, at_delivery=self._part > 0)
            self._longest_life = life[life < len(due)].max(initial=1)
        self._simulator = Simulator(np.zeros(size), due, lost_sales, shelf)
        self.opened = np.full(size, np.inf)
        self._ran_short, self._observed = np.zeros((2, size), dtype=bool)
        self.tally = Tally(*np.zeros((9, size)))

    def open(self, rows: Ints, usual: Floats) -> None:
        """With a review interval's usual demand on hand, and a period's due in each until the first order."""
        self.opened[rows] = self._simulator.now
        on_hand = usual * self._review[rows] + np.ceil(usual * self._part[rows])
        steps = np.arange(self._lead_steps.max(initial=0))[:, None]
        self._simulator.restock(rows, on_hand, usual * (steps < self._lead_steps[rows]))

    def stock(self, rows: Ints, lead_steps: Ints) -> tuple[StockState, Floats]:
        """With the periods until each receipt, up to the delivery that today's order comes with."""
        steps = range(lead_steps[rows].max(initial=0) + 1)
        due_in = np.minimum(steps, lead_steps[rows, None]) + self._part[rows, None]
        return self._simulator.state(steps).take(rows), due_in

    def batches(self, rows: Ints) -> Batches | None:
        """The stock on hand by the period in which it expires. The last batch outlasts the replay."""
        if not (shelf := self._simulator.shelf):
            return None
        lasting = shelf.lasting(self._simulator.now, self._simulator.on_hand, self._longest_life + 1)[:, rows].T
        expires_in = np.append(np.arange(1.0, self._longest_life + 1), np.inf) - (-self._part[rows, None] % 1)
        return Batches(expires_in, -np.diff(lasting, append=0), np.ones(lasting.shape), np.zeros(len(rows), dtype=bool))

    def order(self, quantity: Floats, reviewing: Mask, lead_steps: Ints) -> None:
        self._simulator.place(quantity, lead_steps)
        self._delivers[self._simulator.now + lead_steps, np.arange(len(quantity))] |= reviewing
        self.tally.orders += quantity > 0

    def ship(self, quantity: Floats) -> None:
        self._simulator.ship(quantity)

    def sell(self, demand: Floats) -> None:
        """`demand` is NaN where the period was not observed: nothing is sold, and service is not judged."""
        seen, delivers = present(demand) & (self._simulator.now >= self.opened), self._delivers[self._simulator.now]
        demand = np.where(seen, demand, 0.0)
        early = np.where(demand % 1 == 0, np.round(demand * self._part), demand * self._part)
        before, after = self._simulator.step(early, demand - early)
        assert before is not None
        self._count(early, before, self._counting & (self._part > 0), seen)
        self._close_cycles(delivers)
        counts = self._counting = self._counting | delivers
        self._count(demand - early, after, counts, seen)
        self.tally.periods += counts
        self.tally.held += counts * positive_part(after.stock)
        self.tally.short += counts * positive_part(-after.stock)

    def finish(self) -> Tally:
        self._close_cycles(self._observed.copy())
        return self.tally

    def _count(self, demand: Floats, served: Served, counts: Mask, seen: Mask) -> None:
        self.tally.demand += counts * demand
        self.tally.served += counts * served.sold
        self.tally.waste += counts * served.waste
        self.tally.short += counts * self._lost_sales * (demand - served.sold)
        slack = 1e-9 * np.abs(demand)
        self._ran_short |= counts & seen & ((served.sold < demand - slack) | (served.stock < -slack))
        self._observed |= counts & seen

    def _close_cycles(self, ending: Mask) -> None:
        self.tally.cycles += ending & self._observed
        self.tally.good_cycles += ending & self._observed & ~self._ran_short
        self._ran_short &= ~ending
        self._observed &= ~ending
