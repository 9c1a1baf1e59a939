"""What a selection is asked, and what it answers."""

from dataclasses import dataclass
from typing import Annotated, Literal, TypedDict

from orderbound.answers.batch import Answers, Labelled
from orderbound.answers.results import Result
from orderbound.fields.kinds import SMALLEST, Choice, Number
from orderbound.fields.vocabulary import ITEM, Numbers
from orderbound.problems import Notice

DEFAULT_SECONDS = 5.0
_TIME_LIMIT = Number("Seconds after which the search under a capacity stops and reports its gap; 5 by default.", 0, 300)


class Candidate(TypedDict, total=False):
    sku: Annotated[str, ITEM["sku"]]
    location: Annotated[str, ITEM["location"]]
    description: Annotated[str, ITEM["description"]]
    value: Annotated[float, Number("What the candidate earns if chosen, before shortages and leftovers.")]
    mean: Annotated[float, Number("The demand that the candidate is expected to bring, or the time it takes.", 0)]
    std: Annotated[float, ITEM["std"]]
    variance: Annotated[float, ITEM["variance"]]
    cv: Annotated[float, ITEM["cv"]]
    history: Annotated[Numbers, ITEM["history"]]
    window: Annotated[int, Number("Use only this many latest values of history.", 1, 1e9, True)]


class SelectionQuestion(TypedDict, total=False):
    underage_cost: Annotated[float, Number("Cost of each unit short; with a capacity, of overtime or overflow.", 0)]
    overage_cost: Annotated[float, Number("Cost of each unit left over; with a capacity, of each idle unit.", 0)]
    capacity: Annotated[float, Number("What the chosen candidates share. Without it, the order is chosen too.", 0)]
    method: Annotated[Literal["adjusted", "scarf"], Choice("The bound on the shortage.", ("adjusted", "scarf"))]
    kappa: Annotated[float, Number("The factor on the total variance in the adjusted bound.", SMALLEST, 1)]
    time_limit: Annotated[float, _TIME_LIMIT]


@dataclass(frozen=True)
class Verdict(Labelled):
    """Whether one candidate is chosen."""

    selected: bool
    value: float
    mean: float
    std: float
    description: str | None
    warnings: list[Notice]


@dataclass(frozen=True)
class SelectionTotals:
    order_quantity: float
    """The best order for the chosen candidates together, or the capacity."""
    worst_case_profit: float
    """Their values, less the worst-case cost of shortages and leftovers."""
    kappa: float
    gap: float
    """0 if no set is better. Else profit_bound less worst_case_profit, as a share of the larger in size."""
    profit_bound: float
    """No set has a worst_case_profit above this."""
    distribution_free_profit: float
    """The same set and quantity under Scarf's bound."""
    worst_case_shortage: float
    """The expected shortage, overtime or overflow."""
    mean: float
    """Of the chosen candidates together."""
    std: float


@dataclass(frozen=True)
class _Results(Result):
    results: Answers[Verdict]


@dataclass(frozen=True)
class Selection(SelectionTotals, _Results):
    """The verdict on each candidate, and what the chosen ones add up to."""
