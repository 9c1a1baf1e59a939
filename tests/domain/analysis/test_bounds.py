import numpy as np
import pytest
from scipy import integrate, optimize, stats

import orderbound
from oracles import FAMILIES, SYMMETRIC, discrete_loss, frozen, integrated_loss, random_discrete

STOCKS = np.linspace(-10, 110, 241)
ROUNDING = 1e-9


def bounds(quantities=STOCKS, **fields):
    return {
        name: np.array(loss) for name, loss in orderbound.loss_bounds(quantities=quantities, **fields).bounds.items()
    }


def extreme_loss(grid, stock, constraints, sign):
    """The largest or least loss over all distributions on the grid that meet the constraints."""
    rows, totals = zip((np.ones_like(grid), 1), *constraints, strict=True)
    solved = optimize.linprog(-sign * np.maximum(grid - stock, 0), A_eq=np.array(rows), b_eq=totals)
    assert solved.success
    return -sign * solved.fun


@pytest.mark.parametrize("seed", range(8))
def test_distribution_free_bounds_are_tight(seed):
    random = np.random.default_rng(seed)
    values, masses, moments = random_discrete(random)
    mean, mad, above = moments["mean"], moments["mad"], masses[values >= moments["mean"]].sum()
    stocks = random.uniform(2, 98, 4)
    ours = bounds(stocks, **moments, prob_above_mean=above)
    grid = np.unique([*np.linspace(0, 100, 1001), mean, *stocks, *values])
    by_variance = [(grid, mean), ((grid - mean) ** 2, moments["variance"])]
    by_mad = [(grid, mean), (np.abs(grid - mean), mad)]
    programs = {
        "scarf_upper": (by_variance, 1),
        "scarf_lower": (by_variance, -1),
        "mad_upper": (by_mad, 1),
        "mad_lower": ([*by_mad, (grid >= mean, above)], -1),
    }
    for name, (constraints, sign) in programs.items():
        solved = [extreme_loss(grid, stock, constraints, sign) for stock in stocks]
        assert ours[name] == pytest.approx(solved, abs=1e-3), name


@pytest.mark.parametrize("seed", range(4))
def test_the_symmetric_lower_bound_is_tight(seed):
    moments = random_discrete(np.random.default_rng(seed), symmetric=True)[2]
    offsets, stocks = np.unique([*np.linspace(0, 50, 201), moments["mad"]]), np.array([20, 45, 50, 61, 90])
    for stock, ours in zip(stocks, bounds(stocks, **moments, symmetric=True)["symmetric_mad_lower"], strict=True):
        pair_loss = (np.maximum(50 + offsets - stock, 0) + np.maximum(50 - offsets - stock, 0)) / 2
        solved = optimize.linprog(pair_loss, A_eq=[np.ones_like(offsets), offsets], b_eq=[1, moments["mad"]])
        assert ours == pytest.approx(solved.fun, abs=1e-7)


def test_bounds_enclose_every_distribution_in_their_set(random):
    for _ in range(200):
        values, masses, moments = random_discrete(random)
        loss, above = discrete_loss(values, masses, STOCKS), masses[values >= moments["mean"]].sum()
        for top in (100, None):
            ours = bounds(**moments | {"demand_max": top}, prob_above_mean=above)
            assert (np.minimum(ours["scarf_upper"], ours["mad_upper"]) >= loss - ROUNDING).all()
            assert (np.maximum(ours["scarf_lower"], ours["mad_lower"]) <= loss + ROUNDING).all()


@pytest.mark.parametrize("cv", [0.05, 0.3, 1, 4, 50])
def test_the_adjusted_bound_lies_above_the_envelope_and_that_above_each_family(cv):
    stocks = 100 * np.geomspace(1e-3, 1e4, 400)
    result = orderbound.loss_bounds(mean=100, cv=cv, allow_negative=True, quantities=stocks)
    each = [orderbound.loss(family=name, mean=100, cv=cv, quantities=stocks).loss for name in result.families]
    assert result.bounds["envelope"] == pytest.approx(np.max(each, axis=0))
    assert (np.array(result.bounds["adjusted_upper"]) >= np.array(result.bounds["envelope"]) - ROUNDING).all()


def test_all_or_nothing_demand_breaks_the_adjusted_bound_but_not_scarfs():
    ours = bounds([50], mean=50, std=50)
    assert ours["adjusted_upper"][0] < 25 == pytest.approx(ours["scarf_upper"][0])


def loss_of(extremal, stock):
    loss = extremal.loss_at_infinity + sum(atom.probability * max(atom.value - stock, 0) for atom in extremal.atoms)
    if part := extremal.continuous:
        density = stats.t(part.degrees_of_freedom, part.location, part.scale).pdf
        start, end = max(stock, -np.inf if part.start is None else part.start), part.end or np.inf
        loss += integrate.quad(lambda x: (x - stock) * density(x), start, end)[0] if start < end else 0
    return loss


@pytest.mark.parametrize("ends", [{"demand_max": 200}, {}, {"allow_negative": True}])
def test_each_extremal_distribution_reproduces_its_bound(ends):
    stocks = [10, 60, 85, 100, 120, 170]
    question = {"mean": 100, "std": 30, "mad": 24, "symmetric": True, "quantities": stocks, **ends}
    ours, extremals = bounds(**question), orderbound.extremal_distributions(**question).distributions
    assert extremals.keys() == ours.keys() - {"envelope"}
    for name, extremal in extremals.items():
        atoms = sum(atom.probability for atom in extremal.atoms)
        assert atoms + (extremal.continuous.probability if extremal.continuous else 0) == pytest.approx(1)
        # With no floor, the mean-MAD case sends mass down without end, which adds nothing to a shortage.
        assert [loss_of(extremal, stock) for stock in stocks] == pytest.approx(ours[name], abs=1e-6), name
        slopes = (bounds(**question | {"quantities": np.add(stocks, 1e-6)})[name] - ours[name]) / 1e-6
        assert extremal.cdf == pytest.approx(1 + slopes, abs=1e-5), name


def test_a_bound_that_lacks_an_input_is_left_out_and_names_it():
    result = orderbound.loss_bounds(mean=100, mad=24, quantities=[100])
    assert result.bounds == {"mad_upper": [12]}
    assert result.omitted["mad_lower"] == "needs prob_above_mean"
    assert result.omitted["scarf_upper"] == "needs std"
    assert "demand_max" in orderbound.loss_bounds(mean=100, std=30, tau=2, quantities=[1]).omitted["adjusted_lower"]


def family_case(family, **changes):
    item = {"mean": 50, "std": 12, "shape": 3}
    loss = np.array(orderbound.loss(family=family, quantities=STOCKS, **item).loss)
    return item | {"mad": 2 * integrated_loss(frozen(family, 50, 12, 3), 50), **changes}, loss


@pytest.mark.parametrize("family", SYMMETRIC)
def test_lemma_4_3_symmetric_families_have_kappa_d2_over_v_and_touch_at_the_mean(family):
    item, loss = family_case(family, allow_negative=True)
    slack = bounds(**item, symmetric=True)["symmetric_mad_upper"] - loss
    assert slack.min() >= -1e-7
    assert slack[STOCKS == 50] == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("family", [name for name in FAMILIES if name not in SYMMETRIC])
def test_lemma_4_4_skewed_families_have_a_tight_kappa_above_d2_over_v(family):
    item, loss = family_case(family)
    kappa = orderbound.kappa(families=[family], cv=12 / 50).kappa
    assert item["mad"] ** 2 / 12**2 < kappa <= 1
    assert -ROUNDING <= (bounds(**item, kappa=kappa)["adjusted_upper"] - loss).min() < 1e-3


@pytest.mark.parametrize("family", ["uniform", "triangular", "beta"])
def test_lemma_4_5_over_bounded_families(family):
    item, loss = family_case(family, demand_max=100)
    tau = orderbound.parameters(family=family, mean=50, std=12, shape=3, demand_max=100).tau
    assert tau == pytest.approx(item["mad"] * 100 / (2 * 12**2))
    slack = loss - bounds(**item, symmetric=True)["adjusted_lower"]
    assert slack.min() >= -1e-7
    assert slack[STOCKS == 50] == pytest.approx(0, abs=1e-7)


def test_lemma_4_5_over_symmetric_discrete_distributions(random):
    for _ in range(100):
        values, masses, moments = random_discrete(random, symmetric=True)
        slack = discrete_loss(values, masses, STOCKS) - bounds(**moments, symmetric=True)["symmetric_mad_lower"]
        assert slack.min() >= -ROUNDING
        assert slack[STOCKS == 50] == pytest.approx(0, abs=ROUNDING)


@pytest.mark.parametrize("family", FAMILIES)
def test_lemma_4_6_over_families(family):
    item, loss = family_case(family, demand_max=130)
    tau = orderbound.parameters(family=family, mean=50, std=12, shape=3, demand_max=130).tau
    assert 1 <= tau <= item["mad"] * 130 / (2 * 12**2)
    assert -ROUNDING <= (loss - bounds(**item, tau=tau)["adjusted_lower"])[(STOCKS > 40) & (STOCKS < 65)].min() < 5e-3


def test_lemmas_4_4_and_4_6_over_discrete_distributions(random):
    for _ in range(100):
        sample = random.uniform(0, 100, 6).repeat(random.integers(1, 5, 6))
        found = orderbound.parameters(sample=sample, demand_min=0, demand_max=100, resamples=0)
        assert found.mad**2 / sample.var() - ROUNDING <= found.kappa <= 1
        assert 1 <= found.tau <= found.mad * 100 / (2 * sample.var()) + ROUNDING
        stocks = np.concatenate([np.linspace(0, 100, 2001), sample])
        loss = discrete_loss(sample, np.full(len(sample), 1 / len(sample)), stocks)
        ours = bounds(stocks, mean=sample.mean(), std=sample.std(), demand_max=100, kappa=found.kappa, tau=found.tau)
        assert (ours["adjusted_upper"] - loss)[np.abs(stocks - 50) < 50].min() >= -ROUNDING
        open_range = bounds(stocks, mean=sample.mean(), std=sample.std(), allow_negative=True, kappa=found.kappa)
        assert (open_range["adjusted_upper"] - loss).min() == pytest.approx(0, abs=1e-4)
        assert (loss - ours["adjusted_lower"]).min() >= -ROUNDING
        assert (loss - ours["adjusted_lower"])[2001:].min() == pytest.approx(0, abs=ROUNDING)


def test_assumptions_that_contradict_each_other_get_a_warning():
    question = {"mean": 100, "std": 30, "mad": 20, "symmetric": True, "quantities": [130]}
    assert orderbound.loss_bounds(**question).warnings == []
    assert [one.code for one in orderbound.loss_bounds(**question, prob_above_mean=0.15).warnings] == ["bounds_cross"]
