"""The best set for a given capacity, with a proof.

With room d = capacity − M, a set's cost is a·√(W + d²) + b·d, where a = (cu + co)/2 and b = (co − cu)/2. The first
term is the least, over a steepness s, of s·(W + d²) + a²/4s. For one s that leaves a knapsack with a squared
penalty. Its best score is convex in s, so the chord between two steepnesses bounds all those between them.
"""

import time
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Mask
from orderbound.optimize.selection.knapsack import Effort, Knapsack
from orderbound.optimize.selection.model import Candidates

# The gap to reach, and the states that a knapsack may keep. Rough rounds come first, in case time runs out.
_ROUNDS = ((1e-2, 500), (2e-3, 5_000), (1e-4, 20_000), (1e-6, 50_000), (1e-9, 200_000))
# Sums of doubles are no nearer than this share of their terms.
_ROUNDING = 1e-12
_GROWTH = 8.0


@dataclass(frozen=True)
class Proof:
    chosen: Mask
    gap: float
    """How much more profit another set might have; 0 if none can."""


def best_within(candidates: Candidates, capacity: float, seconds: float) -> Proof:
    deadline = time.monotonic() + seconds
    if not (candidates.underage + candidates.overage) * (candidates.mean.sum() + candidates.spread.sum()):
        return Proof(candidates.value > 0, 0.0)
    search = _Search(candidates, capacity)
    for share, max_states in _ROUNDS:
        search.narrow(share, max_states, deadline)
    gap = search.weakest()[0] - search.profit
    return Proof(search.chosen, gap if gap > search.tolerance(_ROUNDS[-1][0]) else 0.0)


class _Search:
    def __init__(self, candidates: Candidates, capacity: float) -> None:
        self.candidates, self.capacity = candidates, capacity
        self.a, self.b = (candidates.overage + candidates.underage) / 2, (candidates.overage - candidates.underage) / 2
        self.chosen: Mask = np.zeros(len(candidates.value), dtype=bool)
        self.profit = candidates.profit(self.chosen, capacity)
        self.bounds: dict[float, float] = {}
        """For each steepness tried, a bound on its knapsack's score."""
        # No set has a larger √(W + d²), so none is best described by a gentler steepness.
        widest = np.hypot(np.sqrt(candidates.spread.sum()), max(capacity, candidates.mean.sum() - capacity))
        self.try_steepness(float(self.a / (2 * widest)))

    def narrow(self, share: float, max_states: int, deadline: float) -> None:
        """Work on the weakest part of the proof until the gap is within this share of the profit."""
        solved: set[float] = set()
        while time.monotonic() < deadline:
            tolerance = self.tolerance(share)
            # A knapsack that ran out of states leaves a gap, which no other work in this round can close.
            goal = max([self.profit, *(self.profit_at(s) - tolerance / 2 for s in solved)])
            bound, ends, middle = self.weakest()
            if bound <= goal + tolerance:
                return
            end = max(ends, key=self.profit_at)
            if end not in solved and self.profit_at(end) > goal + tolerance / 2:
                solved.add(end)
                self.solve(end, Effort(tolerance / 2, max_states, deadline))
            elif middle in self.bounds:
                return
            else:
                self.try_steepness(middle)

    def tolerance(self, share: float) -> float:
        terms = np.abs(self.candidates.value[self.chosen]).sum() + self.a * self.capacity
        return max(share * abs(self.profit), _ROUNDING * float(terms or np.abs(self.candidates.value).max() or self.a))

    def weakest(self) -> tuple[float, list[float], float]:
        """The bound on every set's profit, the steepnesses around which it is reached, and the next one to try."""
        s, score = np.array(sorted(self.bounds.items())).T
        # Beyond the last steepness the score can only fall, and a²/4s is no less than 0.
        beyond = float(score[-1]) - self.b * self.capacity
        fall = np.maximum(-np.diff(score) / np.diff(s), 0.0)
        peak: Floats = np.clip(self.a / (2 * np.sqrt(fall)), s[:-1], s[1:])
        chord = (score[:-1] * (s[1:] - peak) + score[1:] * (peak - s[:-1])) / np.diff(s)
        between = chord - self.a**2 / (4 * peak) - self.b * self.capacity
        if beyond >= between.max(initial=-np.inf):
            return beyond, [s[-1]], s[-1] * _GROWTH
        at = between.argmax()
        return float(between[at]), [s[at], s[at + 1]], np.sqrt(s[at] * s[at + 1])

    def profit_at(self, steepness: float) -> float:
        return self.bounds[steepness] - self.a**2 / (4 * steepness) - self.b * self.capacity

    def knapsack(self, steepness: float) -> Knapsack:
        gain = self.candidates.value + self.b * self.candidates.mean - steepness * self.candidates.spread
        return Knapsack(gain, self.candidates.mean, self.capacity, steepness)

    def try_steepness(self, steepness: float) -> None:
        knapsack = self.knapsack(steepness)
        self.bounds[steepness] = knapsack.bound
        self.consider(knapsack.greedy)

    def solve(self, steepness: float, effort: Effort) -> None:
        knapsack = self.knapsack(steepness)
        chosen, bound = knapsack.solve(self.chosen, effort)
        if bound > knapsack.score(chosen) + effort.tolerance and time.monotonic() < effort.deadline:
            bound = min(bound, knapsack.bound_by_count())
        self.bounds[steepness] = min(self.bounds[steepness], bound)
        self.consider(chosen)

    def consider(self, chosen: Mask) -> None:
        if (profit := self.candidates.profit(chosen, self.capacity)) > self.profit:
            self.chosen, self.profit = chosen, profit
