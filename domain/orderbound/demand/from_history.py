"""Fill in the demand of the items that come with a history."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Mask, Objects, clamp, present, some
from orderbound.demand.model import METHOD, Demand
from orderbound.demand.moments import greatest_std
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import SPREADS
from orderbound.forecasting.forecast import Forecast, Insight
from orderbound.forecasting.gathering import gather
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.sell_outs import with_unmet_demand
from orderbound.history.bulk import without_bulk_orders
from orderbound.history.panels import by_width, lengths_of
from orderbound.history.silence import warn_of_silence
from orderbound.history.summary import summarise, warn_of_weak_history
from orderbound.problems import Report


def with_history(items: Items, stated: Demand, models: FittedModels) -> Demand:
    report, given = items.report, items.has("history")
    # Beside a sales file, an item table may override the mean or the spread of what the sales show.
    overridden = items["overrides"] == 1
    for name in ("mean", *SPREADS, "mad", "forecast", "quantiles"):
        both = given & items.has(name) & ~overridden
        report.reject(both, name, "conflict", f"{name} and history are both given; keep only one")
    automatic = stated.method == METHOD["auto"]
    report.warn(automatic & items.has("window"), "ignored_field", "window is ignored, since auto weighs all of history")
    history = _windows(items, without_bulk_orders(items), given & ~automatic)
    given = given & ~report.failed
    summary = summarise(history, np.flatnonzero(given))
    report.reject(
        (summary.least < stated.low) | (summary.greatest > stated.high),
        "history",
        "outside_range",
        "history runs from {least} to {greatest}, outside the range [{low}, {high}]; net returns off, "
        "or change demand_min, demand_max or allow_negative",
        least=summary.least,
        greatest=summary.greatest,
        low=stated.low,
        high=stated.high,
    )
    warn_of_weak_history(summary, automatic, report)
    whole_units = summary.fractions == 0
    if some(censored := given & ~automatic & items.has("sold_out")):
        history = _windows(items, _with_unmet_demand(items, censored), given & ~automatic)
        summary = summarise(history, np.flatnonzero(given & ~report.failed))

    mean, std, mad = np.where(given, (summary.mean, summary.std, summary.mad), (stated.mean, stated.std, stated.mad))
    kappa = np.where(given & ~items.has("kappa", "families"), summary.kappa, stated.kappa)
    no_demand = summary.no_demand & ~overridden
    demand = replace(
        stated, mean=mean, std=std, mad=mad, kappa=kappa, history=history, whole_units=whole_units, no_demand=no_demand
    )
    _warn_of_unused_past(items, given & ~automatic, models)
    if some(forecast_rows := given & automatic & ~report.failed):
        demand = _with_forecast(demand, forecast_rows, *models.forecast(items, forecast_rows), report)
    explained = items.nowhere if demand.insight is None else demand.insight.presumed_sold_out_now > 0
    warn_of_silence(history, np.flatnonzero(given & ~explained), automatic, report)
    if some(overridden):
        demand = _overridden(items, demand, overridden)
    # Neither the divisor n − 1 nor a forecast knows of the range.
    demand = replace(demand, mean=np.where(given, clamp(demand.mean, demand.low, demand.high), demand.mean))
    return replace(demand, std=np.where(given, np.minimum(demand.std, greatest_std(demand)), demand.std))


def _windows(items: Items, histories: Objects, rows: Mask) -> Objects:
    if not some(windowed := rows & items.has("window") & ~items.report.failed):
        return histories
    histories, empty = histories.copy(), items.nowhere.copy()
    for row in np.flatnonzero(windowed):
        histories[row] = histories[row][-int(items["window"][row]) :]
        empty[row] = not some(present(histories[row]))
    items.report.reject(empty, "window", "empty", "window covers no observed period of history; widen it")
    return histories


def _with_unmet_demand(items: Items, censored: Mask) -> Objects:
    histories, lengths = without_bulk_orders(items).copy(), lengths_of(items, "history")
    for rows, width in by_width(lengths, np.flatnonzero(censored)):
        past = gather(items.without("promotion").take(rows), width, 0, 1, None)
        for row, demand in zip(rows, np.where(past.seen, with_unmet_demand(past, past.uplift)[0], np.nan), strict=True):
            histories[row] = demand[-lengths[row] :]
    return histories


def _warn_of_unused_past(items: Items, rows: Mask, models: FittedModels) -> None:
    driven = items.has("promotion") | bool(models.dates and models.dates.events)
    items.report.warn(rows & driven, "ignored_field", "promotions and events are ignored, since only auto uses them")


def _with_forecast(demand: Demand, rows: Mask, forecast: Forecast, insight: Insight, report: Report) -> Demand:
    assert demand.whole_units is not None
    message = "the last period leaps so far that auto counts it as {cap}; if demand will stay there, send mean and std"
    report.warn(insight.capped_at < insight.last_demand / 2, "leap_capped", message, cap=np.round(insight.capped_at, 2))
    message = "nothing in the past matches the coming {name}, so the forecast may be too low; give an event its uplift"
    report.warn(insight.unlearnt.astype(bool), "unknown_effect", message, name=insight.unlearnt)
    message = (
        "the last {count} period(s) sold nothing and there is no stock, so they count as sold out; "
        "if demand has stopped, send sold_out flags, or mark the item discontinued"
    )
    report.warn(insight.presumed_sold_out_now > 0, "presumed_sold_out", message, count=insight.presumed_sold_out_now)
    counted = rows & demand.whole_units & (demand.low >= 0)
    demand = replace(
        demand, forecast=forecast, insight=insight, integer_valued=counted, mad=np.where(rows, np.nan, demand.mad)
    )
    return demand.in_period(np.zeros(len(rows), dtype=int))


def _overridden(items: Items, demand: Demand, rows: Mask) -> Demand:
    """A given mean keeps the cv that the sales show, and a given spread keeps their mean."""
    mean = np.where(rows & items.has("mean"), items["mean"], demand.mean)
    given_std = np.fmax.reduce([items["std"], np.sqrt(items["variance"]), items["cv"] * mean])
    shown_std = np.where(demand.mean > 0, demand.std / demand.mean, 1.0) * mean
    std = np.where(rows, np.where(present(given_std), given_std, shown_std), demand.std)
    forecast = demand.forecast
    if forecast is not None:
        # A given mean is the same in every period. A given spread goes with each period's own forecast.
        spread = np.where(items.has("cv")[:, None], items["cv"][:, None] * forecast.mean, std[:, None])
        own = (
            np.where(items.has("mean")[:, None], np.nan, forecast.mean),
            spread**2,
            np.ones_like(spread),
            forecast.correlation,
        )
        tables = zip(own, vars(forecast).values(), strict=True)
        forecast = Forecast(*(np.where(rows[:, None], given, shown) for given, shown in tables))
    mad, chance = np.where(rows, np.nan, demand.mad), np.where(rows, 1.0, demand.chance)
    return replace(demand, mean=mean, std=std, mad=mad, forecast=forecast, chance=chance)
