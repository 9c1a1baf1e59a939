"""Fit a global model: make the local forecasts again at past origins, and learn what they missed."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats
from orderbound.forecasting.cleaned import Cleaned
from orderbound.forecasting.common_factor import CommonFactor
from orderbound.forecasting.effects import learn_effects
from orderbound.forecasting.forecast import anchors_for
from orderbound.forecasting.history import History
from orderbound.forecasting.parameters import CALIBRATION, POOLING
from orderbound.forecasting.pooling.calibration import calibrate
from orderbound.forecasting.pooling.features import log_odds
from orderbound.forecasting.pooling.global_model import GlobalModel
from orderbound.forecasting.pooling.regression import TrainingSet, fit_chance, fit_mean, fit_variance
from orderbound.forecasting.pooling.rows import Corrections, Rows, thinned
from orderbound.forecasting.priors import PooledPriors
from orderbound.forecasting.state import SmoothingState, own_season

# These bound the time of a fit.
_HALF_LIVES_KEPT, _MOST_ROWS, _MOST_CELLS = 5, 40_000, 120_000


def fit_global_model(sample: History, targets: Iterable[tuple[str, int]] = ()) -> GlobalModel:
    """`targets` are those to calibrate: a service_level or a fill_rate, each with a span in periods."""
    priors = PooledPriors(learn_effects(sample, {}, together=True).pooled)
    cleaned = Cleaned.of(sample, priors)
    priors = _with_common_factor(priors, cleaned, sample.season_length)
    priors = replace(priors, season_trust=own_season(sample, cleaned, priors)[0].trust)
    state = SmoothingState(sample, cleaned, priors, last=_HALF_LIVES_KEPT * int(POOLING.half_life))
    levels = state.level.next[:, -1]
    typical_level = float(np.median(levels[levels > 0])) if (levels > 0).any() else 1.0

    rows = _training_rows(state, typical_level)
    corrections = _fit_corrections(rows)
    calibrations = {(name, span): calibrate(rows, corrections, name, span) for name, span in targets}
    return GlobalModel(sample.length, sample.horizon, priors, typical_level, corrections, calibrations)


def moved_on(model: GlobalModel, sample: History, periods: int) -> GlobalModel:
    """For histories that end this many periods later. Only the common factor is renewed, which costs little."""
    priors = _with_common_factor(model.priors, Cleaned.of(sample, model.priors), sample.season_length)
    return replace(model, length=sample.length, priors=priors, age=model.age + periods)


def _training_rows(state: SmoothingState, typical_level: float) -> Rows:
    length = state.history.length
    usable = state.cleaned.launch.started & (state.level.next > 0) & (np.arange(length) >= max(length - state.last, 2))
    items, origins = (one[thinned(len(one), _MOST_ROWS)] for one in np.nonzero(usable))
    return Rows.of(state, items, origins, typical_level)


def _with_common_factor(priors: PooledPriors, cleaned: Cleaned, season_length: int) -> PooledPriors:
    return replace(priors, common_factor=CommonFactor.of(cleaned.usual, cleaned.baseline(season_length), season_length))


def _fit_corrections(rows: Rows) -> Corrections:
    """A step or a span is learnt only where the past holds it twice over."""
    history = rows.state.history
    anchors = [anchor for anchor in anchors_for(history.horizon) if anchor == 1 or 2 * anchor < history.length]
    mean, chance, size_variance = (
        np.stack(fits, axis=1) for fits in zip(*(_fit_step(rows, one) for one in anchors), strict=True)
    )
    by_step = Corrections(mean, chance, size_variance, np.empty((len(rows.features.for_span), 0)), _trust(history))
    by_span = [_fit_span(rows, by_step, span) for span in anchors[1:]]
    return replace(by_step, span_variance=np.stack(by_span, axis=1)) if by_span else by_step


def _fit_step(rows: Rows, step: int) -> tuple[Floats, Floats, Floats]:
    """The mean, then the chance of a sale, then the variance of its size; each given the ones before."""
    state, steps = rows.state, np.array([step - 1])
    rows = rows.take(np.flatnonzero(rows.origins + step < state.history.length))
    actual, weights = rows.after(state.cleaned.demand, steps), rows.after(state.history.seen, steps)

    local = rows.local_split(rows.local_mean(steps))
    variance = local.variance + POOLING.least_squared_cv * local.mean**2
    for_mean = fit_mean(_training_set(rows, rows.features.for_mean, weights), actual, local.mean, variance)

    mean, sold = rows.mean(steps, for_mean[:, None]), (actual > 0).astype(float)
    local, when_open = rows.local_split(mean), weights * rows.after(state.openness, steps)
    for_chance = fit_chance(
        _training_set(rows, rows.features.for_chance(local), when_open), sold, log_odds(local.chance)
    )

    demand = rows.split(mean, for_chance[:, None])
    squares = (actual - demand.size) ** 2 + rows.after(state.cleaned.hidden_variance, steps)
    of_sales = _training_set(rows, rows.features.for_size(demand), weights * sold)
    return for_mean, for_chance, fit_variance(of_sales, squares, demand.size_variance)


def _fit_span(rows: Rows, by_step: Corrections, span: int) -> Floats:
    """Each period is part of `span` rows, so a row counts as that share of an observation."""
    rows, steps, cleaned = rows.with_outcome(span, _MOST_CELLS // span), np.arange(span), rows.state.cleaned
    history, now = rows.state.history, np.zeros(len(rows.items))
    total = rows.forecast(by_step, span).between(now, now + span)
    actual = rows.after(cleaned.demand, steps).sum(axis=1, keepdims=True)
    squares = (actual - total.mean[:, None]) ** 2 + rows.after(cleaned.hidden_variance, steps).sum(
        axis=1, keepdims=True
    )
    half_life = min(CALIBRATION.half_life_for(len(history.sales)), POOLING.half_life)
    return fit_variance(
        _training_set(rows, rows.features.for_span, 1 / span, half_life), squares, total.variance[:, None]
    )


def _training_set(
    rows: Rows, features: list[Floats], weights: Floats | float, half_life: float = POOLING.half_life
) -> TrainingSet:
    history = rows.state.history
    recency = 0.5 ** ((history.length - 1 - rows.origins[:, None]) / half_life)
    return TrainingSet(features, weights * recency, rows.origins, _trust(history))


def _trust(history: History) -> float:
    others = len(history.sales) - 1 + 1e-12
    return others / (others + POOLING.few_items)
