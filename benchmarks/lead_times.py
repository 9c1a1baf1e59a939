"""How often an order arrived within the 90th percentile learnt before it. docs/accuracy.md has the table."""

import argparse
import time
from pathlib import Path

import numpy as np
import polars as pl
from scipy import stats

from orderbound.fields.items import Items
from orderbound.problems import Report
from orderbound.stocking.past_orders import with_past_orders


def columns(frame: pl.DataFrame) -> Items:
    return Items({name: frame[name].to_numpy() for name in frame.columns}, Report(len(frame)), frozenset(frame.columns))


def learnt_before(orders: pl.DataFrame) -> pl.DataFrame:
    """Each line with what was known on the eve of its order, so that no line of that order can inform it."""
    table, parts = columns(orders), []
    for (day,), placed in orders.group_by("order_date", maintain_order=True):
        items, _ = with_past_orders(columns(placed.select("supplier", "sku", today=pl.lit(day - 1))), table)
        plain = (
            orders.filter(pl.col("received_date") < day, pl.col("days") >= 0)
            .group_by("supplier")
            .agg(plain=pl.col("days").quantile(0.9, "linear"), known=pl.len())
        )
        placed = placed.with_columns(mean=items["lead_time_days"], std=items["lead_time_std_days"])
        parts.append(placed.join(plain, "supplier"))
    return pl.concat(parts)


def seconds_for(items: int, lines: int) -> float:
    random = np.random.default_rng(0)
    numbers, placed = random.integers(items, size=lines), random.integers(19_000, 20_000, lines).astype(float)
    orders = pl.DataFrame({"sku": numbers, "order_date": placed, "received_date": placed + random.poisson(60, lines)})
    named = {"supplier": (pl.col("sku") % 200).cast(str), "sku": pl.col("sku").cast(str)}
    wanted = pl.DataFrame({"sku": range(items), "today": 20_000.0}).with_columns(**named)
    batch = columns(wanted), columns(orders.with_columns(**named))
    start = time.perf_counter()
    with_past_orders(*batch)
    return time.perf_counter() - start


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a CSV file with supplier, sku, order_date and received_date")
    dates = pl.col("order_date", "received_date").str.to_date().cast(pl.Int64).cast(float)
    orders = pl.read_csv(parser.parse_args().file, infer_schema=False).select("supplier", "sku", dates)
    orders = orders.with_columns(days=pl.col("received_date") - pl.col("order_date"))
    lines = learnt_before(orders).filter(pl.col("days") >= 0)
    mean, std, days = (lines[name].to_numpy() for name in ("mean", "std", "days"))
    with np.errstate(invalid="ignore"):
        gamma = np.where(std > 0, stats.gamma.ppf(0.9, (mean / std) ** 2, scale=std**2 / mean), mean)
    levels = {"The gamma's": gamma, "Mean + 1.28 std": mean + 1.28 * std, "The supplier's plain": lines["plain"]}
    later = (lines["order_date"] > lines["order_date"].median()).to_numpy()
    parts = {"All": days >= 0, "Earlier half": ~later, "Later half": later, "Under 10 known": lines["known"] < 10}
    print(f"{len(lines)} of {len(orders)} lines; the others are wrong, or their supplier had delivered nothing yet")
    print("| 90th percentile |", " | ".join(parts), "| Pinball loss, days |")
    for name, level in levels.items():
        late = days - np.asarray(level)
        covered = " | ".join(f"{np.mean(late[np.asarray(part)] <= 0):.1%}" for part in parts.values())
        print(f"| {name} | {covered} | {np.maximum(0.9 * late, -0.1 * late).mean():.1f} |")
    print(f"10,000 items and 100,000 lines: {seconds_for(10_000, 100_000):.2f} s")
