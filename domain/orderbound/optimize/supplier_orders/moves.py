"""Add packs to an order, or take them off, where it costs least."""

import bisect
import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

# Sums of packs and prices carry rounding, which must not call for one more pack.
SLACK = 1e-9
# Lines that come in small packs, or in none, move by this share of the task at a time.
_STEPS, _STEPS_A_LINE = 200, 4


@dataclass(frozen=True, slots=True)
class LineRange:
    """How far one line may move: not at all, or by whole packs from `first` to `last`, or else to `end`."""

    pack: float
    """0 for any quantity."""
    first: float
    last: float
    end: float
    """Beyond `last` where a line that falls below its min_order must go altogether."""
    worth: float
    """What each unit moved counts toward the task."""
    cost: Callable[[float], float]
    """Of moving this many units."""

    def at_least(self, units: float) -> float:
        """The least allowed move of this size or more, or else the largest."""
        if units <= 0:
            return 0.0
        units = max(math.ceil(units / self.pack - SLACK) * self.pack if self.pack else units, self.first)
        return units if units <= self.last * (1 + SLACK) else self.end


def cheapest_moves(ranges: Sequence[LineRange], task: float, room: float = math.inf) -> list[float] | None:
    """Moves that are worth `task` in all, within `room` units; None if none are found.

    Steps are taken by their cost for each unit of worth. A large pack can make that a poor way to finish, so the
    order is finished in both ways: by that ratio, and by the ratio to only the worth that is still missing.
    """
    found = (_climb(ranges, task, room, thrifty) for thrifty in (True, False))
    trimmed = [_without_spare(ranges, moves, task) for moves in found if moves is not None]
    return min(trimmed, key=lambda moves: sum(a.cost(x) for a, x in zip(ranges, moves, strict=True)), default=None)


def _climb(ranges: Sequence[LineRange], task: float, room: float, thrifty: bool) -> list[float] | None:
    moves, missing = [0.0] * len(ranges), task
    stride = task / max(_STEPS, _STEPS_A_LINE * len(ranges))

    def step(line: int) -> tuple[float, int, float]:
        allowed, start = ranges[line], moves[line]
        to = allowed.at_least(start + min(stride, missing) / allowed.worth)
        if not 0 < to - start <= room * (1 + SLACK):
            return math.inf, line, start
        worth = (to - start) * allowed.worth
        return (allowed.cost(to) - allowed.cost(start)) / (min(worth, missing) if thrifty else worth), line, to

    steps = sorted(step(line) for line, allowed in enumerate(ranges) if allowed.worth > 0)
    while missing > SLACK * task:
        if not steps or steps[0][0] == math.inf:
            return None
        _, line, to = steps[0]
        units = to - moves[line]
        # A step was priced when more was missing and there was more room.
        if (units * ranges[line].worth <= missing and units <= room) or step(line) == steps[0]:
            moves[line], missing, room = to, missing - units * ranges[line].worth, room - units
            if missing <= SLACK * task:
                break
        heapq.heapreplace(steps, step(line))
    return moves


def _without_spare(ranges: Sequence[LineRange], moves: list[float], task: float) -> list[float]:
    """A large last pack can make earlier ones needless. Undo those that save most."""
    spare = sum(allowed.worth * units for allowed, units in zip(ranges, moves, strict=True)) - task

    def undoing(line: int) -> tuple[float, float]:
        allowed = ranges[line]
        to = min(allowed.at_least(moves[line] - (spare + SLACK * task) / allowed.worth), moves[line])
        return allowed.cost(moves[line]) - allowed.cost(to), to

    for line in sorted((line for line, units in enumerate(moves) if units), key=undoing, reverse=True):
        if spare > SLACK * task:
            to = undoing(line)[1]
            moves[line], spare = to, spare - (moves[line] - to) * ranges[line].worth
    return moves


def through(knots: Sequence[float], values: Sequence[float]) -> Callable[[float], float]:
    """The broken line through these points; on one number, np.interp costs ten times as much."""

    def line(at: float) -> float:
        right = min(bisect.bisect_right(knots, at), len(knots) - 1)
        share = (at - knots[right - 1]) / (knots[right] - knots[right - 1])
        return values[right - 1] + share * (values[right] - values[right - 1])

    return line
