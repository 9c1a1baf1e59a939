"""A sales file and its item table as one batch."""

import datetime
from typing import Any

import numpy as np

from orderbound.decision import Batch, Decision
from orderbound.fields.date_kinds import date_of
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import METHODS
from orderbound.model.calendar import Calendar
from orderbound.problems import quoted, refusal
from orderbound.sources.finding import File
from orderbound.sources.item_tables.figures import LIFE
from orderbound.sources.item_tables.items import SalesFacts, read_item_table, with_counted_day
from orderbound.sources.json_body import looks_like_json
from orderbound.sources.options import Options
from orderbound.sources.sales.histories import SalesHistories, read_sales_file
from orderbound.sources.sales.joining import join_item_table
from orderbound.sources.sales.shelf_lives import with_shelf_lives
from orderbound.sources.sales.timeline import Timeline

_SEASONS = {"day": 7, "week": 52, "month": 12}
_NEED_A_HISTORY = [METHODS.index("auto"), METHODS.index("empirical")]


def sales_batch(
    files: dict[str, File],
    defaults: Items,
    decision: Decision,
    options: Options,
    limits: Limits,
    in_kits: frozenset[str] = frozenset(),
) -> Batch:
    """The sales may also be ones that were read before. `in_kits` holds the skus of components."""
    known, names = decision.fields, sorted(files.keys() - {"items"})
    if len(names) != 1:
        wanted = "send the part sales, and if wanted items or the other tables, such as open_orders"
        raise refusal("sales", "missing", f"{wanted}; the request has {', '.join(map(quoted, files)) or 'no sales'}")
    if looks_like_json(data := files[names[0]]):
        raise refusal("sales", "unknown_format", "sales must be CSV or Excel; JSON histories go to a batch route")
    sales = data if isinstance(data, SalesHistories) else read_sales_file(data, options, limits)
    skipped, start = _closed_days_passed(sales.timeline, options.day("today") if "today" in known else None)
    items, period = sales.items(skipped), sales.timeline.period
    account, warnings = dict[str, Any](reading=sales.reading), list(sales.warnings)
    today = options.today(datetime.date.fromisoformat(sales.reading.today) if sales.reading.today else None)
    if "items" in files:
        has_locations = sales.keys["location"].is_not_null().any()
        beside = SalesFacts(period, today, sales.reading.columns.get("quantity", ""), has_locations)
        own = options.without(sales.lives.parameters).of_part("items")
        found = read_item_table(files["items"], decision, defaults, own, limits, beside)
        reading = found.table.reading
        items, account["unmatched"] = join_item_table(items, found, in_kits)
        limits.enforce("max_items", items.size, "the number of items", "items")
        items = with_counted_day(items, reading, known)
        account["items_reading"], warnings = reading, warnings + found.table.warnings
    if LIFE in known:
        items, account["reading"], of_lives = with_shelf_lives(items, sales.lives, sales.reading, defaults)
        warnings += of_lives

    implied = {"season_length": _SEASONS.get(period or ""), "period": period, "pool": True}
    items = items.with_defaults(defaults)
    items = items.with_defaults(Items.one({name: value for name, value in implied.items() if name in known}, known))
    if "method" in defaults and "items" in files:
        # The request's way to forecast is not for an item that brings its own forecast.
        is_idle = np.isin(items["method"], _NEED_A_HISTORY) & ~items.has("history")
        items.columns["method"] = np.where(is_idle, np.nan, items["method"])
    dates = Calendar(period, start, today=today) if start else Calendar(period, None)
    return Batch(items, dates=dates, account=account, warnings=tuple(warnings))


def _closed_days_passed(timeline: Timeline, today: int | None) -> tuple[int, datetime.date | None]:
    """And the first day of the coming period. A calendar itself allows for the closed days from `today` on."""
    end = int(timeline.edges[-1])
    skipped = timeline.skipped if today is None else min(timeline.skipped, max(today - end, 0))
    return skipped, date_of(end + skipped) if timeline.next_start else None
