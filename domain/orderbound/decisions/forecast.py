"""The forecast behind `auto`, period by period, and what shaped it."""

from dataclasses import dataclass
from typing import ClassVar, Unpack

import numpy as np

from orderbound.answers.batch import Answers, Labelled, notes_of, reject_overflow
from orderbound.arrays import Mask, Objects, objects, quietly, with_nulls
from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress, parts_of
from orderbound.demand.model import METHOD
from orderbound.demand.reading import read_moments
from orderbound.fields import vocabulary as words
from orderbound.fields.items import Items
from orderbound.fields.kinds import Label
from orderbound.forecasting.explaining import explain
from orderbound.forecasting.models import FittedModels
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.ordering.horizon import survey_by_period
from orderbound.problems import Notice, quoted, refusal

_SETTINGS: words.Vocabulary = {
    "only_sku": Label("Answer for this sku alone. A pool still learns from every item."),
    "only_location": Label("Answer for this location alone."),
}


@dataclass(frozen=True)
class ItemForecast(Labelled):
    """Demand in each coming period, and the past behind it."""

    ROWS_BY: ClassVar = ("step", "period_starts", "mean", "std")

    step: list[int]
    """1 for the coming period."""
    period_starts: list[str | None]
    """The first day of each period, if the sales have dates."""
    mean: list[float]
    std: list[float]
    """The root mean squared error of each mean."""
    shaped_by: list[Notice]
    warnings: list[Notice]
    history: list[float | None]
    """As it was used: with what sell-outs hid, without lone leaps, and null before a launch or where unobserved."""
    sales: list[float | None]
    """The history as it was given."""
    sold_out: list[bool] | None
    promotion: list[float | None] | None
    supplier: str | None
    description: str | None


def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    items, wanted = batch.items, _wanted(batch)
    horizon = int(items.get("horizon", 1.0).max(initial=1))
    batch.limits.enforce("max_forecast_periods", wanted.sum() * horizon, "the number of items times horizon", "horizon")
    items.require("history", "give past demand, oldest first, or send a sales file")
    models = batch.fitted(survey_by_period)
    if not wanted.all():
        rows = np.flatnonzero(wanted)
        items = Items(items.take(rows).columns, items.report.take(rows))
    return Outcome(_answer(part, models) for part in parts_of(items, advance, horizon))


def _wanted(batch: Batch) -> Mask:
    wanted = ~batch.items.nowhere
    for label in words.LABELS:
        if batch.settings.has(name := f"only_{label}")[0]:
            wanted &= batch.items[label] == batch.settings[name][0]
            if not wanted.any():
                raise refusal(
                    name,
                    "unknown_item",
                    f"no item has the {label} {quoted(batch.settings[name][0])}; check its spelling",
                )
    return wanted


@quietly
def _answer(items: Items, models: FittedModels) -> Answers[ItemForecast]:
    demand = read_moments(items, np.full(items.size, METHOD["auto"]), models)
    periods = [demand.in_period(np.full(items.size, step)) for step in range(models.horizon)]
    mean, std = np.column_stack([one.mean for one in periods]), np.column_stack([one.std for one in periods])
    reject_overflow(items.report, (mean + std).sum(axis=1))
    counts = items.get("horizon", 1.0).astype(int).tolist()
    starts = models.dates.coming(models.horizon) if models.dates else [None] * models.horizon
    sales, sold_out, promotion = (
        items.columns.get(name, np.full(items.size, None)) for name in ("history", "sold_out", "promotion")
    )
    used, shaped_by = explain(items, demand.insight, models.dates)
    figures = {
        "step": objects(list(range(1, count + 1)) for count in counts),
        "period_starts": objects(starts[:count] for count in counts),
        "mean": objects(row[:count] for row, count in zip(mean.tolist(), counts, strict=True)),
        "std": objects(row[:count] for row, count in zip(std.tolist(), counts, strict=True)),
        "shaped_by": shaped_by,
        "history": _listed(used),
        "sales": _listed(sales),
        "sold_out": objects(None if flags is None else (flags > 0).tolist() for flags in sold_out),
        "promotion": _listed(promotion),
        **notes_of(items),
    }
    return Answers(ItemForecast, items, figures)


def _listed(lists: Objects) -> Objects:
    return objects(None if values is None else with_nulls(values) for values in lists)


DECISION = Decision(
    "forecast", decide, words.FORECAST_ITEM, ItemForecast, _SETTINGS, surveys=lambda batch: [survey_by_period(batch)]
)


@public
def forecast(
    items: ItemSource,
    *,
    only_sku: str | None = None,
    only_location: str | None = None,
    **defaults: Unpack[words.ForecastItem],
) -> Answers[ItemForecast]:
    """The mean and the error of demand in each coming period, from each item's history.

    >>> forecast([{"history": [4, 4, 4]}], horizon=2)[0].mean
    [4.0, 4.0]
    """
    return decided(DECISION, items, defaults, only_sku=only_sku, only_location=only_location)[0]
