"""A table with a row for each item."""

import datetime
from dataclasses import dataclass

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats, Ints
from orderbound.decision import Decision
from orderbound.fields.items import Items
from orderbound.fields.kinds import Number
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import BATCHES, LABELS, NOTES, PERIOD_DAYS, SPREADS, STOCKED_ITEM, Vocabulary
from orderbound.problems import Report, refusal
from orderbound.sources import names
from orderbound.sources.finding import File, find_table
from orderbound.sources.formats.cells import label
from orderbound.sources.item_tables.calendars import calendar_texts, warn_of_unread_calendars
from orderbound.sources.item_tables.discontinued import discontinued_items
from orderbound.sources.item_tables.expiry import DATE_ROLES, batches_of, days_left, warn_of_undated_stock
from orderbound.sources.item_tables.figures import LIFE, number_columns
from orderbound.sources.item_tables.measures import is_measure, measure_column
from orderbound.sources.item_tables.price_breaks import (
    BREAK_FIELDS,
    join_breaks,
    warn_of_unread_breaks,
    with_breaks_named,
)
from orderbound.sources.item_tables.roles import header_score, item_roles
from orderbound.sources.item_tables.shelf_life import warn_of_unread_lives, with_plain_lives, without_endless_lives
from orderbound.sources.item_tables.stock import by_item, row_findings
from orderbound.sources.item_tables.summing import PARTING, blank_item_totals, group_rows, with_skus_filled_down
from orderbound.sources.item_tables.typed_cells import list_texts
from orderbound.sources.item_tables.usable_stock import condition_columns, expired_rows, warn_of_unread_stock
from orderbound.sources.item_tables.warnings import warn_of_columns, warn_of_lead_times, warn_of_rule_units
from orderbound.sources.keys import keys_of, usual_suppliers, warn_of_repeats, warn_of_similar_skus
from orderbound.sources.options import STOCK_ROLES, Options, beside_sales
from orderbound.sources.reading import Reading
from orderbound.sources.subtotals import rough_figures, says_total, without_subtotals
from orderbound.sources.table import SHIFTED, Roles, Table
from orderbound.sources.units import UNIT, check_units, measure_of, period_of, unit_names

OWN_FORECAST = ("mean", *SPREADS, "forecast", "quantiles")
_SUMMABLE = ("mean", "on_hand", "on_order", "std")
_UNUSABLE: Vocabulary = {"unusable": Number("Units of on_hand that cannot be sold.")}
_DAYS = PERIOD_DAYS | {"year": 365.25}
# How each grows with the length of its period.
_POWERS = {"mean": 1.0, "std": 0.5, "variance": 1.0, "cv": -0.5}


@dataclass(frozen=True)
class ItemTable:
    items: Items
    rows: Ints
    """Each item's row, as a spreadsheet numbers it."""
    table: Table
    takes_forecasts: bool


@dataclass(frozen=True)
class SalesFacts:
    """What an item table needs to know of the sales beside it."""

    period: str | None
    today: datetime.date
    quantity_header: str
    has_locations: bool


def open_item_table(
    data: File, decision: Decision, options: Options, limits: Limits, *, beside_sales: bool, has_life: bool = False
) -> tuple[Table, Roles]:
    """`has_life` says that the request gives a default shelf life."""
    known = _fields_beside_sales(decision) if beside_sales else decision.fields
    table = find_table(data, "items", header_score(names.ITEMS | names.of_fields(known), options), options, limits)
    return table, item_roles(table, known, beside_sales=beside_sales, has_default_life=has_life)


def read_item_table(
    data: File, decision: Decision, defaults: Items, options: Options, limits: Limits, sales: SalesFacts | None = None
) -> ItemTable:
    """Beside a sales file, `options` has a prefix."""
    known = _fields_beside_sales(decision) if sales else decision.fields
    table, roles = open_item_table(data, decision, options, limits, beside_sales=bool(sales), has_life=LIFE in defaults)
    if sales and "sku" not in roles:
        raise table.refusal(table.missing("sku", "name the item"))
    if roles.keys() <= {"description", "supplier", *STOCK_ROLES}:
        message = "no column is a field of an item, such as sku, mean or std; name the mean with mean_column: {columns}"
        raise table.refusal(table.question("mean", "no_known_column", message, field="body"))

    frame = with_breaks_named(table, data_rows(table, roles, known, limits), roles)
    frame = with_skus_filled_down(table, frame, roles)
    report, marks = Report(frame.height), roles.pop("discontinued", [])
    conditions = roles.get("condition") or condition_columns(table, frame, roles)
    frame = with_plain_lives(table, frame, roles, report)
    columns = field_columns(table, frame, roles, known | _UNUSABLE | BREAK_FIELDS, report)
    if LIFE in columns:
        columns[LIFE] = without_endless_lives(columns[LIFE], has_default_life=LIFE in defaults)
    if "supplier" in columns and "suppliers" in decision.tables:
        columns["supplier"] = usual_suppliers(columns["supplier"], table.reading)
    today = sales.today if sales else _own_today(table, roles, columns)
    if "discontinued" in known and (stopped := discontinued_items(table, frame, marks)) is not None:
        columns["discontinued"] = stopped
    frame, columns, report = join_breaks(table, frame, roles, columns, report)
    warn_of_unread_calendars(table, frame, known)
    if "price_breaks" in known:
        warn_of_unread_breaks(table, frame)
    if conditions:
        roles["condition"] = table.claim("condition", conditions)
    if LIFE in known:
        warn_of_unread_lives(table, frame, roles)
    # A look back starts in the past, when today's batches were not there.
    looks_ahead = LIFE in known and not decision.looks_back
    if "on_hand" in roles:
        warn_of_unread_stock(table, frame, roles, today, looks_ahead=looks_ahead)
    warn_of_columns(table, frame, columns, known, report)
    if "on_hand" in known and "lead_time_days" not in known and not decision.looks_back:
        warn_of_lead_times(table)
    _read_units(table, frame, roles, columns, sales)
    _read_period(table, columns, known, sales)

    blank_item_totals(table, frame, roles, columns)
    has_expired = expired_rows(table, frame, roles, today) if "on_hand" in columns else np.zeros(frame.height, bool)
    days = None
    if looks_ahead and "on_hand" in columns and not roles.keys().isdisjoint(DATE_ROLES):
        days = days_left(table, frame, roles, _lives_of_rows(frame, roles, columns, defaults), today)
        has_expired = has_expired | (days <= 0)
    findings = row_findings(table, frame, roles, columns, has_expired, has_default_stock="on_hand" in defaults)
    groups = group_rows(table, frame, roles, columns, sums_locations=bool(sales and not sales.has_locations))
    stock = columns.get("on_hand")
    columns, report, rows = by_item(table, columns, report, groups, findings)
    items = checked_items(columns, known, report)
    if days is not None and stock is not None:
        warn_of_undated_stock(table, frame, roles, groups, days, stock)
        items = items.with_columns(**{BATCHES: batches_of(groups, days, stock)})
    if "sku" in roles and not sales:
        table.warnings += warn_of_repeats(keys_of(items))
        if looks_ahead and not roles.keys().isdisjoint((*PARTING, *BREAK_FIELDS)):
            table.warnings += warn_of_similar_skus(keys_of(items))
    table.finish()
    return ItemTable(items, frame["row"].to_numpy()[rows], table, "mean" in known)


def _lives_of_rows(frame: pl.DataFrame, roles: Roles, columns: dict[str, Column], defaults: Items) -> Floats:
    """An item may give its shelf life on one of its rows alone, or leave it to the request."""
    own, lives = pl.Series(columns.get(LIFE, np.full(frame.height, np.nan)), nan_to_null=True), pl.col("life")
    if "sku" in roles:
        item = [column for role in LABELS for column in roles.get(role, [])]
        lives = lives.fill_null(lives.max().over(item))
    return np.array(frame.with_columns(life=own).select(lives.fill_null(defaults[LIFE][0])).to_series())


def _own_today(table: Table, roles: Roles, columns: dict[str, Column]) -> datetime.date:
    """The day from which a lone table's expiry dates count."""
    days = {day for day in columns.get("today", ()) if day and len(day) == len("2026-03-31")}
    if roles.keys().isdisjoint(DATE_ROLES) or not days:
        return table.options.today()
    if len(days) > 1:
        raise refusal("today", "conflict", "expiry dates are counted from one day; give every row the same today")
    return datetime.date.fromisoformat(days.pop())


def with_counted_day(items: Items, reading: Reading, known: Vocabulary) -> Items:
    """The day from which a table's dates were counted is the day of the decision too."""
    if reading.today is None or "today" not in known:
        return items
    return items.with_defaults(Items.one({"today": reading.today}, known))


def _read_units(
    table: Table, frame: pl.DataFrame, roles: Roles, columns: dict[str, Column], sales: SalesFacts | None
) -> None:
    """Adds each item's unit to `columns`, if the table gives it."""
    headers = {name: header for name, header in table.reading.columns.items() if name in columns}
    if sales:
        # The table's own mean is one more quantity that must be in the unit of the sales.
        own = {"demand_max" if name == "mean" else name: header for name, header in headers.items() if name != "std"}
        check_units(headers := {"mean": sales.quantity_header} | own, table.options)
    if "unit" in roles:
        columns[UNIT] = unit_names(frame[roles["unit"][0]]).to_numpy()
    elif headed := measure_of(headers.get("on_hand", "")) or (not sales and measure_of(headers.get("mean", ""))):
        columns[UNIT] = np.full(frame.height, headed, dtype=object)
    warn_of_rule_units(table, headers, set(columns.get(UNIT, ())))


def _read_period(table: Table, columns: dict[str, Column], known: Vocabulary, sales: SalesFacts | None) -> None:
    headed = period_of(table.reading.columns.get("mean", ""))
    if sales:
        _to_period_of_sales(columns, headed, sales.period, table)
    elif "period" in known and "period" not in columns and headed:
        table.reading.note(f"The header gives the mean by {headed}, so that is the period.")
        columns["period"] = np.full(len(columns["mean"]), headed, dtype=object)


def _fields_beside_sales(decision: Decision) -> Vocabulary:
    """A look back at past orders has no use for today's forecast. The sales and the items share one today."""
    own = () if decision.looks_back or "mean" not in decision.fields else OWN_FORECAST
    wanted = {*beside_sales(decision.fields).keys() - {*OWN_FORECAST, "today"}, *LABELS, *own}
    period = {"period": STOCKED_ITEM["period"]} if own else {}
    return {name: kind for name, kind in decision.fields.items() if name in wanted} | period


def data_rows(table: Table, roles: Roles, known: Vocabulary, limits: Limits) -> pl.DataFrame:
    frame, reading = table.whole(limits, lists_items=True), table.reading
    numeric = [columns[0] for name, columns in roles.items() if isinstance(known.get(name), Number)]
    nameless = pl.col(roles["sku"][0]).is_null() if "sku" in roles else pl.lit(True)
    if "sku" not in roles or frame[roles["sku"][0]].has_nulls():
        # A description may well say "Total", so other columns count only in a row without a sku.
        frame = reading.leave_out(
            frame, nameless & pl.any_horizontal(says_total(pl.col(list(table.headers)))), "is a total"
        )
    if numeric and frame.height > 1:
        wordy = pl.all_horizontal(~pl.col(numeric).str.contains(r"[\d#]").fill_null(False))
        first = pl.col("row") == reading.header_row + 1
        keys_of_row = [roles[role][0] for role in ("name", "sku" if "sku" in known else "supplier") if role in roles]
        is_unnamed = pl.all_horizontal(True, *(pl.col(column).is_null() for column in keys_of_row))
        if frame.head(1).select(first & is_unnamed & wordy).item():
            frame = reading.leave_out(frame, first, "holds units")
    if keys := [pl.col(column) for role in LABELS for column in roles.get(role, [])]:
        summable = next((roles[name][0] for name in _SUMMABLE if name in roles), None)
        frame = without_subtotals(
            frame, keys, rough_figures(pl.col(summable)) if summable else 0.0 * pl.col("row"), reading
        )
    limits.enforce("max_items", frame.height, "the number of items", "items")
    return frame


def field_columns(
    table: Table, frame: pl.DataFrame, roles: Roles, known: Vocabulary, report: Report
) -> dict[str, Column]:
    report.reject_value(frame["overflow"].to_numpy(), "row", "shifted_cells", SHIFTED)
    numeric = {name: columns for name, columns in roles.items() if isinstance(known.get(name), Number)}
    measures = [name for name in numeric if is_measure(name, table)]
    read: dict[str, Column] = {name: measure_column(name, table, frame, numeric, report) for name in measures}
    read |= number_columns(table, frame, {name: numeric[name] for name in numeric if name not in measures}, report)
    typed = calendar_texts(table, frame, roles, known, report) | list_texts(table, frame, roles, report)
    read |= {name: cells.to_numpy() for name, cells in typed.items()}
    texts = {name: label(columns) for name, columns in roles.items() if name not in read}
    if "name" in texts and "sku" in texts:
        table.reading.note(f"A row with no sku goes by its {table.reading.columns['name']}.")
        texts["sku"] = pl.coalesce(texts["sku"], texts["name"])
    return {
        name: read[name] if name in read else frame.select(texts[name]).to_series().to_numpy()
        for name in roles
        if name in known
    }


def checked_items(columns: dict[str, Column], known: Vocabulary, report: Report) -> Items:
    """The reader has made some columns sound already."""
    sound = {name: columns[name] for name in (*LABELS, *NOTES, "discontinued", UNIT) if name in columns}
    others = {name: column for name, column in columns.items() if name not in sound}
    return Items(sound | Items.from_columns(others, known, report).columns, report, frozenset(known))


def _to_period_of_sales(columns: dict[str, Column], headed: str | None, period: str | None, table: Table) -> None:
    """The table's own forecast may be for another period than the sales are summed by."""
    own = columns.pop("period", None)
    if period is None or (own is None and headed in (None, period)):
        return
    spans = [headed] if own is None else [(one or "").lower() or headed for one in own]
    ratio = np.array([_DAYS[period] / _DAYS.get(span or period, _DAYS[period]) for span in spans])
    for name in _POWERS.keys() & columns.keys():
        columns[name] = columns[name] * ratio ** _POWERS[name]
        table.reading.note(f"The table's forecast is converted to one {period}, the period of the sales.")
