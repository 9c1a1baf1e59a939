"""Each method's loss curve."""

import functools
from collections.abc import Callable

import numpy as np

from orderbound.arrays import Ints, Mask, distinct, present
from orderbound.demand.model import METHOD, Demand
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.certain import Certain
from orderbound.distributions.curves.empirical import Empirical
from orderbound.distributions.curves.envelope import Envelope
from orderbound.distributions.curves.family import FamilyCurve
from orderbound.distributions.curves.intermittent import intermittent_curve
from orderbound.distributions.curves.mean_mad import MeanMadBound
from orderbound.distributions.curves.mean_variance import MeanVarianceBound
from orderbound.distributions.curves.mixed import Mixed
from orderbound.distributions.curves.quantiles import ThroughQuantiles
from orderbound.distributions.curves.whole import Counts
from orderbound.distributions.families import FAMILIES, form_of
from orderbound.distributions.families.base import Family
from orderbound.fields.vocabulary import METHODS
from orderbound.history.panels import panels


def _family(family: Family, demand: Demand) -> LossCurve:
    return FamilyCurve(demand.mean, demand.std, form_of(family, demand.cv, demand.shape), family)


def _envelope(demand: Demand) -> LossCurve:
    return Envelope(demand.mean, demand.std, demand.cv, demand.shape, demand.families)


def _auto(demand: Demand) -> LossCurve:
    return intermittent_curve(
        demand.mean, demand.std, demand.chance, demand.low, demand.integer_valued, demand.families, demand.shape
    )


def _counts(demand: Demand) -> LossCurve:
    return Counts(demand.mean, np.maximum(demand.std**2, demand.mean))


def _quantiles(demand: Demand) -> LossCurve:
    assert demand.quantiles is not None
    return ThroughQuantiles.of(demand.quantiles, demand.low)


def _empirical(demand: Demand) -> LossCurve:
    assert demand.history is not None
    groups = panels(demand.history, np.arange(len(demand.mean)))
    parts = [(rows, Empirical(demand.mean[rows], np.sort(panel), present(panel).sum(axis=1))) for rows, panel in groups]
    return Mixed(demand.mean, parts)


_CURVES: dict[str, Callable[[Demand], LossCurve]] = {
    "adjusted": lambda demand: MeanVarianceBound(demand.mean, demand.low, demand.high, demand.kappa * demand.std**2),
    "scarf": lambda demand: MeanVarianceBound(demand.mean, demand.low, demand.high, demand.std**2),
    "symmetric_mad": lambda demand: MeanVarianceBound(demand.mean, demand.low, demand.high, demand.mad**2),
    "mean_mad": lambda demand: MeanMadBound(demand.mean, demand.low, demand.high, demand.mad),
    "envelope": _envelope,
    "auto": _auto,
    "poisson": _counts,
    "negative_binomial": _counts,
    "quantiles": _quantiles,
    "empirical": _empirical,
    **{name: functools.partial(_family, family) for name, family in FAMILIES.items()},
}
_BY_CODE: list[Callable[[Demand], LossCurve]] = [*map(_CURVES.__getitem__, METHODS), lambda d: Certain(d.mean)]
_CERTAIN = len(METHODS)
# A spread this small has no square.
_NO_SPREAD = 1e-100


def curve_of(demand: Demand, failed: Mask | bool = False, method: Ints | int | None = None) -> LossCurve:
    """One curve for the batch, by each item's own method unless another is named.

    Failed rows get the simplest curve, so that they pass harmlessly through whatever follows.
    """
    certain = failed | (np.fmax(demand.std, demand.mad) < _NO_SPREAD)
    codes = np.where(certain, _CERTAIN, demand.method if method is None else method)
    in_use = distinct(codes) or [_CERTAIN]
    if len(in_use) == 1:
        return _BY_CODE[in_use[0]](demand)
    groups = ((np.flatnonzero(codes == code), code) for code in in_use)
    return Mixed(demand.mean, [(rows, _BY_CODE[code](demand.take(rows))) for rows, code in groups])


def distribution_free_curve(demand: Demand, failed: Mask) -> LossCurve:
    return curve_of(demand, failed, np.where(np.isnan(demand.std), METHOD["mean_mad"], METHOD["scarf"]))
