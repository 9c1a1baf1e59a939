"""A table of events: days on which demand is unlike the usual."""

import datetime
import re

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import LABELS
from orderbound.model.calendar import Event
from orderbound.problems import quoted
from orderbound.sources import names, words
from orderbound.sources.contents import holds_dates, holds_figures
from orderbound.sources.dates import read_dates
from orderbound.sources.finding import File
from orderbound.sources.formats.cells import label
from orderbound.sources.keys import key_names, respelt
from orderbound.sources.numbers import read_numbers
from orderbound.sources.options import Options
from orderbound.sources.reading import listed
from orderbound.sources.side_tables import entries, open_table
from orderbound.sources.table import Roles, Table
from orderbound.sources.units import check_units

_LARGEST_UPLIFT = 1000
_HARMLESS = re.compile(r"\b(id|no|number|code|year|month|week|created|modified|updated|cost|budget|price)\b")


def read_events(data: File, keys: pl.DataFrame, options: Options, limits: Limits) -> tuple[tuple[Event, ...], Table]:
    """`keys` holds the items of the sales file. A row that cannot be used is left out, with a warning."""
    table, roles = open_table(data, "events", {}, ("start",), options, limits)
    reading, absent = table.reading, pl.lit(None, pl.String)
    check_units({"uplift": reading.columns.get("uplift", "")}, table.options)
    frame = entries(table, roles, limits).with_columns(
        **{name: label(roles.get(name, [])) for name in (*LABELS, "name")},
        **{name: pl.col(roles[name][0]) if name in roles else absent for name in ("start", "end", "uplift")},
    )
    _warn_of_unread_columns(table, frame, roles, keys)
    dates, grain = read_dates(
        pl.concat([frame["start"], frame["end"].fill_null(frame["start"])]), table.options, reading
    )
    span = {"day": "1d", "week": "1w", "month": "1mo"}[grain]
    frame = respelt(frame, keys, reading).with_columns(
        first=dates.head(frame.height),
        last=dates.tail(frame.height).dt.offset_by(span) - datetime.timedelta(1),
        factor=read_numbers({"uplift": frame["uplift"]}, table.options, reading)["uplift"],
    )
    is_factor = pl.col("uplift").is_null() | pl.col("factor").is_between(0, _LARGEST_UPLIFT)
    faults = {
        "more cells than the header; put quotes around cells that hold the separator": ~pl.col("overflow"),
        "no date, or an end before the start; write dates as 2026-03-31": pl.col("first") <= pl.col("last"),
        "an uplift that is no factor; write 1.5 for half as much again": is_factor,
    }
    for fault, is_sound in faults.items():
        if len(rows := frame.filter(~is_sound.fill_null(False))["row"]):
            table.warn("row_left_out", f"the events in row(s) {listed(rows.to_list())} are left out, having {fault}")
            frame = reading.leave_out(frame, ~is_sound.fill_null(False), "cannot be read")
    if keys["location"].is_null().all():
        frame = frame.with_columns(location=pl.lit(None, pl.String))
    is_unknown = pl.any_horizontal(~pl.col(name).is_in(keys[name].implode()).fill_null(True) for name in LABELS)
    if strangers := key_names(frame.filter(is_unknown).unique(LABELS, maintain_order=True)):
        message = f"the events for {listed(strangers)} match no item of the sales; spell the sku and location as there"
        table.warn("unmatched_events", message)
    table.finish()
    found = frame.select(pl.col("name").fill_null("event"), "first", "last", *LABELS, "factor").unique(
        maintain_order=True
    )
    return tuple(Event(*row) for row in found.iter_rows()), table


def _warn_of_unread_columns(table: Table, frame: pl.DataFrame, roles: Roles, keys: pl.DataFrame) -> None:
    for column, header in table.free.items():
        cells, is_harmless = frame[column], bool(_HARMLESS.search(names.spaced(header)))
        likely = [name for name in LABELS if cells.is_in(keys[name].drop_nulls().implode()).any()]
        likely += ["end"] * (holds_dates(cells) and not is_harmless)
        likely += ["uplift"] * (holds_figures(cells.str.strip_chars("+%x× ")) and not is_harmless)
        message = f"the column {quoted(header)} of events is not read"
        if role := next((one for one in likely if one not in roles), None):
            remedy = f"if it is the {role}, name it in events_{role}_column; if not, list it in events_ignore_columns"
            table.warn("column_ignored", f"{message}; {remedy}")
        elif cells.str.contains(words.CANCELLED).any():
            table.warn("column_ignored", f"{message}, so events that were cancelled count; remove their rows")
