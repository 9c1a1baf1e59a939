"""The highest level that an item's own sales can justify. It holds however wide a forecast's errors have been."""

import numpy as np

from orderbound.arrays import Floats, Ints, positive_part, present
from orderbound.demand.model import Demand
from orderbound.fields.items import Items
from orderbound.forecasting.forecast import Insight
from orderbound.forecasting.parameters import CEILING
from orderbound.forecasting.smoothing import ratio, trailing
from orderbound.history.bulk import find_bulk_orders
from orderbound.history.panels import panels
from orderbound.model.calendar import Schedule


def read_ceiling(items: Items, demand: Demand, protection: Demand, schedule: Schedule) -> Floats:
    """In units: `max_level`, or else for `auto` three times the larger of two amounts; ∞ for other methods.

    One is the most that the item sold in any protection interval. The other is what a season, a launch, a promotion or
    an event foretells for the coming one. Bulk orders count once each instead of three times, unless the forecast
    shows that they have become usual.
    """
    ceiling = np.full(items.size, np.inf)
    if demand.insight is not None and demand.history is not None:
        from_history = present(demand.insight.season) & (demand.low == 0) & ~items.has("mean") & ~items.report.failed
        rows, periods = np.flatnonzero(from_history), np.ceil(schedule.protection_interval)
        peak, bulk_once = np.zeros((2, items.size))
        _, bulk_above = find_bulk_orders(demand.history, rows)
        for group, sales in panels(demand.history, rows):
            faded, bulk = _faded(sales, schedule.periods_a_year[group]), sales > bulk_above[group, None]
            peak[group] = _peak(faded, periods[group])
            bulk_once[group] = CEILING.factor * peak[group]
            if len(own := np.flatnonzero(bulk.any(axis=1))):
                others = _peak(faded[own] * ~bulk[own], periods[group[own]])
                bulk_once[group[own]] = CEILING.factor * others + np.nansum(sales[own] * bulk[own], axis=1)
        from_sales = np.minimum(CEILING.factor * peak, np.maximum(bulk_once, CEILING.factor * protection.mean))
        foretold = _foretold(demand.insight, rows, periods, schedule.periods_a_year)
        ceiling[rows] = np.maximum(from_sales, CEILING.factor * foretold)[rows]
    ceiling = items.get("max_level", ceiling)
    return np.where(protection.integer_valued, np.floor(ceiling + 1e-9), ceiling)


def _faded(table: Floats, periods_a_year: Floats) -> Floats:
    lengths, kinds = np.unique(periods_a_year, return_inverse=True)
    years = np.arange(table.shape[1])[::-1] / lengths[:, None]
    weights = 0.5 ** (positive_part(years - 1) / CEILING.half_life_years)
    return np.asarray(np.where(present(table), table, 0.0) * (weights[kinds] if len(lengths) > 1 else weights))


def _peak(sales: Floats, periods: Floats) -> Floats:
    """The largest total of each row's number of consecutive periods."""
    return np.asarray(trailing(sales, periods[:, None]).max(axis=1))


def _foretold(insight: Insight, rows: Ints, periods: Floats, periods_a_year: Floats) -> Floats:
    """The past demand for each unit of exposure, times the exposure of the coming periods."""
    demand, past, coming = np.zeros((3, len(periods)))
    for total, lists in ((demand, insight.used), (past, insight.past_exposure)):
        for group, table in panels(lists, rows):
            total[group] = _faded(table, periods_a_year[group]).sum(axis=1)
    coming[rows] = [insight.coming_exposure[row][: int(periods[row])].mean() for row in rows]
    return ratio(demand, past) * coming * periods
