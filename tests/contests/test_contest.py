"""The synthetic curves, the contest's rules, SciPy's entrants and `pv.contest`."""

import inspect
import math
import runpy

import numpy as np
import pandas as pd
import pvlib
import pytest
from scipy import optimize, stats

import pvlib_lite as pv
from pvlib_lite.contests import entrants, synthetic_curves
from pvlib_lite.contests.enter import stored_scores
from pvlib_lite.contests.scoring import duels, ranks_by_curve, score_runs, sign_test, standings
from pvlib_lite.contests.synthetic import FOLDER, OBJECTIVES, problem_of, synthetic_events
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.optimizers import pdde
from pvlib_lite.runs import Trial, run_trials

CASES, THREE = synthetic_curves(), {"curves": 1, "diodes": 3}


def test_the_curves_are_pvlibs_with_the_stated_noise():
    library, errors = pvlib.pvsystem.retrieve_sam("CECMod"), []
    keys = ["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust"]
    for case, name in zip(CASES, pd.read_csv(FOLDER / "curves.csv").module, strict=True):
        curve = case.curve
        assert "Synthetic" in curve.source and "synthetic" in curve.name and curve.stand_in
        five = pvlib.pvsystem.calcparams_cec(case.irradiance, curve.temp_cell, *library[name][keys])
        clean = pvlib.pvsystem.i_from_v(curve.voltage, *five)
        assert case.problem().current(case.truth) == pytest.approx(clean, abs=1e-4 * clean[0])
        errors.append((curve.current - clean) / (case.noise * clean[0]))
    assert stats.kstest(np.ravel(errors), "norm").pvalue > 0.01
    assert len(CASES) == 120 and len({case.technology for case in CASES}) == 5


def test_flickering_light_is_the_noise_that_the_implicit_objective_measures():
    for case in CASES[:10]:
        in_light = case.problem("implicit", "light").residuals(case.truth)
        assert in_light == pytest.approx(case.problem("exact").residuals(case.truth), abs=1e-5)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_stored_optima_are_reached_and_can_be_proved_again(objective):
    for place, case in enumerate(CASES):
        problem, stored = case.problem(objective), case.optimum(objective)
        assert problem.rmse(stored.parameters) == stored.rmse <= stored.lower * (1 + 1e-6)
        assert stored.rmse < problem.rmse(case.truth)
        if place % 15 == 0:
            proof = pv.certify(problem, time_limit=None)
            assert proof.proved and proof.upper == pytest.approx(stored.rmse, rel=1e-6)


def test_the_bounds_come_from_the_points_and_hold_the_truth():
    outside = []
    for case in CASES:
        curve, bounds = case.curve, case.problem().bounds
        bare = pv.Curve(curve.voltage, curve.current, curve.cells_in_series, curve.temp_cell)
        assert problem_of(bare, "exact").bounds == bounds
        outside += [key for key, (low, high) in bounds.items() if not low < case.truth[key] < high]
    assert set(outside) <= {"resistance_shunt"}  # one so large that it hardly shows in the curve


def scores_of(rows):
    return pd.DataFrame(rows, columns=["method", "curve", "event", "run", "evaluations", "gap"])


def test_successes_rank_by_speed_and_failures_by_gap():
    ends = {"slow": (900, 0), "far": (5, 3.0), "quick": (20, 0), "near": (999, 1e-4)}
    ends["as near"] = 7, 1e-4
    ranks = ranks_by_curve(scores_of([(name, "c", "e", 0, *end) for name, end in ends.items()]))
    assert ranks.loc["c"].tolist() == [2, 5, 1, 3.5, 3.5]


def test_more_runs_on_one_curve_are_no_more_evidence():
    runs = [("often", run, 10, 20) for run in range(500)] + [("once", 0, 20, 10)]
    scores = scores_of(
        (method, curve, curve, run, spent, 0)
        for curve, run, *both in runs
        for method, spent in zip("ab", both, strict=True)
    )
    assert duels(ranks_by_curve(scores), [("a", "b")]).iloc[0].tolist() == [1, 1, 1]
    assert standings(scores)["expected evaluations"].tolist() == [15, 15]


@pytest.mark.parametrize(("wins", "losses"), [(5, 0), (3, 3), (40, 80), (120, 0)])
def test_the_sign_test_is_scipys(wins, losses):
    assert sign_test(wins, losses) == pytest.approx(stats.binomtest(wins, wins + losses).pvalue)


def test_the_stored_runs_are_what_the_methods_give_today():
    events, stored = synthetic_events(2), stored_scores()
    assert set(stored.groupby("method").size()) == {120}
    stored = stored[stored.method.isin(list(entrants.RIVALS))]
    trials = {
        (label, name): event.trial(method)
        for label, method in entrants.RIVALS.items()
        for name, event in events.items()
    }
    fresh = score_runs(run_trials(trials, 1), events)
    assert fresh.values.tolist() == stored[stored.event.isin(events)].values.tolist()


def test_a_built_in_method_ties_with_itself():
    ranking = pv.contest("pde", curves=30)
    mine, stored = ranking.table.loc["pde"], ranking.table.loc["P-DE"]
    assert mine.iloc[:4].tolist() == stored.iloc[:4].tolist()
    verdicts = ranking.table["against yours"]
    assert verdicts[["MADE", "P-DE", "GA"]].tolist() == ["better", "not told apart", "worse"]
    assert 1 < ranking.places[0] <= ranking.place < ranking.places[1] < len(ranking.table)


def test_a_pasted_copy_ties_with_the_original(tmp_path):
    (tmp_path / "cell.py").write_text(inspect.getsource(pdde), "utf-8")
    ranking = pv.contest(runpy.run_path(str(tmp_path / "cell.py"))["pdde"], curves=3)
    assert ranking.table.iloc[:, :4].loc[["pdde", "PDDE"]].nunique().max() == 1


def test_a_log_scale_can_be_asked_for():
    ranking = pv.contest("pde", curves=3, on_log_scale=True)
    assert ranking.table.iloc[:, :4].loc[["pde", "P-DE, log I0"]].nunique().max() == 1


def test_three_diodes_are_run_against_live_rivals(monkeypatch):
    monkeypatch.setattr("pvlib_lite.contests.enter.LABELS", {"ejade": "EJADE", "ga": "GA"})
    sizes = []
    ranking = pv.contest(lambda cost, low, high, rng: sizes.append(len(low)) or cost(high), **THREE)
    assert sizes == [9] and list(ranking.table.index) == ["EJADE", "GA", "<lambda>"]
    assert "best known fit with 3 diodes" in ranking.summary()
    (event,) = synthetic_events(1, 3).values()
    assert event.optimum <= CASES[0].optimum().rmse * (1 + 1e-9)


def test_a_single_guess_comes_last_and_its_name_stays_text():
    ranking = pv.contest(lambda cost, low, high, rng: cost(high), curves=12)
    assert (ranking.place, ranking.places) == (35, (35, 35))
    assert "<lambda> takes place 35 of 35" in repr(ranking) and "0 of 12 synthetic" in repr(ranking)
    assert "<lambda>" not in ranking._repr_html_()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"curves": 121}, "there are 120"),
        ({"curves": 0}, "at least 1"),
        ({"max_evaluations": 100}, "is fixed"),
        ({"diodes": 4}, "diodes must be"),
        ({"sise": 30}, "no setting 'sise'"),
    ],
)
def test_bad_requests_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        pv.contest("de", **options)


def test_runs_stored_with_another_budget_are_refused(tmp_path, monkeypatch):
    stored_scores().assign(evaluations=5000).to_csv(tmp_path / "runs.csv")
    monkeypatch.setattr("pvlib_lite.contests.enter.STORED", tmp_path / "runs.csv")
    with pytest.raises(ValueError, match="other settings"):
        pv.contest("de")


def test_scipys_de_reaches_the_published_optimum():
    trial = Trial(benchmark("rtc_france"), entrants.scipy_de).until(9.8603e-4)
    assert trial.run().rmse == pytest.approx(9.8602e-4, rel=2e-5)


def test_cma_es_draws_only_from_its_runs_generator(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, again = (pv.minimize(benchmark("rtc_france"), entrants.cma_es, 0, 200) for _ in "12")
    assert first.parameters == again.parameters and not list(tmp_path.iterdir())


def test_the_angles_are_those_of_a_sine():
    shares = np.random.default_rng(0).random(50)
    assert np.sin(entrants._angles_of(shares)) ** 2 == pytest.approx(shares, abs=1e-11)


def test_least_squares_leans_on_neither_the_systems_sine_nor_stray_memory(monkeypatch):
    def leastsq(residuals, start, Dfun, **options):
        assert not Dfun(start)[-1].any()
        found = real(residuals, start, Dfun=Dfun, **options)
        pivots.append(found[2]["ipvt"])
        return found

    real, pivots = optimize.leastsq, []
    monkeypatch.setattr(optimize, "leastsq", leastsq)
    for name in ("sin", "cos", "asin"):
        monkeypatch.delattr(math, name)
    run = pv.minimize(benchmark("stp6_120_36"), entrants.scipy_least_squares, 0, 20_000)
    assert run.rmse == pytest.approx(1.66006031e-2)  # as IMPA's and PDDE's papers print it
    assert len(pivots) > 10 and all(order[-1] == order.max() for order in pivots)
