"""Which candidates to take on: the selective newsvendor, and with a capacity the stochastic knapsack."""

from typing import Literal, Unpack

from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress
from orderbound.fields.vocabulary import vocabulary
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.optimize.selection.records import Candidate, Selection, SelectionQuestion, SelectionTotals, Verdict
from orderbound.optimize.selection.selecting import select_candidates


def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    return select_candidates(batch)


DECISION = Decision("selection", decide, vocabulary(Candidate), Verdict, vocabulary(SelectionQuestion), SelectionTotals)


@public
def select(
    items: ItemSource,
    *,
    underage_cost: float,
    overage_cost: float,
    capacity: float | None = None,
    method: Literal["adjusted", "scarf"] | None = None,
    kappa: float | None = None,
    time_limit: float | None = None,
    **defaults: Unpack[Candidate],
) -> Selection:
    """The set of independent candidates with the best worst-case profit, when they share one order or one capacity.

    >>> markets = {"value": [300, 40], "mean": [100, 100], "std": [20, 60]}
    >>> select(markets, underage_cost=4, overage_cost=1).results.columns["selected"]
    array([ True, False])
    """
    costs = {"underage_cost": underage_cost, "overage_cost": overage_cost}
    search = {"capacity": capacity, "method": method, "kappa": kappa, "time_limit": time_limit}
    answers, totals = decided(DECISION, items, defaults, **costs, **search)
    return Selection(results=answers, **vars(totals))
