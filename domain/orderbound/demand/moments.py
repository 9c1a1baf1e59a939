"""The moments and the range that an item states, and whether any distribution can have them."""

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part
from orderbound.demand.model import Demand
from orderbound.distributions.factors.exact import least_kappa
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import SPREADS
from orderbound.problems import Report

# Moments that sit exactly on a limit, such as those of all-or-nothing demand, must survive rounding.
SLACK = 1 + 1e-9


def stated_demand(items: Items, method: Ints | None = None) -> Demand:
    """The demand as given, before any history is read."""
    items.allow_one_of(SPREADS)
    mean, std = items["mean"], items["std"]
    if "variance" in items:
        std = np.fmax(std, np.sqrt(items["variance"]))
    if "cv" in items:
        items.report.reject(items.has("cv") & (mean < 0), "cv", "conflict", "cv needs a mean of 0 or more; give std")
        std = np.fmax(std, items["cv"] * mean)
    floor = np.where(items["allow_negative"] == 1, -np.inf, 0.0) if "allow_negative" in items else 0.0
    low, high = items.get("demand_min", floor), items.get("demand_max", np.inf)
    unset = np.zeros(items.size, dtype=int)
    method, always = unset if method is None else method, np.ones(items.size)
    return Demand(
        mean, std, items["mad"], low, high, items["shape"], method, unset, items["kappa"], always, items.nowhere
    )


def require_moments(items: Items, demand: Demand) -> None:
    report = items.report
    report.reject(np.isnan(demand.mean), "mean", "missing", "mean is missing; give the expected demand in one period")
    spreadless = np.isnan(np.fmax(demand.std, demand.mad))
    report.reject(spreadless, "std", "missing", "std is missing; give the spread as std, variance, cv or mad")


def greatest_std(demand: Demand) -> Floats:
    """That of demand which is always at one end of the range or the other."""
    return np.sqrt(np.fmax((demand.mean - demand.low) * (demand.high - demand.mean), 0.0))


def check_range(items: Items, demand: Demand) -> None:
    if "demand_max" in items:
        message = "demand_max must be at least demand_min, which is {low}"
        items.report.reject(demand.high < demand.low, "demand_max", "impossible_moments", message, low=demand.low)


def check_moments(items: Items, demand: Demand) -> None:
    report, mean = items.report, demand.mean
    where = {"mean": mean, "low": demand.low, "high": demand.high}
    report.reject(
        (mean < demand.low) | (mean > demand.high),
        "mean",
        "impossible_moments",
        "mean must lie in [{low}, {high}], not at {mean}; change it, demand_min, demand_max or allow_negative",
        **where,
    )
    most = greatest_std(demand)
    too_wide = demand.std > most * SLACK
    for name in SPREADS:
        if name in items:
            limit = most if name == "std" else most**2 if name == "variance" else most / mean
            message = f"{name} can be at most {{limit}} for a mean of {{mean}} on [{{low}}, {{high}}]"
            report.reject(too_wide & items.has(name), name, "impossible_moments", message, limit=limit, **where)
    if "mad" in items:
        _check_mad(items["mad"], demand, report)
    if "kappa" in items and "mad" in items:
        least = least_kappa(items["mad"], demand.std**2)
        message = "kappa must be at least mad²/variance, which is {least}"
        report.reject(items["kappa"] * SLACK < least, "kappa", "impossible_moments", message, least=least)


def _check_mad(mad: Floats, demand: Demand, report: Report) -> None:
    below, above = demand.mean - demand.low, demand.high - demand.mean
    most = np.fmin(2 / (1 / positive_part(below) + 1 / positive_part(above)), demand.std)
    least = np.fmax(2 * demand.std**2 / (demand.high - demand.low), 0.0)
    report.reject(
        (mad > most * SLACK) | (mad * SLACK < least),
        "mad",
        "impossible_moments",
        "mad must be from {least} to {most} for this mean, spread and range, not {mad}",
        least=least,
        most=most,
        mad=mad,
    )
    message = "mad can be 0 only if std is 0; leave it out if it is unknown"
    report.reject((mad == 0) & (demand.std > 0), "mad", "impossible_moments", message)


def check_symmetry(claimed: Mask, demand: Demand, report: Report) -> None:
    below, above = demand.mean - demand.low, demand.high - demand.mean
    report.reject(
        claimed & np.isfinite(below + above) & (np.maximum(below, above) > np.minimum(below, above) * SLACK),
        "demand_max",
        "impossible_moments",
        "symmetric demand needs a range centred on the mean; set demand_max to {centred}, or leave it out",
        centred=demand.mean + below,
    )
    report.warn(
        claimed & (np.fmax(demand.mad, demand.std) > np.minimum(below, above) * SLACK),
        "not_symmetric",
        "no symmetric demand in this range is so spread out, so the symmetric bound promises nothing; use mean_mad",
    )
