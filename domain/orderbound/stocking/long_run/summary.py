"""From a simulated long run to its figures. A table has a row for each step, and a column for each path."""

import numpy as np

from orderbound.arrays import Floats, positive_part
from orderbound.simulation.simulator import Served
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.figures import Figures
from orderbound.stocking.long_run.paths import PRECISION, Layout

# Single precision leaves errors of up to this share of the protection interval's demand, which are no shortage.
_ROUNDING = 2e-6


def stacked(steps: list[Served | None]) -> Served:
    sold, stock, waste = zip(*((step.sold, step.stock, step.waste) for step in steps if step), strict=True)
    return Served(np.array(sold), np.array(stock), np.array(waste))


def service_level_of(inventory: Inventory, layout: Layout, demand: Floats, served: Served) -> Floats:
    slack = _by_path(_ROUNDING * inventory.protection.mean, layout)
    ran_short = np.maximum(demand - served.sold, -served.stock) > slack
    in_each_review = ran_short.reshape(layout.reviews, layout.steps_a_review, -1).any(axis=1)
    return 1 - _mean(in_each_review.astype(PRECISION), layout) / layout.reviews_merged


def figures_of(inventory: Inventory, layout: Layout, demand: Floats, served: Served, position: Floats) -> Figures:
    """The first step is one that an order of the usual lead time is delivered in."""
    step, mean_demand = inventory.schedule.review / layout.steps_a_review, _mean(demand, layout)
    fill_rate = np.where(mean_demand > 0, np.clip(1 - _mean(demand - served.sold, layout) / mean_demand, 0, 1), 1.0)
    waste = _mean(np.asarray(served.waste), layout) if layout.life_steps else np.zeros(inventory.size)

    first_period_end = (-1 - layout.lead_steps) % layout.steps_a_period
    at_ends, periods = served.stock[first_period_end :: layout.steps_a_period], np.maximum(step, 1)
    stock, until_expiry = _mean(positive_part(at_ends), layout), waste * (periods - 1) / periods
    if (periods > 1).any():
        # In a step of n periods, sales s out of an even demand D last for n·s/D of them. So the stock at the ends of
        # its periods is on average s·(n·s/D − 1)/2n above that at its own end.
        lasting = np.fmax(_by_path(periods, layout) * (served.sold / demand) - 1, 0)
        stock = stock + _mean(served.sold * lasting, layout) / (2 * periods) + until_expiry
    short = (1 - fill_rate) * inventory.review_mean / inventory.schedule.review
    if not inventory.lost_sales.all():
        net_stock = _mean(at_ends, layout) + mean_demand * (periods - 1) / (2 * periods) + until_expiry
        short = np.where(inventory.lost_sales, short, stock - net_stock)
    return Figures(fill_rate, stock, short, _mean(position, layout), waste / step)


def _mean(table: Floats, layout: Layout) -> Floats:
    """For each item."""
    return np.asarray(table.sum(axis=0).reshape(-1, layout.paths).mean(axis=1, dtype=float) / len(table))


def _by_path(column: Floats, layout: Layout) -> Floats:
    return np.repeat(column.astype(PRECISION), layout.paths)
