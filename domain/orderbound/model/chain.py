"""Which place ships to which. A source is a row that another names in `supplied_by`."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NO_CUSTOMERS
from orderbound.model.calendar import Schedule
from orderbound.model.links import RowFinder, fault_of, name_of

# Each tier takes a pass over the batch. Real chains have three or four.
_MOST_TIERS = 30


@dataclass(frozen=True)
class Chain:
    source: Ints
    """The row that ships to each; negative for a place that buys."""
    depth: Ints
    """The number of places above it."""

    @classmethod
    def of(cls, items: Items) -> "Chain":
        """A row whose source cannot be found fails, and stands alone."""
        finder, report = RowFinder(items), items.report
        source, depth = _sources(items, finder), np.zeros(items.size, dtype=int)
        for row in np.flatnonzero(items.has("supplied_by") & (source < 0)).tolist():
            code, fault = fault_of(source[row], name_of(finder.skus[row], items["supplied_by"][row]))
            report.reject_rows([row], "supplied_by", code, [f"supplied_by: {fault}"])
        above = source
        for _ in range(_MOST_TIERS):
            depth, above = depth + (above >= 0), np.where(above >= 0, source[np.maximum(above, 0)], -1)
        message = (
            f"supplied_by leads in a circle, or through more than {_MOST_TIERS} places; "
            "leave it empty for the place that buys from the supplier"
        )
        report.reject(above >= 0, "supplied_by", "conflict", message)
        return cls(np.where(above >= 0, -1, source), np.where(above >= 0, 0, depth))

    @classmethod
    def none(cls, size: int) -> "Chain":
        return cls(np.full(size, -1), np.zeros(size, dtype=int))

    @property
    def is_source(self) -> Mask:
        return np.bincount(self.source[self.source >= 0], minlength=len(self.source)) > 0

    @property
    def tiers(self) -> list[Ints]:
        """The places that are shipped to, the furthest down first. Those of one source are in one tier."""
        return [np.flatnonzero(self.depth == depth) for depth in range(self.depth.max(initial=0), 0, -1)]

    @property
    def is_linked(self) -> Mask:
        return self.is_source | (self.source >= 0)

    @property
    def top(self) -> Ints:
        """The place that buys for each row, which may be the row itself."""
        top = np.arange(len(self.source))
        for places in self.tiers[::-1]:
            top[places] = top[self.source[places]]
        return top

    def take(self, rows: Ints) -> "Chain":
        """These rows hold whole chains, each once."""
        new_row = np.full(len(self.source) + 1, -1)
        new_row[rows] = np.arange(len(rows))
        return Chain(new_row[np.maximum(self.source[rows], -1)], self.depth[rows])

    def with_all_below(self, values: Floats) -> Floats:
        """Each row's value, with those of all the places below it. The row is the last axis."""
        totals = values.copy()
        for places in self.tiers:
            np.add.at(totals.T, self.source[places], totals.T[places])
        return totals

    def total(self, values: Floats | Mask, places: Ints) -> Floats:
        """For each source, over those of these places that it supplies. `values` has every row."""
        return np.bincount(self.source[places], values[places], len(self.source)).astype(float)

    def periods_above(self, schedule: Schedule) -> Floats:
        """The most that the places above add to each protection interval. Goods may also wait a review at each."""
        above = np.zeros(len(self.source))
        for places in self.tiers[::-1]:
            above[places] = (above + schedule.protection_interval)[self.source[places]] + schedule.review[places]
        return above

    def without(self, rows: Mask) -> "Chain":
        """With no shipments to these places, each of which then heads a chain of its own."""
        source, depth = np.where(rows, -1, self.source), np.zeros(len(rows), dtype=int)
        for places in self.tiers[::-1]:
            depth[places] = np.where(rows[places], 0, depth[source[places]] + 1)
        return Chain(source, depth)

    def without_failed_rows(self, items: Items) -> "Chain":
        """Nothing can be shipped from a source that failed. One whose places failed is stocked for any others."""
        report, locations, left_out = items.report, items.lists("location"), np.zeros(items.size)
        for places in self.tiers:
            left_out += self.total(left_out + report.failed, places)
            idle = (self.total(report.failed, places) > 0) & (self.total(~report.failed, places) == 0)
            message = "every place that it supplies has an error; mend those rows"
            report.reject(idle & items.has(NO_CUSTOMERS), "supplied_by", "linked_item", message)
        for places in self.tiers[::-1]:
            cut_off = items.nowhere.copy()
            cut_off[places] = report.failed[self.source[places]]
            message = "its source {source!r} has an error; mend that row"
            report.reject(cut_off, "supplied_by", "linked_item", message, source=locations[np.maximum(self.source, 0)])
        message = "{count} of the places below it failed, so its order leaves out their demand"
        report.warn(left_out > 0, "items_left_out", message, count=left_out)
        return self.without(report.failed)


def _sources(items: Items, finder: RowFinder) -> Ints:
    named = zip(finder.skus, items["supplied_by"], strict=True)
    return np.array([-1 if place is None else finder.find(sku, place) for sku, place in named], dtype=int)


def places_to_cut(items: Items) -> Ints:
    """The rows before which a batch may be cut, and its size: no link crosses them."""
    rows, source = np.arange(items.size), _sources(items, RowFinder(items))
    reach, linked = rows.copy(), source >= 0
    np.maximum.at(reach, np.minimum(rows, source)[linked], np.maximum(rows, source)[linked])
    return np.flatnonzero(np.maximum.accumulate(reach) == rows) + 1
