"""Today's claims on each source that is short, and what it ships."""

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, clamp, positive_part, quietly
from orderbound.demand.spans import demand_between, within_floor
from orderbound.stocking.chain.claims import FURTHEST_SCORE, SHARES, Claims, granted
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.projection import Shortage
from orderbound.stocking.requirement import Requirement


@quietly
def shared_out(inventory: Inventory, echelons: Echelons, wanted: Floats) -> Floats:
    """Each place's order, cut so that no source ships more than it has."""
    chain, free, shipped = echelons.chain, echelons.free_to_ship, np.flatnonzero(echelons.chain.source >= 0)
    own = own_customers(echelons.own, 0.0, until_next_shipment(echelons), claim_weights(echelons)[0])
    short = chain.total(wanted, shipped) + own.wanted > free * (1 + 1e-12)
    rows = shipped[short[chain.source[shipped]] & (wanted[shipped] > 0)]
    quantity = wanted.copy()
    quantity[rows] = 0.0
    if len(rows := rows[free[chain.source[rows]] > 0]):
        of_places = _of_places(inventory, echelons, rows, wanted[rows])
        quantity[rows] = granted(of_places, own.take(np.flatnonzero(short & (own.wanted > 0))), free)
    return quantity


def claim_weights(echelons: Echelons) -> tuple[Floats, Floats]:
    """The misses allowed, and the cost of holding against the mean at the same source, or else 1."""
    holding = np.ones(len(echelons.allowed))
    for tier in echelons.tiers:
        relative = echelons.holding / tier.of_source(echelons.holding)
        holding[tier.places] = np.where(relative > 0, relative, 1.0)[tier.places]
    return clamp(echelons.allowed, 1e-9, 1.0), holding


def _of_places(inventory: Inventory, echelons: Echelons, rows: Ints, wanted: Floats) -> Claims:
    places, (allowed, holding) = inventory.take(rows), claim_weights(echelons)
    shortage, whole = Shortage.of(places), places.integer_valued[:, None]
    # The first whole unit serves if demand is above 0 more, and stands for the stretch from 0 to 1.
    above = np.where(whole, np.round(SHARES * positive_part(wanted[:, None] - 1)), SHARES * wanted[:, None])
    scores = special.ndtri(clamp(np.transpose([shortage.cdf(units) for units in above.T]), 0.0, 1.0))
    scores = np.maximum.accumulate(clamp(np.nan_to_num(scores), -FURTHEST_SCORE, FURTHEST_SCORE), axis=1)
    pack, least = places.rules.pack, np.nan_to_num(places.rules.least)
    units = np.minimum(above + whole / 2, wanted[:, None])
    turn = _turns(inventory, echelons)[rows]
    return Claims(echelons.chain.source[rows], wanted, pack, least, allowed[rows], holding[rows], turn, units, scores)


def _turns(inventory: Inventory, echelons: Echelons) -> Floats:
    """An order of each source's places that changes with their stock, so that the last row does not always lose."""
    places = np.flatnonzero(echelons.chain.source >= 0)
    places = places[np.argsort(echelons.chain.source[places], kind="stable")]
    sources, rank = echelons.chain.source[places], np.ones(inventory.size)
    rank[places] += np.arange(len(places)) - np.searchsorted(sources, sources)
    state = echelons.chain.total(np.sqrt(rank + 1) * (inventory.stock.on_hand + inventory.stock.position), places)
    return np.asarray((state[echelons.chain.source] + 1) * rank**2 * np.pi % 1)


def until_next_shipment(echelons: Echelons) -> Floats:
    """For a source, in periods; 0 for other rows."""
    review = echelons.own.schedule.review
    return sum((tier.mean(review, review) for tier in echelons.tiers), start=np.zeros(len(review)))


def own_customers(own: Requirement, start: float, periods: Floats, allowed: Floats) -> Claims:
    """They claim what they are likely to need in these periods. It has a row for every item."""
    size = len(periods)
    demand = within_floor(demand_between(own.demand, np.full(size, start), start + periods))
    mean = np.nan_to_num(demand.mean + own.bookings.between(start, start + periods))
    std = np.nan_to_num(demand.std) * (mean > 0)
    wanted = mean + std * positive_part(-special.ndtri(allowed))
    loose, zeros, scores = np.full(size, np.nan), np.zeros(size), Claims.normal_scores(wanted, mean, std)
    return Claims(np.arange(size), wanted, loose, zeros, allowed, zeros + 1, zeros, *scores)
