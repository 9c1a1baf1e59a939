"""The kinds of field that hold one value, and how each turns callers' values into a column."""

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar

import numpy as np

from orderbound.arrays import Column, Floats, some
from orderbound.distributions.families import FAMILIES, set_of
from orderbound.problems import Report, quoted, suggestion

# Whole numbers stay exact up to here, and squares and products stay far from overflow.
LARGEST = 1e15
SMALLEST = 1e-30

_NUMBER = re.compile(r"\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?\s*", re.ASCII)
_PLAIN = {int, float, type(None)}
_FLAGS = {"true": 1.0, "yes": 1.0, "1": 1.0, "false": 0.0, "no": 0.0, "0": 0.0}
SEPARATORS = re.compile(r"[,;]")


class UnreadableError(Exception):
    """Carries a code, and the rest of a sentence that starts with the field's name."""


@dataclass(frozen=True)
class Kind:
    """A field's type. Columns hold floats, with NaN for absent, unless `dtype` says otherwise."""

    description: str
    dtype: ClassVar[type] = float

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def column(self, name: str, values: Sequence[Any] | Column, report: Report) -> Column:
        column: Column = np.full(len(values), np.nan if self.dtype is float else None, dtype=self.dtype)
        failures: dict[str, dict[int, str]] = {}
        # Choices and flags repeat down a column, so each text is read once.
        known: dict[str, Any] = {}
        for row, value in enumerate(values):
            if is_absent(value):
                continue
            try:
                if type(value) is not str:
                    column[row] = self.read(value)
                else:
                    column[row] = known[value] if value in known else known.setdefault(value, self.read(value))
            except UnreadableError as error:
                code, complaint = error.args
                failures.setdefault(code, {})[row] = f"{name} {complaint}"
        for code, messages in failures.items():
            report.reject_rows(messages, name, code, messages.values())
        return column


def is_absent(value: Any) -> bool:
    return value is None or (type(value) is str and not value.strip())


def read_number(value: Any) -> float:
    is_text = isinstance(value, str)
    if not (_NUMBER.fullmatch(value) if is_text else isinstance(value, numbers.Real | Decimal)) or type(value) is bool:
        raise UnreadableError("not_a_number", f"must be a number such as 12.5, not {quoted(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise UnreadableError("not_a_number", "must be a finite number; leave it out if there is none")
    return number


def plain_floats(values: Sequence[Any]) -> Floats | None:
    """The fast path: all values are finite numbers or None."""
    if not _PLAIN.issuperset(map(type, values)):
        return None
    try:
        column = np.array(values, dtype=float)
        if None not in values and math.isfinite(sum(values)):
            return column
    except OverflowError:
        return None
    gaps = len(values) - np.count_nonzero(np.isfinite(column))
    return column if gaps == values.count(None) else None


def is_numeric_array(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype.kind in "fiu" and values.ndim == 1


def as_floats(values: Any) -> Floats:
    """A masked value is absent."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, values.data.astype(float))
    return np.array(values, dtype=float)


@dataclass(frozen=True)
class Number(Kind):
    low: float = -LARGEST
    high: float = LARGEST
    whole: bool = False
    hint: str = ""

    def read(self, value: Any) -> float:
        return read_number(value)

    def column(self, name: str, values: Sequence[Any] | Column, report: Report) -> Floats:
        if isinstance(values, np.ndarray):
            column = as_floats(values) if is_numeric_array(values) else None
        else:
            column = plain_floats(values)
        if column is None:
            column = super().column(name, values, report)
        wrong = (column < self.low) | (column > self.high)
        if self.whole:
            wrong |= column % 1 > 0
        if some(wrong):
            message = f"{name} must be {self.allowed()}, not {{value}}{self.hint}"
            report.reject_value(wrong, name, "out_of_range", message, value=column)
            column[wrong] = np.nan
        return column

    def allowed(self) -> str:
        kind = "a whole number " if self.whole else ""
        if self.low == SMALLEST:
            return f"above 0 and at most {self.high:g}"
        return f"{kind}from {self.low:g} to {self.high:g}"


@dataclass(frozen=True)
class Fraction(Number):
    """Strictly between 0 and 1."""

    low: float = SMALLEST
    high: float = math.nextafter(1, 0)
    hint: str = "; it is a fraction, so write 95% as 0.95"

    def read(self, value: Any) -> float:
        if isinstance(value, str) and "%" in value:
            raise UnreadableError("not_a_number", f"cannot be {quoted(value)}{self.hint}")
        return read_number(value)

    def allowed(self) -> str:
        return "above 0 and below 1"


@dataclass(frozen=True)
class Flag(Kind):
    def read(self, value: Any) -> float:
        flag = _FLAGS.get(str(value).strip().lower())
        if flag is None:
            raise UnreadableError("not_a_flag", f"must be true or false, not {quoted(value)}")
        return flag


def _choose(value: Any, options: Iterable[str]) -> str:
    name = value.strip().lower() if isinstance(value, str) else ""
    if name not in options:
        raise UnreadableError("unknown_choice", f"cannot be {quoted(value)}; {suggestion(name, options)}")
    return name


@dataclass(frozen=True)
class Choice(Kind):
    """One of some names, held as its position."""

    options: tuple[str, ...]

    def read(self, value: Any) -> float:
        return self.options.index(_choose(value, self.options))


@dataclass(frozen=True)
class FamilySet(Kind):
    def read(self, value: Any) -> float:
        names = SEPARATORS.split(value.strip(" ,;")) if isinstance(value, str) else value
        if not isinstance(names, list | tuple | set | frozenset) or not names:
            raise UnreadableError("not_a_list", "must list at least one family, such as gamma, lognormal")
        return set_of(_choose(name, FAMILIES) for name in names)


@dataclass(frozen=True)
class Label(Kind):
    dtype = object

    def read(self, value: Any) -> str:
        if not isinstance(value, str | numbers.Real) or isinstance(value, bool):
            raise UnreadableError("not_text", f"must be text, not {quoted(value)}")
        return str(value)

    def column(self, name: str, values: Sequence[Any] | Column, report: Report) -> Column:
        if {str, type(None)}.issuperset(map(type, values)):
            return np.array(values, dtype=object)
        column = super().column(name, values, report)
        # Blank text is echoed as it came, whatever the other rows hold.
        texts = [row for row, value in enumerate(values) if type(value) is str]
        column[texts] = [values[row] for row in texts]
        return column


@dataclass(frozen=True)
class Names(Label):
    """Comma-separated, or given by repeating the parameter."""
