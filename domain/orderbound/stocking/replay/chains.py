"""What a replay of a warehouse and its stores needs beyond that of single places."""

import numpy as np

from orderbound.arrays import Floats, Objects, objects, present
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BATCHES, NO_CUSTOMERS, RECEIPTS
from orderbound.forecasting.smoothing import ratio
from orderbound.history.panels import lengths_of
from orderbound.model.calendar import Schedule
from orderbound.model.chain import Chain
from orderbound.model.order_rules import Rules, round_down
from orderbound.model.shelf_life import Batches
from orderbound.model.stock import StockState
from orderbound.stocking.chain.reading import has_chains
from orderbound.stocking.own_demand import has_demand, without_customers


def chain_of(items: Items) -> Chain | None:
    return Chain.of(items) if has_chains(items) else None


def with_no_sales(items: Items) -> Items:
    """So that it is replayed beside the others, a row has zeros for as long as it had no customers."""
    sources = chain.is_source if (chain := chain_of(items)) else items.nowhere
    items = without_customers(items, sources & ~has_demand(items)) if sources.any() else items
    if not (sources | (idle := items.has(NO_CUSTOMERS))).any():
        return items
    lists = {name: items.lists(name).copy() for name in ("history", "sold_out", "promotion")}
    lists["history"][idle] = objects([np.zeros(0)] * idle.sum())
    lengths = lengths_of(items, "history")
    for row in np.flatnonzero((sources & items.has("history")) | idle):
        for column in lists.values():
            column[row] = (
                None if column[row] is None else np.pad(column[row], (max(lengths.max(), 1) - lengths[row], 0))
            )
    padded = {name: column for name, column in lists.items() if name == "history" or name in items}
    return items.blanked(idle, "mean", "std", "pool").with_columns(**padded)


def echelon_histories(items: Items, chain: Chain | None) -> Objects:
    """The sales at and below each place, from which a spreadsheet would stock it."""
    histories = items["history"].copy()
    for place in np.concatenate(chain.tiers) if chain and chain.tiers else ():
        assert chain
        own, below = histories[chain.source[place]], histories[place]
        length = max(len(own), len(below))
        both = np.array([np.pad(one, (length - len(one), 0), constant_values=np.nan) for one in (own, below)])
        histories[chain.source[place]] = np.where(present(both).any(axis=0), np.nansum(both, axis=0), np.nan)
    return histories


def free_now(stock: StockState, due_in: Floats) -> Floats:
    return np.asarray(stock.on_hand + (stock.receipts * (due_in == 0)).sum(axis=1))


def with_stock_as_fields(
    items: Items, chain: Chain, stock: StockState, due_in: Floats, batches: Batches | None
) -> Items:
    """An echelon is added up from its places' stock, so that must be known before any level is."""
    days, sources = Schedule.of(items).period_days[:, None], chain.is_source
    coming = stock.receipts * ~(sources[:, None] & (due_in == 0))
    columns = {
        "on_hand": np.where(sources, free_now(stock, due_in), stock.on_hand),
        RECEIPTS: objects(np.stack([due_in * days, coming], axis=1)),
    }
    if batches:
        tables = np.stack([batches.expires_in * days, batches.units], axis=1)
        columns[BATCHES] = objects(table[:, np.isfinite(table[0]) & (table[1] > 0)] for table in tables)
    return items.with_columns(**columns)


def in_proportion(chain: Chain, wanted: Floats, free: Floats, rules: Rules) -> Floats:
    """A planner's way to share a shortage: every place gets the same part of its order, in whole packs."""
    places = np.flatnonzero(chain.source >= 0)
    share = np.minimum(ratio(np.maximum(free, 0), chain.total(wanted, places), 1.0), 1.0)[chain.source]
    cut = round_down(wanted * share, rules.pack)
    return np.where((chain.source < 0) | (share == 1), wanted, np.where(cut < rules.least, 0.0, cut))
