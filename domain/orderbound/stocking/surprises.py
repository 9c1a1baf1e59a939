"""Warnings about a replenishment that would surprise a planner."""

import numpy as np

from orderbound.arrays import Floats
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NET_COSTS
from orderbound.history.panels import lengths_of
from orderbound.ordering.warnings import warn_of_cap, warn_of_discontinued, warn_of_loss_on_sales
from orderbound.stocking.levels import is_dormant
from orderbound.stocking.model import Stocking
from orderbound.stocking.reorder_level import BOUNDS
from orderbound.stocking.today import Order


def _warn_of_level_beyond_history(items: Items, stocking: Stocking, level: Floats) -> None:
    sold = np.array([np.nan if history is None else np.nansum(history) for history in items["history"]])
    is_long = lengths_of(items, "history") > 2 * stocking.time.cycle
    message = (
        "the reorder point is far above the {sold} that the history ever sold, since a few large sales set its spread; "
        "if they will not recur, mark them as unobserved, or aim at a service_level"
    )
    beyond = is_long & (level > 1.5 * sold + 2 * stocking.cycle.mean + 1)
    items.report.warn(beyond, "above_all_sales", message, sold=sold)


def warn_of_surprises(items: Items, stocking: Stocking, level: Floats, order: Order) -> None:
    report, by_costs, lost = items.report, stocking.aim.by_costs, stocking.lost_sales
    warn_of_discontinued(items)
    warn_of_cap(report, stocking.rules, np.fmax(order.need, stocking.between_reviews))
    message = "the aim is met even when ordering after a stock-out; if an ERP refuses a negative minimum, use 0"
    report.warn((level < 0) & ~lost, "negative_reorder_point", message)
    message = "the item has been silent so long that it is not stocked; to keep it, give it a mean and std"
    report.warn(is_dormant(stocking), "dormant", message)
    message = "lost sales need a distribution, so the bound that method names sets only worst_case_fill_rate"
    report.warn(lost & BOUNDS[stocking.cycle.method], "ignored_field", message)
    if "history" in items:
        _warn_of_level_beyond_history(items, stocking, level)
    if not by_costs.any():
        return
    warn_of_loss_on_sales(items, by_costs)
    message = "the item is not stocked, since holding it would cost more than its shortages; set a fill_rate to keep it"
    report.warn(
        by_costs & (stocking.cycle.mean > 0) & (level <= stocking.nothing) & (order.quantity == 0),
        "orders_nothing",
        message,
    )
    message = "demand is taken to wait, at its whole margin for each period; if it goes elsewhere, set lost_sales"
    report.warn(by_costs & ~items.has("lost_sales", *NET_COSTS), "margin_charged_each_period", message)
    message = "salvage_value is ignored, since stock that is replenished keeps"
    report.warn(by_costs & items.has("salvage_value") & ~items.has(*NET_COSTS), "ignored_field", message)
