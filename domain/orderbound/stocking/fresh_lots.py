"""The size of orders for goods that expire. A lot or a price break is taken only if it repays what it throws away."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present, quietly
from orderbound.fields.items import Items
from orderbound.model.order_rules import read_rules, round_down, round_up
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.levels import best_level
from orderbound.stocking.long_run.runs import figures_at
from orderbound.stocking.long_run.waste import may_waste, with_fresh_goods_marked
from orderbound.stocking.lots import read_pack

# The lots that are tried, as shares of the demand within a life.
_SHARES_OF_LIFE = (1.0, 0.85, 0.7, 0.5, 0.3)
# More waste than this share of demand is pointed out.
_NOTABLE_WASTE = 0.01


@quietly
def with_lots_that_keep(items: Items, inventory: Inventory) -> Inventory:
    """Each size is tried as the least order, at its own best level, and the one with the least cost is kept."""
    if (shelf_life := inventory.shelf_life) is None:
        return inventory
    rules, lot = inventory.rules, inventory.lot
    economic = (rules.fixed_cost > 0) & ~items.has("lot_size")
    largest = np.fmax(rules.least, 0.0 if rules.lifted_to is None else rules.lifted_to.max(axis=1))
    at_risk = may_waste(replace(inventory, rules=replace(rules, least=largest))) | ~(_holding(items, inventory) > 0)
    wanted = (economic | items.has("price_breaks")) & np.isfinite(shelf_life.life) & at_risk & ~inventory.failed
    message = "no economic lot is set: it needs a unit_cost or a waste_cost"
    items.report.warn(wanted & np.isnan(shelf_life.waste_cost), "ignored_field", message)
    wanted &= present(shelf_life.waste_cost) & (inventory.protection.mean > 0) & (rules.most > 0)
    if not len(rows := np.flatnonzero(wanted)):
        return inventory

    own = read_rules(items.copy(), items.get("lot_size", read_pack(items, inventory.demand)))
    pack, least, most = np.where(wanted, (own.pack, own.least, own.most), (rules.pack, rules.least, rules.most))
    lifted_to = None if rules.lifted_to is None else rules.lifted_to * ~wanted[:, None]
    plain = replace(rules, pack=pack, least=least, most=most, lifted_to=lifted_to)
    inventory = replace(inventory, rules=plain, lot=np.where(wanted & economic, 0.0, lot))
    best, saving, waste = np.zeros((3, inventory.size))
    best[rows], saving[rows], waste[rows] = _cheapest(items.take(rows), inventory.take(rows), lot[rows], economic[rows])

    message = "orders of at least {least} throw away {waste} more a period, but cost {saving} less a period in all"
    rate = inventory.protection.mean / inventory.schedule.protection_interval
    figures = {"least": best, "waste": np.round(waste, 2), "saving": np.round(saving, 2)}
    items.report.warn(waste > _NOTABLE_WASTE * rate, "waste_pays", message, **figures)
    lot = np.where(wanted & economic & (saving > 0), best, inventory.lot)
    chosen = replace(plain, least=np.where(saving > 0, best, least))
    inventory = with_fresh_goods_marked(replace(inventory, rules=chosen, lot=lot))
    # What keeps long enough after all is ordered in whole lots, like any other goods.
    return replace(inventory, rules=replace(chosen, pack=np.where((lot > 0) & ~inventory.fresh, lot, pack)))


def _cheapest(items: Items, inventory: Inventory, usual_lot: Floats, economic: Mask) -> tuple[Floats, ...]:
    """The least order, and what it saves and wastes a period against none."""
    rules, best = inventory.rules, inventory.rules.least.copy()
    cost, waste = without, usual_waste = _cost_and_waste(items, inventory, np.arange(inventory.size), best)
    cost, waste = cost.copy(), waste.copy()
    for sizes in _sizes(inventory, usual_lot, economic):
        rows = np.flatnonzero((sizes > np.nan_to_num(rules.least)) & (sizes <= rules.most) & np.isfinite(sizes))
        if len(rows):
            tried, wasted = _cost_and_waste(items, inventory, rows, sizes[rows])
            rows, better = rows[tried < cost[rows]], tried < cost[rows]
            best[rows], cost[rows], waste[rows] = sizes[rows], tried[better], wasted[better]
    return best, without - cost, waste - usual_waste


def _sizes(inventory: Inventory, usual_lot: Floats, economic: Mask) -> list[Floats]:
    """Each price break; and lots up to the demand within a life, or up to the economic lot of goods that keep."""
    assert inventory.shelf_life
    pack, in_review = inventory.rules.pack, inventory.usual_review_mean
    largest = np.minimum(
        in_review * inventory.shelf_life.life / inventory.schedule.review, np.where(usual_lot > 0, usual_lot, np.inf)
    )
    lots = (
        round_down(np.where(largest >= 10, np.round(share * largest), share * largest), pack)
        for share in _SHARES_OF_LIFE
    )
    breaks = [round_up(quantity, pack) for quantity, _ in inventory.prices.breaks]
    return [np.where(economic & (lot > in_review), lot, 0.0) for lot in lots] + breaks


def _cost_and_waste(items: Items, inventory: Inventory, rows: Ints, least: Floats) -> tuple[Floats, Floats]:
    """For each period in the long run. In a stock plan, an item aims at the plan's total here."""
    holding, inventory = np.nan_to_num(_holding(items, inventory))[rows], inventory.take(rows)
    aim, rules = inventory.aim, replace(inventory.rules, least=least)
    aim = replace(aim, fill_rate=np.where(present(aim.target), aim.fill_rate, aim.total_fill_rate))
    inventory = with_fresh_goods_marked(replace(inventory, aim=aim, rules=rules))
    assert inventory.shelf_life
    figures = figures_at(inventory, np.arange(len(rows)), best_level(inventory))
    ordering = inventory.cost_of_ordering(figures.short, figures.waste)
    keeping = holding * figures.stock + inventory.shelf_life.waste_cost * figures.waste
    return ordering + keeping + np.nan_to_num(aim.costs.underage) * figures.short, figures.waste


def _holding(items: Items, inventory: Inventory) -> Floats:
    """Of a unit for a period."""
    by_rate = items["annual_holding_rate"] * items["unit_cost"] / inventory.schedule.periods_a_year
    return np.where(inventory.aim.by_costs, inventory.aim.costs.overage, by_rate)
