"""κ of a set of families: at one δ, and as the cached table."""

import math
from dataclasses import dataclass

import numpy as np

from orderbound.analysis.common import family_names, finite, listed, notices_of
from orderbound.arrays import Floats, quietly
from orderbound.demand.assumptions import check_families
from orderbound.distributions.factors.exact import family_kappa
from orderbound.distributions.factors.table import CV_NODES, tabled_kappa
from orderbound.distributions.families import DEFAULT, default_sets, form_of, members
from orderbound.distributions.families.base import Family
from orderbound.fields.items import Items
from orderbound.problems import Notice


@dataclass(frozen=True)
class Kappa:
    kappa: float
    """The largest of the families' own, which covers all their mixtures."""
    cv: float | None
    """Null where none was given: kappa then holds at every cv."""
    families: list[str]
    by_family: dict[str, float]
    binding_family: str
    safety_stock_saved: float
    """The share of Scarf's safety stock that the adjusted rule does without: 1 − √kappa."""
    warnings: list[Notice]


@dataclass(frozen=True)
class KappaTable:
    """A straight line between two rows is never below the true kappa. Beyond the ends, use the end's value."""

    families: list[str]
    cv: list[float]
    kappa: list[float]
    by_family: dict[str, list[float]]


def _checked_set(question: Items) -> int:
    cv, floored = question.get("cv", 0.0), ~question.nowhere
    sets = question.get("families", default_sets(cv, floored).astype(float) if "cv" in question else DEFAULT)
    check_families(sets.astype(int), cv, question["shape"], floored, question.report)
    question.report.raise_if_failed()
    return int(sets[0])


def exact_kappa(family: Family, cv: Floats, shape: Floats) -> float:
    """With no cv, the largest at any cv, which lies at one end since κ is monotone in δ."""
    ends = CV_NODES[[0, -1]] if np.isnan(cv[0]) else np.maximum(cv, CV_NODES[0])
    return float(family_kappa(family, form_of(family, ends, shape)).max())


@quietly
def kappa_of_families(question: Items) -> Kappa:
    own = {one.name: exact_kappa(one, question["cv"], question["shape"]) for one in members(_checked_set(question))}
    binding = max(own, key=own.__getitem__)
    kappa = own[binding]
    return Kappa(kappa, finite(question["cv"]), list(own), own, binding, 1 - math.sqrt(kappa), notices_of(question))


@quietly
def table_of_kappa(question: Items) -> KappaTable:
    family_set = _checked_set(question)
    own = {
        family.name: np.broadcast_to(tabled_kappa(family, CV_NODES, question["shape"]), CV_NODES.shape)
        for family in members(family_set)
    }
    largest = np.max(list(own.values()), axis=0)
    by_family = {name: listed(column) for name, column in own.items()}
    return KappaTable(family_names(family_set), listed(CV_NODES), listed(largest), by_family)
