"""Sample paths of the demand that comes between today and the arrival of today's order, or a little beyond."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.demand.methods import curve_of
from orderbound.demand.spans import assumed, demand_between, within_floor
from orderbound.simulation.sampling import Lattice, sorted_sample
from orderbound.stocking.inventory import Inventory

LATTICE = Lattice(prime=1021, multiplier=287, stream_multiplier=373)
_DRAWS_AT_ONCE = 1_000_000


def in_pieces(inventory: Inventory, rows: Mask, stretches: int | None = None) -> Iterator[tuple[Ints, Inventory]]:
    """These rows, few enough at a time to hold their sample paths. By default each receipt begins a stretch."""
    numbers = np.flatnonzero(rows)
    size = max(_DRAWS_AT_ONCE // (LATTICE.size * (stretches or inventory.due_in.shape[1] + 1)), 1)
    pieces = (numbers[start : start + size] for start in range(0, len(numbers), size))
    return ((piece, inventory.take(piece)) for piece in pieces)


def demand_paths(inventory: Inventory, edges: Sequence[Floats], *, sums_from_now: bool) -> Floats:
    """By stretch between two edges, row and path. The edges are in periods, and the first is now.

    The stretches are drawn independently, though a forecast's errors are not. So each is given the variance that it
    adds to the sums that decide: those from now on, or else those up to the end of the protection interval. The
    stretch that ends with the lead time also takes that time's variance.
    """
    schedule, demand = inventory.schedule, inventory.demand
    sums = [(edges[0], edge) if sums_from_now else (edge, schedule.protection_interval) for edge in edges]
    added = np.abs(np.diff([demand_between(demand, *span).std ** 2 for span in sums], axis=0))
    paths = np.zeros((len(added), inventory.size, LATTICE.size))
    for number, (start, end) in enumerate(itertools.pairwise(edges)):
        std = np.sqrt(added[number] + inventory.variance_from_lead_time * (end == schedule.lead_time))
        stretch = assumed(within_floor(replace(demand_between(demand, start, end), std=std)), inventory.protection)
        if len(rows := np.flatnonzero(end > start)):
            sample = sorted_sample(curve_of(stretch.take(rows)), stretch.integer_valued[rows], LATTICE.size)
            paths[number, rows] = sample[:, np.roll(LATTICE.stream(), -number)]
            paths[number] += inventory.bookings.between(start, end)[:, None]
    return paths
