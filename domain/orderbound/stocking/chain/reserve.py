"""What an echelon needs beyond the level of one item with its mean and variance.

One item would miss two things. Each store keeps its own skew, which a sum loses. And stock that has been shipped cannot
be shared out again, so after a large sale a store waits while the source's deliveries make it up.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part, present
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.demand.spans import assumed, demand_until
from orderbound.forecasting.smoothing import ratio
from orderbound.model.calendar import Schedule
from orderbound.roots import least_level
from orderbound.stocking.chain.misses import allowed_misses
from orderbound.stocking.chain.tier import Tier
from orderbound.stocking.requirement import Requirement

# The slope of a safety stock is measured over this many standard normal deviations.
_STEP = 0.5


@dataclass(frozen=True)
class SafetyStocks:
    of_echelon: Floats
    reserve: Floats
    """For each source: the part of that which one item would not have."""
    of_place: Floats
    """About the most that a place is shipped, beyond the mean of its span."""


def safety_stocks(
    tier: Tier, own: Schedule, below: Requirement, echelon: Requirement, at_source: Floats
) -> SafetyStocks:
    """A source's echelon needs the safety stock Σs + z·(√(d² + σ²) − d).

    s is a place's safety stock for its allowed misses, whose normal score is z, and d the sum of their slopes in z. σ²
    is `at_source`, the variance that the time at the source adds. `below` has a source's own customers in its row.
    """
    rate, timing = tier.rate, below.schedule
    total = np.where(tier.is_source, tier.total(rate) + tier.own_rate, tier.of_source(tier.total(rate) + tier.own_rate))
    typical_sale = ratio(below.protection.std**2, below.protection.mean)
    longest = np.where(tier.is_source, own.lead_time, tier.of_source(own.lead_time))
    # A store waits about as long as the whole chain takes to sell as much.
    wait = np.minimum(ratio(typical_sale, total), longest) * (1 - ratio(rate, total))
    review = np.minimum(tier.mean(timing.review, timing.review), echelon.schedule.review)
    waiting = replace(
        timing,
        lead_time=tier.at_sources(wait, timing.lead_time + wait),
        lead_time_std=tier.at_sources(0 * wait, timing.lead_time_std),
        review=tier.at_sources(review, timing.review),
    )
    selling = (tier.is_source | np.isin(np.arange(len(rate)), tier.places)) & (rate > 0)
    score = -special.ndtri(clamp(allowed_misses(below.aim), 1e-9, 0.5))
    by_fill_rate = present(below.aim.fill_rate)
    at_aim, above = (_safety_stock(below, waiting, one, by_fill_rate, selling) for one in (score, score + _STEP))
    safety_stock, slope = (tier.total(one) + one for one in (at_aim, (above - at_aim) / _STEP))

    score = -special.ndtri(clamp(allowed_misses(echelon.aim), 1e-9, 0.5))
    span = echelon.schedule.protection_interval
    like_places = replace(echelon.schedule, lead_time=span - review, review=review, lead_time_std=0 * span)
    as_one = _safety_stock(echelon, like_places, score, present(echelon.aim.fill_rate), tier.is_source & (total > 0))
    needed = safety_stock + score * (np.sqrt(slope**2 + at_source) - slope)
    reserve = np.where(tier.is_source, positive_part(np.nan_to_num(needed - as_one)), 0.0)
    return SafetyStocks(as_one + reserve, reserve, above)


def _safety_stock(required: Requirement, schedule: Schedule, score: Floats, by_fill_rate: Mask, wanted: Mask) -> Floats:
    """If demand waits. Whole units may be mixed from review to review, so any fraction of one counts."""
    rows, safety_stock = np.flatnonzero(wanted & (required.protection.std > 0)), np.zeros(len(score))
    if not len(rows):
        return safety_stock
    demand, schedule, allowed = required.demand.take(rows), schedule.take(rows), special.ndtr(-score[rows])
    spans: list[Demand] = [demand_until(demand, schedule, after) for after in (schedule.review, 0.0)]
    whole, first = (curve_of(assumed(span, required.protection.take(rows))) for span in spans)
    unit = np.where(demand.integer_valued, 1.0, 1e-4 * whole.scale)
    by_fill_rate = by_fill_rate[rows] & (whole.mean > first.mean)

    def excess(level: Floats, at: Ints) -> Floats:
        short = whole.take(at).loss(level)
        of_units = (short - first.take(at).loss(level)) / (whole.mean - first.mean)[at]
        of_reviews = (short - whole.take(at).loss(level + unit[at])) / unit[at]
        return np.asarray(allowed[at] - np.where(by_fill_rate[at], of_units, of_reviews))

    safety_stock[rows] = least_level(excess, whole.mean + whole.scale, whole.scale, precision=1e-3) - whole.mean
    return np.nan_to_num(safety_stock)
