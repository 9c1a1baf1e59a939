"""What shaped each forecast, in words."""

import numpy as np

from orderbound.arrays import Floats, Objects, objects, present
from orderbound.fields.items import Items
from orderbound.forecasting.forecast import Insight
from orderbound.model.calendar import Calendar
from orderbound.problems import Report, quoted

# A smaller effect on the coming period, or trend for each period, is not worth a mention.
_NOTABLE, _NOTABLE_TREND = 0.03, 0.005


def explain(items: Items, insight: Insight | None, dates: Calendar | None) -> tuple[Objects, Objects]:
    """Each history as it was used, as long as the given one; and a list of notices."""
    insight, report = insight or Insight.blank(items.size), Report(items.size)
    used, (raised, lowered, dropped) = np.full(items.size, None), np.zeros((3, items.size))
    for row in np.flatnonzero(present(insight.season)):
        sales: Floats = items["history"][row]
        kept = insight.used[row][-len(sales) :]
        used[row] = history = np.concatenate([sales[: len(sales) - len(kept)], kept])
        raised[row], lowered[row] = (history > sales).sum(), (history < sales).sum()
        dropped[row] = ((sales == 0) & np.isnan(history) & (np.nancumsum(sales) == 0)).sum()
    report.warn(raised > 0, "sell_outs", "{count} period(s) sold out, and count as more than they sold", count=raised)
    message = "{count} period(s) with no sales look like an empty shelf, and are left out"
    report.warn(insight.presumed_sold_out > 0, "presumed_sold_out", message, count=insight.presumed_sold_out)
    report.warn(lowered > 0, "bulk_orders", "{count} lone peak(s) count as less than they sold", count=lowered)
    report.warn(dropped > 0, "launch", "the {count} period(s) before the first sale are left out", count=dropped)
    factors = {
        "season": ("the item's own season", insight.season),
        "catalogue": ("the season and swings of the whole catalogue", insight.common_factor),
        "promotion": ("promotions and events", insight.uplift),
    }
    for code, (cause, factor) in factors.items():
        message = f"the coming period is {{factor}} times an ordinary one, from {cause}"
        report.warn(np.abs(factor - 1) > _NOTABLE, code, message, factor=np.round(factor, 2))
    message = "the level is changing by {percent}% a period, and that is expected to slow"
    report.warn(np.abs(insight.trend) > _NOTABLE_TREND, "trend", message, percent=np.round(100 * insight.trend, 1))
    if dates and dates.period_start:
        ends = dates.starts(items.get("horizon", 1.0).astype(int))
        for event in dates.events:
            first, last = event.days
            coming = event.concerns(items) & (first < ends) & (last >= dates.starts(np.array([0])))
            report.warn(coming, "event", f"{quoted(event.name)} runs from {event.start} to {event.end}")
    notices = report.notices()
    return used, objects(notices.get(row, []) for row in range(items.size))
