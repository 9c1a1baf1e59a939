"""The lead times that an ERP's past receipts show, and where they take the place of the stated ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from orderbound import Notice
from orderbound.fields.items import Items
from orderbound.fields.tables import STOCK_TABLES
from orderbound.fields.vocabulary import STOCKED_ITEM
from orderbound.model.suppliers import with_suppliers_timing
from orderbound.stocking.past_orders import with_past_orders
from orderbound_api.erp.records import Flow, Item, PastOrder

# Purchases that are keyed in when the goods come show no lead time at all.
_LEAST_DAYS = 1.0
_DOUBTS = {
    "few_past_orders": "few of its supplier's orders have arrived, so its spread is mostly assumed; "
    "enter its lead time if you know it",
    "overdue_past_orders": "its supplier has open purchases that are far older than its usual lead time, and count "
    "only in part or not at all; receive or cancel them",
}


@dataclass(frozen=True)
class Past:
    today: date
    orders: Sequence[PastOrder] = ()
    is_preferred: bool = False
    """To a stated lead time."""
    suppliers: Items | None = None
    """Their terms, which may state one."""


def with_real_lead_times(items: Sequence[Item], past: Past, query: Mapping[str, Any]) -> list[Item]:
    """An item that is made, or brought from another warehouse, stays as it is."""
    bought = [item for item in items if item.supply.party is not None]
    if not (bought and past.orders):
        return list(items)
    table = Items.from_records([*map(_record, past.orders)], STOCK_TABLES["past_orders"])
    names = [{"supplier": str(item.supply.party), "sku": str(item.key), "today": past.today} for item in bought]
    unstated, stated = Items.from_records(names, STOCKED_ITEM), _stated(bought, past, query)
    compared, _ = with_past_orders(stated.with_columns(**unstated.columns), table)
    real, _ = with_past_orders(unstated, table)
    doubts, differences, has_stated = real.report.notices(), compared.report.notices(), stated.has("lead_time_days")

    changed = {}
    for row, item in enumerate(bought):
        mean, std = real["lead_time_days"][row].item(), real["lead_time_std_days"][row].item()
        if not mean >= _LEAST_DAYS:
            continue
        item = replace(item, past_lead_time_days=mean)
        if past.is_preferred or not has_stated[row]:
            item = _learnt(item, mean, std, past.today, doubts.get(row, ()))
        elif any(notice.code == "lead_time_differs" for notice in differences.get(row, ())):
            message = (
                f"its supplier's stated {stated['lead_time_days'][row]:g} days are used, but past receipts took "
                f"{mean:.1f}, give or take {std:.1f}; correct them, or add --learn-lead-times"
            )
            item = replace(item, warnings=[*item.warnings, Notice("lead_time_differs", message)])
        changed[item.key] = item
    return [changed.get(item.key, item) for item in items]


def _learnt(item: Item, mean: float, std: float, today: date, doubts: Sequence[Notice]) -> Item:
    days = mean + item.supply.own_days
    # An open order was dated by the stated lead time, or by what had been learnt then. Taken to come after today's
    # order, it would not count, and would be bought again.
    latest = today + timedelta(math.ceil(max(item.supply.lead_time_days or 0, days + std)))
    moves = [
        Flow(min(day, today + timedelta(days)) if quantity > 0 and day <= latest else day, quantity)
        for day, quantity in item.open_moves
    ]
    message = f"its lead time is that of past receipts, which took {mean:.1f} days, give or take {std:.1f}"
    warnings = [*item.warnings, Notice("lead_time_learnt", message), *map(_in_erps_terms, doubts)]
    supply = replace(item.supply, lead_time_days=days, lead_time_std_days=std)
    return replace(item, supply=supply, open_moves=moves, warnings=warnings)


def _in_erps_terms(doubt: Notice) -> Notice:
    return Notice(doubt.code, _DOUBTS.get(doubt.code, doubt.message))


def _record(order: PastOrder) -> dict[str, Any]:
    dates = {"order_date": order.placed, "received_date": order.received}
    return {"supplier": str(order.party), "sku": str(order.key), **dates}


def _stated(items: Sequence[Item], past: Past, query: Mapping[str, Any]) -> Items:
    """The supplier's own days: from the ERP, or else its terms, or else the flag."""
    supplies = [item.supply for item in items]
    records = [
        {"supplier": one.supplier, "lead_time_days": one.lead_time_days and one.lead_time_days - one.own_days}
        for one in supplies
    ]
    default = Items.one({"lead_time_days": query.get("lead_time_days")}, STOCKED_ITEM)
    stated = Items.from_records(records, STOCKED_ITEM).with_defaults(default)
    return with_suppliers_timing(stated, past.suppliers) if past.suppliers else stated
