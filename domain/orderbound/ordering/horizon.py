"""An order for each of several coming periods."""

from dataclasses import replace

import numpy as np

from orderbound.answers.batch import Answers
from orderbound.arrays import Ints, objects, quietly, with_nulls
from orderbound.decision import Batch
from orderbound.demand.assumptions import with_assumptions
from orderbound.demand.from_forecast import warn_of_short_forecast
from orderbound.demand.model import METHOD, Demand
from orderbound.fields.items import Items
from orderbound.forecasting.forecast import Forecast
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.model.stock import STOCK_FIELDS
from orderbound.ordering.aims import read_aims
from orderbound.ordering.orders import Situation, answer_situation
from orderbound.ordering.records import HorizonAnswer, PeriodOrder

_FIGURES = tuple(PeriodOrder.__dataclass_fields__)[2:]


def survey_by_period(batch: Batch) -> Survey:
    """For a decision about single periods, up to each item's `horizon`."""
    return Survey.of(batch.items, batch.items.get("horizon", 1.0).max(initial=1), batch.dates)


@quietly
def answer_horizon(items: Items, models: FittedModels) -> Answers[HorizonAnswer]:
    """Today's stock serves the first period. Nothing is carried over, so each later one starts with none."""
    first, horizon = Situation.of(items, models), items.get("horizon", 1.0).astype(int)
    warn_of_short_forecast(items, horizon * 1.0)
    figures = answer_situation(first).columns
    counts = np.where(items.report.failed, 0, horizon - 1)
    rows, starts = np.repeat(np.arange(items.size), counts), np.cumsum(counts) - counts
    steps = 1 + np.arange(len(rows)) - starts[rows]

    each = first.items.take(rows).without(*STOCK_FIELDS)
    demand = _demand(first, rows, steps)
    tabled = (demand.method == METHOD["adjusted"]) & (demand.families > 0)
    demand = with_assumptions(each, replace(demand, kappa=np.where(tabled, np.nan, demand.kappa)))
    later = answer_situation(Situation.with_demand(each, read_aims(each), demand)).columns
    items.report.reject_from(each.report, rows)

    dates = models.dates.coming(models.horizon) if models.dates else [None] * models.horizon
    values = zip(steps.tolist(), *(with_nulls(later[name]) for name in _FIGURES), strict=True)
    orders = [PeriodOrder(step + 1, dates[step], *figures) for step, *figures in values]
    today = [
        PeriodOrder(1, dates[0], *row) for row in zip(*(with_nulls(figures[name]) for name in _FIGURES), strict=True)
    ]
    periods = objects(
        [one, *orders[start : start + count]] for one, start, count in zip(today, starts, counts, strict=True)
    )
    return Answers(HorizonAnswer, items, figures | {"periods": periods})


def _demand(first: Situation, rows: Ints, steps: Ints) -> Demand:
    """Without a copy of the whole forecast for each of its periods."""
    demand = replace(first.demand, forecast=None, insight=None).take(rows)
    if (forecast := first.demand.forecast) is None:
        return demand
    own = Forecast(*(table[rows, steps, None] for table in vars(forecast).values()))
    return replace(demand, forecast=own).in_period(np.zeros_like(steps))
