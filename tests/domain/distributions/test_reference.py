import csv
import json

import mpmath
import numpy as np
import pytest

import orderbound
from oracles import FAMILIES, frozen, integrated_loss
from orderbound.distributions.families import FAMILIES as KERNELS
from support import REFERENCE


def rows(name):
    return list(csv.DictReader((REFERENCE / name).read_text().splitlines()))


ORDERS = [json.loads(line) for line in (REFERENCE / "orders.jsonl").read_text().splitlines()]


def test_losses_match_fifty_digit_values():
    for row in rows("loss.csv"):
        cv, z, expected = float(row["cv"] or 1), float(row["z"]), float(row["loss"])
        (loss,) = orderbound.loss(family=row["family"], mean=1 / cv, std=1, quantities=[1 / cv + z]).loss
        assert loss == pytest.approx(expected, rel=1e-9 if expected > 1e-100 else 1e-7, abs=0), row


@pytest.mark.parametrize("row", rows("kappa.csv"), ids=lambda row: f"{row['family']}-{row['cv']}")
def test_kappa_is_exact_and_its_table_errs_only_upward(row):
    family, cv, expected = [row["family"]], float(row["cv"]), float(row["kappa"])
    assert orderbound.kappa(families=family, cv=cv).kappa == pytest.approx(expected, abs=1e-8)
    tabled = orderbound.order_quantity(mean=1, cv=cv, critical_ratio=0.9, families=family).kappa
    assert -1e-10 <= tabled - expected <= 1e-5


@pytest.mark.parametrize("case", ORDERS, ids=lambda case: json.dumps(case["item"]))
def test_orders_match_direct_search(case):
    answer = orderbound.order_quantity(**case["item"])
    for name, expected in case["expected"].items():
        assert abs(getattr(answer, name) - expected) <= 1e-4 * abs(expected) + 0.001, name


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_agrees_with_scipy(family):
    distribution, item = frozen(family, 100, 40), {"mean": 100, "std": 40, "shape": 2}
    quantities = [-50, 30, 70, 100, 135, 260]
    result = orderbound.loss(family=family, quantities=quantities, **item)
    assert result.loss == pytest.approx([integrated_loss(distribution, stock) for stock in quantities], abs=1e-6)
    assert result.cdf == pytest.approx(distribution.cdf(quantities), abs=1e-12)
    for ratio in (0.05, 0.5, 0.999):
        order = orderbound.order_quantity(method=family, critical_ratio=ratio, **item).order_quantity
        assert order == pytest.approx(distribution.ppf(ratio), rel=1e-10)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("z", [-4.0, -0.6, 0.3, 1.5])
def test_the_second_loss_is_half_the_mean_squared_shortage(family, z):
    distribution, stock = frozen(family, 2.5, 1), 2.5 + z
    start = max(stock, distribution.support()[0])
    expected = distribution.expect(lambda x: (x - stock) ** 2 / 2, lb=start)
    with np.errstate(all="ignore"):
        (area,) = KERNELS[family].second_loss(np.array([z]), np.array([2.0 if family == "beta" else 0.4]))
    assert area == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("cv", [1e-3, 1e-4, 1e-5])
def test_a_narrow_gamma_keeps_its_left_tail(cv):
    """SciPy's own incomplete gamma function is off by a third at cv = 1e-4."""
    with mpmath.workdps(50):
        shape = 1 / mpmath.mpf(cv) ** 2

        def density(z):
            x = shape * (1 + z * mpmath.mpf(cv))
            return mpmath.exp((shape - 1) * mpmath.log(x) - x - mpmath.loggamma(shape)) / cv

        expected = float(mpmath.quad(density, [-14, -8, -6, -5]))
    (cdf,) = orderbound.loss(family="gamma", mean=1, std=cv, quantities=[1 - 5 * cv]).cdf
    assert cdf == pytest.approx(expected, rel=1e-4)
