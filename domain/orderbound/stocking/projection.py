"""What today's stock and open orders lead to before today's order can arrive, on sample paths of demand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part
from orderbound.demand.methods import curve_of
from orderbound.demand.spans import assumed, demand_between, demand_until, within_floor
from orderbound.distributions.curves.base import LossCurve, tails_of
from orderbound.policies.projected_stock import projected_stock
from orderbound.roots import Excess, least_of
from orderbound.stocking.demand_paths import LATTICE, demand_paths, in_pieces
from orderbound.stocking.fresh_projection import fresh_projections
from orderbound.stocking.inventory import Inventory

# The projected stocks are grouped, lowest first, between these paths. Shortages come from the lowest, so those groups
# are the smallest.
_GROUP_STARTS = np.unique((np.linspace(0, 1, 48, endpoint=False) ** 1.7 * LATTICE.size).astype(int))
_GROUP_SIZES = np.diff(_GROUP_STARTS, append=LATTICE.size)


def demand_to_arrival(inventory: Inventory) -> Floats:
    """Paths of the demand from now, and from each receipt, until today's order arrives. See `projected_stock`."""
    between = _demand_between_receipts(inventory, sums_from_now=False)
    return np.cumsum(between[::-1], axis=0)[::-1].transpose(0, 2, 1)


def stockout_risk(inventory: Inventory) -> Floats:
    """The chance that some demand finds no stock before today's order can arrive."""
    stock, lead_time = inventory.stock, inventory.schedule.lead_time
    supply = positive_part(np.cumsum([stock.on_hand, *stock.receipts.T], axis=0))
    risk = _chance_of_more(inventory, lead_time, supply[0])
    restocked = ((inventory.due_in < lead_time[:, None]) & (stock.receipts > 0)).any(axis=1)
    for rows, some in in_pieces(inventory, restocked & ~inventory.failed & ~inventory.fresh):
        # Running out before the likeliest receipt has an exact chance. The paths add that of any other.
        ends = (*some.due_in.T, some.schedule.lead_time)
        chances = np.array(
            [_chance_of_more(some, end, units) for end, units in zip(ends, supply[:, rows], strict=True)]
        )
        demand = np.cumsum(_demand_between_receipts(some, sums_from_now=True), axis=0)
        short = demand > supply[:, rows, None] * (1 + 1e-9)
        at_others = (short.any(axis=0) & ~short[chances.argmax(axis=0), np.arange(some.size)]).mean(axis=1)
        risk[rows] = chances.max(axis=0) + at_others
    for rows, projection in fresh_projections(inventory, inventory.fresh & (lead_time > 0) & ~inventory.failed):
        risk[rows] = projection.stockout_risk()
    return np.where(lead_time > 0, clamp(risk, 0.0, 1.0), 0.0)


def _chance_of_more(inventory: Inventory, end: Floats, units: Floats) -> Floats:
    """That the demand from now until `end` is above these units."""
    schedule = inventory.schedule
    std = np.where(end == schedule.lead_time, schedule.lead_time_std, 0.0)
    demand = demand_until(inventory.demand, replace(schedule, lead_time=end, lead_time_std=std), 0.0)
    return 1 - curve_of(assumed(demand, inventory.protection), inventory.failed).cdf(
        units - inventory.bookings.between(0.0, end)
    )


def _demand_between_receipts(inventory: Inventory, *, sums_from_now: bool) -> Floats:
    edges = [np.zeros(inventory.size), *inventory.due_in.T, inventory.schedule.lead_time]
    return demand_paths(inventory, edges, sums_from_now=sums_from_now)


def _projected_stocks(inventory: Inventory, wanted: Mask) -> Iterator[tuple[Ints, Floats]]:
    for rows, some in in_pieces(inventory, wanted & ~inventory.fresh):
        yield rows, projected_stock(some.stock, demand_to_arrival(some))
    for rows, projection in fresh_projections(inventory, wanted & inventory.fresh):
        yield rows, projection.usable()


@dataclass
class Shortage(LossCurve):
    """By the size q of today's order, the shortage E(D − I − q)⁺ in the review interval that it is for."""

    demand: LossCurve
    """D."""
    stock: Floats
    chance: Floats
    """A row for each item: the values that I may take, and their chances."""
    integer_valued: Mask

    @classmethod
    def of(cls, inventory: Inventory) -> "Shortage":
        """Where demand waits, I is the position and D the protection interval's demand. Where it is lost or goods
        are fresh, I is the projected stock and D the review interval's demand."""
        projected, schedule = (inventory.lost_sales | inventory.fresh) & ~inventory.failed, inventory.schedule
        position = inventory.stock.position - inventory.booked_in_lead_time
        stock = np.repeat(position[:, None], len(_GROUP_SIZES) if projected.any() else 1, axis=1)
        chance = np.zeros(stock.shape)
        chance[:, 0] = 1
        for rows, paths in _projected_stocks(inventory, projected):
            left = np.sort(paths.T)
            stock[rows] = np.add.reduceat(left, _GROUP_STARTS, axis=1) / _GROUP_SIZES
            chance[rows] = _GROUP_SIZES / LATTICE.size
        stock -= inventory.booked_in_review[:, None]
        review = within_floor(
            demand_between(inventory.demand, schedule.lead_time, schedule.lead_time + inventory.selling_time)
        )
        moments = {
            name: np.where(projected, getattr(review, name), getattr(inventory.protection, name))
            for name in ("mean", "std", "low", "chance")
        }
        demand = curve_of(assumed(replace(inventory.protection, **moments), inventory.protection), inventory.failed)
        return cls(demand.mean - (stock * chance).sum(axis=1), demand, stock, chance, inventory.integer_valued)

    @property
    def scale(self) -> Floats:
        return self.demand.scale

    def loss(self, stock: Floats) -> Floats:
        rows, values = np.nonzero(self.chance)
        return self._mean(self.demand.take(rows).loss(self.stock[rows, values] + stock[rows]))

    def cdf(self, stock: Floats) -> Floats:
        rows, values = np.nonzero(self.chance)
        return self._mean(self.demand.take(rows).cdf(self.stock[rows, values] + stock[rows]))

    def quantile(self, odds: Floats) -> Floats:
        below = tails_of(odds)[0]
        start = self.mean + special.ndtri(np.clip(below, 0.01, 0.99)) * self.scale
        return self._least_order(lambda order, rows: self.take(rows).cdf(order) - below[rows], start)

    def stock_for_loss(self, loss: Floats) -> Floats:
        return self._least_order(lambda order, rows: loss[rows] - self.take(rows).loss(order), self.mean + self.scale)

    def _mean(self, figures: Floats) -> Floats:
        rows, values = np.nonzero(self.chance)
        return np.bincount(rows, self.chance[rows, values] * figures, len(self.mean)).astype(float)

    def _least_order(self, excess: Excess, start: Floats) -> Floats:
        order = np.zeros_like(start)
        if len(rows := np.flatnonzero(excess(order, np.arange(len(start))) < 0)):
            start, step, integer_valued = positive_part(start[rows]), self.scale[rows] / 4, self.integer_valued[rows]
            order[rows] = least_of(lambda size, at: excess(size, rows[at]), start, step, integer_valued, precision=1e-9)
        return order
