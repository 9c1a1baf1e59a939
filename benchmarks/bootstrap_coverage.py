"""How often the bootstrap interval holds the true kappa: the table in docs/mathematics.md."""

import numpy as np

import orderbound

SAMPLES = 500
random = np.random.default_rng(0)
DRAWS = {
    "normal": lambda size: random.normal(size=size),
    "gamma": lambda size: random.exponential(size=size),
    "lognormal": lambda size: random.lognormal(0, np.log(2) ** 0.5, size),
}


def cells(family: str, size: int, kappa: float) -> str:
    found = [orderbound.parameters(sample=DRAWS[family](size)) for _ in range(SAMPLES)]
    low, high = np.transpose([one.kappa_bootstrap_interval for one in found])
    return f"{np.mean([one.kappa for one in found]):.2f} | {np.mean((low <= kappa) & (kappa <= high)):.0%}"


if __name__ == "__main__":
    print("| Demand, δ = 1 | κ | Mean κ̂, 40 values | Covered | Mean κ̂, 400 values | Covered |\n" + "|---" * 6 + "|")
    for name in DRAWS:
        true = orderbound.kappa(families=name, cv=1).kappa
        print(f"| {name} | {true:.2f} | {cells(name, 40, true)} | {cells(name, 400, true)} |")
