"""What to order today."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Mask, positive_part, present, quietly, tidy
from orderbound.demand.methods import curve_of
from orderbound.demand.model import METHOD
from orderbound.distributions.curves.base import LossCurve, odds_of, tails_of
from orderbound.model.costs import Costs
from orderbound.model.order_rules import round_down
from orderbound.roots import Excess, least_of
from orderbound.stocking.levels import is_dormant
from orderbound.stocking.model import Stocking
from orderbound.stocking.projection import Ladder, stock_on_arrival
from orderbound.stocking.spans import assumed, demand_between, settled

_STRANDING = 1.15
_SCORES = np.linspace(-4, 6, 401)


@dataclass(frozen=True)
class Order:
    need: Floats
    """Before packs, lots and least orders."""
    quantity: Floats


@dataclass
class Need(LossCurve):
    """By the size of today's order, the shortage in the review interval that it is for."""

    demand: LossCurve
    ladder: Ladder
    whole: Mask

    @property
    def scale(self) -> Floats:
        return self.demand.scale

    def loss(self, stock: Floats) -> Floats:
        return self.ladder.average(self.demand, "loss", stock)

    def cdf(self, stock: Floats) -> Floats:
        return self.ladder.average(self.demand, "cdf", stock)

    def quantile(self, odds: Floats) -> Floats:
        below = tails_of(odds)[0] - 1e-8
        start = self.mean + special.ndtri(np.clip(below, 0.01, 0.99)) * self.scale
        return self._least(lambda order, rows: self.take(rows).cdf(order) - below[rows], start)

    def stock_for_loss(self, loss: Floats) -> Floats:
        return self._least(lambda order, rows: loss[rows] - self.take(rows).loss(order), self.mean + self.scale)

    def _least(self, excess: Excess, start: Floats) -> Floats:
        """No order is less than none."""
        order = np.zeros_like(start)
        if len(rows := np.flatnonzero(excess(order, np.arange(len(start))) < 0)):
            step = self.scale[rows] / 4
            order[rows] = least_of(
                lambda size, at: excess(size, rows[at]),
                positive_part(start[rows]),
                step,
                self.whole[rows],
                precision=1e-9,
            )
        return order


def need_curve(stocking: Stocking) -> Need:
    """Where demand waits, the position must cover the whole span. Where it is lost, the stock is projected."""
    lost, time = stocking.lost_sales & ~stocking.failed, stocking.time
    ladder = Ladder(stocking.rules.position[:, None].copy(), np.ones((len(lost), 1)))
    demand = stocking.cycle
    if len(rows := np.flatnonzero(lost)):
        projected = stock_on_arrival(stocking.take(rows))
        ladder = Ladder(
            *(np.pad(one, ((0, 0), (0, projected.stock.shape[1] - 1))) for one in (ladder.stock, ladder.chance))
        )
        ladder.stock[rows], ladder.chance[rows] = projected.stock, projected.chance
        interval = settled(demand_between(stocking.demand, time.lead, time.cycle))
        own = {
            name: np.where(lost, getattr(interval, name), getattr(demand, name))
            for name in ("mean", "std", "low", "chance")
        }
        demand = replace(demand, **own)
    curve = curve_of(assumed(demand, stocking.cycle), stocking.failed)
    return Need(curve.mean - (ladder.stock * ladder.chance).sum(axis=1), curve, ladder, stocking.whole)


@quietly
def order_now(stocking: Stocking, level: Floats) -> Order:
    """By the level; or, for an item with lost sales and an aim, by projecting its stock.

    Where lots or packs outlast a review interval, the level tells better when to order, and the projection how much.
    """
    order, aim = _up_to(stocking, level), stocking.aim
    aimed = aim.by_costs | present(aim.service_level) | present(aim.fill_rate)
    steady = is_projected(stocking)
    wanted = steady | (stocking.lost_sales & (order.quantity > stocking.rules.least))
    if len(rows := np.flatnonzero(wanted & aimed & present(level) & ~is_dormant(stocking))):
        some = stocking.take(rows)
        projected = _projected(some)
        at_most = np.minimum(np.fmax(some.rules.least_covering(projected.need), some.rules.least), order.quantity[rows])
        order.need[rows] = np.where(steady[rows], projected.need, np.minimum(projected.need, order.need[rows]))
        order.quantity[rows] = np.where(steady[rows], projected.quantity, at_most)
    return order


def is_projected(stocking: Stocking) -> Mask:
    steady = stocking.width <= np.maximum(stocking.between_reviews, 1)
    return stocking.lost_sales & steady


def _up_to(stocking: Stocking, level: Floats) -> Order:
    rules, lot, mean = stocking.rules, np.where(stocking.lot > 0, stocking.lot, np.nan), stocking.cycle.mean
    gap = rules.need(level, mean)
    lots = tidy(round_down(gap, lot) + lot, np.abs(gap) + lot)
    kept = (mean > 0) & ~is_dormant(stocking)
    need = np.where(present(lot), np.where((gap >= 0) & kept, lots, np.minimum(lots, gap)), gap)
    return Order(positive_part(gap), rules.least_covering(need))


def _projected(stocking: Stocking) -> Order:
    curve, aim, rules = need_curve(stocking), stocking.aim, stocking.rules
    cover = np.where(aim.by_costs, best_cover(stocking), aim.service_level)
    need = np.empty_like(cover)
    rows, filled = np.flatnonzero(present(cover)), np.flatnonzero(np.isnan(cover))
    need[rows] = curve.take(rows).quantile(odds_of(cover[rows]))
    need[filled] = curve.take(filled).stock_for_loss((1 - aim.fill_rate[filled]) * curve.demand.mean[filled])
    # Certain demand needs an exact order, which the ladder only comes close to.
    exact = positive_part(curve.mean - np.nan_to_num(1 - aim.fill_rate) * curve.demand.mean)
    need = np.where(stocking.cycle.std > 0, need, tidy(exact, 1e3 * (stocking.cycle.mean + 1)))
    need = np.maximum(need, -rules.position)
    quantity = rules.least_covering(need)
    if len(rows := np.flatnonzero(aim.by_costs & (quantity > need) & (rules.position >= 0))):
        none = np.zeros(len(rows))
        choice = replace(rules.take(rows), position=none)
        quantity[rows] = choice.cheapest(need[rows], curve.take(rows), Costs(cover[rows], 1 - cover[rows]), none)
    return Order(need, quantity)


def best_cover(stocking: Stocking) -> Floats:
    """The chance with which an order should cover its review interval, for the least cost when sales are lost.

    It is below the critical ratio. A larger reserve is more often left over, and what is left over is unknown when
    the next orders are placed, so it widens the spread that they must cover. This weighs the two for normal demand.
    """
    costs, review = stocking.aim.costs, stocking.time.review
    # A unit that is sold late in a long review interval has been held until then.
    gain = positive_part(costs.underage - costs.overage * positive_part(review - 1) * 0.75) / (costs.overage * review)
    # A forecast level may also fall, and leave the reserve standing for longer.
    gain = np.where(stocking.cycle.method == METHOD["auto"], gain / _STRANDING, gain)
    cases, inverse = np.unique(np.nan_to_num([gain, stocking.time.lead / review]), axis=1, return_inverse=True)
    chance, density = special.ndtr(_SCORES), np.exp(-(_SCORES**2) / 2) / np.sqrt(2 * np.pi)
    left = _SCORES * chance + density
    carried = (1 + _SCORES**2) * chance + _SCORES * density - left**2
    spread = np.sqrt((1 - carried ** (cases[1, :, None] + 1)) / (1 - carried))
    best = chance[(spread * (left + cases[0, :, None] * (left - _SCORES))).argmin(axis=1)]
    return np.asarray(np.minimum(best[inverse], gain / (1 + gain)))
