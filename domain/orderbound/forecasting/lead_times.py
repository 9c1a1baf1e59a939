"""The mean and spread of the next order's lead time, from past orders of which some are still open. All in days."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, quietly, taken
from orderbound.forecasting.parameters import LEAD_TIMES

# Dates are whole days, so a gamma that is narrower or nearer to 0 than this says more than they can.
_HALF_A_DAY = 0.5


@dataclass(frozen=True)
class OrderLines:
    """As they were known on some day. Suppliers and items are numbered from 0, and an item has one supplier."""

    supplier: Ints
    item: Ints
    placed: Floats
    days: Floats
    """Until it arrived, or so far if it is open."""
    is_open: Mask


@dataclass(frozen=True)
class LeadTimes:
    """A row for each supplier or item. The mean is NaN where nothing has arrived to learn from."""

    mean: Floats
    std: Floats
    orders: Floats
    """The number of days on which the orders that have arrived were placed."""
    last_arrival: Floats
    overdue: Floats
    """The number of open lines that are long overdue."""


@quietly
def learn_lead_times(lines: OrderLines, suppliers: int, supplier_of: Ints) -> tuple[LeadTimes, LeadTimes]:
    """Each supplier's and each item's. `supplier_of` has a row for each item."""
    limit = np.fmax(
        _overdue_after(lines, lines.supplier, suppliers)[lines.supplier],
        _overdue_after(lines, lines.item, len(supplier_of))[lines.item],
    )
    overdue = lines.is_open & (lines.days > limit)
    latest = _largest(lines.supplier, np.where(lines.is_open, -np.inf, lines.placed), suppliers)[lines.supplier]
    # An overdue order that a later one has overtaken was probably forgotten. Otherwise the supplier may have stalled.
    counts = ~(overdue & (lines.placed <= latest))
    weight = counts * 0.5 ** (np.maximum(latest - lines.placed, 0) / LEAD_TIMES.half_life_days)
    days = np.where(overdue, limit, lines.days)

    def fitted(group: Ints, size: int, lender: LeadTimes | None) -> LeadTimes:
        # The lines of one order tend to arrive together, so they share one order's weight.
        order = np.unique(group * (np.ptp(lines.placed) + 1) + lines.placed, return_inverse=True)[1]
        share = 1 / np.maximum(np.bincount(order, counts), 1)[order]
        mean, std = _fit(_Sample(group, size, weight * share, days, lines.is_open), lender)
        arrived = ~lines.is_open
        orders = np.bincount(group, arrived / np.maximum(np.bincount(order, arrived), 1)[order], size).round()
        last_arrival = _largest(group, np.where(arrived, lines.placed + days, -np.inf), size)
        return LeadTimes(mean, std, orders.astype(float), last_arrival, np.bincount(group, overdue, size).astype(float))

    of_suppliers = fitted(lines.supplier, suppliers, None)
    return of_suppliers, fitted(lines.item, len(supplier_of), taken(of_suppliers, supplier_of))


@dataclass(frozen=True)
class _Sample:
    group: Ints
    size: int
    weight: Floats
    days: Floats
    is_open: Mask

    def sums(self, values: Floats | Mask) -> Floats:
        return np.bincount(self.group, self.weight * values, self.size).astype(float)


def _fit(sample: _Sample, lender: LeadTimes | None) -> tuple[Floats, Floats]:
    """Weighted moments, in which each open order takes those that the last round's gamma expects of it.

    This is the EM algorithm for censored data (Dempster, Laird and Rubin 1977), with moments in place of the
    likelihood, which a lead time of 0 would break. With n the weight of the orders that have arrived, a lender
    counts as b²/(b + n) more, where b is `borrowed_orders`.
    """
    is_open, group = sample.is_open, sample.group[sample.is_open]
    arrived = sample.sums(~is_open)
    borrowed, lent, lent_square = np.zeros((3, sample.size))
    if lender:
        borrowed = LEAD_TIMES.borrowed_orders**2 / (LEAD_TIMES.borrowed_orders + arrived)
        lent, lent_square = borrowed * lender.mean, borrowed * (lender.mean**2 + lender.std**2)
    first, second = np.where(is_open, 0.0, [sample.days, sample.days**2])
    total = arrived + borrowed
    for _ in range(1 + LEAD_TIMES.rounds * bool(is_open.any())):
        mean = (sample.sums(first) + lent) / total
        variance = np.maximum((sample.sums(second) + lent_square) / total - mean**2, 0)
        # A lender's spread already allows for what is not known.
        std = np.sqrt(variance if lender else _next_variance(mean, variance, arrived))
        # A tail longer than the exponential's would feed on itself from round to round.
        spread = np.minimum(std, mean)
        first[is_open], second[is_open] = _moments_beyond(mean[group], spread[group], sample.days[is_open])
        total = np.bincount(sample.group, sample.weight, sample.size) + borrowed
    return mean, std


def _next_variance(mean: Floats, variance: Floats, orders: Floats) -> Floats:
    """(n·s² + ν·(c·m)²)/(n − 1 + ν) × (1 + 1/n), for n orders and a prior cv of c that is worth ν.

    The first factor is the posterior scale of a normal sample's variance, and the second adds the error of its mean
    (Gelman and others, Bayesian Data Analysis, chapter 3).
    """
    count, prior = np.maximum(orders, 1), LEAD_TIMES.prior_orders
    scale = (count * variance + prior * (LEAD_TIMES.prior_cv * mean) ** 2) / (count - 1 + prior)
    return np.asarray(scale * (1 + 1 / count))


def _moments_beyond(mean: Floats, std: Floats, age: Floats) -> tuple[Floats, Floats]:
    """E[L | L > a] and E[L² | L > a] for a gamma with shape k and scale θ.

    With h = θ·a·f(a)/P(L > a), integration by parts gives kθ + h, and (k + 1)·θ·E[L | L > a] + a·h.
    """
    mean, std = np.maximum(mean, _HALF_A_DAY), np.maximum(std, _HALF_A_DAY)
    shape, scale = (mean / std) ** 2, std**2 / mean
    scaled = age / scale
    tail = special.gammaincc(shape, scaled)
    excess = scale * np.exp(special.xlogy(shape, scaled) - scaled - special.gammaln(shape)) / tail
    # So far out that the tail underflows, what remains is exponential.
    excess = np.where(tail > 1e-290, excess, age + scale - mean)
    return mean + excess, (mean + scale) * (mean + excess) + age * excess


def _overdue_after(lines: OrderLines, group: Ints, size: int) -> Floats:
    """The age in days beyond which an open order is unlike any that arrived."""
    arrived = ~lines.is_open
    count, total, squares = (np.bincount(group, arrived * lines.days**power, size) for power in range(3))
    mean = total / count
    usual = mean + LEAD_TIMES.overdue_stds * np.sqrt(np.maximum(squares / count - mean**2, 0))
    return np.asarray(LEAD_TIMES.overdue_factor * usual + LEAD_TIMES.overdue_grace_days)


def _largest(group: Ints, values: Floats, size: int) -> Floats:
    largest = np.full(size, -np.inf)
    np.maximum.at(largest, group, values)
    return largest
