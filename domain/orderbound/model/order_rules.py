"""Order rules: which orders may be placed, and which of them is best."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, at_most, clamp, present, some, taken, tidy
from orderbound.distributions.curves.base import LossCurve
from orderbound.fields.items import Items
from orderbound.model.costs import Costs
from orderbound.model.stock import STOCK_FIELDS
from orderbound.roots import least_level

RULE_FIELDS = (*STOCK_FIELDS, "discontinued", "pack_size", "min_order", "max_order", "fixed_order_cost")
# 2.1/0.3 is a hair above 7, and must not become 8 packs.
_PACK_TOLERANCE, _TOLERANCE_A_PACK = 1e-10, 2e-15
# A target that was solved for is this far from exact, and that must not call for a whole pack.
_TARGET_PRECISION = 1e-12


def round_up(quantity: Floats, pack: Floats) -> Floats:
    """To whole packs, where there is a pack size."""
    return _in_packs(-whole_packs(-quantity / pack), pack, quantity)


def round_down(quantity: Floats, pack: Floats) -> Floats:
    return _in_packs(whole_packs(quantity / pack), pack, quantity)


def whole_packs(packs: Floats) -> Floats:
    """Rounded down, unless only rounding error keeps them under the next whole number."""
    return np.floor(packs + at_most(_PACK_TOLERANCE + _TOLERANCE_A_PACK * np.abs(packs), 0.25))


def _in_packs(packs: Floats, pack: Floats, loose: Floats) -> Floats:
    packed = packs * pack
    return np.where(present(pack), tidy(packed, np.abs(packed)), loose)


@dataclass(frozen=True)
class Rules:
    pack: Floats
    """NaN where any quantity may be ordered."""
    least: Floats
    """The least allowed order, other than none."""
    most: Floats
    """0 for an item that must not be ordered."""
    fixed_cost: Floats
    lifted_from: Floats | None = None
    lifted_to: Floats | None = None
    """A column for each price break. An order between the two is lifted to the second."""

    @property
    def _has_packs(self) -> bool:
        return not np.isnan(np.fmax.reduce(self.pack, initial=np.nan))

    def take(self, rows: Ints) -> "Rules":
        return taken(self, rows)

    def allowed(self, quantity: Floats) -> Floats:
        return clamp(quantity, self.least, self.most)

    def covering(self, need: Floats) -> Floats:
        """The least allowed order that covers the need, or else the largest."""
        packed = need
        if self._has_packs:
            packed = np.fmax(-whole_packs(-need / self.pack) * self.pack, need * np.isnan(self.pack))
        order = self.allowed(packed)
        if self.lifted_from is not None and self.lifted_to is not None:
            for start, end in zip(self.lifted_from.T, self.lifted_to.T, strict=True):
                order = np.where(order >= start, np.maximum(order, end), order)
        # np.where would take five times as long, since the processor cannot foresee which rows order.
        return np.fmax(order * (need > 0), np.zeros(order.shape, order.dtype))

    def least_covering(self, need: Floats) -> Floats:
        """As `covering`, without the binary noise of fractional packs: for an answer rather than a simulation."""
        order = self.covering(need)
        return np.where(present(self.pack), tidy(order, order), order)

    def cheapest(self, need: Floats, position: Floats, curve: LossCurve, costs: Costs, fixed_cost: Floats) -> Floats:
        """G is convex, so only no order and the allowed neighbours of the need can be best."""
        down, up = self.allowed(round_down(need, self.pack)), self.least_covering(need)
        idle, at_down, at_up = (costs.expected(curve, position + order) for order in (0.0, down, up))
        best = np.where(at_up < at_down, up, down)
        # A need that can be met exactly is never worse than no order, though rounding may say so.
        pays = (np.minimum(at_down, at_up) + fixed_cost < idle) | ((best == need) & (fixed_cost == 0))
        return np.where((need > 0) & (costs.underage > 0) & pays, best, 0.0)


def shortfall(target: Floats, position: Floats, mean: Floats) -> Floats:
    """The units from the position up to the target, and 0 where only rounding error parts them."""
    return without_noise(target - position, np.abs([target, position, mean]).max(axis=0))


def without_noise(need: Floats, scale: Floats) -> Floats:
    """`scale` is the largest number that the need was computed from."""
    return np.where(np.abs(need) <= _TARGET_PRECISION * scale, 0.0, tidy(need, scale))


def read_rules(items: Items, pack: Floats) -> Rules:
    min_order, max_order = items.get("min_order", 0.0), items.get("max_order", np.inf)
    least, most = np.fmax(round_up(min_order, pack), pack), round_down(max_order, pack)
    if "max_order" in items:
        message = "max_order must be at least {least}, the least order that min_order and whole packs or lots allow"
        items.report.reject(most < least, "max_order", "no_allowed_order", message, least=least)
    if "discontinued" in items:
        most = np.where(items["discontinued"] == 1, 0.0, most)
    return Rules(pack, least, most, items.get("fixed_order_cost", 0.0))


def reorder_point(curve: LossCurve, costs: Costs, target: Floats, fixed_cost: Floats, wanted: Mask) -> Floats:
    """The position below which ordering up to the target repays the fixed cost."""
    point = np.where(wanted, target, np.nan)
    if some(charged := wanted & (fixed_cost > 0)):
        rows = np.flatnonzero(charged)
        curve, costs, top = curve.take(rows), costs.take(rows), target[rows]
        ceiling = costs.expected(curve, top) + fixed_cost[rows]

        def saving(stock: Floats, subset: Ints) -> Floats:
            return ceiling[subset] - costs.take(subset).expected(curve.take(subset), stock)

        point[rows] = least_level(saving, top, curve.scale)
    return point
