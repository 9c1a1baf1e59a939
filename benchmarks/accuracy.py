"""Replay real demand and print the tables in docs/forecasting.md, which also gives the method and the data."""

import argparse
from pathlib import Path

import numpy as np
import polars as pl
from scipy import stats

import orderbound

RATIOS = (0.5, 0.7, 0.9, 0.95, 0.99)
SPANS = (1, 2, 4, 8)
WINDOW, MOST_PERIODS, MOST_SERIES = 26, 208, 200
SEASONS, TEST_PERIODS = {"daily": 7, "monthly": 12}, {"daily": 28}


class Replay:
    def __init__(self, path: Path) -> None:
        spacing = path.name.partition(".")[0].split("_")[-1]
        self.season, self.tested = SEASONS.get(spacing), TEST_PERIODS.get(spacing, 12)
        sales = pl.read_csv(path, schema_overrides={"sku": pl.String, "quantity": pl.Float64}).sort("date")
        wide = sales.pivot("date", index="sku", values="quantity").sort("sku").drop("sku").to_numpy()
        series = wide[:, -MOST_PERIODS:]
        series = series[np.isfinite(series.sum(axis=1)) & (series[:, : -self.tested].sum(axis=1) > 0)]
        self.series = series[:: int(np.ceil(len(series) / MOST_SERIES))]
        self.pasts = [self.series[:, :-back] for back in range(self.tested, 0, -1)]
        self.actual = self.series[:, -self.tested :].T

    def orders(self, method: str, **aim: float) -> np.ndarray:
        fields = {"method": method, "window": WINDOW, "season_length": self.season, **aim}
        answers = (orderbound.order_quantities({"history": list(past)}, **fields) for past in self.pasts)
        return np.array([one.columns["order_quantity"] for one in answers])

    def textbook(self, ratio: float) -> np.ndarray:
        recent = np.array([past[:, -WINDOW:] for past in self.pasts])
        return recent.mean(axis=2) + stats.norm.ppf(ratio) * recent.std(axis=2, ddof=1)

    def cost(self, orders: np.ndarray, ratio: float) -> float:
        error = (self.actual - orders) / self.pasts[0].mean(axis=1)
        return np.where(error > 0, ratio * error, (ratio - 1) * error).sum()

    def score(self, method: str) -> float:
        ours = [self.cost(self.orders(method, critical_ratio=ratio), ratio) for ratio in RATIOS]
        return stats.gmean(np.divide(ours, [self.cost(self.textbook(ratio), ratio) for ratio in RATIOS]))

    def service(self) -> float:
        return (self.actual <= self.orders("auto", service_level=0.95)).mean()

    def fill(self) -> float:
        return np.minimum(self.actual, self.orders("auto", fill_rate=0.95)).sum() / self.actual.sum()

    def service_over(self, span: int, method: str) -> float:
        """The share of spans, starting anywhere in the later half, whose demand the reorder point covers."""
        # Only the number of periods matters, so each is called a day.
        fields = {"period": "day", "lead_time_days": span - 1, "service_level": 0.95, "season_length": self.season}
        covered, length = [], self.series.shape[1]
        for now in range(length // 2, length - span + 1):
            past = {"history": list(self.series[:, :now])}
            levels = orderbound.replenishments(past, method=method, window=WINDOW, **fields).columns["reorder_point"]
            covered.append(self.series[:, now : now + span].sum(axis=1) <= levels)
        return np.mean(covered)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    paths = parser.parse_args().files
    replays, names = [Replay(path) for path in paths], [path.name.partition(".")[0] for path in paths]
    print("| | " + " | ".join(names) + " | Overall |")
    print("|---" * (len(paths) + 2) + "|")
    for name in ("auto", "envelope", "adjusted", "scarf", "empirical", "normal"):
        scores = [replay.score(name) for replay in replays]
        print(f"| `{name}` | " + " | ".join(f"{score:.3f}" for score in [*scores, stats.gmean(scores)]) + " |")
    for title, reached in (("`service_level`", Replay.service), ("`fill_rate`", Replay.fill)):
        print(f"| Reached by `auto` at {title} 0.95 | " + " | ".join(f"{reached(one):.3f}" for one in replays) + " | |")
    print("\n| Periods | " + " | ".join(names) + " |\n" + "|---" * (len(paths) + 1) + "|")
    for span in SPANS:
        cells = (f"{one.service_over(span, 'auto'):.2f} ({one.service_over(span, 'normal'):.2f})" for one in replays)
        print(f"| {span} | " + " | ".join(cells) + " |")
