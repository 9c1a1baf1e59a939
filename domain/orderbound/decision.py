"""What joins sources to decisions: any source gives a Batch, and any Decision turns one into an Outcome."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from orderbound.answers.batch import Answers, Labelled
from orderbound.arrays import Ints
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import Vocabulary
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.survey import Survey
from orderbound.history.panels import lengths_of
from orderbound.model.calendar import Calendar
from orderbound.model.chain import places_to_cut
from orderbound.problems import Notice, Report

# What a lone file is taken for: a row for each item, or sales.
Source: TypeAlias = Literal["items", "sales"]
# Called with each share of the work that is done.
Progress: TypeAlias = Callable[[float], object]

# Parts this size keep the working arrays in the processor's cache, and memory flat.
_ITEMS_A_PART, _VALUES_A_PART = 32_768, 500_000


def no_progress(share: float) -> None:
    """For callers who do not watch."""


@dataclass(frozen=True)
class Batch:
    """Items whose values have each been checked, with all that their source knows."""

    items: Items
    settings: Items = field(default_factory=lambda: Items({}, Report(1)))
    """One row: what is asked of the request as a whole, such as a budget."""
    tables: Mapping[str, Items] = field(default_factory=dict)
    """Those of the decision's own tables that were given, such as suppliers."""
    rows: Ints | None = None
    """Each item's row in its file."""
    dates: Calendar | None = None
    """For a sales file."""
    account: Mapping[str, Any] = field(default_factory=dict)
    """What the reply says of how the files were read."""
    warnings: tuple[Notice, ...] = ()
    """About the files as a whole."""
    limits: Limits = field(default_factory=Limits)
    started: datetime.date = field(default_factory=datetime.date.today)
    """It serves as `today` where none is given, also after midnight."""
    models: Sequence[FittedModels] = ()
    """Where the batch is a part of a catalogue: what was fitted on the whole, for each of the decision's `surveys`."""

    periods_back: int | None = None
    """Likewise, the periods that the whole is replayed for."""

    def fitted(self, survey: Callable[["Batch"], Survey]) -> FittedModels:
        """For a decision that has one survey."""
        return self.models[0] if self.models else FittedModels.fit(survey(self))


@dataclass(frozen=True)
class Outcome:
    results: Iterable[Answers[Any]]
    """One result for each item, in input order. The parts may be computed as they are read."""
    totals: Any = None
    """The decision's `totals` record."""
    warnings: tuple[Notice, ...] = ()
    """About the request as a whole."""
    sums: Any = None
    """Where totals cannot be added up over the parts of a catalogue, the sums behind them."""


@dataclass(frozen=True)
class Decision:
    name: str
    """As in `orderbound plan --job`."""
    decide: Callable[[Batch, Progress], Outcome]
    fields: Vocabulary
    """Those of an item."""
    record: type[Labelled]
    """The shape of an item's result."""
    settings: Vocabulary = field(default_factory=dict)
    totals: type | None = None
    """The shape of what a reply holds beside its results."""
    tables: Mapping[str, Vocabulary] = field(default_factory=dict)
    """The fields of each further table that it takes."""
    looks_back: bool = False
    """Its results are about the past, and so name no coming period."""
    surveys: Callable[[Batch], Iterable[Survey]] | None = None
    """Each time that it would fit the pools. A decision that has these can take a catalogue in parts."""

    def shared_columns(self, batch: Batch) -> dict[str, str | None]:
        """Those that every result of a sales file has alike."""
        return {"period_start": batch.dates.coming(1)[0]} if batch.dates and not self.looks_back else {}


def parts_of(items: Items, advance: Progress, horizon: int = 1) -> Iterator[Items]:
    """A part counts as done when the next is asked for. No part ends within a chain."""
    values = horizon + (lengths_of(items, "history").mean() if "history" in items and items.size else 0)
    size = min(_ITEMS_A_PART, 1 + int(_VALUES_A_PART / values))
    cuts = places_to_cut(items) if "supplied_by" in items and items.size > size else None
    for part in items.parts(size, cuts) if items.size > size else [items]:
        yield part
        advance(part.size / max(items.size, 1))
