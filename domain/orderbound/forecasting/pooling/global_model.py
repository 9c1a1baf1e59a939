"""The global model: each item's local forecast, corrected by what such forecasts missed across its pool."""

from collections.abc import Mapping
from dataclasses import dataclass

from orderbound.forecasting.cleaned import Cleaned
from orderbound.forecasting.forecast import Forecast, Insight
from orderbound.forecasting.history import History
from orderbound.forecasting.local_model import finished
from orderbound.forecasting.pooling.calibration import ServiceCalibration
from orderbound.forecasting.pooling.rows import Corrections, Rows
from orderbound.forecasting.priors import PooledPriors
from orderbound.forecasting.state import SmoothingState


@dataclass(frozen=True)
class GlobalModel:
    """All that was learnt, and none of the sales. It forecasts any items whose histories end with the pool's."""

    length: int
    """The past periods that it reads."""
    horizon: int
    """The furthest step that it learnt."""
    priors: PooledPriors
    typical_level: float
    corrections: Corrections
    calibrations: Mapping[tuple[str, int], ServiceCalibration]
    """By the name of a target, and the span that it was tried over."""
    age: int = 0
    """The periods since it was fitted. Only its common factor has followed them."""

    def forecast(self, history: History) -> tuple[Forecast, Insight]:
        state = SmoothingState(history, Cleaned.of(history, self.priors), self.priors)
        rows = Rows.of(state, *history.latest, self.typical_level)
        demand, correlation = (
            rows.demand(self.corrections, history.horizon),
            rows.correlation(self.corrections, history.horizon),
        )
        return finished(state, demand, correlation)
