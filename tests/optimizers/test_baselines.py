"""Least squares and variable projection, against proved optima and SciPy."""

from dataclasses import replace

import numpy as np
import pytest

import pvlib_lite as pv
from pvlib_lite.optimizers import projection
from pvlib_lite.runs import Trial

BOTH = pytest.mark.parametrize("method", ["least_squares", "variable_projection"])
OBJECTIVES = pytest.mark.parametrize("objective", ["implicit", "exact"])
RTC = pv.benchmark("rtc_france")


def solves(trial):
    goal = pv.best_known(trial.problem).rmse * (1 + 1e-6)
    return (run := trial.until(goal).run()).rmse <= goal, run


@pytest.mark.filterwarnings("error")
@OBJECTIVES
@pytest.mark.parametrize("diodes", [1, 2, 3])
@pytest.mark.parametrize("on_log_scale", [False, True])
def test_variable_projection_finds_the_best_fit(objective, diodes, on_log_scale):
    trial = Trial(pv.benchmark("stp6_120_36", diodes, objective), "variable_projection", 5000)
    solved, run = solves(trial.on_log_scale() if on_log_scale else trial)
    assert solved and trial.problem.rmse(run.parameters) == run.rmse


def test_variable_projection_gives_the_literature_s_optimum_and_ends_after_its_starts():
    run = pv.minimize(RTC, "variable_projection", starts=3)
    assert run.rmse == pytest.approx(9.860219e-4, rel=1e-6) and run.evaluations < 300


@BOTH
@OBJECTIVES
@pytest.mark.parametrize(
    "fixed",
    [
        {"n": 1.4},
        {"photocurrent": 0.76, "resistance_shunt": 50},
        {"saturation_current": 3e-7},
        {"n": 1.5, "resistance_series": 0.03},
        dict(zip(RTC.names, [0.76, 3e-7, 0.036, 50, 1.48], strict=True)),
    ],
)
def test_a_fixed_parameter_is_held(method, objective, fixed):
    bounds = {**RTC.bounds, **{name: (value, value) for name, value in fixed.items()}}
    solved, run = solves(Trial(pv.Problem(RTC.curve, 1, objective, bounds), method, 5000))
    assert solved and fixed.items() <= run.parameters.items()


def test_variable_projection_fits_microamps_as_it_does_amps():
    small = pv.Problem(replace(RTC.curve, current=RTC.curve.current * 1e-6))
    assert solves(Trial(small, "variable_projection", 1000))[0]


@OBJECTIVES
def test_every_linear_solve_is_counted_as_an_evaluation(objective, monkeypatch):
    solves_made, solve = [], projection._solve
    monkeypatch.setattr(projection, "_solve", lambda *given: solves_made.append(1) or solve(*given))
    run = pv.minimize(pv.benchmark("rtc_france", 2, objective), "variable_projection", 0, 200)
    assert len(solves_made) == run.evaluations == 200


@pytest.mark.filterwarnings("error")
@OBJECTIVES
def test_bounds_in_which_the_diode_overflows_do_no_harm(objective):
    problem = pv.Problem(RTC.curve, 1, objective, {"n": (0, 2), "resistance_series": (0, 50)})
    assert np.isfinite(pv.minimize(problem, "variable_projection", 0, 500).rmse)


def test_an_option_that_scipy_refuses_is_an_error_and_no_endless_loop():
    with pytest.raises(ValueError, match="loss"):
        pv.minimize(RTC, "least_squares", loss="none")


@BOTH
def test_the_contest_takes_the_name(method):
    assert (pv.contest(method, curves=2).scores.gap == 0).all()
