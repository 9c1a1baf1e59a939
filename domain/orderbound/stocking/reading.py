"""Check the fields of stocked items, and gather them as an Inventory."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Mask, quietly
from orderbound.decision import Batch
from orderbound.demand.assumptions import warn_of_unused_assumptions, with_assumptions
from orderbound.demand.counts import COUNTING
from orderbound.demand.from_forecast import warn_of_short_forecast
from orderbound.demand.model import METHOD, METHOD_NAMES, Demand, method_table
from orderbound.demand.reading import choose_methods, read_moments
from orderbound.demand.spans import demand_between, demand_until, with_closed_days, within_floor
from orderbound.demand.targets import with_calibrated_targets
from orderbound.distributions.families import FAMILIES
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import TARGETS
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.model.calendar import Schedule
from orderbound.model.chain import Chain
from orderbound.model.closures import OpenDays
from orderbound.model.prices import Prices
from orderbound.model.shelf_life import ShelfLife
from orderbound.stocking.aims import read_aim
from orderbound.stocking.bookings import read_bookings
from orderbound.stocking.ceiling import read_ceiling
from orderbound.stocking.expiring import with_stock
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.waste import with_fresh_goods_marked
from orderbound.stocking.lots import YearlyCosts, read_lots, read_pack
from orderbound.stocking.receipts import read_stock
from orderbound.stocking.requirement import Requirement
from orderbound.stocking.shelf_life import last_expiry, read_batches, read_shelf_life

_SUITED = COUNTING | method_table("adjusted", "scarf", "envelope", "auto", *FAMILIES)
# Fresh goods are simulated through every review of their lead time.
_MOST_REVIEWS_WITH_AGES = 400


def survey_of(batch: Batch, further: Floats | float = 0) -> Survey:
    """Items are forecast for their protection interval and `further` periods beyond it, or until the stock expires.

    The places of a chain also cover the intervals of the places above them, and go as far as any of those does.
    """
    items = batch.items
    if not items.mentions("history", "forecast"):
        return Survey.of(items)
    schedule, delay = Schedule.of(items), batch.dates.elapsed if batch.dates else 0
    spans, further = schedule.protection_interval, np.where(items.report.failed, 0.0, further)
    if "supplied_by" in items:
        chain, furthest = Chain.of(items.copy()), np.zeros(items.size)
        np.fmax.at(furthest, chain.top, further)
        further = furthest[chain.top] + chain.periods_above(schedule)
    forecast = items.has("history", "forecast") & ~items.report.failed
    horizon = np.fmax(spans + further, last_expiry(items, schedule))[forecast].max(initial=1.0)
    return Survey.of(items, horizon, batch.dates, delay, spans)


def read_inventory(items: Items, models: FittedModels) -> Inventory:
    return inventory_of(items, read_requirement(items, models))


@quietly
def read_requirement(items: Items, models: FittedModels) -> Requirement:
    report, schedule, lost_sales = items.report, Schedule.of(items), items["lost_sales"] == 1
    calibrated = with_calibrated_targets(items, models, schedule.protection_interval)
    aim = read_aim(calibrated, schedule)
    shelf_life = read_shelf_life(items, schedule)
    sold_once = shelf_life.life <= schedule.review if shelf_life else items.nowhere
    # Quantiles describe one period, so over a lead time only their mean and spread can serve.
    method = choose_methods(items.without("quantiles"), ~aim.by_costs | (lost_sales & ~sold_once))
    message = "method {method} cannot be summed over a lead time; use envelope, adjusted, scarf, a family or auto"
    report.reject(~_SUITED[method], "method", "unsuited_method", message, method=METHOD_NAMES[method])
    demand = with_closed_days(read_moments(items, method, models), OpenDays.of(items, schedule.period_days))
    _check(items, demand)
    warn_of_short_forecast(items, schedule.protection_interval)

    warn_of_unused_assumptions(items, method)
    protection = _protection(items, demand, schedule, shelf_life)
    ceiling = read_ceiling(items, demand, protection, schedule)
    demand = replace(demand, kappa=protection.kappa, families=protection.families, history=None, insight=None)
    return Requirement(
        demand=demand,
        protection=replace(protection, history=None),
        schedule=schedule,
        bookings=read_bookings(items, schedule, demand),
        lost_sales=lost_sales,
        aim=aim,
        miss_factor=np.fmax.reduce([(1 - items[name]) / (1 - calibrated[name]) for name in TARGETS], initial=1.0),
        calibrated=(method == METHOD["auto"]) & ~items.has("families"),
        ceiling=ceiling,
        shelf_life=shelf_life,
    )


@quietly
def inventory_of(items: Items, required: Requirement) -> Inventory:
    """With the items' stock and order rules."""
    demand, schedule, shelf_life = required.demand, required.schedule, required.shelf_life
    stock, due_in, on_order = read_stock(items, schedule, demand, required.lost_sales)
    rate, prices, year = _usual_rate(demand, required.protection, schedule), Prices.of(items), schedule.periods_a_year
    yearly = YearlyCosts.of(items, rate * year, rate * schedule.review, required.aim.costs.overage * year, prices)
    rules, lot = read_lots(items, read_pack(items, demand), yearly)
    inventory = Inventory(
        **vars(required),
        lead_time_demand=demand_until(demand, schedule, 0.0),
        rules=rules,
        lot=lot,
        stock=stock,
        due_in=due_in,
        on_order=on_order,
        prices=prices,
        failed=items.report.failed.copy(),
        batches=None,
        unusable=np.zeros(items.size),
        unusable_receipts=np.zeros(due_in.shape),
        fresh=items.nowhere,
    )
    batches = read_batches(items, schedule, shelf_life.life, stock, inventory.integer_valued) if shelf_life else None
    return with_fresh_goods_marked(with_stock(inventory, stock, batches))


def _protection(items: Items, demand: Demand, schedule: Schedule, shelf_life: ShelfLife | None) -> Demand:
    """The demand over the protection interval, with the method's families and κ."""
    protection = with_assumptions(items, replace(demand_until(demand, schedule, schedule.review), kappa=items["kappa"]))
    # A history's κ̂ describes one period, and a sum of periods is nearer the table's, so take the larger.
    kappa = np.where(demand.method == METHOD["adjusted"], np.fmax(protection.kappa, demand.kappa), protection.kappa)
    if shelf_life:
        # Goods that expire before the next delivery are ordered as for one period, with that span's own κ.
        end = schedule.lead_time + np.minimum(shelf_life.life, schedule.review)
        in_life = with_assumptions(items.copy(), within_floor(demand_between(demand, schedule.lead_time, end)))
        kappa = np.where((shelf_life.life <= schedule.review) & (protection.mean > 0), in_life.kappa, kappa)
    return replace(protection, kappa=kappa)


def _usual_rate(demand: Demand, protection: Demand, schedule: Schedule) -> Floats:
    """The demand a period in the protection interval, had it no more closed days than usual."""
    periods, open_days = schedule.protection_interval, demand.open_days
    if open_days is None:
        return protection.mean / periods
    open_periods = open_days.periods_between(0 * periods, periods)
    usual_share = np.where(schedule.period_days > 1, 1.0, open_days.week.size / 7)
    return np.where(open_periods > 0, protection.mean / open_periods, demand.mean) * usual_share


def require_schedule(items: Items) -> None:
    items.require("period", "say what mean, or each value of history, is per: day, week or month")
    items.require("lead_time_days", "give the days from placing an order to its arrival")
    items.allow_one_of(("review_days", "order_weekdays"))


def _check(items: Items, demand: Demand) -> None:
    report = items.report
    require_schedule(items)
    unsteady: Mask = (demand.mean < 0) | ((demand.mean == 0) & (demand.std > 0))
    report.reject(unsteady, "mean", "out_of_range", "mean must be above 0 for an item that is replenished")
    message = "lead_time_std_days must be 0 when lead_time_days is, since no lead time is negative"
    impossible = (items["lead_time_days"] == 0) & (items["lead_time_std_days"] > 0)
    report.reject(impossible, "lead_time_std_days", "impossible_moments", message)
    message = "annual_holding_rate must be above 0, unless the item has a shelf_life_days"
    free = (items["annual_holding_rate"] == 0) & ~items.has("shelf_life_days")
    report.reject(free, "annual_holding_rate", "out_of_range", message)
    if "shelf_life_days" in items:
        schedule = Schedule.of(items)
        message = (
            f"with a shelf life, the lead time may be at most {_MOST_REVIEWS_WITH_AGES} reviews; raise review_days"
        )
        too_many = items.has("shelf_life_days") & (schedule.lead_time > _MOST_REVIEWS_WITH_AGES * schedule.review)
        report.reject(too_many, "lead_time_days", "out_of_range", message)
    report.warn(items.has("demand_max"), "ignored_field", "demand_max is ignored over a lead time")
