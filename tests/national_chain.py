"""An invented chain's tables, as one file each and as folders whose files share the rows at random."""

import datetime as dt
import io

import numpy as np
import polars as pl

from orderbound.decisions import DECISIONS
from orderbound.fields.limits import Limits
from orderbound.sources.python import as_query
from orderbound_api.jobs.bulk import Work, decide, write_results

START, WEEKS, STORES = dt.date(2025, 1, 6), 40, ("North", "South", "West")
TODAY = START + dt.timedelta(weeks=WEEKS)
STOCKED = {"lead_time_days": 14, "review_days": 7, "fill_rate": 0.95}


def sales_of(random, skus=40):
    """Without its zeros, and with some items that are new or have stopped."""
    keys = pl.DataFrame(
        [(f"A{sku}", store) for sku in range(skus) for store in STORES], ["sku", "location"], orient="row"
    )
    swings = np.exp(np.cumsum(random.normal(0, 0.08, WEEKS)))
    demand = random.poisson(
        random.lognormal(1, 1.2, (keys.height, 1)) * swings * random.gamma(4, 0.25, (keys.height, WEEKS))
    )
    demand[:9, :25], demand[9:15, -12:] = 0, 0
    weeks = pl.DataFrame({"date": [START + dt.timedelta(weeks=week) for week in range(WEEKS)]})
    return (
        keys.join(weeks, how="cross", maintain_order="left_right")
        .with_columns(quantity=demand.ravel())
        .filter(pl.col("quantity") > 0)
    )


def tables_of(random, skus=40):
    """A third of the skus go through a warehouse. There is a successor, a kit, and a supplier that nobody uses."""
    items = [
        {
            "sku": f"A{sku}",
            "location": place,
            "supplier": f"S{sku % 7}",
            "supplied_by": "Depot" if sku % 3 == 0 and place != "Depot" else None,
            "replaced_by": "A31" if sku == 1 else None,
            "unit_cost": 1 + sku % 5,
            "on_hand": int(random.integers(0, 30)),
            "lead_time_days": 35 if sku == 17 else 7 * (1 + sku % 2),
        }
        for sku in range(skus)
        for place in (*STORES, *["Depot"] * (sku % 3 == 0))
    ]
    due = [(TODAY + dt.timedelta(day)).strftime("%d/%m/%Y") for day in (3, 20, 21, 22)]
    return {
        "items": pl.DataFrame(items),
        "suppliers": pl.DataFrame({"supplier": ["S1", "S2", "Nobody"], "min_order_value": [900, 4000, 5]}),
        "open_orders": pl.DataFrame(
            {"sku": ["A4", "A5", "A8", "A22"], "location": "North", "quantity": 9, "due_date": due}
        ),
        "components": pl.DataFrame({"sku": ["A2", None], "component": ["A20", "A35"], "quantity": [2, 1]}),
        "events": pl.DataFrame(
            {
                "name": "fair",
                "sku": ["A7", "A11", "A23"],
                "start": [START + dt.timedelta(weeks=week) for week in (10, 20, WEEKS)],
            }
        ),
    }


def scatter(table, folder, random, files=5):
    """As Parquet and as CSV, with the columns in changing orders."""
    folder.mkdir()
    for number, rows in enumerate(np.array_split(random.permutation(table.height), files)):
        part = table[rows].select(random.permutation(table.columns).tolist() if number else table.columns)
        part.write_csv(folder / f"{number}.csv") if number % 2 else part.write_parquet(folder / f"{number}.parquet")
    return folder


def joined(folder):
    parts = (
        pl.read_csv(path, infer_schema=False) if path.suffix == ".csv" else pl.read_parquet(path).cast(pl.String)
        for path in sorted(folder.iterdir())
    )
    return pl.concat(parts, how="diagonal")


def as_files(tables, folder):
    for name, table in tables.items():
        table.write_csv(folder / f"{name}.csv")
    return {name: folder / f"{name}.csv" for name in tables}


def by_one_process(job, main, tables=None, **query):
    """What the service answers for whole files: the rows as text, and the rest of the reply."""
    files = {"sales" if "items" in (tables or ()) else "file": main, **(tables or {})}
    files = {name: one if isinstance(one, bytes) else one.write_csv().encode() for name, one in files.items()}
    results = decide(DECISIONS[job], None, Work(files, as_query(query), Limits(), "csv"))
    write_results(results, "csv", out := io.BytesIO())
    return in_order(out.getvalue()), results.extras()


def in_order(csv):
    return pl.read_csv(csv, infer_schema=False).sort("sku", "location", maintain_order=True)
