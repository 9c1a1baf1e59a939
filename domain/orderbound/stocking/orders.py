"""What to order today."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Mask, clamp, distinct, positive_part, present, quietly
from orderbound.distributions.curves.base import odds_of
from orderbound.model.order_rules import shortfall, without_noise
from orderbound.stocking.demand_paths import in_pieces
from orderbound.stocking.fresh_projection import fresh_projections
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.policy import Kind, kinds_of, policy_at
from orderbound.stocking.projection import Shortage, demand_to_arrival


@dataclass(frozen=True)
class Order:
    need: Floats
    """Before packs, lots and least orders."""
    quantity: Floats


@quietly
def order_now(inventory: Inventory, level: Floats) -> Order:
    """What each item's policy orders at this level, from today's stock."""
    need, kinds, exact = np.zeros(inventory.size), kinds_of(inventory), meets_target_exactly(inventory, level)
    for kind in map(Kind, distinct(kinds)):
        if kind == Kind.PROJECTED_STOCK:
            for rows, some in in_pieces(inventory, (kinds == kind) & ~exact):
                need[rows] = policy_at(kind, some, level[rows], demand_to_arrival(some)).need(some.stock)
        elif kind == Kind.USABLE_STOCK:
            for rows, ahead in fresh_projections(inventory, kinds == kind):
                need[rows] = policy_at(kind, ahead.inventory, level[rows], ahead.outlook).need(ahead.stock)
        else:
            need = np.where(kinds == kind, policy_at(kind, inventory, level, None).need(inventory.stock), need)
    if len(rows := np.flatnonzero(exact)):
        need[rows] = _need_for_target(inventory.take(rows))
    position, mean = inventory.stock.position, inventory.protection.mean
    level = level + inventory.booked_in_lead_time + inventory.booked_in_review
    need = without_noise(need, np.abs([level, position, mean]).max(axis=0)) * (inventory.schedule.wait == 0)
    quantity = inventory.rules.least_covering(need)
    before_lots = np.where(kinds == Kind.REORDER_POINT, np.minimum(need, shortfall(level, position, mean)), need)
    return Order(positive_part(np.where(inventory.integer_valued, np.ceil(before_lots), before_lots)), quantity)


def meets_target_exactly(inventory: Inventory, level: Floats) -> Mask:
    """Where any quantity can be ordered, a projection can meet the target in every review interval."""
    rules, projected = inventory.rules, kinds_of(inventory) == Kind.PROJECTED_STOCK
    any_quantity = (inventory.order_step == 0) & (rules.least == 0) & np.isinf(rules.most)
    any_quantity &= np.isinf(inventory.prices.quantities).all(axis=1)
    return np.asarray(projected & any_quantity & present(inventory.aim.target) & (level < inventory.ceiling))


def _need_for_target(inventory: Inventory) -> Floats:
    """The least q with P(D ≤ I + q) ≥ service_level, or E(D − I − q)⁺ ≤ (1 − fill_rate)·E[D].

    I is the projected stock and D the review interval's demand (de Kok and Meijer, arXiv 2304.06936).
    """
    shortage, aim = Shortage.of(inventory), inventory.aim
    allowed = (1 - aim.fill_rate) * shortage.demand.mean
    # With certain demand the shortage is a straight line.
    need = shortage.mean - np.where(present(aim.service_level), 0.0, allowed)
    varies = inventory.protection.std > 0
    need[varies] = 0.0
    if len(rows := np.flatnonzero(varies & present(aim.service_level))):
        need[rows] = shortage.take(rows).quantile(odds_of(aim.service_level[rows]))
    if len(rows := np.flatnonzero(varies & present(aim.fill_rate))):
        need[rows] = np.maximum(need[rows], shortage.take(rows).stock_for_loss(allowed[rows]))
    position = inventory.stock.position - inventory.booked_in_lead_time - inventory.booked_in_review
    return clamp(need, -position, inventory.ceiling - position)


def at_planned_fill_rate(inventory: Inventory, level: Floats, fill_rate: Floats) -> Inventory:
    """A stock plan's items, each with the fill rate that its level gives as its target where that can be met."""
    planned = replace(inventory, aim=replace(inventory.aim, fill_rate=np.where(fill_rate > 0, fill_rate, np.nan)))
    own = np.where(meets_target_exactly(planned, level), planned.aim.fill_rate, inventory.aim.fill_rate)
    return replace(inventory, aim=replace(inventory.aim, fill_rate=own))
