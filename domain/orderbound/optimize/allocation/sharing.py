"""Share one limit among items: exactly in loose quantities, and then in whole packs."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, clamp, present, some, tidy
from orderbound.demand.model import Demand
from orderbound.distributions.curves.base import LossCurve
from orderbound.model.costs import Costs
from orderbound.model.order_rules import round_down, round_up
from orderbound.ordering.aims import stock_for_costs
from orderbound.roots import crossing

_MAX_TOP_UP_ROUNDS = 100
# Three packs of 0.1 fit a limit of 0.3, although their sum is a hair above it.
_ROUNDING = 1e-15


@dataclass(frozen=True)
class Claims:
    """The items that compete for the limit."""

    curve: LossCurve
    demand: Demand
    costs: Costs
    use: Floats
    position: Floats
    most: Floats
    pack: Floats

    def used(self, order: Floats) -> float:
        return float((self.use * order).sum())

    def share(self, limit: float) -> tuple[Floats, float]:
        """The best orders in any quantity, and the price on the limit at which they just fit."""
        over = self._orders_at(0.0)
        if self.used(over) <= limit:
            return over, 0.0
        top = float(np.max(self.costs.underage / self.use, where=self.use > 0, initial=0.0)) * (1 + _ROUNDING)
        under = self._orders_at(top)

        def slack(price: Floats, _: Ints) -> Floats:
            # Each trial lies inside the bracket, so the latest on each side is the nearest.
            nonlocal over, under
            orders = self._orders_at(price[0])
            left = limit - self.used(orders)
            over, under = (over, orders) if left >= 0 else (orders, under)
            return np.array([left])

        ends = [(np.array([price]), np.array([limit - self.used(at)])) for price, at in ((0.0, over), (top, under))]
        price = float(crossing(slack, ends[0], ends[1], np.array([top * _ROUNDING]))[0])
        # Orders jump where a curve is straight. The items at the margin share what is left.
        part = (limit - self.used(under)) / (self.used(over) - self.used(under))
        return under + part * (over - under), price

    def _orders_at(self, price: float) -> Floats:
        stock = stock_for_costs(self.curve, self.demand, self.costs, price * self.use)
        return clamp(stock - self.position, 0.0, self.most) * (self.costs.underage > price * self.use)

    def in_packs(self, limit: float, loose: Floats, unlimited: Floats) -> Floats:
        """Round down, then share what that frees among the items that can still take some of it."""
        packed = present(self.pack)
        order = np.where(self.use > 0, round_down(np.minimum(loose, unlimited), self.pack), unlimited)
        for _ in range(_MAX_TOP_UP_ROUNDS if some(packed) else 0):
            left = limit * (1 + _ROUNDING) - self.used(order)
            rows = np.flatnonzero((order < unlimited) & (np.nan_to_num(self.pack) * self.use <= left))
            if not len(rows):
                break
            more = self._after(order, unlimited, rows)._top_up(left)
            order[rows] = round_up(order[rows] + more, self.pack[rows])
            if not some(packed[rows] & (more > 0)):
                break
        return self._within(limit, order)

    def _after(self, order: Floats, unlimited: Floats, rows: Ints) -> "Claims":
        columns = (self.use, self.position + order, unlimited - order, self.pack)
        use, position, most, pack = (column[rows] for column in columns)
        return Claims(self.curve.take(rows), self.demand.take(rows), self.costs.take(rows), use, position, most, pack)

    def _top_up(self, left: float) -> Floats:
        """Whole packs of the best sharing; failing that, the single packs that save most; failing that, the rest."""
        wanted, packed = self.share(left)[0], present(self.pack)
        more = np.where(packed, round_down(wanted, self.pack), 0.0)
        if some(more > 0):
            return more
        rows = np.flatnonzero(packed & (wanted > 0))
        if not len(rows):
            return np.where(packed, 0.0, wanted)
        now, after = (self.costs.expected(self.curve, self.position + step) for step in (0.0, np.nan_to_num(self.pack)))
        takes = self.pack * self.use
        rows = rows[np.argsort((after - now)[rows] / takes[rows], kind="stable")]
        rows = rows[: max(1, np.count_nonzero(takes[rows].cumsum() <= left))]
        more[rows] = self.pack[rows]
        return more

    def _within(self, limit: float, order: Floats) -> Floats:
        """Keep loose quantities that come out round; take off the last digit by which others might pass the limit."""
        movable = np.isnan(self.pack) & (self.use > 0)
        rounded = np.where(movable, tidy(order, 1e6 * order).round(6), order)
        if np.allclose(rounded, order, rtol=1e-13, atol=0) and self.used(rounded) <= limit * (1 + _ROUNDING):
            return rounded
        excess, room = self.used(order) - limit * (1 - 10 * _ROUNDING), self.used(order * movable)
        return np.where(movable, order * max(1 - excess / room, 0.0), order) if excess > 0 and room > 0 else order
