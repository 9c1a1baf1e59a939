"""Each item's promotions, in the periods of its history and in those to come."""

import numpy as np
import polars as pl

from orderbound.arrays import Floats
from orderbound.fields.date_kinds import date_of
from orderbound.fields.limits import Limits
from orderbound.model.calendar import Calendar
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.sales.timeline import Timeline

_MAX_COMING_PERIODS = 1000


def is_coming(lines: SalesLines, days: pl.DataFrame, is_after_today: pl.Expr) -> pl.Expr:
    """For the days after today. In a file with promotions, the rows after the last sale announce some too."""
    if "promotion" not in lines.kinds:
        return is_after_today
    last = days.filter((pl.col("stated") > 0) & ~is_after_today)["day"].max()
    return is_after_today if last is None else pl.col("day") > last


def period_promotions(lines: SalesLines, timeline: Timeline, limits: Limits) -> Floats | None:
    """A row for each item, from the timeline's first period to the last that has a promotion, if that is later.

    A period has the mean of its rows. One that is to come may list only some days, and the others have none.
    """
    if "promotion" not in lines.kinds or not (days := lines.days(lines.of_kind(pl.col("promotion") > 0))).len():
        return None
    edges, past = timeline.edges, len(timeline.edges) - 1
    if timeline.next_start:
        later = Calendar(timeline.period, date_of(edges[-1])).starts(np.arange(1, _MAX_COMING_PERIODS + 1))
    else:
        later = edges[-1] + np.arange(1, _MAX_COMING_PERIODS + 1)
    edges = np.append(edges, later)
    edges = edges[: max(np.searchsorted(edges, days.to_numpy().max(), side="right"), past) + 1]
    limits.enforce("max_cells", lines.keys.height * (len(edges) - 1), "the number of items times periods")

    depths, counts = np.zeros((2, lines.keys.height, len(edges) - 1))
    for part in lines.parts("day", "promotion"):
        part = part.filter(pl.col("day").is_between(edges[0], edges[-1] - 1))
        place = part["key"].to_numpy(), np.searchsorted(edges, part["day"].to_numpy(), side="right") - 1
        np.add.at(depths, place, part["promotion"].to_numpy())
        np.add.at(counts, place, 1.0)
    if timeline.spacing == "day" and timeline.next_start:
        counts[:, past:] = np.maximum(counts[:, past:], np.diff(edges)[past:] * timeline.usual.mean())
    return np.divide(depths, counts, out=depths, where=counts > 0)
