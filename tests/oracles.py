"""Expected values from sources other than the code under test: SciPy's distributions, and plain sums."""

import math

import numpy as np
from scipy import integrate, stats

SYMMETRIC = ("normal", "uniform", "triangular", "logistic", "laplace", "beta")
FAMILIES = (*SYMMETRIC, "exponential", "gamma", "lognormal", "pareto")


def frozen(family, mean, std, shape=2.0):
    cv = std / mean
    log_variance, index, half = math.log1p(cv**2), 1 + math.hypot(1, 1 / cv), std * math.sqrt(2 * shape + 1)
    return {
        "normal": lambda: stats.norm(mean, std),
        "uniform": lambda: stats.uniform(mean - std * 3**0.5, 2 * std * 3**0.5),
        "triangular": lambda: stats.triang(0.5, mean - std * 6**0.5, 2 * std * 6**0.5),
        "logistic": lambda: stats.logistic(mean, std * 3**0.5 / math.pi),
        "laplace": lambda: stats.laplace(mean, std / 2**0.5),
        "beta": lambda: stats.beta(shape, shape, mean - half, 2 * half),
        "exponential": lambda: stats.expon(mean - std, std),
        "gamma": lambda: stats.gamma(cv**-2, scale=mean * cv**2),
        "lognormal": lambda: stats.lognorm(log_variance**0.5, scale=mean * math.exp(-log_variance / 2)),
        "pareto": lambda: stats.pareto(index, scale=mean * (index - 1) / index),
    }[family]()


def integrated_loss(distribution, stock):
    start = max(stock, distribution.support()[0])
    end = distribution.support()[1]
    return start - stock + (integrate.quad(distribution.sf, start, end, epsabs=1e-11)[0] if start < end else 0.0)


def discrete_loss(values, masses, stocks):
    return np.maximum(np.asarray(values)[None] - np.asarray(stocks)[:, None], 0) @ masses


def random_discrete(random, *, symmetric=False):
    """Atoms on [0, 100] with their masses, and the moments as an item's fields."""
    values = random.uniform(0, 100, random.integers(2, 9))
    masses = random.dirichlet(np.ones(len(values)))
    if symmetric:
        values, masses = np.concatenate([values, 100 - values]), np.concatenate([masses, masses]) / 2
    mean = 50.0 if symmetric else masses @ values
    moments = {"mean": mean, "variance": masses @ (values - mean) ** 2, "mad": masses @ np.abs(values - mean)}
    return values, masses, moments | {"demand_min": 0, "demand_max": 100}


def scarf_cost(stock, mean, spread, underage, overage):
    """Expected cost under the mean-variance bound with a floor of 0, from its textbook form."""
    middle = (np.sqrt(spread + (stock - mean) ** 2) - (stock - mean)) / 2
    line = mean - stock + np.maximum(stock, 0) * spread / (mean**2 + spread)
    loss = np.where(stock < (mean + spread / mean) / 2, line, middle)
    return underage * loss + overage * (stock - mean + loss)
