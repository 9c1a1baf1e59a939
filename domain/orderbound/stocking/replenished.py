"""A batch's replenishments, kept with what they were decided from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from orderbound.answers.batch import Answers
from orderbound.arrays import Floats
from orderbound.decision import Batch, Progress
from orderbound.fields.items import Items
from orderbound.problems import Notice
from orderbound.stocking.model import Stocking
from orderbound.stocking.reading import stockings
from orderbound.stocking.records import Replenishment
from orderbound.stocking.replenishment import decide_orders, value_replenishments
from orderbound.stocking.today import Order


@dataclass(frozen=True)
class Replenished:
    answers: Answers[Replenishment]
    parts: list[tuple[Stocking, Order]]
    warnings: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, decided: Iterable[tuple[Items, Stocking, Floats, Order]]) -> "Replenished":
        answers, parts = [], []
        for items, stocking, level, order in decided:
            answers.append(value_replenishments(items, stocking, level, order))
            parts.append((replace(stocking, failed=items.report.failed), order))
        return cls(Answers.joined(answers), parts)


def own_levels(batch: Batch, advance: Progress) -> Replenished:
    """Each item by its own aim."""
    return Replenished.of((items, *decide_orders(items, stocking)) for items, stocking in stockings(batch, advance))
