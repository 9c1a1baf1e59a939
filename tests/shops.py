"""A plain loop that follows order_quantity, and shares no code with the simulator."""

import numpy as np

import orderbound


def follow(item, draw, random, *, shops=300, reviews=40, decide=orderbound.replenishments):
    """The fill rate, service level and mean stock of many shops. `item` counts in days, and `draw` gives one day.

    An uncertain lead time is a gamma, rounded to days. An order is shown at its promised date, or as due now if late.
    """
    lead, review, spread = item["lead_time_days"], item.get("review_days", 1), item.get("lead_time_std_days", 0)
    step = max(item.get(name, 0) for name in ("pack_size", "lot_size", "min_order"))
    first = lead + review * (8 + int(2 * (lead + 2 * spread + step / item["mean"]) / review))
    end = first + reviews * review
    placed, comes = np.zeros((2, shops, end + lead))
    placed[:, :lead], comes[:, :lead] = np.floor(0.9 * item["mean"]), np.arange(lead)
    stock = np.floor(random.uniform(1, 2, shops) * review * item["mean"] + random.uniform(0, step, shops))
    served, wanted, held = np.zeros((3, end, shops))
    for now in range(end):
        if now % review == 0:
            open_orders = placed * (comes >= now)
            arrivals = open_orders[:, now : now + max(lead, 1)].copy()
            arrivals[:, 0] += open_orders[:, :now].sum(axis=1)
            answers = decide({"on_hand": stock, "arrivals": list(arrivals)}, period="day", **item)
            takes = np.round(random.gamma((lead / spread) ** 2, spread**2 / lead, shops)) if spread else lead
            placed[:, now + lead], comes[:, now + lead] = answers.columns["order_quantity"], now + takes
        stock = stock + (placed * (comes == now)).sum(axis=1)
        wanted[now] = draw(shops)
        served[now] = np.clip(stock, 0, wanted[now])
        stock = stock - (served[now] if item["lost_sales"] else wanted[now])
        held[now] = np.maximum(stock, 0)
    short = (served < wanted - 1e-9)[first:].reshape(reviews, review, shops).any(axis=1)
    return served[first:].sum() / wanted[first:].sum(), 1 - short.mean(), held[first:].mean(), answers[0]


def gamma(item, random):
    return lambda size: random.gamma((item["mean"] / item["std"]) ** 2, item["std"] ** 2 / item["mean"], size)
