"""One step up a chain: the places of a tier, and when their sources' purchases can reach their customers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orderbound.arrays import Column, Floats, Ints, Mask
from orderbound.model.calendar import Schedule, snapped
from orderbound.model.chain import Chain


@dataclass(frozen=True)
class Tier:
    """Its columns, and those that it takes and gives, have every row of the batch."""

    chain: Chain
    places: Ints
    rate: Floats
    """The demand a period of each place and all below it."""
    own_rate: Floats
    """That of its own customers."""

    @cached_property
    def is_source(self) -> Mask:
        return self.total(np.ones(len(self.rate))) > 0

    @property
    def is_only_place(self) -> Mask:
        """Where a source has no other place and no customers, so that nothing is ever shared out."""
        return self.of_source((self.total(np.ones(len(self.rate))) == 1) & (self.own_rate == 0))

    def total(self, values: Floats | Mask) -> Floats:
        return self.chain.total(values, self.places)

    def mean(self, of_places: Floats | Mask, of_own_customers: Floats | Mask | float) -> Floats:
        """For each source, weighted by demand. Where there is none, its places count alike. Other rows get 0."""
        sells = self.total(self.rate) + self.own_rate > 0
        weight = np.where(sells[self.chain.source], self.rate, 1.0)
        total = self.total(np.where(weight > 0, weight * of_places, 0.0))
        own = np.where(self.own_rate > 0, self.own_rate * of_own_customers, 0.0)
        return np.where(self.is_source, (total + own) / (self.total(weight) + self.own_rate), 0.0)

    def of_source(self, values: Column) -> Column:
        """For each place. Other rows are meaningless."""
        return values[self.chain.source]

    def at_sources(self, new: Column, old: Column) -> Column:
        return np.where(self.is_source, new, old)

    def reach(self, own: Schedule, echelon: Schedule) -> tuple[Floats, Floats]:
        """For each place: when the source's order of today, and its next, can first serve that place's customers.

        Each waits at the source for the place's next chance to order. What is bought today cannot be shipped today.
        """

        def shipped(arrival: Floats) -> Floats:
            reviews = np.ceil(snapped((arrival - own.wait) / own.review))
            return np.asarray(own.wait + own.review * np.maximum(reviews, own.wait == 0))

        first, on_the_way = shipped(self.of_source(own.lead_time)), echelon.lead_time - own.wait
        second = np.maximum(shipped(self.of_source(own.protection_interval)), first + echelon.review)
        return first + on_the_way, second + on_the_way

    def schedule(self, own: Schedule, echelon: Schedule) -> Schedule:
        """`echelon`, with that of this tier's sources."""
        arrival, end = self.reach(own, echelon)
        lead_time = snapped(self.mean(arrival, own.lead_time))
        review = snapped(self.mean(end, own.protection_interval) - lead_time)
        return replace(
            echelon,
            lead_time=self.at_sources(lead_time, echelon.lead_time),
            review=self.at_sources(review, echelon.review),
        )
