"""Warnings about a replenishment that would surprise a planner."""

import numpy as np

from orderbound.arrays import Floats, present
from orderbound.demand.spans import demand_between
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NET_COSTS
from orderbound.history.panels import lengths_of
from orderbound.ordering.warnings import warn_of_cap, warn_of_discontinued, warn_of_loss_on_sales
from orderbound.stocking.deciding import Decided
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.orders import Order
from orderbound.stocking.outcomes import Outcomes
from orderbound.stocking.reorder_level import BOUNDS

# In shares of demand or of review intervals.
_NOTABLE_EXCESS = 0.02
_NOTABLE_YEARS = 2
# Of what is bought.
_NOTABLE_WASTE = 0.2


def warn_of_replenishments(decided: Decided, order: Order, outcomes: Outcomes, reached: Floats) -> None:
    """`reached` is the stated service level where that is the target, and otherwise the stated fill rate."""
    items, inventory = decided.items, decided.inventory
    report, lost, point = items.report, inventory.lost_sales, outcomes.reorder_point
    if decided.echelons:
        # A source's own level may well be negative, or far above its own sales.
        point = np.where(decided.echelons.chain.is_source, np.nan, point)
    warn_of_discontinued(items)
    warn_of_cap(report, inventory.rules, np.fmax(order.need, inventory.review_mean))
    message = "the aim is met even when ordering after a stock-out; if an ERP refuses a negative minimum, use 0"
    report.warn((point < 0) & ~lost, "negative_reorder_point", message)
    message = "the item has been silent so long that it is not stocked; to keep it, give it a mean and std"
    report.warn(inventory.is_dormant, "dormant", message)
    message = (
        "lost sales and fresh goods need a distribution, so the bound that method names sets only worst_case_fill_rate"
    )
    report.warn(
        (lost | inventory.fresh)
        & ~inventory.is_newsvendor
        & BOUNDS[inventory.protection.method]
        & (lost | items.has("method")),
        "ignored_field",
        message,
    )
    _warn_of_limits(decided, outcomes, np.round(reached, 3))
    if lost.any():
        _warn_of_exceeded_target(items, inventory, np.round(reached, 3), outcomes)
    if inventory.shelf_life:
        _warn_of_waste(items, inventory, outcomes, np.round(reached, 3))
    if "history" in items:
        _warn_of_level_beyond_history(items, inventory, point)
    if inventory.aim.by_costs.any():
        _warn_of_costs(items, inventory, point, order)


def warn_of_short_sources(decided: Decided) -> None:
    if decided.echelons:
        wanted, shipped = decided.order_alone.quantity, decided.order.quantity
        message = "its source has too little for all, so it gets {shipped} of the {wanted} that it would order"
        figures = {"shipped": np.round(shipped, 2), "wanted": np.round(wanted, 2)}
        decided.items.report.warn(shipped < wanted * (1 - 1e-9), "source_short", message, **figures)


def _warn_of_limits(decided: Decided, outcomes: Outcomes, reached: Floats) -> None:
    items, inventory = decided.items, decided.inventory
    report, rules, selling = items.report, inventory.rules, (inventory.protection.mean > 0) & ~inventory.is_dormant
    figure = np.where(present(inventory.aim.service_level), "service level", "fill rate").astype(object)
    missed = ~(reached >= np.fmax(items["service_level"], items["fill_rate"]))
    message = (
        "the level is held at its ceiling of {ceiling}, where the {figure} is {reached}; to go higher, set max_level"
    )
    at_ceiling = selling & missed & (decided.level >= inventory.ceiling) & (rules.most > 0)
    report.warn(
        at_ceiling, "ceiling_reached", message, ceiling=np.round(inventory.ceiling, 2), figure=figure, reached=reached
    )
    message = "within max_order, the {figure} is {reached} in the long run; raise max_order, or review more often"
    held_back = selling & missed & ~at_ceiling & items.has("max_order") & items.has("service_level", "fill_rate")
    report.warn(held_back & (rules.most > 0), "target_not_met", message, figure=figure, reached=reached)

    years = rules.least / inventory.usual_review_mean * inventory.schedule.review / inventory.schedule.periods_a_year
    message = "the least order of {least} is {years} years of demand; ask for a smaller one, or buy only to order"
    stocked = selling & (rules.most > 0) & (rules.least > 1) & (outcomes.stock > 0)
    report.warn(
        stocked & (years > _NOTABLE_YEARS), "years_of_stock", message, least=rules.least, years=np.round(years, 1)
    )


def _warn_of_waste(items: Items, inventory: Inventory, outcomes: Outcomes, reached: Floats) -> None:
    schedule, report = inventory.schedule, items.report
    figure = np.where(present(inventory.aim.service_level), "service level", "fill rate").astype(object)
    after_life = demand_between(
        inventory.demand, schedule.lead_time + inventory.selling_time, schedule.protection_interval
    )
    missed = reached < np.fmax(items["service_level"], items["fill_rate"]) - _NOTABLE_EXCESS
    gaps = inventory.fresh & ((after_life.mean > 0) | (missed & (schedule.lead_time_std > 0)))
    message = (
        "the goods can expire before the next delivery, so the {figure} is only {reached}; have them come more often"
    )
    report.warn(gaps, "short_life", message, figure=figure, reached=reached)

    booked = inventory.bookings.between(schedule.lead_time + inventory.selling_time, schedule.protection_interval)
    message = "{booked} are booked for after today's order expires, and before the next comes; order them separately"
    report.warn(booked > 0, "short_life", message, booked=np.round(booked, 2))

    sold = inventory.review_mean / schedule.review * np.where(inventory.lost_sales, outcomes.fill_rate, 1.0)
    share = outcomes.waste / (outcomes.waste + sold)
    message = "{percent}% of what is bought will expire; a lower target, smaller orders or a longer life would cut that"
    report.warn(
        (share > _NOTABLE_WASTE) & (inventory.rules.most > 0), "high_waste", message, percent=np.round(100 * share)
    )


def _warn_of_exceeded_target(items: Items, inventory: Inventory, reached: Floats, outcomes: Outcomes) -> None:
    aim, target = inventory.aim, np.fmax(items["service_level"], items["fill_rate"])
    stocked = inventory.lost_sales & (outcomes.stock > 0) & (inventory.order_step > 0) & np.isnan(aim.total_fill_rate)
    message = "with whole units, packs or a least order, the nearest that meets the target is {reached}"
    items.report.warn(stocked & (reached > target + _NOTABLE_EXCESS), "target_exceeded", message, reached=reached)


def _warn_of_level_beyond_history(items: Items, inventory: Inventory, point: Floats) -> None:
    sold = np.array([np.nan if history is None else np.nansum(history) for history in items["history"]])
    is_long = lengths_of(items, "history") > 2 * inventory.schedule.protection_interval
    message = (
        "the reorder point is far above the {sold} that the history ever sold, since a few large sales set its spread; "
        "if they will not recur, set bulk_above, or aim at a service_level"
    )
    beyond = is_long & (point > 1.5 * sold + 2 * inventory.protection.mean + 1)
    items.report.warn(beyond, "above_all_sales", message, sold=sold)


def _warn_of_costs(items: Items, inventory: Inventory, point: Floats, order: Order) -> None:
    report, by_costs = items.report, inventory.aim.by_costs
    warn_of_loss_on_sales(items, by_costs)
    message = "the item is not stocked, since keeping it would cost more than its shortages; set a fill_rate to keep it"
    unstocked = (inventory.protection.mean > 0) & (point <= inventory.unstocked_level) & (order.quantity == 0)
    report.warn(by_costs & unstocked, "orders_nothing", message)
    message = "demand is taken to wait, at its whole margin for each period; if it goes elsewhere, set lost_sales"
    report.warn(by_costs & ~items.has("lost_sales", *NET_COSTS), "margin_charged_each_period", message)
    message = "salvage_value is ignored, since stock that is replenished keeps"
    report.warn(
        by_costs & items.has("salvage_value") & ~items.has("shelf_life_days", *NET_COSTS), "ignored_field", message
    )
