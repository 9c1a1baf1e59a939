"""The stated figures of a chain. A store's allow for its sources running short, and a source's are its own."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from orderbound.arrays import Column, Floats, clamp, positive_part, tidy
from orderbound.demand.spans import demand_over
from orderbound.fields.items import Items
from orderbound.forecasting.smoothing import ratio
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.chain.misses import either_misses
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.outcomes import Outcomes
from orderbound.stocking.receipts import open_orders


def chain_outcomes(alone: Outcomes, inventory: Inventory, echelons: Echelons) -> Outcomes:
    """`alone` holds what each echelon would reach if its source never ran short."""
    fill_rate = _reached(1 - alone.fill_rate, echelons)
    drop = alone.fill_rate - fill_rate
    together = replace(
        alone,
        reorder_point=alone.reorder_point
        + _whole(echelons.reserve, inventory)
        - levels_below(alone.reorder_point, echelons),
        fill_rate=fill_rate,
        service_level=_reached((1 - alone.service_level) * echelons.cycles, echelons),
        stock=_stock(alone.stock, inventory, echelons),
        worst_case_fill_rate=positive_part(alone.worst_case_fill_rate - drop),
        distribution_free_fill_rate=positive_part(alone.distribution_free_fill_rate - drop),
    )
    return Outcomes(*np.where(echelons.chain.is_linked, [*vars(together).values()], [*vars(alone).values()]))


def _whole(units: Floats, inventory: Inventory) -> Floats:
    return np.where(inventory.integer_valued, np.ceil(units - 1e-9), units)


def _reached(misses: Floats, echelons: Echelons) -> Floats:
    """What a source adds to the misses falls on its places in proportion to those that they allow."""
    misses, added = np.nan_to_num(misses), np.zeros(len(misses))
    for tier in echelons.tiers:
        sources = np.flatnonzero(tier.is_source)
        below = tier.mean(misses, 0.0)[sources]
        misses[sources] = either_misses(below, misses[sources], echelons.correlation[sources])
        added[sources] = misses[sources] - below
    for tier in echelons.tiers[::-1]:
        passed_on = tier.of_source(np.where(echelons.ample, 0.0, ratio(added, echelons.allowed))) * echelons.allowed
        misses[tier.places] += passed_on[tier.places]
        added[tier.places] += passed_on[tier.places]
    return clamp(1 - misses, 0.0, 1.0)


def _stock(of_echelon: Floats, inventory: Inventory, echelons: Echelons) -> Floats:
    """A source holds E(X)⁺, where X is its echelon's stock beyond its places'. When X is negative, they lack it."""
    stock, std = np.nan_to_num(of_echelon) + echelons.on_top, inventory.protection.std
    for tier in echelons.tiers[::-1]:
        beyond, spread = stock - tier.total(stock), std * np.sqrt(1 - echelons.correlation**2)
        score = beyond / spread
        density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        held = np.where(spread > 0, beyond * special.ndtr(score) + spread * density, beyond)
        held = clamp(held, 0.0, stock)
        kept = np.where(echelons.ample, 1.0, clamp(ratio(stock - held, tier.total(stock)), 0.0, 1.0))
        stock[tier.places] *= tier.of_source(kept)[tier.places]
        stock = tier.at_sources(held, stock)
    return stock


def levels_below(point: Floats, echelons: Echelons) -> Floats:
    """For a source: the part of its echelon's level that stands at its places."""
    places = np.flatnonzero(echelons.chain.source >= 0)
    return echelons.chain.total(positive_part(np.nan_to_num(point)), places)


def as_own_figures(
    figures: dict[str, Column], items: Items, inventory: Inventory, echelons: Echelons
) -> dict[str, Column]:
    """A planner reads a source's row as that of one place, with the demand of all that it supplies."""
    schedule, sources = echelons.own.schedule, echelons.chain.is_source
    rows, _, units = open_orders(items, schedule)
    on_order = np.bincount(rows, units, items.size).astype(float)
    position = figures["on_hand"] + on_order - figures["reserved"]
    span = schedule.protection_interval
    span_mean = demand_over(inventory.demand, span).mean
    booked = echelons.chain.with_all_below(echelons.own.bookings.between(0.0, span))
    shipped = echelons.chain.total(figures["order_quantity"], np.flatnonzero(echelons.chain.source >= 0))
    own: dict[str, Any] = {
        "shipped": tidy(shipped, shipped + 1),
        "aim": "chain",
        "planned_target": np.nan,
        "mean": demand_over(inventory.demand, np.ones(items.size)).mean,
        "std": echelons.pooled_std / np.sqrt(span),
        "span_mean": span_mean,
        "span_std": echelons.pooled_std,
        "safety_stock": figures["reorder_point"] - span_mean,
        "position": tidy(position, np.abs(position) + on_order + 1),
        "on_order": on_order,
        "booked": booked,
        "days_of_cover": ratio(positive_part(position) * span * schedule.period_days, span_mean, np.nan),
    }
    return figures | {name: np.where(sources, column, figures[name]) for name, column in own.items()}
