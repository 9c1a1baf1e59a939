"""Every bound on the loss that an input supports."""

import itertools
from dataclasses import dataclass

import numpy as np

from orderbound.analysis.available_bounds import BOUND_KINDS, available, read_premises
from orderbound.analysis.common import (
    Range,
    family_names,
    finite,
    listed,
    notices_of,
    standardized,
    warn_of_range_at_any,
)
from orderbound.arrays import Floats, quietly
from orderbound.fields.items import Items
from orderbound.problems import Notice


@dataclass(frozen=True)
class LossBounds:
    quantities: list[float]
    bounds: dict[str, list[float]]
    """Each bound's value at each quantity."""
    z: list[float] | None
    standardized_bounds: dict[str, list[float] | None]
    """The bounds divided by std; null without a std above 0."""
    assumes: dict[str, str]
    """What each bound holds for."""
    omitted: dict[str, str]
    """The input that each other bound would need."""
    range: Range
    kappa: float | None
    tau: float | None
    families: list[str]
    warnings: list[Notice]


@quietly
def bounds_on_loss(question: Items) -> LossBounds:
    question.require("quantities", "list the stock levels to evaluate")
    premises = read_premises(question)
    demand, quantities = premises.demand, question["quantities"][0]
    curves, omitted = available(premises, quantities)
    losses = {name: curve.loss(quantities) for name, curve in curves.items()}
    if "envelope" in losses:
        warn_of_range_at_any(question, demand, losses["envelope"], losses["scarf_upper"])
    _warn_of_crossing(question, losses, quantities)
    return LossBounds(
        quantities=listed(quantities),
        bounds={name: listed(loss) for name, loss in losses.items()},
        z=standardized(quantities - demand.mean, demand),
        standardized_bounds={name: standardized(loss, demand) for name, loss in losses.items()},
        assumes={name: BOUND_KINDS[name].assumes for name in losses},
        omitted=omitted,
        range=Range.of(demand),
        kappa=finite(demand.kappa),
        tau=finite(premises.tau),
        families=family_names(demand.families[0]),
        warnings=notices_of(question),
    )


def _warn_of_crossing(question: Items, losses: dict[str, Floats], quantities: Floats) -> None:
    lowers = [name for name in losses if name.endswith("lower")]
    rounding = 1e-9 * (np.abs(quantities) + np.abs(question["mean"]))
    for lower, upper in itertools.product(lowers, (name for name in losses if name not in lowers)):
        if (losses[lower] > losses[upper] + rounding).any():
            message = f"{lower} lies above {upper}, so no distribution meets the assumptions of both"
            question.report.warn(~question.nowhere, "bounds_cross", message)
            return
