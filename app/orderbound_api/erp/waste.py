"""Keep an ERP's scheduler from buying what would be thrown away. Its rules know nothing of a shelf life."""

import math
from collections.abc import Iterator

from orderbound import Notice, Replenishment
from orderbound_api.erp.records import Item, Levels

# A rule may buy this many times what Orderbound's own orders would.
_TOLERATED = 1.1


def highest_maximum(item: Item, answer: Replenishment) -> float:
    """A rule fills up to its maximum, so all of that must sell before it expires or the scheduler stops counting it."""
    if answer.shelf_life_days is None:
        return math.inf
    return _daily_demand(answer) * _days_counted(item, answer, answer.shelf_life_days)


def wasteful_rule(item: Item, answer: Replenishment, levels: Levels) -> Notice | None:
    """Why even the lowest levels that meet the aim would buy too much, if they would."""
    if not (expiry := item.expiry) or not levels.maximum or not expiry.days_ahead:
        return None
    within = "at any time" if math.isinf(expiry.days_ahead) else f"within {expiry.days_ahead:g} days"
    cause = f"the ERP's scheduler counts no lot that expires {within}"
    remedy = f"{expiry.remedy}use --draft-orders and remove any rule that it has"
    if (life := answer.shelf_life_days) is None:
        message = f"{cause}, and may buy its stock again and again; enter its shelf life, or {remedy}"
        return Notice("rule_would_waste", message) if expiry.horizon_days else None
    # Whatever sells, the scheduler buys the whole minimum again each time that it stops counting it.
    review = max(answer.review_days, 1)
    days = math.ceil(_days_counted(item, answer, life) / review) * review
    bought = _daily_demand(answer) * days * (1 + (answer.expected_waste / answer.mean if answer.mean else 0))
    if life > expiry.days_ahead and levels.minimum <= _TOLERATED * bought:
        return None
    return Notice("rule_would_waste", f"it keeps {life:g} days, and {cause}, so a rule would buy too much; {remedy}")


def miscounted_lots(item: Item, answer: Replenishment, expected_order: float) -> Iterator[Notice]:
    """The scheduler goes by a lot's date alone, and not by whether it will sell in time."""
    unsold, difference = item.expired + answer.expiring, expected_order - answer.order_quantity
    if abs(item.left_out - unsold) > item.precision / 2 and (item.left_out - unsold) * difference > 0:
        cause = f"{unsold:g} of its stock expires unsold, but the ERP's scheduler leaves out {item.left_out:g}"
        effect = f"so it orders {expected_order:g} and not {answer.order_quantity:g}"
        yield Notice("lots_miscounted", f"{cause}, {effect}; correct that order, or use --draft-orders")


def _days_counted(item: Item, answer: Replenishment, life: float) -> float:
    """From the day that a unit is ordered, if it does not sell."""
    return answer.lead_time_days + max(life - (item.expiry.days_ahead if item.expiry else 0), 0)


def _daily_demand(answer: Replenishment) -> float:
    span = answer.lead_time_days + answer.review_days
    return answer.span_mean / span if span else 0.0
