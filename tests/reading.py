"""Files read as the service reads them, with no server and no decision made."""

import numpy as np
import pytest

from orderbound import InputError
from orderbound.decisions import DECISIONS
from orderbound.fields.date_kinds import date_of
from orderbound.fields.limits import Limits
from orderbound.sources.batches import read_batch

DAYS = [f"2026-03-{day:02}" for day in range(2, 10)]
SOLD = [3, 4, 5, 3, 4, 5, 3, 4]
PARTS = ("items", "open_orders", "events", "suppliers", "past_orders", "customer_orders")


def daily(header, *lines):
    """The lines for each of the DAYS, in which {day} is the date, {sold} one of SOLD, and {n} counts from 0."""
    days = enumerate(zip(DAYS, SOLD, strict=True))
    return "\n".join([header, *(line.format(day=day, sold=sold, n=n) for n, (day, sold) in days for line in lines)])


def read(file, job="order", limits=None, **query):
    files = {"file": file} | {name: query.pop(name) for name in PARTS if name in query}
    files = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    return read_batch(DECISIONS[job], files, query, limits or Limits())


def refusal(file, **query):
    with pytest.raises(InputError) as caught:
        read(file, **query)
    return caught.value.problems[0]


def column(batch, name):
    """By sku, or sku@location. An item that failed has its error's code, and a gap is None."""
    items, problems = batch.items, batch.items.report.problems()

    def plain(value):
        return [plain(one) for one in value] if isinstance(value, np.ndarray) else value if value == value else None

    places = items["location"] if "location" in items else [None] * items.size
    keys = ["@".join(filter(None, key)) for key in zip(items["sku"], places, strict=True)]
    return {key: problems[at][0].code if at in problems else plain(items[name][at]) for at, key in enumerate(keys)}


def notices(batch):
    """The codes of each item's own warnings, by sku."""
    return {batch.items["sku"][at]: [one.code for one in own] for at, own in batch.items.report.notices().items()}


def said(batch):
    return " ".join(f"{warning.code}: {warning.message}" for warning in batch.warnings)


def dates(values):
    """Days since 1970, or lists of them, as text."""
    if isinstance(values, list | np.ndarray):
        return [dates(value) for value in values]
    return None if values is None or values != values else values if isinstance(values, str) else str(date_of(values))


def rows(batch, name):
    """One of the batch's tables, with its dates as text."""
    columns = batch.tables[name].columns
    return list(zip(*(dates(cells) if "date" in field else cells for field, cells in columns.items()), strict=True))
