"""Follow a chain's order_quantity through random demand, in a loop that shares no code with the library."""

from dataclasses import dataclass

import numpy as np

import orderbound


@dataclass
class Followed:
    """By place."""

    fill_rate: np.ndarray
    service_level: np.ndarray
    stock: np.ndarray
    short: np.ndarray
    stated: dict
    closing: np.ndarray
    orders: np.ndarray
    """These two are by period, shop and place."""


def follow(places, draw, shops=60, periods=60, warm_up=15, decide=orderbound.replenishments, **defaults):
    """`places` are weekly rows of one sku. `draw(random, shops)` gives a period's demand, by shop and place."""
    random, count = np.random.default_rng(0), len(places)
    names = [place["location"] for place in places]
    source = np.array([names.index(place["supplied_by"]) if "supplied_by" in place else -1 for place in places])
    leads = np.array([place["lead_time_days"] // 7 for place in places])
    cycles = np.array([place.get("review_days", 7) // 7 for place in places])
    stock, due = np.zeros((shops, count)), np.zeros((shops, count, periods + leads.max()))
    stock += [place.get("on_hand", 0) for place in places]
    closing, orders = np.zeros((2, periods, shops, count))
    entered, left, totals = stock.sum(), 0.0, np.zeros((5, count))
    for now in range(periods):
        stock, due[:, :, now] = stock + due[:, :, now], 0
        rows = [
            place | {"sku": str(shop), "on_hand": stock[shop, at], "arrivals": due[shop, at, now : now + leads[at]]}
            for shop in range(shops)
            for at, place in enumerate(places)
        ]
        answers = decide(rows, period="week", review_days=7, **defaults)
        order = answers.columns["order_quantity"].reshape(shops, count) * (now % cycles == 0)
        for at in np.flatnonzero(source >= 0):
            stock[:, source[at]] -= order[:, at]
        shipped = np.array([order[:, source == at].sum(axis=1) for at in range(count)]).T
        assert (stock[shipped > 0] >= -1e-9).all(), "a source shipped more than it had"
        due[:, np.arange(count), now + leads] += order

        demand = draw(random, shops)
        sold = np.minimum(demand, np.maximum(stock, 0))
        taken = sold if defaults.get("lost_sales") else demand
        stock -= taken
        entered, left = entered + order[:, source < 0].sum(), left + taken.sum()
        assert np.isclose(stock.sum() + due.sum(), entered - left), "units were made or lost"
        closing[now], orders[now] = stock, order
        short = demand - sold if defaults.get("lost_sales") else np.maximum(-stock, 0)
        if now >= warm_up:
            totals += np.mean([demand, sold, short <= 1e-9, np.maximum(stock, 0), short], axis=1)
    demand, sold, good, held, short = totals / (periods - warm_up)
    stated = {name: column[:count] for name, column in answers.columns.items()}
    return Followed(sold / np.where(demand > 0, demand, np.nan), good, held, short, stated, closing, orders)


def gamma(means, cv):
    return lambda random, shops: random.gamma(cv**-2, cv**2, (shops, len(means))) * means


def poisson(means):
    return lambda random, shops: random.poisson(means, (shops, len(means))).astype(float)
