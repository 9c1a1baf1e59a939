"""A source that is short ships where its stock serves most, in whole packs."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, clamp, taken, tidy
from orderbound.forecasting.smoothing import ratio
from orderbound.model.order_rules import round_down

# The shares of an order at which the chance of a shortage is worked out. Its normal score is nearly straight between.
SHARES = np.linspace(0, 1, 5)
FURTHEST_SCORE = 7.0
_HALVINGS = 50


@dataclass(frozen=True)
class Claims:
    """A row for each place that asks a short source for stock, and for such a source's own customers."""

    source: Ints
    wanted: Floats
    pack: Floats
    least: Floats
    allowed: Floats
    holding: Floats
    turn: Floats
    """Among places that a pack is worth the same to, the lowest comes first."""
    units: Floats
    scores: Floats
    """At each of these units of the order, the normal score of the chance that it is not needed."""

    @staticmethod
    def normal_scores(wanted: Floats, lacking: Floats, std: Floats) -> tuple[Floats, Floats]:
        """`units` and `scores`, where what is needed is normal with the mean `lacking`."""
        units = SHARES * wanted[:, None]
        beyond = units - lacking[:, None]
        scores = ratio(beyond, std[:, None], np.where(beyond > 1e-9 * wanted[:, None], np.inf, -np.inf))
        return units, clamp(scores, -FURTHEST_SCORE, FURTHEST_SCORE)

    def worth(self, unit: Floats) -> Floats:
        """h·(P/a − 1) = (p + h)·P − h: what that unit saves, if it is needed with the chance P and a is `allowed`."""
        return np.asarray(self.holding * (special.ndtr(-_between(unit, self.units, self.scores)) / self.allowed - 1))

    def up_to(self, worth: Floats) -> Floats:
        """How many of the units wanted are worth more than this."""
        score = -special.ndtri(clamp((worth / self.holding + 1) * self.allowed, 0.0, 1.0))
        units = _between(score, self.scores, self.units)
        return np.where(score <= self.scores[:, 0], 0.0, np.where(score >= self.scores[:, -1], self.wanted, units))

    def take(self, rows: Ints) -> "Claims":
        return taken(self, rows)


def granted(of_places: Claims, of_own_customers: Claims, free: Floats) -> Floats:
    """What each place gets of the stock that is `free` at its source."""
    both = zip(vars(of_places).values(), vars(of_own_customers).values(), strict=True)
    claims = Claims(*map(np.concatenate, both))
    return _in_packs(claims, _at_equal_worth(claims, free), free)[: len(of_places.wanted)]


def _between(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """np.interp, with points of its own for each row."""
    rows, right = np.arange(len(x)), np.clip((xs < x[:, None]).sum(axis=1), 1, xs.shape[1] - 1)
    share = clamp(ratio(x - xs[rows, right - 1], xs[rows, right] - xs[rows, right - 1]), 0.0, 1.0)
    return np.asarray(ys[rows, right - 1] + share * (ys[rows, right] - ys[rows, right - 1]))


def _at_equal_worth(claims: Claims, free: Floats) -> Floats:
    """The last unit is worth the same at each place. Units that are all worth the same are shared in proportion."""

    def total(units: Floats) -> Floats:
        return np.bincount(claims.source, units, len(free)).astype(float)

    low, high = np.zeros((2, len(free)))
    np.minimum.at(low, claims.source, -claims.holding)
    np.maximum.at(high, claims.source, claims.holding / claims.allowed)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        too_much = total(claims.up_to(middle[claims.source])) > free
        low, high = np.where(too_much, middle, low), np.where(too_much, high, middle)
    fewer, more = claims.up_to(high[claims.source]), claims.up_to(low[claims.source])
    share = clamp(ratio(free - total(fewer), total(more - fewer)), 0.0, 1.0)
    return fewer + share[claims.source] * (more - fewer)


def _in_packs(claims: Claims, loose: Floats, free: Floats) -> Floats:
    """Round down. Then each source gives one more pack where it is worth most, until none fits."""
    given = round_down(loose, claims.pack)
    given = np.where(given >= claims.least, given, 0.0)
    left = free - np.bincount(claims.source, given, len(free))
    rows = np.arange(len(given))
    while len(rows):
        some, room = claims.take(rows), left[claims.source[rows]]
        lacking, slack = some.wanted - given[rows], 1e-9 * free[some.source]
        step = np.where(np.isnan(some.pack), np.minimum(lacking, room), some.pack)
        step = np.maximum(step, some.least - given[rows])
        fits = np.flatnonzero((step > slack) & (step <= np.minimum(lacking, room) + slack))
        ranked = fits[
            np.lexsort((some.turn[fits], -np.round(some.worth(given[rows] + step / 2)[fits], 9), some.source[fits]))
        ]
        best = ranked[np.unique(some.source[ranked], return_index=True)[1]]
        given[rows[best]] += step[best]
        left[some.source[best]] -= step[best]
        rows = rows[fits]
    # Loose quantities keep nine digits of the stock, so that their sum is plainly within it.
    cut = round_down(given, 10 ** (np.ceil(np.log10(free[claims.source])) - 9))
    return np.where(
        np.isnan(claims.pack), np.where(given < claims.wanted, cut, given), tidy(given, free[claims.source])
    )
