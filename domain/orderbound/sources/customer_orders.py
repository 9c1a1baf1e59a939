"""Customers' firm orders, as the lines that are still to be delivered."""

import numpy as np
import polars as pl

from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import Vocabulary
from orderbound.problems import Report
from orderbound.sources.finding import File
from orderbound.sources.keys import keys_of
from orderbound.sources.open_orders.lines import orders_of_items, read_open_orders, warn_of_orders
from orderbound.sources.options import Options
from orderbound.sources.side_tables import day_of_decision
from orderbound.sources.table import Table


def read_customer_orders(
    data: File, batch: Batch, known: Vocabulary, options: Options, limits: Limits
) -> tuple[Items, Table]:
    """Each has its item's own sku and location. A line that cannot be read fails its item in the batch."""
    today, due = day_of_decision(batch, options), pl.col("due")
    table, orders = read_open_orders(data, "customer_orders", today, options, limits)
    if "due_date" not in table.reading.columns:
        raise table.refusal(table.missing("due_date", "hold due dates"))
    orders = orders_of_items(orders, batch.items, table, today)
    undated = orders.filter(due.is_null()).unique("item", keep="first", maintain_order=True)
    fault = "due_date is missing; give the day that the order is due, as 2026-03-31"
    messages = (f"customer_orders row {row}: {fault}" for row in undated["row"])
    batch.items.report.reject_rows(undated["item"], "due_date", "missing", messages)
    orders = orders.drop_nulls("due").sort("row")
    message = f"were due before {today}, and count as due today; remove any that were delivered"
    warn_of_orders(table, "overdue_orders", orders.filter(due < pl.col("today")), message)
    table.finish()

    columns = {keys.name: keys.gather(orders["item"]).to_numpy() for keys in keys_of(batch.items)}
    columns |= {"quantity": orders["units"].to_numpy(), "due_date": np.array(orders["due"].cast(pl.Float64))}
    return Items(columns, Report(orders.height), frozenset(known)), table
