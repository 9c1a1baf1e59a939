"""The kinds of field that hold a list for each item."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from orderbound.arrays import Floats, some
from orderbound.fields.kinds import (
    LARGEST,
    SEPARATORS,
    Flag,
    Kind,
    UnreadableError,
    as_floats,
    is_absent,
    is_numeric_array,
    plain_floats,
    read_number,
)
from orderbound.problems import quoted

_MOST_BREAKS = 20


@dataclass(frozen=True)
class Series(Kind):
    """A list of numbers for each item."""

    dtype = object
    gaps_allowed: bool = False

    def read(self, value: Any) -> Floats:
        series = self._as_array(value)
        observed = np.count_nonzero(series == series)
        if not observed:
            raise UnreadableError("empty", "needs at least one number")
        if observed < len(series) and not self.gaps_allowed:
            raise UnreadableError("not_a_number", "must hold only numbers, with no gaps")
        if some(np.abs(series) > LARGEST):
            raise UnreadableError("out_of_range", f"must hold numbers from {-LARGEST:g} to {LARGEST:g}")
        return series

    @staticmethod
    def _as_array(value: Any) -> Floats:
        if isinstance(value, str):
            # With semicolons between the values, a comma is a decimal mark, and is refused rather than split.
            parts = value.strip("[] ").split(";" if ";" in value else ",")
            value = [None if part.strip() == "null" else part for part in parts]
        elif isinstance(value, Mapping | bytes | set) or not isinstance(value, Iterable):
            raise UnreadableError("not_a_list", f"must be a list of numbers such as [4, 0, 6], not {quoted(value)}")
        elif not isinstance(value, list) and hasattr(value, "__array__") and is_numeric_array(np.asarray(value)):
            return as_floats(value)
        entries = list(value)
        if (series := plain_floats(entries)) is not None:
            return series
        series = np.full(len(entries), np.nan)
        for position, entry in enumerate(entries):
            try:
                series[position] = np.nan if is_absent(entry) else read_number(entry)
            except UnreadableError as error:
                raise UnreadableError(error.args[0], f"value {position + 1} {error.args[1]}") from None
        return series


@dataclass(frozen=True)
class Flags(Kind):
    """A list of flags for each item, held as 0 and 1. A gap is false."""

    dtype = object

    def read(self, value: Any) -> Floats:
        entries = SEPARATORS.split(value.strip("[] ")) if isinstance(value, str) else value
        if isinstance(entries, Mapping | bytes | set) or not isinstance(entries, Iterable):
            raise UnreadableError("not_a_list", f"must be a list such as [false, true], not {quoted(value)}")
        entries, flag = list(entries), Flag("")
        if all(type(entry) in (bool, int, float, np.bool_, np.float64) and entry in (0, 1) for entry in entries):
            return np.array(entries, dtype=float)
        return np.array([0.0 if is_absent(entry) or entry == "null" else flag.read(entry) for entry in entries])


@dataclass(frozen=True)
class Quantiles(Kind):
    """Demand by the chance of not passing it, held as two rows: rising chances, and their quantities."""

    dtype = object

    def read(self, value: Any) -> Floats:
        example = 'such as {"0.1": 60, "0.5": 100, "0.9": 170}'
        table = _pairs(value, 2, f"must give at least two chances with their quantities, {example}")
        if table[0, 0] <= 0 or table[0, -1] >= 1 or some(np.diff(table[0]) == 0):
            raise UnreadableError("out_of_range", f"needs different chances above 0 and below 1, {example}")
        if some(np.diff(table[1]) < 0) or some(np.abs(table[1]) > LARGEST):
            raise UnreadableError("out_of_range", f"must not fall as the chance rises, nor pass {LARGEST:g}")
        return table


@dataclass(frozen=True)
class PriceBreaks(Kind):
    """Held as two rows: rising quantities, and their prices."""

    dtype = object

    def read(self, value: Any) -> Floats | None:
        if isinstance(value, Mapping) and not value:
            return None
        example = 'such as {"400": 0.72, "800": 0.68}'
        table = _pairs(value, 1, f"must give quantities with their prices, {example}")
        if table[0, 0] <= 0 or table[1].min() < 0 or table.max() > LARGEST or some(np.diff(table[0]) == 0):
            raise UnreadableError(
                "out_of_range", f"needs different quantities above 0, and no price below 0, {example}"
            )
        if some(np.diff(table[1]) > 0):
            raise UnreadableError("out_of_range", f"must not rise in price as the quantity rises, {example}")
        if table.shape[1] > _MOST_BREAKS:
            raise UnreadableError("out_of_range", f"must have at most {_MOST_BREAKS} breaks; keep those within reach")
        return table


def _pairs(value: Any, least: int, complaint: str) -> Floats:
    """An object of numbers, or text such as 1:2;3:4, as a row of rising keys and a row of their values."""
    if isinstance(value, str):
        value = value.strip("{} ")
        parts = [part.partition(":") for part in value.split(";" if ";" in value else ",") if part.strip()]
        pairs = [(key.strip(" \"'"), entry) for key, _, entry in parts if entry]
        pairs = pairs if len(pairs) == len(parts) else []
    else:
        pairs = list(value.items()) if isinstance(value, Mapping) else []
    if len(pairs) < least:
        raise UnreadableError("not_a_list", complaint)
    return np.array(sorted((read_number(key), read_number(entry)) for key, entry in pairs)).T
