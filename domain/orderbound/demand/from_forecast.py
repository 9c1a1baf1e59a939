"""Fill in the demand of the items that come with the caller's own forecast or quantiles."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Mask, Objects, some
from orderbound.demand.model import Demand
from orderbound.demand.moments import SLACK
from orderbound.distributions.curves.quantiles import ThroughQuantiles
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import SPREADS
from orderbound.forecasting.forecast import Forecast
from orderbound.history.panels import lengths_of


def with_own_forecast(items: Items, demand: Demand, horizon: int) -> Demand:
    """Periods beyond the list are like its last. Errors are independent, as they are for a mean."""
    report = items.report
    report.reject(
        items.has("forecast") & items.has("mean"), "mean", "conflict", "mean and forecast are both given; keep only one"
    )
    given = _within_range(items, "forecast", items["forecast"], demand)
    if not some(given):
        return demand
    rows, forecast = np.flatnonzero(given), demand.forecast or Forecast.blank(items.size, horizon)
    mean = np.array([one[np.minimum(np.arange(horizon), len(one) - 1)] for one in items["forecast"][rows]])
    std = np.where(items.has("cv")[rows, None], items["cv"][rows, None] * np.abs(mean), demand.std[rows, None])
    tables = {name: table.copy() for name, table in vars(forecast).items()}
    for name, value in {"mean": mean, "variance": std**2, "chance": 1.0, "correlation": 0.0}.items():
        tables[name][rows] = value
    return replace(demand, forecast=Forecast(**tables)).in_period(np.zeros(items.size, dtype=int), given)


def warn_of_short_forecast(items: Items, periods: Floats) -> None:
    if "forecast" in items:
        length = lengths_of(items, "forecast")
        message = "forecast has {length} of the {periods} periods needed, so its last value stands for the rest"
        short = (length > 0) & (length * SLACK < periods)
        items.report.warn(short, "short_forecast", message, length=length, periods=np.ceil(periods / SLACK))


def with_quantiles(items: Items, demand: Demand) -> Demand:
    for name in ("mean", *SPREADS, "mad", "forecast"):
        both = items.has("quantiles") & items.has(name)
        items.report.reject(both, name, "conflict", f"{name} and quantiles are both given; keep only one")
    rows = np.flatnonzero(_within_range(items, "quantiles", items["quantiles"], demand))
    if not len(rows):
        return demand
    curve, mean, std = (
        ThroughQuantiles.of(items["quantiles"][rows], demand.low[rows]),
        demand.mean.copy(),
        demand.std.copy(),
    )
    mean[rows], std[rows] = curve.mean, curve.scale
    return replace(demand, mean=mean, std=std, quantiles=items["quantiles"])


def _within_range(items: Items, name: str, column: Objects, demand: Demand) -> Mask:
    least, greatest = np.full((2, items.size), np.nan)
    for row in np.flatnonzero(items.has(name)):
        values = np.atleast_2d(column[row])[-1]
        least[row], greatest[row] = values.min(), values.max()
    message = f"{name} must lie in [{{low}}, {{high}}]; change it, demand_min, demand_max or allow_negative"
    outside = (least < demand.low) | (greatest > demand.high)
    items.report.reject(outside, name, "outside_range", message, low=demand.low, high=demand.high)
    return items.has(name) & ~items.report.failed
