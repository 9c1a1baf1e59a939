"""Hold each target against its pool's recent past, and aim higher by what such targets missed there."""

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part
from orderbound.demand.methods import curve_of
from orderbound.demand.model import METHOD, Demand
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.families import BIT
from orderbound.fields.items import Items
from orderbound.forecasting.catalogue import Catalogue, Trial
from orderbound.forecasting.outlook import Outlook
from orderbound.roots import least_of

_TRIED = np.array([0.5, 0.8, 0.9, 0.95, 0.975, 0.99, 0.997])
# A coming period is less like the past than the past is like itself, so misses count for this much more. It matters
# most to high targets.
_MARGIN = np.interp(_TRIED, [0.5, 0.9], [1.0, 1.4])
# The number of misses at which the past weighs as much as the belief that forecasts miss as often as they say.
_DOUBT = 2
# A target's share of misses is divided by at most this. Beyond it, more stock no longer buys what is missing.
_MOST_CAUTION = 5.0
_NOTABLE_MISS = 1.25


@dataclass(frozen=True)
class TrackRecord:
    """The share of misses that followed from aiming at each of the targets tried."""

    misses: Floats

    def aim_for(self, target: Floats) -> Floats:
        """Never less than the target."""
        return 1 - (1 - target) / clamp(self._caution(target), 1.0, _MOST_CAUTION)

    def reached(self, aim: Floats) -> Floats:
        excess = np.interp(special.logit(aim), special.logit(_TRIED), self.misses / (1 - _TRIED))
        return positive_part(1 - excess * (1 - aim))

    def _caution(self, target: Floats) -> Floats:
        misses = np.minimum.accumulate(_MARGIN * self.misses)
        cautions: Floats = np.interp(-np.log(1 - target), -np.log(misses), np.log(misses / (1 - _TRIED)))
        return np.exp(cautions)


# Each part of a batch asks for the same records.
_RECORDS: WeakKeyDictionary[Catalogue, dict[tuple[int, str], TrackRecord]] = WeakKeyDictionary()


def with_cautious_targets(items: Items, outlook: Outlook, spans: Floats) -> Items:
    """`spans` holds the periods that each order must cover."""
    if "pool" not in items:
        return items
    columns, automatic = dict(items.columns), items.get("method", METHOD["auto"]) == METHOD["auto"]
    for name in columns.keys() & {"service_level", "fill_rate"}:
        target, aim, reached = items[name], items[name].copy(), items.absent.copy()
        for rows, record in _track_records(items, outlook, spans, name, automatic & items.has(name)):
            aim[rows] = record.aim_for(target[rows])
            reached[rows] = record.reached(aim[rows])
        message = (
            f"in the catalogue's recent past, even the most cautious orders reached a {name} of only {{reached}}, "
            "so this target may be missed; replay it to see"
        )
        items.report.warn(
            1 - reached > _NOTABLE_MISS * (1 - target), "target_doubtful", message, reached=np.round(reached, 3)
        )
        columns[name] = aim
    return Items(columns, items.report)


def _track_records(
    items: Items, outlook: Outlook, spans: Floats, name: str, wanted: Mask
) -> Iterator[tuple[Ints, TrackRecord]]:
    """Of `service_level` or `fill_rate`, for each group of pooled items whose spans are alike."""
    for catalogue, pooled in outlook.pools_of(items):
        anchors = catalogue.anchor_for(spans)
        for anchor in np.unique(anchors[pooled & wanted]).tolist():
            known = _RECORDS.setdefault(catalogue, {})
            if (anchor, name) not in known:
                known[anchor, name] = _track_record(catalogue.trial(anchor), name)
            yield np.flatnonzero(pooled & wanted & (anchors == anchor)), known[anchor, name]


def _track_record(trial: Trial, name: str) -> TrackRecord:
    said, weights = 1 - _TRIED, trial.weights
    if not weights.any():
        return TrackRecord(said)
    span, demand = trial.demand.shape[1], trial.demand.sum(axis=1)
    cycle, evidence = _curve(trial, span), trial.evidence
    if name == "service_level":
        beaten = cycle.cdf(demand - trial.whole)
        missed = np.array([np.average(beaten >= aim, weights=weights) for aim in _TRIED])
    else:
        lead, last = _curve(trial, span - 1), trial.demand[:, -1]
        levels = (_level_for_fill(cycle, lead, aim, trial) for aim in _TRIED)
        short = [weights @ np.minimum(positive_part(demand - level), last) for level in levels]
        missed = np.array(short) / max(float(weights @ last), 1e-300)
        # A few large items can make up most of a fill rate.
        shares = weights * cycle.mean
        evidence = min(evidence, float(shares.sum() ** 2 / max(shares @ shares, 1e-300)))
    count = evidence * np.maximum(said, missed)
    trust = count / (count + _DOUBT)
    return TrackRecord(said + trust * (missed - said))


def _curve(trial: Trial, periods: int) -> LossCurve:
    none = np.zeros(len(trial.weights))
    span, codes = trial.forecast.between(none, none + periods), none.astype(int)
    unknown, method, gamma = none + np.nan, codes + METHOD["auto"], codes + BIT["gamma"]
    std = np.sqrt(span.variance)
    return curve_of(
        Demand(span.mean, std, unknown, none, none + np.inf, unknown, method, gamma, unknown, span.chance, trial.whole)
    )


def _level_for_fill(cycle: LossCurve, lead: LossCurve, aim: float, trial: Trial) -> Floats:
    allowed = (1 - aim) * (cycle.mean - lead.mean)

    def excess(level: Floats, rows: Ints) -> Floats:
        return allowed[rows] - cycle.take(rows).loss(level) + lead.take(rows).loss(level)

    return np.nan_to_num(least_of(excess, cycle.mean + cycle.scale, cycle.scale, trial.whole, precision=1e-3))
