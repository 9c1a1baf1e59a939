"""The distributions whose loss is each bound: the worst cases and the best."""

import math
from dataclasses import dataclass

import numpy as np

from orderbound.analysis.available_bounds import BOUND_KINDS, available, read_premises
from orderbound.analysis.common import Range, finite, listed, notices_of, standardized
from orderbound.arrays import Floats, quietly
from orderbound.demand.model import Demand
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.lower_bounds import TwoPoint
from orderbound.distributions.curves.mean_mad import MeanMadBound
from orderbound.distributions.curves.mean_variance import MeanVarianceBound
from orderbound.fields.items import Items
from orderbound.problems import Notice


@dataclass(frozen=True)
class Atom:
    value: float
    probability: float
    z: float | None


@dataclass(frozen=True)
class StudentT:
    """A Student t density between start and end, which are null where it runs on without end."""

    degrees_of_freedom: int
    location: float
    scale: float
    start: float | None
    end: float | None
    probability: float


@dataclass(frozen=True)
class Extremal:
    case: str
    """worst or best."""
    assumes: str
    atoms: list[Atom]
    continuous: StudentT | None
    loss_at_infinity: float
    """The part of the loss carried by a vanishing mass infinitely far up, where the range has no top."""
    cdf: list[float]
    """At each of the quantities."""


@dataclass(frozen=True)
class ExtremalDistributions:
    quantities: list[float]
    z: list[float] | None
    distributions: dict[str, Extremal]
    """By the name of the bound."""
    omitted: dict[str, str]
    range: Range
    warnings: list[Notice]


@quietly
def extremal_distributions_of(question: Items) -> ExtremalDistributions:
    premises = read_premises(question)
    demand = premises.demand
    quantities = question["quantities"][0] if question.has("quantities")[0] else demand.mean
    curves, omitted = available(premises, quantities)
    curves.pop("envelope", None)
    omitted["envelope"] = "its worst case is one of the families, and which one depends on the quantity"
    return ExtremalDistributions(
        quantities=listed(quantities),
        z=standardized(quantities - demand.mean, demand),
        distributions={name: _describe(name, curve, demand, quantities) for name, curve in curves.items()},
        omitted=omitted,
        range=Range.of(demand),
        warnings=notices_of(question),
    )


def _describe(name: str, curve: LossCurve | TwoPoint, demand: Demand, quantities: Floats) -> Extremal:
    continuous, escaped = None, 0.0
    if isinstance(curve, TwoPoint):
        masses = [(curve.low, 1 - curve.high_mass), (curve.high, curve.high_mass)]
    elif isinstance(curve, MeanVarianceBound | MeanMadBound):
        masses = [(end, curve.mass_at(end)) for end in (curve.low, curve.high)]
        rest = np.maximum(1 - masses[0][1] - masses[1][1], 0.0)
        if isinstance(curve, MeanMadBound):
            masses.insert(1, (curve.mean, rest))
            escaped = float(curve.mad[0]) / 2 if math.isinf(curve.high[0]) else 0.0
        else:
            start, end = map(finite, curve.joints())
            continuous = StudentT(2, float(curve.mean[0]), math.sqrt(curve.spread[0] / 2), start, end, float(rest[0]))
    else:
        masses = [(curve.mean, np.ones(1))]
    atoms = [
        Atom(float(value[0]), float(mass[0]), finite((value - demand.mean) / demand.std))
        for value, mass in masses
        if mass[0] > 0
    ]
    case = "best" if isinstance(curve, TwoPoint) else "worst"
    return Extremal(case, BOUND_KINDS[name].assumes, atoms, continuous, escaped, listed(curve.cdf(quantities)))
