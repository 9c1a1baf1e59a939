"""All that fitting needs of a batch.

Where the items have names of their own, the surveys of a batch's parts, joined in any order, are that of the whole.
"""

import hashlib
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from orderbound.arrays import Column, Floats, Ints, Mask, distinct, some
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import METHODS
from orderbound.forecasting.pooling.calibration import tried_span
from orderbound.history.panels import lengths_of
from orderbound.history.past import check_past
from orderbound.model.calendar import Calendar

CALIBRATED_TARGETS = ("service_level", "fill_rate")
# Three of the longest seasons, and a little over one of them.
LONGEST_PAST, LONGEST_HORIZON = 1100, 400
# A pool learns from a sample of this many values, which bounds its time however large the catalogue.
_SAMPLE_VALUES, _LEAST_SAMPLE = 300_000, 300
_AUTO = METHODS.index("auto")


@dataclass(frozen=True)
class PoolSurvey:
    length: int
    """Of the longest history."""
    longest_span: int
    targets: frozenset[tuple[str, int]]
    """Each a service_level or a fill_rate, with the periods that it is for."""
    sample: Items
    draws: Column
    """A random number for each item of the sample. The sample is the items that drew the lowest."""

    @classmethod
    def of(cls, items: Items, spans: Floats) -> "PoolSurvey":
        length, tried = int(min(lengths_of(items, "history").max(), LONGEST_PAST)), tried_span(spans, LONGEST_PAST)
        targets = frozenset((name, span) for name in CALIBRATED_TARGETS for span in distinct(tried[items.has(name)]))
        return cls(length, int(tried.max()), targets, items, _draws(items))._sampled()

    def joined(self, other: "PoolSurvey") -> "PoolSurvey":
        return PoolSurvey(
            length=max(self.length, other.length),
            longest_span=max(self.longest_span, other.longest_span),
            targets=self.targets | other.targets,
            sample=Items.joined([self.sample, other.sample]),
            draws=np.append(self.draws, other.draws),
        )._sampled()

    def by_volume(self) -> Items:
        """The sample from its smallest item to its largest, so that the order of the rows does not matter."""
        volumes = [np.add.reduce(history, where=history > 0) for history in self.sample["history"]]
        return self.sample.take(np.lexsort((self.draws, volumes)))

    def _sampled(self) -> "PoolSurvey":
        rows = np.argsort(self.draws)[: max(_SAMPLE_VALUES // self.length, _LEAST_SAMPLE)]
        return replace(self, sample=self.sample.take(rows), draws=self.draws[rows])


@dataclass(frozen=True)
class Survey:
    horizon: int
    """The furthest that any item looks ahead, in periods from `delay` after the histories end."""
    dates: Calendar | None
    delay: float
    pools: Mapping[int, PoolSurvey] = field(default_factory=dict)
    """By season length."""
    is_wanted: bool = False
    """Whether any item will be forecast by `auto`. If not, no pool is fitted."""

    @classmethod
    def of(
        cls,
        items: Items,
        horizon: float = 1,
        dates: Calendar | None = None,
        delay: float = 0,
        spans: Floats | None = None,
    ) -> "Survey":
        """`spans` holds the periods that each item's target is for; 1 by default."""
        check_past(items)
        survey = cls(math.ceil(min(max(horizon, 1), LONGEST_HORIZON)), dates, min(delay, LONGEST_HORIZON))
        if "pool" not in items:
            return survey
        pooled, seasons, pools = is_pooled(items), seasons_of(items), {}
        for season in distinct(seasons[pooled]):
            rows = np.flatnonzero(pooled & (seasons == season))
            pools[season] = PoolSurvey.of(items.take(rows), np.ones(len(rows)) if spans is None else spans[rows])
        return replace(survey, pools=pools, is_wanted=some(is_by_auto(items)))

    def joined(self, other: "Survey") -> "Survey":
        shared = {
            season: pool.joined(other.pools[season]) for season, pool in self.pools.items() if season in other.pools
        }
        return replace(
            self,
            horizon=max(self.horizon, other.horizon),
            delay=max(self.delay, other.delay),
            dates=self.dates or other.dates,
            pools={**self.pools, **other.pools, **shared},
            is_wanted=self.is_wanted or other.is_wanted,
        )


def is_by_auto(items: Items) -> Mask:
    """For the items that have a history."""
    return np.asarray(items.get("method", _AUTO) == _AUTO)


def seasons_of(items: Items) -> Ints:
    return items.get("season_length", 1.0).astype(int)


def is_pooled(items: Items) -> Mask:
    """Negative demand, or none observed of late, has nothing in common with a catalogue's."""
    pooled: Mask = (items["pool"] == 1) & items.has("history") & ~items.report.failed
    rows = np.flatnonzero(pooled)
    pooled[rows] = [np.fmin.reduce(history[-LONGEST_PAST:]) >= 0 for history in items["history"][rows]]
    return pooled


def _draws(items: Items) -> Column:
    """A hash of each item's name, or else of its history, so an item draws the same in any batch and in any week."""
    seen, draws = Counter[bytes](), []
    for sku, location, history in zip(items.lists("sku"), items.lists("location"), items["history"], strict=True):
        name = ascii((sku, location)).encode() if sku else history.tobytes()
        # Items that are alike must not all draw the same.
        seen[name] += 1
        draws.append(hashlib.blake2b(b"%b%d" % (name, seen[name]), digest_size=8).digest())
    return np.frombuffer(b"".join(draws), "<u8")
