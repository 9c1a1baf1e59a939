"""Keep a bulk order from passing as ordinary demand."""

import numpy as np

from orderbound.arrays import Floats
from orderbound.forecasting.parameters import CLEANING, SMOOTHING
from orderbound.forecasting.smoothing import before, ratio


def without_outliers(sales: Floats, season_length: int) -> Floats:
    """A lone peak is cut down to a multiple of the other peaks. One that recurs, nearby or a season apart, stays."""
    size, length = np.abs(sales), sales.shape[1]
    growth = 2.0 ** (np.arange(length) / SMOOTHING.error_half_life)
    earlier, later = (before(np.maximum.accumulate(one * growth, axis=1)) / growth for one in (size, size[:, ::-1]))
    others = (size > 0).sum(axis=1, keepdims=True) - 1.0
    peak = np.maximum(np.maximum(earlier, later[:, ::-1]), ratio(size.sum(axis=1, keepdims=True) - size, others))
    if 1 < season_length < length:
        peak[:, season_length:] = np.maximum(peak[:, season_length:], size[:, :-season_length])
        peak[:, :-season_length] = np.maximum(peak[:, :-season_length], size[:, season_length:])
    factor = CLEANING.outlier_factor + CLEANING.outlier_factor_for_one_sale / others**2
    return np.where(others > 0, np.minimum(sales, peak * factor), sales)
