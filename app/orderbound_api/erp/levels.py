"""A replenishment's levels in the form that makes the ERP order the same, and what it will then order."""

import math

from orderbound import Replenishment
from orderbound_api.erp.records import Item, Levels
from orderbound_api.erp.waste import highest_maximum

# Far below any ERP's precision, and far above the error of adding floats.
_DIGITS = 6


def levels_for(item: Item, answer: Replenishment) -> Levels:
    """With a maximum no higher than what sells in time, unless the minimum is."""
    levels, step = levels_for_lots(item, answer), _step(item, answer)
    # The ERP rounds its order up to whole packs.
    highest = highest_maximum(item, answer) - max((item.supply.pack_size or step) - step, 0)
    if _tidy(highest) >= levels.maximum:
        return levels
    return Levels(levels.minimum, max(levels.minimum, _tidy(math.floor(_tidy(highest / step)) * step)))


def levels_for_lots(item: Item, answer: Replenishment) -> Levels:
    """With which every order reaches the lot and the least order."""
    if answer.maximum <= 0:
        return Levels(0.0, 0.0)
    lot, step = answer.lot_size or 0.0, _step(item, answer)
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


def _step(item: Item, answer: Replenishment) -> float:
    quantities = (answer.lot_size or 0.0, *(flow.quantity for flow in item.demand))
    return max(item.precision, 1.0) if all(_tidy(one).is_integer() for one in quantities) else item.precision


def _tidy(number: float) -> float:
    return float(round(number, _DIGITS))
