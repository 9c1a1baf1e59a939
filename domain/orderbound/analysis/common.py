"""What the analyses share."""

import math
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats
from orderbound.demand.model import Demand
from orderbound.distributions.families import members
from orderbound.fields.items import Items
from orderbound.ordering.warnings import warn_of_ignored_range
from orderbound.problems import Notice, refusal


@dataclass(frozen=True)
class Range:
    """Null for an open end."""

    demand_min: float | None
    demand_max: float | None

    @classmethod
    def of(cls, demand: Demand) -> "Range":
        return cls(finite(demand.low), finite(demand.high))


def finite(column: Floats) -> float | None:
    """The one value of a column, or None if it has no finite value."""
    value = float(column[0])
    return value if math.isfinite(value) else None


def listed(values: Floats) -> list[float]:
    if not np.isfinite(values).all():
        raise refusal("std", "overflow", "the spread and the quantities are too far apart in size; check their units")
    result: list[float] = values.tolist()
    return result


def standardized(values: Floats, demand: Demand) -> list[float] | None:
    return listed(values / demand.std) if demand.std[0] > 0 else None


def spread_over(demand: Demand, quantities: Floats) -> Demand:
    """One copy of the item for each quantity."""
    return demand.take(np.zeros(len(quantities), dtype=int))


def family_names(family_set: int) -> list[str]:
    return [family.name for family in members(int(family_set))]


def notices_of(question: Items) -> list[Notice]:
    return question.report.notices().get(0, [])


def warn_of_range_at_any(question: Items, demand: Demand, loss: Floats, scarf_loss: Floats) -> None:
    """One warning, for the quantity at which the families pass Scarf's bound by most."""
    worst = [(loss - scarf_loss).argmax()]
    warn_of_ignored_range(question.report, demand, loss[worst], scarf_loss[worst])
