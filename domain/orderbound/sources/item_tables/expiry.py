"""The days that each row's stock has left, and each item's stock by those days."""

import datetime
import re

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats, Mask
from orderbound.model.shelf_life import merged_batches
from orderbound.problems import InputError, quoted
from orderbound.sources import words
from orderbound.sources.contents import distinct
from orderbound.sources.dates import Spelling, day_month_order, spell, without_times
from orderbound.sources.item_tables.summing import Groups
from orderbound.sources.reading import listed
from orderbound.sources.table import Roles, Table

DATE_ROLES = ("expiry_date", "production_date")


def days_left(table: Table, frame: pl.DataFrame, roles: Roles, lives: Floats, today: datetime.date) -> Floats:
    """Today included, and NaN for a row with no date. A production date serves where the expiry date is empty."""
    table.reading.today = today.isoformat()
    cells = {role: table.only(role, roles, frame) for role in DATE_ROLES if role in roles}
    texts = {role: without_times(own) for role, own in cells.items()}
    given = distinct(pl.concat(texts.values()))
    spellings = {text: one for text in given.filter(~given.str.contains(words.NO_DATE)) if (one := spell(text))}
    first_days = _first_days(table, spellings)

    def from_today(role: str, days: dict[str, datetime.date]) -> Floats:
        counts = pl.Series([(day - today).days for day in days.values()], dtype=pl.Float64)
        found = texts[role].replace_strict(pl.Series(list(days), dtype=pl.String), counts, default=None)
        return np.array(found.cast(pl.Float64))

    left = np.full(frame.height, np.nan)
    if "expiry_date" in roles:
        left = (
            from_today("expiry_date", {text: _last_day(day, spellings[text]) for text, day in first_days.items()}) + 1
        )
    if "production_date" in roles:
        made, cell = from_today("production_date", first_days), cells["production_date"]
        is_needed = cells["expiry_date"].is_null().to_numpy() if "expiry_date" in roles else np.isnan(left)
        unread = distinct(cell.filter(is_needed & ~np.isnan(lives) & ~(made <= 0)))
        if len(unread := unread.filter(~unread.str.contains(words.NO_DATE))):
            message = f"stock with {listed(unread.to_list())} in {quoted(table.reading.columns['production_date'])}"
            table.warn("unknown_word", f"{message} counts as having no date; write one up to {today}, in that form")
        left = np.where(is_needed & (made <= 0), made + np.ceil(lives - 1e-9), left)
    return left


def _first_days(table: Table, spellings: dict[str, Spelling]) -> dict[str, datetime.date]:
    """Where the order of day and month is in doubt, the earlier date is the safer."""
    try:
        order = day_month_order(spellings, table.options, table.reading)
    except InputError as error:
        order, doubt = "", error.problems[0]
        table.warn(doubt.code, f"the stock's dates count as the earliest that they can be: {doubt.message}")
    if short := [text for text, one in spellings.items() if one.grain == "month" and not re.search(r"\d{4}", text)]:
        message = f"{quoted(short[0])} is read as a month of {spellings[short[0]].dmy:%Y}"
        table.warn("ambiguous_date", f"{message}; write the whole year, as 03/2027 or 2027-03-31")
    return {text: getattr(one, order, None) or min(filter(None, (one.dmy, one.mdy))) for text, one in spellings.items()}


def _last_day(first: datetime.date, spelling: Spelling) -> datetime.date:
    if spelling.grain == "month":
        return (first + datetime.timedelta(31)).replace(day=1) - datetime.timedelta(1)
    return first + datetime.timedelta(6 * (spelling.grain == "week"))


def batches_of(groups: Groups, days: Floats, units: Floats) -> Column:
    """For each item None, or a row of days that rise and a row of units. `days` and `units` are those of each row."""
    rows = pl.DataFrame({"item": groups.item_of_row, "days": days, "units": np.nan_to_num(units)}, nan_to_null=True)
    held = rows.group_by("item", "days").agg(pl.sum("units")).sort("item", "days", nulls_last=True)
    # Stock below 0 was sold from some batch, most likely the first to expire.
    owed = (-pl.col("units")).clip(0).sum().over("item")
    kept = (pl.col("units").clip(0).cum_sum().over("item") - owed).clip(0, pl.col("units").clip(0))
    held = held.with_columns(units=kept).filter(pl.col("days") > 0, pl.col("units") > 1e-9)
    batches, table = np.full(groups.size, None), np.array([held["days"], held["units"]], dtype=float)
    items, starts = np.unique(held["item"].to_numpy(), return_index=True)
    for item, own in zip(items, np.split(table, starts[1:], axis=1), strict=False):
        batches[item] = merged_batches(own)
    return batches


def warn_of_undated_stock(
    table: Table, frame: pl.DataFrame, roles: Roles, groups: Groups, days: Floats, units: Floats
) -> None:
    """An item with no date at all may well keep for ever, but one batch without a date is likely a slip."""
    is_blank = frame.select(pl.all_horizontal(pl.col(roles[one]).is_null() for one in DATE_ROLES if one in roles))
    has_dates: Mask = (groups.sums(~np.isnan(days)) > 0)[groups.item_of_row]
    if len(rows := frame["row"].filter(is_blank.to_series().to_numpy() & (units > 0) & has_dates)):
        message = f"the stock in row(s) {listed(rows.to_list())} has no date, unlike its item's other batches"
        effect = "so it counts as of even ages, or with no shelf life as keeping for ever"
        table.warn("suspect_column", f"{message}, {effect}; fill in its expiry date")
