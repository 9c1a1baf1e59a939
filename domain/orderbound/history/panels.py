"""Histories of different lengths as matrices."""

from collections.abc import Iterator

import numpy as np

from orderbound.arrays import Floats, Ints, Objects
from orderbound.fields.items import Items


def lengths_of(items: Items, name: str) -> Ints:
    """Of each item's list; 0 where it has none."""
    if name not in items:
        return np.zeros(items.size, dtype=int)
    return np.array([0 if values is None else len(values) for values in items[name]], dtype=int)


def by_width(lengths: Ints, rows: Ints) -> Iterator[tuple[Ints, int]]:
    """Group the rows by length. A row's width depends on its own length alone, so its sums round alike in any batch."""
    step = 2 ** np.maximum(np.log2(lengths[rows]).astype(int) - 1, 0)
    widths = -(-lengths[rows] // step) * step
    return ((rows[widths == width], width) for width in np.unique(widths).tolist())


def panels(histories: Objects, rows: Ints) -> Iterator[tuple[Ints, Floats]]:
    """Each group of rows, padded on the left with NaN."""
    lengths = np.zeros(len(histories), dtype=int)
    lengths[rows] = list(map(len, histories[rows]))
    for group, width in by_width(lengths, rows):
        panel = np.full((len(group), width), np.nan)
        for line, history in zip(panel, histories[group], strict=True):
            line[width - len(history) :] = history
        yield group, panel
