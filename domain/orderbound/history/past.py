"""The lists that run beside a history, and a batch as it stood some periods ago."""

import numpy as np

from orderbound.arrays import Floats, Ints, objects, present
from orderbound.fields.items import Items
from orderbound.history.panels import lengths_of

# A replay orders for a period only if this many were observed before it.
LEAST_PAST = 2


def check_past(items: Items) -> None:
    if not items.mentions("sold_out", "promotion"):
        return
    report, length = items.report, lengths_of(items, "history")
    for name in ("sold_out", "promotion"):
        message = f"{name} describes the periods of a history; give history too, or remove it"
        report.reject(items.has(name) & ~items.has("history"), name, "conflict", message)
    flags, promotions = lengths_of(items, "sold_out"), lengths_of(items, "promotion")
    message = "sold_out has {count} flag(s); it needs one for each of the {length} values of history"
    report.reject((flags > 0) & (flags != length), "sold_out", "wrong_length", message, count=flags, length=length)
    message = "promotion has {count} value(s); it needs one for each of the {length} of history, then any to come"
    short = (promotions > 0) & (promotions < length)
    report.reject(short, "promotion", "wrong_length", message, count=promotions, length=length)
    if "promotion" in items:
        negative = np.array([one is not None and bool((one < 0).any()) for one in items["promotion"]], dtype=bool)
        report.reject(negative, "promotion", "out_of_range", "promotion must be 0 for none, else 1 or the discount")


def as_of(items: Items, back: int) -> tuple[Items, Ints, Floats]:
    """The items as they were known `back` periods before the end, their rows, and each one's demand in that period.

    Promotions stay, since they are planned ahead.
    """
    histories = items["history"]
    usable = (
        row for row in np.flatnonzero(~items.report.failed) if present(histories[row][:-back]).sum() >= LEAST_PAST
    )
    rows = np.fromiter(usable, dtype=int)
    then = items.take(rows)
    for name in {"history", "sold_out"} & then.columns.keys():
        then.columns[name] = objects(None if one is None else one[:-back] for one in then[name])
    return then, rows, np.array([history[-back] for history in histories[rows]], dtype=float)
