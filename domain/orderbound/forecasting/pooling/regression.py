"""Small ridge regressions that correct a forecast. With little evidence their coefficients stay at 0."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints
from orderbound.forecasting.parameters import POOLING

# From the correction so far to each row's slope of the log-likelihood, and its curvature.
_Likelihood: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]

# Newton's method stops after this many rounds, or at a step that changes the corrections by less than 3%.
_ROUNDS, _LARGEST_STEP, _SETTLED = 6, 0.5, 0.03
_LARGEST_CORRECTION = 3.0


@dataclass(frozen=True)
class TrainingSet:
    """Columns, with a row for each past forecast."""

    features: Sequence[Floats]
    weights: Floats
    origins: Ints
    trust: float
    """From 0 for one item alone to 1 for many."""

    @property
    def ridge(self) -> float:
        return POOLING.ridge / self.trust


def correction(features: Sequence[Floats], coefficients: Floats) -> Floats:
    """`coefficients` has a row for each feature, and a column for each step."""
    total = sum(feature * row for feature, row in zip(features, coefficients, strict=True))
    return np.asarray(np.clip(total, -_LARGEST_CORRECTION, _LARGEST_CORRECTION))


def fit_mean(rows: TrainingSet, actual: Floats, mean: Floats, variance: Floats) -> Floats:
    """For the logarithm of a factor on the mean, with a variance in proportion to the mean (quasi-Poisson)."""
    largest = POOLING.largest_error * rows.trust

    def likelihood(change: Floats) -> tuple[Floats, Floats]:
        factor = np.exp(change)
        miss = np.minimum(actual - mean * factor, largest * np.sqrt(variance * factor))
        return miss * mean / variance, factor * mean**2 / variance

    return _solve(rows, likelihood)


def fit_chance(rows: TrainingSet, happened: Floats, log_odds: Floats) -> Floats:
    """For a change in the log-odds (logistic regression)."""

    def likelihood(change: Floats) -> tuple[Floats, Floats]:
        chance = special.expit(log_odds + change)
        return happened - chance, chance * (1 - chance)

    return _solve(rows, likelihood)


def fit_variance(rows: TrainingSet, squares: Floats, variance: Floats) -> Floats:
    """For the logarithm of a factor on the variance (gamma regression of the squared errors)."""
    largest = 1 + POOLING.largest_squared_error * rows.trust**2

    def likelihood(change: Floats) -> tuple[Floats, Floats]:
        return np.minimum(squares / (variance * np.exp(change)), largest) - 1, np.ones_like(change)

    return _solve(rows, likelihood)


def _solve(rows: TrainingSet, likelihood: _Likelihood) -> Floats:
    """Newton's method."""
    table, weights = np.stack([feature[:, 0] for feature in rows.features]), rows.weights[:, 0]
    coefficients, penalty = np.zeros(len(table)), rows.ridge * np.eye(len(table))
    if not weights.any():
        return coefficients

    def derivatives() -> Floats:
        return np.where(weights > 0, weights * np.array(likelihood((coefficients @ table)[:, None]))[..., 0], 0.0)

    for _ in range(_ROUNDS):
        slope, curvature = derivatives()
        step = np.linalg.solve((table * curvature) @ table.T + penalty, table @ slope - penalty @ coefficients)
        size = float(np.sqrt(np.average((np.nan_to_num(step) @ table) ** 2, weights=weights)))
        coefficients += np.nan_to_num(step) / max(1.0, size / _LARGEST_STEP)
        if size < _SETTLED:
            break
    slope, curvature = derivatives()
    return coefficients * _share_that_helped(table, slope + curvature * (coefficients @ table), curvature, rows)


def _share_that_helped(table: Floats, slope: Floats, curvature: Floats, rows: TrainingSet) -> float:
    """Blocked cross-validation, on the quadratic that stands for the log-likelihood; `slope` is that at 0.

    Each stretch of the past is corrected by a fit on the others. The share, from 0 to 1, is the best factor on those
    corrections.
    """
    edges = np.quantile(rows.origins, np.linspace(0, 1, POOLING.folds + 1)[1:-1])
    folds, gradients, hessians = np.searchsorted(edges, rows.origins), [], []
    for own in (np.flatnonzero(folds == fold) for fold in range(POOLING.folds)):
        stretch = table.take(own, axis=1)
        gradients.append(stretch @ slope[own])
        hessians.append((stretch * curvature[own]) @ stretch.T)
    gain = size = 0.0
    for gradient, hessian in zip(gradients, hessians, strict=True):
        from_others = np.linalg.solve(
            sum(hessians) - hessian + rows.ridge * np.eye(len(table)), sum(gradients) - gradient
        )
        gain, size = gain + float(from_others @ gradient), size + float(from_others @ hessian @ from_others)
    return float(np.clip(gain / size, 0, 1)) if size > 0 else 0.0
