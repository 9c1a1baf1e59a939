"""The distribution families, and sets of them. A set is an integer with one bit for each family."""

import functools
import math
from collections.abc import Iterable

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.distributions.families.base import Family
from orderbound.distributions.families.skewed import Exponential, Gamma, Lognormal, Pareto
from orderbound.distributions.families.symmetric import Beta, Laplace, Logistic, Normal, Triangular, Uniform

_REGISTERED = (Normal, Gamma, Lognormal, Pareto, Uniform, Triangular, Logistic, Laplace, Beta, Exponential)
FAMILIES: dict[str, Family] = {family.name: family() for family in _REGISTERED}
BIT = {name: 1 << position for position, name in enumerate(FAMILIES)}

# Above these values of δ, a noticeable part of the family lies below the floor of demand.
MAX_CV = {"normal": 1 / 3, "uniform": 1 / math.sqrt(3)}


def set_of(names: Iterable[str]) -> int:
    return sum({BIT[name] for name in names})


@functools.cache
def members(family_set: int) -> tuple[Family, ...]:
    return tuple(family for name, family in FAMILIES.items() if family_set & BIT[name])


def members_of_any(family_sets: Ints) -> tuple[Family, ...]:
    return members(int(np.bitwise_or.reduce(family_sets)))


def holds(family_sets: Ints, wanted: int) -> Mask:
    """Which of the sets share a family with `wanted`."""
    return (family_sets & wanted).astype(bool)


POSITIVE = set_of(name for name, family in FAMILIES.items() if family.form_field == "cv")
SHAPED = set_of(name for name, family in FAMILIES.items() if family.form_field == "shape")
DEFAULT = set_of(["normal", "gamma", "lognormal", "pareto"])


def default_sets(cv: Floats, has_floor: Mask) -> Ints:
    """The default set, less the families that cannot describe the item. With no floor, δ is σ/μ."""
    sets = DEFAULT - BIT["normal"] * (has_floor & (cv > MAX_CV["normal"]))
    return np.where(has_floor | ((cv >= 0) & (cv < np.inf)), sets, BIT["normal"])


def form_of(family: Family, cv: Floats, shape: Floats) -> Floats:
    return shape if family.form_field == "shape" else cv
