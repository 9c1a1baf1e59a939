"""The requests and commands whose results release 3d98f51 added to the promise."""

from contract.cases_af13158 import LEAD, MOMENTS, PAST, RESTOCK, SALES, WITH_TABLE
from support import BATCH, HISTORY, ONE

STOCKED, FORECAST, REPLAY = "/v1/replenishment", "/v1/forecast", "/v1/replay"
PLAN, PURCHASES, SELECTION = "/v1/stock-plan", "/v1/purchase-orders", "/v1/selection"
WEEKLY = {"period": "week", "lead_time_days": 14, "review_days": 7}
COSTS = {"underage_cost": 9, "overage_cost": 1}
POISSON = WEEKLY | {"method": "poisson", "mean": 5}
CERTAIN = WEEKLY | {"mean": 100, "std": 0, "service_level": 0.9}
FLAGGED = {"history": PAST, "sold_out": [False] * 13 + [True], "promotion": [0, 0, 0, 0, 1] * 3}
HISTORIES = [{"sku": "A", "history": PAST * 3}, {"sku": "B", "history": PAST[::-1] * 3}]
RANGE = [
    {"sku": "filter", "mean": 20, "unit_cost": 4, "supplier": "Acme", "description": "Oil filter", "on_hand": 30},
    {"sku": "pump", "mean": 2, "unit_cost": 180, "supplier": "Acme", "on_hand": 9},
    {"sku": "belt", "mean": 7, "unit_cost": 12, "supplier": "Bolt", "pack_size": 5},
]
SUPPLIERS = [{"supplier": "Acme", "min_order_value": 400}, {"supplier": "Bolt", "max_order_units": 20}]
BOUGHT = {"items": RANGE, "defaults": POISSON | {"service_level": 0.95}, "suppliers": SUPPLIERS}
PLANNED = {"items": RANGE, "defaults": POISSON, "curve_points": 3}
MARKETS = [
    {"sku": "north", "value": 4000, "mean": 1000, "std": 300},
    {"sku": "islands", "value": 300, "mean": 300, "std": 280},
]
OPEN_ORDERS = "sku,quantity,due_date\n007,10,2026-04-02\nB,40,2026-06-01\n"
EVENTS = "name,start,end,uplift\nfair,2026-04-01,2026-04-02,2\n"
DAILY = "lead_time_days=3&review_days=7&fill_rate=0.9"

RECORDS = {
    ONE: {
        "own forecast": {"forecast": [40, 40, 90], "cv": 0.25, "unit_cost": 3, "price": 12, "horizon": 3},
        "quantiles": {"quantiles": {"0.1": 60, "0.5": 100, "0.9": 170}, "critical_ratio": 0.8},
        "poisson": {"method": "poisson", "mean": 4, "fill_rate": 0.9, "reserved": 1, "on_hand": 2},
        "negative binomial": {"method": "negative_binomial", "mean": 4, "variance": 9, "service_level": 0.9},
        "discontinued": MOMENTS | COSTS | {"discontinued": True, "supplier": "Acme", "description": "Nails"},
        "auto with flags": FLAGGED | {"pool": True, "critical_ratio": 0.8},
        "too few flags": {"history": PAST, "sold_out": [True], "critical_ratio": 0.8},
    },
    STOCKED: {
        "costs": MOMENTS | LEAD | COSTS | {"on_hand": 50, "reserved": 5},
        "prices": MOMENTS | LEAD | {"price": 12, "unit_cost": 10, "annual_holding_rate": 0.2, "lost_sales": False},
        "counts": POISSON | {"fill_rate": 0.95, "lot_size": 6, "on_hand": 4},
        "packs": POISSON | {"service_level": 0.9, "pack_size": 4},
        "late arrivals": MOMENTS | WEEKLY | {"service_level": 0.9, "arrivals": [40, 0, 0, 0, 900]},
        "own forecast": WEEKLY | {"forecast": [100, 100, 10], "cv": 0.2, "fill_rate": 0.95},
        "a bound": MOMENTS | WEEKLY | {"method": "scarf", "fill_rate": 0.9},
        "certain demand that is lost": CERTAIN | {"lost_sales": True, "on_hand": 20, "arrivals": [0, 150]},
        "simulated costs": POISSON | COSTS | {"lost_sales": True, "on_hand": 2, "arrivals": [3, 4]},
        "simulated fill rate": MOMENTS | WEEKLY | {"lost_sales": True, "fill_rate": 0.95, "on_order": 200},
        "a critical ratio": POISSON | {"critical_ratio": 0.9},
    },
}
POSTS = {
    "a horizon as CSV": (f"{BATCH}?format=csv&horizon=2", [{"forecast": [40, 90], "cv": 0.2, "fill_rate": 0.9}]),
    "a pool for auto": (BATCH, {"items": HISTORIES, "pool": True, "defaults": {"service_level": 0.9}}),
    "stocked items as CSV": (f"{STOCKED}/batch?format=csv", {"items": RANGE, "defaults": POISSON | COSTS}),
    "open orders": (f"{RESTOCK}?method=gamma&{DAILY}", {"parts": WITH_TABLE | {"open_orders": OPEN_ORDERS}}),
    "events for auto": (f"{HISTORY}?service_level=0.9", {"parts": {"sales": SALES, "events": EVENTS}}),
    "a forecast by auto": (FORECAST, {"items": [FLAGGED], "horizon": 2}),
    "a forecast by auto as CSV": (f"{FORECAST}?horizon=2&only_sku=B&format=csv", SALES),
    "a forecast with no history": (FORECAST, [{"sku": "A"}]),
    "a replay": (f"{REPLAY}?test_periods=8&method=gamma", {"items": HISTORIES, "defaults": WEEKLY | COSTS}),
    "a replay as CSV": (f"{REPLAY}?{DAILY}&method=normal&format=csv", {"parts": WITH_TABLE}),
    "a replay of auto": (f"{REPLAY}?{DAILY}&lost_sales=true&test_periods=10", SALES),
    "a plan for a fill rate": (PLAN, PLANNED | {"total_fill_rate": 0.95}),
    "a plan for a budget as CSV": (f"{PLAN}?format=csv", PLANNED | {"stock_budget": 500}),
    "a plan with no goal": (PLAN, PLANNED),
    "a plan by auto": (f"{PLAN}?lead_time_days=3&total_fill_rate=0.9&curve_points=2", SALES),
    "purchase orders": (PURCHASES, BOUGHT),
    "purchase orders as CSV": (f"{PURCHASES}?format=csv", BOUGHT),
    "purchase orders as a workbook": (f"{PURCHASES}?format=xlsx", BOUGHT),
    "purchase orders by a plan": (PURCHASES, {"items": RANGE, "defaults": POISSON, "total_fill_rate": 0.9}),
    "markets": (SELECTION, {"items": MARKETS, "underage_cost": 9, "overage_cost": 3}),
    "a capacity as CSV": (f"{SELECTION}?format=csv&method=scarf", {"items": MARKETS, "capacity": 1200} | COSTS),
}

# Figures may move where the name says "auto" or "simulated".
REQUESTS = {
    **{f"{path}: {name}": ("POST", path, body) for path, named in RECORDS.items() for name, body in named.items()},
    **{name: ("POST", path, body) for name, (path, body) in POSTS.items()},
}

_STOCKED = "sales_clean.csv --method normal --lead-time-days 1"
COMMANDS = [
    f"plan {_STOCKED} --job replay --fill-rate 0.9 --test-periods 3 --no-pool",
    f"plan {_STOCKED} --total-fill-rate 0.9 --unit-cost 2",
    f"plan {_STOCKED} --job purchase-orders --service-level 0.9 --supplier Acme",
]
