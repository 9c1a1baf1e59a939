"""From a batch of candidates to the chosen set."""

import math
from dataclasses import replace

import numpy as np

from orderbound.answers.batch import Answers
from orderbound.arrays import quietly
from orderbound.decision import Batch, Outcome
from orderbound.demand.model import METHOD, Demand
from orderbound.demand.reading import read_moments
from orderbound.distributions.factors.table import CV_NODES, kappa_of_sets
from orderbound.distributions.families import DEFAULT
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NET_COSTS, SPREADS
from orderbound.optimize.allocation.allocating import refuse_failures
from orderbound.optimize.selection.capacity import Proof, best_within
from orderbound.optimize.selection.model import Candidates, best_without_capacity
from orderbound.optimize.selection.records import DEFAULT_SECONDS, SelectionTotals, Verdict
from orderbound.problems import Notice

_SCARF = 1


@quietly
def select_candidates(batch: Batch) -> Outcome:
    items, asked = batch.items, batch.settings
    _check(asked)
    capacity = float(asked["capacity"][0])
    if not math.isnan(capacity):
        batch.limits.enforce("max_candidates", items.size, "the number of candidates for a capacity", "items")
    demand = _read_demand(items)
    refuse_failures(items, batch.rows)

    warnings: list[Notice] = []
    kappa, variance = _kappa(asked, demand, warnings), demand.std**2
    costs = (float(asked[name][0]) for name in NET_COSTS)
    candidates = Candidates(items["value"], demand.mean, kappa * variance, *costs)
    if math.isnan(capacity):
        proof = Proof(best_without_capacity(candidates), 0.0)
        stock = candidates.best_stock(proof.chosen)
    else:
        proof, stock = best_within(candidates, capacity, float(asked.get("time_limit", DEFAULT_SECONDS)[0])), capacity
    chosen, profit = proof.chosen, candidates.profit(proof.chosen, stock)
    gap = proof.gap and proof.gap / max(abs(profit), abs(profit + proof.gap))
    notes = items.columns.get("description", np.empty(items.size, dtype=object))
    figures = {"selected": chosen, "value": candidates.value, "mean": demand.mean, "std": demand.std}
    totals = SelectionTotals(
        order_quantity=max(stock, 0.0),
        worst_case_profit=profit,
        kappa=kappa,
        gap=gap,
        profit_bound=profit + proof.gap,
        distribution_free_profit=replace(candidates, spread=variance).profit(chosen, stock),
        worst_case_shortage=candidates.shortage(chosen, stock),
        mean=float(demand.mean[chosen].sum()),
        std=math.sqrt(variance[chosen].sum()),
    )
    answers = Answers(Verdict, items, figures | {"description": notes})
    return Outcome([answers], totals, (*warnings, *_surprises(proof, gap, stock)))


def _check(asked: Items) -> None:
    asked.require("underage_cost", "give the cost of each unit short, or of each unit of overtime")
    asked.require("overage_cost", "give the cost of each unit left over or idle")
    for name in NET_COSTS:
        message = f"{name} must be above 0 unless there is a capacity, since no order would be the best"
        asked.report.reject((asked[name] == 0) & ~asked.has("capacity"), name, "out_of_range", message)
    asked.report.raise_if_failed()


def _read_demand(items: Items) -> Demand:
    items.require("value", "give what the candidate earns if chosen, before shortages and leftovers")
    message = "std is missing; give the spread as std, variance or cv, and 0 if the mean is certain"
    items.report.reject(items.has("mean") & ~items.has(*SPREADS), "std", "missing", message)
    return read_moments(items, np.full(items.size, METHOD["adjusted"]))


def _kappa(asked: Items, demand: Demand, warnings: list[Notice]) -> float:
    given = float(asked["kappa"][0])
    if asked["method"][0] == _SCARF:
        if not math.isnan(given):
            warnings.append(Notice("ignored_field", "kappa is ignored, since only method adjusted uses it"))
        return 1.0
    if not math.isnan(given):
        return given
    # A sum of independent candidates has a cv no larger than the largest of theirs, and may have any below it.
    largest = np.fmax(demand.cv, 0.0).max(initial=0.0)
    cvs = np.append(CV_NODES[largest > CV_NODES], largest)
    return float(kappa_of_sets(np.full(len(cvs), DEFAULT), cvs, np.full(len(cvs), np.nan)).max())


def _surprises(proof: Proof, gap: float, stock: float) -> list[Notice]:
    found = []
    if gap:
        message = f"the search stopped at its time_limit or its memory; another set may earn up to {proof.gap:.4g} more"
        found.append(Notice("not_proved_best", message))
    elif len(proof.chosen) and not proof.chosen.any():
        found.append(
            Notice("nothing_selected", "no set of candidates earns more than its shortages and leftovers cost")
        )
    if stock < 0:
        message = "a shortage costs so little that nothing is ordered; the profit is then understated"
        found.append(Notice("orders_nothing", message))
    return found
