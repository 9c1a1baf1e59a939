import numpy as np
import pytest
from scipy import stats

from orderbound.distributions.curves.family import FamilyCurve
from orderbound.distributions.families import FAMILIES
from orderbound.simulation.sampling import sorted_sample
from orderbound.simulation.simulator import Simulator
from orderbound.stocking.long_run.paths import LARGE_LATTICE, SMALL_LATTICE


def test_a_shortage_waits_in_one_row_and_is_lost_in_the_other():
    simulator = Simulator(np.array([5.0, 5.0]), np.zeros((3, 2)), lost_sales=np.array([False, True]))
    simulator.place(np.array([10.0, 10.0]), 1)
    _, first = simulator.step(None, np.array([8.0, 8.0]))
    before, after = simulator.step(np.array([1.0, 1.0]), np.array([7.0, 7.0]))
    assert [served.sold.tolist() for served in (first, before, after)] == [[5, 5], [0, 0], [6, 7]]
    assert after.stock.tolist() == simulator.position.tolist() == [-1, 3]


@pytest.mark.parametrize("lattice", [SMALL_LATTICE, LARGE_LATTICE])
def test_a_lattice_visits_each_stratum_once_and_its_draws_are_uncorrelated(lattice):
    first, second = lattice.stream(0), lattice.stream(1)
    assert sorted(first) == sorted(second) == list(range(lattice.size))
    assert all(abs(np.corrcoef(first, other)[0, 1]) < 0.02 for other in (second, np.roll(first, 1), np.roll(first, 2)))


@pytest.mark.parametrize("cv", [0.2, 1, 3])
def test_a_sample_has_the_mean_and_the_quantiles_of_its_curve(cv):
    curve = FamilyCurve(np.array([100.0]), np.array([100.0 * cv]), np.array([cv * 1.0]), FAMILIES["gamma"])
    with np.errstate(all="ignore"):
        (sample,) = sorted_sample(curve, np.array([False]), 3328)
    assert sample.mean() == pytest.approx(100, rel=0.01)
    assert np.quantile(sample, 0.95) == pytest.approx(stats.gamma.ppf(0.95, cv**-2, scale=100 * cv**2), rel=0.01)
