"""Fill in the demand of the items that come with a history."""

import numpy as np

from orderbound.arrays import Mask, Objects, clamp, distinct, present, some
from orderbound.demand.model import METHOD, Demand
from orderbound.demand.moments import greatest_std
from orderbound.history.forecast import forecast
from orderbound.history.panels import panels
from orderbound.history.silence import warn_of_stopped_demand
from orderbound.history.summary import summarise, warn_of_weak_history
from orderbound.items.batch import Items
from orderbound.items.vocabulary import SPREADS


def fill_from_history(items: Items, demand: Demand) -> None:
    report, given = items.report, items.has("history")
    for name in ("mean", *SPREADS, "mad"):
        report.reject(given & items.has(name), name, "conflict", f"{name} and history are both given; keep only one")
    automatic = demand.method == METHOD["auto"]
    report.warn(automatic & items.has("window"), "ignored_field", "window is ignored, since auto weighs all of history")
    demand.history = _windows(items, given & ~automatic)
    given = given & ~report.failed
    summary = summarise(demand.history, np.flatnonzero(given))
    report.reject(
        (summary.least < demand.low) | (summary.greatest > demand.high),
        "history",
        "outside_range",
        "history runs from {least} to {greatest}, outside the range [{low}, {high}]; net returns off, "
        "or change demand_min, demand_max or allow_negative",
        least=summary.least,
        greatest=summary.greatest,
        low=demand.low,
        high=demand.high,
    )
    warn_of_weak_history(summary, report)
    warn_of_stopped_demand(demand.history, np.flatnonzero(given), report)

    demand.mean, demand.std, demand.mad = np.where(
        given, (summary.mean, summary.std, summary.mad), (demand.mean, demand.std, demand.mad)
    )
    demand.kappa = np.where(given & ~items.has("kappa", "families"), summary.kappa, demand.kappa)
    demand.whole_units = summary.fractions == 0
    demand.no_demand = summary.no_demand
    _forecast(items, demand, given & automatic)
    # Neither the divisor n − 1 nor a forecast knows of the range.
    demand.mean = np.where(given, clamp(demand.mean, demand.low, demand.high), demand.mean)
    demand.std = np.where(given, np.minimum(demand.std, greatest_std(demand)), demand.std)


def _windows(items: Items, rows: Mask) -> Objects:
    histories = items["history"]
    if not some(windowed := rows & items.has("window")):
        return histories
    histories, empty = histories.copy(), items.nowhere.copy()
    for row in np.flatnonzero(windowed):
        histories[row] = histories[row][-int(items["window"][row]) :]
        empty[row] = not some(present(histories[row]))
    items.report.reject(empty, "window", "empty", "window covers no observed period of history; widen it")
    return histories


def _forecast(items: Items, demand: Demand, rows: Mask) -> None:
    seasons, caps = items.get("season_length", 1.0).astype(int), items.absent.copy()
    for season in distinct(seasons[rows]):
        for group, panel in panels(items["history"], np.flatnonzero(rows & (seasons == season))):
            coming = forecast(panel, season)
            demand.mean[group], demand.std[group] = coming.mean[:, 0], np.sqrt(coming.variance[:, 0])
            demand.mad[group], caps[group] = np.nan, coming.capped_at
            demand.forecasts += ((group, coming),)
    message = "the last period leaps so far that auto counts it as {cap}; if demand will stay there, send mean and std"
    items.report.warn(present(caps), "leap_capped", message, cap=np.round(caps, 2))
