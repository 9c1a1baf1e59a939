"""Demand over any span of coming periods."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present
from orderbound.demand.model import METHOD, Demand, method_table
from orderbound.distributions.families import BIT, FAMILIES, holds
from orderbound.model.calendar import Schedule
from orderbound.model.closures import OpenDays

_ONE_DISTRIBUTION = method_table("poisson", "negative_binomial", *FAMILIES)
_METHOD_OF_FAMILY = np.array([METHOD[name] for name in FAMILIES])


def demand_between(demand: Demand, start: Floats, end: Floats, length_std: Floats | float = 0.0) -> Demand:
    """The total demand from `start` to `end`, which count periods from now.

    Over T independent periods the mean is μT and the variance σ²T; a forecast gives its own. A span whose length has
    the standard deviation s gains the variance μ²s² (Silver, Pyke and Thomas 2017, chapter 6).
    """
    length = periods = end - start
    start, end = start + demand.elapsed, end + demand.elapsed
    if open_days := demand.open_days:
        periods = open_days.periods_between(start, end)
        if demand.forecast is not None:
            start, end = open_days.through_periods(start), open_days.through_periods(end)
    mean, variance = demand.mean * periods, demand.std**2 * periods
    chance = np.where(demand.chance < 1, 1 - (1 - demand.chance) ** periods, 1.0)
    if demand.forecast is not None:
        forecast = demand.forecast.between(start, end)
        known = (forecast.mean, forecast.variance, np.where(demand.forecast.chance[:, 0] < 1, forecast.chance, 1.0))
        mean, variance, chance = np.where(present(forecast.mean), known, (mean, variance, chance))
    low = np.where(np.isinf(demand.low), demand.low, demand.low * periods)
    return replace(
        demand,
        mean=np.maximum(mean, low),
        std=np.sqrt(variance + (np.where(length > 0, mean / length, 0.0) * length_std) ** 2),
        mad=np.full_like(mean, np.nan),
        low=low,
        high=np.full_like(mean, np.inf),
        chance=chance,
        forecast=None,
        insight=None,
        open_days=None,
        elapsed=0.0,
    )


def with_closed_days(demand: Demand, open_days: OpenDays | None) -> Demand:
    """A period that is open for a share s of its usual days has s times its mean and its variance."""
    if open_days and (forecast := demand.forecast):
        starts = np.arange(forecast.mean.shape[1], dtype=float)[:, None]
        share = open_days.periods_between(starts, starts + 1).T
        changed = (share != 1) & (forecast.chance < 1)
        chance = np.where(changed, 1 - (1 - forecast.chance) ** share, forecast.chance)
        forecast = replace(forecast, mean=forecast.mean * share, variance=forecast.variance * share, chance=chance)
        demand = replace(demand, forecast=forecast)
    return replace(demand, open_days=open_days)


def demand_until(demand: Demand, schedule: Schedule, after_arrival: Floats | float) -> Demand:
    """From now until this many periods after today's order arrives."""
    end = schedule.lead_time + after_arrival
    total = demand_between(demand, np.zeros_like(end), end, schedule.lead_time_std)
    # An uncertain lead time may be short, so only the time beyond it is sure to bring its floor of demand.
    uncertain = (schedule.lead_time_std > 0) & (demand.low > 0)
    return within_floor(
        replace(total, low=np.where(uncertain, np.minimum(demand.low * after_arrival, total.low), total.low))
    )


def demand_over(demand: Demand, periods: Floats) -> Demand:
    """The total of this many periods from now."""
    return within_floor(demand_between(demand, np.zeros_like(periods), periods))


def within_floor(demand: Demand) -> Demand:
    """Demand whose mean is its floor has no spread."""
    return replace(demand, std=np.where(demand.mean > demand.low, demand.std, 0.0))


def as_family(demand: Demand, bits: Ints | int, rows: Mask | bool = True) -> Demand:
    """With one family in place of the method's set. `auto` keeps its chance of no demand, and its whole units."""
    own = _METHOD_OF_FAMILY[np.log2(np.maximum(bits, 1)).astype(int)]
    method = np.where(rows & (demand.method != METHOD["auto"]), own, demand.method)
    return replace(demand, method=method, families=np.where(rows, bits, demand.families))


def assumed(demand: Demand, protection: Demand) -> Demand:
    """With the one distribution behind sample paths and expected figures: the method's own, or else a gamma.

    The demand over the protection interval decides which, so that all of an item's spans have the same.
    """
    sets, cv = protection.families, protection.cv
    usual = np.where((cv >= 0) & (cv < np.inf) | (protection.std == 0), BIT["gamma"], BIT["normal"])
    first_of_set = sets & -sets
    bits = np.where((sets == 0) | holds(sets, BIT["gamma"]), usual, first_of_set)
    return as_family(demand, bits, ~_ONE_DISTRIBUTION[demand.method])
