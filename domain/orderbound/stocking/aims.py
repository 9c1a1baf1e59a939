"""What each stocked item is ordered for: a target, or the costs of a period."""

import numpy as np

from orderbound.arrays import Floats, present, some
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NET_COSTS, NO_CUSTOMERS, TARGETS
from orderbound.model.calendar import Schedule
from orderbound.model.costs import Costs, read_costs
from orderbound.model.shelf_life import ShelfLife
from orderbound.stocking.requirement import Aim


def period_costs(items: Items, schedule: Schedule) -> Costs:
    """A leftover costs only its holding, which is 0 by default for goods that expire."""
    free = np.where(items.has("shelf_life_days"), 0.0, np.nan)
    if "underage_cost" in items and "shelf_life_days" in items:
        items = items.with_columns(overage_cost=items.get("overage_cost", free * items["underage_cost"]))
    costs = read_costs(items)
    overage = np.where(items.has(*NET_COSTS), costs.overage, _by_prices(items, schedule, free))
    return Costs(*np.where(present(costs.underage + overage), (costs.underage, overage), np.nan))


def holding_costs(items: Items, schedule: Schedule) -> Floats:
    """For a unit and a period, whether or not there is a cost of shortage to weigh it against."""
    return items.get("overage_cost", _by_prices(items, schedule, items.absent))


def _by_prices(items: Items, schedule: Schedule, usual_rate: Floats) -> Floats:
    rate = items.get("annual_holding_rate", usual_rate)
    return items.get("holding_cost", items["unit_cost"] * rate / schedule.periods_a_year)


def read_aim(items: Items, schedule: Schedule) -> Aim:
    items.allow_one_of(TARGETS)
    costs, targeted = period_costs(items, schedule), items.has(*TARGETS)
    return Aim(
        items["service_level"],
        items["fill_rate"],
        Costs(*np.where(targeted, np.nan, (costs.underage, costs.overage))),
        total_fill_rate=items.absent,
    )


def require_aim(items: Items, aim: Aim, shelf_life: ShelfLife | None) -> None:
    report, expires, sells = items.report, items.has("shelf_life_days"), items[NO_CUSTOMERS] != 1
    message = (
        "replenishment needs a service_level or a fill_rate, such as 0.95; or, for the least cost, underage_cost "
        "and overage_cost, or price, unit_cost and annual_holding_rate"
    )
    report.reject(items.has("critical_ratio"), "critical_ratio", "unsuited_aim", message)
    report.reject(sells & ~items.has("service_level", "fill_rate") & ~aim.by_costs, "service_level", "missing", message)
    if shelf_life:
        message = "waste_cost is missing; give what a unit costs that is thrown away, or a unit_cost"
        report.reject(aim.by_costs & expires & np.isnan(shelf_life.waste_cost), "waste_cost", "missing", message)
        message = "neither holding nor waste costs anything, so no level is high enough; raise waste_cost above 0"
        never_held = (aim.costs.overage <= 0) | (shelf_life.life <= 1)
        free = aim.by_costs & expires & never_held & (shelf_life.waste_cost == 0)
        report.reject(free, "waste_cost", "free_leftovers", message)
    if some(free := (aim.costs.overage <= 0) & ~expires & sells):
        for name in ("overage_cost", "holding_cost", "unit_cost"):
            message = f"holding stock costs nothing, so no level is high enough; raise {name} above 0"
            report.reject(free & items.has(name), name, "free_leftovers", message)
