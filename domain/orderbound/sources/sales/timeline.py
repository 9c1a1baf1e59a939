"""Which periods a sales file covers, and which of their days were observed. Days count from 1970-01-01."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Ints, Mask
from orderbound.fields.date_kinds import date_of
from orderbound.fields.vocabulary import PERIOD_DAYS
from orderbound.problems import Choices, Notice, refusal
from orderbound.sources.dates import Grain
from orderbound.sources.options import Options
from orderbound.sources.reading import Reading

_A_MONDAY = 4
# Fewer dates than this may be evenly spaced by chance.
_DATES_THAT_SHOW_A_RHYTHM = 4
_STRAY_GAP_DAYS = 180
_NO_SPANS = np.zeros((2, 0), dtype=int)


@dataclass(frozen=True)
class Timeline:
    period: str | None
    edges: Ints
    """The first day of each period, and then the day after the last."""
    spacing: str | None
    """The span of time that one of the file's rows stands for."""
    usual: Mask
    """For each day from the first edge to the last: whether its weekday is open."""
    observed: Mask
    """And whether it was in fact open."""
    skipped: int = 0
    """Closed days between the history and the period to order for."""
    next_start: str | None = None
    warnings: tuple[Notice, ...] = ()


def iso(day: int) -> str:
    return date_of(day).isoformat()


def open_days(start: int, stop: int, weekdays: int, spans: Ints = _NO_SPANS) -> tuple[Mask, Mask]:
    """For each day from `start` until before `stop`: whether its weekday is open, and whether the day itself is."""
    usual = (weekdays >> (np.arange(start, stop) - _A_MONDAY) % 7) & 1 == 0
    observed = usual.copy()
    for first, last in spans.T - start:
        observed[max(first, 0) : max(last + 1, 0)] = False
    return usual, observed


def undated_timeline(days: Ints, period: str | None, options: Options) -> Timeline:
    for name in ("history_start", "history_end", "closed_weekdays", "closed_dates"):
        if name in options.given:
            raise refusal(name, "conflict", f"{name} needs a file with dates; remove it")
    if period and options.text("period") not in (None, period):
        raise refusal("period", "conflict", f"period must be {period}, since periods without dates cannot be regrouped")
    edges = np.arange(days.min(), days.max() + 2)
    every_day = np.ones(len(edges) - 1, dtype=bool)
    return Timeline(options.text("period") or period, edges, options.text("period") or period, every_day, every_day)


def dated_timeline(days: Ints, grain: Grain, options: Options, reading: Reading) -> Timeline:
    """`days` is sorted, without repeats."""
    spacing, warnings = _spacing(days, grain, options.text("period"))
    period = options.text("period") or spacing
    spacing = spacing if PERIOD_DAYS[spacing] <= PERIOD_DAYS[period] else "day"
    if (spacing, period) == ("week", "month"):
        reading.notes.append("Each week counts in the month of its date, so months hold four or five weeks.")
    anchor = int(days[0]) if spacing == "week" else _A_MONDAY
    own_edges = _edges(spacing, days[0], days[-1], anchor)
    start, end = options.day("history_start"), options.day("history_end")
    first, last = int(own_edges[0]) if start is None else start, int(own_edges[-1]) - 1 if end is None else end
    if first > last:
        name = "history_end" if start is None else "history_start"
        raise refusal(
            name, "out_of_range", f"{name} leaves no days; the file runs from {iso(days[0])} to {iso(days[-1])}"
        )
    if spacing == "day":
        _refuse_stray_dates(days[(days >= first) & (days <= last)], options)
    if spacing == period == "month":
        # A month's total stands for the whole month, whichever of its days labels it.
        last = int(_edges("month", last, last, anchor)[-1]) - 1

    weekdays, spans = options.given.get("closed_weekdays", 0), options.given.get("closed_dates", _NO_SPANS)

    def openness(start: int, stop: int) -> tuple[Mask, Mask]:
        return open_days(start, stop, weekdays, spans)

    edges = _edges(period, first, last, anchor)
    if openness(edges[0], first)[1].any():
        reading.notes.append(f"The part {period} from {iso(first)} to {iso(edges[1] - 1)} is dropped.")
        edges = edges[1:]
    if len(edges) > 1 and openness(last + 1, edges[-1])[1].any():
        reading.notes.append(f"The part {period} from {iso(edges[-2])} to {iso(last)} is dropped.")
        edges = edges[:-1]
    if len(edges) < 2:
        message = f"the file covers no whole {period} between {iso(first)} and {iso(last)}"
        shorter = Choices("period", tuple(one for one in ("week", "day") if PERIOD_DAYS[one] < PERIOD_DAYS[period]))
        remedy = "use a shorter period, or widen history_start and history_end"
        raise refusal("period", "too_short", f"{message}; {remedy}", *[shorter] * bool(shorter.values))
    reading.history_start, reading.history_end = iso(edges[0]), iso(edges[-1] - 1)
    skipped = int(openness(edges[-1], spans.max(initial=edges[-1]) + 8)[1].argmax()) if period == "day" else 0
    reading.today = iso(max(last + 1, edges[-1] + skipped))
    usual, observed = openness(edges[0], edges[-1])
    return Timeline(period, edges, spacing, usual, observed, skipped, iso(edges[-1] + skipped), warnings)


def onto_weeks(days: Ints) -> Ints:
    """Weekly dates that a holiday has shifted, moved back to their usual weekday. Other dates stay as they are."""
    gaps, counts = np.diff(days), np.bincount(days % 7)
    shifts = (days - counts.argmax() + 3) % 7 - 3
    if len(days) < _DATES_THAT_SHOW_A_RHYTHM or gaps.min() < 5 or np.abs(shifts).max() > 2:
        return days
    return days - shifts if counts.max() >= 0.75 * len(days) else days


def _months(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(int)


def _edges(period: str, first: int, last: int, anchor: int) -> Ints:
    if period == "month":
        start, end = _months(np.array([first, last]))
        return np.arange(start, end + 2).astype("datetime64[M]").astype("datetime64[D]").astype(int)
    length = int(PERIOD_DAYS[period])
    return np.arange(first - (first - anchor) % length, last + length + 1, length)


def _spacing(days: Ints, grain: Grain, period: str | None) -> tuple[str, tuple[Notice, ...]]:
    """The span of time that one of the file's dates stands for."""
    spacing: str = grain
    months = _months(days)
    if grain == "day" and len(days) > 1:
        day_of_month = days - months.astype("datetime64[M]").astype("datetime64[D]").astype(int)
        month_ends = (_months(days + 1) > months).all()
        # Such as each month's last working day.
        nearly_monthly = len(days) >= _DATES_THAT_SHOW_A_RHYTHM and (np.diff(months) == 1).all()
        if month_ends or not np.ptp(day_of_month) or (nearly_monthly and np.ptp(day_of_month) <= 6):
            spacing = "month"
        elif not (np.diff(days) % 7).any():
            spacing = "week"
    steps = np.diff(months) if spacing == "month" else np.diff(days) // int(PERIOD_DAYS[spacing])
    rhythmic = len(days) >= _DATES_THAT_SHOW_A_RHYTHM
    if period is None and rhythmic and spacing != "day" and (stride := np.gcd.reduce(steps)) > 1:
        message = f"the dates are {stride} {spacing}s apart; if nothing sold in between, set period to {spacing}"
        raise refusal("period", "ambiguous_period", message, Choices("period", (spacing,)))
    if period is None or PERIOD_DAYS[period] >= PERIOD_DAYS[spacing]:
        return spacing, ()
    if grain != "day":
        message = f"period cannot be {period}, since the file holds totals by {grain}"
        raise refusal("period", "conflict", message, Choices("period", (grain,)))
    message = (
        f"the dates are a {spacing} apart, so the {period}s between count as zero; if not, set period to {spacing}"
    )
    return spacing, (Notice("period_finer_than_file", message),) * rhythmic


def _refuse_stray_dates(days: Ints, options: Options) -> None:
    """One mistyped year would bury every history under zeros."""
    if len(days) < _DATES_THAT_SHOW_A_RHYTHM:
        return
    gaps = np.diff(days)
    widest = int(gaps.argmax())
    name = "history_start" if widest < len(gaps) / 2 else "history_end"
    if gaps[widest] > max(_STRAY_GAP_DAYS, gaps.sum() - gaps[widest]) and options.day(name) is None:
        message = f"no row is dated between {iso(days[widest])} and {iso(days[widest + 1])}"
        ends = (iso(days[widest + 1]), iso(days[0])) if name == "history_start" else (iso(days[widest]), iso(days[-1]))
        raise refusal(name, "stray_date", f"{message}; correct the stray date, or set {name}", Choices(name, ends))
