"""Compare the simulator's lattices with random numbers, by their error in the quantiles of sums of draws."""

import numpy as np
from scipy import stats

from orderbound.stocking.long_run.paths import LARGE_LATTICE, SMALL_LATTICE

SHAPES, WINDOWS, CHANCES = (0.5, 2, 10), (2, 3, 5, 8, 11), np.array([0.85, 0.9, 0.95, 0.98])


def error(uniform: np.ndarray) -> float:
    """The root mean squared error in the share of sums of consecutive gamma draws that stay under a true quantile."""
    errors = []
    for shape in SHAPES:
        draws = stats.gamma.ppf(uniform, shape)
        for window in WINDOWS:
            sums = sum(np.roll(draws, lag) for lag in range(window))
            errors.append(np.mean(sums[:, None] <= stats.gamma.ppf(CHANCES, shape * window), axis=0) - CHANCES)
    return float(np.sqrt(np.mean(np.square(errors))))


if __name__ == "__main__":
    random = np.random.default_rng(0)
    for lattice in (SMALL_LATTICE, LARGE_LATTICE):
        by_chance = np.mean([error(random.random(lattice.size)) for _ in range(20)])
        print(f"{lattice.size} draws: {error((lattice.stream() + 0.5) / lattice.size):.4f}, against {by_chance:.4f}")
