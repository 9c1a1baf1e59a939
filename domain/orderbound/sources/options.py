"""The parameters that say how to read a file."""

import datetime
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeAlias, TypedDict, cast

from orderbound.answers.batch import Labelled
from orderbound.decision import Decision, Outcome
from orderbound.fields.date_kinds import Date, Dates, Weekdays, date_of
from orderbound.fields.items import Items
from orderbound.fields.kinds import Choice, Flag, Kind, Label, Names
from orderbound.fields.tables import STOCK_TABLES
from orderbound.fields.vocabulary import (
    LABELS,
    ORDER_ITEM,
    PERIOD_DAYS,
    SPREADS,
    STOCKED_ITEM,
    Day,
    PeriodName,
    Vocabulary,
    vocabulary,
)
from orderbound.sources import names

# A column is given by its name, or by its number from 1.
Columns: TypeAlias = str | int | Sequence[str | int]
Mark: TypeAlias = Literal["point", "comma"]

MARKS, DATE_ORDERS, PERIOD_ORDERS = ("point", "comma"), ("dmy", "mdy"), ("oldest_first", "newest_first")
RECEIPTS = ("returns", "deliveries")
_ORDER_ROLES = (
    *(*LABELS, "quantity", "received", "cancelled", "due_date", "revised_date"),
    *("status", "closed", "unit", "stock_unit", "unit_factor"),
)
# The tables that any decision may have beside its items, with their columns.
SIDE_TABLES = {
    "events": (*LABELS, "name", "start", "end", "uplift"),
    "open_orders": _ORDER_ROLES,
    "customer_orders": _ORDER_ROLES,
    "past_orders": ("supplier", "sku", "order_date", "received_date", "quantity", "cancelled", "status", "closed"),
}
# The columns of an item table that are no fields, but say how its stock and its order rules are to be read.
STOCK_ROLES = ("batch", "expiry_date", "condition", "unusable", "unit", "order_unit")
# Those that go with a shelf life.
LIFE_ROLES = ("production_date", "shelf_life_unit")
# And those of an item table that has a row for each price break.
BREAK_ROLES = ("break_quantity", "break_price")
# Stands in for a decision, to show all that the files hold before one is asked for.
READING = Decision(
    "reading", lambda batch, advance: Outcome([]), STOCKED_ITEM | ORDER_ITEM, Labelled, tables=STOCK_TABLES
)
# These say how to read the files, and are the items' defaults too.
DAY_OPTIONS = ("today", "closed_weekdays", "closed_dates")
_DATE_ORDER = Choice("Whether the day or the month comes first.", DATE_ORDERS)


class _FileSettings(TypedDict, total=False):
    sheet: Annotated[str | int, Label("The workbook's sheet, by name or by number from 1; or several, as 1,2.")]
    rows: Annotated[str, Label("Read only these rows, such as 5-40 or 5-, where a sheet holds several tables.")]
    encoding: Annotated[str, Label("The encoding of a text file, such as windows-1251.")]
    decimal: Annotated[Mark, Choice("The file's decimal mark.", MARKS)]
    ignore_columns: Annotated[Columns, Names("Columns to leave out.")]


class TableOptions(_FileSettings, total=False):
    sku_column: Annotated[Columns, Names("The column, or columns, that name the item.")]
    location_column: Annotated[Columns, Names("The column, or columns, that name the location.")]
    today: Annotated[Day, Date("The day of the order, from which dates count; by default the one after the sales.")]
    date_order: Annotated[Literal["dmy", "mdy"], _DATE_ORDER]


class ItemOptions(TableOptions, total=False):
    closed_weekdays: Annotated[str | Sequence[str], Weekdays("Weekdays with no demand, such as sat,sun.", False)]
    closed_dates: Annotated[Day | Sequence[Day], Dates("Days with no demand: 2026-12-25, 2027-01-12/2027-01-14.")]


class SalesOptions(ItemOptions, total=False):
    period: Annotated[PeriodName, Choice("Sum by this; by default the file's spacing.", tuple(PERIOD_DAYS))]
    date_column: Annotated[Columns, Names("The column with the date of a sale.")]
    quantity_column: Annotated[Columns, Names("The column with the units sold.")]
    stockout_column: Annotated[Columns, Names("The column that marks a sell-out, or counts the days out of stock.")]
    promotion_column: Annotated[Columns, Names("The column that marks a promotion, or gives its discount.")]
    closing_stock_column: Annotated[Columns, Names("The column with the stock at each period's end; 0 is a sell-out.")]
    charge_column: Annotated[Columns, Names("The column that names each charge of a line, whose quantity counts once.")]
    count_rows: Annotated[bool, Flag("Each row is one unit, as in a till log.")]
    period_order: Annotated[
        Literal["oldest_first", "newest_first"], Choice("The order of periods that have no dates.", PERIOD_ORDERS)
    ]
    receipts: Annotated[
        Literal["returns", "deliveries"], Choice("What the incoming rows of a stock ledger are.", RECEIPTS)
    ]
    history_start: Annotated[Day, Date("The first day that counts, as 2026-01-31.")]
    history_end: Annotated[Day, Date("The last day that counts, as 2026-12-31.")]
    items_sheet: Annotated[str | int, Label("The sheet of the item table.")]
    items_encoding: Annotated[str, Label("As encoding, where the item table's differs.")]
    items_decimal: Annotated[Mark, Choice("As decimal, where the item table's differs.", MARKS)]
    items_sku_column: Annotated[Columns, Names("As sku_column, where the item table's differs.")]
    items_location_column: Annotated[Columns, Names("As location_column, where the item table's differs.")]


TABLE_OPTIONS, SALES_OPTIONS = vocabulary(TableOptions), vocabulary(SalesOptions)
_FILE_SETTINGS = vocabulary(_FileSettings)
_COLUMN = Names("The column that holds this field.")
# With a column for each further role, such as a sale's state or its kind of document.
ALL_SALES_OPTIONS: Vocabulary = {f"{role}_column": _COLUMN for role in names.SALES} | SALES_OPTIONS
ONLY_FOR_SALES = ALL_SALES_OPTIONS.keys() - TABLE_OPTIONS.keys() - {f"{role}_column" for role in STOCK_ROLES}
# These name a column of the sales if the sales have it, and otherwise one of the item table.
LIVES_IN_SALES: Vocabulary = {f"{role}_column": _COLUMN for role in ("shelf_life_days", "shelf_life_unit", "issue")}
_OPEN_STATES = Names("The states in which an order is open. Any other that is not known then closes it.")


def item_table_roles(known: Vocabulary) -> tuple[str, ...]:
    """The columns of an item table that are no fields."""
    return STOCK_ROLES + LIFE_ROLES * ("shelf_life_days" in known) + BREAK_ROLES * ("price_breaks" in known)


def further_parameters(decision: Decision) -> Vocabulary:
    """Those that go by a pattern: a column for any field, and each further file's own settings."""
    of_items = (*decision.fields, *item_table_roles(decision.fields))
    further: Vocabulary = {f"{name}_column": _COLUMN for name in (*of_items, *names.SALES)}
    further |= {f"{part}_open_states": _OPEN_STATES for part, roles in SIDE_TABLES.items() if "status" in roles}
    for part, fields in ({"items": of_items} | dict(decision.tables) | SIDE_TABLES).items():
        own = _FILE_SETTINGS | {"date_order": _DATE_ORDER} | {f"{name}_column": _COLUMN for name in fields}
        further |= {f"{part}_{name}": kind for name, kind in own.items()}
    return {name: kind for name, kind in further.items() if name not in SALES_OPTIONS}


def beside_sales(known: Vocabulary) -> Vocabulary:
    """The fields that a sales file does not itself supply."""
    supplied = {*LABELS, *SPREADS, "mean", "mad", "history", "period", "sold_out", "promotion"}
    return {name: kind for name, kind in known.items() if name not in supplied}


@dataclass(frozen=True)
class Options:
    """The checked parameters, as one file sees them."""

    given: Mapping[str, Any] = field(default_factory=dict)
    prefix: str = ""
    """What this file's own parameters start with, such as items_."""

    @classmethod
    def read(cls, query: Mapping[str, Any], own: Vocabulary, known: Vocabulary) -> tuple["Options", dict[str, Any]]:
        """Split a query into the parameters in `own` and the fields in `known`. A name may be in both."""
        checked = Items.one(query, known | own)
        given = {name: _plain(own[name], checked[name][0]) for name in query if name in own and checked.has(name)[0]}
        return cls(given), {name: value for name, value in query.items() if name in known or name not in own}

    def without(self, parameters: Container[str]) -> "Options":
        return Options({name: value for name, value in self.given.items() if name not in parameters}, self.prefix)

    def of_part(self, part: str) -> "Options":
        return Options(self.given, f"{part}_")

    def parameter(self, setting: str) -> str:
        return self.prefix + setting

    def text(self, setting: str) -> str | None:
        return cast(str | None, self.given.get(self.parameter(setting)))

    def names(self, setting: str) -> tuple[str, ...]:
        return tuple(self.given.get(self.parameter(setting), ()))

    def flag(self, setting: str) -> bool:
        return bool(self.given.get(self.parameter(setting)))

    def day(self, setting: str) -> int | None:
        return cast(int | None, self.given.get(self.parameter(setting)))

    def today(self, after_sales: datetime.date | None = None) -> datetime.date:
        """As the caller gives it, or else the day after the sales end, or else the server's date."""
        asked = self.main.day("today")
        return (after_sales or datetime.date.today()) if asked is None else date_of(asked)

    @property
    def main(self) -> "Options":
        """Those of the first file. They also serve a further one, where they fit."""
        return Options(self.given)


def _plain(kind: Kind, value: Any) -> Any:
    if isinstance(kind, Names):
        return tuple(part.strip() for part in value.split(",") if part.strip())
    if isinstance(kind, Date | Weekdays):
        return int(value)
    if isinstance(kind, Dates):
        return value.astype(int)
    if isinstance(kind, Choice):
        return kind.options[int(value)]
    return bool(value) if isinstance(kind, Flag) else value.strip() or None
