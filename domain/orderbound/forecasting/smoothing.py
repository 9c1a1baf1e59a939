"""Sums along each row's periods. No row's result depends on another row, even in its rounding."""

import functools

import numpy as np

from orderbound.arrays import Floats, Ints, Mask

# Within a block, the weights must stay far from overflow.
_HALF_LIVES_A_BLOCK = 300


def ratio(part: Floats, whole: Floats, otherwise: Floats | float = 0.0) -> Floats:
    quotient, positive = part / whole, whole > 0
    return quotient if positive.all() else np.where(positive, quotient, otherwise)


def decayed(values: Floats | Mask, half_life: float, last: int | None = None) -> Floats:
    """At each period, the sum of the values so far, each halved for every `half_life` periods of its age.

    With `last`, only that many of the latest periods get a column, which is many times quicker.
    """
    if last and (earlier := values.shape[1] - last) > 0:
        first = np.einsum("ij,j->i", values[:, : earlier + 1], _powers(earlier + 1, -half_life)[::-1].copy())
        values = np.concatenate([first[:, None], values[:, earlier + 1 :]], axis=1, dtype=float)
    if values.shape[1] == 1:
        return values.astype(float)
    sums, block = np.empty(values.shape), int(min(_HALF_LIVES_A_BLOCK * half_life, values.shape[1]))
    for start in range(0, values.shape[1], block):
        part = sums[:, start : start + block]
        np.multiply(values[:, start : start + block], _powers(part.shape[1], half_life), out=part)
        if start:
            part[:, 0] += sums[:, start - 1] * 0.5 ** (1 / half_life)
        np.add.accumulate(part, axis=1, out=part)
        part *= _powers(part.shape[1], -half_life)
    return sums


@functools.lru_cache(256)
def _powers(count: int, doubling_time: float) -> Floats:
    """From 1."""
    return 2.0 ** (np.arange(count) / doubling_time)


def before(values: Floats | Mask, first: float = 0.0) -> Floats:
    """Each period's predecessor."""
    return np.concatenate([np.full((len(values), 1), first), values[:, :-1]], axis=1)


def around(values: Floats | Mask, half_life: float) -> Floats:
    """Like `decayed`, but over the periods on both sides, and without the period itself."""
    return before(decayed(values, half_life)) + before(decayed(values[:, ::-1], half_life))[:, ::-1]


def windowed(values: Floats, width: int, first: Ints) -> Floats:
    """The sum over `width` periods centred on each, moved where needed to lie between a row's `first` and the end."""
    length = values.shape[1]
    width, running = min(width, length), np.zeros((len(values), length + 1))
    np.add.accumulate(values, axis=1, out=running[:, 1:])
    by_start, starts = running[:, width:] - running[:, :-width], np.arange(length) - width // 2
    sums = by_start.take(starts, axis=1, mode="clip")
    if first.any():
        earliest = by_start[np.arange(len(values)), np.minimum(first, length - width)]
        sums = np.where(starts < first[:, None], earliest[:, None], sums)
    return sums


def trailing(values: Floats, periods: Floats) -> Floats:
    """At each period, the sum of the last `periods` values. That is a column, with a whole number for each row."""
    if len(periods) and 1 <= (width := int(periods.min())) == periods.max():
        # The usual case, which needs no index for each value.
        running = np.cumsum(values, axis=1)
        running[:, width:] = running[:, width:] - running[:, :-width]
        return running
    running = np.cumsum(np.pad(values, ((0, 0), (1, 0))), axis=1)
    starts = np.maximum(np.arange(1, running.shape[1]) - periods, 0).astype(int)
    return np.asarray(running[:, 1:] - np.take_along_axis(running, starts, axis=1))
