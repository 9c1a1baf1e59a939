"""Lead times, and demand over any span of coming periods."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present, taken
from orderbound.demand.model import METHOD, Demand, method_table
from orderbound.distributions.families import BIT, FAMILIES, holds
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import PERIOD_DAYS

DAYS_A_YEAR = 365.25
_DAYS = np.array(list(PERIOD_DAYS.values()))
_ONE_DISTRIBUTION = method_table("poisson", "negative_binomial", *FAMILIES)
_METHOD_OF_BIT = np.array([METHOD[name] for name in FAMILIES])


@dataclass(frozen=True)
class LeadTime:
    """In periods."""

    lead: Floats
    lead_std: Floats
    review: Floats
    days: Floats
    """In one period."""

    @classmethod
    def of(cls, items: Items) -> "LeadTime":
        days = _DAYS[items.get("period", 0.0).astype(int)]
        given = (items.get("lead_time_days", 0.0), items.get("lead_time_std_days", 0.0), items.get("review_days", 1.0))
        lead, lead_std, review = (_snapped(time / days) for time in given)
        return cls(lead, lead_std, review, days)

    @property
    def cycle(self) -> Floats:
        return self.lead + self.review

    def take(self, rows: Ints) -> "LeadTime":
        return taken(self, rows)


def _snapped(periods: Floats) -> Floats:
    """Two months of 30.4375 days are two periods, whatever the division leaves."""
    return np.where(np.abs(periods - np.round(periods)) < 1e-9 * periods, np.round(periods), periods)


def demand_between(demand: Demand, start: Floats, end: Floats, time_std: Floats | float = 0.0) -> Demand:
    """Periods are independent unless they are forecast. `time_std` is the spread in the span's own length."""
    span = end - start
    mean, variance, chance = demand.mean * span, demand.std**2 * span, np.ones_like(span)
    if demand.forecast is not None:
        forecast = demand.forecast.between(start, end)
        known = (forecast.mean, forecast.variance, np.where(demand.forecast.chance[:, 0] < 1, forecast.chance, 1.0))
        mean, variance, chance = np.where(present(forecast.mean), known, (mean, variance, chance))
    low = np.where(np.isinf(demand.low), demand.low, demand.low * span)
    std = np.sqrt(variance + (np.where(span > 0, mean / span, 0.0) * time_std) ** 2)
    unknown, unbounded = np.full_like(mean, np.nan), np.full_like(mean, np.inf)
    summed = {
        "mean": np.maximum(mean, low),
        "std": std,
        "mad": unknown,
        "low": low,
        "high": unbounded,
        "chance": chance,
    }
    return replace(demand, **summed, forecast=None, insight=None)


def demand_over(demand: Demand, time: LeadTime, beyond_lead: Floats | float) -> Demand:
    """From now until this many periods after today's order arrives."""
    total = demand_between(demand, np.zeros_like(time.lead), time.lead + beyond_lead, time.lead_std)
    # An uncertain lead time may be short, so only the time beyond it is sure to bring its floor of demand.
    return settled(
        replace(total, low=np.where((time.lead_std > 0) & (demand.low > 0), demand.low * beyond_lead, total.low))
    )


def settled(demand: Demand) -> Demand:
    """Demand whose mean is its floor has no spread."""
    return replace(demand, std=np.where(demand.mean > demand.low, demand.std, 0.0))


def as_family(demand: Demand, bits: Ints | int, rows: Mask | bool = True) -> Demand:
    """With one family in place of the method's set. `auto` keeps its chance of no demand, and its whole units."""
    own = _METHOD_OF_BIT[np.log2(np.maximum(bits, 1)).astype(int)]
    method = np.where(rows & (demand.method != METHOD["auto"]), own, demand.method)
    return replace(demand, method=method, families=np.where(rows, bits, demand.families))


def assumed(demand: Demand, cycle: Demand) -> Demand:
    """The distribution behind projections and expected figures: the method's own, or else a gamma if it can be."""
    sets = cycle.families
    usual = np.where((cycle.cv >= 0) & (cycle.cv < np.inf) | (cycle.std == 0), BIT["gamma"], BIT["normal"])
    bits = np.where((sets == 0) | holds(sets, BIT["gamma"]), usual, sets & -sets)
    return as_family(demand, bits, ~_ONE_DISTRIBUTION[demand.method])
