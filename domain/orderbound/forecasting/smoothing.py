"""Sums along each row's periods. No row's result depends on another row, even in its rounding."""

import numpy as np

from orderbound.arrays import Floats, Ints, Mask

# Within a block, the weights must stay far from overflow.
_HALF_LIVES_A_BLOCK = 300


def ratio(part: Floats, whole: Floats, otherwise: Floats | float = 0.0) -> Floats:
    return np.where(whole > 0, part / whole, otherwise)


def decayed(values: Floats | Mask, half_life: float) -> Floats:
    """At each period, the sum of the values so far, each halved for every `half_life` periods of its age."""
    sums, carried = np.empty(values.shape), np.zeros((len(values), 1))
    block = int(_HALF_LIVES_A_BLOCK * half_life)
    for start in range(0, values.shape[1], block):
        part = values[:, start : start + block]
        growth = 2.0 ** (np.arange(1, part.shape[1] + 1) / half_life)
        sums[:, start : start + block] = (np.cumsum(part * growth, axis=1) + carried) / growth
        carried = sums[:, start + part.shape[1] - 1, None]
    return sums


def before(values: Floats | Mask, first: float = 0.0) -> Floats:
    """Each period's predecessor."""
    return np.concatenate([np.full((len(values), 1), first), values[:, :-1]], axis=1)


def around(values: Floats | Mask, half_life: float) -> Floats:
    """Like `decayed`, but over the periods on both sides, and without the period itself."""
    return before(decayed(values, half_life)) + before(decayed(values[:, ::-1], half_life))[:, ::-1]


def windowed(values: Floats, width: int, first: Ints) -> Floats:
    """The sum over `width` periods centred on each, moved where needed to lie between a row's `first` and the end."""
    length = values.shape[1]
    running = np.concatenate([np.zeros((len(values), 1)), np.cumsum(values, axis=1)], axis=1)
    start = np.maximum(np.minimum(np.maximum(np.arange(length) - width // 2, first[:, None]), length - width), 0)
    ends = (
        np.take_along_axis(running, np.minimum(edge, length).astype(int), axis=1) for edge in (start + width, start)
    )
    return np.asarray(next(ends) - next(ends))


def trailing(values: Floats, periods: Floats) -> Floats:
    """At each period, the sum of the last `periods` values. That is a column, with a whole number for each row."""
    running = np.cumsum(np.pad(values, ((0, 0), (1, 0))), axis=1)
    starts = np.maximum(np.arange(1, running.shape[1]) - periods, 0).astype(int)
    return np.asarray(running[:, 1:] - np.take_along_axis(running, starts, axis=1))
