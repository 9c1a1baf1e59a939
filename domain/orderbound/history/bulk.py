"""Bulk orders: the few periods that sold many times what is usual."""

import numpy as np

from orderbound.arrays import Floats, Ints, Objects, present
from orderbound.fields.items import Items
from orderbound.history.panels import panels

# Periods that sold this many times the median sale are bulk orders, if they are few and still most of the units.
_TIMES_THE_MEDIAN, _LARGEST_SHARE_OF_SALES, _LEAST_SHARE_OF_UNITS = 10, 0.2, 0.5


def without_bulk_orders(items: Items) -> Objects:
    """The histories, with each period above its item's `bulk_above` as unobserved."""
    if "bulk_above" not in items:
        return items.lists("history")
    histories, nothing_left = items.lists("history").copy(), items.nowhere.copy()
    for row in np.flatnonzero(items.has("bulk_above") & items.has("history")):
        kept = np.where(histories[row] > items["bulk_above"][row], np.nan, histories[row])
        nothing_left[row] = not present(kept).any()
        histories[row] = histories[row] if nothing_left[row] else kept
    message = "every period of history is above bulk_above, so none would be left; raise it"
    items.report.reject(nothing_left, "bulk_above", "empty", message)
    return histories


def find_bulk_orders(histories: Objects, rows: Ints) -> tuple[Floats, Floats]:
    """Each item's number of them, and a `bulk_above` that would set them aside; NaN where it has none."""
    count, threshold = np.full((2, len(histories)), np.nan)
    for group, panel in panels(histories, rows):
        ordered, sales = np.sort(np.nan_to_num(panel)), (panel > 0).sum(axis=1)
        limit = _TIMES_THE_MEDIAN * ordered[np.arange(len(group)), -1 - sales // 2]
        bulk = ordered > limit[:, None]
        few = bulk.sum(axis=1) <= _LARGEST_SHARE_OF_SALES * sales
        found = few & ((ordered * bulk).sum(axis=1) > _LEAST_SHARE_OF_UNITS * ordered.sum(axis=1))
        count[group[found]], threshold[group[found]] = bulk.sum(axis=1)[found], limit[found]
    return count, threshold
