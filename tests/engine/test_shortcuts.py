"""Shortcuts change no search, are really taken, and never reach a time that is shown."""

import dataclasses

import numpy as np
import pytest

import pvlib_lite as pv
from pvlib_lite import runs
from pvlib_lite.engine.abreast import BATCH, COSTS
from pvlib_lite.engine.shortcuts import COST, HOPELESS, REPEATS, rmse_of_batch, rmse_of_one
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.report import Study, times
from pvlib_lite.runs import Trial
from pvlib_lite.search import start_search

each_objective = pytest.mark.parametrize("objective", ["implicit", "exact"])


def longer(name, diodes, objective):
    """A benchmark with each point twice, since a short implicit cost is never given up."""
    short = benchmark(name, diodes, objective)
    voltage, current = short.curve.voltage.repeat(2), short.curve.current.repeat(2)
    curve = pv.Curve(voltage, current, short.cells_in_series, short.temp_cell)
    return pv.Problem(curve, diodes, objective, short.bounds)


def in_batches(search, rows, to_beat):
    costs = []
    for start in range(0, len(rows), BATCH):
        batch, limits = rows[start : start + BATCH], to_beat[start:]
        search.shortcuts.idle[:] = 0  # so that neither shortcut pauses
        rmse_of_batch(batch, limits, search.table, search.exact, search.room, search.shortcuts)
        costs += search.room[COSTS, : len(batch)].tolist()
    return np.array(costs)


@pytest.mark.parametrize("method", pv.OPTIMIZERS)
@each_objective
@pytest.mark.parametrize(("diodes", "size"), [(1, 6), (2, 150), (3, 20)])
def test_every_optimizer_tries_the_very_same_candidates(method, objective, diodes, size):
    problem, budget = longer("rtc_france", diodes, objective), 20_001
    settings = Trial(problem, method, size=size).settings
    plain, short = (start_search(problem, budget, budget, shortcuts=on) for on in (False, True))
    for search in plain, short:
        pv.OPTIMIZERS[method](search, np.random.default_rng(0), **settings)
    for name in "trail", "history", "tally", "best", "best_cost":
        assert np.array_equal(getattr(plain, name), getattr(short, name)), name


@each_objective
@pytest.mark.parametrize("diodes", [1, 2, 3])
@pytest.mark.parametrize("name", ["rtc_france", "stp6_120_36"])
def test_a_candidate_that_would_only_just_win_is_never_given_up(name, diodes, objective):
    problem, rng = longer(name, diodes, objective), np.random.default_rng(diodes)
    rows = rng.uniform(problem.lower, problem.upper, (20_000, len(problem.names)))
    odd = rng.choice([0, 0, -1, 1e-320, 1e-300, 1e-9, 1e9, 1e300, np.inf, np.nan], rows.shape)
    rows = np.where(rng.random(rows.shape) < 0.1, odd, rows)
    costs, search = problem.costs(rows), start_search(problem, 1, shortcuts=True)
    assert np.array_equal(in_batches(search, rows, np.nextafter(costs, np.inf)), costs)


@each_objective
@pytest.mark.parametrize("miss", [0, 1e-14, -1e-14, 1e-9, -1e-9, 1e-3, -1e-3, 10, -10])
@pytest.mark.parametrize("point", [0, -1])
def test_nor_is_one_whose_whole_error_lies_at_a_probe(miss, point, objective):
    rtc, rng, voltage = benchmark("rtc_france"), np.random.default_rng(0), np.linspace(0, 0.6, 50)
    for x in rng.uniform(rtc.lower, rtc.upper, (40, 5)):
        current = rtc.current(rtc.parameters(x), voltage)
        current[point] += miss
        problem = pv.Problem(pv.Curve(voltage, current, 1, 33), 1, objective, rtc.bounds)
        cost, search = problem.costs(x), start_search(problem, 1, shortcuts=True)
        if abs(miss) > 1e-4:  # the test is sharp: a little less to beat, and it gives up
            assert in_batches(search, x[None], cost * 0.999) == np.inf
        assert in_batches(search, x[None], np.nextafter(cost, np.inf)) == cost


@pytest.mark.parametrize("diodes", [2, 3])
def test_only_an_exact_repeat_is_looked_up(diodes):
    problem = benchmark("rtc_france", diodes)
    search, x = start_search(problem, 1, shortcuts=True), (problem.lower + problem.upper) / 2
    in_batches(search, x[None], np.empty(0))
    memory = search.shortcuts.memory
    memory[:] = memory[np.isfinite(memory[:, COST])]  # so that every slot holds x
    memory[:, COST] = 123
    assert rmse_of_one(x, search.table, False, search.shortcuts) == 123
    neighbours = np.where(np.eye(len(x)), np.nextafter(x, np.inf), x)
    found = in_batches(search, np.vstack([x, neighbours]), np.empty(0))
    assert found.tolist() == [123, *problem.costs(neighbours)]


@each_objective
@pytest.mark.parametrize("wanted", [False, True])
def test_a_run_takes_shortcuts_if_and_only_if_it_is_asked_to(wanted, objective, monkeypatch):
    searches = []

    def spy(*arguments):
        searches.append(start_search(*arguments))
        return searches[-1]

    monkeypatch.setattr(runs, "start_search", spy)
    problem = longer("rtc_france", 1, objective)
    Trial(problem, "pde", 100_000).with_shortcuts(wanted).run()  # long enough to settle
    assert (searches[0].shortcuts.idle[REPEATS] == 0) == wanted
    searches.clear()
    Trial(problem, "pso", 7000, first_inertia=1, last_inertia=1).with_shortcuts(wanted).run()
    assert (searches[0].shortcuts.idle[HOPELESS] == 0) == wanted  # this swarm never settles


@pytest.fixture
def timed(monkeypatch):
    """The runs that are made to be timed. Each seems to take as many seconds as its number."""
    made = []

    def spy(task):
        trial, _, number = task
        made.append((trial.name, number, trial.shortcuts))
        return dataclasses.replace(Trial.run(*task), seconds=number)

    monkeypatch.setattr(times, "run_task", spy)
    return made


def test_a_study_times_runs_that_take_no_shortcut_and_take_turns(timed):
    problem, study = benchmark("rtc_france"), Study("toy", jobs=1, shortcuts=True)
    results = study.run({name: Trial(problem, name, 500) for name in ("de", "pso")}, 12)
    assert all(each.trial.shortcuts for each in results.values())
    assert study.times(results) == study.times(results) == {"de": 4.5, "pso": 4.5}
    assert timed == [(name, k, False) for k in range(10) for name in ("de", "pso")] * times.TRIES


def test_a_rough_time_is_measured_again_before_it_is_shown(timed, monkeypatch):
    trials = {name: Trial(benchmark("rtc_france"), name, 500) for name in ("de", "pso")}
    monkeypatch.setattr(times, "read_times", lambda _: {times.describe(trials["de"]): 123})
    study = Study("toy", shortcuts=True)
    results = study.run(trials, 3)
    assert study.times({"de": results["de"]}) == {"de": 123} and len(timed) == 1
    assert study.times(results) == {"de": 1, "pso": 1}
    assert study.times(study.run(trials, 5)) == {"de": 2, "pso": 2}


def test_an_edited_plain_function_is_timed_afresh():
    study = Study("toy", jobs=1, shortcuts=True)
    trial = Trial(benchmark("rtc_france"), lambda cost, lower, upper, rng: cost(upper))
    for seconds in 1, 2:
        (run,) = study.run({"mine": trial}, 1)["mine"]
        mine = runs.Runs(trial, [dataclasses.replace(run, seconds=seconds)])
        assert study.times({"mine": mine}) == {"mine": seconds}


def test_no_shortcut_is_taken_unless_asked_for_nor_by_a_plain_function():
    trial = Trial(benchmark("rtc_france"), "de", 100)
    assert not Study("toy").run({"de": trial}, 1)["de"].trial.shortcuts
    assert not Trial(trial.problem, print).with_shortcuts().shortcuts
