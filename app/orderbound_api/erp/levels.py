"""A replenishment's levels in the form that makes the ERP order the same, and what it will then order."""

import math

from orderbound import Replenishment
from orderbound_api.erp.records import Item, Levels

# Far below any ERP's precision, and far above the error of adding floats.
_DIGITS = 6


def levels_for(item: Item, answer: Replenishment) -> Levels:
    if answer.maximum <= 0:
        return Levels(0.0, 0.0)
    lot = answer.lot_size or 0.0
    is_whole = all(_tidy(quantity).is_integer() for quantity in (lot, *(flow.quantity for flow in item.demand)))
    step = max(item.precision, 1.0) if is_whole else item.precision
    # The ERP orders only below its minimum. So does Orderbound, but with a lot it orders at its reorder point too.
    steps = _tidy(answer.reorder_point / step)
    minimum = max(math.floor(steps) + 1 if lot else math.ceil(steps), 0) * step
    # The ERP rounds up to whole packs, so a need of one step starts a lot's last pack. A least order must be reached
    # before any rounding, since Odoo takes a vendor's terms, packs included, only for a need that reaches it.
    least_need = max(lot - (item.supply.pack_size or step) + step, answer.min_order or 0.0, step)
    return Levels(_tidy(minimum), rounded_up(minimum - step + least_need, step))


def expected_order(item: Item, levels: Levels) -> float:
    """What the ERP's scheduler will order with these levels, if stock does not move first."""
    if _tidy(item.forecast) >= levels.minimum:
        return 0.0
    need = max(levels.maximum - item.forecast - item.drafted, 0)
    return rounded_up(need, item.supply.at(_tidy(need)).pack_size or item.precision)


def are_same(one: Levels, other: Levels) -> bool:
    return [*map(_tidy, one)] == [*map(_tidy, other)]


def rounded_up(quantity: float, step: float) -> float:
    return _tidy(math.ceil(_tidy(quantity / step)) * step)


def _tidy(number: float) -> float:
    return float(round(number, _DIGITS))
