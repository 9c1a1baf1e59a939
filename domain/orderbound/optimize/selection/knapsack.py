"""A knapsack with a soft limit: choose items to maximise Σ gain − steepness·(capacity − Σ size)².

The search starts from the greedy choice and lets in one item at a time, nearest the margin first, as Pisinger's
expanding core (1997) does. A state is a whole choice: the room that it leaves, and its gain.
"""

import time
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp
from orderbound.optimize.selection.states import Trail, thinned, undominated

# Each takes 4 bytes.
_MAX_REMEMBERED_CHANGES = 20_000_000


@dataclass(frozen=True)
class Effort:
    tolerance: float
    """How far the bound may stay above the best choice."""
    max_states: int
    deadline: float
    """On the clock of time.monotonic."""


class Knapsack:
    """Making one finds the `greedy` choice, and the `bound` that holds even if items may be split."""

    def __init__(self, gain: Floats, size: Floats, capacity: float, steepness: float) -> None:
        self.gain, self.size, self.capacity, self.steepness = gain, size, capacity, steepness
        sized = np.flatnonzero(size > 0)
        ranked = sized[np.argsort(-gain[sized] / size[sized], kind="stable")]
        rates = gain[ranked] / size[ranked]
        # An item is worth taking whole while its rate covers the slope of the penalty at its far end.
        taken = np.count_nonzero(rates >= 2 * steepness * (size[ranked].cumsum() - capacity))
        self.greedy: Mask = (size == 0) & (gain > 0)
        self.greedy[ranked[:taken]] = True
        self._inside, self._outside = ranked[:taken][::-1], ranked[taken:]
        room = capacity - size[self.greedy].sum(keepdims=True)
        self._price = float(self._prices(room, self._inside, self._outside)[0])
        self.bound = float(gain[self.greedy].sum() + self._worth(room, self._inside, self._outside)[0])

    def score(self, chosen: Mask) -> float:
        return float(self.gain[chosen].sum() - self.steepness * (self.capacity - self.size[chosen].sum()) ** 2)

    def solve(self, known: Mask, effort: Effort) -> tuple[Mask, float]:
        """A choice at least as good as the known one, and a proved bound on every choice."""
        chosen = max(known, self.greedy, key=self.score)
        best = ceiling = self.score(chosen)
        # Changing an item costs the bound this much, which rules out most of them.
        in_doubt = np.abs(self.gain - self._price * self.size) < self.bound - best
        inside, outside = self._inside[in_doubt[self._inside]], self._outside[in_doubt[self._outside]]
        room = self.capacity - self.size[self.greedy].sum(keepdims=True)
        gain, trail, last = self.gain[self.greedy].sum(keepdims=True), Trail(), np.zeros(1, dtype=np.int32)
        blur, best_change = 0.0, None

        for steps_left in range(len(inside) + len(outside), 0, -1):
            if not len(room) or time.monotonic() > effort.deadline or trail.size > _MAX_REMEMBERED_CHANGES:
                break
            if len(outside) and (steps_left % 2 or not len(inside)):
                item, sign, outside = outside[0], 1, outside[1:]
            else:
                item, sign, inside = inside[0], -1, inside[1:]
            before = len(room)
            room = np.concatenate([room, room - sign * self.size[item]])
            gain = np.concatenate([gain, gain + sign * self.gain[item]])
            scores = gain[before:] - self.steepness * room[before:] ** 2
            if scores.max() > best:
                best, best_change = float(scores.max()), (item, last[scores.argmax()])

            hopes = gain + self._worth(room, inside, outside)
            bar = best + effort.tolerance / 2
            kept = np.flatnonzero(hopes > bar)
            kept = kept[undominated(room[kept], gain[kept], self.steepness)]
            allowance = (effort.tolerance / 2 - blur) / steps_left
            needed, error = thinned(room[kept], gain[kept], self.steepness, allowance)
            kept, blur = kept[needed], blur + error
            if len(kept) > effort.max_states:
                bar = float(np.partition(hopes[kept], -effort.max_states)[-effort.max_states])
                kept = kept[hopes[kept] > bar]
            ceiling = max(ceiling, hopes.max(where=hopes <= bar, initial=-np.inf))

            room, gain, last = room[kept], gain[kept], last[kept % before]
            last[kept >= before] = trail.add(item, last[kept >= before])

        ceiling = (gain + self._worth(room, inside, outside)).max(initial=max(ceiling, best))
        if best_change is not None:
            chosen = self.greedy.copy()
            chosen[[best_change[0], *trail.items(best_change[1])]] ^= True
        return chosen, min(float(ceiling) + blur, self.bound)

    def bound_by_count(self) -> float:
        """A bound that also knows that items come in whole numbers, which counts where each has a fixed gain or cost.

        A choice has at most the greedy count of items, or more. Either limit is priced by a toll on each item.
        """
        from scipy.optimize import minimize_scalar

        def tolled(toll: float, count: int) -> float:
            return Knapsack(self.gain - toll, self.size, self.capacity, self.steepness).bound + toll * count

        count, most = int(self.greedy.sum()), float(np.abs(self.gain).max())
        sides = ((count, (0.0, most)), (count + 1, (-most, 0.0)))
        options = {"xatol": 1e-10 * most}
        return max(float(minimize_scalar(tolled, bounds=ends, args=(n,), options=options).fun) for n, ends in sides)

    def _prices(self, room: Floats, inside: Ints, outside: Ints) -> Floats:
        """The slope of the penalty, kept between the rates of the next items to put in and to take out."""
        low = self.gain[outside[0]] / self.size[outside[0]] if len(outside) else -np.inf
        high = self.gain[inside[0]] / self.size[inside[0]] if len(inside) else np.inf
        return clamp(-2 * self.steepness * room, low, high)

    def _worth(self, room: Floats, inside: Ints, outside: Ints) -> Floats:
        """The most that changing these items can add to a state's gain, after the penalty."""
        price = self._prices(room, inside, outside)
        return price * (room + price / (4 * self.steepness))
