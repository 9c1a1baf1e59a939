"""The local model: each item's forecast from its own past alone."""

import numpy as np

from orderbound.arrays import Floats, objects
from orderbound.forecasting.cleaned import Cleaned
from orderbound.forecasting.forecast import Forecast, Insight
from orderbound.forecasting.history import History
from orderbound.forecasting.priors import PooledPriors
from orderbound.forecasting.smoothing import ratio
from orderbound.forecasting.state import IntermittentDemand, SmoothingState


class LocalModel:
    def forecast(self, history: History) -> tuple[Forecast, Insight]:
        state = SmoothingState(history, Cleaned.of(history, PooledPriors()), PooledPriors())
        items, origins = history.latest
        demand = state.split(items, origins, state.mean_ahead(items, origins, np.arange(history.horizon)))
        return finished(state, demand, state.correlation(items, origins, 1 + np.arange(history.horizon)))


def finished(state: SmoothingState, demand: IntermittentDemand, correlation: Floats) -> tuple[Forecast, Insight]:
    """A history of one repeated value is forecast as that value, to the last digit."""
    history = state.history
    least, greatest = (pick(history.sales, axis=1, keepdims=True) for pick in (np.nanmin, np.nanmax))
    plain = (state.cleaned.effects.uplift == 1) & ~history.sold_out.any(axis=1, keepdims=True)
    repeated = (least == greatest) & ((history.seen.sum(axis=1, keepdims=True) > 1) | (least == 0))
    certain = repeated & plain[:, : history.length].all(axis=1, keepdims=True) & plain[:, history.length :]
    forecast = Forecast(
        mean=np.where(certain, least, demand.mean),
        variance=np.where(certain, 0.0, demand.variance),
        chance=np.where(certain, 1.0, demand.chance),
        correlation=correlation,
    )
    return forecast, _insight(state)


def _insight(state: SmoothingState) -> Insight:
    history, cleaned = state.history, state.cleaned
    (items, origins), seen, length = history.latest, history.seen, history.length
    last = items, length - 1 - seen[:, ::-1].argmax(axis=1)
    return Insight(
        used=objects(np.where(seen & (cleaned.launch.weights > 0.5), cleaned.usual, np.nan)),
        past_exposure=objects(state.exposure * cleaned.launch.weights),
        coming_exposure=objects(state.exposure_ahead(items, origins, np.arange(history.horizon))),
        presumed_sold_out=history.presumed_sold_out.sum(axis=1, dtype=float),
        presumed_sold_out_now=(history.presumed_sold_out & (np.arange(length) > last[1][:, None])).sum(
            axis=1, dtype=float
        ),
        last_demand=cleaned.demand[last],
        capped_at=np.where(cleaned.usual[last] < cleaned.demand[last], cleaned.usual[last], np.nan),
        trend=ratio(state.level.slope[:, -1], state.level.next[:, -1]),
        season=state.season.predicted[:, length],
        common_factor=state.common_factor_ahead(items, origins, np.array([0]))[:, 0],
        uplift=cleaned.effects.uplift[:, length],
        unlearnt=cleaned.effects.unlearnt,
    )
