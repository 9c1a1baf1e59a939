"""Check the rows of a chain, and gather what each place's own customers require."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, quietly
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BATCHES
from orderbound.forecasting.models import FittedModels
from orderbound.model.calendar import Schedule
from orderbound.model.chain import Chain
from orderbound.stocking.aims import require_aim
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.own_demand import has_demand, without_customers
from orderbound.stocking.reading import inventory_of, read_requirement
from orderbound.stocking.requirement import Requirement

# Ages are not followed through a source, so its goods must keep this many times as long as they take to be sold.
_LIVES = 2
# A source whose own sales are within this factor of its places' may be counting what it shipped to them.
_ALIKE = 1.25


@dataclass(frozen=True)
class LinkedItems:
    """A checked part of a batch, in which some rows are shipped by others."""

    given: Items
    items: Items
    """The same, without the fields that do not apply to a source."""
    chain: Chain
    own: Requirement


def has_chains(items: Items) -> bool:
    return "supplied_by" in items and bool(items.has("supplied_by").any())


@quietly
def read_chain(items: Items, models: FittedModels, *, needs_aims: bool = True) -> LinkedItems:
    chain, report = Chain.of(items), items.report
    sources, given = chain.is_source, items
    items = without_customers(items, sources & ~has_demand(items))
    items = items.blanked(sources, "shelf_life_days", "max_level")
    own = read_requirement(items, models)
    other_period = (
        (chain.source >= 0) & (items["period"] != items["period"][chain.source]) & ~report.failed[chain.source]
    )
    message = "period differs from that of its source; give all the places of a chain the same"
    report.reject(other_period, "period", "conflict", message)
    _check_ages(given, chain)
    # Any error in the stock or the order rules must be known before the places are added up.
    inventory_of(trial := items.copy(), own)
    report.reject_from(trial.report, np.arange(items.size))
    if needs_aims:
        require_aim(items, own.aim, own.shelf_life)

    # Nothing is shipped to a discontinued place, so nothing is bought for it.
    chain = chain.without_failed_rows(items).without(items["discontinued"] == 1)
    return LinkedItems(given, items, chain, own)


def _check_ages(items: Items, chain: Chain) -> None:
    schedule = Schedule.of(items)
    days: Floats = schedule.review * schedule.period_days
    for places in chain.tiers:
        longest = np.zeros(items.size)
        np.maximum.at(longest, chain.source[places], (days + schedule.lead_time * schedule.period_days)[places])
        days = days + longest
    message = (
        "ages are not followed through a source, so its shelf_life_days must be at least {least}; "
        "order fresher goods for each store, with no supplied_by and the whole lead time"
    )
    too_fresh = chain.is_source & (items["shelf_life_days"] < _LIVES * days)
    items.report.reject(too_fresh, "shelf_life_days", "out_of_range", message, least=np.ceil(_LIVES * days))
    expiring = np.zeros(items.size)
    for row in np.flatnonzero(chain.is_source & items.has(BATCHES)):
        lasts, units = items[BATCHES][row]
        expiring[row] = units[lasts < _LIVES * days[row]].sum()
    message = "{units} expire soon, but count in full, since ages are not followed through a source"
    items.report.warn(expiring > 0, "ignored_field", message, units=expiring)


def warn_of_shipments_as_sales(items: Items, echelons: Echelons) -> None:
    message = (
        "its own sales are about those of the places that it supplies, and count on top of theirs; "
        "if they are its shipments to them, leave them out"
    )
    for tier in echelons.tiers:
        alike = np.abs(np.log(tier.own_rate / tier.total(tier.rate))) < np.log(_ALIKE)
        items.report.warn(alike & items.has("history"), "counted_twice", message)
