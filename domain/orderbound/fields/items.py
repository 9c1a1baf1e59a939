"""A batch of items as columns, with what has been found wrong so far."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np

from orderbound.arrays import Column, Floats, Ints, Mask, Objects, present
from orderbound.fields.vocabulary import (
    DEFAULTED,
    FIELD_NAMES,
    ITEM,
    NET_COSTS,
    RECEIPTS,
    SHORTAGE_PRICES,
    SPREADS,
    STOCKED_ITEM,
    TARGETS,
    TIMING,
    Vocabulary,
)
from orderbound.problems import Report, quoted, suggestion

_MOMENTS = ("mean", *SPREADS, "mad")
_OWN_DEMAND = ("history", "forecast", "quantiles")
_ON_ORDER = ("on_order", "arrivals", RECEIPTS)
_ON_HAND = ("on_hand", "stock_by_expiry")
_TIMING_BITS = {name: 1 << position for position, name in enumerate(TIMING)}
_CYCLE = ("review_days", "order_weekdays")
# A row that has one of the first fields does not take a default for any of the second.
_OVERRIDES = (
    (SPREADS, SPREADS),
    (TARGETS, TARGETS),
    (("history", "quantiles"), _MOMENTS),
    (("forecast",), ("mean",)),
    (_MOMENTS, ("history", "quantiles")),
    (("mean",), ("forecast",)),
    (_OWN_DEMAND, _OWN_DEMAND),
    (_ON_ORDER, _ON_ORDER),
    (_ON_HAND, _ON_HAND),
    (_CYCLE, _CYCLE),
    (("families",), ("kappa",)),
    (NET_COSTS, SHORTAGE_PRICES),
    (SHORTAGE_PRICES, NET_COSTS),
)


class Items:
    """Only the fields that some row gave are stored, so a check on any other field can be skipped.

    Any other field reads as absent. A name that is no field at all is a slip in the code, and raises a KeyError.
    """

    def __init__(self, columns: dict[str, Column], report: Report, own_fields: frozenset[str] = frozenset()) -> None:
        """`own_fields` are those of a decision's settings or tables, which the shared vocabulary lacks."""
        self._own_fields = own_fields
        self.columns = columns
        self.report = report
        self.size = len(report.failed)
        self.absent: Floats = np.full(self.size, np.nan)
        self.nowhere: Mask = np.zeros(self.size, dtype=bool)

    @classmethod
    def from_columns(cls, columns: Mapping[str, Sequence[Any] | Column], known: Vocabulary, report: Report) -> Self:
        read = {}
        for name, values in columns.items():
            if name in known:
                read[name] = known[name].column(name, values, report)
            else:
                rows = [row for row, value in enumerate(values) if value is not None]
                report.reject_rows(rows, str(name), "unknown_field", [unknown_field(name, known)] * len(rows))
        return cls(read, report, frozenset(known))

    @classmethod
    def from_records(
        cls, records: Sequence[Any], known: Vocabulary, prepare: Callable[[list[Any]], list[Any]] | None = None
    ) -> Self:
        """`prepare` may change each field's values before they are checked."""
        report = Report(len(records))
        if not {dict}.issuperset(map(type, records)):
            rows = [row for row, record in enumerate(records) if not isinstance(record, Mapping)]
            report.reject_rows(rows, None, "not_an_item", ['an item must be an object: {"mean": 100, …}'] * len(rows))
            records = [record if isinstance(record, Mapping) else {} for record in records]
        names = set().union(*records)
        if not names <= known.keys():
            _reject_unknown_keys(records, known, report)
        columns = {name: [record.get(name) for record in records] for name in sorted(names & known.keys())}
        if prepare:
            columns = {name: prepare(values) for name, values in columns.items()}
        return cls.from_columns(columns, known, report)

    @classmethod
    def one(cls, record: Mapping[str, Any], known: Vocabulary) -> Self:
        """A batch of one, or an InputError."""
        items = cls.from_records([record], known)
        items.report.raise_if_failed()
        return items

    @classmethod
    def joined(cls, parts: "Sequence[Items]") -> "Items":
        """The rows of batches that follow each other."""
        holds_objects = {name: column.dtype == object for part in parts for name, column in part.columns.items()}
        columns = {
            name: np.concatenate([part.lists(name) if is_object else part[name] for part in parts])
            for name, is_object in holds_objects.items()
        }
        return Items(columns, Report.joined([part.report for part in parts]), parts[0]._own_fields)

    def __contains__(self, name: str) -> bool:
        return self._column(name) is not None

    def __getitem__(self, name: str) -> Column:
        column = self._column(name)
        return self.absent if column is None else column

    def _column(self, name: str) -> Column | None:
        column = self.columns.get(name)
        if column is None and name not in FIELD_NAMES and name not in self._own_fields:
            raise KeyError(f"{name!r} is not a field")
        return column

    def lists(self, name: str) -> Objects:
        """A field of lists or text, with None wherever it is absent."""
        column = self._column(name)
        return np.full(self.size, None) if column is None else column

    def has(self, *names: str) -> Mask:
        """The rows that give any of these fields."""
        found = self.nowhere
        for name in names:
            if (column := self._column(name)) is not None:
                given = np.array([v is not None for v in column], bool) if column.dtype == object else present(column)
                found = given if found is self.nowhere else found | given
        return found

    def mentions(self, *names: str) -> bool:
        return any(map(self.__contains__, names))

    def get(self, name: str, default: float | Floats) -> Floats:
        column = self._column(name)
        if column is None:
            return default if isinstance(default, np.ndarray) else np.full(self.size, default)
        return np.where(present(column), column, default)

    def with_method(self, code: int | Ints) -> "Items":
        return self.with_columns(method=np.full(self.size, code, dtype=float))

    def with_columns(self, **columns: Column) -> "Items":
        return Items(self.columns | columns, self.report, self._own_fields)

    def without(self, *names: str) -> "Items":
        dropped = [name for name in names if name in self]
        kept = {name: column for name, column in self.columns.items() if name not in dropped}
        return Items(kept, self.report, self._own_fields)

    def blanked(self, rows: Mask, *names: str) -> "Items":
        """Without these fields in these rows."""
        absent = {name: np.array(None if self[name].dtype == object else np.nan) for name in names if name in self}
        return self.with_columns(**{name: np.where(rows, blank, self[name]) for name, blank in absent.items()})

    def require(self, name: str, remedy: str) -> None:
        self.report.reject(~self.has(name), name, "missing", f"{name} is missing; {remedy}")

    def allow_one_of(self, names: tuple[str, ...]) -> None:
        given = [name for name in names if name in self]
        for position, name in enumerate(given):
            for other in given[:position]:
                message = f"{name} and {other} are both given; keep only one of {', '.join(names)}"
                self.report.reject(self.has(name) & self.has(other), name, "conflict", message)

    def with_defaults(self, defaults: "Items") -> "Items":
        """Fill the gaps from `defaults`, which has one row, or one for each item."""
        filled = Items(dict(self.columns), self.report, self._own_fields | defaults._own_fields)
        for name, default in defaults.columns.items():
            rivals = [own for owns, replaced in _OVERRIDES if name in replaced for own in owns]
            gap = ~self.has(*(own for own in (name, *rivals) if own in self.columns))
            own = self.columns.get(name, np.full(1, None if default.dtype == object else np.nan))
            filled.columns[name] = np.where(gap, default, own)
            if name in TIMING:
                filled.columns[DEFAULTED] = filled.get(DEFAULTED, 0.0) + _TIMING_BITS[name] * (gap & filled.has(name))
        return filled

    def is_defaulted(self, name: str) -> Mask:
        """Where this field of TIMING came from the defaults."""
        return np.asarray(self.get(DEFAULTED, 0.0).astype(int) & _TIMING_BITS[name] > 0)

    def with_nearer_defaults(self, defaults: "Items") -> "Items":
        """`defaults` has a row for each item. Its timing comes before any that was filled in earlier."""
        own, earlier = dict(self.without(DEFAULTED).columns), {}
        for name in TIMING.keys() & own.keys():
            taken = self.is_defaulted(name)
            absent = np.full(1, None if own[name].dtype == object else np.nan)
            earlier[name], own[name] = np.where(taken, own[name], absent), np.where(taken, absent, own[name])
        stated = Items(own, self.report, self._own_fields)
        return stated.with_defaults(defaults).with_defaults(Items(earlier, self.report))

    def take(self, rows: Ints) -> "Items":
        """These rows, with a fresh report."""
        return Items({name: column[rows] for name, column in self.columns.items()}, Report(len(rows)), self._own_fields)

    def copy(self) -> "Items":
        """With a report of its own, so that what one decision finds is not held against the next."""
        return Items(dict(self.columns), self.report.part(0, self.size), self._own_fields)

    def parts(self, size: int, cuts: Ints | None = None) -> Iterator["Items"]:
        """`cuts` holds the rows before which a part may end, and the batch's size. A part grows to the next one."""
        stop = 0
        while True:
            start, stop = stop, min(stop + size, self.size)
            stop = stop if cuts is None else int(cuts[np.searchsorted(cuts, stop)])
            columns = {name: column[start:stop] for name, column in self.columns.items()}
            yield Items(columns, self.report.part(start, stop), self._own_fields)
            if stop == self.size:
                return


def unknown_field(name: object, known: Mapping[str, object]) -> str:
    if name in ITEM:
        return f"{name} does not apply to this request; remove it"
    if name in STOCKED_ITEM and "method" in known:
        return f"{name} has no effect on a single period's order; remove it, or ask for a replenishment"
    return f"{quoted(name)} is not a field here; {suggestion(str(name), known)}"


def _reject_unknown_keys(records: Sequence[Mapping[str, Any]], known: Vocabulary, report: Report) -> None:
    """Name the first unknown key of each row, in one finding for each name."""
    rows_by_name: dict[str, list[int]] = {}
    for row, record in enumerate(records):
        strangers = (name for name in record if name not in STOCKED_ITEM or record[name] is not None)
        if (name := next((name for name in strangers if name not in known), None)) is not None:
            rows_by_name.setdefault(name, []).append(row)
    for name, rows in rows_by_name.items():
        report.reject_rows(rows, str(name), "unknown_field", [unknown_field(name, known)] * len(rows))
