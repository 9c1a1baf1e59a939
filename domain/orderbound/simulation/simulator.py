"""The one place where stock is stepped through time."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part
from orderbound.model.stock import StockState
from orderbound.simulation.shelf import Shelf


@dataclass(frozen=True)
class Served:
    """What became of some demand."""

    sold: Floats
    """At once, from stock."""
    stock: Floats
    """On hand afterwards, less backorders."""
    waste: Floats | float = 0.0
    """What then expired, and is no longer in `stock`."""


class Simulator:
    """A row is an item on its real demand, or one sample path of an item.

    In each step an order may be placed, some demand comes, what is due is delivered, and the rest of the demand comes.
    What has expired by then is thrown away.
    """

    def __init__(self, on_hand: Floats, due: Floats, lost_sales: Mask, shelf: Shelf | None = None) -> None:
        """`due[t]` is what each row will be delivered in step t. It reaches as far as any order will."""
        self.now, self.on_hand, self.due, self.shelf = 0, on_hand, due, shelf
        self.position: Floats = on_hand + due.sum(axis=0)
        self._lost_sales, self._all_lost = lost_sales, bool(lost_sales.all())

    def state(self, steps: range) -> StockState:
        """With the deliveries of these coming steps, where 0 is this one."""
        return StockState(self.on_hand, self.position, self.due[self.now + steps.start : self.now + steps.stop].T)

    def restock(self, rows: Ints, on_hand: Floats, due: Floats) -> None:
        """Give rows that have nothing yet their opening stock. `due` counts its steps from this one."""
        self.on_hand[rows] = on_hand
        self.due[self.now : self.now + len(due), rows] = due
        self.position[rows] = on_hand + due.sum(axis=0)
        if self.shelf:
            self.shelf.receive(self.now, np.bincount(rows, on_hand, len(self.on_hand)).astype(float))

    def place(self, quantity: Floats, lead_steps: int | Ints) -> None:
        """With a lead of 0 steps, the order is part of this step's delivery."""
        rows = slice(None) if isinstance(lead_steps, int) else np.arange(len(quantity))
        self.due[self.now + lead_steps, rows] += quantity
        self.position = self.position + quantity

    def ship(self, quantity: Floats) -> None:
        """To another place, out of what is on hand and then out of this step's delivery."""
        from_stock = np.minimum(quantity, np.maximum(self.on_hand, 0))
        self.due[self.now] -= quantity - from_stock
        self.on_hand, self.position = self.on_hand - from_stock, self.position - quantity

    def step(self, before_delivery: Floats | None, after_delivery: Floats) -> tuple[Served | None, Served]:
        """The arguments are the step's demand, in two parts."""
        before = None if before_delivery is None else self._serve(before_delivery)
        if before and self.shelf and self.shelf.at_delivery is not None:
            before = self._without(self.shelf.throw_away(self.now, self.on_hand, self.shelf.at_delivery), before)
        self.on_hand = self.on_hand + self.due[self.now]
        if self.shelf:
            self.shelf.receive(self.now, self.due[self.now])
        after = self._serve(after_delivery)
        if self.shelf:
            after = self._without(self.shelf.throw_away(self.now, self.on_hand), after)
        self.now += 1
        return before, after

    def _without(self, waste: Floats, served: Served) -> Served:
        self.on_hand, self.position = self.on_hand - waste, self.position - waste
        return Served(served.sold, self.on_hand, waste)

    def _serve(self, demand: Floats) -> Served:
        """I ← I − D where demand waits, and I ← max(I − D, 0) where it is lost."""
        if self._all_lost:
            sold = taken = np.minimum(demand, self.on_hand)
        else:
            sold = np.minimum(demand, positive_part(self.on_hand))
            taken = np.where(self._lost_sales, sold, demand)
        self.on_hand, self.position = self.on_hand - taken, self.position - taken
        if self.shelf:
            self.shelf.sell_down_to(self.now, self.on_hand)
        return Served(sold, self.on_hand)
