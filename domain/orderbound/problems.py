"""Errors and warnings, collected by row so that one bad item loses nothing else."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from orderbound.arrays import Column, Ints, Mask, some
from orderbound.spelling import nearest

_MAX_QUOTED_LENGTH = 40


@dataclass(frozen=True)
class Choices:
    """The values of one parameter that could settle a problem, likeliest first."""

    parameter: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Problem:
    """What is wrong with one field, and what would be right."""

    field: str | None
    code: str
    message: str
    choices: tuple[Choices, ...] = ()


@dataclass(frozen=True)
class Notice:
    """Something that might surprise a planner. The code is stable; the message may change."""

    code: str
    message: str


class InputError(ValueError):
    """The input has no answer. `problems` says why."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "; ".join(problem.message for problem in self.problems)


class UnreadableFileError(InputError):
    """The bytes hold no table and no JSON."""


def refusal(field: str | None, code: str, message: str, *choices: Choices) -> InputError:
    return InputError(Problem(field, code, message, choices))


def unreadable(code: str, message: str) -> InputError:
    return UnreadableFileError(Problem("body", code, message))


def quoted(value: object) -> str:
    """A caller's value, short and printable enough for a message."""
    text = str(value)
    return repr(text if len(text) <= _MAX_QUOTED_LENGTH else text[:_MAX_QUOTED_LENGTH] + "…")


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name."""
    names = list(known)
    meant = nearest(name, names)
    return f"did you mean {meant}?" if meant else f"use one of {', '.join(names)}"


@dataclass(frozen=True)
class Finding:
    """One error or warning on some rows. Its messages are written only when a reply needs them."""

    rows: Ints
    field: str | None
    code: str
    template: str
    values: dict[str, Column]

    def messages(self) -> list[str]:
        if not self.values:
            return [self.template] * len(self.rows)
        texts = (map(_as_text, column.tolist()) for column in self.values.values())
        return [self.template.format(**dict(zip(self.values, row, strict=True))) for row in zip(*texts, strict=True)]

    def where(self, keep: Mask, offset: int = 0) -> "Finding":
        values = {name: column[keep] for name, column in self.values.items()}
        return Finding(self.rows[keep] - offset, self.field, self.code, self.template, values)


def _as_text(value: Any) -> str:
    return f"{value:.7g}" if isinstance(value, float) else str(value)


class Report:
    """The errors and warnings of a batch. Templates name columns in braces: "std is {std}"."""

    def __init__(self, size: int) -> None:
        self.failed: Mask = np.zeros(size, dtype=bool)
        self.errors: list[Finding] = []
        self._warnings: list[Finding] = []

    def reject_rows(self, rows: Iterable[int], field: str | None, code: str, messages: Iterable[str]) -> None:
        """Record errors whose messages are already written, one for each row."""
        texts = np.array(list(messages), dtype=object)
        self._add(Finding(np.fromiter(rows, dtype=int), field, code, "{text}", {"text": texts}))

    def reject_value(self, mask: Mask, field: str, code: str, template: str, **values: Column) -> None:
        """Record a value that is wrong by itself, whatever else is wrong with its row."""
        if some(mask):
            self._add(_finding(mask, field, code, template, values))

    def reject(self, mask: Mask, field: str, code: str, template: str, **values: Column) -> None:
        """Record a broken rule between fields, unless an earlier error may be its cause."""
        if some(mask):
            self.reject_value(mask & ~self.failed, field, code, template, **values)

    def reject_from(self, other: "Report", rows: Ints) -> None:
        """Take over the errors of a batch made from these rows, once for each row."""
        for error in other.errors:
            first = np.zeros(len(error.rows), dtype=bool)
            first[np.unique(rows[error.rows], return_index=True)[1]] = True
            fresh = error.where(first & ~self.failed[rows[error.rows]])
            self._add(replace(fresh, rows=rows[fresh.rows]))

    def warn(self, mask: Mask, code: str, template: str, **values: Column) -> None:
        if some(mask):
            self._warnings.append(_finding(mask, None, code, template, values))

    def warn_row(self, row: int, code: str, message: str) -> None:
        """With a message that is already written."""
        self._warnings.append(
            Finding(np.array([row]), None, code, "{text}", {"text": np.array([message], dtype=object)})
        )

    def _add(self, error: Finding) -> None:
        if len(error.rows):
            self.errors.append(error)
            self.failed[error.rows] = True

    @property
    def warnings(self) -> list[Finding]:
        """The warnings of the rows that have an answer."""
        if not self.errors:
            return self._warnings
        return [warning.where(~self.failed[warning.rows]) for warning in self._warnings]

    def part(self, start: int, stop: int) -> "Report":
        def within(findings: list[Finding]) -> Iterator[Finding]:
            return (found.where((found.rows >= start) & (found.rows < stop), start) for found in findings)

        part = Report(stop - start)
        for error in within(self.errors):
            part._add(error)
        part._warnings = list(within(self._warnings))
        return part

    def take(self, rows: Ints) -> "Report":
        """The report of these rows, in this order."""

        def among(found: Finding) -> Finding:
            place = np.full(len(self.failed), -1)
            place[found.rows] = np.arange(len(found.rows))
            kept = np.flatnonzero(place[rows] >= 0)
            values = {name: column[place[rows[kept]]] for name, column in found.values.items()}
            return replace(found, rows=kept, values=values)

        taken = Report(len(rows))
        for error in self.errors:
            taken._add(among(error))
        taken._warnings = [among(warning) for warning in self._warnings]
        return taken

    @classmethod
    def joined(cls, parts: "list[Report]") -> "Report":
        """One report for batches that follow each other."""
        whole, start = cls(sum(len(part.failed) for part in parts)), 0
        for part in parts:
            for error in part.errors:
                whole._add(replace(error, rows=error.rows + start))
            whole._warnings += [replace(warning, rows=warning.rows + start) for warning in part._warnings]
            start += len(part.failed)
        return whole

    def problems(self) -> dict[int, list[Problem]]:
        by_row: dict[int, list[Problem]] = {}
        for error in self.errors:
            for row, message in zip(error.rows.tolist(), error.messages(), strict=True):
                by_row.setdefault(row, []).append(Problem(error.field, error.code, message))
        return by_row

    def notices(self) -> dict[int, list[Notice]]:
        by_row: dict[int, list[Notice]] = {}
        for warning in self.warnings:
            for row, message in zip(warning.rows.tolist(), warning.messages(), strict=True):
                by_row.setdefault(row, []).append(Notice(warning.code, message))
        return by_row

    def raise_if_failed(self) -> None:
        if self.errors:
            raise InputError(*(problem for problems in self.problems().values() for problem in problems))


def _finding(mask: Mask, field: str | None, code: str, template: str, values: dict[str, Column]) -> Finding:
    rows = mask.nonzero()[0]
    return Finding(rows, field, code, template, {name: column[rows] for name, column in values.items()})
