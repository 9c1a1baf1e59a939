"""A source that is short ships where its stock serves most, in whole packs."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, clamp, positive_part, quietly, taken, tidy
from orderbound.demand.spans import demand_over
from orderbound.forecasting.smoothing import ratio
from orderbound.model.order_rules import round_down
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.projection import Shortage

# The shares of an order at which the chance of a shortage is worked out. Its normal score is nearly straight between.
_SHARES = np.linspace(0, 1, 5)
_FURTHEST_SCORE, _HALVINGS = 7.0, 50


@dataclass(frozen=True)
class _Claims:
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

    def worth(self, unit: Floats) -> Floats:
        """h·(P/a − 1) = (p + h)·P − h: what that unit saves, if it is needed with the chance P and a is `allowed`."""
        return np.asarray(self.holding * (special.ndtr(-_between(unit, self.units, self.scores)) / self.allowed - 1))

    def up_to(self, worth: Floats) -> Floats:
        """How many of the units wanted are worth more than this."""
        score = -special.ndtri(clamp((worth / self.holding + 1) * self.allowed, 0.0, 1.0))
        units = _between(score, self.scores, self.units)
        return np.where(score <= self.scores[:, 0], 0.0, np.where(score >= self.scores[:, -1], self.wanted, units))

    def take(self, rows: Ints) -> "_Claims":
        return taken(self, rows)


@quietly
def shared_out(inventory: Inventory, echelons: Echelons, wanted: Floats) -> Floats:
    """Each place's order, cut so that no source ships more than it has."""
    chain, free, shipped = echelons.chain, echelons.free_to_ship, np.flatnonzero(echelons.chain.source >= 0)
    own = _own_customers(echelons)
    short = chain.total(wanted, shipped) + own.wanted > free * (1 + 1e-12)
    rows = shipped[short[chain.source[shipped]] & (wanted[shipped] > 0)]
    quantity = wanted.copy()
    quantity[rows] = 0.0
    if len(rows := rows[free[chain.source[rows]] > 0]):
        both = (_of_places(inventory, echelons, rows, wanted[rows]), own.take(np.flatnonzero(short & (own.wanted > 0))))
        claims = _Claims(*map(np.concatenate, zip(*(vars(one).values() for one in both), strict=True)))
        quantity[rows] = _in_packs(claims, _at_equal_worth(claims, free), free)[: len(rows)]
    return quantity


def _weights(echelons: Echelons) -> tuple[Floats, Floats]:
    """The misses allowed, and the cost of holding against the mean at the same source, or else 1."""
    holding = np.ones(len(echelons.allowed))
    for tier in echelons.tiers:
        relative = echelons.holding / tier.of_source(echelons.holding)
        holding[tier.places] = np.where(relative > 0, relative, 1.0)[tier.places]
    return clamp(echelons.allowed, 1e-9, 1.0), holding


def _of_places(inventory: Inventory, echelons: Echelons, rows: Ints, wanted: Floats) -> _Claims:
    places, (allowed, holding) = inventory.take(rows), _weights(echelons)
    shortage, whole = Shortage.of(places), places.integer_valued[:, None]
    # The first whole unit serves if demand is above 0 more, and stands for the stretch from 0 to 1.
    above = np.where(whole, np.round(_SHARES * positive_part(wanted[:, None] - 1)), _SHARES * wanted[:, None])
    scores = special.ndtri(clamp(np.transpose([shortage.cdf(units) for units in above.T]), 0.0, 1.0))
    scores = np.maximum.accumulate(clamp(np.nan_to_num(scores), -_FURTHEST_SCORE, _FURTHEST_SCORE), axis=1)
    pack, least = places.rules.pack, np.nan_to_num(places.rules.least)
    units = np.minimum(above + whole / 2, wanted[:, None])
    turn = _turns(inventory, echelons)[rows]
    return _Claims(echelons.chain.source[rows], wanted, pack, least, allowed[rows], holding[rows], turn, units, scores)


def _turns(inventory: Inventory, echelons: Echelons) -> Floats:
    """An order of each source's places that changes with their stock, so that the last row does not always lose."""
    places = np.flatnonzero(echelons.chain.source >= 0)
    places = places[np.argsort(echelons.chain.source[places], kind="stable")]
    sources, rank = echelons.chain.source[places], np.ones(inventory.size)
    rank[places] += np.arange(len(places)) - np.searchsorted(sources, sources)
    state = echelons.chain.total(np.sqrt(rank + 1) * (inventory.stock.on_hand + inventory.stock.position), places)
    return np.asarray((state[echelons.chain.source] + 1) * rank**2 * np.pi % 1)


def _own_customers(echelons: Echelons) -> _Claims:
    """They claim what they are likely to need until the source next ships. It has a row for every item."""
    own, size = echelons.own, len(echelons.allowed)
    periods = np.zeros(size)
    for tier in echelons.tiers:
        periods = tier.at_sources(tier.mean(own.schedule.review, own.schedule.review), periods)
    demand, (allowed, _) = demand_over(own.demand, periods), _weights(echelons)
    mean = np.nan_to_num(demand.mean + own.bookings.between(0.0, periods)) * echelons.chain.is_source
    std = np.nan_to_num(demand.std) * (mean > 0)
    wanted = mean + std * positive_part(-special.ndtri(allowed))
    units = _SHARES * wanted[:, None]
    scores = clamp(ratio(units - mean[:, None], std[:, None], -np.inf), -_FURTHEST_SCORE, _FURTHEST_SCORE)
    return _Claims(
        np.arange(size), wanted, np.full(size, np.nan), 0 * mean, allowed, 1 + 0 * mean, 0 * mean, units, scores
    )


def _between(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """np.interp, with points of its own for each row."""
    rows, right = np.arange(len(x)), np.clip((xs < x[:, None]).sum(axis=1), 1, xs.shape[1] - 1)
    share = clamp(ratio(x - xs[rows, right - 1], xs[rows, right] - xs[rows, right - 1]), 0.0, 1.0)
    return np.asarray(ys[rows, right - 1] + share * (ys[rows, right] - ys[rows, right - 1]))


def _at_equal_worth(claims: _Claims, free: Floats) -> Floats:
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


def _in_packs(claims: _Claims, loose: Floats, free: Floats) -> Floats:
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
