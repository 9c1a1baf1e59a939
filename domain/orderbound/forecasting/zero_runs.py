"""Tell an empty shelf from an item that has stopped selling, where no flags say which it was."""

import numpy as np

from orderbound.arrays import Floats, Mask, present
from orderbound.forecasting.parameters import CLEANING
from orderbound.history.silence import chance_of_silence


def presumed_sold_out(sales: Floats, no_stock: Mask, longest: Floats, season_length: int) -> Mask:
    """The runs of zeros that chance cannot explain, if sales came back after them or the item has no stock now.

    A run of more than `longest` periods is real, and so is a zero that a season repeats.
    """
    presumed = np.zeros(sales.shape, dtype=bool)
    if len(rows := np.flatnonzero((sales == 0).any(axis=1) & (longest > 0))):
        presumed[rows] = _unlikely_zeros(sales[rows], no_stock[rows], longest[rows], season_length)
    return presumed


def _unlikely_zeros(sales: Floats, no_stock: Mask, longest: Floats, season_length: int) -> Mask:
    seen, sold, length = present(sales), sales > 0, sales.shape[1]
    seen_so_far = np.cumsum(seen & np.logical_or.accumulate(sold, axis=1), axis=1, dtype=np.int32)
    periods = seen_so_far[:, -1:]
    at_last_sale = np.maximum.accumulate(seen_so_far * sold, axis=1)
    at_next_sale = np.minimum.accumulate(np.where(sold, seen_so_far, periods + 1)[:, ::-1], axis=1)[:, ::-1]
    run, came_back = at_next_sale - at_last_sale - 1, at_next_sale <= periods

    candidates = (sales == 0) & (at_last_sale > 0) & (came_back | no_stock[:, None]) & (run <= longest[:, None])
    rows, sales_count = candidates.nonzero()[0], sold.sum(axis=1)
    # A run in the middle could have followed any sale.
    chances = np.where(came_back[candidates], sales_count[rows], 1)
    expected = chances * chance_of_silence(run[candidates], sales_count[rows], periods[rows, 0] - run[candidates])
    presumed = np.zeros(sales.shape, dtype=bool)
    presumed[candidates] = expected < CLEANING.unlikely_run
    if 1 < season_length < length:
        earlier, later = slice(0, -season_length), slice(season_length, None)
        repeated = (
            (sales[:, earlier] == 0) & (sales[:, later] == 0) & (at_last_sale[:, earlier] < at_last_sale[:, later])
        )
        presumed[:, earlier] &= ~repeated
        presumed[:, later] &= ~repeated
    return presumed
