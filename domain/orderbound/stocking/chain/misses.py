"""Share the misses that the customers' aims allow among the places of a chain.

A miss is a shortage in whatever the aim counts: 1 − the target, or h/(p + h) for a holding cost h and an underage cost
p. A customer is served if demand stays within the store's level and within every echelon's above it. At the least
cost, a place and all below it may miss the share 1 − h′/h of that, where h′ is the holding cost at its source (Clark
and Scarf 1960; Diks and de Kok 1998).
"""

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Mask, clamp, present
from orderbound.model.costs import Costs
from orderbound.roots import least_level
from orderbound.stocking.requirement import Aim

# The share of a place's misses that is left to its source. The formula gives 1 where holding costs the same at both,
# and would push all stock to the stores, from where it cannot be shared out again. On smooth demand, 0.6 holds 13% less
# than 0.3 does. At 0.9 it is 7% less again, but the source keeps nothing for a store whose forecast is wrong.
# A source of one place shares nothing out, so known costs are followed further there.
_LEAST_FOR_SOURCE, _MOST_FOR_SOURCE, _MOST_FOR_SOURCE_OF_ONE = 0.02, 0.6, 0.85
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_RAREST = 1e-12


def allowed_misses(aim: Aim) -> Floats:
    return np.where(present(aim.target), 1 - aim.target, aim.costs.overage / (aim.costs.underage + aim.costs.overage))


def share_below(
    of_source: Floats, holding_at_source: Floats, holding_at_stores: Floats, is_only: Mask | bool
) -> Floats:
    """Of the allowed misses, for a place whose source has the share `of_source`. Unknown costs count as equal."""
    by_costs = np.nan_to_num(1 - holding_at_source / holding_at_stores)
    most = np.where(is_only & present(holding_at_source + holding_at_stores), _MOST_FOR_SOURCE_OF_ONE, _MOST_FOR_SOURCE)
    return clamp(by_costs, (1 - most) * of_source, (1 - _LEAST_FOR_SOURCE) * of_source)


def aim_at(misses: Floats, like: Aim) -> Aim:
    """Of the same kind, and for costs with the same sum."""
    total = like.costs.underage + like.costs.overage
    targets = (np.where(present(target), 1 - misses, np.nan) for target in (like.service_level, like.fill_rate))
    service_level, fill_rate = targets
    return Aim(service_level, fill_rate, Costs(total * (1 - misses), total * misses), like.total_fill_rate)


def either_misses(below: Floats, echelon: Floats, correlation: Floats) -> Floats:
    """The chance that a place or its source's echelon is short, by the bivariate normal (Plackett 1954).

    The `correlation` is the places' deviation over the echelon's, since the one span ends the other.
    """
    below, echelon = clamp(below, 0.0, 1.0), clamp(echelon, 0.0, 1.0)
    a, b = (special.ndtri(clamp(one, _RAREST, 1 - _RAREST)) for one in (below, echelon))
    end = np.arcsin(correlation)
    angle = (_NODES[:, None] + 1) / 2 * end
    density = np.exp(-(a**2 + b**2 - 2 * a * b * np.sin(angle)) / (2 * np.cos(angle) ** 2))
    # A matrix product would round a row differently by where it stands in its batch.
    both = below * echelon + sum(weight * row for weight, row in zip(_WEIGHTS, density, strict=True)) * end / (
        4 * np.pi
    )
    return np.asarray(np.maximum(below + echelon - both, np.maximum(below, echelon)))


def echelon_misses(allowed: Floats, below: Floats, correlation: Floats) -> Floats:
    """The most that an echelon may miss by itself, so that with the misses `below` it they come to those `allowed`."""
    allowed = clamp(allowed, 1e-9, 1 - 1e-9)
    below = np.minimum(below, (1 - _LEAST_FOR_SOURCE) * allowed)
    score = least_level(
        lambda z, rows: allowed[rows] - either_misses(below[rows], special.ndtr(-z), correlation[rows]),
        -special.ndtri(allowed),
        np.full(len(allowed), 0.25),
        precision=1e-9,
    )
    return np.asarray(special.ndtr(-score))
