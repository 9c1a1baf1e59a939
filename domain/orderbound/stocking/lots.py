"""The size of orders: the economic lot, and the price breaks that repay their holding."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, positive_part, present
from orderbound.demand.model import Demand
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NET_COSTS
from orderbound.model.order_rules import Rules, read_rules, round_down, round_up
from orderbound.model.prices import Prices


@dataclass(frozen=True)
class YearlyCosts:
    demand: Floats
    """Units a year."""
    review_demand: Floats
    """Orders are no smaller than this on average, whatever the lot."""
    holding: Floats
    """Of a unit for a year, at its unit_cost; NaN if that is not known."""
    holding_rate: Floats
    """Where holding goes by the price; otherwise NaN."""
    prices: Prices

    @classmethod
    def of(cls, items: Items, demand: Floats, review_demand: Floats, overage: Floats, prices: Prices) -> "YearlyCosts":
        """`overage` is the yearly one of an item that is stocked by costs."""
        rate = items["annual_holding_rate"]
        holding = np.where(present(overage), overage, rate * items["unit_cost"])
        by_price = np.isnan(overage) | ~items.has("holding_cost", *NET_COSTS)
        return cls(demand, review_demand, holding, np.where(by_price, rate, np.nan), prices)

    def holding_at(self, price: Floats) -> Floats:
        return np.where(present(self.holding_rate), self.holding_rate * price, self.holding)

    def total(self, lot: Floats, fixed_cost: Floats) -> Floats:
        """D·p + K·D/Q + h·Q/2, at the price p of an order of Q (Hadley and Whitin 1963, section 2.11)."""
        order = np.fmax(lot, self.review_demand)
        price = self.prices.at(order)
        return self.demand * (price + fixed_cost / order) + self.holding_at(price) * order / 2


def read_pack(items: Items, demand: Demand) -> Floats:
    """NaN where any quantity may be ordered."""
    return items.get("pack_size", np.where(items["lot_size"] % 1 > 0, np.nan, demand.default_pack))


def read_lots(items: Items, pack: Floats, yearly: YearlyCosts) -> tuple[Rules, Floats]:
    """The order rules, and the lot: the given one, or else the economic one, or else 0."""
    report, given, rules = items.report, items["lot_size"], read_rules(items, pack)
    message = "lot_size must be a multiple of pack_size, such as {packed}"
    packed = round_up(given, rules.pack)
    report.reject(packed > round_down(given, rules.pack), "lot_size", "conflict", message, packed=packed)
    wanted = (rules.fixed_cost > 0) & np.isnan(given)
    message = "no economic lot is set: it needs fixed_order_cost, annual_holding_rate and a unit_cost above 0"
    # With a shelf life, waste can be weighed instead.
    unweighed = ~(yearly.holding > 0) & ~items.has("shelf_life_days")
    report.warn(wanted & unweighed, "ignored_field", message)

    lot = np.where(wanted & (yearly.holding > 0) & (yearly.demand > 0), _economic_lot(rules, yearly), given)
    rules = read_rules(items, np.where(present(lot), lot, pack))
    if yearly.prices.breaks:
        message = "price_breaks are not weighed against holding, which needs annual_holding_rate"
        report.warn(items.has("price_breaks") & unweighed, "ignored_field", message)
        rules = _with_breaks_in_reach(_with_best_break(rules, yearly), yearly)
    return rules, np.nan_to_num(lot)


def _economic_lot(rules: Rules, yearly: YearlyCosts) -> Floats:
    """√(2KD/h), as the order rules allow it; or that at a lower price, lifted to its break, if a year costs less."""

    def allowed_near(economic: Floats) -> Floats:
        down, up = rules.allowed(round_down(economic, rules.pack)), rules.least_covering(economic)
        # Yearly cost is proportional to q + economic²/q, so the geometric mean of two lots divides them.
        return np.where(economic**2 <= down * up, down, up)

    lot = allowed_near(np.sqrt(2 * rules.fixed_cost * yearly.demand / yearly.holding))
    for quantity, price in yearly.prices.breaks:
        at_price = allowed_near(np.sqrt(2 * rules.fixed_cost * yearly.demand / yearly.holding_at(price)))
        lot = _cheaper(lot, np.maximum(at_price, rules.least_covering(quantity)), rules, yearly)
    return lot


def _with_best_break(rules: Rules, yearly: YearlyCosts) -> Rules:
    """A break that makes a year cheaper becomes the least order."""
    least = rules.least
    for quantity, _ in yearly.prices.breaks:
        least = _cheaper(least, round_up(quantity, rules.pack), rules, yearly)
    return replace(rules, least=least)


def _cheaper(lot: Floats, other: Floats, rules: Rules, yearly: YearlyCosts) -> Floats:
    pays = yearly.total(other, rules.fixed_cost) < yearly.total(lot, rules.fixed_cost) * (1 - 1e-12)
    return np.where(pays & (yearly.holding > 0) & (other <= rules.most) & (other >= lot), other, lot)


def _with_breaks_in_reach(rules: Rules, yearly: YearlyCosts) -> Rules:
    """For each break b, the least order q that it pays to lift to it.

    The added units would otherwise be bought at the usual price c, and wait behind the others. So lifting costs
    p_b·b − p·q − c·(b − q) + h·(b² − q²)/2D, where p is the price below the break. If h is not known, an order is
    lifted only where that makes it cheaper as a whole.
    """
    prices = yearly.prices
    usual, above = prices.at(np.fmax(rules.least, yearly.review_demand)), prices.unit_cost
    lifts = []
    for quantity, price in prices.breaks:
        to = round_up(quantity, rules.pack)
        square, slope = yearly.holding_at(price) / (2 * yearly.demand), above - usual
        constant = (price - usual) * to + square * to**2
        root = positive_part(np.sqrt(positive_part(slope**2 + 4 * square * constant)) - slope) / (2 * square)
        start = np.fmin(np.where(square > 0, root, np.nan), price * to / above)
        lifts.append(np.where(np.isfinite(quantity) & (to <= rules.most), (start, to), 0.0))
        above = price
    lifted_from, lifted_to = np.transpose(lifts, (1, 2, 0))
    return replace(rules, lifted_from=lifted_from, lifted_to=lifted_to)
