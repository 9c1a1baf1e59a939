"""Which bounds an input supports, what each assumes, and what the others would need."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderbound.analysis.common import spread_over
from orderbound.arrays import Floats, present
from orderbound.demand.assumptions import warn_of_refuted_kappa, with_assumptions
from orderbound.demand.methods import curve_of
from orderbound.demand.model import METHOD, Demand
from orderbound.demand.moments import SLACK, check_symmetry, greatest_std
from orderbound.demand.reading import read_moments
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.lower_bounds import TwoPoint, mean_mad_best_case, mean_variance_best_case
from orderbound.distributions.factors.exact import greatest_tau
from orderbound.fields.items import Items

_STD, _RANGE, _SYMMETRY = "std", "demand_min and demand_max", "symmetric=true"


@dataclass(frozen=True)
class Premises:
    """One item's demand, with the families of its envelope and the κ of its adjusted bound."""

    demand: Demand
    tau: Floats
    prob_above_mean: Floats
    given: frozenset[str]


@dataclass(frozen=True)
class BoundKind:
    needs: tuple[str, ...]
    assumes: str
    build: Callable[[Demand, Premises], LossCurve | TwoPoint]


def _upper(method: str) -> Callable[[Demand, Premises], LossCurve]:
    return lambda demand, _: curve_of(demand, method=METHOD[method])


def _lower(demand: Demand, spread: Floats) -> TwoPoint:
    return mean_variance_best_case(demand.mean, spread, demand.low, demand.high)


_ANY_VARIANCE = "any distribution with this mean, variance and range"
_ANY_MAD = "any distribution with this mean, mad and range"
BOUND_KINDS = {
    "scarf_upper": BoundKind((_STD,), _ANY_VARIANCE, _upper("scarf")),
    "scarf_lower": BoundKind((_STD,), _ANY_VARIANCE, lambda demand, _: _lower(demand, demand.std**2)),
    "adjusted_upper": BoundKind((_STD,), f"{_ANY_VARIANCE} whose own kappa is at most kappa", _upper("adjusted")),
    "adjusted_lower": BoundKind(
        (_STD, _RANGE, "tau"),
        f"{_ANY_VARIANCE} whose own tau is at least tau",
        lambda demand, premises: _lower(demand, premises.tau * demand.std**2),
    ),
    "envelope": BoundKind((_STD,), "any mixture of the families, each with this mean and variance", _upper("envelope")),
    "mad_upper": BoundKind(("mad",), _ANY_MAD, _upper("mean_mad")),
    "mad_lower": BoundKind(
        ("mad", "prob_above_mean"),
        f"{_ANY_MAD}, and this chance of demand at or above the mean",
        lambda demand, premises: mean_mad_best_case(demand.mean, demand.mad, premises.prob_above_mean),
    ),
    "symmetric_mad_upper": BoundKind(
        ("mad", _SYMMETRY),
        "any symmetric distribution with increasing failure rate, and this mean and mad",
        _upper("symmetric_mad"),
    ),
    "symmetric_mad_lower": BoundKind(
        ("mad", _SYMMETRY, _RANGE),
        "any symmetric distribution with this mean, mad and range",
        lambda demand, _: _lower(demand, demand.mad * (demand.high - demand.low) / 2),
    ),
}


def available(premises: Premises, quantities: Floats) -> tuple[dict[str, LossCurve | TwoPoint], dict[str, str]]:
    """The bounds that can be built, with one row for each quantity, and what each of the others needs."""
    demand, built, omitted = spread_over(premises.demand, quantities), {}, {}
    for name, kind in BOUND_KINDS.items():
        if lacking := [need for need in kind.needs if need not in premises.given]:
            omitted[name] = f"needs {', '.join(lacking)}"
        else:
            built[name] = kind.build(demand, premises)
    return built, omitted


def read_premises(question: Items) -> Premises:
    report = question.report
    # This is the one method that takes a mad alone, and it asks for a mad only if no other spread is given.
    only_mad = question.has("mad") & ~question.has("std", "variance", "cv")
    demand = read_moments(question, np.where(only_mad, METHOD["mean_mad"], METHOD["adjusted"]))
    symmetric, variance = question["symmetric"] == 1, demand.std**2
    check_symmetry(symmetric, demand, report)
    _check_tau(question, demand)
    _check_prob_above_mean(question, demand)
    enveloped = dataclasses.replace(demand, method=np.where(only_mad, METHOD["mean_mad"], METHOD["envelope"]))
    enveloped = with_assumptions(question, enveloped)
    report.raise_if_failed()
    demand = with_assumptions(question.take(np.zeros(1, dtype=int)), demand)
    demand = dataclasses.replace(demand, families=enveloped.families)
    warn_of_refuted_kappa(question, demand)

    bounded = np.isfinite(demand.high - demand.low)
    implied = np.where(symmetric, greatest_tau(demand.mad, variance, demand.low, demand.high), np.nan)
    tau = np.where(bounded, question.get("tau", implied), np.nan)
    above = question.get("prob_above_mean", np.where(symmetric, 0.5, np.nan))
    inputs = {
        _STD: present(demand.std),
        _RANGE: bounded,
        _SYMMETRY: symmetric,
        "mad": present(demand.mad),
        "tau": present(tau) | question.has("tau"),
        "prob_above_mean": present(above),
    }
    return Premises(demand, tau, above, frozenset(name for name, given in inputs.items() if given[0]))


def _check_tau(question: Items, demand: Demand) -> None:
    variance = demand.std**2
    most = np.fmin(greatest_std(demand) ** 2 / variance, greatest_tau(demand.mad, variance, demand.low, demand.high))
    message = "tau can be at most {most} for these moments and this range"
    question.report.reject(question["tau"] > most * SLACK, "tau", "impossible_moments", message, most=most)


def _check_prob_above_mean(question: Items, demand: Demand) -> None:
    chance = question["prob_above_mean"]
    least, most = demand.mad / (2 * (demand.high - demand.mean)), 1 - demand.mad / (2 * (demand.mean - demand.low))
    question.report.reject(
        (chance * SLACK < least) | (chance > most * SLACK) | ((chance == 1) & (demand.mad > 0)),
        "prob_above_mean",
        "impossible_moments",
        "prob_above_mean must be from {least} to {most}, and below 1, for this mean, mad and range",
        least=least,
        most=most,
    )
