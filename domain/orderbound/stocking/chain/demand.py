"""The demand that a source's echelon must cover.

While goods are at the source, the stores' errors are pooled. Once they are shipped, each store needs its own safety
stock. So the echelon's variance is V(whole span) − V(the places' spans) + (Σσ)², where V is the variance of all the
customers' demand together, and σ a place's deviation over its own span (Eppen and Schrage 1981).
"""

from dataclasses import replace
from typing import Any

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, positive_part, present
from orderbound.demand.counts import COUNTING
from orderbound.demand.model import METHOD, Demand
from orderbound.demand.spans import demand_over
from orderbound.distributions.families import BIT
from orderbound.forecasting.forecast import Forecast
from orderbound.forecasting.smoothing import ratio
from orderbound.stocking.chain.tier import Tier


def pooled_std(own: Demand, rows: Ints, source: Ints, spans: Floats, correlation: Floats) -> Floats:
    """For each source, √V = √((1 − ρ)Σσ² + ρ(Σσ)²) over its `rows`, each in its own span."""
    std, size = demand_over(own.take(rows), spans).std, len(correlation)
    apart, in_step = np.bincount(source, std**2, size).astype(float), np.bincount(source, std, size).astype(float) ** 2
    return np.asarray(np.sqrt(apart + correlation * positive_part(in_step - apart)))


def echelon_demand(tier: Tier, demand: Demand, span: Floats, std: Floats) -> Demand:
    """`demand`, with each source's own replaced by its echelon's, whose deviation over the `span` is `std`."""
    sources, spans = tier.is_source, np.where(tier.is_source, span, tier.of_source(span))
    rate = demand_over(demand, spans).mean / spans
    total = rate + tier.total(rate)
    dispersion = ratio(std**2, total * span)

    def everywhere(holds: Mask) -> Mask:
        return tier.mean(holds, holds) > 1 - 1e-9

    whole = everywhere(demand.integer_valued)
    counted, automatic = everywhere(COUNTING[demand.method]), everywhere(demand.method == METHOD["auto"])
    negative = ~everywhere(demand.low >= 0)
    normal = negative | everywhere(demand.method == METHOD["normal"])
    kinds = [normal, counted, automatic]
    columns: dict[str, Any] = {
        "mean": total,
        "std": np.sqrt(dispersion * total),
        "low": np.where(negative, -np.inf, 0.0),
        "high": np.inf,
        "method": np.select(kinds, [METHOD["normal"], METHOD["negative_binomial"], METHOD["auto"]], METHOD["gamma"]),
        "families": np.select(kinds[:2], [BIT["normal"], 0], BIT["gamma"]),
        "kappa": np.nan,
        "chance": 1.0,
        "integer_valued": whole & (counted | automatic),
    }
    if demand.whole_units is not None:
        columns["whole_units"] = everywhere(demand.whole_units)
    merged = {name: np.where(sources, column, getattr(demand, name)) for name, column in columns.items()}
    forecast = demand.forecast and _echelon_forecast(tier, demand.forecast, rate, dispersion)
    # The places' closed days are in those means already, and the source's own concern only its own customers.
    open_days = demand.open_days and demand.open_days.always_open(sources)
    return replace(demand, **merged, forecast=forecast, open_days=open_days)


def _echelon_forecast(tier: Tier, forecast: Forecast, rate: Floats, dispersion: Floats) -> Forecast:
    mean = np.where(present(forecast.mean), forecast.mean, rate[:, None])
    np.add.at(mean, tier.chain.source[tier.places], mean[tier.places])
    of_echelon = Forecast(mean, mean * dispersion[:, None], np.ones_like(mean), np.zeros_like(mean))
    tables = zip(vars(of_echelon).values(), vars(forecast).values(), strict=True)
    return Forecast(*(np.where(tier.is_source[:, None], new, old) for new, old in tables))
