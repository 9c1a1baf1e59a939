"""The policy for fresh goods. It looks ahead to the stock that will be left, and still good, when it is needed."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, positive_part
from orderbound.model.stock import StockState
from orderbound.policies.base import Policy, within_cap


@dataclass(frozen=True)
class Outlook:
    """What a projection of fresh goods assumes. Its steps are those of the stock's `lasting`.

    The last but one of them ends the review interval.
    """

    demand: Floats
    """By step, sample path and row."""
    lost_sales: bool
    newest_first: bool

    def usable(self, stock: StockState) -> Floats:
        """For each path and row, the units that will be on hand when an order placed now arrives, less those that then
        expire unsold before its review interval ends. The stock's last receipts come with that order."""
        assert stock.lasting is not None
        receipts, lasting = stock.receipts.T, stock.lasting.T[:-1]
        if not self.newest_first:
            return self._oldest_first(stock.on_hand, receipts, lasting)
        usable = self._newest_first(receipts, lasting[-1])
        if self.lost_sales and stock.on_hand.min() >= 0:
            return usable
        return np.minimum(usable, self._newest_first_on_arrival(stock.on_hand, receipts, lasting))

    def outlasting(self, stock: StockState) -> Floats:
        """Newest first, the part of that which can still be sold after the review interval."""
        assert stock.lasting is not None
        return self._newest_first(stock.receipts.T, stock.lasting[:, -1])

    def _oldest_first(self, on_hand: Floats, receipts: Floats, lasting: Floats) -> Floats:
        """What is left is always the last that came, so it is at most what has come and not yet expired."""
        arrival, floor = len(receipts) - 1, self.lost_sales and on_hand.min() >= 0
        left = self._on_every_path(np.minimum(on_hand + receipts[0], lasting[0]))
        for step in range(arrival):
            left = _less(left, self.demand[step]) if floor else self._after_demand(left, step)
            left += receipts[step + 1]
            np.minimum(left, lasting[step + 1], out=left)
        sold: Floats | float = 0.0
        for step in range(arrival + 1, len(lasting)):
            sold = sold + self.demand[step - 1]
            np.minimum(left, lasting[step] + sold, out=left)
        return left

    def _on_every_path(self, units: Floats) -> Floats:
        return np.repeat(units[None], self.demand.shape[1], axis=0)

    def _after_demand(self, left: Floats, step: int) -> Floats:
        left -= np.minimum(self.demand[step], positive_part(left)) if self.lost_sales else self.demand[step]
        return left

    def _newest_first_on_arrival(self, on_hand: Floats, receipts: Floats, lasting: Floats) -> Floats:
        """Less what is owed. Demand that the receipts cannot serve takes the longest-lasting of today's stock."""
        left = self._on_every_path(on_hand)
        of_receipts, taken = np.zeros_like(left), np.zeros_like(left)
        for step, (units, received) in enumerate(zip(receipts, receipts.cumsum(axis=0), strict=True)):
            of_receipts += units
            good = of_receipts + positive_part(lasting[step] - received - taken)
            left = np.minimum(left + units, np.minimum(good, lasting[step]))
            if step < len(receipts) - 1:
                left = self._after_demand(left, step)
                taken += positive_part(self.demand[step] - of_receipts)
                of_receipts = positive_part(of_receipts - self.demand[step])
        return left

    def _newest_first(self, receipts: Floats, lasting_to_end: Floats) -> Floats:
        """Only the newest units last until the end. They sell first, so the older ones change nothing."""
        still_to_come = receipts[1:].sum(axis=0)
        left = self._on_every_path(positive_part(lasting_to_end - still_to_come))
        for step, units in enumerate(receipts[1:]):
            still_to_come = still_to_come - units
            left = _less(left, self.demand[step])
            left += np.minimum(units, positive_part(lasting_to_end - still_to_come))
        return left


def _less(stock: Floats, demand: Floats) -> Floats:
    """(stock − demand)⁺, in place: a long run spends most of its time here."""
    stock -= demand
    np.maximum(stock, np.zeros_like(stock[0]), out=stock)
    return stock


@dataclass(frozen=True)
class UsableStock(Policy):
    """Order U − E[the usable stock]: the projected inventory level policy for perishables (Bu, Gong and Chao 2023).

    Newest first, today's order buries the stock that is on its last review interval, and each unit less gives that a
    chance to sell. So it counts twice, which cuts the worst excess on the reference cases from 9% to 3%.
    """

    stock_on_arrival: Floats
    """U."""
    cap: Floats | None
    outlook: Outlook
    most_counted_twice: Floats
    """One standard deviation of the review interval's demand, so that certain demand is still met."""

    def need(self, stock: StockState) -> Floats:
        paths = self.outlook.demand.shape[1]
        usable = self.outlook.usable(stock).sum(axis=0) / paths
        if self.outlook.newest_first:
            buried = positive_part(usable - self.outlook.outlasting(stock).sum(axis=0) / paths)
            usable = usable + np.minimum(buried, self.most_counted_twice)
        return within_cap(self.stock_on_arrival - usable, self.cap, stock)


def with_lasting_receipts(lasting: Floats, receipts: Floats, starts: Floats, life: Floats | Ints | int) -> Floats:
    """By step and row: what lasts of the stock on hand, and of the receipts that have come by then.

    `starts` has each step's time, and a receipt comes at the start of its step.
    """
    lasting = lasting.copy()
    for step, units in enumerate(receipts):
        good = starts[step:] < (starts[step] + life) * (1 - 1e-9)
        if good.shape[1] == 1:
            lasting[step : step + np.count_nonzero(good)] += units
        elif units.any():
            lasting[step:] += units * good
    return lasting
