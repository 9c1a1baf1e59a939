"""Warnings about an order that would surprise a planner."""

import numpy as np

from orderbound.arrays import Floats, Mask, present, some
from orderbound.demand.model import Demand, method_table
from orderbound.demand.moments import SLACK
from orderbound.fields.items import Items
from orderbound.model.order_rules import Rules
from orderbound.ordering.aims import Aims
from orderbound.ordering.threshold import largest_ordering_cv
from orderbound.problems import Report

_BOUNDS = method_table("adjusted", "scarf", "mean_mad", "symmetric_mad")
_NEGLIGIBLE_SHARE = 1e-9
# As a share of the mean.
_NEXT_TO_NOTHING = 0.01
# As a share of the position.
_NOTABLE_SHORTFALL = 0.25


def warn_of_loss_on_sales(items: Items, rows: Mask | bool = True) -> Mask:
    losing: Mask = (items["price"] < items["unit_cost"]) & rows
    items.report.warn(losing, "price_below_cost", "price is below unit_cost, so every sale loses money; check both")
    return losing


def warn_of_discontinued(items: Items) -> None:
    if "discontinued" in items:
        message = "the item is marked as discontinued or blocked, so none is ordered"
        items.report.warn(items["discontinued"] == 1, "discontinued", message)


def warn_of_costs(items: Items, aims: Aims) -> None:
    report = items.report
    losing = warn_of_loss_on_sales(items)
    report.warn(
        (aims.weights.underage <= 0) & ~losing,
        "orders_nothing",
        "a shortage costs no more than a unit does, so nothing is ordered; add a shortage_penalty, or set a target",
    )
    if "holding_cost" in items:
        report.warn(
            (items["holding_cost"] > 0) & ~items.has("salvage_value", "overage_cost") & present(aims.money.underage),
            "leftovers_written_off",
            "with no salvage_value, leftovers lose their whole unit_cost; for stock that keeps, set it to unit_cost",
        )
    if "salvage_value" in items:
        message = "salvage_value is above what a leftover costs, so the cost figures count leftovers as gains; check it"
        report.warn(~aims.by_costs & (aims.money.overage < 0), "free_leftovers", message)
    if "demand_max" in items:
        message = "leftovers cost nothing, so the order is set by demand_max alone"
        report.warn(aims.weights.overage <= 0, "free_leftovers", message)


def warn_of_no_order(
    report: Report, aims: Aims, demand: Demand, target: Floats, order: Floats, stock: Floats, on_sale: Mask
) -> None:
    little = _NEXT_TO_NOTHING * demand.mean
    if not some(bare := np.minimum(target, stock) < little):
        return
    small_target = np.abs(target) < little
    bare &= (demand.mean > 0) & ~(aims.weights.underage <= 0) & ~report.failed & on_sale
    by_bound = bare & (target == 0) & _BOUNDS[demand.method]
    rows, limit = np.flatnonzero(by_bound), np.full(len(bare), np.nan)
    limit[rows] = largest_ordering_cv(demand.take(rows), aims.weights.take(rows).odds())
    advice = "method envelope is less cautious"
    report.warn(
        present(limit),
        "orders_nothing",
        f"the rule orders nothing: at these costs it orders only up to a cv of {{limit}}, and this item's is {{cv}}; "
        f"{advice}",
        limit=np.round(limit, 4),
        cv=np.round(demand.cv, 4),
    )
    report.warn(by_bound & np.isnan(limit), "orders_nothing", f"the rule orders nothing at this spread; {advice}")
    report.warn(
        # For a slow mover in whole units, no stock is an ordinary answer.
        bare & ~by_bound & small_target & ~aims.for_service & ~(demand.integer_valued & (demand.mean < 1)),
        "orders_nothing",
        "little or no stock is called for, since more would cost more than the shortages it prevents; "
        "set a fill_rate to stock the item anyway",
    )
    report.warn(
        bare & (target >= little) & (order < little),
        "orders_nothing",
        "the item is left without stock, since no order that the packs, rules or limit allow would pay",
    )


def warn_of_ignored_range(report: Report, demand: Demand, shortage: Floats, free_shortage: Floats) -> None:
    if some(beyond := shortage > free_shortage * SLACK + _NEGLIGIBLE_SHARE * demand.std):
        report.warn(
            beyond & (demand.families > 0),
            "family_ignores_range",
            "the families reach outside the range of demand, so the distribution_free figures are the tighter ones",
        )


def warn_of_rules(items: Items, aims: Aims, rules: Rules, position: Floats, need: Floats, order: Floats) -> None:
    warn_of_discontinued(items)
    warn_of_cap(items.report, rules, np.where(aims.for_service | (order > 0), need, 0.0))
    if items.mentions("min_order", "pack_size"):
        blocked = items.has("min_order", "pack_size") & (order == 0) & (rules.least > need) & (rules.most > 0)
        items.report.warn(
            blocked & (position > 0) & (need > _NOTABLE_SHORTFALL * position) & (aims.weights.underage > 0),
            "target_not_met",
            "nothing is ordered though {need} is needed, since the least order of {least} would cost more",
            need=need,
            least=rules.least,
        )
    if "fixed_order_cost" in items:
        message = "a target sets this order, so fixed_order_cost only adds to its cost"
        items.report.warn((rules.fixed_cost > 0) & ~aims.by_costs, "ignored_field", message)


def warn_of_cap(report: Report, rules: Rules, need: Floats) -> None:
    message = "max_order allows {most} of the {need} needed, so the target is not met"
    report.warn((need > rules.most * SLACK) & (rules.most > 0), "target_not_met", message, most=rules.most, need=need)
