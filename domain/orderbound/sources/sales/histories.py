"""A sales file as a batch of items, each with its history."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from orderbound.arrays import Column, Floats, Ints, Mask, quietly
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.problems import Notice, Report, refusal
from orderbound.sources.finding import File, find_table
from orderbound.sources.keys import tidied
from orderbound.sources.options import Options
from orderbound.sources.reading import Reading, listed
from orderbound.sources.sales.closing_stock import with_sell_outs
from orderbound.sources.sales.future import is_after_today
from orderbound.sources.sales.layouts import header_score, read_lines
from orderbound.sources.sales.ledger import sign_sales
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.promotions import is_coming, period_promotions
from orderbound.sources.sales.quantities import read_quantities
from orderbound.sources.sales.shelf_lives import ShelfLives
from orderbound.sources.sales.timeline import Timeline, dated_timeline, iso, onto_weeks, undated_timeline
from orderbound.sources.sales.totals import Totals, period_totals
from orderbound.sources.sales.warnings import first_in_each_unit, reject_unreadable, warn_of_sales
from orderbound.sources.table import Table
from orderbound.sources.units import UNIT, measure_of


@dataclass(frozen=True)
class SalesHistories:
    keys: pl.DataFrame
    """Each item's sku and location, and its unit if the file gives any."""
    starts: Ints
    """Each item's first period."""
    totals: Totals
    promotions: Floats | None
    report: Report
    timeline: Timeline
    reading: Reading
    warnings: list[Notice]
    lives: ShelfLives

    def items(self, skipped: int) -> Items:
        """With this many unobserved days after the last one seen."""
        demand, report = self.totals.demand, self.report.part(0, self.keys.height)
        periods = demand.shape[1] + skipped

        def by_item(panel: Floats, wanted: Mask, gap: float) -> Column:
            if panel.shape[1] < periods:
                panel = np.pad(panel, ((0, 0), (0, periods - panel.shape[1])), constant_values=gap)
            column = np.full(len(panel), None)
            for item in np.flatnonzero(wanted & ~report.failed):
                column[item] = panel[item, self.starts[item] :]
            return column

        columns = {name: self.keys[name].to_numpy() for name in self.keys.columns}
        columns["history"] = by_item(demand, ~report.failed, np.nan)
        for name, panel in (("sold_out", self.totals.sold_out), ("promotion", self.promotions)):
            wanted = np.zeros(self.keys.height, dtype=bool) if panel is None else np.asarray(panel.any(axis=1))
            if name == "sold_out" and self.totals.stock_is_known is not None:
                wanted |= self.totals.stock_is_known
            if panel is not None and wanted.any():
                columns[name] = by_item(panel.astype(float, copy=False), wanted, 0.0)
        return Items(columns, report)


@dataclass(frozen=True)
class ReadSales:
    """A sales file's lines, before it is settled which periods they cover."""

    table: Table
    lines: SalesLines
    lives: ShelfLives
    signs: dict[str, str]


def read_sales_file(data: File, options: Options, limits: Limits) -> SalesHistories:
    return histories_of(read_sales_lines(data, options, limits), limits)


@quietly
def read_sales_lines(data: File, options: Options, limits: Limits) -> ReadSales:
    table = find_table(data, "sales", header_score(options), options, limits)
    lines, lives = read_lines(table, limits)
    read_quantities(lines, options)
    table.later, table.frame = iter(()), table.frame.clear()
    return ReadSales(table, lines, lives, sign_sales(lines, options.text("receipts")))


@quietly
def histories_of(sales: ReadSales, limits: Limits, days: pl.DataFrame | None = None) -> SalesHistories:
    """Where these are only some items' lines, `days` is `by_day` of all the items'."""
    table, lines, lives = sales.table, sales.lines, sales.lives
    reading, options = table.reading, table.options
    days = lines.by_day() if days is None else days
    coming = is_coming(lines, days, is_after_today(lines, days, table))
    timeline, days = _timeline(lines, days.filter(~coming), options)
    edges, reading.period = timeline.edges, timeline.period
    if reading.today and (today := options.day("today")) is not None:
        reading.today = iso(today)
        if timeline.spacing != "day" and edges[-1] > today + 1:
            message = f"the {timeline.period} from {iso(edges[-2])} is not over today, but counts as a whole one"
            table.warn("part_period", f"{message}; to leave it out, set history_end to {iso(edges[-2] - 1)}")

    _number_items(lines, table)
    periods = len(edges) - 1 + timeline.skipped
    limits.enforce("max_history", periods, "the number of periods", "history")
    limits.enforce("max_cells", lines.keys.height * periods, "the number of items times periods")
    report, starts = Report(lines.keys.height), _first_periods(lines, edges)
    reject_unreadable(lines, report)
    promotions = period_promotions(lines, timeline, limits)
    lines.leave_out(lines.of_day(coming & pl.col("day").is_not_null()), "is for a coming period")
    lines.leave_out(lines.of_day(~pl.col("day").is_between(edges[0], edges[-1] - 1)), "is outside the history")
    totals = period_totals(lines, timeline)
    if "closing_stock" in lines.kinds:
        totals = with_sell_outs(totals, lines, timeline, report)
        reading.note("The closing stock marks the sell-outs. The stock on hand comes from the item table or the query.")
    warn_of_sales(table, lines, days, totals.demand, timeline, report)

    seen = ~np.isnan(totals.demand)
    seen_until = seen.any(axis=1) * (seen.shape[1] - seen[:, ::-1].argmax(axis=1))
    message = "history has no whole, observed period; use a shorter period, or give the item a mean and std"
    report.reject(starts >= seen_until, "history", "empty", message)
    return SalesHistories(
        _with_units(lines), starts, totals, promotions, report, timeline, table.finish(), table.warnings, lives
    )


def _with_units(lines: SalesLines) -> pl.DataFrame:
    headed = measure_of(lines.reading.columns.get("quantity", ""))
    units = pl.repeat(headed, lines.keys.height, dtype=pl.String, eager=True).alias(UNIT)
    if "unit" in lines.kinds:
        firsts = first_in_each_unit(lines).unique("key", keep="first").sort("key")
        units = units.scatter(firsts["key"], firsts["measure"])
    return lines.keys.with_columns(units) if units.is_not_null().any() else lines.keys


def _timeline(lines: SalesLines, by_day: pl.DataFrame, options: Options) -> tuple[Timeline, pl.DataFrame]:
    """With the days as they then lie."""
    reading, days = lines.reading, by_day["day"].to_numpy().astype(int)
    if not by_day["lines"].sum():
        reasons = "; ".join(f"{one.count} row(s): {one.reason}" for one in reading.left_out)
        remedy = "if a column of types or states misleads, list it in ignore_columns"
        raise refusal("body", "no_sales", f"the file holds no sales ({reasons or 'no cell is filled'}); {remedy}")
    if lines.grain is None:
        return undated_timeline(days, lines.period, options), by_day
    if options.text("period") != "day" and ((weekly := onto_weeks(days)) != days).any():
        reading.note("The dates are a week apart but for a few, which are moved to the usual weekday.")
        moved = pl.col("day").replace(days.tolist(), weekly.tolist())
        lines.whens, by_day, days = lines.whens.with_columns(moved), by_day.with_columns(moved), weekly
    return dated_timeline(days, lines.grain, options, reading), by_day


def _number_items(lines: SalesLines, table: Table) -> None:
    """Make `key` count the items that still have lines, in their order. "South." is the location "South"."""
    used, place = lines.used("key"), pl.col("location")
    keys = lines.keys[used]
    usual = keys.with_columns(place.sort_by(place.str.len_chars(), maintain_order=True).first().over(tidied(place)))
    if len(slips := keys["location"].filter(keys["location"] != usual["location"]).unique(maintain_order=True)):
        message = f"the location(s) {listed(slips.to_list())} count as another that is spelt almost alike"
        table.warn("similar_location", f"{message}; if they are places of their own, name them more distinctly")
    elif len(used) == lines.keys.height and used.is_sorted():
        return
    items = usual.unique(maintain_order=True)
    numbers = usual.join(items.with_row_index(), items.columns, nulls_equal=True, maintain_order="left")["index"]
    item_of = pl.zeros(lines.keys.height, numbers.dtype, eager=True).scatter(used, numbers)
    lines.frame, lines.keys = lines.frame.with_columns(key=item_of.gather(lines.frame["key"])), items


def _first_periods(lines: SalesLines, edges: Ints) -> Ints:
    first = np.full(lines.keys.height, edges[-1])
    for part in lines.parts("day"):
        np.minimum.at(first, part["key"].to_numpy(), part["day"].fill_null(edges[-1]).to_numpy())
    return np.maximum(np.searchsorted(edges, first, side="right") - 1, 0)
