"""Demand over a lead time, and over a lead time plus a review interval."""

import dataclasses

import numpy as np

from orderbound.arrays import Floats
from orderbound.demand.model import Demand


def demand_over(demand: Demand, span: Floats, span_std: Floats) -> Demand:
    """Independent periods, summed over a span that is counted in periods and may itself be uncertain."""
    mean, variance = demand.mean * span, demand.std**2 * span
    for rows, forecast in demand.forecasts:
        mean[rows], variance[rows] = forecast.over(span[rows])
    low = np.where(np.isinf(demand.low), demand.low, demand.low * span)
    rate = np.where(span > 0, mean / span, 0.0)
    std = np.where(mean > low, np.sqrt(variance + (rate * span_std) ** 2), 0.0)
    unknown, unbounded = np.full_like(mean, np.nan), np.full_like(mean, np.inf)
    return dataclasses.replace(demand, mean=np.maximum(mean, low), std=std, mad=unknown, low=low, high=unbounded)
