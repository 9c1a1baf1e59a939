"""κ by δ, from tables that are built once per process and never read below the true value."""

import functools

import numpy as np

from orderbound.arrays import Floats, Ints, distinct
from orderbound.distributions.factors.exact import family_kappa
from orderbound.distributions.families import POSITIVE, members
from orderbound.distributions.families.base import Family

# Beyond either end κ has settled or falls, so the end's value, with its margin, still bounds it.
CV_NODES: Floats = np.concatenate([[1e-12], np.geomspace(1e-6, 1e6, 4000)])
_CURVATURE_MARGIN = 1.5
_ROUNDING_MARGIN = 2e-9
_WORTH_SORTING = 1000


@functools.cache
def _table(family: Family) -> Floats:
    """κ at the nodes, raised by what a straight line between two of them could miss."""
    kappa = family_kappa(family, CV_NODES)
    widths = np.diff(CV_NODES)
    curvature = 2 * np.diff(np.diff(kappa) / widths) / (widths[:-1] + widths[1:])
    sag = np.maximum(-curvature, 0) * np.maximum(widths[:-1], widths[1:]) ** 2 / 8
    nearby_sag = np.lib.stride_tricks.sliding_window_view(np.pad(sag, 2, mode="edge"), 3).max(axis=1)
    return np.asarray(kappa * (1 + _ROUNDING_MARGIN) + _CURVATURE_MARGIN * nearby_sag)


@functools.cache
def _constant(family: Family) -> float:
    return float(family_kappa(family, np.ones(1))[0])


def build_tables() -> None:
    """Do the one-off work now rather than in the first request."""
    for family in members(POSITIVE):
        _table(family)


def tabled_kappa(family: Family, cv: Floats, shape: Floats) -> Floats | float:
    if family.form_field == "cv":
        return np.interp(cv, CV_NODES, _table(family))
    return family_kappa(family, shape) if family.form_field == "shape" else _constant(family)


def kappa_of_sets(family_sets: Ints, cv: Floats, shape: Floats) -> Floats:
    """The largest κ in each item's set, which covers every mixture of its families."""
    kappa, in_use = np.zeros(len(cv)), distinct(family_sets)
    # Tables are read several times faster in order of cv.
    order = np.argsort(cv) if len(cv) > _WORTH_SORTING else np.arange(len(cv))
    for family_set in in_use:
        rows = order[family_sets[order] == family_set] if in_use[1:] else order
        own_cv, own_shape = cv[rows], shape[rows]
        own = (tabled_kappa(family, own_cv, own_shape) for family in members(family_set))
        kappa[rows] = functools.reduce(np.maximum, own, kappa[rows])
    return kappa
