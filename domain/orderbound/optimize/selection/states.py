"""The states of a knapsack's search: which of them are worth keeping, and how each was reached."""

import numpy as np

from orderbound.arrays import Floats, Ints, Mask


class Trail:
    """Each state's changes to the greedy choice, as a tree: a change points to the one before it, and 0 is none."""

    def __init__(self) -> None:
        self.size = 1
        self._steps: list[tuple[int, int, Ints]] = []

    def add(self, item: int, parents: Ints) -> Ints:
        self._steps.append((self.size, item, parents))
        self.size += len(parents)
        return np.arange(self.size - len(parents), self.size)

    def items(self, change: int) -> list[int]:
        found = []
        for first, item, parents in reversed(self._steps):
            if change >= first:
                found.append(item)
                change = parents[change - first]
        return found


def undominated(room: Floats, gain: Floats, steepness: float) -> Ints:
    """The states, by rising room, that are best for some later change.

    If that change takes z of room, a state scores gain − steepness·(room − z)². Between states only a term linear
    in z differs, so the best lies on the upper hull of the points (room, gain − steepness·room²).
    """
    from scipy.optimize import isotonic_regression

    order = np.argsort(room, kind="stable")
    # A room occurs at most twice, with the item changed and without, unless rounding has joined two.
    while len(ties := np.flatnonzero(np.diff(room[order]) == 0)):
        order = np.delete(order, ties + (gain[order[ties]] >= gain[order[ties + 1]]))
    if len(order) < 3:
        return order
    room, widths = room[order], np.diff(room[order])
    slopes = np.diff(gain[order]) / widths - steepness * (room[:-1] + room[1:])
    # The hull's slopes are the falling sequence nearest to the points' own.
    corners: Ints = order[isotonic_regression(-slopes, weights=widths).blocks]
    return corners


def thinned(room: Floats, gain: Floats, steepness: float, allowance: float) -> tuple[Mask, float]:
    """Drop every other state of a hull where its neighbours can stand in for it; and the most that this loses."""
    kept = np.ones(len(room), dtype=bool)
    left, middle, right = slice(0, -2, 2), slice(1, -1, 2), slice(2, None, 2)
    below, above = room[middle] - room[left], room[right] - room[middle]
    chord = (gain[left] * above + gain[right] * below) / (below + above)
    loss = gain[middle] - chord + steepness * below * above
    kept[middle] = loss > allowance
    return kept, float(loss.max(where=loss <= allowance, initial=0.0))
