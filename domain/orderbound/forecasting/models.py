"""Which model serves which item of a batch. Pools are fitted once, before the batch is cut into parts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, distinct, objects, quietly, some
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import METHODS
from orderbound.forecasting.forecast import Forecast, Insight, Model, anchors_for
from orderbound.forecasting.gathering import gather
from orderbound.forecasting.local_model import LocalModel
from orderbound.forecasting.pooling.calibration import ServiceCalibration, tried_span
from orderbound.forecasting.pooling.fitting import fit_global_model
from orderbound.forecasting.pooling.global_model import GlobalModel
from orderbound.history.panels import by_width, lengths_of
from orderbound.history.past import check_past
from orderbound.model.calendar import Calendar

CALIBRATED_TARGETS = ("service_level", "fill_rate")
# Three of the longest seasons, and a little over one of them.
LONGEST_PAST, LONGEST_HORIZON = 1100, 400
# A pool learns from a sample of this many values, which bounds its time however large the catalogue.
_SAMPLE_VALUES, _LEAST_SAMPLE = 300_000, 300
_VALUES_AT_ONCE = 200_000
_AUTO = METHODS.index("auto")


@dataclass(frozen=True)
class FittedModels:
    horizon: int
    """The furthest that any item looks ahead, in periods from `delay` after the histories end."""
    dates: Calendar | None
    delay: float
    pools: Mapping[int, GlobalModel] = field(default_factory=dict)
    """By season length."""

    @classmethod
    def fit(
        cls,
        items: Items,
        horizon: float = 1,
        dates: Calendar | None = None,
        delay: float = 0,
        spans: Floats | None = None,
    ) -> "FittedModels":
        """`spans` holds the periods that each item's target is for; 1 by default."""
        check_past(items)
        models = cls(math.ceil(min(max(horizon, 1), LONGEST_HORIZON)), dates, min(delay, LONGEST_HORIZON))
        if "pool" not in items or not some(items.get("method", _AUTO) == _AUTO):
            return models
        return replace(models, pools=models._fit_pools(items, np.ones(items.size) if spans is None else spans))

    def forecast(self, items: Items, wanted: Mask) -> tuple[Forecast, Insight]:
        """For a part of the batch. The other rows are left blank."""
        forecast, insight = Forecast.blank(items.size, self._reach), Insight.blank(items.size)
        for model, rows, length, season in self._groups(items, wanted):
            for some_rows in np.array_split(rows, -(-len(rows) * (length + self._reach) // _VALUES_AT_ONCE)):
                found = model.forecast(gather(items, some_rows, length, self._reach, season, self.dates))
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
        pooled, seasons = _pooled(items) & wanted, _seasons(items)
        for season, model in self.pools.items():
            rows = np.flatnonzero(pooled & (seasons == season))
            tried = tried_span(np.minimum(spans[rows], self.horizon), model.length)
            for span in np.unique(tried).tolist():
                yield rows[tried == span], model.calibrations[name, span]

    @property
    def _reach(self) -> int:
        return self.horizon + (int(self.delay) + 1 if self.delay else 0)

    @quietly
    def _fit_pools(self, items: Items, spans: Floats) -> dict[int, GlobalModel]:
        from threadpoolctl import threadpool_limits

        pools, pooled, seasons = {}, _pooled(items), _seasons(items)
        for season in distinct(seasons[pooled]):
            rows = np.flatnonzero(pooled & (seasons == season))
            length = int(min(lengths_of(items, "history")[rows].max(), LONGEST_PAST))
            tried = tried_span(np.minimum(spans[rows], self.horizon), length)
            targets = [
                (name, span) for name in CALIBRATED_TARGETS for span in np.unique(tried[items.has(name)[rows]]).tolist()
            ]
            horizon = anchors_for(max(self._reach, tried.max()))[-1]
            sample = gather(items, _sample(items, rows, length), length, horizon, season, self.dates)
            # The regressions are too small to gain from threads, which on a busy machine only spin.
            with threadpool_limits(1, "blas"):
                pools[season] = fit_global_model(sample, targets)
        return pools

    def _groups(self, items: Items, wanted: Mask) -> Iterator[tuple[Model, Ints, int, int]]:
        pooled, seasons = _pooled(items) & bool(self.pools), _seasons(items)
        lengths = np.minimum(lengths_of(items, "history"), LONGEST_PAST)
        for season in distinct(seasons[wanted]):
            if len(rows := np.flatnonzero(wanted & pooled & (seasons == season))):
                yield self.pools[season], rows, self.pools[season].length, season
            for group, width in by_width(lengths, np.flatnonzero(wanted & ~pooled & (seasons == season))):
                yield LocalModel(), group, width, season


def _seasons(items: Items) -> Ints:
    return items.get("season_length", 1.0).astype(int)


def _pooled(items: Items) -> Mask:
    """Negative demand, or none observed of late, has nothing in common with a catalogue's."""
    pooled: Mask = (items["pool"] == 1) & items.has("history") & ~items.report.failed
    rows = np.flatnonzero(pooled)
    pooled[rows] = [np.fmin.reduce(history[-LONGEST_PAST:]) >= 0 for history in items["history"][rows]]
    return pooled


def _sample(items: Items, rows: Ints, length: int) -> Ints:
    """Evenly spread from the smallest item to the largest, so that the order of the rows does not matter."""
    volumes: Floats = np.array([np.add.reduce(one, where=one > 0) for one in items["history"][rows]])
    ranked, most = rows[np.argsort(volumes, kind="stable")], max(_SAMPLE_VALUES // length, _LEAST_SAMPLE)
    return np.take(ranked, np.linspace(0, len(rows) - 1, min(most, len(rows))).round().astype(int))
