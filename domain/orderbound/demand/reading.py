"""Choose each item's method, and gather and check what it needs."""

import numpy as np

from orderbound.arrays import Ints, Mask
from orderbound.demand.assumptions import warn_of_refuted_kappa, warn_of_unused_assumptions, with_assumptions
from orderbound.demand.counts import with_counts
from orderbound.demand.from_forecast import with_own_forecast, with_quantiles
from orderbound.demand.from_history import with_history
from orderbound.demand.model import METHOD, METHOD_NAMES, Demand, method_table
from orderbound.demand.moments import check_moments, check_range, check_symmetry, require_moments, stated_demand
from orderbound.fields.items import Items
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey

NEEDS_HISTORY = method_table("auto", "empirical")
NEEDS_MAD = method_table("mean_mad", "symmetric_mad")


def read_demand(items: Items, for_service: Mask, models: FittedModels | None = None) -> Demand:
    """`for_service` marks the items with a service target, whose default method is the envelope."""
    demand = read_moments(items, choose_methods(items, for_service), models)
    warn_of_unused_assumptions(items, demand.method)
    demand = with_assumptions(items, demand)
    warn_of_refuted_kappa(items, demand)
    return demand


def read_moments(items: Items, method: Ints, models: FittedModels | None = None) -> Demand:
    """`models` is that of the whole batch, if these items are a part of one or look beyond the coming period."""
    demand = stated_demand(items, method)
    check_range(items, demand)
    if items.mentions("history", "forecast", "sold_out", "promotion"):
        models = models or FittedModels.fit(Survey.of(items))
        if "history" in items:
            demand = with_history(items, demand, models)
        if "forecast" in items:
            demand = with_own_forecast(items, demand, models.horizon)
    if "quantiles" in items:
        demand = with_quantiles(items, demand)
    if "method" in items:
        demand = with_counts(items, demand)
    if items.mentions("method", "mad"):
        _check_method_inputs(items, demand)
    require_moments(items, demand)
    check_moments(items, demand)
    if "method" in items:
        check_symmetry(method == METHOD["symmetric_mad"], demand, items.report)
    return demand


def choose_methods(items: Items, for_service: Mask) -> Ints:
    method = np.where(for_service, METHOD["envelope"], METHOD["adjusted"])
    if "quantiles" in items:
        method[items.has("quantiles")] = METHOD["quantiles"]
    if "history" in items:
        method[items.has("history")] = METHOD["auto"]
    return items.get("method", method.astype(float)).astype(int) if "method" in items else method


def _check_method_inputs(items: Items, demand: Demand) -> None:
    report, method = items.report, demand.method
    names = METHOD_NAMES[method]
    message = "history is missing; method {method} needs past demand, oldest first"
    report.reject(NEEDS_HISTORY[method] & ~items.has("history"), "history", "missing", message, method=names)
    message = 'quantiles is missing; give at least two, such as {"0.5": 100, "0.9": 170}'
    report.reject((method == METHOD["quantiles"]) & ~items.has("quantiles"), "quantiles", "missing", message)
    message = "mad is missing; method {method} needs the mean absolute deviation of demand"
    report.reject(NEEDS_MAD[method] & np.isnan(demand.mad), "mad", "missing", message, method=names)
    report.reject(
        ~NEEDS_MAD[method] & np.isnan(demand.std) & items.has("mad"),
        "std",
        "missing",
        "std is missing; if mad is your ERP's forecast error, give std ≈ 1.25 × mad = {std}; "
        "one period's order can also use mad alone, with method mean_mad or symmetric_mad",
        std=1.25 * demand.mad,
    )
