"""The exports that are known by their headers. profiles.toml describes each, and says what its keys mean."""

import functools
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import resources
from typing import Any

import polars as pl

from orderbound.sources import names

_ROWS_TO_JUDGE_BY = 10_000


@dataclass(frozen=True)
class Profile:
    name: str
    needs: tuple[frozenset[str], ...]
    holds: Mapping[frozenset[str], str]
    columns: Mapping[str, tuple[tuple[str, ...], ...]]
    """For each role its alternatives, each one column or several."""
    counts: Mapping[frozenset[str], str]
    unread: frozenset[str]
    caution: str | None

    def fits(self, keys: set[str]) -> bool:
        return not any(map(keys.isdisjoint, self.needs))


def _keys(text: str, separator: str = "|") -> tuple[str, ...]:
    return tuple(names.plain(name) for name in text.split(separator) if name.strip())


def _profile(entry: dict[str, Any]) -> Profile:
    return Profile(
        entry["name"],
        tuple(frozenset(_keys(one)) for one in entry["needs"]),
        {frozenset(_keys(column)): pattern for column, pattern in entry.get("holds", {}).items()},
        {role: tuple(_keys(one, "+") for one in text.split("|")) for role, text in entry.get("columns", {}).items()},
        {frozenset(_keys(column)): pattern for column, pattern in entry.get("counts", {}).items()},
        frozenset(_keys(entry.get("unread", ""))),
        re.sub(r"\s+", " ", entry["caution"]).strip() if "caution" in entry else None,
    )


@functools.cache
def profiles(kind: str) -> tuple[Profile, ...]:
    """Those for sales, items or open_orders."""
    described = tomllib.loads(resources.files(__package__).joinpath("profiles.toml").read_text("utf-8"))
    return tuple(map(_profile, described.get(kind, ())))


def header_match(kind: str, cells: Iterable[str | None]) -> int:
    """How many of a row's names a profile asks for, if it has them all."""
    keys = {names.full_key(cell) for cell in cells if cell}
    return max((len(profile.needs) for profile in profiles(kind) if profile.fits(keys)), default=0)


def find_profile(kind: str, headers: Mapping[str, str], frame: pl.DataFrame) -> Profile | None:
    keys = {column: names.full_key(header) for column, header in headers.items()}

    def holds(wanted: frozenset[str], pattern: str) -> bool:
        cells = (frame[column].head(_ROWS_TO_JUDGE_BY) for column, key in keys.items() if key in wanted)
        return any(column.str.contains(pattern).any() for column in cells)

    fitting = (profile for profile in profiles(kind) if profile.fits(set(keys.values())))
    return next((one for one in fitting if all(holds(*rule) for rule in one.holds.items())), None)
