"""Replay each item's history: what would each method's orders have cost?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from orderbound.answers.batch import Answers, Failure, Labelled
from orderbound.answers.results import Result
from orderbound.arrays import Floats, objects, positive_part, present, quietly
from orderbound.decision import Progress
from orderbound.demand.model import METHOD
from orderbound.fields.items import Items
from orderbound.fields.kinds import Number
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.history.past import LEAST_PAST, as_of, check_past
from orderbound.model.calendar import Calendar
from orderbound.model.costs import scoring_costs
from orderbound.model.order_rules import RULE_FIELDS
from orderbound.ordering.orders import answer_orders
from orderbound.ordering.records import Answer
from orderbound.problems import quoted, refusal, suggestion

BASELINE = "normal"
DEFAULT_METHODS = ("auto", "adjusted", "envelope", "scarf", "empirical", BASELINE)
DEFAULT_TEST_PERIODS = 12
TEST_PERIODS = Number("Latest periods to replay: 12, or 28 days.", 1, 366, True)


@dataclass(frozen=True)
class Score:
    """What one method's orders would have led to."""

    method: str
    cost: float
    """Of shortages and leftovers. Without costs, a unit short counts the target and a unit over 1 less the target."""
    cost_vs_normal: float | None
    """The cost as a ratio to the normal rule's."""
    fill_rate: float | None
    service_level: float | None


@dataclass(frozen=True)
class ItemScores(Labelled):
    ROWS_BY: ClassVar = ("methods",)

    periods: int
    methods: list[Score]


@dataclass(frozen=True)
class Backtest(Result):
    methods: list[Score]
    """Totals over the items that every method could answer."""
    best_method: str | None
    results: list[ItemScores | Failure]


@quietly
def run_backtest(
    items: Items, methods: Sequence[str], test_periods: int, dates: Calendar | None, advance: Progress
) -> tuple[Answers[ItemScores], list[Score]]:
    """Each of the last periods is ordered for from the periods before it, starting with no stock."""
    for name in methods:
        if name not in METHOD:
            raise refusal(
                "methods", "unknown_choice", f"methods cannot hold {quoted(name)}; {suggestion(name, METHOD)}"
            )
    methods, report = list(dict.fromkeys([*methods, BASELINE])), items.report
    items.require("history", "a backtest replays past demand")
    check_past(items)
    costs = scoring_costs(items)
    longest = max((len(history) for history in items["history"][~report.failed]), default=0)
    origins = range(min(test_periods, longest - LEAST_PAST), 0, -1)
    # For each method and item: cost, units short, units demanded, periods without a stock-out, periods.
    tally = np.zeros((len(methods), 5, items.size))
    for back in origins:
        then, known, actual = as_of(items, back)
        seen, rows = present(actual), known[present(actual)]
        for totals, method in zip(tally, methods, strict=True):
            orders = _orders(then, method, dates and dates.earlier(back))
            report.reject_from(orders.report, known)
            order = orders.columns["order_quantity"][seen]
            short = positive_part(actual[seen] - order)
            cost = costs.take(rows).of(short, order - actual[seen])
            totals[:, rows] += (cost, short, actual[seen], short == 0, np.ones(len(rows)))
        advance(1 / len(origins))
    message = f"history is too short to replay; it needs an observed period after {LEAST_PAST} earlier ones"
    report.reject(tally[0, 4] == 0, "history", "too_short", message)

    scores = objects(_scores(methods, tally[:, :, row]) for row in range(items.size))
    answers = Answers(ItemScores, items, {"periods": tally[0, 4].astype(int), "methods": scores})
    return answers, _scores(methods, tally[:, :, ~report.failed].sum(axis=2))


def _orders(then: Items, method: str, dates: Calendar | None) -> Answers[Answer]:
    """Today's stock and order limits say nothing of the past, so of the rules only the pack size applies."""
    items = then.without(*set(RULE_FIELDS) - {"pack_size"}).with_method(METHOD[method]).take(np.arange(then.size))
    return answer_orders(items, FittedModels.fit(Survey.of(items, 1, dates)))


def _scores(methods: list[str], totals: Floats) -> list[Score]:
    def ratio(part: float, whole: float) -> float | None:
        return part / whole if whole > 0 else None

    baseline = float(totals[methods.index(BASELINE), 0])
    return [
        Score(method, cost, ratio(cost, baseline), ratio(demanded - short, demanded), ratio(served, periods))
        for method, (cost, short, demanded, served, periods) in zip(methods, totals.tolist(), strict=True)
    ]
