import math

import numpy as np
import pytest
from scipy import stats

import orderbound
from oracles import discrete_loss, frozen
from orderbound.distributions.factors.exact import family_kappa
from orderbound.distributions.families import FAMILIES


@pytest.mark.parametrize("family", ["gamma", "lognormal", "pareto"])
def test_the_table_never_falls_below_the_exact_kappa(family, random):
    cv = 10 ** random.uniform(-9, 9, 30_000)
    tabled = orderbound.order_quantities({"cv": cv}, mean=1, critical_ratio=0.9, families=[family]).columns["kappa"]
    excess = tabled - family_kappa(FAMILIES[family], cv)
    assert excess.min() >= 0
    assert excess[cv <= 1e6].max() <= 1e-5


@pytest.mark.parametrize(
    ("family", "kappa", "tau"),
    [
        ("normal", 2 / math.pi, None),
        ("uniform", 3 / 4, 3 / 2),
        ("triangular", 2 / 3, 2),
        ("logistic", 12 * math.log(2) ** 2 / math.pi**2, None),
        ("laplace", 1 / 2, None),
    ],
)
def test_closed_forms(family, kappa, tau):
    result = orderbound.parameters(family=family)
    assert result.kappa == pytest.approx(kappa, rel=1e-12)
    assert result.tau == (tau and pytest.approx(tau, rel=1e-12))


def test_a_family_without_a_form_ignores_the_cv():
    assert orderbound.kappa(families="exponential", cv=4e8).kappa == pytest.approx(0.647610, abs=1e-6)


def test_a_set_takes_its_largest_kappa_and_least_tau():
    result = orderbound.kappa(families="normal,uniform,gamma", cv=0.3)
    assert (result.binding_family, result.safety_stock_saved) == ("uniform", pytest.approx(1 - 0.75**0.5))
    ranged = {"mean": 50, "std": 10, "demand_max": 100}
    alone = [orderbound.parameters(family=name, **ranged).tau for name in ("uniform", "triangular")]
    assert orderbound.parameters(families=["uniform", "triangular"], **ranged).tau == min(alone)


def test_the_default_set_drops_the_normal_above_a_third():
    assert "normal" in orderbound.kappa(cv=0.33).families
    assert "normal" not in orderbound.kappa(cv=0.34).families
    assert orderbound.kappa().kappa == pytest.approx(0.662913, abs=1e-6)


@pytest.mark.parametrize(("family", "shape"), [("exponential", 1), ("lognormal", 1), ("beta", 0.5), ("beta", 6)])
def test_a_frozen_distribution_has_its_familys_kappa(family, shape):
    expected = orderbound.kappa(families=[family], cv=2, shape=shape).kappa
    assert orderbound.distribution_kappa(frozen(family, 10, 20, shape)) == pytest.approx(expected, abs=1e-7)


def brute_force_kappa(values, masses):
    mean = masses @ values
    stocks = np.linspace(values.min(), values.max(), 200_001)
    loss = discrete_loss(values, masses, stocks)
    return (4 * loss * (stocks - mean + loss)).max() / (masses @ (values - mean) ** 2)


def test_discrete_distributions_and_those_without_variance():
    counts = np.arange(40)
    expected = brute_force_kappa(counts, stats.poisson(3).pmf(counts))
    assert orderbound.distribution_kappa(stats.poisson(3)) == pytest.approx(expected, abs=1e-7)
    assert orderbound.distribution_kappa(stats.bernoulli(0.1)) == pytest.approx(1)
    with pytest.raises(orderbound.InputError, match="finite variance"):
        orderbound.distribution_kappa(stats.cauchy())


@pytest.mark.parametrize("size", [2, 3, 17, 40])
def test_a_samples_factors_match_brute_force(size, random):
    sample, masses = random.gamma(2, 10, size).round(1), np.full(size, 1 / size)
    result = orderbound.parameters(sample=sample)
    loss = discrete_loss(sample, masses, sample)
    weighted = (sample.max() - sample.mean()) * loss + (sample.mean() - sample.min()) * (sample - sample.mean() + loss)
    assert result.kappa == pytest.approx(brute_force_kappa(sample, masses), abs=1e-8)
    assert result.tau == pytest.approx(weighted.min() / sample.var())
    assert orderbound.parameters(sample=sample + 1e9).kappa == pytest.approx(result.kappa, abs=1e-6)


def test_the_bootstrap_is_seeded_and_narrows_with_more_data(random):
    small, large = random.gamma(1, 1, 40), random.gamma(1, 1, 4000)
    low, high = orderbound.parameters(sample=small).kappa_bootstrap_interval
    assert (low, high) == orderbound.parameters(sample=small, seed=0).kappa_bootstrap_interval
    assert (low, high) != orderbound.parameters(sample=small, seed=1).kappa_bootstrap_interval
    start, end = orderbound.parameters(sample=large).kappa_bootstrap_interval
    assert start < 0.6476 < end
    assert end - start < (high - low) / 3


def test_a_mad_gives_intervals():
    result = orderbound.parameters(mean=100, std=30, mad=24, demand_max=200)
    assert result.kappa_interval == pytest.approx((0.64, 1))
    assert result.tau_interval == pytest.approx((1, 24 * 200 / 1800))
    assert result.kappa is None


def test_a_constant_sample_has_no_kappa():
    with pytest.raises(orderbound.InputError, match="two different values"):
        orderbound.parameters(sample=[0.1, 0.1, 0.1])


def test_a_sets_tabled_kappa_covers_each_of_its_families(random):
    cv = 10 ** random.uniform(-8, 7, 3000)
    exact = {
        name: family_kappa(family, np.full(3000, 2.0) if name == "beta" else cv) for name, family in FAMILIES.items()
    }
    for names in (
        ["normal", "gamma", "lognormal", "pareto"],
        *(random.choice(list(exact), 3).tolist() for _ in range(30)),
    ):
        answers = orderbound.order_quantities({"cv": cv}, mean=1, critical_ratio=0.9, families=names, shape=2)
        excess = answers.columns["kappa"] - np.max([exact[name] for name in names], axis=0)
        assert 0 <= excess.min() <= excess.max() <= 1e-5, names
