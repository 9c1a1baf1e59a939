"""The tables that may come beside the items: events, and those of a decision's own, such as suppliers."""

import datetime
import re
from collections.abc import Callable

import polars as pl

from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import LABELS, Vocabulary
from orderbound.model.calendar import Event
from orderbound.problems import Report
from orderbound.sources import names
from orderbound.sources.claims import claim_asked, claim_by_profile, claim_known
from orderbound.sources.dates import read_dates
from orderbound.sources.finding import File, find_table
from orderbound.sources.formats.cells import label
from orderbound.sources.item_tables.items import checked_items, data_rows, field_columns
from orderbound.sources.item_tables.roles import header_score
from orderbound.sources.keys import key_names, respelt
from orderbound.sources.numbers import read_numbers
from orderbound.sources.options import SIDE_TABLES, Options
from orderbound.sources.reading import listed
from orderbound.sources.subtotals import says_total
from orderbound.sources.table import Roles, Table

_PURPOSES = {"sku": "name the item", "start": "hold dates", "quantity": "hold the units on order"}
_CONTACT, _FIGURE = re.compile(r"(id|no|number|code|phone|fax|zip)$"), r"^\W{0,2}\d[\d.,]*\W{0,2}$"
_LARGEST_UPLIFT = 1000


def open_table(
    data: File, part: str, known: Vocabulary, needed: tuple[str, ...], options: Options, limits: Limits
) -> tuple[Table, Roles]:
    options, aliases = options.of_part(part), names.of_table(part, known)
    table = find_table(data, part, header_score(aliases, options), options, limits)
    askable = SIDE_TABLES.get(part) or list(known)
    roles = claim_asked(table, askable)
    roles |= claim_by_profile(table, aliases)
    roles |= claim_known(table, aliases, askable, ("name", "supplier", "description"))
    if missing := [role for role in needed if role not in roles]:
        raise table.refusal(*(table.missing(role, _PURPOSES.get(role, f"hold the {role}")) for role in missing))
    return table, roles


def texts_of(table: Table, roles: Roles, names: tuple[str, ...], limits: Limits) -> pl.DataFrame:
    """`row`, `overflow`, and a column of text for each name, which is empty if the table has none."""
    frame, reading = table.whole(limits, lists_items=True), table.reading
    limits.enforce("max_items", frame.height, "the number of rows", table.options.prefix.rstrip("_"))
    is_total = pl.any_horizontal(says_total(pl.col(one)) for one in [*table.headers][:1] + roles.get("sku", []))
    frame = reading.leave_out(frame, is_total, "is a total")
    texts = {name: label(roles.get(name, [])) for name in names}
    # A number keeps the mark that its file stores it as one.
    texts |= {name: pl.col(roles[name][0]) for name in names if name in roles and name not in (*LABELS, "name")}
    has_no_figure = ~pl.any_horizontal(pl.col(list(table.headers)).str.contains(r"\d")).fill_null(False)
    is_units = (pl.col("row") == reading.header_row + 1) & has_no_figure & texts["sku"].is_null()
    return reading.leave_out(frame, is_units, "holds units").with_columns(**texts).select("row", "overflow", *names)


def unread_numbers(table: Table, is_harmless: Callable[[str], bool]) -> tuple[str, ...]:
    unread = (column for column, header in table.free.items() if not is_harmless(header))
    return table.addresses([column for column in unread if table.frame[column].str.contains(_FIGURE).any()])


def read_own_table(data: File, part: str, known: Vocabulary, options: Options, limits: Limits) -> tuple[Items, Table]:
    """A table's first field is its key."""
    table, roles = open_table(data, part, known, tuple(known)[:1], options, limits)
    frame = data_rows(table, roles, known, limits)
    report = Report(frame.height)
    columns = field_columns(table, frame, roles, known, report)
    if figures := unread_numbers(table, lambda header: bool(_CONTACT.search(names.key(header)))):
        message = f"the numbers in {listed(figures)} of {part} are not read"
        table.warn("column_ignored", f"{message}; the table's fields are {', '.join(known)}")
    table.finish()
    return checked_items(columns, known, report), table


def read_events(data: File, keys: pl.DataFrame, options: Options, limits: Limits) -> tuple[tuple[Event, ...], Table]:
    """`keys` holds the items of the sales file. A row that cannot be used is left out, with a warning."""
    table, roles = open_table(data, "events", {}, ("start",), options, limits)
    frame, reading = texts_of(table, roles, SIDE_TABLES["events"], limits), table.reading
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
