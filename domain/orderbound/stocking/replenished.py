"""A whole batch's replenishments, kept with what they were decided from."""

from collections.abc import Iterable
from dataclasses import dataclass

from orderbound.answers.batch import Answers
from orderbound.problems import Notice
from orderbound.stocking.deciding import Decided
from orderbound.stocking.records import Replenishment
from orderbound.stocking.replenishment import answer_replenishments


@dataclass(frozen=True)
class Replenished:
    answers: Answers[Replenishment]
    parts: list[Decided]
    warnings: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, decided: Iterable[Decided]) -> "Replenished":
        answered = [(part, answer_replenishments(part)) for part in decided]
        return cls(Answers.joined(answers for _, answers in answered), [part for part, _ in answered])
