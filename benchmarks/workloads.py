"""Seeded, invented requests for the speed benchmark, each as its path and its body."""

import functools
import json
from collections.abc import Callable

import numpy as np
import polars as pl

ONE, BATCH, STOCKED = "/v1/order-quantity", "/v1/order-quantity/batch", "/v1/replenishment/batch"
_AUTO = f"{BATCH}?critical_ratio=0.9&season_length=52"
_WEEKLY = "period=week&lead_time_days=14&review_days=7"
_LOST_SALES = f"{_WEEKLY}&season_length=52&pool=true&lost_sales=true&underage_cost=1&overage_cost=0.2"


@functools.cache
def catalogue(size: int) -> pl.DataFrame:
    random = np.random.default_rng(1)
    mean, unit_cost = random.lognormal(4, 1.2, size) + 1, random.uniform(1, 50, size)
    std, price = mean * random.uniform(0.1, 1.5, size), unit_cost * random.uniform(1.5, 10, size)
    table = pl.DataFrame({"mean": mean, "std": std, "unit_cost": unit_cost, "price": price}).select(pl.all().round(2))
    return table.select(pl.format("SKU{}", pl.int_range(size)).alias("sku"), pl.all())


def as_json(table: pl.DataFrame) -> bytes:
    return table.write_json().encode()


def _csv(size: int) -> bytes:
    return catalogue(size).write_csv().encode()


def _histories(size: int, periods: int) -> bytes:
    return as_json(_sales(size, periods))


def _chain() -> tuple[str, bytes]:
    """Half of the warehouse's items are short."""
    skus, stores = 1_000, 50
    row = pl.int_range(skus * stores)
    shops = _sales(skus * stores, 104).with_columns(
        sku=(row % skus).cast(pl.String),
        location=(row // skus).cast(pl.String),
        supplied_by=pl.lit("warehouse"),
        on_hand=pl.col("on_hand") // 3,
    )
    warehouse = shops.group_by("sku", maintain_order=True).agg(pl.col("on_hand").sum())
    warehouse = warehouse.with_columns(
        location=pl.lit("warehouse"),
        lead_time_days=28,
        overage_cost=0.1,
        on_hand=pl.col("on_hand") * (1 + 3 * (pl.int_range(skus) % 2)),
    )
    return f"{STOCKED}?{_LOST_SALES}", as_json(pl.concat([shops, warehouse], how="diagonal"))


def _sales(size: int, periods: int) -> pl.DataFrame:
    demand, rate = weekly_demand(size, periods)
    return pl.DataFrame({"history": demand, "on_hand": (3 * rate).round()})


def weekly_demand(size: int, periods: int) -> tuple[np.ndarray, np.ndarray]:
    """Fast and slow movers, with a season that they share to differing degrees, and lumpy demand around it.

    It comes with each item's mean in the last period.
    """
    random = np.random.default_rng(2)
    season = 1 + random.uniform(0, 0.5, (size, 1)) * np.sin(2 * np.pi * np.arange(periods) / 52)
    rate = random.lognormal(2, 1.5, (size, 1)) * season
    return random.poisson(rate * random.gamma(8, 1 / 8, rate.shape)), rate[:, -1]


def _fresh_goods() -> tuple[str, bytes]:
    """Lives of 1 to 14 days. Customers pick the newest of one item in four."""
    random, size = np.random.default_rng(5), 10_000
    rate = random.lognormal(1.5, 1.2, (size, 1)) * (1 + 0.3 * np.sin(2 * np.pi * np.arange(112) / 7))
    items = {
        "history": random.poisson(rate * random.gamma(8, 1 / 8, rate.shape)),
        "on_hand": (2 * rate[:, -1]).round(),
        "shelf_life_days": random.integers(1, 15, size),
        "lead_time_days": random.integers(1, 4, size),
        "issue": random.choice(["oldest_first", "newest_first"], size, p=[0.75, 0.25]),
    }
    query = "period=day&season_length=7&pool=true&lost_sales=true&unit_cost=3&price=6"
    return f"{STOCKED}?{query}", as_json(pl.DataFrame(items))


def _allocation() -> tuple[str, bytes]:
    items = catalogue(100_000)
    return f"/v1/allocation?budget={(items['mean'] * items['unit_cost']).sum() / 2}", as_json(items)


def _purchase_orders() -> tuple[str, bytes]:
    """The suppliers' minimums lie on both sides of what their items need."""
    random, size, count = np.random.default_rng(3), 100_000, 1_000
    items = catalogue(size).with_columns(
        supplier=pl.format("S{}", pl.int_range(size) % count),
        on_hand=(pl.col("mean") * random.uniform(2, 10, size)).round(),
        pack_size=random.choice([1, 6, 12], size),
    )
    suppliers = [{"supplier": f"S{number}", "min_order_value": random.uniform(2e5, 1e6)} for number in range(count)]
    body = b'{"items":%b,"suppliers":%b}' % (as_json(items), json.dumps(suppliers).encode())
    return f"/v1/purchase-orders?{_WEEKLY}&fill_rate=0.95", body


def _selection(size: int, has_capacity: bool) -> tuple[str, bytes]:
    """Values nearly in proportion to the means make a knapsack hard."""
    random = np.random.default_rng(4)
    mean = random.uniform(20, 200, size)
    value, std = 2 * mean * random.normal(1, 0.01, size), mean * random.uniform(0.1, 0.5, size)
    capacity = f"&capacity={mean.sum() / 2:.0f}" if has_capacity else ""
    candidates = pl.DataFrame({"value": value, "mean": mean, "std": std}).select(pl.all().round(2))
    return f"/v1/selection?underage_cost=6&overage_cost=1{capacity}", as_json(candidates)


_MAKERS: dict[str, Callable[[], tuple[str, bytes]]] = {
    "json": lambda: (BATCH, as_json(catalogue(100_000))),
    "csv": lambda: (f"{BATCH}?format=csv", _csv(1_000_000)),
    "csv tenth": lambda: (f"{BATCH}?format=csv", _csv(100_000)),
    "envelope": lambda: (f"{BATCH}?format=csv&method=envelope", _csv(100_000)),
    "auto": lambda: (_AUTO, _histories(10_000, 104)),
    "short histories": lambda: (_AUTO, _histories(1_000, 104)),
    "long histories": lambda: (_AUTO, _histories(1_000, 1_040)),
    "replenishment": lambda: (
        f"{STOCKED}?period=week&lead_time_days=10&review_days=7&fill_rate=0.98&lot_size=200",
        as_json(catalogue(100_000)),
    ),
    "allocation": _allocation,
    "pooled": lambda: (f"{_AUTO}&pool=true", _histories(10_000, 104)),
    "pooled large": lambda: (f"{_AUTO}&pool=true", _histories(100_000, 104)),
    "lost sales": lambda: (f"{STOCKED}?{_LOST_SALES}", _histories(10_000, 104)),
    "replay": lambda: (f"/v1/replay?{_LOST_SALES}&test_periods=26", _histories(1_000, 104)),
    "supply plan": lambda: (f"/v1/supply-plan?{_LOST_SALES}&horizon=52&unit_cost=1", _histories(10_000, 104)),
    "fresh": _fresh_goods,
    "chain": _chain,
    "stock plan": lambda: (f"/v1/stock-plan?{_WEEKLY}&total_fill_rate=0.95", as_json(catalogue(100_000))),
    "purchase orders": _purchase_orders,
    "selection": lambda: _selection(100_000, has_capacity=False),
    "knapsack": lambda: _selection(200, has_capacity=True),
}


@functools.cache
def workload(name: str) -> tuple[str, bytes]:
    return _MAKERS[name]()
