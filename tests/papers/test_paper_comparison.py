"""The comparison's bookkeeping, and what its notebook says of the default run."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from pv_papers.comparison import answer, experiments, printed, race, recovery, tables
from pvlib_lite.contests.entrants import cma_es, least_squares, relative_steps, scipy_de
from pvlib_lite.contests.synthetic import problem_of, synthetic_curves, synthetic_events
from pvlib_lite.folders import FIGURES
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.optimizers import LABELS
from pvlib_lite.optimizers.baselines import variable_projection
from pvlib_lite.report import Study
from pvlib_lite.report.statistics import expected_evaluations, successes
from pvlib_lite.runs import Trial

ENTRANTS = {"GA": "ga", "P-DE": "pde"}


def stored(name, *index):
    return pd.read_csv(FIGURES / "comparison" / f"{name}.csv", index_col=list(index))


@pytest.mark.parametrize(
    ("curve", "text", "expected"),
    [
        ("rtc_france", "9.8602e-4", "at the optimum"),
        ("rtc_france", "9.8612e-4", "above it"),
        ("rtc_france", "7.7301e-4", "below what is possible"),  # the exact optimum
        ("sm55_g1000_t25", "1e-3", "curve unpublished"),
    ],
)
def test_a_printed_rmse_gets_its_standing(curve, text, expected):
    row = SimpleNamespace(paper="impa", curve=curve, diodes="1", objective="implicit", printed=text)
    assert printed.standing(row)[1] == expected


def test_ending_runs_at_the_optimum_changes_no_measure():
    study, problem = Study("comparison"), benchmark("rtc_france")
    events = experiments.as_events({"RTC": problem, "RTC, again": problem})
    contest = experiments.hold(study, ENTRANTS, events, 8, 8000)
    whole = study.run({"P-DE": Trial(problem, "pde", 8000)}, 8)["P-DE"]
    assert 0 < tables.successes(contest).at["P-DE", "RTC"] == successes(whole) < 8
    spent = contest.standings.at["P-DE", "expected evaluations"]
    assert spent == pytest.approx(expected_evaluations(whole), rel=0.03)
    assert list(contest.ranks.index) == ["RTC"] and not contest.settled  # one curve shows nothing


def test_enough_curves_tell_two_methods_apart():
    contest = experiments.hold(Study("comparison"), ENTRANTS, synthetic_events(8), 1, 20_000)
    assert contest.settled == [("P-DE", "GA")]


def test_errors_are_shares_of_the_truth():
    (case,) = synthetic_curves()[:1]
    fit = case.truth | {"n": 0.98 * case.truth["n"]}
    assert recovery.errors([case], [fit]).iloc[0].tolist() == pytest.approx([0, 0, 0, 0, 2])


@pytest.mark.parametrize(("noise", "objective"), [("current", "exact"), ("light", "implicit")])
def test_each_objective_sees_its_own_noise_as_it_was_drawn(noise, objective):
    case = synthetic_curves()[0]
    drawn = np.random.default_rng(1).normal(size=50) * case.noise * case.truth["photocurrent"]
    curve = recovery.measure(case, np.random.default_rng(1), noise, 50)
    assert problem_of(curve, objective).residuals(case.truth) == pytest.approx(-drawn, abs=1e-7)


def library_runs(entrants, curves, budget=50_000, afresh=False):
    events = synthetic_events(curves)
    trials = {
        (label, name): event.trial(method, budget, on_log_scale="log" in label)
        for label, method in entrants.items()
        for name, event in events.items()
    }
    return experiments.play(
        Study("comparison", 1, 1), trials, events, 1, "synthetic", afresh
    ).scores


@pytest.mark.parametrize(
    ("label", "method", "curves"),
    [
        ("projection", variable_projection, 12),
        ("log", least_squares, 12),
        ("relative", relative_steps, 4),
        ("CMA-ES", cma_es, 1),
        ("DE", scipy_de, 1),
    ],
)
def test_fresh_runs_agree_with_the_stored_ones(label, method, curves):
    old, new = (library_runs({label: method}, curves, afresh=each) for each in (False, True))
    assert (new.gap == 0).all() and (old.gap == 0).all()
    assert 1 / 3 < new.evaluations.median() / old.evaluations.median() < 3
    assert new.evaluations.tolist() != old.evaluations.tolist()


def test_least_squares_as_it_comes_still_stalls_on_the_exact_objective():
    old, new = (library_runs({"stock": least_squares}, 2, 4000, each) for each in (False, True))
    assert (old.gap == 0).tolist() == (new.gap == 0).tolist() == [True, False]
    assert old.evaluations[1] == new.evaluations[1] == 4000


def test_a_run_that_the_store_lacks_is_made():
    events = experiments.as_events({"new": benchmark("stm6_40_36", objective="exact")})
    trials = {("DE", "new"): events["new"].trial(scipy_de, 200)}
    (gap,) = experiments.play(Study("comparison"), trials, events, 1, "famous").scores.gap
    assert 0 < gap < np.inf


def test_an_objective_wins_only_if_it_loses_on_no_parameter():
    verdicts = {"current": ["exact", "implicit"], "light": ["implicit", "not told apart"]}
    table = pd.concat({noise: pd.DataFrame({"better": each}) for noise, each in verdicts.items()})
    assert answer.on_objectives(table) == (
        "With noise in the current, it is undecided. "
        "With noise in the light, the implicit objective wins."
    )


def test_default_run_on_the_optima():
    optima = stored("optima", "curve", "objective", "diodes")
    assert set(optima.status) == {"proved"}
    rmse = optima["RMSE (A)"]
    by_objective, by_diodes = rmse.unstack("objective"), rmse.unstack("diodes")
    gains = 1 - by_objective.exact / by_objective.implicit
    assert gains.min() > 0 and gains.drop("PWP201").max() == pytest.approx(0.25, abs=0.02)
    second = 1 - by_diodes[2] / by_diodes[1]
    assert second.drop("PWP201").max() < 0.08 < 0.3 < second["PWP201"].min()
    assert optima.at[("PWP201", "implicit", 2), "n of the first diode"] < 0.3
    third = (1 - by_diodes[3] / by_diodes[2]).dropna()
    assert len(third) == 12 and third.min() > -1e-6 and third.drop("PWP201").max() < 0.02
    assert rmse["RTC France", "exact", 3] == pytest.approx(7.33005e-4, rel=1e-6)


def test_default_run_on_the_scales():
    table = stored("ranking", "method")
    cost, famous = (table[f"{kind}: expected evaluations"] for kind in ("synthetic", "famous"))
    best = cost["SciPy least squares, log I0"]
    assert list(cost.nsmallest(2).index) == list(famous.nsmallest(2).index) == list(race.SIDES)[:2]
    assert all(cost[name] > cost[f"{name}, log I0"] > 10 * best for name in answer.FIVE)
    assert 3 * best < cost["SciPy least squares, relative steps"] < 10 * best
    assert famous["CMA-ES"] < famous["CMA-ES, log I0"]
    stock = stored("synthetic_runs", "method").loc["SciPy least squares"].gap
    assert (stock[::2] == 0).all() and (stock[1::2] > 0).mean() > 0.5  # implicit, then exact


def test_default_run_on_more_diodes():
    rows = stored(race.FILE, "diodes").reset_index()
    never_fails = rows.groupby("method").solved.all()
    assert list(never_fails.index[never_fails]) == [race.PROJECTION]
    failed = rows[(rows.method == "SciPy least squares, log I0") & ~rows.solved]
    assert failed.diodes.min() == 2 and failed.problem.str.startswith("PWP201").sum() == 20
    assert len(failed) == 39
    totals = rows.groupby("method")[["ms", "evaluations"]].sum()
    each = (totals.ms / totals.evaluations).sort_values()
    assert each[race.PROJECTION] > 500 * each.iloc[:-2].max()  # "many hundreds"
    ranks = stored("ranking", "method")["synthetic: mean rank"].filter(LABELS.values())
    assert list(ranks.nsmallest(2).index) == ["MADE", "EJADE"]


def test_fresh_runs_of_the_race_agree_with_the_stored_ones():
    new = race.measure(1, {"rtc_france": "RTC France"})
    old = stored(race.FILE, "diodes").loc[1].query("problem in @new.problem")
    compiled = ~new.method.isin(list(race.SIDES)[:2]).to_numpy()
    assert new.evaluations[compiled].tolist() == old.evaluations[compiled].tolist()
    assert 1 / 2 < new.evaluations[~compiled].sum() / old.evaluations[~compiled].sum() < 2


def test_the_advice_says_so_if_another_method_leads_with_more_diodes():
    synthetic = experiments.Contest({}, stored("synthetic_runs", "method").reset_index(), 50_000)
    rows = stored(race.FILE, "diodes").reset_index()
    assert "needs fewer" not in answer.on_what_to_use(synthetic, rows)
    rows.loc[(rows.method == "MADE") & (rows.diodes == 3), "evaluations"] = 1
    assert "With 3 diodes, MADE needs fewer" in answer.on_what_to_use(synthetic, rows)


def test_default_run_on_the_controls():
    controls = stored("controls", "contest")
    famous, _, synthetic, _, capped, in_logs, _, _, longer = controls["success (%)"]
    assert synthetic + 5 < capped < famous < in_logs and longer > famous - 5
    small = "with 20 members for all"
    assert controls.agreement[small] < 0.9 <= controls.agreement.drop(small).min()


def test_default_run_on_the_parameters():
    early = stored("stopping_early", "gap", "parameter", "points").sort_index().loc[0.001, "n"]
    factors = early["stopped (%)"] / early["optimum (%)"]
    assert factors[32] < 1.15 and factors[1000] > 1.5
    table = stored("objectives", 0, 1).xs("n", level=1)
    assert table.better.tolist() == ["exact", "exact", "implicit"]
    assert (table["exact (%)"] / table["implicit (%)"]).idxmin() == "current and voltage"
