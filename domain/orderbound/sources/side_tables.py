"""What the tables beside the items share: finding their columns, and their rows of data."""

import datetime
import functools
from collections.abc import Callable

import numpy as np
import polars as pl

from orderbound.decision import Batch
from orderbound.fields.date_kinds import date_of
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import Vocabulary
from orderbound.sources import names
from orderbound.sources.claims import claim_asked, claim_by_profile, claim_known
from orderbound.sources.finding import File, find_table
from orderbound.sources.formats.cells import label
from orderbound.sources.item_tables.roles import header_score
from orderbound.sources.options import SIDE_TABLES, Options
from orderbound.sources.subtotals import says_total
from orderbound.sources.table import Roles, Table

_PURPOSES = {
    "sku": "name the item",
    "component": "name what goes into a kit",
    "start": "hold dates",
    "quantity": "hold the units",
    "order_date": "hold the day that an order was placed",
    "received_date": "hold the day that an order in fact arrived",
}
# A tie between two columns for one of these is no reason to refuse a table.
_LENIENT = ("name", "supplier", "description", "unit", "stock_unit")


def open_table(
    data: File,
    part: str,
    known: Vocabulary,
    needed: tuple[str, ...],
    options: Options,
    limits: Limits,
    fits: Callable[[Table, str, str], bool] = lambda table, role, column: True,
) -> tuple[Table, Roles]:
    """`fits` says whether a column that has the name of a role also holds what the role needs."""
    options, aliases = options.of_part(part), names.of_table(part, known)
    table = find_table(data, part, header_score(aliases, options), options, limits)
    askable = SIDE_TABLES.get(part) or list(known)
    roles = claim_asked(table, askable)
    roles |= claim_by_profile(table, askable)
    roles |= claim_known(table, aliases, askable, _LENIENT, functools.partial(fits, table))
    if missing := [role for role in needed if role not in roles]:
        raise table.refusal(*(table.missing(role, _PURPOSES.get(role, f"hold the {role}")) for role in missing))
    return table, roles


def day_of_decision(batch: Batch, options: Options) -> datetime.date:
    """The items' own if they agree on one. Lead times run from it, even if a part week of sales was dropped."""
    days = np.unique(batch.items["today"][batch.items.has("today")])
    if len(days) == 1 and batch.items.has("today").all():
        return date_of(days[0])
    return options.today(batch.dates.today if batch.dates else None)


def entries(table: Table, roles: Roles, limits: Limits) -> pl.DataFrame:
    """The table's rows, without totals or a row of units below the header."""
    frame, reading = table.whole(limits, lists_items=True), table.reading
    limits.enforce("max_items", frame.height, "the number of rows", table.part)
    is_total = pl.any_horizontal(says_total(pl.col(one)) for one in [*table.headers][:1] + roles.get("sku", []))
    frame = reading.leave_out(frame, is_total, "is a total")
    has_no_figure = ~pl.any_horizontal(pl.col(list(table.headers)).str.contains(r"\d")).fill_null(False)
    is_units = (pl.col("row") == reading.header_row + 1) & has_no_figure & label(roles.get("sku", [])).is_null()
    return reading.leave_out(frame, is_units, "holds units")
