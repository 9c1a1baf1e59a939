"""How a replay decides its orders: by each item's aim or a stock plan, and within the suppliers' rules."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats
from orderbound.decision import Batch, no_progress
from orderbound.fields.items import Items
from orderbound.forecasting.survey import Survey
from orderbound.model.order_rules import round_down
from orderbound.model.stock import StockState
from orderbound.model.suppliers import Supplier, group_items
from orderbound.optimize.stock_plan.planning import plan_levels, survey_for_plan
from orderbound.optimize.supplier_orders.fitting import fit_orders
from orderbound.policies.spreadsheet import Spreadsheet
from orderbound.stocking.deciding import Decided, by_own_aims
from orderbound.stocking.reading import survey_of


@dataclass(frozen=True)
class ReplayBuyer:
    as_plan: bool
    listed: dict[str, Supplier]
    """Those that have a minimum or a maximum."""

    def survey(self, then: Batch) -> Survey:
        return survey_for_plan(then) if self.as_plan else survey_of(then)

    def levels(self, then: Batch) -> Iterable[Decided]:
        return plan_levels(then, no_progress).parts if self.as_plan else by_own_aims(then, no_progress, explain=False)

    def orders(self, then: Batch, parts: list[Decided]) -> Floats:
        if not self.listed:
            return np.concatenate([part.order.quantity for part in parts])
        return fit_orders(then.items, parts, group_items(then.items, self.listed)[0]).quantity

    def spreadsheet_orders(self, then: Batch, sheets: Iterable[tuple[Spreadsheet, StockState]]) -> list[Floats]:
        suppliers = group_items(then.items, self.listed)[0] if self.listed else []
        return [_as_a_planner_would(then.items, suppliers, *sheet) for sheet in sheets]


def _as_a_planner_would(items: Items, suppliers: list[Supplier], sheet: Spreadsheet, stock: StockState) -> Floats:
    """Under a minimum, add equal days of demand to every line. Over a maximum, cut every line by the same share."""
    order, need, rate = sheet.order(stock), sheet.need(stock), sheet.mean * (sheet.rules.most > 0)
    ones, cost, size, weight = (
        np.ones(items.size),
        *(items.get(name, 0.0) for name in ("unit_cost", "unit_size", "unit_weight")),
    )
    for supplier in suppliers:
        rows = np.array(supplier.rows)
        rules = sheet.rules.take(rows)
        for least, measure in ((supplier.min_value, cost[rows]), (supplier.min_units, ones[rows])):
            if 0 < order[rows] @ measure < least and rate[rows] @ measure > 0:
                # It waits while the lines that are above their levels outweigh those that are below.
                days = (least - order[rows] @ measure) / (rate[rows] @ measure)
                order[rows] = rules.covering(order[rows] + days * rate[rows]) * (need[rows] @ measure > 0)
        for most, measure in ((supplier.max_units, ones), (supplier.max_volume, size), (supplier.max_weight, weight)):
            if (total := order[rows] @ measure[rows]) > most:
                cut = round_down(order[rows] * most / total, rules.pack)
                order[rows] = np.where(cut >= rules.least, cut, cut * np.isnan(rules.least))
    return order
