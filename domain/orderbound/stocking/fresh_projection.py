"""What today's stock of fresh goods leads to, day by day, until today's order has been sold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp
from orderbound.model.calendar import snapped
from orderbound.model.stock import StockState
from orderbound.policies.usable_stock import Outlook, with_lasting_receipts
from orderbound.simulation.shelf import Shelf
from orderbound.simulation.simulator import Simulator
from orderbound.stocking.demand_paths import LATTICE, demand_paths, in_pieces
from orderbound.stocking.inventory import Inventory

# A lead time or a review interval of more days than this is cut into longer steps.
_MOST_STEPS = 32


@dataclass(frozen=True)
class FreshProjection:
    """For items whose time is cut into the same number of steps."""

    inventory: Inventory
    starts: Floats
    """By step and item, in periods."""
    stock: StockState
    outlook: Outlook

    def usable(self) -> Floats:
        return self.outlook.usable(self.stock)

    def stockout_risk(self) -> Floats:
        """The share of the paths on which some demand finds no stock before today's order can arrive."""
        inventory, steps = self.inventory, self.stock.receipts.shape[1] - 1
        assert inventory.batches and inventory.shelf_life

        def on_paths(table: Floats) -> Floats:
            return np.repeat(table, LATTICE.size, axis=-1)

        lasting = np.minimum(inventory.batches.lasting(self.starts[: steps + 1]), np.maximum(self.stock.on_hand, 0))
        life = np.ceil(snapped(inventory.shelf_life.life * steps / inventory.schedule.lead_time))
        shelf = Shelf(
            on_paths(-np.diff(lasting, axis=0, append=0)),
            on_paths(np.minimum(life, steps + 1)).astype(int),
            np.full(inventory.size * LATTICE.size, self.outlook.newest_first),
        )
        lost_sales = np.full(inventory.size * LATTICE.size, self.outlook.lost_sales) & (
            on_paths(self.stock.on_hand) >= 0
        )
        simulator = Simulator(on_paths(self.stock.on_hand), on_paths(self.stock.receipts.T), lost_sales, shelf)
        short = np.zeros(len(lost_sales), dtype=bool)
        for demand in self.outlook.demand[:steps].transpose(0, 2, 1).reshape(steps, -1):
            short |= simulator.step(None, demand)[1].sold < demand * (1 - 1e-9)
        return np.asarray(short.reshape(inventory.size, -1).mean(axis=1))


def fresh_projections(inventory: Inventory, rows: Mask) -> Iterator[tuple[Ints, FreshProjection]]:
    if inventory.shelf_life is None or not rows.any():
        return
    schedule = inventory.schedule
    days = snapped(np.array([schedule.lead_time, inventory.selling_time]) * schedule.period_days)
    keys = np.array([*clamp(np.ceil(days), 0, _MOST_STEPS), inventory.lost_sales, inventory.shelf_life.newest_first])
    for key in np.unique(keys[:, rows], axis=1).T:
        lead_steps, selling_steps, lost_sales, newest_first = key.astype(int).tolist()
        for own, some in in_pieces(inventory, rows & (key == keys.T).all(axis=1), lead_steps + selling_steps):
            until_arrival = np.linspace(0, some.schedule.lead_time, lead_steps + 1)
            after = (
                some.schedule.lead_time + some.selling_time * np.arange(1, selling_steps + 1)[:, None] / selling_steps
            )
            starts = np.vstack([until_arrival, after])
            demand = demand_paths(some, list(starts[:-1]), sums_from_now=False).transpose(0, 2, 1)
            outlook = Outlook(demand, bool(lost_sales), bool(newest_first))
            yield own, FreshProjection(some, starts, _by_step(some, starts, lead_steps), outlook)


def _by_step(inventory: Inventory, starts: Floats, lead_steps: int) -> StockState:
    """With all the stock on hand, since the paths tell better what will expire. A receipt goes to the nearest step."""
    assert inventory.batches and inventory.shelf_life
    stock, receipts = inventory.whole_stock, np.zeros((lead_steps + 1, inventory.size))
    steps = np.nan_to_num(np.round(inventory.due_in / inventory.schedule.lead_time[:, None] * lead_steps)).astype(int)
    np.add.at(receipts, (np.minimum(steps, lead_steps), np.arange(inventory.size)[:, None]), stock.receipts)
    lasting = np.minimum(inventory.batches.lasting(starts), np.maximum(stock.on_hand, 0))
    lasting = with_lasting_receipts(lasting, receipts, starts, inventory.shelf_life.life)
    return replace(stock, receipts=receipts.T, lasting=lasting.T)
