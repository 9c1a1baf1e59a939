"""Which model serves which item of a batch. Pools are fitted once, before the batch is cut into parts."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, distinct, objects, quietly
from orderbound.fields.items import Items
from orderbound.forecasting.forecast import Forecast, Insight, Model, anchors_for
from orderbound.forecasting.gathering import gather
from orderbound.forecasting.local_model import LocalModel
from orderbound.forecasting.parameters import POOLING
from orderbound.forecasting.pooling.calibration import ServiceCalibration, tried_span
from orderbound.forecasting.pooling.fitting import fit_global_model, moved_on
from orderbound.forecasting.pooling.global_model import GlobalModel
from orderbound.forecasting.survey import LONGEST_PAST, PoolSurvey, Survey, is_pooled, seasons_of
from orderbound.history.panels import by_width, lengths_of
from orderbound.model.calendar import Calendar

# Tables of this size stay in the processor's cache.
_VALUES_AT_ONCE = 80_000


@dataclass(frozen=True)
class FittedModels:
    """The first three fields are the survey's."""

    horizon: int
    dates: Calendar | None
    delay: float
    pools: Mapping[int, GlobalModel] = field(default_factory=dict)
    """By season length."""

    @classmethod
    def fit(cls, survey: Survey, earlier: "FittedModels | None" = None, periods: int = 0) -> "FittedModels":
        """`earlier` was fitted that many periods before. What its pools learnt is kept while it is recent."""
        models = cls(survey.horizon, survey.dates, survey.delay)
        if not survey.is_wanted:
            return models
        known = earlier.pools if earlier else {}
        pools = {season: models._fit(season, pool, known.get(season), periods) for season, pool in survey.pools.items()}
        return replace(models, pools=pools)

    def forecast(self, items: Items, wanted: Mask) -> tuple[Forecast, Insight]:
        """For a part of the batch. The other rows are left blank."""
        forecast, insight = Forecast.blank(items.size, self._reach), Insight.blank(items.size)
        for model, rows, length, season in self._groups(items, wanted):
            for some_rows in np.array_split(rows, -(-len(rows) * (length + self._reach) // _VALUES_AT_ONCE)):
                found = model.forecast(gather(items.take(some_rows), length, self._reach, season, self.dates))
                for whole, part in zip((forecast, insight), found, strict=True):
                    for name, table in vars(whole).items():
                        table[some_rows] = getattr(part, name)
        if not self.delay:
            return forecast, insight
        later = objects(None if one is None else one[int(self.delay) :] for one in insight.coming_exposure)
        return forecast.after(self.delay, self.horizon), replace(insight, coming_exposure=later)

    def calibrations(
        self, items: Items, name: str, spans: Floats, wanted: Mask
    ) -> Iterator[tuple[Ints, ServiceCalibration]]:
        """Of a target, for each group of pooled items whose spans are alike."""
        pooled, seasons = is_pooled(items) & wanted, seasons_of(items)
        for season, model in self.pools.items():
            rows = np.flatnonzero(pooled & (seasons == season))
            tried = tried_span(spans[rows], model.length)
            for span in np.unique(tried).tolist():
                yield rows[tried == span], model.calibrations[name, span]

    @property
    def _reach(self) -> int:
        return self.horizon + (int(self.delay) + 1 if self.delay else 0)

    @quietly
    def _fit(self, season: int, pool: PoolSurvey, known: GlobalModel | None, periods: int) -> GlobalModel:
        from threadpoolctl import threadpool_limits

        def tried(span: int) -> int:
            return int(tried_span(np.array([span]), pool.length)[0])

        targets = {(name, tried(span)) for name, span in pool.targets}
        horizon = anchors_for(max(self._reach, tried(pool.longest_span)))[-1]
        if known:
            serves = targets <= known.calibrations.keys() and horizon <= known.horizon
            if serves and known.age + periods < min(POOLING.refit_share * pool.length, POOLING.refit_periods):
                return moved_on(known, gather(pool.by_volume(), pool.length, 0, season, self.dates), periods)
            # Under a calendar the spans take turns, so those of earlier periods will come again.
            targets, horizon = targets | known.calibrations.keys(), max(horizon, known.horizon)
        # The regressions are too small to gain from threads, which on a busy machine only spin.
        with threadpool_limits(1, "blas"):
            return fit_global_model(gather(pool.by_volume(), pool.length, horizon, season, self.dates), targets)

    def _groups(self, items: Items, wanted: Mask) -> Iterator[tuple[Model, Ints, int, int]]:
        pooled, seasons = is_pooled(items) & bool(self.pools), seasons_of(items)
        lengths = np.minimum(lengths_of(items, "history"), LONGEST_PAST)
        for season in distinct(seasons[wanted]):
            if len(rows := np.flatnonzero(wanted & pooled & (seasons == season))):
                yield self.pools[season], rows, self.pools[season].length, season
            for group, width in by_width(lengths, np.flatnonzero(wanted & ~pooled & (seasons == season))):
                yield LocalModel(), group, width, season


def fit_in_turn(surveys: Iterable[Survey]) -> Iterator[FittedModels]:
    """For periods that follow each other."""
    known, latest = None, 0
    for period, survey in enumerate(surveys):
        yield (models := FittedModels.fit(survey, known, period - latest))
        if models.pools:
            known, latest = models, period


def refit_interval(models: Iterable[FittedModels]) -> int | None:
    """The most periods that one fit of a pool served for, among those of `fit_in_turn`."""
    return max((pool.age + 1 for one in models for pool in one.pools.values()), default=None)
