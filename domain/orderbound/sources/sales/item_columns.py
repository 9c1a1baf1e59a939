"""A column for each item."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import refusal
from orderbound.sources import names
from orderbound.sources.dates import spell
from orderbound.sources.formats.cells import is_mostly_numbers, label
from orderbound.sources.reading import listed
from orderbound.sources.sales.labels import REMARKS, labelled, no_quantity, possible_keys, read_days, with_plain_dates
from orderbound.sources.sales.lines import SalesLines, tally
from orderbound.sources.subtotals import MENTIONS_TOTAL, rough_table, says_total, summarises
from orderbound.sources.table import Roles, Table

_FIELDS = names.known_keys(names.ITEMS) | names.known_keys(names.SALES)
_MEASURE = re.compile(r"(?i)\b(qty|quantity|menge|amount|revenue|umsatz|betrag|turnover)\b|^(\w+ )?(sales|value)$")
_CIRCUMSTANCE = re.compile(
    r"hours?|minute|time|quarter|week(no|num(ber)?|ofyear|end)|dayof\w+|is(holiday|weekend|closed|open)|season"
    r"|(avg|max|min)?temp(erature)?|rain(fall)?|wind|humidity|sunshine|clouds?|weather|customers|visitors|footfall"
)
# Over fewer dates, an item's sales may follow the calendar or a sum by chance.
_DATES_THAT_SHOW_A_RULE = 4
_CELLS_A_BLOCK = 2**20


def read_item_columns(table: Table, roles: Roles, limits: Limits) -> SalesLines:
    reading = table.reading
    reading.layout = "column_per_item"
    frame = with_plain_dates(labelled(table.whole(limits), table, roles), table)
    skus = _item_columns(table, frame)
    table.taken.update(skus)
    reading.columns["items"] = f"{next(iter(skus.values()))} to {next(reversed(skus.values()))}"
    no_figures = ~pl.any_horizontal(pl.col(list(skus)).str.contains(r"\d")).fill_null(False)
    frame = reading.leave_out(frame, pl.col("when").is_null() | (~pl.col("is_dated") & no_figures), "has no date")
    marks: list[str] = [role for role in ("stockout", "promotion") if role in roles]
    # An empty row with a promotion is one that is to come.
    is_coming = no_figures & pl.col("promotion").is_not_null() if "promotion" in roles else pl.lit(False)
    frame = frame.with_columns(is_coming=is_coming)

    lines = tally(_unpivoted(frame, skus, marks), reading, limits)
    covered = frame.filter(~pl.col("is_coming")).select(text="when")
    lines.whens = pl.concat([lines.whens, covered]).unique(maintain_order=True)
    read_days(lines, table)
    lines.more_days = lines.whens.join(covered, "text", how="semi")["day"].drop_nulls().to_list()
    return lines


def _unpivoted(frame: pl.DataFrame, skus: dict[str, str], marks: list[str]) -> Iterator[pl.DataFrame]:
    columns, step = list(skus), 1 + _CELLS_A_BLOCK // max(frame.height, 1)
    for start in range(0, len(columns), step):
        index = ["row", "overflow", "location", "when", "is_coming", *marks]
        cells = frame.drop("sku").unpivot(
            columns[start : start + step], index=index, variable_name="sku", value_name="cell"
        )
        cells = cells.filter(pl.col("cell").is_not_null() | pl.col("is_coming")).drop("is_coming")
        yield cells.with_columns(pl.col("sku").replace(skus)).with_columns(sku=label(["sku"]))


def _item_columns(table: Table, frame: pl.DataFrame) -> dict[str, str]:
    free = table.free
    totals = pl.DataFrame({"name": list(free.values())}, {"name": pl.String}).select(says_total(pl.col("name")))["name"]
    candidates = {
        column: header
        for (column, header), is_total in zip(free.items(), totals, strict=True)
        if not (REMARKS.fullmatch(key := names.key(header)) or (key in _FIELDS and key != "avg") or is_total)
    }
    numeric = frame.select(is_mostly_numbers(list(candidates))).row(0, named=True) if candidates else {}
    skus = {column: header for column, header in candidates.items() if numeric[column]}
    repeats = frame.filter("is_dated").select(pl.struct("when", "location").is_duplicated().any()).item()
    if skus and not repeats and (others := _no_items(skus, frame.filter("is_dated"))):
        message = (
            f"the column(s) {listed([skus.pop(column) for column in others])} seem to be no items, and are not read"
        )
        table.warn(
            "column_ignored", f"{message}; if they are, give each sale a row, and if not, list them in ignore_columns"
        )
    # Such a file more likely has a row for each sale, under names that are not known.
    if (
        not skus
        or repeats
        or any(map(_MEASURE.search, skus.values()))
        or (len(skus) < 3 and possible_keys(table, frame))
    ):
        raise no_quantity(table)
    if len(set(skus.values())) < len(skus):
        raise refusal("body", "ambiguous_column", "two columns have the same item's name; rename or remove one")
    return skus


def _no_items(skus: dict[str, str], frame: pl.DataFrame) -> list[str]:
    """The columns that tell the time or the weather, or summarise the others."""
    found = [column for column, header in skus.items() if _CIRCUMSTANCE.fullmatch(names.key(header))]
    columns = [column for column in skus if column not in found]
    if not (columns and frame.height):
        return found
    figures = rough_table(frame.select(columns))
    is_long = frame.height >= _DATES_THAT_SHOW_A_RULE
    parts = _calendar_parts(frame["when"]) if is_long and columns[1:] else []
    found += [column for at, column in enumerate(columns) if any((figures[:, at] == part).all() for part in parts)]
    kept = [at for at, column in enumerate(columns) if column not in found]
    named = [at for at in kept if re.search(MENTIONS_TOTAL, skus[columns[at]])]
    # A total under any other name stands at one end.
    ends = [at for at in {*kept[:1], *kept[-1:]} - set(named) if is_long and len(np.unique(figures[:, at])) > 2]
    for at in (*named[:10], *ends):
        if summarises(figures[:, at], figures[:, [one for one in kept if one != at and one not in named]]):
            found.append(columns[at])
    return found


def _calendar_parts(texts: pl.Series) -> list[np.ndarray]:
    """What a column would hold if it only repeated a part of the date."""
    spellings, parts = [spell(text) for text in texts], []
    for order in ("dmy", "mdy"):
        dates = pl.Series([getattr(one, order, None) for one in spellings], dtype=pl.Date)
        varying = (dates.dt.month(), dates.dt.day(), dates.dt.week(), dates.dt.weekday(), dates.dt.weekday() - 1)
        parts += [dates.dt.year().to_numpy(), *(part.to_numpy() for part in varying if part.n_unique() > 2)]
    return parts
