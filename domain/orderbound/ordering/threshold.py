"""The largest cv at which the mean-variance rule still orders something, for demand with a floor of 0."""

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.demand.model import METHOD, Demand
from orderbound.distributions.factors.table import CV_NODES, kappa_of_sets
from orderbound.roots import least_level


def cv_limit(odds: Floats, kappa: Floats | float) -> Floats:
    return np.sqrt(odds / kappa)


def largest_ordering_cv(demand: Demand, odds: Floats) -> Floats:
    """NaN where the method has no such limit. A tabled κ moves with the cv, so there the limit is solved for."""
    applies = (demand.low == 0) & (odds > 0) & (odds < np.inf)
    limit = np.where(applies, cv_limit(odds, demand.kappa), np.nan)
    rows = np.flatnonzero(applies & (demand.method == METHOD["adjusted"]) & (demand.families > 0))
    if len(rows):
        sets, shape, odds = demand.families[rows], demand.shape[rows], odds[rows]

        def beyond(log_cv: Floats, subset: Ints) -> Floats:
            cv = np.minimum(np.exp(log_cv), CV_NODES[-1] * np.maximum(odds[subset], 1))
            ratio: Floats = cv / cv_limit(odds[subset], kappa_of_sets(sets[subset], cv, shape[subset]))
            return np.log(ratio)

        solved = np.exp(least_level(beyond, np.log(limit[rows]), np.full(len(rows), 0.01)))
        # The Pareto's κ falls so fast that its rule may never stop ordering.
        limit[rows] = np.where(solved < CV_NODES[-1], solved, np.nan)
    return limit
