"""The answer for each stocked item: read it, find its level and today's order, and say what they lead to."""

from dataclasses import replace

import numpy as np

from orderbound.answers.batch import Answers, notes_of, reject_overflow
from orderbound.arrays import Floats, Objects, clamp, positive_part, present, quietly, tidy
from orderbound.demand.methods import curve_of, distribution_free_curve
from orderbound.demand.model import METHOD, METHOD_NAMES
from orderbound.distributions.curves.certain import Certain
from orderbound.distributions.families import BIT, FAMILIES, holds, members_of_any
from orderbound.fields.items import Items
from orderbound.model.order_rules import round_up
from orderbound.stocking.levels import best_level, is_dormant
from orderbound.stocking.long_run import LongRun, long_run
from orderbound.stocking.model import Stocking
from orderbound.stocking.projection import stockout_risk
from orderbound.stocking.reading import require_aim
from orderbound.stocking.records import Replenishment
from orderbound.stocking.reorder_level import BOUNDS
from orderbound.stocking.spans import as_family, assumed
from orderbound.stocking.surprises import warn_of_surprises
from orderbound.stocking.today import Order, order_now

_AIM_NAMES = np.array(["costs", "service_level", "fill_rate"], dtype=object)
_FAMILY_NAMES = np.array(list(FAMILIES), dtype=object)


def decide_orders(items: Items, stocking: Stocking) -> tuple[Stocking, Floats, Order]:
    """Each item's level and order, by its own aim."""
    require_aim(items, stocking.aim)
    stocking = replace(stocking, failed=items.report.failed.copy())
    level = best_level(stocking)
    return stocking, level, order_now(stocking, level)


def answer_replenishments(items: Items, stocking: Stocking) -> Answers[Replenishment]:
    return value_replenishments(items, *decide_orders(items, stocking))


@quietly
def value_replenishments(items: Items, stocking: Stocking, level: Floats, order: Order) -> Answers[Replenishment]:
    cycle, rules, aim, lot = stocking.cycle, stocking.rules, stocking.aim, stocking.lot
    reject_overflow(items.report, level + order.quantity, lot)
    stocking = replace(stocking, failed=items.report.failed)
    level = np.where(stocking.failed, 0.0, level)
    run = long_run(stocking)
    expected, served = run.at(level), np.where(stocking.between_reviews > 0, 1.0, np.nan)

    def tempered(share: Floats) -> Floats:
        """A target that had to be raised shows how much more often the forecasts miss than they say."""
        return clamp(np.where(stocking.caution > 1, 1 - (1 - share) * stocking.caution, share), 0.0, 1.0)

    minimum, maximum = _erp_levels(stocking, level)
    free = replace(run, cycle=distribution_free_curve(cycle, stocking.failed))
    figures = {
        "reorder_point": level,
        "order_up_to": tidy(level + lot, np.abs(level) + lot + (level == 0)),
        "safety_stock": level - cycle.mean,
        "lot_size": np.where(lot > 0, lot, np.nan),
        "order_quantity": order.quantity,
        "method": METHOD_NAMES[cycle.method],
        "aim": _AIM_NAMES[np.where(present(aim.fill_rate), 2, present(aim.service_level))],
        "mean": stocking.demand.mean,
        "std": stocking.demand.std,
        "span_mean": cycle.mean,
        "span_std": cycle.std,
        "kappa": cycle.kappa,
        **notes_of(items),
        "order_value": order.quantity * stocking.unit_cost,
        "minimum": minimum,
        "maximum": maximum,
        "position": rules.position,
        "on_hand": items.get("on_hand", 0.0),
        "on_order": stocking.deliveries.counted,
        "reserved": items.get("reserved", 0.0),
        "need": order.need,
        **{name: items[name] for name in ("pack_size", "min_order", "unit_cost", "lead_time_days")},
        "review_days": items.get("review_days", 1.0),
        "lost_sales": stocking.lost_sales,
        "days_of_cover": _finite(positive_part(rules.position) / cycle.mean * stocking.time.cycle * stocking.time.days),
        "planned_target": np.fmax(aim.service_level, aim.fill_rate),
        "stockout_risk": stockout_risk(stocking),
        "distribution": _distribution(stocking),
        "expected_fill_rate": served * tempered(expected.fill_rate),
        "expected_service_level": tempered(run.service_at(level)),
        "expected_stock": expected.stock,
        "worst_case_fill_rate": served * tempered(_worst_fill_rate(stocking, run, level, expected.fill_rate)),
        "distribution_free_fill_rate": served * tempered(_bounded_fill_rate(free, level)),
    }
    reject_overflow(
        items.report, maximum + expected.stock + figures["stockout_risk"] + figures["expected_service_level"]
    )
    warn_of_surprises(items, stocking, level, order)
    return Answers(Replenishment, items, figures)


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _distribution(stocking: Stocking) -> Objects:
    one = assumed(stocking.cycle, stocking.cycle)
    family = _FAMILY_NAMES[np.log2(np.maximum(one.families, 1)).astype(int)]
    return np.where(one.method == METHOD["auto"], family, METHOD_NAMES[one.method])


def _bounded_fill_rate(run: LongRun, level: Floats) -> Floats:
    """`run.cycle` is a bound, so only Jensen's is safe to subtract. Lost sales can only raise the fill rate."""
    short = run.positions.loss(run.cycle, level) - run.positions.loss(Certain(run.lead.mean), level)
    return clamp(1 - short / (run.cycle.mean - run.lead.mean), 0.0, 1.0) * (~run.lost_sales | (level > run.nothing))


def _worst_fill_rate(stocking: Stocking, run: LongRun, level: Floats, expected: Floats) -> Floats:
    cycle, worst, run = stocking.cycle, expected.copy(), replace(run, period_ends=())
    by_bound, done = BOUNDS[cycle.method] & ~stocking.failed, assumed(cycle, cycle).families
    if len(rows := np.flatnonzero(by_bound)):
        worst[rows] = _bounded_fill_rate(replace(run.take(rows), cycle=curve_of(cycle.take(rows))), level[rows])
    others = np.where(by_bound | stocking.failed, 0, cycle.families & ~done)
    for family in members_of_any(others):
        rows = np.flatnonzero(holds(others, BIT[family.name]))
        whole, first = (curve_of(as_family(span.take(rows), BIT[family.name])) for span in (cycle, stocking.lead))
        worst[rows] = np.fmin(worst[rows], replace(run.take(rows), cycle=whole, lead=first).at(level[rows]).fill_rate)
    return worst


def _erp_levels(stocking: Stocking, level: Floats) -> tuple[Floats, Floats]:
    """Some ERPs order at their minimum and others only below it, so it is never less than the reorder point.

    They are whole numbers where orders or levels are, and otherwise have three digits.
    """
    rules = stocking.rules
    digit = np.minimum(10 ** (np.floor(np.log10(np.maximum(level + stocking.lot, stocking.cycle.mean))) - 2), 1.0)
    unit = np.where(stocking.whole | (rules.pack % 1 == 0), 1.0, digit)
    minimum = round_up(positive_part(level), unit)
    maximum = minimum + round_up(np.fmax(rules.least, unit), unit)
    idle = (stocking.cycle.mean <= 0) | (rules.most == 0) | is_dormant(stocking)
    unstocked = idle | np.where(stocking.lost_sales, level <= stocking.nothing, level + stocking.lot <= 0)
    return np.where(unstocked, 0.0, minimum), np.where(unstocked, 0.0, tidy(maximum, maximum))
