"""DEDIWPSO's errata, and what its notebook says of the default run."""

import pandas as pd
import pytest
from pvlib.pvsystem import i_from_v

from pv_papers.dediwpso import claims, controls, errata, experiments, tables
from pv_papers.dediwpso.constants import shortfall
from pv_papers.dediwpso.newton import newton_step
from pv_papers.dediwpso.paper import JKM, PRINTED, PWP, RTC, gain, paper_bounds, quoted, stated
from pvlib_lite.datasets import load_curve
from pvlib_lite.folders import FIGURES
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study, answers, rules
from pvlib_lite.report.readings import stored_grid
from pvlib_lite.report.statistics import optimum
from pvlib_lite.runs import Trial


def stored(name, *index):
    return pd.read_csv(FIGURES / "dediwpso" / f"{name}.csv", index_col=list(index))


def problem(curve, diodes):
    return Problem(load_curve(curve), diodes, "exact", paper_bounds(curve))


def test_errata_come_from_the_printed_numbers():
    found = errata.errata()
    assert all(erratum.confirmed for erratum in found)
    text = " ".join(erratum.computed for erratum in found)
    for value in (
        "1.35233e-7",
        "70.6%",
        "7.9%",
        "0.04239 A for one",
        "from 0.69 to 0.37",
        "39.2 V",
    ):
        assert value in text


def test_the_constants_of_table_4_explain_its_rmse_to_the_last_digit():
    found = shortfall()
    assert stated((RTC, 2))["min"] < float(found.floor) <= found.least
    assert (f"{found.gap:.3%}", f"{found.excess:.3%}") == ("0.006%", "0.068%")
    assert found.least_then == pytest.approx(7.182306e-4, abs=1e-10)


def test_newton_finds_the_current_that_pvlib_does():
    fit, thermal_voltage, current = PRINTED.row(1), 0.0264, 0.76
    for _ in range(5):
        current = newton_step(current, 0.55, fit, thermal_voltage)
    names = "photocurrent", "saturation_current", "resistance_series", "resistance_shunt"
    expected = i_from_v(0.55, *(fit[name] for name in names), fit["n"] * thermal_voltage)
    assert current == pytest.approx(expected, abs=1e-12)


def test_the_one_diode_gains_are_right_and_cuckoo_search_s_survives_a_fair_score():
    assert gain((RTC, 1), stated((RTC, 1))["min"]) == pytest.approx(61.577, abs=1e-3)
    assert gain((PWP, 1), stated((PWP, 1))["min"]) == pytest.approx(15.87, abs=1e-2)
    implicit = stored("like_for_like", "curve", "fit")[controls.IMPLICIT]
    assert gain((RTC, 1), implicit["RTC France", controls.OURS]) > 50
    assert list(quoted((PWP, 1), like_for_like=True)) == ["GCPSO"]


def test_three_quoted_swarms_end_just_above_the_optimum_of_the_usual_bounds():
    narrower = optimum(benchmark(RTC, 2, "exact")).rmse
    for method in ("ELPSO", "TVACPSO", "CPSO"):
        assert narrower < quoted((RTC, 2))[method]["min"] < 1.005 * narrower


def test_diodes_are_put_in_the_published_order_with_their_currents():
    ours = {"saturation_current": 8e-6, "n": 2.5, "saturation_current_2": 1e-7, "n_2": 1.4}
    ordered = tables.in_order(ours, PRINTED.row(4))
    assert list(ordered.values()) == [1e-7, 1.4, 8e-6, 2.5]
    assert tables.in_order(ordered, PRINTED.row(4)) == ordered


def test_a_budget_too_small_fails_the_claims_and_not_the_words():
    study, cases = Study("dediwpso"), experiments.COMPARED
    results = study.run({case: Trial(problem(*case), "dediwpso", 300) for case in cases}, 4)
    constant = {"first_inertia": 0.6, "last_inertia": 0.6}
    plain = study.run({case: Trial(problem(*case), "pso", 300, **constant) for case in cases}, 4)
    reading = experiments.Reading(results, plain)
    for test in (claims.finds_the_optimum, claims.is_reliable):
        assert test(results)[:2] == (False, rules.WORSE)
    assert claims.beats_the_literature(reading)[:2] == (False, rules.WORSE)
    assert claims.converges_sooner(reading).outcome == rules.NEITHER
    assert claims.stalls_less(experiments.Reading(results, results))[:2] == (False, rules.TIE)
    assert rules.as_steady(stated((JKM, 2)), results[RTC, 1]).outcome == rules.IMPOSSIBLE
    assert answers.headlines({"RTC": results[RTC, 1]})["RTC: runs at the optimum"] == "0 of 4"
    own, kept = experiments.under_each_reading(study, results, plain).values()
    assert own == reading and kept.pso[RTC, 1].trial.settings["first_inertia"] == 0.4


def test_a_run_that_ends_when_solved_is_the_same_run_until_then():
    trial = Trial(problem(RTC, 1), "dediwpso", 100_000)
    whole, short = trial.run(), experiments.until_solved(trial).run()
    near = 1.01 * optimum(trial.problem).rmse
    assert short.evaluations < whole.evaluations
    assert short.evaluations_to(near) == whole.evaluations_to(near)
    assert short.rmse == pytest.approx(whole.rmse, rel=2e-8)


def test_what_the_prose_says_of_the_default_fits():
    fit = stored("table_01", "quantity")
    assert fit.reproduced["n"] / fit.published["n"] == pytest.approx(1.001, abs=2e-4)
    runs = stored("against_printed", "origin", "problem")
    here, printed = runs.loc["here"], runs.loc["published"]
    assert (here["at optimum"] == "30 of 30").sum() == 4
    outdoors = "JKM330P 1000 W/m², two diodes"
    assert here.best[outdoors] < printed.best[outdoors]
    scores = stored("like_for_like", "curve", "fit")
    for curve in ("RTC France", "PWP201"):
        assert list(scores.loc[curve].idxmin()) == [controls.THEIRS, controls.OURS]


def test_what_the_prose_says_of_the_default_controls():
    plain = stored("against_pso", "case")
    assert (plain["DEDIWPSO at optimum"] > 2 * plain["PSO at optimum"]).sum() >= 3
    grid = stored_grid("dediwpso")
    works = grid.left_after(2)
    assert set(works["at a bound"]) == {"bounces"} and set(works.draws) == {"for each particle"}
    assert works["speed limit"].max() == 0.1 and grid.window("speed limit") == "0.05"
    pairs = works.groupby(["pull", "speed limit"]).ngroups
    assert pairs < works.pull.nunique() * works["speed limit"].nunique()
    assert grid.missed() == ["conventional PSO"] and grid.window("PSO's inertia") == "0.4"
