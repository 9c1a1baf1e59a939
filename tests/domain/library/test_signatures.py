"""What an editor, a notebook and a type checker see of the public functions."""

import inspect
import os
import re
import subprocess
import sys

import pytest

import orderbound
from support import ROOT

FUNCTIONS = [name for name in orderbound.__all__ if inspect.isfunction(getattr(orderbound, name))]
PROGRAM = """\
import polars as pl
import orderbound

frame = pl.DataFrame({"mean": [1.0]})
answers = orderbound.order_quantities(frame, std=1, method="scarf", service_level=0.9)
table: pl.DataFrame = answers[:1].to_polars()
orderbound.order_quantity(history=frame["mean"], service_level=0.9).order_quantity + 1
orderbound.replenishments([{"mean": 1}], period="week").to_polars()
orderbound.order_quantity(method="scraf")  # wrong
orderbound.order_quantities(frame, maen=1)  # wrong
orderbound.replenishment(period="year")  # wrong
orderbound.order_quantity(mean="many")  # wrong
orderbound.order_quantity(mean=1).order_qty  # wrong
"""


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_named_and_explained(name):
    function = getattr(orderbound, name)
    for parameter in inspect.signature(function).parameters.values():
        assert parameter.kind is not parameter.VAR_KEYWORD
        assert re.search(rf"^{parameter.name}\n    \w|`{parameter.name}`", inspect.getdoc(function), re.M), parameter


def test_a_signature_is_drawn_from_the_vocabulary():
    parameters = inspect.signature(orderbound.allocate).parameters
    assert [name for name, one in parameters.items() if one.kind is not one.KEYWORD_ONLY] == ["items"]
    assert (parameters["mean"].annotation, parameters["mean"].default) == (float | None, None)
    assert "'scarf'" in str(parameters["method"].annotation)
    assert "budget\n    The most that the orders may cost" in orderbound.allocate.__doc__


def test_mypy_finds_the_wrong_calls_and_no_others(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", program]
    environment = os.environ | {"MYPYPATH": str(ROOT / "domain")}
    report = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True).stdout
    wrong = {number for number, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"program\.py:(\d+): error", report))) == wrong, report
