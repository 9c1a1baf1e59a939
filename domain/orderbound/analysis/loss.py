"""The exact loss of one family."""

from dataclasses import dataclass

from orderbound.analysis.common import listed, notices_of, spread_over, standardized, warn_of_range_at_any
from orderbound.arrays import quietly
from orderbound.demand.methods import curve_of
from orderbound.demand.model import METHOD
from orderbound.demand.reading import read_demand
from orderbound.distributions.families import FAMILIES
from orderbound.fields.items import Items
from orderbound.problems import Notice


@dataclass(frozen=True)
class Loss:
    """Each list has a value for each quantity. The standardized ones are null when std is 0."""

    family: str
    mean: float
    std: float
    quantities: list[float]
    loss: list[float]
    """Expected units short."""
    leftover: list[float]
    """Expected units left over."""
    cdf: list[float]
    z: list[float] | None
    standardized_loss: list[float] | None
    standardized_leftover: list[float] | None
    warnings: list[Notice]


@quietly
def family_loss(question: Items) -> Loss:
    question.require("family", f"name one of {', '.join(FAMILIES)}")
    question.require("quantities", "list the stock levels to evaluate")
    question.report.raise_if_failed()
    family, quantities = list(FAMILIES)[int(question["family"][0])], question["quantities"][0]
    demand = read_demand(question.with_method(METHOD[family]), question.nowhere)
    question.report.raise_if_failed()
    each = spread_over(demand, quantities)
    curve = curve_of(each)
    loss, leftover = curve.loss(quantities), curve.leftover(quantities)
    warn_of_range_at_any(question, demand, loss, curve_of(each, method=METHOD["scarf"]).loss(quantities))
    return Loss(
        family=family,
        mean=float(demand.mean[0]),
        std=float(demand.std[0]),
        quantities=listed(quantities),
        loss=listed(loss),
        leftover=listed(leftover),
        cdf=listed(curve.cdf(quantities)),
        z=standardized(quantities - demand.mean, demand),
        standardized_loss=standardized(loss, demand),
        standardized_leftover=standardized(leftover, demand),
        warnings=notices_of(question),
    )
