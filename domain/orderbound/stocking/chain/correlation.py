"""How far the stores of one source miss their forecasts together. It decides how much risk the source can pool."""

import numpy as np

from orderbound.arrays import Floats, Ints, clamp, present
from orderbound.fields.items import Items
from orderbound.forecasting.smoothing import ratio, trailing
from orderbound.history.panels import lengths_of

# Errors are measured over this many of the latest spans, or on at least this many periods.
_SPANS, _LEAST_PERIODS = 12, 104
# A span is shortened until the history holds this many.
_FEWEST_SPANS = 6
# A season this short, such as a week of days, is taken out by measuring whole ones.
_SHORT_SEASON = 7


def error_correlation(items: Items, rows: Ints, source: Ints, span: Floats) -> Floats:
    """For each source, ρ = (Var Σe − Σ Var e) / ((Σσ)² − Σσ²) over the errors e of its `rows`; 0 with no histories.

    An error is a span's sales less the mean of the two spans before, so a shared change of level counts in full.
    `source` has an entry for each of `rows`, and `span` one for each item.
    """
    lengths, correlation = lengths_of(items, "history"), np.zeros(items.size)
    known = lengths[rows] >= _FEWEST_SPANS
    rows, source = rows[known], source[known]
    longest, season = np.zeros((2, items.size))
    np.maximum.at(longest, source, lengths[rows])
    np.maximum.at(season, source, items.get("season_length", 1.0)[rows])
    step = np.where((season <= _SHORT_SEASON) & (longest >= _FEWEST_SPANS * season), season, 1)
    periods = step * np.maximum(np.minimum(np.round(span / step), longest // (_FEWEST_SPANS * step)), 1)
    for length in np.unique(periods[source]).astype(int).tolist():
        alike = periods[source] == length
        errors = _errors(items, rows[alike], length)
        sources, group = np.unique(source[alike], return_inverse=True)
        together = np.zeros((len(sources), errors.shape[1]))
        np.add.at(together, group, errors)
        squares = (errors**2).sum(axis=1)
        apart, in_step = np.bincount(group, squares), np.bincount(group, np.sqrt(squares)) ** 2
        correlation[sources] = ratio((together**2).sum(axis=1) - apart, in_step - apart * (1 + 1e-9))
    return clamp(correlation, 0.0, 1.0)


def _errors(items: Items, rows: Ints, span: int) -> Floats:
    """By row and period; 0 where the span, or those before it, were not observed."""
    width = max(_SPANS * span, _LEAST_PERIODS)
    sales = np.full((len(rows), width), np.nan)
    for place, history in enumerate(items["history"][rows]):
        sales[place, -len(history) :] = history[-width:]
    one, three = np.full((len(rows), 1), float(span)), np.full((len(rows), 1), 3.0 * span)
    seen, sales = present(sales).astype(float), np.nan_to_num(sales)
    latest, latest_seen = trailing(sales, one), trailing(seen, one)
    before, before_seen = trailing(sales, three) - latest, trailing(seen, three) - latest_seen
    # Closed days leave gaps in every span, so each is measured by its observed periods.
    return np.where((latest_seen > 0) & (before_seen > 0), latest - before / before_seen * latest_seen, 0.0)
