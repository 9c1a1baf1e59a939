"""An item's own season, trusted as far as each of its cycles has predicted the others."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, clamp
from orderbound.forecasting.parameters import SEASONALITY
from orderbound.forecasting.smoothing import ratio, windowed

# An index of 0 would make a single sale in that slot look like an infinite level.
_LEAST_INDEX = 0.02


@dataclass(frozen=True)
class Season:
    past: Floats
    """The index of each past period."""
    predicted: Floats
    """The index of each past and coming period, as the other cycles show it. Errors are measured against this."""
    trust: tuple[float, ...] = ()
    """The trust that all the items together earned: in the smooth shape, then in single slots."""


def learn_season(
    sales: Floats, exposure: Floats, first: Ints, season_length: int, horizon: int, trust: tuple[float, ...] = ()
) -> Season:
    """`exposure` is what each period is expected to sell for other reasons, and 0 where it was not observed."""
    size, length = sales.shape
    past, predicted = np.ones((size, length)), np.ones((size, length + horizon))
    if not 1 < season_length < length:
        return Season(past, predicted)
    width = season_length * -(-SEASONALITY.least_baseline // season_length)
    baseline = ratio(windowed(sales, width, first), windowed(exposure, width, first)) * exposure
    rest, volume = sales - baseline, baseline.sum(axis=1, keepdims=True)
    noise = ratio((rest**2).sum(axis=1, keepdims=True), volume) * baseline
    usual = ratio(volume, (exposure > 0).sum(axis=1, keepdims=True))
    slots = (np.arange(length + horizon) - length) % season_length
    recency = 0.5 ** (np.arange(length)[::-1] / season_length / SEASONALITY.half_life_in_seasons)
    # Less than one whole cycle shows no season, whatever the pool's have shown.
    grown = length - first[:, None] > season_length

    earned = []
    for position, reach in enumerate((SEASONALITY.neighbours, 0) if season_length >= SEASONALITY.long_season else (0,)):
        recent = rest * recency, baseline * recency
        own = [_with_neighbours(one, reach, wrap=False) for one in recent]
        by_slot = [_with_neighbours(_by_slot(one, season_length), reach, wrap=True) for one in recent]
        every = [one.take(slots[:length], axis=1) for one in by_slot]
        # A slot in which next to nothing was expected says little.
        slack = usual * (reach + 1) / 2
        shape = ratio(by_slot[0], by_slot[1] + slack).take(slots, axis=1)
        by_others = ratio(every[0] - own[0], np.maximum(every[1] - own[1], 0) + slack)
        agreement, evidence = _agreement(by_others * baseline, rest, noise)
        earned.append(float(np.clip(agreement.sum() / (evidence.sum() + SEASONALITY.prior_evidence), 0, 1)))
        prior = 1 + SEASONALITY.prior_evidence * (reach + 1) * (1 - clamp(ratio(agreement, evidence), 0, 1) ** 2)
        weight = clamp(
            (agreement + prior * (trust[position] if trust else 0.0) * grown) / (evidence + prior),
            0,
            SEASONALITY.most_trust,
        )
        past += weight * shape[:, :length]
        predicted += weight * np.concatenate([by_others, shape[:, length:]], axis=1)
        rest = rest - weight * shape[:, :length] * baseline
    return Season(np.maximum(past, _LEAST_INDEX), np.maximum(predicted, _LEAST_INDEX), tuple(earned))


def _agreement(predicted: Floats, actual: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The two sums of a regression through zero, discounted where they rest on a few large sales."""
    scaled = ratio(predicted, noise)
    terms, misses = scaled * actual, scaled * (actual - predicted)
    evidence = (scaled * predicted).sum(axis=1, keepdims=True)
    scatter = np.minimum((terms**2).sum(axis=1, keepdims=True), 8 * (misses**2).sum(axis=1, keepdims=True))
    discount = np.minimum(ratio(evidence, 2 * scatter, 1.0), 1.0)
    return terms.sum(axis=1, keepdims=True) * discount, evidence * discount


def _by_slot(values: Floats, season_length: int) -> Floats:
    """Slot 0 is that of the coming period."""
    partial = values.shape[1] % season_length
    # Unlike a sum over that axis, einsum adds in the same order however many rows there are.
    sums = np.einsum("ijk->ik", values[:, partial:].reshape(len(values), -1, season_length))
    sums[:, season_length - partial :] += values[:, :partial]
    return np.asarray(sums)


def _with_neighbours(values: Floats, reach: int, *, wrap: bool) -> Floats:
    if not reach:
        return values
    padded = np.pad(values, ((0, 0), (reach, reach)), mode="wrap" if wrap else "constant")
    shifted = (
        padded[:, at : at + values.shape[1]] * (1 - abs(at - reach) / (reach + 1)) for at in range(2 * reach + 1)
    )
    return np.asarray(sum(shifted))
