"""Warnings about the columns of an item table, read and unread."""

import difflib
import itertools
import re
from collections.abc import Collection

import numpy as np
import polars as pl

from orderbound.arrays import Column
from orderbound.fields.vocabulary import LABELS, NOTES, SPREADS, Vocabulary
from orderbound.problems import Report, quoted
from orderbound.sources import names
from orderbound.sources.item_tables.figures import STOCKS
from orderbound.sources.reading import listed
from orderbound.sources.subtotals import rough_table
from orderbound.sources.table import Table
from orderbound.sources.units import rules_in_own_unit

_KNOWN = names.known_keys(names.ITEMS)
_HINTS = {
    "on_hand": re.compile(
        r"onhand|bestand|(?<!safety)(?<!min)(?<!max)stock(qty|quantity|level|balance)?$|inventory$|freetouse"
        r"|^(qty|quantity|menge|units)$|available|disponible|verwendbar|existencia|unrestricted|balance$|balqty"
        r"|fulfillable|^current(qty|quantity)"
    ),
    "on_order": re.compile(r"onorder|onpo|openpo|openorder|incoming|inbound|intransit|orderedqty"),
    "pack_size": re.compile(r"(case|pack|carton|box)(qty|quantity|size)|per(case|pack|carton|box)$|multiple"),
    "min_order": re.compile(r"moq|^min\w*order"),
    "lead_time_days": re.compile(r"leadtime(?!std|sd|dev|var)|deliv\w*(time|days)|lieferzeit|^plifz$"),
    "reserved": re.compile(r"reserv|committed|allocated|backorder|outgoing|onsalesorder"),
}
# A column whose name is merely like one of these is seldom that field.
_UNSOUGHT = {*LABELS, *NOTES, "discontinued", "forecast", "promotion", "sold_out", "arrivals", "pool", "lost_sales"}
_UNSOUGHT |= {"today", "booked", "unit_weight", "shelf_life_days", "issue", "waste_cost"}
_NEAR_MISS = 0.8
_NUMBER = r"^\W?-?\d[\d.,]{0,9}-?$"
_MAX_COLUMNS_TO_COMPARE, _ROWS_TO_JUDGE_BY = 200, 2000


def warn_of_columns(
    table: Table, frame: pl.DataFrame, columns: dict[str, Column], known: Vocabulary, report: Report
) -> None:
    free = dict(itertools.islice(table.free.items(), _MAX_COLUMNS_TO_COMPARE))
    unsought = _UNSOUGHT | ({"mean", "period", *SPREADS} if table.options.prefix else set())
    lacking = [name for name in known if name not in columns and name not in unsought]
    for column, role in _near_misses(free, lacking).items():
        parameter = table.options.parameter(f"{role}_column")
        message = f"the column {quoted(free.pop(column))} is not read; if it is {role}, name it in {parameter}"
        table.reading.notes.append(message)
        report.warn(np.ones_like(report.failed), "column_ignored", message)
        table.warn("column_ignored", message)
    if not columns.keys() & {"sku", "description"} and (keys := _possible_keys(frame, free)):
        message = (
            f"no column is read as the sku, so the answers have no names; if it is {listed(table.addresses(keys), 2)}"
        )
        table.warn("column_ignored", f"{message}, name it in sku_column")
    if "on_hand" not in known:
        return
    sample = frame.head(_ROWS_TO_JUDGE_BY)
    stocks = [np.nan_to_num(columns.get(name, np.zeros(sample.height))[: sample.height]) for name in STOCKS]
    _warn_of_unread_numbers(table, sample, free, stocks, [name for name in (*STOCKS, "mean") if name in known])
    _warn_of_misleading_names(table, columns, stocks)
    if columns.keys().isdisjoint(("on_hand", "stock_by_expiry")) and any(table.free.values()):
        table.reading.note("No column is read as on_hand, so orders assume no stock unless a default gives it.")


def _possible_keys(frame: pl.DataFrame, free: dict[str, str]) -> list[str]:
    cells = (frame[column].head(_ROWS_TO_JUDGE_BY) for column in free)
    return [one.name for one in cells if one.is_unique().all() and one.str.contains(r"\p{L}").fill_null(False).all()]


def _near_misses(free: dict[str, str], lacking: list[str]) -> dict[str, str]:
    """A misspelt on_hand would otherwise pass as one more column of notes."""
    candidates, found = {name: role for name, role in _KNOWN.items() if role in lacking}, {}
    for column, header in free.items():
        name = names.key(header)[:50]
        guesses = [role for role, hint in _HINTS.items() if role in lacking and hint.search(name)]
        guesses += [candidates[near] for near in difflib.get_close_matches(name, candidates, 1, _NEAR_MISS)]
        if guesses and name not in _KNOWN:
            found[column] = guesses[0]
    return found


def _is_position(values: Column, stocks: list[Column]) -> bool:
    """Whether it is the stock on hand, perhaps with what is on order and less what is reserved."""
    on_hand, on_order, reserved = stocks
    positions = (on_hand + more - less for more in (0, on_order) for less in (0, reserved))
    return any(np.allclose(values, position, atol=0.01) for position in positions)


def _warn_of_unread_numbers(
    table: Table, sample: pl.DataFrame, free: dict[str, str], stocks: list[Column], fields: list[str]
) -> None:
    """Under any name, a count may be stock, or what is on order or promised."""

    def is_unknown(header: str) -> bool:
        key = names.key(header)
        return _KNOWN.get(key, "on_hand") in fields and not names.is_plain_figure(header)

    unknown = [column for column, header in free.items() if is_unknown(header) and not table.is_empty(column)]
    numeric = [one for one in unknown if sample[one].str.contains(_NUMBER).sum() > 0.8 * sample[one].count()]
    if not numeric:
        return
    figures = dict(zip(numeric, rough_table(sample.select(numeric)).T, strict=True))
    counts = [one for one, values in figures.items() if values.max() > 1 and not _is_position(values, stocks)]
    if counts:
        parameters = ", ".join(table.options.parameter(f"{name}_column") for name in fields)
        message = f"the numbers in {listed(table.addresses(counts))} are not read; if one is stock or demand"
        settle = f"if not, list it in {table.options.parameter('ignore_columns')}"
        table.warn("column_ignored", f"{message}, name it in one of {parameters}; {settle}")


def _looks_like_stock(table: Table, columns: dict[str, Column], stocks: list[Column]) -> bool:
    """ERPs list a "Forecast" beside the minimum and the maximum, and for most items it is the stock on hand."""
    forecast, on_hand = columns["mean"][: len(stocks[0])], stocks[0]
    levels = {names.key(header)[:3] for header in table.free.values()} >= {"min", "max"}
    is_alike = _is_position(forecast, stocks) or (forecast == on_hand)[on_hand != 0].mean() >= 0.5
    return is_alike or (levels and columns.keys().isdisjoint(SPREADS))


def _warn_of_misleading_names(table: Table, columns: dict[str, Column], stocks: list[Column]) -> None:
    headers, on_hand = table.reading.columns, stocks[0]
    is_forecast = "mean" in columns and "forecast" in names.key(headers["mean"]) and on_hand.any()
    if is_forecast and _looks_like_stock(table, columns, stocks):
        message = f"{quoted(headers['mean'])} is read as demand, but looks like the stock expected"
        table.warn("suspect_column", f"{message}; if it is stock, name the demand in mean_column, or send a sales file")
    flags = [header for header in table.free.values() if _KNOWN.get(names.key(header)) == "on_hand"]
    if flags and "on_hand" not in headers:
        message = f"{quoted(flags[0])} says yes or no, so orders assume no stock"
        table.warn("column_ignored", f"{message}; name the units in {table.options.parameter('on_hand_column')}")
    if names.key(headers.get("on_hand", "")) in ("instock", "available") and set(on_hand) in ({0, 1}, {1}):
        message = f"{quoted(headers['on_hand'])} is read as units in stock, but holds only 0 and 1"
        remedy = f"if it means yes and no, name the units in {table.options.parameter('on_hand_column')}"
        table.warn("suspect_column", f"{message}; {remedy}")


def warn_of_rule_units(table: Table, headers: dict[str, str], stock_units: Collection[str | None] = ()) -> None:
    """A least order in tonnes cannot be set against demand that may be in kilograms."""
    for name, unit in rules_in_own_unit(headers).items():
        if set(stock_units) != {unit}:
            message = f"{quoted(headers[name])} counts as it stands, but no header shows that demand is in {unit} too"
            remedy = f"if it is not, convert the column, or list it in {table.options.parameter('ignore_columns')}"
            table.warn("suspect_unit", f"{message}; {remedy}")


def warn_of_lead_times(table: Table) -> None:
    """For a decision that orders for a single period."""
    unread = (column for column in table.headers if column not in table.taken)
    for column in [one for one in unread if _HINTS["lead_time_days"].search(names.key(table.headers[one]))][:1]:
        if table.frame[column].str.contains("[1-9]").any():
            message = f"this order covers one period, so the lead times in {quoted(table.headers[column])} do not count"
            table.warn(
                "lead_time_ignored", f"{message}; to order enough until a delivery comes, ask for a replenishment"
            )
