"""The three ways give the same results, and the plain one takes over when the tuned one cannot."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

from pvlib_lite.engine import ways

PLAIN, PYTHON = {"PVLIB_LITE_COMPILER": "plain"}, {"NUMBA_DISABLE_JIT": "1"}
quick = pytest.mark.quick


def python(*arguments, **environment):
    """What a new process prints, and its notices."""
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines(), done.stderr.splitlines()


@quick
def test_these_tests_run_on_a_numba_that_the_tuned_way_is_tested_with():
    assert ways.way.__name__.endswith("tuned"), "see 'Adding a numba release' in docs/compiler.md"


@pytest.mark.parametrize(
    ("environment", "arguments"),
    [
        pytest.param({}, [20_000], id="tuned", marks=quick),
        pytest.param(PLAIN, [20_000], id="plain"),  # which takes minutes to compile, once
        pytest.param({}, [3000, "in_python"], id="in_python", marks=quick),
        pytest.param(PYTHON, [600], id="without_numba", marks=quick),
    ],
)
def test_every_optimizer_gives_the_stored_runs(environment, arguments):
    script = Path(__file__).with_name("seeded_runs.py")
    assert python(script, *arguments, **environment) == (["21 optimizers"], [])


TOOLS = """
import json, numpy as np, pvlib_lite as pv
from pvlib_lite.literature.benchmarks import benchmark

problem = benchmark("rtc_france")
fitted = pv.fit(problem.curve)
print(json.dumps([fitted.parameters, fitted.stderr, fitted.rmse]))
print(pv.current([0.0, 0.5, 30.0], fitted.parameters, 1, 33).tolist())
print(pv.current([0.0, 0.5], fitted.parameters | {"resistance_series": 0.0}, 1, 33).tolist())
odd = np.where(np.eye(5), [[[0.0]], [[1e-320]], [[np.inf]], [[np.nan]]], problem.upper / 2)
for objective in "implicit", "exact":
    print(benchmark("rtc_france", 1, objective).costs(odd.reshape(-1, 5)).tolist())
fixed = pv.Problem(problem.curve, bounds={k: (fitted.parameters[k],) * 2 for k in problem.names})
for method in "deim", "em", "iade", "ijaya", "dediwpso":  # all members alike, so they divide by 0
    print(pv.minimize(fixed, method, max_evaluations=60, size=6))
proof = pv.certify(problem)
print(proof.lower, proof.upper, proof.parameters)
print(pv.check("rtc_france", rmse="9.8602e-4"))
"""


def test_the_tools_give_the_same_digits_without_numba_and_warn_of_nothing():
    assert python("-c", TOOLS, **PYTHON) == (python("-c", TOOLS)[0], [])


EDIT = """
import numpy as np, pvlib_lite as pv
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.operators import swap
from pvlib_lite.runs import Trial, run_task
from pvlib_lite.search import evaluate

@compiled
def mine(search, rng, j=0, k=0, row=0):
    x = search.upper / 2
    x[j] = x.flat[k] * rng.random()
    swap(np.ones((2, 5)), 0, row)
    print(f"{x[0]:.3g}" if j else "")
    evaluate(search, x)

problem = pv.Problem(pv.load_curve("rtc_france"))
for slip in {}, {"j": 10**9}, {"k": 10**9}, {"row": 10**9}:
    try:
        print(run_task((Trial(problem, mine, **slip), 0, 0)).rmse)
    except ValueError as error:
        print("an index is out of range" in str(error))
"""


@pytest.mark.parametrize("environment", [PLAIN, PYTHON], ids=["plain", "without_numba"])
def test_an_edits_indices_are_checked_in_every_way(environment):
    expected = python("-c", EDIT)
    assert expected[0][1:] == ["True"] * 3 and python("-c", EDIT, **environment) == expected


USE = """
import pvlib_lite as pv
from pvlib_lite.engine import ways

print(ways.way.__name__.split(".")[-1])
x = dict(photocurrent=0.76, saturation_current=3e-7, resistance_series=0.04, resistance_shunt=54)
print(*(pv.current([0.5], x | {"n": 1.5})[0] for _ in range(2)))
print(ways.way.__name__.split(".")[-1])
"""


@pytest.mark.parametrize(
    ("change", "at_first", "cause"),
    [
        ("numba.__version__ = '0.99.0'", "plain", "is not tested with numba 0.99.0"),
        ("del numba.core.environment.lookup_environment", "plain", "ImportError"),
        ("del numba.np.linalg.ensure_blas", "tuned", "no attribute 'ensure_blas'"),
    ],
    ids=["a new release", "a name lost at import", "a name lost at the first compile"],
)
def test_the_plain_way_takes_over_with_one_line(change, at_first, cause, tmp_path):
    start = f"import numba, numba.np.linalg; numba.njit(lambda: 0)(); {change}\n"
    cache = {"NUMBA_CACHE_DIR": str(tmp_path)} if at_first == "tuned" else {}
    printed, (notice,) = python("-c", start + USE, **cache)
    assert printed == [at_first, python("-c", USE)[0][1], "plain"]
    assert cause in notice and "the plain one is used" in notice


def test_a_name_that_only_an_edit_needs_is_not_blamed_on_the_reader():
    code = """
import numba, numpy as np
numba.njit(lambda: 0)()
del numba.types.NumpyFlatType
from pvlib_lite.engine.jit import compiled
print(compiled(lambda x: x[1])(np.arange(3)))
"""
    printed, (notice,) = python("-c", code)
    assert printed == ["1"] and "NumpyFlatType" in notice


def test_the_plain_way_keeps_its_code_and_survives_damage_to_it(tmp_path):
    code = "from pvlib_lite.engine.elementary import exp; print(exp(1.0))"
    environment = PLAIN | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DEBUG_CACHE": "1"}

    def answer_and_hit():
        printed, notices = python("-c", code, **environment)
        assert not notices
        return round(float(printed[-1]), 9), any("data loaded" in line for line in printed)

    found = [answer_and_hit() for _ in range(2)]
    for file in tmp_path.rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:100])
    found += [answer_and_hit() for _ in range(3)]
    assert found == [(2.718281828, hit) for hit in (False, True, False, False, True)]


def test_an_unknown_compiler_is_refused(monkeypatch):
    monkeypatch.setenv("PVLIB_LITE_COMPILER", "quick")
    with pytest.raises(ValueError, match="must be 'tuned' or 'plain', not 'quick'"):
        ways._choose()


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 can lack it")
def test_without_a_fused_multiply_add_the_digits_are_the_same_and_the_user_is_told():
    printed, (notice,) = python("-c", USE, NUMBA_CPU_NAME="nehalem", NUMBA_CPU_FEATURES="")
    assert "no fused multiply-add" in notice and (printed, []) == python("-c", USE)
