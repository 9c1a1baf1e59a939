"""Query parameters that are not fields of an item: how to read a file, and how to reply."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from orderbound.items.batch import Items
from orderbound.items.kinds import Choice, FamilySet, Flag, Kind, Label, Number, Series
from orderbound.items.vocabulary import LABELS, PERIOD_DAYS, SPREADS, STOCKED_ITEM, Vocabulary, vocabulary
from orderbound.ordering.allocation import LIMITS
from orderbound.ordering.backtest import TEST_PERIODS
from orderbound.problems import quoted, refusal

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@dataclass(frozen=True)
class Names(Label):
    """Comma-separated, or given by repeating the parameter."""


@dataclass(frozen=True)
class TableOptions:
    format: Annotated[str | None, Choice("The reply's format; otherwise Accept decides.", tuple(MEDIA_TYPES))] = None
    sheet: Annotated[str | None, Label("The workbook's sheet, by name or by number from 1.")] = None
    decimal: Annotated[str | None, Choice("The file's decimal mark.", ("point", "comma"))] = None
    sku_column: Annotated[tuple[str, ...], Names("The column, or columns, that name the item.")] = ()
    location_column: Annotated[tuple[str, ...], Names("The column, or columns, that name the location.")] = ()
    ignore_columns: Annotated[tuple[str, ...], Names("Columns to leave out.")] = ()

    @classmethod
    def read(cls, query: Mapping[str, Any], known: Vocabulary) -> tuple[Self, dict[str, Any]]:
        """Split a query into these options and the fields in `known`."""
        own = vocabulary(cls)
        checked = Items.one(query, known | own)
        given = {name: _plain(own[name], checked[name][0]) for name in own if checked.has(name)[0]}
        return cls(**given), {name: value for name, value in query.items() if name not in own}


@dataclass(frozen=True)
class SalesOptions(TableOptions):
    period: Annotated[str | None, Choice("Sum by this; by default the file's spacing.", tuple(PERIOD_DAYS))] = None
    date_column: Annotated[tuple[str, ...], Names("The column with the date of a sale.")] = ()
    quantity_column: Annotated[tuple[str, ...], Names("The column with the units sold.")] = ()
    stockout_column: Annotated[tuple[str, ...], Names("The column that marks a row's day as unobserved.")] = ()
    count_rows: Annotated[bool, Flag("Each row is one unit, as in a till log.")] = False
    date_order: Annotated[str | None, Choice("Whether the day or the month comes first.", ("dmy", "mdy"))] = None
    period_order: Annotated[
        str | None, Choice("The order of periods that have no dates.", ("oldest_first", "newest_first"))
    ] = None
    receipts: Annotated[
        str | None, Choice("What the incoming rows of a stock ledger are.", ("returns", "deliveries"))
    ] = None
    history_start: Annotated[str | None, Label("The first day that counts, as 2026-01-31.")] = None
    history_end: Annotated[str | None, Label("The last day that counts, as 2026-12-31.")] = None
    closed_weekdays: Annotated[tuple[str, ...], Names("Weekdays that are unobserved, such as sat,sun.")] = ()
    closed_dates: Annotated[tuple[str, ...], Names("Dates that are unobserved, such as 2026-12-25.")] = ()
    items_sheet: Annotated[str | None, Label("The sheet of the item table.")] = None
    items_sku_column: Annotated[tuple[str, ...], Names("As sku_column, where the item table's differs.")] = ()
    items_location_column: Annotated[tuple[str, ...], Names("As location_column, where the item table's differs.")] = ()


@dataclass(frozen=True)
class BacktestOptions(SalesOptions):
    methods: Annotated[tuple[str, ...], Names("The methods to replay beside normal.")] = ()
    test_periods: Annotated[int | None, TEST_PERIODS] = None


EVERY_PARAMETER = STOCKED_ITEM | LIMITS | vocabulary(BacktestOptions)
_REPEATABLE = {name for name, kind in EVERY_PARAMETER.items() if isinstance(kind, Names | FamilySet | Series)}


def _plain(kind: Kind, value: Any) -> Any:
    if isinstance(kind, Names):
        return tuple(part.strip() for part in value.split(",") if part.strip())
    if isinstance(kind, Choice):
        return kind.options[int(value)]
    return bool(value) if isinstance(kind, Flag) else int(value) if isinstance(kind, Number) else value


def query_record(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    record: dict[str, str] = {}
    for name, value in pairs:
        if name in record and name not in _REPEATABLE and value != record[name]:
            raise refusal(name, "conflict", f"{quoted(name)} is given twice; keep one")
        record[name] = f"{record[name]},{value}" if name in record and name in _REPEATABLE else value
    return record


def beside_sales(known: Vocabulary) -> Vocabulary:
    """The fields that a sales file does not itself supply."""
    supplied = {*LABELS, *SPREADS, "mean", "mad", "history", "period"}
    return {name: kind for name, kind in known.items() if name not in supplied}
