"""What each method's one-period orders would have cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from orderbound.answers.results import AnswerList
from orderbound.decision import Batch, Decision, Outcome, Progress, no_progress
from orderbound.fields import vocabulary as words
from orderbound.fields.kinds import Names
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.ordering.backtest import (
    DEFAULT_METHODS,
    DEFAULT_TEST_PERIODS,
    TEST_PERIODS,
    Backtest,
    ItemScores,
    Score,
    run_backtest,
)

_DAILY_TEST_PERIODS = 28
_SETTINGS: words.Vocabulary = {"methods": Names("The methods to replay beside normal."), "test_periods": TEST_PERIODS}


@dataclass(frozen=True)
class BacktestTotals:
    methods: list[Score]
    """Totals over the items that every method could answer."""
    best_method: str | None
    test_periods: int


def decide(batch: Batch, advance: Progress = no_progress) -> Outcome:
    items, settings = batch.items, batch.settings
    daily = batch.dates is not None and batch.dates.period == "day"
    periods = int(settings.get("test_periods", _DAILY_TEST_PERIODS if daily else DEFAULT_TEST_PERIODS)[0])
    own = [words.METHODS[int(code)] for code in np.unique(items["method"][items.has("method")])]
    asked = settings["methods"][0].replace(",", " ").split() if settings.has("methods")[0] else None
    answers, scores = run_backtest(
        items, [*own, *DEFAULT_METHODS] if asked is None else asked, periods, batch.dates, advance
    )
    best = None if answers.failed.all() else min(scores, key=lambda score: score.cost).method
    return Outcome([answers], BacktestTotals(scores, best, periods))


DECISION = Decision("backtest", decide, words.ITEM, ItemScores, _SETTINGS, BacktestTotals, looks_back=True)


@public
def backtest(
    items: ItemSource,
    *,
    methods: Sequence[words.MethodName] | str | None = None,
    test_periods: int | None = None,
    **defaults: Unpack[words.Item],
) -> Backtest:
    """What each method's orders would have cost over the last periods of each item's history."""
    names = methods if methods is None or isinstance(methods, str) else ",".join(methods) or "normal"
    answers, totals = decided(DECISION, items, defaults, methods=names, test_periods=test_periods)
    return Backtest(totals.methods, totals.best_method, AnswerList.of(answers))
