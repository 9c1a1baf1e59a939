"""A stock plan: the levels with the least stock value for a total fill rate, or the best fill rate for a budget."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, quietly, some, with_nulls
from orderbound.decision import Batch, Outcome, Progress
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import vocabulary
from orderbound.forecasting.survey import Survey
from orderbound.optimize.allocation.allocating import refuse_failures
from orderbound.optimize.stock_plan.assortment import FULL_SERVICE, Assortment, Part, read_parts, survey_at
from orderbound.optimize.stock_plan.chains import decided_at, is_at_floor
from orderbound.optimize.stock_plan.curve import curve_through
from orderbound.optimize.stock_plan.frontier import Frontier
from orderbound.optimize.stock_plan.levels import best_levels
from orderbound.optimize.stock_plan.records import BASES, DEFAULT_CURVE_POINTS, CurvePoint, Goal, PlanTotals
from orderbound.problems import Notice, Report, refusal
from orderbound.stocking.deciding import Decided
from orderbound.stocking.long_run.runs import figures_at
from orderbound.stocking.orders import at_planned_fill_rate
from orderbound.stocking.replenished import Replenished
from orderbound.stocking.terms import unused_limits, with_terms

SETTINGS = vocabulary(Goal)
GOALS = ("total_fill_rate", "stock_budget")
# The totals are summed again for the reply, and must not then miss the goal by a rounding.
_MARGIN = 1e-11
# A budget names no fill rate, so a pool's forecasts are judged by their record at this one.
_USUAL_TARGET = 0.95
# The last shortages under the ceilings would take every item to its own, so this share of the allowed ones is spared.
_SPARED = 0.5
_NOTABLE_GAP = 0.05
# Waste costs more than holding where the cost of a plan is over this many times its stock value.
_MOSTLY_WASTE = 2


@dataclass(frozen=True)
class Plan:
    parts: list[Decided]
    assortment: Assortment
    at_floor: Mask
    price: float
    """The stock value that a unit of total fill rate costs, at the margin."""
    frontier: Frontier
    warnings: tuple[Notice, ...]


@quietly
def answer_plan(batch: Batch, advance: Progress) -> Outcome:
    points = int(batch.settings.get("curve_points", DEFAULT_CURVE_POINTS)[0])
    batch.limits.enforce("max_curve_points", points * batch.items.size, "items times curve_points", "curve_points")
    batch, warnings = with_terms(batch)
    plan = plan_levels(batch, advance)
    kept, assortment = replenished(plan, batch.items), plan.assortment
    columns, value, planned = kept.answers.columns, batch.items.get("unit_cost", 1.0), assortment.is_planned
    expected = _fill_rates(plan, columns["expected_fill_rate"])

    def total(name: str, by_value: bool = assortment.by_value) -> float | None:
        fill_rates = np.minimum(columns[name], expected)
        return max(float(np.nansum(assortment.shares(by_value=by_value) * fill_rates)), 0.0) if some(planned) else None

    own = CurvePoint(total("expected_fill_rate") or 0.0, float(np.nansum((value * columns["expected_stock"])[planned])))
    totals = PlanTotals(
        total_fill_rate=total("expected_fill_rate"),
        stock_value=own.stock_value,
        worst_case_fill_rate=total("worst_case_fill_rate"),
        distribution_free_fill_rate=total("distribution_free_fill_rate"),
        value_per_point=plan.price / 100,
        order_value=float(np.nansum(value * columns["order_quantity"] * ~batch.items.has("supplied_by"))),
        curve=curve_through(own, plan.frontier, points) if some(planned) else [],
        fill_rate_by_units=total("expected_fill_rate", by_value=False),
        fill_rate_by_value=total("expected_fill_rate", by_value=True),
        waste_value=with_nulls(np.sum(columns["expected_waste_value"][planned], keepdims=True))[0],
    )
    warnings += (*unused_limits(batch), *kept.warnings)
    if not assortment.by_value and (totals.fill_rate_by_value or 0.0) < own.total_fill_rate - _NOTABLE_GAP:
        message = (
            f"the plan serves {own.total_fill_rate:.0%} of units but {totals.fill_rate_by_value:.0%} of their value, "
            "since cheap items serve a unit for less; to aim at value, set fill_rate_by to value"
        )
        warnings += (Notice("low_fill_rate_by_value", message),)
    return Outcome([kept.answers], totals, warnings)


def survey_for_plan(batch: Batch) -> Survey:
    return survey_at(batch, _target_to_try(batch))


def _target_to_try(batch: Batch) -> float:
    target, budget = _read_goal(batch.settings)
    return target if math.isnan(budget) else _USUAL_TARGET


@quietly
def plan_levels(batch: Batch, advance: Progress) -> Plan:
    target, budget = _read_goal(batch.settings)
    parts = list(read_parts(batch, _target_to_try(batch), lambda share: advance(share / 2)))
    report = Report.joined([part.items.report for part in parts])
    if not math.isnan(budget):
        refuse_failures(Items({}, report), batch.rows)
    assortment = Assortment.of(batch.items, parts, by_value=counts_value(batch.settings))
    options = assortment.options()

    def within_reach(frontier: Frontier) -> float:
        has_ceilings = np.isfinite(options.highest).any()
        return min(target, frontier.total_gain[-1] - _SPARED * (1 - target)) if has_ceilings else target

    def choose(frontier: Frontier) -> tuple[Ints, float]:
        if math.isnan(budget):
            return frontier.reaching(within_reach(frontier) + _MARGIN)
        return frontier.within(budget * (1 - _MARGIN))

    levels, price, frontier = best_levels(options, choose, lambda share: advance(share / 2))
    warnings = _check_goal(target, within_reach(frontier), budget, frontier) if some(assortment.share > 0) else []
    by_part = list(zip(parts, assortment.split(levels), assortment.split(options.lowest), strict=True))
    decided = [_decided(part, level) for part, level, _ in by_part]
    return Plan(
        decided, assortment, np.concatenate([_is_at_floor(*one) for one in by_part]), price, frontier, tuple(warnings)
    )


@quietly
def replenished(plan: Plan, items: Items) -> Replenished:
    kept, warnings = Replenished.of(plan.parts), plan.warnings
    _explain(kept, items, plan.assortment, plan.at_floor)
    if failed := int(kept.answers.failed.sum()):
        message = f"{failed} of the items failed; the plan and its totals are for the others, and may change with them"
        warnings += (Notice("items_left_out", message),)
    return replace(kept, warnings=warnings)


def counts_value(settings: Items) -> bool:
    return bool(settings["fill_rate_by"][0] == BASES.index("value"))


def _fill_rates(plan: Plan, stated: Floats) -> Floats:
    """Under a pool's miss factor, an item may count for less than the fill rate of 0 that its result shows."""
    rows = np.flatnonzero((stated == 0) & ~plan.assortment.in_chain)
    levels = np.concatenate([part.level for part in plan.parts])
    counted = stated.copy()
    counted[rows] = plan.assortment.measure(rows, levels[rows])[1] / plan.assortment.share[rows]
    return counted


def _decided(part: Part, level: Floats) -> Decided:
    """Each item follows the policy that a replenishment would, at the plan's level."""
    decided, alone = Decided(part.items, part.inventory, level), ~part.chain.is_linked
    if part.linked:
        decided = decided_at(part.linked, level[part.chain.top])
        decided = replace(decided, level=np.where(alone, level, decided.level))
    inventory = decided.inventory
    if some(inventory.lost_sales):
        fill_rate = alone * figures_at(part.inventory, np.arange(inventory.size), level).fill_rate
        inventory = at_planned_fill_rate(inventory, decided.level, np.minimum(fill_rate, FULL_SERVICE))
    return replace(decided, inventory=inventory)


def _is_at_floor(part: Part, level: Floats, lowest: Floats) -> Mask:
    if not part.linked:
        return np.asarray(level == lowest)
    return np.where(part.chain.is_linked, is_at_floor(part.linked, level[part.chain.top]), level == lowest)


def _read_goal(asked: Items) -> tuple[float, float]:
    asked.allow_one_of(GOALS)
    message = "total_fill_rate is missing; give it, such as 0.95, or a stock_budget"
    asked.report.reject(~asked.has(*GOALS), "total_fill_rate", "missing", message)
    asked.report.raise_if_failed()
    return float(asked["total_fill_rate"][0]), float(asked["stock_budget"][0])


def _check_goal(target: float, within_reach: float, budget: float, frontier: Frontier) -> list[Notice]:
    least, most = frontier.total_budgeted[0], frontier.total_gain[-1]
    if within_reach < target:
        message = (
            f"within the items' ceilings the plan reaches a total fill rate of {max(within_reach, 0):.3f}; "
            "to go higher, raise max_level"
        )
        return [Notice("ceiling_reached", message)]
    if target > most:
        message = f"total_fill_rate can be at most {math.floor(most * 1e6) / 1e6} for these items; lower it"
        raise refusal("total_fill_rate", "unreachable", message)
    if budget < least:
        message = (
            f"stock_budget must be at least {math.ceil(least * 100) / 100:.2f}, which the items' own targets "
            f"and packs take, for a total fill rate of {max(frontier.total_gain[0], 0):.4f}; raise it, or lower them"
        )
        raise refusal("stock_budget", "unreachable", message)
    if budget > frontier.total_budgeted.max() and frontier.total_cost[-1] > _MOSTLY_WASTE * frontier.total_budgeted[-1]:
        message = "stock_budget covers any level here, and sets no limit on what is thrown away; give a total_fill_rate"
        raise refusal("stock_budget", "unsuited_aim", message)
    if budget > frontier.total_budgeted.max():
        return [Notice("budget_not_used", "more stock would serve no more demand, so some of the budget is left")]
    if target < frontier.total_gain[0] and least > 0:
        return [Notice("target_exceeded", "the items' own targets and packs already pass total_fill_rate")]
    return []


def _explain(kept: Replenished, items: Items, assortment: Assortment, at_floor: Mask) -> None:
    columns, report, planned = kept.answers.columns, kept.answers.report, assortment.is_planned
    floored = [items.has(name) & at_floor for name in ("service_level", "fill_rate")]
    aims = np.select([columns["aim"] == "chain", *floored], ["chain", "service_level", "fill_rate"], "stock_plan")
    columns["aim"] = np.where(report.failed, np.array(None), aims)
    columns["planned_target"] = np.full(items.size, np.nan)
    message = "the plan does not stock this item, since its stock serves too little; to keep it, give it a fill_rate"
    report.warn(
        planned & (columns["expected_fill_rate"] == 0) & (columns["expected_stock"] == 0), "not_stocked", message
    )
    message = "a plan needs one distribution, so method sets only worst_case_fill_rate and the item's own floor"
    cautious = items.has("method") & np.isin(columns["method"], ["envelope", "adjusted", "scarf"])
    report.warn(cautious & (columns["lost_sales"] == 0), "ignored_field", message)
    if some(items["unit_cost"] > 0):
        message = "the item has no unit_cost, so its stock is valued at {value} a unit, and its level may be too high"
        report.warn(planned & ~(items["unit_cost"] > 0), "no_unit_cost", message, value=assortment.unit_value)
