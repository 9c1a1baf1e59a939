"""Each method's order for one item, and what it would cost if demand followed each family."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderbound.analysis.common import family_names, finite, listed
from orderbound.answers.batch import Failure
from orderbound.arrays import Floats, quietly
from orderbound.demand.model import METHOD
from orderbound.distributions.families import DEFAULT
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NET_COSTS, SHORTAGE_PRICES, TARGETS
from orderbound.model.costs import Costs, read_costs, scoring_costs
from orderbound.ordering.orders import Situation, answer_orders
from orderbound.ordering.records import Answer
from orderbound.ordering.threshold import largest_ordering_cv
from orderbound.problems import Notice

_ALWAYS = ("adjusted", "envelope", "scarf", "mean_mad", "symmetric_mad", "empirical", "auto")


@dataclass(frozen=True)
class Outcome:
    cost: float
    """Expected cost of shortages and leftovers."""
    gap: float
    """What that is above the cost of the best order."""
    gap_percent: float | None
    """The gap against the best order's whole cost, with purchases at unit_cost, as in the paper."""


@dataclass(frozen=True)
class ComparedMethod:
    method: str
    order_quantity: float
    target_stock: float
    kappa: float | None
    worst_case_cost: float | None
    """Over the method's own set."""
    largest_ordering_cv: float | None
    """Above this cv the rule orders nothing; null where it has no such limit."""
    under: dict[str, Outcome]
    """If demand follows each family, and under their envelope; empty with no variance, or no demand."""
    cost_curve: list[float]
    """The cost over the method's own set at each of stock_levels."""
    warnings: list[Notice]


@dataclass(frozen=True)
class Comparison:
    answer: Answer
    """The item's own answer."""
    mean: float
    """The moments behind each outcome. With a history they are its plain ones, and not auto's forecast."""
    std: float | None
    underage_cost: float
    """The costs behind each outcome. Without any, a unit short counts the target and a unit over 1 less."""
    overage_cost: float
    largest_ordering_cv: float | None
    """That of the adjusted rule."""
    stock_levels: list[float]
    """Empty unless curve_points is given."""
    methods: list[ComparedMethod]
    omitted: dict[str, str]
    """Why each other method has no answer."""


def _copies(item: Items, methods: list[str]) -> Items:
    return item.take(np.zeros(len(methods), dtype=int)).with_method(np.array([METHOD[name] for name in methods]))


@quietly
def compare_methods(item: Items) -> Comparison:
    own = answer_orders(item).only()
    judges = [*family_names(DEFAULT | int(item.get("families", 0)[0])), "envelope"]
    names = list(dict.fromkeys([*_ALWAYS, *judges, own.method]))
    costs, answers, rivals = (
        scoring_costs(item),
        answer_orders(_copies(item, names)),
        Situation.of(_copies(item, names)),
    )
    cv_limits = largest_ordering_cv(rivals.demand, rivals.aims.weights.odds())
    outcomes = _judge(item, judges, costs)
    levels = _stock_levels(answers.columns["target_stock"], own, int(item.get("curve_points", 0)[0]))

    methods, omitted = [], {}
    for row, (name, answer) in enumerate(zip(names, answers, strict=True)):
        if isinstance(answer, Failure):
            omitted[name] = answer.problems[0].message
            continue
        curve = rivals.curve.take(np.full(len(levels), row))
        methods.append(
            ComparedMethod(
                method=name,
                order_quantity=answer.order_quantity,
                target_stock=answer.target_stock,
                kappa=answer.kappa,
                worst_case_cost=answer.worst_case_cost,
                largest_ordering_cv=finite(cv_limits[row:]),
                under=outcomes(answer.order_quantity),
                cost_curve=listed(costs.expected(curve, levels)),
                warnings=[warning for warning in answer.warnings if warning.code != "ignored_field"],
            )
        )
    limit = next((one.largest_ordering_cv for one in methods if one.method == "adjusted"), None)
    judged = rivals.demand.take(np.array([names.index("envelope")]))
    return Comparison(
        answer=own,
        mean=float(judged.mean[0]),
        std=finite(judged.std),
        underage_cost=float(costs.underage[0]),
        overage_cost=float(costs.overage[0]),
        largest_ordering_cv=limit,
        stock_levels=listed(levels),
        methods=methods,
        omitted=omitted,
    )


def _judge(item: Items, judges: list[str], costs: Costs) -> Callable[[float], dict[str, Outcome]]:
    """Values an order under each judge, beside that judge's own cheapest order."""
    money = read_costs(item)
    if costs.overage[0] != money.overage[0] or costs.underage[0] != money.underage[0]:
        # The target's weights are no money, so no money can be added to them.
        item = item.without("unit_cost", "fixed_order_cost")
    costed = item.without(*TARGETS, *SHORTAGE_PRICES)
    costed.columns |= dict(zip(NET_COSTS, (costs.underage, costs.overage), strict=True))
    trial = Situation.of(_copies(costed, judges))
    best = answer_orders(_copies(costed, judges)).columns["worst_case_cost"]
    whole = best + np.nan_to_num(item["unit_cost"]) * trial.demand.mean
    position, fixed_cost = trial.position, trial.rules.fixed_cost if trial.rules else 0.0

    def outcomes(order: float) -> dict[str, Outcome]:
        cost = costs.expected(trial.curve, np.full(len(judges), order) + position) + fixed_cost * (order > 0)
        gap = np.maximum(cost - best, 0.0)
        percent = np.where(whole > 0, 100 * gap / whole, np.nan)
        return {
            judge: Outcome(float(cost[row]), float(gap[row]), finite(percent[row:]))
            for row, judge in enumerate(judges)
            if np.isfinite(gap[row])
        }

    return outcomes


def _stock_levels(targets: Floats, own: Answer, points: int) -> Floats:
    """A span that shows the mean and every method's order."""
    least, greatest = min(np.nanmin(targets), own.mean), max(np.nanmax(targets), own.mean)
    margin = max(own.std or 0.0, (greatest - least) / 4) or abs(own.mean) / 4 or 1.0
    return np.linspace(max(least - margin / 2, min(least, 0.0)), greatest + margin, points)
