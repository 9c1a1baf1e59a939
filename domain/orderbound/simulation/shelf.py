"""The ages of the simulator's stock, where it expires."""

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part, some


class Shelf:
    """A column for each of the simulator's rows.

    Where the oldest is sold first, what is on hand is always the last that came. So sales need not be booked here: what
    is on hand beyond the unexpired deliveries has expired. Where the newest goes first, they must be.
    """

    def __init__(self, expiring: Floats, life: int | Ints, newest_first: Mask, at_delivery: Mask | None = None) -> None:
        """`expiring[t]` is the opening stock whose last step is t. The last row stands for all later steps.

        `at_delivery` marks the rows whose goods expire when the step's delivery is due, and not at its end.
        """
        self.at_delivery = at_delivery
        self._expiring, self._life, self._newest_first = expiring, life, newest_first
        self._unexpired: Floats = expiring.sum(axis=0)
        self._last = len(expiring) - 1
        self._reach = max(int(np.max(life)), np.flatnonzero(expiring.any(axis=1)).max(initial=0) + 1)

    def receive(self, now: int, units: Floats) -> None:
        rows = slice(None) if isinstance(self._life, int) else np.arange(len(units))
        self._expiring[np.minimum(now + self._life - 1, self._last), rows] += units
        self._unexpired = self._unexpired + units

    def sell_down_to(self, now: int, on_hand: Floats) -> None:
        if not some(self._newest_first):
            return
        sold = (self._unexpired - positive_part(on_hand)) * self._newest_first
        self._unexpired = self._unexpired - sold
        for batch in self._expiring[now : now + self._reach][::-1]:
            taken = np.minimum(batch, sold)
            batch -= taken
            sold -= taken

    def throw_away(self, now: int, on_hand: Floats, rows: Mask | None = None) -> Floats:
        """What has this step as its last, in all rows or in some."""
        expired = self._expiring[now] if rows is None else self._expiring[now] * rows
        self._unexpired = positive_part(self._unexpired - expired)
        self._expiring[now] -= expired
        waste: Floats = positive_part(on_hand - self._unexpired)
        return waste

    def lasting(self, now: int, on_hand: Floats, steps: int) -> Floats:
        """For each coming step, from this one: the units on hand that can still be sold in it."""
        lasting = np.empty((steps, len(on_hand)), on_hand.dtype)
        lasting[0] = self._unexpired
        for step in range(1, steps):
            lasting[step] = lasting[step - 1] - (self._expiring[now + step - 1] if now + step <= self._last else 0)
        return positive_part(np.minimum(lasting, on_hand))
