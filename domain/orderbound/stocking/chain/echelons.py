"""Build each source's echelon from the stores up, and then set each place's aim from the top down."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from orderbound.arrays import Floats, Mask, clamp, positive_part, present
from orderbound.demand.model import Demand
from orderbound.demand.spans import demand_over, demand_until
from orderbound.fields.items import Items
from orderbound.forecasting.parameters import CEILING
from orderbound.forecasting.smoothing import ratio
from orderbound.model.chain import Chain
from orderbound.model.costs import Costs
from orderbound.stocking.aims import holding_costs
from orderbound.stocking.chain.correlation import error_correlation
from orderbound.stocking.chain.demand import echelon_demand, pooled_std
from orderbound.stocking.chain.misses import aim_at, allowed_misses, echelon_misses, share_below
from orderbound.stocking.chain.reserve import SafetyStocks, safety_stocks
from orderbound.stocking.chain.stock import echelon_bookings, free_to_ship, rounding_stock, with_echelon_stock
from orderbound.stocking.chain.tier import Tier
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.reading import inventory_of
from orderbound.stocking.receipts import open_orders
from orderbound.stocking.requirement import Aim, Requirement

# A source is ample if its stock alone covers its echelon's demand, and this many standard deviations more.
_AMPLE_DEVIATIONS = 3


@dataclass(frozen=True)
class Echelons:
    """What is known of a chain beside its `Inventory`, in which each source's row stands for its echelon."""

    chain: Chain
    tiers: list[Tier]
    own: Requirement
    """Of each place's own customers."""
    own_rate: Floats
    """Their demand a period."""
    allowed: Floats
    """The misses that the customers at and below each place allow."""
    holding: Floats
    """The cost of holding where those customers are."""
    correlation: Floats
    """The deviation of a source's places over that of its echelon."""
    cycles: Floats
    """The share of the stores' review intervals that go short, when one of the echelon's does."""
    pooled_std: Floats
    """Of all the demand at and below a source, over its own lead time and review."""
    reserve: Floats
    """What a source keeps on top of its echelon's level."""
    on_top: Floats
    """That, with the reserves and the rounding stock of all below it."""
    error_correlation: Floats
    """Among the customers at and below a source."""
    delay: Floats
    """The periods from a source's shelf to those of its stores."""
    reach: Floats
    """For a place: the periods until its source's next order can serve its customers."""
    most_that_counts: Floats
    """Of a place's position, for its source's order."""
    free_to_ship: Floats
    ample: Mask


def read_echelons(items: Items, chain: Chain, own: Requirement) -> tuple[Inventory, Echelons]:
    builder = _Builder(items, chain, own)
    for places in chain.tiers:
        builder.add(Tier(chain, places, builder.rate, builder.own_rate))
    # Lots are weighed against the real cost of holding, so the aims are changed afterwards.
    real = replace(own.aim, costs=Costs(own.aim.costs.underage, _overage(items, chain, own)))
    inventory = inventory_of(builder.items, replace(builder.whole, aim=real))
    protection, free = inventory.protection, free_to_ship(items)
    ample = chain.is_source & (free >= protection.mean + _AMPLE_DEVIATIONS * protection.std)
    echelons = Echelons(
        chain,
        builder.tiers,
        own,
        builder.own_rate,
        allowed_misses(builder.whole.aim),
        builder.holding,
        builder.correlation,
        builder.cycles,
        builder.pooled_std,
        builder.reserve,
        builder.on_top,
        builder.error_correlation,
        builder.delay,
        builder.reach,
        builder.most_that_counts,
        free,
        ample,
    )
    return replace(inventory, aim=_aims(echelons, builder.whole.aim, holding_costs(items, own.schedule))), echelons


def _overage(items: Items, chain: Chain, own: Requirement) -> Floats:
    return np.where(chain.is_source, holding_costs(items, own.schedule), own.aim.costs.overage)


class _Builder:
    """After each tier, `items` and `whole` describe its sources as echelons."""

    def __init__(self, items: Items, chain: Chain, own: Requirement) -> None:
        self.items, self.whole, self.tiers = items, own, list[Tier]()
        # A store that is closed this week, or waits for its season, still counts for what is bought today.
        ahead = own.schedule.protection_interval + chain.periods_above(own.schedule)
        self.own_rate = np.where(items.report.failed, 0.0, demand_over(own.demand, ahead).mean / ahead)
        self.rate, self.holding = self.own_rate, holding_costs(items, own.schedule)
        self.correlation, self.cycles, self.pooled_std = np.ones((3, items.size))
        self.reserve, self.on_top, self.error_correlation = np.zeros((3, items.size))
        self.delay, self.reach, self.most_that_counts = np.zeros((3, items.size))
        self._given, self._own, self._overage = items, own, _overage(items, chain, own)
        self._on_order = open_orders(items, own.schedule)
        # For each row's own customers: the highest echelon that holds them so far, and the span that it covers.
        self._top, self._span = np.arange(items.size), own.schedule.protection_interval
        self._stores_review = own.schedule.review

    def add(self, tier: Tier) -> None:
        own, below = self._own, self.whole
        costs = Costs(below.aim.costs.underage, self._overage)
        places = inventory_of(self.items.copy(), replace(below, aim=replace(below.aim, costs=costs)))
        schedule = tier.schedule(own.schedule, below.schedule)
        span, (_, reach) = schedule.protection_interval, tier.reach(own.schedule, below.schedule)
        # A source's own customers are served from what it keeps back until it next ships.
        kept_for = np.minimum(tier.mean(own.schedule.review, own.schedule.review), own.schedule.protection_interval)
        of_places = tier.total(below.protection.std) + np.nan_to_num(demand_over(own.demand, kept_for).std)
        of_packs = tier.total(rounding_stock(places) ** 2 / 3)
        std = np.sqrt(of_places**2 + self._variance_at_source(tier, reach, kept_for) + of_packs)

        demand = echelon_demand(tier, below.demand, span, std)
        protection = _at_sources(tier, demand_until(demand, schedule, schedule.review), below.protection)
        ceiling = tier.total(below.ceiling / below.schedule.protection_interval * reach)
        ceiling += np.where(self.own_rate > 0, own.ceiling, 0.0)
        ceiling = np.ceil(np.maximum(ceiling, CEILING.factor * protection.mean))
        self.whole = replace(
            below,
            demand=demand,
            protection=protection,
            schedule=schedule,
            # If some customers wait, all that they are owed must be bought.
            lost_sales=tier.at_sources(tier.mean(below.lost_sales, own.lost_sales) > 1 - 1e-9, below.lost_sales),
            aim=_customers_aim(tier, below.aim),
            miss_factor=tier.at_sources(tier.mean(below.miss_factor, own.miss_factor), below.miss_factor),
            calibrated=tier.at_sources(tier.mean(below.calibrated, own.calibrated) > 0.5, below.calibrated),
            ceiling=tier.at_sources(ceiling, below.ceiling),
        )
        safety = safety_stocks(tier, own.schedule, below, self.whole, std**2 - of_places**2)
        on_top = safety.reserve + tier.total(rounding_stock(places))
        bookings = echelon_bookings(tier, places.bookings, reach, own.schedule, schedule, on_top)
        self.whole = replace(self.whole, bookings=bookings)
        delay = tier.mean(below.schedule.lead_time, 0.0)
        most = _most_that_counts(tier, places, reach, safety)
        self.items = with_echelon_stock(self.items, tier, places, most, self._on_order, delay)
        self.delay = self.delay + delay
        self.reach[tier.places], self.most_that_counts[tier.places] = reach[tier.places], most[tier.places]

        self.reserve, self.on_top = self.reserve + safety.reserve, self.on_top + tier.total(self.on_top) + on_top
        self.rate = self.rate + tier.total(self.rate)
        self.holding = tier.at_sources(tier.mean(self.holding, self.holding), self.holding)
        self.correlation = tier.at_sources(clamp(ratio(of_places, protection.std), 0.0, 1.0), self.correlation)
        self._stores_review = tier.at_sources(tier.mean(self._stores_review, self._stores_review), self._stores_review)
        # A shortage of a normal demand is about half a deviation deep, and lasts as long as that takes to sell.
        short_for = self._stores_review + ratio(protection.std / 2, self.rate)
        self.cycles = tier.at_sources(np.minimum(short_for / schedule.review, 1.0), self.cycles)
        self.tiers.append(tier)

    def _variance_at_source(self, tier: Tier, reach: Floats, kept_for: Floats) -> Floats:
        """What the time at the source adds to the variance of all its customers' demand."""
        own, size = self._own, len(reach)
        interval, in_tier = own.schedule.protection_interval, np.isin(self._top, tier.places)
        rows = np.flatnonzero((in_tier | tier.is_source) & (self.own_rate > 0))
        longer = (reach - self.whole.schedule.protection_interval)[self._top]
        before = np.where(tier.is_source, kept_for, self._span)
        self._span = np.where(tier.is_source, interval, np.where(in_tier, self._span + longer, self._span))
        self._top = np.where(in_tier, tier.chain.source[self._top], self._top)
        source = self._top[rows]
        together = (
            error_correlation(self._given, rows, source, interval) if "history" in self._given else np.zeros(size)
        )
        whole, last, at_source = (
            pooled_std(own.demand, rows, source, spans[rows], together)
            for spans in (self._span, before, interval[self._top])
        )
        self.pooled_std = tier.at_sources(at_source, self.pooled_std)
        self.error_correlation = tier.at_sources(together, self.error_correlation)
        return positive_part(whole**2 - last**2)


def _at_sources(tier: Tier, new: Demand, old: Demand) -> Demand:
    columns = {name: column for name, column in vars(old).items() if isinstance(column, np.ndarray)}
    merged: dict[str, Any] = {name: tier.at_sources(getattr(new, name), column) for name, column in columns.items()}
    return replace(old, **merged)


def _customers_aim(tier: Tier, aim: Aim) -> Aim:
    """The mean of their misses: as costs or a fill rate if all have that aim, and otherwise as a service level."""
    misses, cost = allowed_misses(aim), aim.costs.underage + aim.costs.overage
    misses, cost, fill_rate = (tier.mean(column, column) for column in (misses, cost, aim.fill_rate))
    by_service = np.isnan(cost) & np.isnan(fill_rate)
    like = Aim(np.where(by_service, 1.0, np.nan), fill_rate, Costs(cost, 0 * cost), aim.total_fill_rate)
    return _where(tier.is_source, aim_at(np.nan_to_num(misses, nan=0.5), like), aim)


def _where(rows: Mask, new: Aim, old: Aim) -> Aim:
    service_level, fill_rate, underage, overage = np.where(
        rows, *([aim.service_level, aim.fill_rate, aim.costs.underage, aim.costs.overage] for aim in (new, old))
    )
    return Aim(service_level, fill_rate, Costs(underage, overage), old.total_fill_rate)


def _most_that_counts(tier: Tier, places: Inventory, reach: Floats, safety: SafetyStocks) -> Floats:
    """A place's demand until the source's next order reaches it, and its share of the echelon's safety stock."""
    demand = demand_over(places.demand, reach)
    own_customers = ratio(tier.own_rate, tier.total(tier.rate))
    share = ratio(demand.std, tier.of_source(tier.total(demand.std) * (1 + own_customers)))
    most = np.maximum(demand.mean + share * tier.of_source(safety.of_echelon), places.protection.mean + safety.of_place)
    return np.asarray(most + rounding_stock(places) + places.bookings.between(0.0, reach))


def _aims(echelons: Echelons, customers: Aim, holding_at_place: Floats) -> Aim:
    """The places of an ample source need no reserve against it, and keep the aim that they would have alone."""
    share, misses = np.ones(len(echelons.allowed)), echelons.allowed.copy()
    for tier in echelons.tiers[::-1]:
        places, sources = tier.places, np.flatnonzero(tier.is_source)
        usual = share_below(
            tier.of_source(share), tier.of_source(holding_at_place), echelons.holding, tier.is_only_place
        )
        below = tier.mean(
            usual * echelons.allowed, share_below(share, echelons.holding, echelons.holding, False) * echelons.allowed
        )
        misses[sources] = echelon_misses(misses[sources], below[sources], echelons.correlation[sources])
        share[places] = np.where(tier.of_source(echelons.ample), 1.0, usual)[places]
        misses[places] = (share * echelons.allowed)[places]
    in_own_cycles = np.maximum(np.minimum(misses / echelons.cycles, 0.5), misses)
    misses = np.where(present(customers.service_level), in_own_cycles, misses)
    return _where((share < 1) | echelons.chain.is_source, aim_at(misses, customers), customers)
