"""What a source's order must cover on a later day of a plan."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats
from orderbound.model.calendar import Schedule
from orderbound.stocking.bookings import Bookings
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.chain.stock import echelon_bookings


def customers_bookings(echelons: Echelons, today: Schedule) -> Bookings:
    """Those at and below each place. Unlike what a source keeps on top of its level, they pass with their dates."""
    bookings, nothing = echelons.own.bookings, np.zeros(len(echelons.on_top))
    for tier in echelons.tiers:
        bookings = echelon_bookings(tier, bookings, echelons.reach, echelons.own.schedule, today, nothing)
    return bookings


def with_reserves(bookings: Bookings, echelons: Echelons, lead_time: Floats) -> Bookings:
    """As today, what a source keeps on top of its level is booked for the day that its order arrives."""
    tables = np.broadcast_arrays(bookings.due_in, bookings.units, bookings.counts_later_by)
    added = (lead_time, echelons.on_top, np.zeros(len(lead_time)))
    return Bookings(*map(np.column_stack, zip(tables, added, strict=True)))


def at_the_stores(
    echelons: Echelons, today: Schedule, time: Floats, delivery: Floats, next_delivery: Floats
) -> tuple[Floats, Floats]:
    """When these two deliveries of an order placed at `time` can first serve customers. `today` is the echelons'."""
    own, times = echelons.own.schedule, np.array([delivery, next_delivery])
    # What is bought on a day cannot be shipped on it.
    first = np.where(delivery > time, delivery, np.minimum(time + 0.5 / own.period_days, next_delivery))
    for tier in echelons.tiers:
        lead_time, review = tier.at_sources(
            np.array([first, next_delivery - first]), np.array([own.lead_time, own.review])
        )
        later = tier.schedule(replace(own, lead_time=lead_time, review=review), today)
        times = tier.at_sources(np.array([later.lead_time, later.protection_interval]), times)
    return times[0], times[1]
