"""A table of text, whose columns are given their roles one by one."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import Choices, InputError, Notice, Problem, refusal
from orderbound.sources import names
from orderbound.sources.candidates import likeliest
from orderbound.sources.formats.encodings import encoding_problem
from orderbound.sources.options import Options
from orderbound.sources.profiles import Profile
from orderbound.sources.reading import Reading, listed

Roles = dict[str, list[str]]

SHIFTED = "the row has more cells than the header; put quotes around cells that hold the separator"
HIDDEN_ROWS = "the sheet hides or filters out rows, and they count; to leave them out, copy the others to a new sheet"
_GARBLED = "the file's letters do not seem to be western ones"
_POSITIONS = re.compile(r"#?(\d{1,5})(?:-#?(\d{1,5}))?", re.ASCII)
_MAX_LISTED_COLUMNS = 12


@dataclass
class Table:
    frame: pl.DataFrame
    """The first block of rows: text in the columns that `headers` names, `row` from 1, and `overflow`."""
    later: Iterator[pl.DataFrame]
    """The other blocks of a large file, which can be read once."""
    headers: dict[str, str]
    reading: Reading
    options: Options
    repeated_headers: list[int]
    warnings: list[Notice]
    profile: Profile | None = None
    is_garbled: bool = False
    has_sure_header: bool = True
    """Whether known names show that the right row is read as the header."""
    frame_is_sample: bool = False
    """Whether `frame` only shows what the columns hold, and `later` has all the rows."""
    taken: set[str] = field(default_factory=set)
    harmless: set[str] = field(default_factory=set)
    """Columns that are known to need no role."""

    def blocks(self) -> Iterator[pl.DataFrame]:
        return self.later if self.frame_is_sample else itertools.chain([self.frame], self.later)

    def whole(self, limits: Limits, *, lists_items: bool = False) -> pl.DataFrame:
        """All the rows, which are counted as they are read."""
        blocks, rows = [], 0
        for block in self.blocks():
            # The last block is left to the caller, who knows which of its rows are totals.
            limits.enforce("max_items", rows * lists_items, "the number of items", "items")
            blocks.append(block)
            rows += block.height
            limits.enforce("max_cells", rows * len(self.headers), "the number of cells")
        return pl.concat(blocks)

    @property
    def part(self) -> str:
        """The name of a further table, such as open_orders."""
        return self.options.prefix.rstrip("_")

    @property
    def free(self) -> dict[str, str]:
        """The columns that have no role yet, and might need one."""
        settled = self.taken | self.harmless
        return {column: header for column, header in self.headers.items() if column not in settled}

    def is_empty(self, column: str) -> bool:
        return self.frame[column].null_count() == self.frame.height

    def only(self, role: str, roles: Roles, frame: pl.DataFrame) -> pl.Series:
        """The cells of a role that cannot span columns."""
        if roles[role][1:]:
            parameter = self.options.parameter(f"{role}_column")
            raise refusal(
                parameter, "conflict", f"{parameter} must name one column; give its number if two share a name"
            )
        return frame[roles[role][0]]

    def warn(self, code: str, message: str) -> None:
        if (notice := Notice(code, message)) not in self.warnings:
            self.warnings.append(notice)

    def named(self, wanted: Sequence[str]) -> list[str] | None:
        """The columns with these names or numbers, or None if one is missing. A name may itself hold commas."""
        if whole := self._by_name(",".join(wanted)):
            return whole
        found = [self._by_name(name) or self._by_position(name) for name in wanted]
        return list(dict.fromkeys(itertools.chain(*found))) if wanted and all(found) else None

    def _by_name(self, name: str) -> list[str]:
        exact = [column for column, header in self.headers.items() if name and header == name]
        if exact or _POSITIONS.fullmatch(name) or not (plain := names.plain(name)):
            return exact
        return [column for column, header in self.headers.items() if names.plain(header) == plain]

    def _by_position(self, name: str) -> list[str]:
        span = _POSITIONS.fullmatch(name)
        return [one for one in self.headers if span and int(span[1]) <= int(one) + 1 <= int(span[2] or span[1])]

    def addresses(self, columns: Sequence[str]) -> tuple[str, ...]:
        """What a parameter must say to name each column: its name if that is its own, or else its number."""
        headers = list(self.headers.values())
        repeated = set(pl.Series(headers).filter(pl.Series(headers).is_duplicated()))

        def address(column: str) -> str:
            header, number = self.headers[column], str(int(column) + 1)
            if header and header not in repeated and "," not in header and not self.is_garbled:
                return header
            return f"#{number}" if number in headers else number

        return tuple(map(address, columns))

    def ignoring(self, *groups: Sequence[str]) -> Choices:
        """For each group of columns, the value of ignore_columns that leaves it out too."""
        earlier = self.options.names("ignore_columns")

        def value(group: Sequence[str]) -> str:
            is_a_run = len(group) > 2 and int(group[-1]) - int(group[0]) == len(group) - 1
            own = [f"{int(group[0]) + 1}-{int(group[-1]) + 1}"] if is_a_run else self.addresses(group)
            return ",".join([*earlier, *own])

        return Choices(self.options.parameter("ignore_columns"), tuple(value(sorted(one, key=int)) for one in groups))

    def question(self, role: str, code: str, message: str, *others: Choices, field: str | None = None) -> Problem:
        """Asks which column has a role. In `message`, {columns} stands for the likeliest."""
        parameter = self.options.parameter(f"{role}_column")
        ranked = sorted(likeliest(role, self.headers, self.frame), key=lambda column: column in self.taken)
        values = self.addresses(ranked)
        message = message.replace("{columns}", listed(values, _MAX_LISTED_COLUMNS))
        if not self.reading.header_row:
            message = f"the file has no header row, and {message}"
        elif not self.has_sure_header:
            rows = self.options.parameter("rows")
            message += f"; if the header is not row {self.reading.header_row}, set {rows} to start at the one that is"
        return Problem(field or parameter, code, message, (Choices(parameter, values), *others))

    def missing(self, role: str, purpose: str, alternative: str = "", *others: Choices) -> Problem:
        where = f" of {self.part}" if self.part else ""
        remedy = f"name one of {{columns}} with {self.options.parameter(role)}_column{alternative}"
        return self.question(role, "missing_column", f"no column{where} is known to {purpose}; {remedy}", *others)

    def refusal(self, *problems: Problem) -> InputError:
        """Where the names are garbled, that may be the cause."""
        return InputError(*problems, *[encoding_problem(self.options, _GARBLED)] * self.is_garbled)

    def claim(self, role: str, columns: list[str]) -> list[str]:
        if columns:
            self.taken.update(columns)
            self.reading.columns[role] = ", ".join(self.headers[column] for column in columns)
        return columns

    def release(self, role: str, roles: Roles) -> None:
        columns = roles.pop(role)
        self.taken.difference_update(set(columns).difference(*roles.values()))
        del self.reading.columns[role]

    def set_aside(self, roles: Roles, *idle: str) -> None:
        """Releases those of these roles that are filled, and warns of none of their columns."""
        for role in [one for one in idle if one in roles]:
            self.harmless.update(roles[role])
            self.release(role, roles)

    def use_profile(self, profile: Profile | None) -> None:
        if profile:
            self.profile, self.reading.profile = profile, profile.name
            known = profile.unread.union(*profile.counts)
            self.harmless |= {one for one, header in self.headers.items() if names.full_key(header) in known}

    def ignore(self) -> None:
        own, inherited = self.options.names("ignore_columns"), self.options.main.names("ignore_columns")
        columns = self.named(own) or [one for name in own for one in self.named([name]) or []]
        # A number means a column of the first file alone.
        columns += [one for name in (",".join(inherited), *inherited) for one in self._by_name(name)]
        self.reading.ignored_columns += [self.headers.pop(column) for column in dict.fromkeys(columns)]

    def finish(self) -> Reading:
        unread = (header for column, header in self.headers.items() if column not in self.taken)
        self.reading.ignored_columns += filter(None, unread)
        if self.profile and self.profile.caution:
            self.warn("known_export", self.profile.caution)
        if self.is_garbled:
            self.warn("unknown_encoding", encoding_problem(self.options, _GARBLED).message)
        if self.reading.hidden_rows:
            self.warn("hidden_rows", HIDDEN_ROWS)
        return self.reading
