"""Each item's level in a stock plan: compare whole levels on a grid, then look closer around the best."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.decision import Progress
from orderbound.optimize.stock_plan.frontier import Frontier

# A small range can afford a fine grid. In a large one the items' errors cancel, and a coarse one loses little.
_GRID_POINTS, _FEWEST_LEVELS, _MOST_LEVELS = 24_000, 14, 192
_SIMULATED_GRID_POINTS = 500
_ROUNDS = 4
# The grid runs from this many deviations below the mean to that many above, and is finest in between.
_BELOW, _ABOVE, _FINEST_AT = 1.5, 16.0, 1.0
# One more level lies far out, for the heaviest tails.
_FAR = 200.0


@dataclass(frozen=True)
class LevelOptions:
    """The levels that each item may have."""

    lowest: Floats
    highest: Floats
    mean: Floats
    spread: Floats
    """Of the demand that a level must cover."""
    integer_valued: Mask
    measure: Callable[[Ints, Floats], tuple[Floats, Floats, Floats]]
    """From items, in rising order, and their levels, to their costs, parts of the total fill rate, and stock values."""
    simulated: bool
    """Whether measuring takes a simulation."""


def best_levels(
    items: LevelOptions, choose: Callable[[Frontier], tuple[Ints, float]], advance: Progress
) -> tuple[Floats, float, Frontier]:
    """The levels, the stock value that a unit of total fill rate costs there, and all the plans that were compared."""
    size = len(items.mean)
    points = _SIMULATED_GRID_POINTS if items.simulated else _GRID_POINTS
    count = min(max(points // max(size, 1), _FEWEST_LEVELS), _MOST_LEVELS)
    rows, shares = np.arange(size), np.linspace(0, 1, count // 8 + 2)[1:-1]
    table = _measured(items, _grid(items, count), np.empty((4, size, 0)))
    advance(0.5)
    for _ in range(_ROUNDS):
        levels = table[0]
        at = levels[rows, choose(Frontier.of(*table[1:]))[0]][:, None]
        below = np.where(levels < at, levels, levels[:, :1]).max(axis=1, keepdims=True)
        above = np.where(levels > at, levels, levels[:, -1:]).min(axis=1, keepdims=True)
        table = _measured(items, np.hstack([below + (at - below) * shares, at + (above - at) * shares]), table)
        advance(0.5 / _ROUNDS)
    frontier = Frontier.of(*table[1:])
    chosen, price = choose(frontier)
    return table[0][rows, chosen], price, frontier


def _grid(items: LevelOptions, count: int) -> Floats:
    first, last = np.arcsinh([-_BELOW - _FINEST_AT, _ABOVE - _FINEST_AT])
    deviations = np.append(_FINEST_AT + np.sinh(np.linspace(first, last, count - 2)), _FAR)
    # Certain demand is best served at its mean exactly.
    deviations[np.abs(deviations).argmin()] = 0.0
    # A slow mover's deviation is a fraction of a unit, and its levels are whole units.
    scale = np.maximum(items.spread, items.integer_valued)
    return np.column_stack([items.lowest, items.mean[:, None] + scale[:, None] * deviations])


def _measured(items: LevelOptions, levels: Floats, table: Floats) -> Floats:
    """The table of levels and their measures, by rising level, with these levels added."""
    levels, lowest = np.where(items.integer_valued[:, None], np.ceil(levels), levels), items.lowest[:, None]
    levels = np.minimum(levels, items.highest[:, None])
    levels = np.sort(np.where(levels < np.maximum(lowest, 0.0), lowest, levels))
    new = np.diff(levels, prepend=-np.inf) > 0
    figures = np.array(items.measure(new.nonzero()[0], levels[new]))[:, new.cumsum().reshape(new.shape) - 1]
    table = np.concatenate([table, [levels, *figures]], axis=2)
    return np.take_along_axis(table, np.argsort(table[:1], kind="stable"), axis=2)
