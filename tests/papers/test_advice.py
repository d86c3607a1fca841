"""The manual's few lines of SciPy do what it says of them."""

import re

import numpy as np
import pytest

from pvlib_lite.contests.synthetic import synthetic_curves
from pvlib_lite.folders import ROOT
from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark
from pvlib_lite.report.statistics import REACHED, optimum


@pytest.fixture(scope="module")
def rmse_of_the_example():
    page, names = (ROOT / "docs" / "optimizers.md").read_text("utf-8"), {}
    exec(re.search(r"## Variable projection in SciPy.*?```python\n(.*?)```", page, re.S)[1], names)
    return lambda curve: np.sqrt(
        np.mean(names["fit_one_diode"](curve.voltage, curve.current)[1] ** 2)
    )


def test_it_reaches_the_optimum_of_every_synthetic_curve(rmse_of_the_example):
    cases = synthetic_curves()
    gaps = [rmse_of_the_example(each.curve) / each.optimum("implicit").rmse - 1 for each in cases]
    assert len(gaps) == 120 and max(gaps) <= REACHED


@pytest.mark.parametrize("name", [name for name in BENCHMARKS if not name.endswith("_26")])
def test_it_reaches_the_optimum_of_each_measured_curve(rmse_of_the_example, name):
    problem = benchmark(name)
    assert rmse_of_the_example(problem.curve) <= optimum(problem).rmse * (1 + REACHED)
