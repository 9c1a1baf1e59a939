"""The methods that count demand in whole units."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import some
from orderbound.demand.model import METHOD, METHOD_NAMES, Demand, method_table
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import SPREADS

COUNTING = method_table("poisson", "negative_binomial")
_ROUNDING = 1e-3


def with_counts(items: Items, demand: Demand) -> Demand:
    """A Poisson's variance is its mean, and a negative binomial's is no less."""
    if not some(counting := COUNTING[demand.method]):
        return demand
    report, poisson, least = items.report, demand.method == METHOD["poisson"], np.sqrt(np.maximum(demand.mean, 0.0))
    message = "method {method} counts demand from 0 upward; remove demand_min and allow_negative, or use gamma"
    report.reject(
        counting & (demand.low != 0), "method", "unsuited_method", message, method=METHOD_NAMES[demand.method]
    )
    message = "the spread is ignored, since a Poisson's variance is its mean; to use it, choose negative_binomial"
    report.warn(
        poisson & items.has(*SPREADS) & (np.abs(demand.std - least) > _ROUNDING * least), "ignored_field", message
    )
    message = "the variance is below the mean, which no negative binomial's is, so demand is taken as Poisson"
    report.warn(counting & ~poisson & (demand.std < least * (1 - _ROUNDING)), "unsuited_family", message)
    forecast = demand.forecast
    if forecast is not None:
        variance = np.where(poisson[:, None], forecast.mean, np.maximum(forecast.variance, forecast.mean))
        forecast = replace(forecast, variance=np.where(counting[:, None], variance, forecast.variance))
    return replace(
        demand,
        std=np.where(poisson, least, np.where(counting, np.maximum(demand.std, least), demand.std)),
        mad=np.where(counting, np.nan, demand.mad),
        forecast=forecast,
        integer_valued=demand.integer_valued | counting,
        whole_units=counting if demand.whole_units is None else demand.whole_units | counting,
    )
