"""The requests and commands whose results release af13158 promised."""

import gzip
import json

from support import BATCH, HISTORY, INPUTS, ITEM, ONE

MOMENTS = {"mean": 100, "std": 30}
PAST = [4, 7, 5, 9, 12, 3, None, 5, 8, 4, 10, 14, 2, 6]
LEAD = {"period": "week", "lead_time_days": 10, "review_days": 7}
STOCKED = MOMENTS | LEAD | {"fill_rate": 0.98, "lot_size": 120, "on_hand": 180}
PAIR = [{"sku": "00417", **ITEM}, {"sku": "B", "location": "X", "mean": 40, "std": 15, "unit_cost": 2.5, "price": 14}]
BOUNDS = MOMENTS | {"mad": 24, "demand_max": 200, "symmetric": True, "quantities": [80, 140]}
SALES = "sku,date,quantity\n" + "".join(
    f"{sku},2026-03-{day:02},{(day * step) % 11 + 2}\n" for sku, step in (("007", 3), ("B", 7)) for day in range(1, 31)
)
WITH_TABLE = {"sales": SALES, "items": "sku,unit_cost,price,on_hand,pack_size\n007,1,4,3,2\nB,2,9,,\n"}
RESTOCK, BACKTEST, ALLOCATION = "/v1/history/replenishment", "/v1/history/backtest", "/v1/allocation"

ITEMS = {
    "costs": ITEM | {"sku": 417, "location": "North"},
    "numbers as text": {"mean": "100", "variance": " 9e2", "cv": None, "underage_cost": "9", "overage_cost": 1},
    "service level": {"mean": 100, "cv": 0.3, "service_level": 0.95, "allow_negative": "yes"},
    "fill rate": MOMENTS | {"fill_rate": 0.98, "families": "gamma, Normal", "demand_max": 400},
    "scarf": ITEM | {"method": "Scarf", "salvage_value": 0.2, "holding_cost": 0.1, "shortage_penalty": 2},
    "mad": {"mean": 100, "mad": 24, "demand_max": 200, "method": "mean_mad", "critical_ratio": 0.8},
    "beta": MOMENTS | {"method": "beta", "shape": 2, "unit_cost": 1, "expedite_unit_cost": 3},
    "rules": ITEM | {"on_hand": 20, "on_order": 5, "pack_size": 12, "min_order": 24, "max_order": 60, "kappa": 0.7},
    "fixed cost": ITEM | {"fixed_order_cost": 30, "on_hand": 120},
    "empirical": {"history": PAST, "method": "empirical", "window": "12", "critical_ratio": 0.75},
    "price below cost": ITEM | {"price": 0.5},
    "a stock field that is null": ITEM | {"lead_time_days": None, "cv": ""},
    "auto": {"history": PAST, "season_length": 7, "service_level": 0.9},
    "empty": {},
    "no aim": MOMENTS,
    "negative": ITEM | {"std": -1},
    "two wrong": ITEM | {"mean": True, "price": "12,5"},
    "percent": MOMENTS | {"service_level": 95},
    "two spreads": ITEM | {"cv": 0.3},
    "impossible": ITEM | {"demand_max": 101},
    "unknown field": ITEM | {"sdt": 1},
    "unknown method": ITEM | {"method": "scraf"},
    "no flag": ITEM | {"allow_negative": "perhaps"},
    "no text": ITEM | {"sku": ["a"]},
    "no list": {"history": 5, "fill_rate": 0.9},
    "empty list": {"history": [], "fill_rate": 0.9},
    "text in a list": {"history": [1, "x"], "fill_rate": 0.9},
    "not whole": {"history": PAST, "window": 2.5, "fill_rate": 0.9},
    "no families": ITEM | {"families": []},
}
RECORDS = {
    ONE: ITEMS | {"a list": [ITEM], "too long": {"history": [1] * 20_001}},
    "/v1/replenishment": {
        "fill rate": STOCKED,
        "service level": MOMENTS | LEAD | {"service_level": 0.95, "lead_time_std_days": 2, "on_order": 50},
        "economic lot": ITEM | LEAD | {"fill_rate": 0.9, "fixed_order_cost": 5, "annual_holding_rate": 0.2},
        "history": LEAD | {"history": PAST, "method": "gamma", "service_level": 0.9, "pack_size": 6},
        "auto": LEAD | {"history": PAST, "fill_rate": 0.9},
        "no lead time": MOMENTS | {"period": "week", "fill_rate": 0.9},
        "no period": STOCKED | {"period": None},
        "no aim": MOMENTS | LEAD,
    },
    "/v1/compare": {"costs": ITEM | {"curve_points": 3, "families": ["gamma"]}, "no aim": MOMENTS},
    "/v1/loss": {"gamma": MOMENTS | {"family": "gamma", "quantities": [80, 140]}, "no family": MOMENTS},
    "/v1/loss-bounds": {"all": BOUNDS, "no quantities": MOMENTS, "a gap": MOMENTS | {"quantities": [1, None]}},
    "/v1/extremal-distributions": {"all": BOUNDS, "empty": {}},
    "/v1/parameters": {
        "sample": {"sample": [62, 81, 88, 95, 97, 104, 111, 126, 140, 171], "resamples": 50, "seed": 1},
        "family": {"family": "triangular"},
        "mad": MOMENTS | {"mad": 24, "demand_max": 200},
        "empty": {},
    },
}
GETS = [
    f"{ONE}?mean=100&std=30&unit_cost=1&price=10&sku=007",
    f"{ONE}?history=4,null,6,5&history=7&method=normal&critical_ratio=0.9&cv=",
    f"{ONE}?mean=1&mean=2",
    f"{ONE}?mean=nan&std=1",
    f"{ONE}?mena=1",
    "/v1/kappa?cv=0.3&families=gamma&families=uniform",
    "/v1/kappa?families=beta",
    "/v1/kappa-table?families=gamma",
    "/v1/kappa-table?cv=1",
    "/v1/loss",
    "/v2/nothing",
    "/healthz",
    "/readyz",
]
POSTS = {
    "defaults in the query": (f"{ONE}?unit_cost=1&price=10&cv=9", MOMENTS),
    "only a query": (f"{ONE}?mean=100&std=30&critical_ratio=0.9", ""),
    "a wrong query": (f"{ONE}?price=-1", ITEM),
    "gzip": (ONE, gzip.compress(json.dumps(ITEM).encode())),
    "broken gzip": (ONE, b"\x1f\x8bnot gzip"),
    "broken JSON": (ONE, '{"mean": '),
    "NaN": (ONE, '{"mean": NaN, "std": 1e999}'),
    "too deep": (ONE, "[" * 100),
    "a list": (BATCH, [*PAIR, {"sku": "C", "mean": -1}, 7, {"mena": 1}]),
    "a list as CSV": (f"{BATCH}?format=csv", [*PAIR, {"sku": "=1", "mean": "?"}]),
    "defaults": (f"{BATCH}?pack_size=5&price=1", {"items": [{"mean": 50}], "defaults": ITEM}),
    "no items": (BATCH, []),
    "no body": (BATCH, ""),
    "an item for a list": (BATCH, ITEM),
    "an unknown key": (BATCH, {"items": [], "default": {}}),
    "an unknown parameter": (f"{BATCH}?fromat=csv", PAIR),
    "an unknown format": (f"{BATCH}?format=pdf", PAIR),
    "a wrong default": (f"{BATCH}?service_level=95", PAIR),
    "a table as a part": (BATCH, {"parts": {"items": "sku,mean,std\nA,100,30", "fill_rate": "0.9"}}),
    "a table with no mean": (BATCH, "sku,price\nA,1"),
    "stocked items": ("/v1/replenishment/batch", [STOCKED, MOMENTS]),
    "stocked items as CSV": ("/v1/replenishment/batch?format=csv", [STOCKED]),
    "budget": (ALLOCATION, {"items": PAIR, "budget": 200}),
    "capacity as CSV": (f"{ALLOCATION}?capacity=120&unit_size=1&pack_size=2&format=csv", PAIR),
    "no limit": (ALLOCATION, PAIR),
    "sales by auto": (f"{HISTORY}?service_level=0.9", SALES),
    "sales with a table": (f"{HISTORY}?method=gamma&closed_weekdays=sun", {"parts": WITH_TABLE}),
    "sales by week as CSV": (f"{HISTORY}?method=scarf&period=week&critical_ratio=0.8&format=csv", SALES),
    "sales as a workbook": (f"{HISTORY}?method=normal&critical_ratio=0.8&format=xlsx", SALES),
    "only an item table": (HISTORY, {"parts": {"items": "sku,price\nA,1"}}),
    "restock": (f"{RESTOCK}?method=gamma&lead_time_days=3&fill_rate=0.9", {"parts": WITH_TABLE}),
    "restock by auto as CSV": (f"{RESTOCK}?lead_time_days=3&service_level=0.9&format=csv", SALES),
    "backtest": (f"{BACKTEST}?methods=scarf,gamma&test_periods=5", {"parts": WITH_TABLE}),
    "backtest as CSV": (f"{BACKTEST}?methods=scarf&test_periods=5&critical_ratio=0.9&format=csv", SALES),
    "backtest of JSON": (f"{BACKTEST}?methods=scarf&test_periods=3&critical_ratio=0.9", [{"history": PAST}, ITEM]),
    "backtest by auto": (f"{BACKTEST}?critical_ratio=0.9", SALES),
    "backtest of an unknown method": (f"{BACKTEST}?critical_ratio=0.9&methods=scraf", SALES),
}
FILES = {
    BATCH: ["items_clean.csv", "items_one_bad_row.csv", "items_semicolon_cp1252.csv", "items_title_and_total.csv"],
    f"{HISTORY}?method=normal&critical_ratio=0.9": [
        "sales_ambiguous_dates.csv",
        "sales_clean.csv",
        "sales_column_per_item.xlsx",
        "sales_ledger_negative.csv",
        "sales_lines_with_returns.csv",
        "sales_wide.csv",
    ],
}

# For each name: the method, the path with its query, and the body. Figures may move where the name says "auto".
REQUESTS = {
    **{f"{path}: {name}": ("POST", path, body) for path, named in RECORDS.items() for name, body in named.items()},
    **{f"GET {path}": ("GET", path, None) for path in GETS},
    **{name: ("POST", path, body) for name, (path, body) in POSTS.items()},
    **{name: ("POST", path, (INPUTS / name).read_bytes()) for path, names in FILES.items() for name in names},
    "DELETE": ("DELETE", ONE, None),
}

# Run in tests/data/inputs.
COMMANDS = [
    "plan items_one_bad_row.csv --strict",
    "plan items_clean.csv --budget 100 --pack_size 1",
    "plan sales_clean.csv --method normal --lead-time-days 3 --fill-rate 0.9",
    "plan sales_clean.csv --job backtest --methods scarf --critical-ratio 0.9 --test-periods 2",
    "plan sales_wide.csv --job order --method gamma --service-level 0.9",
    "plan sales_ambiguous_dates.csv",
]
