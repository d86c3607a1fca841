"""The runner: seeds, cores, other CPUs, plain Python optimizers and the compiled code's cache."""

import contextlib
import os
import platform
import shutil
import subprocess
import sys

import numpy as np
import pytest

import pvlib_lite as pv
from pvlib_lite.engine.cache import PACKAGE
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.runs import Trial, run_trials

RTC = benchmark("rtc_france")


def python(code, folder=None, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_results_depend_on_neither_jobs_nor_company():
    alone = pv.repeat(RTC, "de", 6, seed=3, max_evaluations=2000, jobs=1)
    trials = {method: Trial(RTC, method, 2000) for method in ("pso", "de")}
    together = run_trials(trials, 8, seed=3, jobs=4)["de"]
    assert alone.rmse.tolist() == together.rmse[:6].tolist() and len(set(alone.rmse)) == 6
    assert alone[0].rmse == pv.minimize(RTC, "de", 3, 2000).rmse


@pytest.mark.skipif(platform.machine() != "x86_64", reason="Haswell is an x86 CPU")
def test_same_numbers_when_compiled_for_another_cpu(tmp_path):
    code = """
import pvlib_lite as pv
for method, objective in ("pdde", "implicit"), ("dediwpso", "exact"), ("mpa", "exact"):
    problem = pv.Problem(pv.load_curve("rtc_france"), 2, objective)
    print(pv.minimize(problem, method, 5, 30_000))
"""
    haswell = {
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    assert python(code, **haswell) == python(code)


def test_history_does_not_grow_with_the_budget():
    run = pv.minimize(RTC, "pde", max_evaluations=1_000_000)
    assert len(run.history) <= 500 and run.history_evaluations[-1] == 1_000_000
    needed = run.evaluations_to(1e-3)
    assert run.rmse_after(needed) <= 1e-3 < run.rmse_after(needed - 1)
    assert run.evaluations_to(1e-9) == np.inf


@pytest.mark.parametrize("method", ["pde", "made", "ejade", "pdde", "impa"])
def test_a_run_that_ends_at_a_goal_is_the_same_run_until_then(method):
    trial = Trial(RTC, method, 20_000)
    whole, cut = trial.run(), trial.until(2e-3).run()
    assert cut.rmse <= 2e-3 and cut.evaluations == cut.found_at < whole.evaluations == 20_000
    assert cut.history[:-1].tolist() == whole.history[: len(cut.history) - 1].tolist()
    assert cut.evaluations <= whole.evaluations_to(2e-3) <= 1.03 * cut.evaluations + 1


@pytest.mark.parametrize(
    "call",
    [pv.certify, pv.best_known, lambda c: pv.minimize(c, "de"), lambda c: pv.repeat(c, "de")],
)
def test_a_curve_is_not_a_problem(call):
    with pytest.raises(ValueError, match="must be a Problem, not Curve"):
        call(RTC.curve)


def test_a_name_is_not_a_curve():
    with pytest.raises(ValueError, match="must be a Curve, not str; load_curve"):
        pv.Problem("rtc_france")


@pytest.mark.parametrize("batch", [(5,), (7, 5)])
def test_a_plain_function_gets_the_same_budget_and_record(batch):
    tried = []

    def blind(cost, lower, upper, rng):
        while True:
            tried.append(rng.uniform(lower, upper, batch))
            with contextlib.suppress(Exception):
                cost(tried[-1])

    run = pv.minimize(RTC, blind, max_evaluations=100)
    assert run.evaluations == 100 and run.rmse == RTC.costs(np.vstack(tried)[:100]).min()
    assert pv.repeat(RTC, blind, 1, max_evaluations=100)[0].rmse == run.rmse


@pytest.mark.parametrize("objective", ["implicit", "exact"])
def test_a_plain_function_on_a_log_scale_sees_logarithms(objective):
    own = {"saturation_current_2": (1e-9, 1e-7), "saturation_current_3": (0, 0)}
    problem, seen = pv.Problem(RTC.curve, 3, objective, {**RTC.bounds, **own}), {}

    def middle(cost, lower, upper, rng):
        seen.update(lower=lower, upper=upper, errors=cost.residuals((lower + upper) / 2))

    found = Trial(problem, middle).on_log_scale(1e-4).run().parameters
    np.testing.assert_allclose(seen["lower"][[1, 5]], np.log([1e-10, 1e-9]))
    np.testing.assert_allclose(seen["upper"][[1, 5]], np.log([1e-6, 1e-7]))
    np.testing.assert_allclose(
        [found[name] for name in ("saturation_current", *own)], [1e-8] * 2 + [0]
    )
    np.testing.assert_allclose(seen["errors"], problem.residuals(found))
    with pytest.raises(ValueError, match="floor must be a share"):
        Trial(problem, middle).on_log_scale(0)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("pdee", {}, "no optimizer is called 'pdee'; use de, bde"),
        (None, {}, "a name or a function, not NoneType"),
        ("de", {"F": 1}, "no setting 'F'; it has size, scale"),
        ("de", {"size": 3}, "at least 6"),
        ("de", {"crossover_rate": 2}, "between 0 and 1"),
        ("de", {"scale": np.nan}, "between 0 and 2"),
        ("de", {"max_evaluations": 0}, "max_evaluations"),
        ("de", {"seed": -1}, "seed"),
        (lambda cost, lower, upper, rng: None, {}, "ended without calling `cost`"),
        (lambda cost, lower, upper, rng: cost(upper + 1), {}, "out of bounds"),
        (lambda cost, lower, upper, rng: cost(lower), {}, "none of 1 candidates had a finite RMSE"),
    ],
)
def test_bad_requests_name_their_cause(method, options, message):
    with pytest.raises(ValueError, match=message):
        pv.minimize(RTC, method, **options)


@pytest.fixture
def toy_package(tmp_path, monkeypatch):
    """The package's compiler, with a caller and a callee in two files."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)  # a shared cache may know them already
    package = tmp_path / "pvlib_lite"
    shutil.copytree(PACKAGE / "engine", package / "engine", ignore=lambda *_: ["__pycache__"])
    (package / "__init__.py").touch()
    head = "from pvlib_lite.engine.jit import compiled, kernel\n"
    (package / "callee.py").write_text(head + "@kernel\ndef g():\n    return 1\n")
    (package / "caller.py").write_text(
        head + "from pvlib_lite.callee import g\n@compiled\ndef f():\n    return g()\n"
    )
    return package


CALL = "from pvlib_lite.caller import f; print(f(), int(not f.versions['tuned'].body.signatures))"


def test_cache_is_reused_until_a_callee_changes(toy_package):
    assert [python(CALL, toy_package.parent) for _ in range(2)] == ["1 0", "1 1"]
    callee = toy_package / "callee.py"
    callee.write_text(callee.read_text().replace("return 1", "return 22"))
    assert python(CALL, toy_package.parent) == "22 0"


def test_runs_where_no_folder_is_writable(toy_package):
    blocked = toy_package / "__pycache__"
    blocked.touch()  # a file in the way stops even an administrator
    nowhere = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked))
    assert [python(CALL, toy_package.parent, **nowhere) for _ in range(2)] == ["1 0", "1 0"]


def test_a_plain_function_can_read_its_budget_and_what_it_has_spent():
    seen = []

    def counting(cost, lower, upper, rng):
        while True:
            seen.append((cost.used, cost.budget))
            cost(rng.uniform(lower, upper, (3, len(lower))))

    pv.minimize(pv.Problem(pv.load_curve("rtc_france")), counting, max_evaluations=10)
    assert seen == [(0, 10), (3, 10), (6, 10), (9, 10)]


def test_repeated_runs_print_as_a_summary_and_give_a_table():
    runs = pv.repeat(pv.Problem(pv.load_curve("rtc_france")), "least_squares", 4, 0, 2000)
    table = runs.to_frame()
    assert list(table) == ["rmse", "evaluations", *runs.problem.names]
    assert table.rmse.tolist() == runs.rmse.tolist()
    title, errors, _ = repr(runs).splitlines()
    assert title.startswith("4 runs of least_squares")
    assert "best 9.860219e-04" in errors  # the literature's optimum
