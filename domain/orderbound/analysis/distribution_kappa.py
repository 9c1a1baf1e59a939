"""κ of any frozen `scipy.stats` distribution."""

import math
from typing import Any

import numpy as np
from scipy import special

from orderbound.arrays import Floats, quietly
from orderbound.distributions.factors.exact import kappa_at
from orderbound.problems import refusal

_GRID = special.expit(np.linspace(-30, 30, 601))
_MAX_ATOMS = 5_000_000


@quietly
def distribution_kappa(distribution: Any) -> float:
    """κ of `distribution`: a frozen one from `scipy.stats` with finite variance, continuous or discrete.

    >>> from scipy import stats
    >>> round(distribution_kappa(stats.uniform(0, 10)), 6)
    0.75
    """
    if not hasattr(distribution, "ppf"):
        raise refusal("distribution", "not_a_distribution", "distribution must be frozen, such as stats.norm(5, 2)")
    mean, std = float(distribution.mean()), float(distribution.std())
    if not 0 < std < math.inf:
        raise refusal("distribution", "no_variance", "distribution needs a finite variance above 0")
    search = _discrete if hasattr(distribution, "pmf") else _continuous
    return min(search(distribution, mean, std), 1.0)


def _discrete(distribution: Any, mean: float, std: float) -> float:
    """The loss is straight between atoms, so the maximum is the best split of the atoms in two."""
    listed = getattr(distribution, "dist", distribution)
    if hasattr(listed, "xk"):
        atoms, mass = listed.xk - listed.xk[0] + distribution.support()[0], listed.pk
    else:
        first, last = distribution.ppf([_GRID[0], 1 - 1e-10])
        if not last - first < _MAX_ATOMS:
            raise refusal("distribution", "too_wide", f"distribution has over {_MAX_ATOMS} atoms; pass a sample")
        atoms = np.arange(first, last + 1)
        mass = distribution.pmf(atoms)
    below, deviation = np.cumsum(mass), np.cumsum(mass * (atoms - mean) / std)
    return float(np.max(deviation**2 / (below * (1 - below)), where=(below > 0) & (below < 1 - 1e-10), initial=0.0))


def _continuous(distribution: Any, mean: float, std: float) -> float:
    """Scan a grid of quantiles, then refine its best point."""
    # These take longer to import than the rest of the library, and the service never needs them.
    from scipy import integrate, optimize

    def area(start: float, end: float) -> float:
        # full_output keeps quad from warning where a piece is too small to matter.
        return float(integrate.quad(distribution.cdf, start, end, epsabs=1e-13 * std, full_output=True)[0])

    def kappa(stock: Floats, leftover: Floats) -> Floats:
        z = (stock - mean) / std
        return kappa_at(z, leftover / std - z)

    grid = np.unique(distribution.ppf(_GRID))
    grid = grid[np.isfinite(grid)]
    leftover = np.cumsum([area(*ends) for ends in zip([distribution.support()[0], *grid[:-1]], grid, strict=True)])
    # Further out, the loss is the difference of two nearly equal numbers.
    scanned = np.where(np.abs(grid - mean) < 1e4 * std, kappa(grid, leftover), 0.0)
    best = int(scanned.argmax())
    before, after = max(best - 1, 0), min(best + 1, len(grid) - 1)
    refined = optimize.minimize_scalar(
        lambda stock: -kappa(stock, leftover[before] + area(grid[before], stock)),
        bounds=(grid[before], grid[after]),
        options={"xatol": 1e-7 * std},
    )
    return float(max(-refined.fun, scanned[best]))
