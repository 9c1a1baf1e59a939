import numpy as np
import pytest
from scipy import optimize

from oracles import frozen, integrated_loss
from orderbound.analysis.experiments.tables import FAMILIES, cells

CELLS = list(cells())


def differences(*demands):
    return np.array([abs(c.recomputed_gap_percent - c.printed_gap_percent) for c in CELLS if c.demand in demands])


def test_all_432_single_family_cells_agree_to_the_printed_digit():
    assert len(differences(*FAMILIES)) == 432
    assert differences(*FAMILIES).max() <= 0.05


def test_the_mixture_cells_differ_by_up_to_two_and_a_half_points():
    assert len(differences("mixture")) == 108
    assert 2.4 < differences("mixture").max() < 2.5


def test_table_11_is_within_a_quarter_point():
    found = differences("envelope")
    assert (len(found), (found <= 0.1).sum()) == (225, 223)
    assert found.max() <= 0.25


def test_our_mixture_cell_matches_direct_integration():
    parts = [frozen(name, 30, 30) for name in FAMILIES]

    def objective(stock):
        return np.mean([integrated_loss(part, stock) for part in parts]) / 0.01 + stock

    best = optimize.minimize_scalar(objective, bounds=(30, 300)).fun
    (cell,) = (c for c in CELLS if (c.cv, c.demand, c.critical_ratio, c.rule) == (1, "mixture", 0.99, "normal"))
    assert cell.recomputed_gap_percent == pytest.approx(100 * (objective(parts[0].ppf(0.99)) / best - 1), abs=1e-4)
