"""The data of Figures 1–9."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from orderbound.analysis.experiments.tables import FAMILIES, RULES, STD, gaps, orders
from orderbound.arrays import Floats, quietly
from orderbound.distributions.curves.base import odds_of
from orderbound.distributions.curves.lower_bounds import mean_variance_best_case
from orderbound.distributions.factors.exact import kappa_at
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import ITEM
from orderbound.ordering.orders import Situation
from orderbound.ordering.threshold import cv_limit

_RULE_LABELS = {
    "normal": "normal rule",
    "kappa_1": "Scarf",
    "kappa_0.75": "adjusted, κ = 0.75",
    "kappa_0.663": "adjusted, κ = 0.663",
}
_ROBUST_RULES = list(RULES)[1:]
_FIVE = (*FAMILIES, "uniform")
_RATIO, _LOSS, _GAP = "critical ratio ρ", "standardized loss L(z)", "gap (%)"


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    x: Floats
    lines: dict[str, Floats]


@dataclass(frozen=True)
class Figure:
    number: int
    title: str
    panels: list[Panel]


@quietly
def _loss(z: Floats, **fields: Any) -> Floats:
    """At δ = 1, where one standard deviation is one unit."""
    item = Items.one({"mean": 1, "std": 1, "critical_ratio": 0.5, **fields}, ITEM)
    curve = Situation.of(item.take(np.zeros(len(z), dtype=int))).curve
    return curve.loss(curve.mean + z)


def _loss_figures() -> Iterator[Figure]:
    z = np.linspace(-3, 9, 601)
    families = {name: _loss(z, method=name) for name in _FIVE}
    products = {name: kappa_at(z, loss) for name, loss in families.items()}
    yield Figure(1, "g(z) = 4·L·(z + L) at δ = 1; its peak is κ", [Panel("", "z", "g(z)", z, products)])

    def near_and_far(lines: dict[str, Floats]) -> list[Panel]:
        spans = {"around the mean": (z >= -1) & (z <= 2), "upper tail": z >= 1.5}
        return [Panel(name, "z", _LOSS, z[at], {k: v[at] for k, v in lines.items()}) for name, at in spans.items()]

    bounds = {_RULE_LABELS[rule]: _loss(z, allow_negative=True, **RULES[rule]) for rule in _ROBUST_RULES}
    envelope = {"envelope": _loss(z, method="envelope", families=_FIVE), "Scarf": bounds["Scarf"]}
    yield Figure(2, "The envelope of the standardized losses at δ = 1", near_and_far(families | envelope))
    yield Figure(3, "Standardized losses and upper bounds at δ = 1", near_and_far(families | bounds))


def _uniform_figure() -> Figure:
    edge = math.sqrt(3)
    z = np.linspace(-edge, edge, 401)
    ranged = {"mean": 0, "demand_min": -edge, "demand_max": edge, "mad": edge / 2}

    def lower(tau: float) -> Floats:
        return mean_variance_best_case(*np.array([[0], [tau], [-edge], [edge]])).loss(z)

    lines = {
        "uniform": _loss(z, method="uniform", **ranged),
        "Scarf, upper": _loss(z, method="scarf", **ranged),
        "adjusted, upper, κ = 0.75": _loss(z, kappa=0.75, **ranged),
        "mean-MAD, upper": _loss(z, method="mean_mad", **ranged),
        "mean-variance, lower": lower(1),
        "adjusted (τ = 1.5) and mean-MAD, lower": lower(1.5),
    }
    return Figure(4, "Bounds on the uniform's standardized loss", [Panel("", "z", _LOSS, z, lines)])


def _order_figures() -> Iterator[Figure]:
    for number, title, start, end in ((5, "Best z", 0.02, 0.98), (6, "Best z when ρ > 0.9", 0.9, 0.995)):
        ratios = np.linspace(start, end, 200)
        lines = {_RULE_LABELS[rule]: orders(1, ratios, fields) / STD - 1 for rule, fields in RULES.items()}
        yield Figure(number, title, [Panel("", _RATIO, "z", ratios, lines)])
    ratios = np.linspace(0.02, 0.98, 200)
    lines = {_RULE_LABELS[rule]: cv_limit(odds_of(ratios), RULES[rule]["kappa"]) for rule in _ROBUST_RULES}
    yield Figure(7, "The largest cv at which the rule orders something", [Panel("", _RATIO, "σ/μ", ratios, lines)])


def _gap_figures() -> Iterator[Figure]:
    def panel(cv: float, demand: str, rules: list[str], ratios: Floats) -> Panel:
        lines = {_RULE_LABELS[rule]: gaps(cv, demand, rule, ratios) for rule in rules}
        return Panel(f"{demand}, δ = {cv:g}", _RATIO, _GAP, ratios, lines)

    high, wide = np.linspace(0.9, 0.99, 46), np.linspace(0.51, 0.99, 97)
    known = [panel(cv, demand, list(RULES), high) for cv in (0.3, 1) for demand in (*FAMILIES, "mixture")]
    yield Figure(8, "Optimality gaps when the distribution is known", known)
    enveloped = [panel(cv, "envelope", _ROBUST_RULES, wide) for cv in (0.3, 1, 2)]
    yield Figure(9, "Each bound's worst-case cost above that of the envelope", enveloped)


def figures() -> list[Figure]:
    return [*_loss_figures(), _uniform_figure(), *_order_figures(), *_gap_figures()]
