"""κ and τ from their definitions."""

import numpy as np

from orderbound.arrays import Floats, Ints, quietly
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.families.base import Family, SymmetricFamily
from orderbound.roots import least_level


def kappa_at(z: Floats, loss: Floats) -> Floats:
    """The κ at which the adjusted bound touches a standardized loss at z."""
    return 4 * loss * (z + loss)


@quietly
def family_kappa(family: Family, form: Floats) -> Floats:
    """The largest `kappa_at` over z: at the mean if the family is symmetric, otherwise where its slope is zero."""
    z = np.zeros_like(form)
    if not isinstance(family, SymmetricFamily):

        def falling(z: Floats, rows: Ints) -> Floats:
            loss, (below, above) = family.loss(z, form[rows]), family.tails(z, form[rows])
            return np.log(above * (z + loss) / (below * loss))

        # The peak moves out as δ grows.
        z = least_level(falling, z, np.maximum(form, 1.0) if family.form_field == "cv" else z + 1)
    return kappa_at(z, family.loss(z, form))


def curve_tau(curve: LossCurve, variance: Floats, low: Floats, high: Floats) -> Floats:
    """The largest τ at which the adjusted lower bound stays below the curve."""
    below, above = curve.mean - low, high - curve.mean
    stock = curve.quantile(above / below)
    return (above * curve.loss(stock) + below * curve.leftover(stock)) / variance


def least_kappa(mad: Floats, variance: Floats) -> Floats:
    """d²/v: no distribution has a smaller κ, and a symmetric one with increasing failure rate has just this."""
    return mad**2 / variance


def greatest_tau(mad: Floats, variance: Floats, low: Floats, high: Floats) -> Floats:
    """d(b − a)/2v: no distribution has a larger τ, and a symmetric one has just this."""
    return mad * (high - low) / (2 * variance)
