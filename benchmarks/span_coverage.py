"""How often real demand stayed within a 95% level, by span and kind of item. docs/accuracy.md has the table."""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np

import orderbound
from real_demand import DemandSet

SPANS, KINDS = (1, 3, 9), ("smooth", "erratic", "intermittent", "lumpy")
# Costs of 19 to 1 ask for the forecast's own 95% quantile. A service level is also calibrated.
AIMS = {"quantile": {"underage_cost": 19, "overage_cost": 1}, "`service_level`": {"service_level": 0.95}}


def kinds(past: np.ndarray) -> np.ndarray:
    """By the limits of Syntetos, Boylan and Croston (2005): 1.32 periods between sales, and a squared cv of 0.49."""
    sales = np.ma.masked_array(past, ~(past > 0))
    seldom = (~np.isnan(past)).sum(axis=1) > 1.32 * sales.count(axis=1)
    return 2 * seldom + (sales.var(axis=1) > 0.49 * sales.mean(axis=1) ** 2).filled(False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    covered = defaultdict(list)
    for data in map(DemandSet.read, parser.parse_args().files):
        fields = {"period": data.period, "review_days": data.days, "season_length": data.season_length, "pool": True}
        for span in SPANS:
            for now in range(data.first - span + 1, data.demand.shape[1] - span + 1, 4):
                total, kind = data.demand[:, now : now + span].sum(axis=1), kinds(data.demand[:, :now])
                for name, aim in AIMS.items():
                    answers = orderbound.replenishments(
                        data.known(now), lead_time_days=(span - 1) * data.days, **fields, **aim
                    )
                    level = answers.columns["reorder_point"]
                    for row in np.flatnonzero(~np.isnan(total + level)):
                        covered[name, span, kind[row]].append(total[row] <= level[row])
    print("| Level | Span |", " | ".join(KINDS), "|")
    for name in AIMS:
        for span in SPANS:
            print(f"| {name} | {span} |", " | ".join(f"{np.mean(covered[name, span, k]):.3f}" for k in range(4)), "|")
