"""A chain in a stock plan. It counts as one item, whose option is a service level for all its stores.

Stores with the same service level gain about the same from one more unit, so no other mix serves much more. The
option's "level" is the number of nines in that target, −log₁₀(1 − target), which rises about as the stock does.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present
from orderbound.model.chain import Chain
from orderbound.model.costs import Costs
from orderbound.stocking.chain.figures import chain_outcomes
from orderbound.stocking.chain.reading import LinkedItems
from orderbound.stocking.deciding import Decided, decide_chain
from orderbound.stocking.outcomes import outcomes_at

# A target of 0.11 holds next to nothing. The plan's grid is laid around 0.9, and ends at 0.99999.
LOWEST, MIDDLE, SPREAD, HIGHEST = 0.05, 1.0, 0.55, 5.0
_ROWS_AT_ONCE = 4_000


def decided_at(linked: LinkedItems, nines: Floats) -> Decided:
    """`nines` has each row's. A store's own target is a floor, and keeps its kind."""
    aim, target, in_chain = linked.own.aim, _target(nines), linked.chain.is_linked
    has_fill_rate = present(aim.fill_rate)
    planned = replace(
        aim,
        service_level=np.where(in_chain & ~has_fill_rate, np.fmax(aim.service_level, target), np.nan),
        fill_rate=np.where(in_chain & has_fill_rate, np.maximum(aim.fill_rate, target), np.nan),
        # Lots are still weighed against the cost of holding.
        costs=Costs(np.full(len(nines), np.nan), aim.costs.overage),
    )
    decided = decide_chain(replace(linked, own=replace(linked.own, aim=planned)))
    found = decided.inventory.aim
    floors = {
        name: np.where(in_chain, getattr(found, name), getattr(aim, name)) for name in ("service_level", "fill_rate")
    }
    return replace(decided, inventory=replace(decided.inventory, aim=replace(found, **floors)))


def is_at_floor(linked: LinkedItems, nines: Floats) -> Mask:
    return np.asarray(linked.own.aim.target >= _target(nines))


def _target(nines: Floats) -> Floats:
    return np.asarray(1 - 10 ** -np.maximum(nines, LOWEST))


def figures_of_places(linked: LinkedItems, tops: Ints, nines: Floats) -> Iterator[tuple[Ints, Ints, Floats]]:
    """For each place of each option: the option's number, the place's row, and its stock, fill rate and waste."""
    top = linked.chain.top
    by_chain, sizes = np.argsort(top, kind="stable"), np.bincount(top)[tops]
    first, position = np.searchsorted(top[by_chain], tops), np.argsort(by_chain)
    piece = (np.cumsum(sizes) - sizes) // _ROWS_AT_ONCE
    for options in np.split(np.arange(len(tops)), np.flatnonzero(np.diff(piece)) + 1):
        option = np.repeat(options, sizes[options])
        copy = np.arange(len(option))
        rows = by_chain[first[option] + copy - np.searchsorted(option, option)]
        source = linked.chain.source[rows]
        chain = Chain(np.where(source >= 0, copy + position[source] - position[rows], -1), linked.chain.depth[rows])
        copies = LinkedItems(linked.given.take(rows), linked.items.take(rows), chain, linked.own.take(rows))
        decided = decided_at(copies, nines[option])
        assert decided.echelons
        found = chain_outcomes(outcomes_at(decided.inventory, decided.level), decided.inventory, decided.echelons)
        fill_rate = 1 - (1 - found.fill_rate) * decided.inventory.miss_factor
        yield option, rows, np.array([found.stock, fill_rate, found.waste])
