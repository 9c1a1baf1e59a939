"""Twelve weeks of one shop's trade, the same in each ERP, and the command that is run on it."""

import csv
import io
import os
import subprocess
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from support import ORDERBOUND

TODAY = datetime.now(UTC).date()
MONDAYS = [TODAY - timedelta(TODAY.weekday() + 7 * weeks) for weeks in range(12, 0, -1)]
BOLTS = [24, 31, 18, 27, 35, 22, 29, 16, 33, 26, 21, 30]
GRAMS = [2500, 3250, 1750, 4000, 2250, 3500, 2750, 1500, 3000, 3750, 2000, 2600]
NORTH_BOLTS = [4, 7, 3, 6, 5, 8, 2, 6, 4, 5, 7, 3]

# What a reader must make of the trade below: a return of 5 in week 4, and a transfer of 9 in week 6.
MAIN_BOLTS = [sold - 5 * (week == 3) + 9 * (week == 5) for week, sold in enumerate(BOLTS)]
ITEMS = {
    ("BOLT", "main"): {"history": MAIN_BOLTS, "lead_time_days": 10, "on_hand": 15, "on_order": 8, "reserved": 3},
    ("BOLT", "north"): {"history": NORTH_BOLTS, "lead_time_days": 10, "on_hand": 200},
    ("EGG", "main"): {"history": BOLTS, "lead_time_days": 7, "on_hand": 9, "pack_size": 12},
    ("FLOUR", "main"): {"history": [grams / 1000 for grams in GRAMS], "lead_time_days": 4, "on_hand": 0.75},
    # Two a day, over five days and a day's review, need 12.
    ("AT", "main"): {"history": [14] * 12, "lead_time_days": 5, "on_hand": 12},
    ("BELOW", "main"): {"history": [14] * 12, "lead_time_days": 5, "on_hand": 11},
}
POLICY = ("--service-level", "0.95", "--method", "normal")


def fill(shop):
    shop.add_product("BOLT", lead_time=10)
    shop.add_product("EGG", bought_in="dozen", lead_time=7)
    shop.add_product("FLOUR", "kg", lead_time=4)
    for sku in ("AT", "BELOW", "IDLE"):
        shop.add_product(sku, lead_time=5)
    shop.add_product("=ORPHAN")

    opening = MONDAYS[0] - timedelta(3)
    stock = {"BOLT": sum(MAIN_BOLTS) + 15 + 6 + 4, "EGG": sum(BOLTS) + 9, "AT": 180, "BELOW": 179, "=ORPHAN": 12}
    flour = ("FLOUR", sum(GRAMS) + 750, "g")
    shop.move("supplier", "main", opening, [*((sku, count, "u") for sku, count in stock.items()), flour])
    shop.move("supplier", "north", opening, [("BOLT", sum(NORTH_BOLTS) + 200 - 9, "u")])
    for monday, bolts, grams, north in zip(MONDAYS, BOLTS, GRAMS, NORTH_BOLTS, strict=True):
        lines = [("BOLT", 2, "dozen") if bolts == 24 else ("BOLT", bolts, "u"), ("EGG", bolts, "u")]
        lines += [("FLOUR", grams, "g"), ("AT", 14, "u"), ("BELOW", 14, "u"), ("=ORPHAN", 1, "u")]
        shop.sell("main", monday, lines)
        shop.sell("north", monday, [("BOLT", north, "u")])
    shop.move("customer", "main", MONDAYS[3] + timedelta(2), [("BOLT", 5, "u")])
    shop.move("main", "north", MONDAYS[5] + timedelta(1), [("BOLT", 9, "u")])
    # Neither scrap nor a return to the supplier is demand.
    shop.move("main", "scrap", MONDAYS[7], [("BOLT", 6, "u")])
    shop.move("main", "supplier", MONDAYS[8], [("BOLT", 4, "u")])
    shop.move("supplier", "main", TODAY + timedelta(2), [("BOLT", 8, "u")], done=False)
    shop.sell("main", TODAY + timedelta(1), [("BOLT", 3, "u")], done=False)


def sell_two_a_day(shop, sku, warehouse="main", left=1):
    """Two weeks of 14, and this much stock after them. With a lead time of L days, the minimum is 2 × (L + 1)."""
    shop.move("supplier", warehouse, MONDAYS[0], [(sku, 28 + left, "u")])
    for monday in MONDAYS[-2:]:
        shop.move(warehouse, "customer", monday, [(sku, 14, "u")])
    return sku, shop.codes[warehouse]


def placed(shop, day, *skus):
    """A purchase of 7 of each, confirmed on that day."""
    purchase = shop.buy("main", [(sku, 7) for sku in skus])
    shop.confirm(purchase, day)
    return purchase


def only(*skus):
    return [part for sku in skus for part in ("--sku", sku)]


@dataclass
class Run:
    status: int
    out: str
    said: str

    @property
    def rows(self):
        return {(row["sku"], row["location"]): row for row in csv.DictReader(io.StringIO(self.out))}

    def having(self, *statuses):
        return {key for key, row in self.rows.items() if row["status"] in statuses}

    def figures(self, name):
        return {key: float(row[name]) for key, row in self.rows.items() if row[name] and float(row[name])}


def command(erp, arguments, settings):
    """The arguments of Popen. No ERP that the tester's own environment names may be reached."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("ODOO_", "TRYTON_"))}
    return {"args": [*ORDERBOUND, "sync", erp, *arguments], "env": inherited | settings, "encoding": "utf-8"}


def run(erp, *arguments, **settings):
    done = subprocess.run(**command(erp, arguments, settings), capture_output=True, timeout=600)
    assert "Traceback" not in done.stderr, done.stderr
    for name in settings.keys() & {"ODOO_API_KEY", "TRYTON_PASSWORD"}:
        assert settings[name] not in done.stdout + done.stderr
    return Run(done.returncode, done.stdout, done.stderr)


def sync(shop, *arguments, url=None, policy=POLICY, **settings):
    return run(shop.name, "--url", url or shop.url, *policy, *arguments, **shop.environment | settings)
