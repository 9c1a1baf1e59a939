"""Replay a warehouse and its stores on real weekly sales. docs/accuracy.md gives the method."""

import argparse
from pathlib import Path

import orderbound

STORE = {"lead_time_days": 7, "supplied_by": "warehouse", "overage_cost": 0.05}
WAREHOUSE = {"location": "warehouse", "lead_time_days": 28, "overage_cost": 0.025}
COMMON = {"period": "week", "review_days": 7, "season_length": 52, "pool": True, "lost_sales": True}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="sku,location,date,quantity")
    sales = orderbound.read_sales(parser.parse_args().file).items
    sold = [
        {"sku": sku, "location": location, "history": history}
        for sku, location, history in zip(sales["sku"], sales["location"], sales["history"], strict=True)
    ]
    warehouses = [WAREHOUSE | {"sku": sku} for sku in dict.fromkeys(sales["sku"])]
    for aim in ({"underage_cost": 1}, {"fill_rate": 0.95}):
        reply = orderbound.replay([*(row | STORE | aim for row in sold), *warehouses], test_periods=32, **COMMON)
        print(aim, reply.verdict)
