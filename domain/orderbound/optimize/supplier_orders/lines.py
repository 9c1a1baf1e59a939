"""Each item's order, with what it would cost to make it larger, smaller or later."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Column, Floats, Ints, Mask
from orderbound.fields.items import Items
from orderbound.stocking.deciding import Decided
from orderbound.stocking.projection import Shortage

# The shares of a line's quantity that may be cut, at which the shortage is known. They crowd where it rises fastest.
CUTS: Floats = 1 - np.linspace(1, 0, 25) ** 1.5
# A line cannot wait if that would multiply the chance of a stock-out that its aim accepts by this much.
_RISK_FACTOR = 3.0


@dataclass(frozen=True)
class Lines:
    """What a supplier's rules need to know of each item."""

    quantity: Floats
    """What the item would order by itself; 0 if it failed."""
    pack: Floats
    """0 for any quantity."""
    least: Floats
    most: Floats
    """0 for an item that is not to be bought."""
    unit_cost: Floats
    holding: Floats
    """The cost of keeping a unit, in any one measure."""
    daily_demand: Floats
    surplus: Floats
    """The stock that `quantity` is expected to leave when the next order arrives."""
    urgent: Mask
    """It cannot wait for the next review."""
    shortages: Floats
    """A row for each item: its expected shortage after each of the CUTS, if its supplier has a maximum."""
    underage: Floats
    """The cost of a unit short, if costs set the order."""
    strictness: Floats
    """What a unit short weighs where not all lines have costs: 20 for a target of 0.95, and 100 for 0.99."""
    failed: Mask

    @classmethod
    def of(cls, items: Items, parts: list[Decided], capped: Mask) -> "Lines":
        """`capped` marks the items whose supplier has a maximum."""
        masks = np.split(capped, np.cumsum([part.items.size for part in parts])[:-1])
        found = [_columns(part, mask) for part, mask in zip(parts, masks, strict=True)]
        columns = {name: np.concatenate([part[name] for part in found]) for name in found[0]}
        cost = items["unit_cost"]
        holding = _or_typical(cost) * _or_typical(items["annual_holding_rate"])
        return cls(**columns, unit_cost=cost, holding=holding)

    def take(self, rows: Ints) -> "Lines":
        return Lines(**{name: column[rows] for name, column in vars(self).items()})


def _columns(part: Decided, capped: Mask) -> dict[str, Column]:
    inventory, order = replace(part.inventory, failed=part.items.report.failed), part.order
    rules, aim, failed, curve = inventory.rules, inventory.aim, inventory.failed, Shortage.of(inventory)
    quantity, need = np.where(failed, 0.0, [order.quantity, order.need])
    accepted, if_waiting = 1 - curve.cdf(np.minimum(need, quantity)), 1 - curve.cdf(0 * need)
    shortages = np.zeros((len(quantity), len(CUTS)))
    if len(rows := np.flatnonzero(capped & (quantity > 0))):
        some = curve.take(rows)
        shortages[rows] = np.transpose([some.loss(quantity[rows] * (1 - cut)) for cut in CUTS])
    too_risky = if_waiting > np.minimum(_RISK_FACTOR * accepted, 0.5)
    return {
        "quantity": quantity,
        "pack": np.nan_to_num(rules.pack),
        "least": np.nan_to_num(rules.least),
        "most": np.where(failed, 0.0, rules.most),
        "daily_demand": inventory.daily_demand,
        "surplus": curve.leftover(quantity),
        "urgent": (quantity > 0) & (too_risky | (inventory.stock.position <= 0)),
        "shortages": shortages,
        "underage": aim.costs.underage,
        "strictness": np.fmax(np.fmax(1 / (1 - aim.target), 1 + aim.costs.underage / aim.costs.overage), 1.0),
        "failed": failed,
    }


def _or_typical(values: Floats) -> Floats:
    """Only ratios between items matter, so one that gives no value, or 0, takes the median of those that do."""
    given = values > 0
    return np.where(given, values, np.median(values[given]) if given.any() else 1.0)
