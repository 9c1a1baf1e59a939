"""Each item's plan as a record, and the spend and the actions of them all."""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from orderbound.answers.batch import Answers
from orderbound.arrays import Floats, Objects, clamp, objects, quietly, tidy, with_nulls
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import LABELS, NOTES
from orderbound.model.suppliers import supplier_key
from orderbound.stocking.deciding import Decided
from orderbound.stocking.receipts import open_orders
from orderbound.stocking.records import Replenishment
from orderbound.stocking.replenishment import answer_replenishments
from orderbound.stocking.supply_plan.actions import by_value, find_actions
from orderbound.stocking.supply_plan.projecting import Projection, project
from orderbound.stocking.supply_plan.records import (
    Action,
    ItemAction,
    ItemPlan,
    PlannedOrder,
    PlannedPeriod,
    Spend,
    SupplyTotals,
)
from orderbound.stocking.supply_plan.situation import Situation
from orderbound.stocking.supply_plan.steps import Steps, read_horizon


@dataclass(frozen=True)
class PlannedPart:
    """A part of a batch as tables, which take far less memory than its records."""

    today: Answers[Replenishment]
    steps: Steps
    projection: Projection
    order_value: Floats
    """By review and item."""
    run_out_date: Objects
    actions: list[list[Action]]

    @classmethod
    @quietly
    def of(cls, decided: Decided) -> "PlannedPart":
        today, items, echelons = answer_replenishments(decided), decided.items, decided.echelons
        if echelons:
            # A row may have failed since the chain was read, and the others cannot be stepped without it.
            failed = (
                np.bincount(echelons.chain.top, items.report.failed & echelons.chain.is_linked)[echelons.chain.top] > 0
            )
            items.report.reject(
                failed, "supplied_by", "linked_item", "a place of its chain has an error; mend that row"
            )
        inventory = replace(decided.inventory, failed=items.report.failed)
        steps = Steps(items["today"], inventory.schedule.period_days, read_horizon(items))
        own = replace(inventory, schedule=echelons.own.schedule) if echelons else inventory
        on_order = open_orders(items, own.schedule)
        found = project(replace(decided, inventory=inventory), steps, on_order)
        value = np.where(found.orders > 0, found.orders * inventory.prices.at(found.orders), 0.0)
        runs_out = found.shortage > 0
        run_out_date = np.where(runs_out[-1], steps.date_of(runs_out.argmax(axis=0) / steps.per_period), np.array(None))
        level, shipped = today.columns["reorder_point"], np.nan_to_num(today.columns["shipped"])
        withheld = decided.order_alone.quantity - decided.order.quantity
        situation = Situation(items, own, steps, level, on_order, found.shortage, echelons, shipped, withheld)
        found = replace(found, shortage=found.shortage[-1:])
        return cls(
            today, steps, found, np.where(value > 0, tidy(value, value), value), run_out_date, find_actions(situation)
        )

    @quietly
    def answers(self) -> Answers[ItemPlan]:
        found, columns = self.projection, self.today.columns
        figures = {
            "run_out_date": self.run_out_date,
            "fill_rate": _fill_rate(found.sampled_shortage.sum(axis=0), found.sampled_demand.sum(axis=0)),
            "actions": objects(self.actions),
            "orders": self._orders(),
            "periods": self._periods(),
        }
        return Answers(ItemPlan, Items(columns, self.today.report), columns | figures)

    def _orders(self) -> Objects:
        found, (rows, reviews) = self.projection, np.nonzero(self.projection.orders.T)
        steps = self.steps.take(rows)
        dates = (steps.date_of(table[reviews, rows]) for table in (found.order_time, found.arrival_time))
        quantities = found.orders[reviews, rows].tolist(), with_nulls(self.order_value[reviews, rows])
        orders, starts = (
            list(map(PlannedOrder, *dates, *quantities)),
            np.searchsorted(rows, np.arange(len(self.today) + 1)),
        )
        return objects(orders[start:stop] for start, stop in itertools.pairwise(starts))

    def _periods(self) -> Objects:
        found, steps, (reviews, rows) = self.projection, self.steps, np.nonzero(self.projection.orders)
        ordered, own = np.zeros(found.demand.shape), steps.take(rows)
        np.add.at(
            ordered, (own.step_of(found.order_time[reviews, rows]) // own.per_period, rows), found.orders[reviews, rows]
        )
        starts = steps.date_of(np.arange(len(ordered), dtype=float)[:, None] + np.zeros(len(self.today)))
        several = np.count_nonzero(found.orders, axis=0) > steps.horizon
        ordered = np.where(several & (ordered > 0), tidy(ordered, ordered), ordered)
        tables = (starts, found.demand, ordered, found.arrivals, found.stock, found.stock_low, found.stock_high)
        fill_rates = _fill_rate(found.sampled_shortage, found.sampled_demand)
        return objects(
            list(
                map(
                    PlannedPeriod,
                    *(table[:count, row].tolist() for table in tables),
                    with_nulls(fill_rates[:count, row]),
                    found.waste[:count, row].tolist(),
                )
            )
            for row, count in enumerate(steps.horizon.astype(int))
        )


def _fill_rate(shortage: Floats, demand: Floats) -> Floats:
    """To four places, which is more than the paths can tell."""
    return np.where(demand > 0, np.round(clamp(1 - shortage / demand, 0.0, 1.0), 4), np.nan)


@quietly
def totals_of(parts: list[PlannedPart]) -> SupplyTotals:
    sums: dict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(2))
    names: dict[str, str | None] = {}
    actions = []
    for part in parts:
        found, columns = part.projection, part.today.columns
        keys = [supplier_key(name) for name in columns["supplier"]]
        names = dict(zip(keys[::-1], columns["supplier"][::-1], strict=True)) | names
        is_bought = np.array([source is None for source in columns["supplied_by"]], dtype=bool)
        reviews, rows = np.nonzero(((found.orders > 0) | (found.expected_order_value != 0)) & is_bought)
        months = (
            part.steps.take(rows)
            .day_of(found.order_time[reviews, rows])
            .astype("datetime64[D]")
            .astype("datetime64[M]")
        )
        suppliers, numbers = np.unique(keys, return_inverse=True)
        cells, cell = np.unique([months.astype(int), numbers[rows]], axis=1, return_inverse=True)
        values = [np.bincount(cell, table[reviews, rows]) for table in (part.order_value, found.expected_order_value)]
        for (month, supplier), own in zip(cells.T.tolist(), np.transpose(values), strict=True):
            sums[str(np.datetime64(month, "M")), suppliers[supplier]] += own
        for row, own_actions in enumerate(part.actions):
            item = {name: columns[name][row] for name in (*LABELS, *NOTES)} if own_actions else {}
            actions += [ItemAction(**vars(action), **item) for action in own_actions]
    spend = [
        Spend(month, names[key] if key else None, _money(planned, 12), _money(expected, 6))
        for (month, key), (planned, expected) in sorted(sums.items())
    ]
    return SupplyTotals(
        _money(math.fsum(planned for planned, _ in sums.values()), 12), spend, sorted(actions, key=by_value)
    )


def _money(value: float, digits: int) -> float | None:
    return float(f"{value:.{digits}g}") if value == value else None
