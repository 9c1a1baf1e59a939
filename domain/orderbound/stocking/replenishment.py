"""The answer for each stocked item: its level, today's order, and what they lead to."""

from dataclasses import replace

import numpy as np

from orderbound.answers.batch import Answers, notes_of, reject_overflow
from orderbound.arrays import Floats, Objects, clamp, positive_part, present, quietly, some, tidy
from orderbound.demand.model import METHOD, METHOD_NAMES
from orderbound.demand.spans import assumed, demand_over
from orderbound.distributions.families import FAMILIES
from orderbound.fields.items import Items
from orderbound.model.calendar import Schedule, as_dates
from orderbound.model.order_rules import round_up
from orderbound.model.shelf_life import value_of_waste
from orderbound.model.timetable import Timetable
from orderbound.stocking.chain.figures import as_own_figures, chain_outcomes
from orderbound.stocking.deciding import Decided
from orderbound.stocking.expiring import expiring_receipts, expiring_stock
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.outcomes import outcomes_at
from orderbound.stocking.projection import stockout_risk
from orderbound.stocking.records import Replenishment
from orderbound.stocking.warnings import warn_of_replenishments, warn_of_short_sources

_AIM_NAMES = np.array(["costs", "service_level", "fill_rate"], dtype=object)
_FAMILY_NAMES = np.array(list(FAMILIES), dtype=object)


@quietly
def answer_replenishments(decided: Decided) -> Answers[Replenishment]:
    items, order = decided.items, decided.order
    reject_overflow(items.report, decided.level + order.quantity, decided.inventory.lot)
    inventory = replace(decided.inventory, failed=items.report.failed)
    protection, schedule, aim, lot = inventory.protection, inventory.schedule, inventory.aim, inventory.lot
    outcomes = outcomes_at(inventory, np.where(inventory.failed, 0.0, decided.level))
    if echelons := decided.echelons:
        outcomes = chain_outcomes(outcomes, inventory, echelons)
    # If today is no order day, the levels are stated for the next one.
    until_order = demand_over(inventory.demand, schedule.wait).mean if some(schedule.wait > 0) else 0 * schedule.wait
    sold_by_then = np.where(inventory.integer_valued, np.floor(until_order), until_order)
    point = np.maximum(outcomes.reorder_point - sold_by_then, np.minimum(outcomes.reorder_point, 0))
    position, span_mean = inventory.whole_stock.position, protection.mean - until_order
    price = inventory.prices.at(order.quantity)
    if_demand = np.where(inventory.review_mean > 0, 1.0, np.nan)

    def calibrated(share: Floats) -> Floats:
        """A target that had to be raised shows how much more often the forecasts miss than they say."""
        return clamp(np.where(inventory.miss_factor > 1, 1 - (1 - share) * inventory.miss_factor, share), 0.0, 1.0)

    review_days = np.round(schedule.review * schedule.period_days, 9)
    minimum, maximum = _erp_levels(inventory, point)
    expiring, _ = expiring_stock(inventory)
    will_sell = positive_part(position - expiring - expiring_receipts(inventory).sum(axis=1))
    cover = will_sell / protection.mean * schedule.protection_interval * schedule.period_days
    figures = {
        "reorder_point": point,
        "order_up_to": tidy(point + lot, np.abs(point) + lot + (point == 0)),
        "safety_stock": point - span_mean,
        "lot_size": np.where(lot > 0, lot, np.nan),
        "order_quantity": order.quantity,
        "method": METHOD_NAMES[protection.method],
        "aim": _AIM_NAMES[np.where(present(aim.fill_rate), 2, present(aim.service_level))],
        "mean": inventory.demand.mean,
        "std": inventory.demand.std,
        "span_mean": span_mean,
        "span_std": protection.std,
        "kappa": protection.kappa,
        **notes_of(items),
        "order_value": order.quantity * price,
        "minimum": minimum,
        "maximum": maximum,
        "position": position,
        "on_hand": items.get("on_hand", 0.0),
        "on_order": inventory.on_order,
        "reserved": items.get("reserved", 0.0),
        "need": order.need,
        **{name: items[name] for name in ("pack_size", "min_order", "lead_time_days")},
        "unit_cost": price.copy(),
        "review_days": items.get("review_days", np.where(items.has("order_weekdays"), review_days, 1.0)),
        "lost_sales": inventory.lost_sales,
        "days_of_cover": np.where(np.isfinite(cover), cover, np.nan),
        "planned_target": aim.target,
        "stockout_risk": stockout_risk(inventory),
        "distribution": _distribution(inventory),
        "expected_fill_rate": if_demand * calibrated(outcomes.fill_rate),
        "expected_service_level": calibrated(outcomes.service_level),
        "expected_stock": outcomes.stock,
        "worst_case_fill_rate": if_demand * calibrated(outcomes.worst_case_fill_rate),
        "distribution_free_fill_rate": if_demand * calibrated(outcomes.distribution_free_fill_rate),
        "lead_time_std_days": items.get("lead_time_std_days", 0.0),
        **_dates(items, schedule),
        "booked": inventory.booked_in_lead_time + inventory.booked_in_review,
        "shelf_life_days": items["shelf_life_days"],
        "expected_waste": outcomes.waste,
        "expected_waste_value": value_of_waste(outcomes.waste, inventory.shelf_life),
        "expiring": expiring,
        "supplied_by": items.lists("supplied_by"),
        "shipped": np.zeros(items.size),
    }
    if echelons:
        figures = as_own_figures(figures, items, inventory, echelons)
    reject_overflow(items.report, maximum + outcomes.stock + figures["stockout_risk"] + outcomes.service_level)
    reached = calibrated(np.where(present(aim.service_level), outcomes.service_level, outcomes.fill_rate))
    warn_of_replenishments(replace(decided, inventory=inventory), order, outcomes, reached)
    warn_of_short_sources(decided)
    return Answers(Replenishment, items, figures)


def _dates(items: Items, schedule: Schedule) -> dict[str, Objects]:
    if "today" not in items:
        return dict.fromkeys(("arrival_date", "next_order_date"), np.full(items.size, None))
    timetable = Timetable.of(items)
    first = timetable.first_order()
    next_order = np.where(schedule.wait > 0, first, timetable.next_order(first))
    days = {"arrival_date": timetable.arrival(first), "next_order_date": next_order}
    return {name: as_dates(items["today"] + day) for name, day in days.items()}


def _distribution(inventory: Inventory) -> Objects:
    one = assumed(inventory.protection, inventory.protection)
    family = _FAMILY_NAMES[np.log2(np.maximum(one.families, 1)).astype(int)]
    return np.where(one.method == METHOD["auto"], family, METHOD_NAMES[one.method])


def _erp_levels(inventory: Inventory, point: Floats) -> tuple[Floats, Floats]:
    """Some ERPs order at their minimum and others only below it, so it is never less than the reorder point.

    They are whole numbers where orders or levels are, and otherwise have three digits.
    """
    rules, mean = inventory.rules, inventory.protection.mean
    third_digit = np.minimum(10 ** (np.floor(np.log10(np.maximum(point + inventory.lot, mean))) - 2), 1.0)
    unit = np.where(inventory.integer_valued | (rules.pack % 1 == 0), 1.0, third_digit)
    minimum = round_up(positive_part(point), unit)
    maximum = minimum + round_up(np.fmax(rules.least, unit), unit)
    idle = (mean <= 0) | (rules.most == 0) | inventory.is_dormant
    unstocked = idle | np.where(inventory.lost_sales, point <= inventory.unstocked_level, point + inventory.lot <= 0)
    return np.where(unstocked, 0.0, minimum), np.where(unstocked, 0.0, tidy(maximum, maximum))
