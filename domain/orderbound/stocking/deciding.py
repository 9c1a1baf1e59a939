"""From a batch of stocked items to each one's level and order, by its own aim."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orderbound.arrays import Floats, Ints, present, quietly
from orderbound.decision import Batch, Progress, parts_of
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NO_CUSTOMERS
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.history.bulk import find_bulk_orders
from orderbound.stocking.aims import require_aim
from orderbound.stocking.chain.echelons import Echelons, read_echelons
from orderbound.stocking.chain.figures import levels_below
from orderbound.stocking.chain.reading import (
    LinkedItems,
    has_chains,
    read_chain,
    warn_of_shipments_as_sales,
)
from orderbound.stocking.chain.sharing import shared_out
from orderbound.stocking.fresh_lots import with_lots_that_keep
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.levels import best_level
from orderbound.stocking.orders import Order, order_now
from orderbound.stocking.outcomes import outcomes_at
from orderbound.stocking.reading import read_inventory, survey_of
from orderbound.stocking.terms import with_terms


@dataclass(frozen=True)
class Decided:
    """A part of a batch, with each item's level."""

    items: Items
    inventory: Inventory
    level: Floats
    echelons: Echelons | None = None
    """Where some rows are shipped by others."""

    @cached_property
    def order(self) -> Order:
        if not self.echelons:
            return self.order_alone
        return replace(self.order_alone, quantity=shared_out(self.inventory, self.echelons, self.order_alone.quantity))

    @cached_property
    def order_alone(self) -> Order:
        """If no source were short."""
        return order_now(self.inventory, self.level)


def by_part(parts: list[Decided]) -> Iterator[tuple[Decided, Ints]]:
    """Each with its rows in the whole batch."""
    start = 0
    for part in parts:
        yield part, np.arange(start, start := start + part.items.size)


def surveys_of_today(batch: Batch) -> list[Survey]:
    return [survey_of(with_terms(batch)[0])]


def by_own_aims(batch: Batch, advance: Progress, *, explain: bool = True) -> Iterator[Decided]:
    """Pools are fitted at once, and the parts are decided as they are read."""
    models = batch.fitted(survey_of)
    parts = (_decide(items, models) for items in parts_of(batch.items, advance, models.horizon))
    return (_with_bulk_orders_explained(part, models) for part in parts) if explain else parts


def _decide(items: Items, models: FittedModels) -> Decided:
    if has_chains(items):
        return decide_chain(read_chain(items, models))
    inventory = read_inventory(items, models)
    require_aim(items, inventory.aim, inventory.shelf_life)
    inventory = with_lots_that_keep(items, replace(inventory, failed=items.report.failed.copy()))
    return Decided(items, inventory, _best_level(items, inventory))


def _best_level(items: Items, inventory: Inventory) -> Floats:
    """A row with no customers needs no aim."""
    level = best_level(inventory)
    return np.where(np.isnan(level) & (items[NO_CUSTOMERS] == 1), 0.0, level) if NO_CUSTOMERS in items else level


@quietly
def decide_chain(linked: LinkedItems) -> Decided:
    items, (inventory, echelons) = linked.given, read_echelons(linked.items, linked.chain, linked.own)
    warn_of_shipments_as_sales(linked.items, echelons)
    inventory = with_lots_that_keep(linked.items, replace(inventory, failed=items.report.failed.copy()))
    level = _best_level(linked.items, inventory)
    # A source's max_level is for its own stock, so the levels of its places come on top.
    for tier in echelons.tiers:
        ceiling = np.where(tier.is_source, items["max_level"] + levels_below(level, echelons), np.nan)
        inventory, level = replace(inventory, ceiling=np.fmin(inventory.ceiling, ceiling)), np.fmin(level, ceiling)
    return Decided(items, inventory, level, echelons)


@quietly
def _with_bulk_orders_explained(decided: Decided, models: FittedModels) -> Decided:
    """Where a few large sales set most of a level, say what it would be without them."""
    items = decided.items
    if "history" not in items:
        return decided
    unmarked = items.has("history") & ~items.has("bulk_above", "promotion", "mean") & ~items.report.failed
    unmarked &= ~decided.echelons.chain.is_source if decided.echelons else True
    count, bulk_above = find_bulk_orders(items["history"], np.flatnonzero(unmarked))
    if len(rows := np.flatnonzero(present(count))):
        other, without = (
            _decide(items.take(rows).without("supplied_by").with_columns(bulk_above=bulk_above[rows]), models),
            items.absent.copy(),
        )
        without[rows] = outcomes_at(other.inventory, np.nan_to_num(other.level)).reorder_point
        message = (
            "{count} bulk order(s) set most of this level, and without them the reorder point would be {without}; "
            "if they will not come from stock again, set bulk_above to {above}"
        )
        figures = {"count": count, "without": np.round(without, 2), "above": bulk_above}
        items.report.warn((decided.level > 2 * without) & (decided.level > 0), "bulk_orders", message, **figures)
    return decided
