"""The supplier and lead time of an item whose terms depend on how much is ordered."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from orderbound import Notice
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import STOCKED_ITEM
from orderbound_api.erp.records import Item, total

_ORDER_SIZE = ("review_days", "lot_size", "min_order")


def at_usual_order(item: Item, first: date, last: date, query: Mapping[str, Any], *, is_drafted: bool = False) -> Item:
    """The item has sales between these days. Its usual order is a review interval's demand, or its lot if larger."""
    supply = item.supply
    if all(tier.lead_time_days == supply.lead_time_days for tier in supply.tiers):
        return item
    start = min(flow.day for flow in item.demand if flow.day >= first)
    daily = total(item.demand, start, last) / ((last - start).days + 1)
    policy = Items.one({name: query[name] for name in _ORDER_SIZE if name in query}, STOCKED_ITEM)
    review_days, lot, least = (float(np.nan_to_num(policy[name][0])) for name in _ORDER_SIZE)
    quantity = max(daily * (review_days or 1), lot, supply.min_order or least)
    usual = supply.at(quantity)
    message = f"its lead time depends on how much is ordered, and is that of an order of {quantity:.6g}"
    warning = Notice("price_tiers", f"{message}; for one lead time at any size, choose a vendor's line on its rule")
    sizes = supply
    if is_drafted:
        # A scheduler chooses the supplier once it knows the quantity. A draft's quantity must suit its supplier.
        offer = usual.party, usual.purchase_unit
        sizes = next(tier for tier in (supply, *supply.tiers) if (tier.party, tier.purchase_unit) == offer)
    supply = replace(usual, pack_size=sizes.pack_size, min_order=sizes.min_order, tiers=supply.tiers)
    return replace(item, supply=supply, warnings=[*item.warnings, warning])
