"""The steps that give each row of a sales file its item and its date, whatever the layout."""

import re

import polars as pl

from orderbound.problems import Choices, InputError, quoted
from orderbound.sources import names, words
from orderbound.sources.dates import read_dates, spell, with_lost_zeros, without_times
from orderbound.sources.formats.cells import is_mostly_numbers, label
from orderbound.sources.options import PERIOD_ORDERS
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.subtotals import MENTIONS_TOTAL
from orderbound.sources.table import Roles, Table

# Columns whose text says something about a row without naming its item.
REMARKS = re.compile(r"(notes?|comments?|remarks?|weekday|dayofweek|dayname|day|holiday|id|index|unnamed0|bemerkung)?")
IN_ORDER = Choices("period_order", PERIOD_ORDERS)
_WEEKLY = re.compile(r"week|woche|^kw")
_ZERO = r"^[^1-9]*$"


def no_quantity(table: Table) -> InputError:
    """Where no name at all is known, it asks for the other columns at once."""
    alternative = ", or set count_rows if each row is one unit"
    problems = [table.missing("quantity", "hold units sold", alternative, Choices("count_rows", ("true",)))]
    if not table.reading.columns and len(table.headers) > 2:
        problems += [table.missing("date", "hold dates"), table.missing("sku", "name the item")]
    return table.refusal(*problems)


def labelled(frame: pl.DataFrame, table: Table, roles: Roles) -> pl.DataFrame:
    """A block with a column for each role."""
    others = {role: pl.col(columns[0]) for role, columns in roles.items() if role not in ("sku", "location", "date")}
    if len(both := roles.get("quantity", [])) > 1:
        # A ledger has a column for what goes out and one for what comes in.
        others["quantity"] = pl.when(~pl.col(both[0]).str.contains(_ZERO)).then(both[0]).otherwise(both[1])
    when = pl.concat_str(roles["date"], separator="-") if "date" in roles else pl.lit(None, pl.String)
    if "year" in roles and names.key(table.reading.columns.get("date", "")) not in ("day", "tag"):
        when = pl.when(when.str.contains(r"^(\p{L}+\.?|[Ww]?\d\d?)$")).then(others["year"] + "-" + when).otherwise(when)
    keys = {role: label(roles.get(role, [])) for role in ("sku", "location")}
    if "source" in roles and roles.get("location") == roles["source"]:
        # A return belongs to the place that it comes back to.
        is_return = others["source"].str.contains(words.CUSTOMER)
        keys["location"] = pl.when(is_return).then(label(roles["destination"])).otherwise(keys["location"])
    return frame.with_columns(**others, **keys, when=when)


def fill_group_labels(frame: pl.DataFrame, table: Table, roles: Roles, has_data: pl.Expr) -> pl.DataFrame:
    """Pivot tables and merged cells write a label once for a group of rows. A label that recurs is no such one."""
    outer: list[str] = []
    for role in sorted(roles.keys() & {"sku", "location", "date"}, key=lambda role: int(roles[role][0])):
        name, note = "when" if role == "date" else role, f"An empty {role} is read as the one above it."
        if not frame[name].has_nulls():
            continue
        # One lone gap in the dates or the skus is more likely a slip.
        rows = frame.filter(has_data)
        if role == "date":
            # An order's date may recur, but its further lines are for other items.
            key = pl.struct("sku", "location")
            further_lines = rows.select((pl.col(name).is_null() & (key != key.shift())).sum()).item()
            is_grouped = further_lines >= max(2, rows.height / 10, rows[name].null_count() / 2)
        else:
            labels = frame.filter(has_data | pl.col(name).is_not_null()).drop_nulls(name).select(*outer, name)
            is_grouped = rows[name].null_count() > (role == "sku") and not labels.is_duplicated().any()
        filled = frame.with_columns(pl.when(has_data).then(pl.col(name).forward_fill()).otherwise(name).alias(name))
        # What an earlier block has shown holds for the rest.
        if (is_grouped or note in table.reading.notes) and not filled.filter(has_data)[name].has_nulls():
            frame = filled
            outer.append(name)
            table.reading.note(note)
    return frame


def with_plain_dates(frame: pl.DataFrame, table: Table) -> pl.DataFrame:
    """With `when` as a day alone, `is_dated`, and without the rows that have no date and mention a total."""
    written = frame["when"].unique().drop_nulls()
    if not (days := without_times(written)).equals(written):
        frame = frame.with_columns(pl.col("when").replace_strict(written, days, default=None))
    days = days.unique()
    unreadable = days.filter(pl.Series([not spell(text) for text in _spelt_out(days, table)], dtype=pl.Boolean))
    frame = frame.with_columns(is_dated=~pl.col("when").is_in(unreadable.implode()).fill_null(True))
    mentions = pl.any_horizontal(pl.col(list(table.headers)).str.contains(MENTIONS_TOTAL))
    totals = frame.filter(~pl.col("is_dated")).filter(mentions)["row"]
    return table.reading.leave_out(frame, pl.col("row").is_in(totals.implode()), "is a total") if len(totals) else frame


def _spelt_out(texts: pl.Series, table: Table) -> pl.Series:
    texts = with_lost_zeros(texts)
    if not _WEEKLY.search(names.plain(table.reading.columns["date"])):
        return texts
    # Under such a header, 202603 is the third week and not March.
    weeks = texts.str.replace(r"^(\d{4})[-/.]?(\d\d?)$|^(\d\d?)[-/.](\d{4})$", "$1$4-W$2$3")
    return weeks.zip_with(~texts.str.contains(r"^[3-7]\d{4}$").fill_null(False), texts)


def read_days(lines: SalesLines, table: Table) -> None:
    texts = lines.whens["text"]
    dates, lines.grain = read_dates(_spelt_out(texts, table), table.options, table.reading)
    if 0 < dates.null_count() == len(dates):
        cause = f"the date column holds no date that can be read, but {quoted(texts[0] or '')}"
        remedy = "write dates as 2026-03-31, name others with date_column, or set period_order if the rows are in order"
        raise table.refusal(table.question("date", "invalid_date", f"{cause}; {remedy}", IN_ORDER))
    days = dates.cast(pl.Int64)
    if lines.grain == "day" and "weekend" in names.plain(table.reading.columns["date"]):
        days, lines.grain = days - 6, "week"
    lines.whens = lines.whens.with_columns(day=days)


def possible_keys(table: Table, frame: pl.DataFrame) -> list[str]:
    """Unread columns of varying text, any of which might tell items apart."""
    columns = [
        column for column, header in table.free.items() if not REMARKS.fullmatch(names.key(header)) or not header
    ]
    if not columns:
        return []
    wordy = (pl.col(columns).drop_nulls().n_unique() > 1) & ~is_mostly_numbers(columns)
    return [column for column, is_wordy in frame.select(wordy).row(0, named=True).items() if is_wordy]
