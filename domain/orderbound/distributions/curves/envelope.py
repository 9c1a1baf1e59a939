"""The largest loss among a set of families: the exact worst case over their mixtures."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask
from orderbound.distributions.curves.base import LossCurve
from orderbound.distributions.curves.family import FamilyCurve
from orderbound.distributions.families import BIT, form_of, holds, members_of_any
from orderbound.roots import crossing


@dataclass
class Envelope(LossCurve):
    std: Floats
    cv: Floats
    shape: Floats
    families: Ints

    @property
    def scale(self) -> Floats:
        return self.std

    def _each(self, figure: Callable[[LossCurve, Floats], Floats], argument: Floats, among: Ints) -> Floats:
        """A row of figures for each family in `among`, with −∞ where an item's set lacks that family."""
        families = members_of_any(among)
        table = np.full((len(families), len(argument)), -np.inf)
        for line, family in zip(table, families, strict=True):
            rows = holds(self.families, BIT[family.name])
            form = form_of(family, self.cv, self.shape)
            line[rows] = figure(FamilyCurve(self.mean[rows], self.std[rows], form[rows], family), argument[rows])
        return table

    def _losses(self, stock: Floats, among: Ints) -> Floats:
        return self._each(lambda curve, level: curve.loss(level), stock, among)

    def loss(self, stock: Floats) -> Floats:
        return np.asarray(self._losses(stock, self.families).max(axis=0, initial=0.0))

    def cdf(self, stock: Floats) -> Floats:
        losses = self._losses(stock, self.families)
        cdfs = self._each(lambda curve, level: curve.cdf(level), stock, self.families)
        return np.asarray(cdfs.max(axis=0, where=losses == losses.max(axis=0, initial=-np.inf), initial=0.0))

    def area(self, start: Floats, end: Floats) -> Floats:
        """The largest of the families' areas: the worst case of a stock that is spread evenly over this range."""
        edges = np.column_stack([start, end])
        areas = self._each(lambda curve, edge: curve.area(edge[:, 0], edge[:, 1]), edges, self.families)
        return np.asarray(areas.max(axis=0, initial=0.0))

    def stock_for_service(self, level: Floats) -> Floats:
        return np.asarray(self._each(LossCurve.stock_for_service, level, self.families).max(axis=0, initial=-np.inf))

    def quantile(self, odds: Floats) -> Floats:
        """One family's own quantile, or the kink between two neighbouring ones.

        A family's cost rises beyond its own quantile. So the worst cost stops falling at the first stock at
        which a family that has passed its quantile has the largest loss.
        """
        own = self._each(lambda curve, argument: curve.quantile(argument), odds, self.families)
        among = np.bitwise_or.reduce(self.families, keepdims=True)

        def lead(losses: Floats, passed: Mask) -> Floats:
            ahead = losses.max(axis=0, where=passed, initial=-np.inf)
            return np.asarray(ahead - losses.max(axis=0, where=~passed, initial=-np.inf))

        losses_at = [self._losses(candidate, among) for candidate in own]
        leads = np.array([lead(losses, own <= candidate) for candidate, losses in zip(own, losses_at, strict=True)])
        upper = own.min(axis=0, where=(own > -np.inf) & (leads >= 0), initial=np.inf)
        lower = own.max(axis=0, where=own < upper, initial=-np.inf)

        rows = np.flatnonzero(np.isfinite(lower + upper))
        rows = rows[lead(self.take(rows)._losses(upper[rows], among), own[:, rows] <= lower[rows]) > 0]
        if len(rows):
            kinked, passed = self.take(rows), own[:, rows] <= lower[rows]

            def excess(stock: Floats, subset: Ints) -> Floats:
                return lead(kinked.take(subset)._losses(stock, among), passed[:, subset])

            ends = [(end[rows], excess(end[rows], np.arange(len(rows)))) for end in (lower, upper)]
            upper[rows] = crossing(excess, ends[0], ends[1], kinked.std)
        return np.asarray(upper)
