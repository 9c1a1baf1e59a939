"""Add up demand of which some is given by its moments or a forecast, so that histories cannot simply be summed."""

import numpy as np

from orderbound.arrays import Floats, Ints, present
from orderbound.demand.reading import choose_methods, read_moments
from orderbound.demand.spans import demand_over
from orderbound.fields.items import Items
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import LONGEST_HORIZON, Survey
from orderbound.model.calendar import Calendar


def total_demand(
    items: Items, rows: Ints, units: Floats, span: float, dates: Calendar | None
) -> tuple[Floats, float, bool]:
    """The mean of each coming period, a period's deviation, and whether orders are in whole units.

    The rows are independent, so a `span` has the variance Σ units² × a row's own. A row's errors become its own.
    """
    some = items.take(rows).without("pool")
    models = FittedModels.fit(Survey.of(some, LONGEST_HORIZON, dates, dates.elapsed if dates else 0))
    demand = read_moments(some, choose_methods(some, ~some.nowhere), models)
    items.report.reject_from(some.report, rows)
    means = demand.mean[:, None]
    if demand.forecast:
        means = np.where(present(demand.forecast.mean), demand.forecast.mean, means)
    variance = units**2 @ demand_over(demand, np.full(len(rows), span)).std ** 2 / span
    whole = demand.whole_units is not None and bool(demand.whole_units.all() and (units % 1 == 0).all())
    return units @ means, float(np.sqrt(variance)), whole
