"""Every layout of a sales file, brought to one: a line for each sale."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from orderbound.problems import quoted, refusal
from orderbound_api.files import names
from orderbound_api.files.sales.dates import MONTHS, Grain, read_dates, spell_header
from orderbound_api.files.sales.ledger import drop_non_sales
from orderbound_api.files.table import TOTAL, HeaderScore, Table, label
from orderbound_api.options import SalesOptions

_KNOWN = names.known_keys(names.SALES)
_ITEM_FIELDS = names.known_keys(names.ITEMS)
_NUMBERED_PERIOD = re.compile(r"(?i)([^\W\d]*) ?[-_]? ?(\d{1,4})")
_COUNTED = {"day": "day", "week": "week", "month": "month", "period": None}
# Beside a date, these hold money or remarks, so none is an item's name.
_NOT_AN_ITEM = re.compile(r"total|^sum|average|^avg|note|comment|remark|weekday|^year$|^id$|^index$")
_MAYBE_MONEY = re.compile(r"sales|amount|revenue|value|umsatz|betrag|turnover")


@dataclass(frozen=True)
class Lines:
    frame: pl.DataFrame
    """row, overflow, sku, location, `when` and `cell` as text, `day` as a number, and any ledger columns."""
    grain: Grain | None
    """None where periods have an order but no dates: `day` then counts them."""
    days: pl.Series | None = None
    """Every day that the file names, where it names some with no line."""
    period: str | None = None
    """What undated periods are called."""
    doubtful: pl.DataFrame | None = None
    """Rows that were left out, but might have been sales."""


def header_score(options: SalesOptions) -> HeaderScore:
    named = (*options.sku_column, *options.location_column, *options.date_column, *options.quantity_column)
    roles = _KNOWN | {names.key(name): name for name in named}

    def score(cells: Sequence[str | None]) -> int:
        filled = [cell for cell in cells if cell]
        # Bare numbers are left out: in a row of data they would pass for serial dates.
        dated = sum(not re.fullmatch(r"\W?[\d.,]{1,7}", cell) and bool(spell_header(cell)) for cell in filled[:12])
        return len({roles[key] for cell in filled if (key := names.key(cell)) in roles}) + (
            2 * dated > len(filled[:12])
        )

    return score


def read_lines(table: Table, options: SalesOptions) -> Lines:
    table.ignore(options.ignore_columns)
    named = {role: getattr(options, f"{role}_column") for role in ("sku", "location", "date", "quantity", "stockout")}
    roles = {role: table.claim_named(role, wanted) for role, wanted in named.items() if wanted}
    aliases = {role: groups for role, groups in names.SALES.items() if role != "quantity" or not options.count_rows}
    roles |= table.claim_known(aliases, lambda role: f"{role}_column" if role in named else "ignore_columns")
    if len(roles.get("quantity", [])) > 1 or (options.count_rows and "quantity" in roles):
        raise refusal("quantity_column", "conflict", "quantity_column must name one column, and not with count_rows")
    dated_columns = "date" not in roles and sum(bool(spell_header(header)) for header in table.free.values()) > 1
    if dated_columns and "quantity" in roles and not options.quantity_column:
        # Beside a column for each period, a quantity is their total or the stock.
        table.taken.difference_update(roles.pop("quantity"))
        del table.reading.columns["quantity"]
    if "quantity" in roles or options.count_rows:
        return _rows(table, roles, options)
    if "date" not in roles:
        return _column_per_period(table, roles, options)
    if "sku" not in roles:
        return _column_per_item(table, roles, options)
    raise _no_quantity(table)


def _no_quantity(table: Table) -> Exception:
    message = f"no column is known to hold units sold; name one of {table.listing()} with quantity_column"
    return refusal("quantity_column", "missing_column", f"{message}, or set count_rows if each row is one unit")


def _labelled(table: Table, roles: dict[str, list[str]]) -> pl.DataFrame:
    ledger = {role: pl.col(columns[0]) for role, columns in roles.items() if role not in ("sku", "location", "date")}
    when = pl.concat_str(roles["date"], separator="-") if "date" in roles else pl.lit(None, pl.String)
    keys = {role: label(roles.get(role, [])) for role in ("sku", "location")}
    return table.frame.with_columns(**ledger, **keys, when=when)


def _without_totals(frame: pl.DataFrame, table: Table, undated: pl.Expr) -> pl.DataFrame:
    """In a row without a date, any mention of a total marks one. A dated row is a sale, even of a brand "Total"."""
    mentions = pl.any_horizontal(pl.col(list(table.headers)).str.contains(rf"(?i)\b(sub)?total\b|{TOTAL}"))
    totals = frame.filter(undated).filter(mentions)["row"]
    return table.reading.leave_out(frame, pl.col("row").is_in(totals.implode()), "is a total")


def _dated(frame: pl.DataFrame, table: Table, options: SalesOptions) -> tuple[pl.DataFrame, Grain]:
    dates, grain = read_dates(frame["when"], options.date_order, table.reading)
    if dates.null_count() == len(dates):
        message = f"the date column holds no date that can be read, but {quoted(frame['when'][0] or '')}"
        remedy = "write dates as 2026-03-31, name another date_column, or set period_order if the rows are in order"
        raise refusal("date_column", "invalid_date", f"{message}; {remedy}")
    return _without_totals(frame.with_columns(day=dates.cast(pl.Int64)), table, pl.col("day").is_null()), grain


def _rows(table: Table, roles: dict[str, list[str]], options: SalesOptions) -> Lines:
    reading = table.reading
    reading.layout = "rows"
    frame = _labelled(table, roles).with_columns(cell=pl.lit("1") if options.count_rows else pl.col("quantity"))
    grain: Grain | None = None
    undated = "date" not in roles or not any(map(spell_header, frame["when"].drop_nulls().head(20)))
    if undated and options.period_order:
        frame = reading.leave_out(frame, pl.col("sku").str.contains(TOTAL), "is a total")
        # Each item's latest row is the latest period.
        rank = pl.int_range(pl.len()).over("sku", "location")
        age = rank if options.period_order == "newest_first" else pl.len().over("sku", "location") - 1 - rank
        frame = frame.with_columns(day=-age.cast(pl.Int64))
    elif "date" not in roles:
        message = f"no column is known to hold dates; name one of {table.listing()} with date_column"
        raise refusal("date_column", "missing_column", f"{message}, or set period_order if each row is one period")
    else:
        frame, grain = _dated(frame, table, options)
    if "sku" in roles:
        frame = reading.leave_out(frame, pl.col("sku").is_null() & pl.col("day").is_null(), "has no sku and no date")
        frame = reading.leave_out(frame, pl.col("sku").is_null(), "has no sku")
    elif any(table.frame[column].n_unique() > 1 for column in table.free) and frame["day"].is_duplicated().any():
        message = f"no column is known to name the item; name one of {table.listing()} with sku_column"
        raise refusal(
            "sku_column", "missing_column", f"{message}, or list the others in ignore_columns if it is one item"
        )
    sales, doubtful = drop_non_sales(frame.drop(table.headers), reading)
    return Lines(sales, grain, doubtful=doubtful)


def _column_per_period(table: Table, roles: dict[str, list[str]], options: SalesOptions) -> Lines:
    reading, free = table.reading, table.free
    reading.layout = "column_per_period"
    dates, dated_grain = read_dates(pl.Series(list(free.values()), dtype=pl.String), options.date_order, reading)
    days = {column: day for column, day in zip(free, dates.cast(pl.Int64), strict=True) if day is not None}
    grain, period = dated_grain if days else None, None
    if not days:
        days, period = _undated_periods(table, options)
    _check_period_columns(table, days)
    table.taken.update(days)
    reading.columns["periods"] = f"{free[next(iter(days))]} to {free[next(reversed(days))]}"
    if "sku" not in roles:
        leading = [column for column in table.free if int(column) < int(next(iter(days)))]
        if len(leading) != 1 and (leading or table.frame.height > 1):
            message = f"no column is known to name the item; name one of {table.listing()} with sku_column"
            raise refusal("sku_column", "missing_column", message)
        roles["sku"] = table.claim("sku", leading)
    frame = _labelled(table, roles)
    is_total = pl.any_horizontal(pl.col("sku", "location").str.contains(TOTAL))
    frame = reading.leave_out(frame, is_total, "is a total")
    if roles["sku"]:
        frame = reading.leave_out(frame, pl.col("sku").is_null(), "has no sku")
    frame = reading.leave_out(frame, pl.all_horizontal(pl.col(list(days)).is_null()), "has no filled period")
    lines = frame.unpivot(list(days), index=["row", "overflow", "sku", "location"], value_name="cell").drop_nulls(
        "cell"
    )
    column = pl.col("variable")
    lines = lines.with_columns(day=column.replace_strict(days, return_dtype=pl.Int64), when=column.replace(free))
    return Lines(lines.sort("row", maintain_order=True), grain, pl.Series(list(days.values())), period)


def _check_period_columns(table: Table, days: dict[str, int]) -> None:
    if len(set(days.values())) < len(days):
        message = "two columns are for the same period; remove one, or list it in ignore_columns"
        raise refusal("ignore_columns", "ambiguous_column", message)
    first, last = int(next(iter(days))), int(next(reversed(days)))
    for column, header in table.free.items():
        is_subtotal = _NOT_AN_ITEM.search(names.plain(header)) or re.match(r"(?i)q[1-4]\b|\d{4}$", header)
        if first < int(column) < last and column not in days and not is_subtotal:
            message = f"the column {quoted(header)} stands among the periods but is no date"
            raise refusal("ignore_columns", "invalid_date", f"{message}; correct it, or list it in ignore_columns")


def _undated_periods(table: Table, options: SalesOptions) -> tuple[dict[str, int], str | None]:
    """Columns such as Jan, Feb or Week 1, Week 2 show their order; others, such as M1, M2, need period_order."""
    months = {column: MONTHS[name] for column, header in table.free.items() if (name := names.plain(header)) in MONTHS}
    matches = {column: _NUMBERED_PERIOD.fullmatch(header) for column, header in table.free.items()}
    numbered = {column: match for column, match in matches.items() if match}
    prefixes = {match[1].lower() for match in numbered.values()}
    columns, period, evident = list(months or numbered), None, False
    if months:
        period, evident = "month", bool((np.diff(list(months.values())) % 12 == 1).all())
    elif len(prefixes) == 1 and (prefix := prefixes.pop()) in _COUNTED:
        counts_up = (np.diff([int(match[2]) for match in numbered.values()]) == 1).all()
        period, evident = _COUNTED[prefix], bool(counts_up) and "-" not in table.headers[columns[0]]
    if len(columns) < 2:
        raise _no_quantity(table)
    if not (evident or options.period_order):
        message = f"the columns from {quoted(table.headers[columns[0]])} on have no dates"
        raise refusal("period_order", "ambiguous_order", f"{message}; set period_order to oldest_first or newest_first")
    step = -1 if options.period_order == "newest_first" else 1
    table.reading.notes.append(f"The periods have no dates, and are read {'oldest' if step > 0 else 'newest'} first.")
    return {column: step * position for position, column in enumerate(columns)}, period


def _column_per_item(table: Table, roles: dict[str, list[str]], options: SalesOptions) -> Lines:
    table.reading.layout = "column_per_item"
    frame, grain = _dated(_labelled(table, roles), table, options)
    candidates = {
        column: header
        for column, header in table.free.items()
        if header and not _NOT_AN_ITEM.search(key := names.key(header)) and key not in _ITEM_FIELDS | _KNOWN
    }
    numeric = pl.col(list(candidates)).str.contains(r"^[^\p{L}]*\d([^\p{L}]|[eE][+-]?\d)*$").mean() >= 0.5
    shares = frame.select(numeric).row(0, named=True) if candidates else {}
    skus = {column: header for column, header in candidates.items() if shares[column]}
    repeats = frame.drop_nulls("day").select(pl.struct("day", "location").is_duplicated().any()).item()
    if not skus or repeats or any(_MAYBE_MONEY.search(names.plain(header)) for header in skus.values()):
        raise _no_quantity(table)
    if len(set(skus.values())) < len(skus):
        raise refusal("body", "ambiguous_column", "two columns have the same item's name; rename or remove one")
    table.taken.update(skus)
    table.reading.columns["items"] = f"{next(iter(skus.values()))} to {next(reversed(skus.values()))}"
    no_figures = ~pl.any_horizontal(pl.col(list(skus)).str.contains(r"\d")).fill_null(False)
    frame = table.reading.leave_out(
        frame, pl.col("when").is_null() | (pl.col("day").is_null() & no_figures), "has no date"
    )
    lines = frame.unpivot(list(skus), index=["row", "overflow", "location", "when", "day"], value_name="cell")
    lines = lines.drop_nulls("cell").with_columns(sku=pl.col("variable").replace(skus))
    return Lines(lines.with_columns(sku=label(["sku"])), grain, frame["day"].drop_nulls())
