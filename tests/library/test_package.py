import doctest
import subprocess
import sys

import pytest

import orderbound
from orderbound import library
from orderbound.factors import distribution

RELEASED = """Allocation Answer Answers Backtest Comparison ExtremalDistributions Failure InputError Item Kappa
KappaTable Loss LossBounds Notice Parameters Problem Replenishment StockedItem allocate backtest compare
distribution_kappa extremal_distributions kappa kappa_table loss loss_bounds order_quantities order_quantity
parameters replenishment replenishments"""


def test_the_public_names():
    assert sorted(orderbound.__all__) == sorted(RELEASED.split())


def test_the_library_imports_only_numpy_and_scipy():
    script = (
        "import sys, numpy, scipy.special; before = set(sys.modules); import orderbound;"
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert set(imported) <= {"orderbound", "numpy", "scipy"}


@pytest.mark.parametrize("module", [library, distribution])
def test_the_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


def test_columns_must_be_lists_of_one_length():
    with pytest.raises(orderbound.InputError, match="one length"):
        orderbound.order_quantities({"mean": [1, 2], "std": 3})
