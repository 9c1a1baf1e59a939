"""Today's orders under a stock plan."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, clamp, positive_part
from orderbound.optimize.stock_plan.assortment import FULL
from orderbound.stocking.levels import best_level
from orderbound.stocking.long_run import LongRun
from orderbound.stocking.model import Aim, Stocking
from orderbound.stocking.today import Order, is_projected, need_curve, order_now

# From this chance of selling out in a review interval, an order follows the projection alone.
_FREQUENT = 0.3


def plan_order(stocking: Stocking, run: LongRun, level: Floats) -> Order:
    """Up to the level; or, the more often an item loses sales, for the level's fill rate on its projected stock.

    What sells out before the order arrives needs no replacing, which a level cannot know. But a projection takes
    periods as independent, and where sell-outs are rare and come in runs, the level serves more for its stock.
    """
    # With packs that outlast a review interval, the level's own service limits how many of them are bought.
    plain, in_lots = without_aim(stocking), stocking.lost_sales & ~is_projected(stocking)
    service = (
        np.where(in_lots, clamp(run.service_at(level), 1 - FULL, FULL), np.nan)
        if in_lots.any()
        else plain.aim.service_level
    )
    order = order_now(replace(plain, aim=replace(plain.aim, service_level=service)), level)
    usable = is_projected(stocking) & ~stocking.failed & (stocking.rules.most > 0) & (stocking.between_reviews > 0)
    if not len(rows := np.flatnonzero(usable & (level > stocking.nothing))):
        return order
    some, run, level = stocking.take(rows), run.take(rows), level[rows]
    # Whole units and packs round the order up, by half of one on average, and the level has allowed for that.
    fill_rate = (run.at(level).fill_rate + run.at(level - some.whole).fill_rate) / 2
    curve = need_curve(some)
    projected = curve.stock_for_loss((1 - np.minimum(fill_rate, FULL)) * curve.demand.mean)
    projected = positive_part(projected - (some.width - some.whole) / 2)

    trust = clamp((1 - run.service_at(level)) / _FREQUENT, 0.0, 1.0)
    need = order.need[rows] + trust * (projected - order.need[rows])
    need = np.where(some.whole, np.round(need), need)
    for_own_target = order_now(some, best_level(some)).need
    order.need[rows] = np.fmax(np.maximum(need, -some.rules.position), for_own_target)
    order.quantity[rows] = some.rules.least_covering(order.need[rows])
    return order


def without_aim(stocking: Stocking) -> Stocking:
    unset = np.full(len(stocking.lot), np.nan)
    return replace(stocking, aim=Aim(unset, unset, stocking.aim.costs))
