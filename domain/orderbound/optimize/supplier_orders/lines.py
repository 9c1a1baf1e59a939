"""Each item's order, with what it would cost to make it larger, smaller or later."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Column, Floats, Ints, Mask, positive_part, taken
from orderbound.fields.items import Items
from orderbound.model.calendar import DAYS_A_YEAR
from orderbound.model.costs import read_costs
from orderbound.model.order_rules import round_up
from orderbound.model.prices import Prices
from orderbound.optimize.supplier_orders.waste import WasteCurves
from orderbound.stocking.deciding import Decided, by_part
from orderbound.stocking.projection import Shortage

# The shares of a line's quantity that may be cut, at which the shortage is known. They crowd where it rises fastest.
CUTS: Floats = 1 - np.linspace(1, 0, 25) ** 1.5


@dataclass(frozen=True)
class Lines:
    """What a supplier's rules need to know of each item."""

    quantity: Floats
    """What the item would order by itself; 0 if it failed."""
    pack: Floats
    """0 for any quantity."""
    least: Floats
    most: Floats
    """0 for an item that is not to be bought today."""
    prices: Prices
    unit_size: Floats
    unit_weight: Floats
    holding: Floats
    """The cost of keeping a unit for a day."""
    daily_demand: Floats
    review_days: Floats
    life_days: Floats
    surplus: Floats
    """How far the position stands above the item's level, once `quantity` is ordered."""
    shortages: Floats
    """A row for each item: its expected shortage after each of the CUTS, if its supplier has a maximum."""
    underage: Floats
    """The cost of a unit short, if costs set the order."""
    strictness: Floats
    """What a unit short weighs where not all lines have costs: 20 for a target of 0.95, and 100 for 0.99."""
    failed: Mask
    margin: Floats
    """What a unit short costs, even if a target sets the order."""
    waste: WasteCurves | None

    @classmethod
    def of(cls, items: Items, parts: list[Decided], capped: Mask) -> "Lines":
        """`capped` marks the items whose supplier has a maximum."""
        found = [_columns(part, capped[rows]) for part, rows in by_part(parts)]
        columns = {name: np.concatenate([part[name] for part in found]) for name in found[0]}
        overage = columns.pop("daily_overage")
        by_price = _or_typical(items["unit_cost"]) * _or_typical(items["annual_holding_rate"])
        return cls(
            **columns,
            prices=Prices.of(items.copy()),
            unit_size=items["unit_size"],
            unit_weight=items["unit_weight"],
            holding=overage if (overage > 0).all() else by_price / DAYS_A_YEAR,
            margin=read_costs(items.copy()).underage,
            waste=WasteCurves.of([replace(part.inventory, failed=part.items.report.failed) for part in parts]),
        )

    def value(self, quantity: Floats) -> Floats:
        return quantity * self.prices.at(quantity)

    def take(self, rows: Ints) -> "Lines":
        return taken(self, rows)


def _columns(part: Decided, capped: Mask) -> dict[str, Column]:
    inventory = replace(part.inventory, failed=part.items.report.failed)
    rules, aim, failed, schedule = inventory.rules, inventory.aim, inventory.failed, inventory.schedule
    quantity = np.where(failed, 0.0, part.order.quantity)
    shortages = np.zeros((len(quantity), len(CUTS)))
    if len(rows := np.flatnonzero(capped & (quantity > 0))):
        curve = Shortage.of(inventory.take(rows))
        shortages[rows] = np.transpose([curve.loss(quantity[rows] * (1 - cut)) for cut in CUTS])
    free = inventory.stock.position - inventory.booked_in_lead_time - inventory.booked_in_review
    # A price break may have raised the rules' least order, and a supplier's limit comes before that.
    least = np.fmax(round_up(part.items.get("min_order", 0.0), rules.pack), rules.pack)
    return {
        "quantity": quantity,
        "pack": np.nan_to_num(rules.pack),
        "least": np.nan_to_num(least),
        "most": np.where(failed | (schedule.wait > 0), 0.0, rules.most),
        "daily_demand": np.nan_to_num(inventory.usual_review_mean / (schedule.review * schedule.period_days)),
        "review_days": schedule.review * schedule.period_days,
        "life_days": part.items.get("shelf_life_days", np.inf),
        "surplus": np.nan_to_num(np.where(quantity > 0, quantity - part.order.need, positive_part(free - part.level))),
        "shortages": shortages,
        "underage": aim.costs.underage,
        "daily_overage": inventory.overage_with_waste / schedule.period_days,
        "strictness": np.fmax(
            np.fmax(1 / (1 - aim.target), 1 + np.minimum(aim.costs.underage / inventory.overage_with_waste, 1e9)), 1.0
        ),
        "failed": failed,
    }


def _or_typical(values: Floats) -> Floats:
    """Only ratios between items matter, so one that gives no value, or 0, takes the median of those that do."""
    given = values > 0
    return np.where(given, values, np.median(values[given]) if given.any() else 1.0)
