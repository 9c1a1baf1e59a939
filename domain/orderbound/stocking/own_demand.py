"""Rows that have no customers of their own: a warehouse that only ships, a kit, or an item that was replaced."""

import numpy as np

from orderbound.arrays import Mask
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NO_CUSTOMERS, SPREADS

_AS_LISTS = ("history", "forecast", "quantiles")
OF_DEMAND = (*_AS_LISTS, "mean", *SPREADS, "mad", "sold_out", "promotion", "overrides", "window", "bulk_above")


def has_demand(items: Items) -> Mask:
    return np.asarray((items.has(*_AS_LISTS) | (np.nan_to_num(items["mean"]) != 0)) & ~items.has(NO_CUSTOMERS))


def without_customers(items: Items, rows: Mask) -> Items:
    """Such a row needs no aim, and no method applies to it."""
    items = items.blanked(rows, *OF_DEMAND, "method", "families", "kappa", "demand_min", "demand_max")
    values = {"mean": 0.0, "std": 0.0, NO_CUSTOMERS: 1.0}
    return items.with_columns(**{name: np.where(rows, value, items[name]) for name, value in values.items()})
