"""Which forecaster serves which item of a batch. Pools learn once, before the batch is cut into parts."""

import math
from collections.abc import Iterator

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, distinct, quietly, some
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import METHODS
from orderbound.forecasting.alone import Alone
from orderbound.forecasting.catalogue import Catalogue
from orderbound.forecasting.forecast import Forecast, Forecaster, Insight, anchors_for
from orderbound.forecasting.gathering import gather
from orderbound.history.panels import by_width, lengths_of
from orderbound.history.past import check_past
from orderbound.model.calendar import Dates

# Three of the longest seasons, and a little over one of them.
LONGEST_PAST, LONGEST_HORIZON = 1100, 400
# A pool learns from a sample of this many values, which bounds its time however large the catalogue.
_SAMPLE_VALUES, _LEAST_SAMPLE = 300_000, 300
_VALUES_AT_ONCE = 200_000
_AUTO = METHODS.index("auto")


class Outlook:
    def __init__(self, items: Items, horizon: float = 1, dates: Dates | None = None, delay: float = 0) -> None:
        """`horizon` is the furthest that any item looks ahead, from `delay` periods after the histories end."""
        self.horizon, self.dates = math.ceil(min(max(horizon, 1), LONGEST_HORIZON)), dates
        self._delay = min(delay, LONGEST_HORIZON)
        self._reach = self.horizon + (int(self._delay) + 1 if delay else 0)
        self._pools: dict[int, tuple[Catalogue, int]] = {}
        check_past(items)
        if "pool" in items and some(items.get("method", _AUTO) == _AUTO):
            self._learn(items)

    @quietly
    def _learn(self, items: Items) -> None:
        from threadpoolctl import threadpool_limits

        pooled, seasons = _pooled(items), _seasons(items)
        for season in distinct(seasons[pooled]):
            rows = np.flatnonzero(pooled & (seasons == season))
            length = int(min(lengths_of(items, "history")[rows].max(), LONGEST_PAST))
            sample = gather(
                items, _sample(items, rows, length), length, anchors_for(self._reach)[-1], season, self.dates
            )
            # The regressions are too small to gain from threads, which on a busy machine only spin.
            with threadpool_limits(1, "blas"):
                self._pools[season] = Catalogue(sample), length

    def forecast(self, items: Items, wanted: Mask) -> tuple[Forecast, Insight]:
        """For a part of the batch. The other rows are left blank."""
        forecast, insight = Forecast.blank(items.size, self._reach), Insight.blank(items.size)
        for forecaster, rows, length, season in self._groups(items, wanted):
            for some_rows in np.array_split(rows, -(-len(rows) * (length + self._reach) // _VALUES_AT_ONCE)):
                found = forecaster.forecast(gather(items, some_rows, length, self._reach, season, self.dates))
                for whole, part in zip((forecast, insight), found, strict=True):
                    for name, table in vars(whole).items():
                        table[some_rows] = getattr(part, name)
        return forecast.after(self._delay, self.horizon) if self._delay else forecast, insight

    def pools_of(self, items: Items) -> Iterator[tuple[Catalogue, Mask]]:
        pooled, seasons = _pooled(items), _seasons(items)
        return ((catalogue, pooled & (seasons == season)) for season, (catalogue, _) in self._pools.items())

    def _groups(self, items: Items, wanted: Mask) -> Iterator[tuple[Forecaster, Ints, int, int]]:
        pooled, seasons = _pooled(items) & bool(self._pools), _seasons(items)
        lengths = np.minimum(lengths_of(items, "history"), LONGEST_PAST)
        for season in distinct(seasons[wanted]):
            if len(rows := np.flatnonzero(wanted & pooled & (seasons == season))):
                yield self._pools[season][0], rows, self._pools[season][1], season
            for group, width in by_width(lengths, np.flatnonzero(wanted & ~pooled & (seasons == season))):
                yield Alone(), group, width, season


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
