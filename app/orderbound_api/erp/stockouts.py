"""The days on which an item had sold out, worked back from today's stock through its moves."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from orderbound import Notice
from orderbound.arrays import Floats, Mask
from orderbound_api.erp.records import Flow, Item, total

_LONGEST_STOCKOUT_DAYS = 91
# Shares of the days on which goods left.
_OFTEN, _NEARLY_ALL = 0.2, 0.75
_NOT_OFFERED = Notice(
    "long_stockout",
    f"it had no stock for more than {_LONGEST_STOCKOUT_DAYS} days on end, which count as days without demand; "
    "if it was wanted then, its levels are too low",
)
_SELDOM_STOCKED = Notice(
    "seldom_in_stock",
    "it had no stock on most days or after nearly every sale, so its sales are taken as its demand; "
    "if sales were lost, its levels are too low",
)
_OFTEN_OUT = Notice(
    "often_sold_out",
    "its sales often took the last of its stock, and totals by week or month make up for that only roughly; "
    "--period day is closer",
)


def with_stockouts(item: Item, first: date, last: date, *, is_daily: bool) -> Item:
    """The item has sales between these days. Its stock is followed from the first of them."""
    start = min(flow.day for flow in item.demand if flow.quantity > 0 and flow.day >= first)
    demand, change = _by_day(item.demand, start, last), _by_day(item.done_moves, start, last)
    received = _by_day((flow for flow in item.done_moves if flow.quantity > 0), start, last)
    opening_stock = item.on_hand - total(item.done_moves, start)
    closing = opening_stock + np.cumsum(change)
    is_empty = closing < item.precision / 2
    is_pause = _in_long_runs(is_empty)
    is_out, is_stocked = is_empty & ~is_pause, ~is_empty

    # Orders that are taken with no stock to fill them show the demand. To make up for those days would count it twice.
    unfilled = np.maximum(demand - np.maximum(closing - change, 0) - received, 0).sum()
    usual = demand[is_stocked].mean() if is_stocked.any() else 0.0
    if unfilled >= max(usual * is_empty.sum() / 2, item.precision):
        return replace(item, stockouts=[])
    # An order may be delivered some days after it was placed, so this goes by the moves.
    has_left = received - change > item.precision / 2
    ran_out = is_out[has_left].mean() if has_left.any() else 0.0
    # Goods that are bought as they are sold would look sold out for ever, and nothing would bound their demand.
    if is_out.sum() > is_stocked.sum() or ran_out > _NEARLY_ALL:
        return replace(item, warnings=[*item.warnings, _SELDOM_STOCKED])
    warnings = [*item.warnings, _NOT_OFFERED] if is_pause.any() else item.warnings
    if not is_daily:
        # A week or month is scaled up for its days without stock. To flag it for its last sale would count them twice.
        is_out &= demand <= 0
        warnings = [*warnings, _OFTEN_OUT] if ran_out > _OFTEN else warnings
    days = [start + timedelta(day) for day in np.flatnonzero(is_out).tolist()]
    return replace(item, stockouts=days, warnings=warnings)


def _by_day(flows: Iterable[Flow], first: date, last: date) -> Floats:
    sums = np.zeros((last - first).days + 1)
    for day, quantity in flows:
        if first <= day <= last:
            sums[(day - first).days] += quantity
    return sums


def _in_long_runs(is_empty: Mask) -> Mask:
    """An item that stays out of stock so long is out of season or discontinued."""
    run = np.cumsum(~is_empty)
    return np.asarray(is_empty & (np.bincount(run, is_empty)[run] > _LONGEST_STOCKOUT_DAYS))
