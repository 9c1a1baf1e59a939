"""Tables 8–11: how far each rule's cost lies above the best."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from typing import Any

import numpy as np

from orderbound.arrays import Floats, Ints, quietly
from orderbound.distributions.curves.base import LossCurve
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import ITEM
from orderbound.ordering.orders import Situation, answer_orders
from orderbound.roots import least_level

STD = 30.0
FAMILIES = ("normal", "gamma", "lognormal", "pareto")
RULES: dict[str, dict[str, Any]] = {
    "normal": {"method": "normal"},
    "kappa_1": {"kappa": 1.0},
    "kappa_0.75": {"kappa": 0.75},
    "kappa_0.663": {"kappa": 0.663},
}
_TABLE_OF_CV = {0.3: 8, 1.0: 9, 2.0: 10}


@dataclass(frozen=True)
class Cell:
    table: int
    cv: float
    demand: str
    critical_ratio: float
    rule: str
    printed_gap_percent: float
    recomputed_gap_percent: float

    @property
    def agrees(self) -> bool:
        """To the printed digit."""
        return abs(self.recomputed_gap_percent - self.printed_gap_percent) <= 0.05 + 1e-9


def _items(cv: float, ratios: Floats, fields: dict[str, Any]) -> Items:
    shared = {"mean": STD / cv, "std": STD, "allow_negative": True, **fields}
    return Items.from_records([{**shared, "critical_ratio": ratio} for ratio in ratios.tolist()], ITEM)


def orders(cv: float, ratios: Floats, fields: dict[str, Any]) -> Floats:
    return answer_orders(_items(cv, ratios, fields)).columns["order_quantity"]


@quietly
def gaps(cv: float, demand: str, rule: str, ratios: Floats) -> Floats:
    """Percentages of the paper's objective, when demand is a family, their equal `mixture`, or their `envelope`.

    Against the envelope the paper compares promises, so there the rule's order is valued by its own bound.
    """
    parts = [{"method": name, "families": FAMILIES} for name in (FAMILIES if demand == "mixture" else [demand])]
    curves = [Situation.of(_items(cv, ratios, part)).curve for part in parts]

    def objective(curves: list[LossCurve], stock: Floats) -> Floats:
        return np.asarray(np.mean([curve.loss(stock) for curve in curves], axis=0) / (1 - ratios) + stock)

    def beyond_quantile(stock: Floats, rows: Ints) -> Floats:
        return np.asarray(np.mean([curve.take(rows).cdf(stock) for curve in curves], axis=0) - ratios[rows])

    best = orders(cv, ratios, parts[0])
    if demand == "mixture":
        best = least_level(beyond_quantile, best, curves[0].scale)
    judges = [Situation.of(_items(cv, ratios, RULES[rule])).curve] if demand == "envelope" else curves
    return 100 * (objective(judges, orders(cv, ratios, RULES[rule])) / objective(curves, best) - 1)


def cells() -> Iterator[Cell]:
    printed: dict[tuple[float, str, str], dict[float, float]] = {}
    for name in ("printed_known.csv", "printed_envelope.csv"):
        for row in csv.DictReader(resources.files(__package__).joinpath(name).read_text("utf-8").splitlines()):
            column = printed.setdefault((float(row["cv"]), row.get("demand", "envelope"), row["rule"]), {})
            column[float(row["critical_ratio"])] = float(row["printed_gap_percent"])
    for (cv, demand, rule), column in printed.items():
        table = 11 if demand == "envelope" else _TABLE_OF_CV[cv]
        recomputed = gaps(cv, demand, rule, np.array(list(column))).tolist()
        for (ratio, gap), ours in zip(column.items(), recomputed, strict=True):
            yield Cell(table, cv, demand, ratio, rule, gap, ours)
