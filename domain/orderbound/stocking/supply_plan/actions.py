"""What to do today about open orders and stock. An item that is fine has nothing."""

import numpy as np

from orderbound.arrays import Floats, clamp, positive_part, present, tidy
from orderbound.demand.spans import demand_over
from orderbound.fields.vocabulary import RECEIPTS
from orderbound.model.order_rules import round_down
from orderbound.stocking.supply_plan.records import Action
from orderbound.stocking.supply_plan.situation import Found, Situation
from orderbound.stocking.supply_plan.transfers import find_transfers

# Moving an order by less than this is not worth asking the supplier.
_LEAST_DAYS_TO_POSTPONE = 28
# Enough to find a day within a year.
_HALVINGS = 12


def find_actions(situation: Situation) -> list[list[Action]]:
    """For each item, largest value first."""
    cancelled, items = _beyond_need(situation), situation.items
    transfers, moved = list(find_transfers(situation)), np.zeros(items.size)
    for row, _, quantity, _ in transfers:
        moved[row] += quantity
    every = (
        iter(transfers),
        _expedited(situation),
        _cancelled(situation, cancelled),
        _postponed(situation, cancelled),
        _idle(situation, moved),
        _expiring(situation),
    )
    found: list[list[Action]] = [[] for _ in range(items.size)]
    for row, code, quantity, message in (action for actions in every for action in actions):
        if not items.report.failed[row]:
            value = float(f"{quantity * items['unit_cost'][row]:.12g}")
            found[row].append(Action(code, message, float(f"{quantity:.10g}"), value if value == value else None))
    return [sorted(actions, key=by_value) for actions in found]


def by_value(action: Action) -> float:
    """A key that puts the largest first. With no unit_cost, a unit counts as 1."""
    return -(action.quantity if action.value is None else action.value)


def _expedited(situation: Situation) -> Found:
    """Orders that could meet a shortage which no new order can, if that is more than the aim allows."""
    inventory, steps, (rows, due, units) = situation.inventory, situation.steps, situation.open_orders
    gap_ends = steps.take(rows).step_of(np.minimum(due, inventory.schedule.lead_time[rows]))
    shortage = np.vstack([np.zeros(inventory.size), situation.shortage]) + positive_part(
        -situation.on_hand - situation.expiring[0]
    )
    short = shortage[np.minimum(gap_ends, len(shortage) - 1), rows] * (due > 0)
    wanted = np.flatnonzero(
        (short > situation.allowed_shortage[rows]) & situation.items.has("arrivals", RECEIPTS)[rows]
    )
    first_short = np.maximum((shortage[:, rows[wanted]] > 0).argmax(axis=0) - 1, 0) / steps.per_period[rows[wanted]]
    met = np.zeros(inventory.size)
    for order, due_date, run_out in zip(
        wanted, situation.date(rows[wanted], due[wanted]), situation.date(rows[wanted], first_short), strict=True
    ):
        row = rows[order]
        if (quantity := min(units[order], np.ceil(short[order] - met[row]))) > 0:
            met[row] += quantity
            message = (
                f"stock runs out on {run_out}; ask for {quantity:g} of the {units[order]:g} due on {due_date} by then"
            )
            yield row, "expedite", quantity, message


def _beyond_need(situation: Situation) -> Floats:
    """For each open order, in whole packs. A least order may have to be bought whole, so it counts as needed."""
    (rows, _, units), rules = situation.open_orders, situation.inventory.rules
    needed = clamp(situation.most_needed[rows] - situation.ahead, 0.0, units - situation.spoilt)
    kept = np.where(needed > 0, np.fmax(needed, rules.least[rows]), 0.0)
    return np.where(kept > 0, round_down(positive_part(units - kept), rules.pack[rows]), units)


def _cancelled(situation: Situation, cancelled: Floats) -> Found:
    (rows, due, units), dated = situation.open_orders, situation.items.has("arrivals", RECEIPTS)
    reason = np.select(
        [situation.yearly_demand <= 0, np.bincount(rows, situation.spoilt, len(dated)) > 0],
        ["not sell, since the item has stopped", "expire before they sell"],
        "not be needed within a year",
    )
    wanted = np.flatnonzero((cancelled > 0) & dated[rows])
    for order, date in zip(wanted, situation.date(rows[wanted], due[wanted]), strict=True):
        message = f"{cancelled[order]:g} of the {units[order]:g} due on {date} will {reason[rows[order]]}; cancel them"
        yield rows[order], "cancel", cancelled[order], message
    undated = np.bincount(rows, cancelled, len(dated)) * ~dated
    for row in np.flatnonzero(undated).tolist():
        yield row, "cancel", undated[row], f"{undated[row]:g} of those on order will {reason[row]}; cancel them"


def _postponed(situation: Situation, cancelled: Floats) -> Found:
    """Orders that come while the stock is above the level, and long before it falls to the safety stock."""
    inventory, (rows, due, units) = situation.inventory, situation.open_orders
    wanted = np.flatnonzero((cancelled < units) & situation.items.has("arrivals", RECEIPTS)[rows])
    wanted = wanted[situation.ahead[wanted] > positive_part(situation.level[rows[wanted]])]
    own, ahead = inventory.take(rows[wanted]), situation.ahead[wanted]

    def demand_until(time: Floats) -> Floats:
        return demand_over(own.demand, time).mean + own.bookings.between(0.0, time)

    level = positive_part(situation.level[rows[wanted]])
    needed, step = np.zeros(len(wanted)), situation.steps.year[rows[wanted]]
    for _ in range(_HALVINGS):
        step = step / 2
        needed += step * (demand_until(needed + step) <= ahead - positive_part(level - own.protection.mean))
    worth_asking = np.maximum(own.schedule.protection_interval, _LEAST_DAYS_TO_POSTPONE / own.schedule.period_days)
    early = (needed - due[wanted] > worth_asking) & (ahead - demand_until(due[wanted]) > level)
    wanted, needed = wanted[early], needed[early]
    dates = zip(situation.date(rows[wanted], due[wanted]), situation.date(rows[wanted], needed), strict=True)
    for order, (due_date, date) in zip(wanted, dates, strict=True):
        quantity = units[order] - cancelled[order]
        message = f"{quantity:g} due on {due_date} are not needed until {date}; ask for them later"
        yield rows[order], "postpone", quantity, message


def _idle(situation: Situation, moved: Floats) -> Found:
    """Of the stock that no transfer takes."""
    yearly, on_hand, rules = situation.yearly_demand, situation.on_hand, situation.inventory.rules
    # The last pack of a slow mover is no excess.
    pack = np.where(present(rules.pack), np.minimum(rules.pack, yearly), 0.0)
    excess = tidy(on_hand - moved - situation.most_needed, np.abs(on_hand))
    for row in np.flatnonzero(excess > pack).tolist():
        if yearly[row] > 0:
            message = f"{on_hand[row]:g} on hand last {on_hand[row] / yearly[row]:.1f} years; return, move or mark down"
            yield row, "excess", excess[row], f"{message} the {excess[row]:g} that will not sell within one"
        else:
            yield row, "dead", excess[row], f"{on_hand[row]:g} are on hand and none are expected to sell; clear them"


def _expiring(situation: Situation) -> Found:
    units, first_expiry = situation.expiring
    rows = np.flatnonzero((units > 0) & ~situation.items.report.failed)
    last_days = situation.date(rows, positive_part(first_expiry[rows] - 1 / situation.steps.period_days[rows]))
    for row, date in zip(rows.tolist(), last_days, strict=True):
        message = f"{round(units[row], 2):.10g} will expire before they sell, the first after {date}"
        yield row, "expiring", units[row], f"{message}; mark them down or move them"
