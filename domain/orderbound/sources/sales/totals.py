"""Sum lines into a total for each item and period."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from orderbound.arrays import Floats, Ints, Mask, tidy
from orderbound.fields.vocabulary import PERIOD_DAYS
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.timeline import Timeline


@dataclass(frozen=True)
class Totals:
    demand: Floats
    """A row for each item, with NaN for a period that was not observed."""
    sold_out: Mask | None
    """Where demand was at least that."""
    closed: Mask
    """The periods that are closed every week."""
    stock_is_known: Mask | None = None
    """The items whose closing stock also shows which periods did not sell out."""


def period_totals(lines: SalesLines, timeline: Timeline) -> Totals:
    """A week or month that lost some of its days is scaled up from the others, if at least half are left.

    Every line is within the timeline, or has no day.
    """
    edges = timeline.edges
    shape, starts = (lines.keys.height, len(edges) - 1), edges[:-1] - edges[0]
    marked = _marked_days(lines)
    totals, fractional = _sums(lines, marked, edges)
    usual, observed = (np.add.reduceat(days.astype(float), starts) for days in (timeline.usual, timeline.observed))
    seen, sold_out = np.broadcast_to(observed, shape), None
    if marked.height:
        lost, ran_out, sold_out = _losses(marked, timeline, observed, shape)
        seen = np.maximum(seen - lost, 0.0)
        # With too few days left to scale up from, what sold is still a floor.
        is_floor = (2 * seen < usual) & (ran_out | sold_out) & (totals > 0)
        # Scaling up already makes good the days that were lost, so such a period is no floor as well.
        seen, sold_out = np.where(is_floor, usual, seen), (sold_out & (lost == 0) | is_floor) & (totals > 0)
    if (seen < usual).any():
        scaled = totals * usual / seen
        totals = np.where(2 * seen < usual, np.nan, np.where(fractional[:, None], scaled, np.round(scaled)))
    totals[:, usual == 0] = np.nan
    return Totals(totals, sold_out & (totals > 0) if sold_out is not None else None, usual == 0)


def _places(frame: pl.DataFrame, edges: Ints) -> tuple[Ints, Ints]:
    return frame["key"].to_numpy().astype(int), np.searchsorted(edges, frame["day"].to_numpy(), side="right") - 1


def _marked_days(lines: SalesLines) -> pl.DataFrame:
    """Each item's days that have a line with no quantity or with a stock-out, and whether anything `sold` on them."""
    columns = ("day", "blank", "sold_out", "days_out")
    found = lines.spelt_out(lines.frame.filter(lines.of_kind(pl.col("blank") | pl.col("sold_out"))), *columns)
    marked = found.drop_nulls("day").group_by("key", "day").agg(pl.col("sold_out").any(), pl.col("days_out").max())
    if marked.is_empty():
        return marked
    sales = (part.join(marked, ["key", "day"], how="semi") for part in lines.parts("day", "quantity"))
    sold = pl.concat(sales).group_by("key", "day").agg(sold=pl.col("quantity").sum() > 0)
    return marked.join(sold, ["key", "day"])


def _sums(lines: SalesLines, marked: pl.DataFrame, edges: Ints) -> tuple[Floats, Mask]:
    """The totals, and which items sell in fractions. A day that was not observed adds nothing."""
    totals, fractional = np.zeros((lines.keys.height, len(edges) - 1)), np.zeros(lines.keys.height, dtype=bool)
    sizes = np.zeros(totals.size) if (lines.kinds["quantity"] % 1 > 0).any() else None
    unseen = marked.filter(~(pl.col("sold_out") & pl.col("sold"))) if marked.height else marked
    for part in lines.parts("day", "quantity"):
        part = part.drop_nulls()
        part = part.join(unseen, ["key", "day"], how="anti", maintain_order="left") if unseen.height else part
        (items, periods), quantities = _places(part, edges), part["quantity"].to_numpy()
        np.add.at(totals.reshape(-1), cells := items * totals.shape[1] + periods, quantities)
        if sizes is not None:
            np.add.at(sizes, cells, np.abs(quantities))
            fractional[items[quantities % 1 > 0]] = True
    if sizes is not None:
        for rows in np.array_split(np.flatnonzero(fractional), 1 + totals.size // 2**20):
            totals[rows] = tidy(totals[rows], sizes.reshape(totals.shape)[rows])
    return np.maximum(totals, 0.0, out=totals), fractional


def _losses(
    marked: pl.DataFrame, timeline: Timeline, observed: Floats, shape: tuple[int, int]
) -> tuple[Floats, Mask, Mask]:
    """For each item and period: the days lost, whether any was for want of stock, and whether it then sold out."""
    place = _places(marked, timeline.edges)
    is_out, has_sold, days_out = (marked[name].to_numpy() for name in ("sold_out", "sold", "days_out"))
    if timeline.spacing == "day":
        whole, share = timeline.observed[marked["day"].to_numpy() - timeline.edges[0]] * 1.0, np.zeros(marked.height)
    else:
        row_days = PERIOD_DAYS.get(timeline.spacing or "", np.inf)
        days = (
            np.diff(timeline.edges)[place[1]] if timeline.next_start else PERIOD_DAYS.get(timeline.period or "", np.inf)
        )
        is_one_period = timeline.spacing == timeline.period
        whole = observed[place[1]] * (1.0 if is_one_period else row_days / days)
        share = np.minimum(days_out / (days if is_one_period else row_days), 1.0)
    lost, ran_out, sold_out = np.zeros(shape), np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    # A count of days says how much was missed, even of a period in which nothing sold. A mere flag does not.
    np.add.at(lost, place, whole * np.where(share > 0, share, ~(is_out & has_sold)))
    np.logical_or.at(ran_out, place, is_out)
    np.logical_or.at(sold_out, place, is_out & has_sold & (share == 0))
    return lost, ran_out, sold_out
