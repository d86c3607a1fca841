"""A method pasted into a cell and changed: its runs, its slips, and the memory of runs."""

import inspect
import itertools
import linecache
import pickle
from types import ModuleType

import cloudpickle
import numpy as np
import pytest

import pvlib_lite as pv
from pvlib_lite import runs
from pvlib_lite.engine import memory, slips
from pvlib_lite.engine.slips import Slip
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.optimizers import pdde
from pvlib_lite.runs import Trial, forget_runs, run_trials

RTC = benchmark("rtc_france")
CELLS = itertools.count()
SMALL = """\
@compiled
def mine(search, rng, share=0.5):
    x = search.lower.copy()
    while budget_left(search):
        fill(x, search, share * rng.random())
        evaluate(search, x)
"""
FILL = """\
@step
def fill(x, search, share):
    for j in range(len(x)):
        x[j] = TOP * search.upper[j] * (1 - share / 2)
"""


def cell(text, names):
    """Run some text as a notebook would."""
    file = f"<cell {next(CELLS)}>"
    linecache.cache[file] = len(text), None, text.splitlines(True), file
    exec(compile(text, file, "exec"), names)
    return names


@pytest.fixture
def notebook():
    names = {"__name__": "__main__", "TOP": 1.0, "SHARES": [0.5]}
    imports = """\
import numpy as np
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.mpa import jump
from pvlib_lite.optimizers.operators import first_generation, pick, swap
from pvlib_lite.search import budget_left, evaluate, evaluate_all
"""
    for text in (
        imports,
        FILL,
        FILL.replace("fill", "mirror"),
        SMALL,
    ):  # the simplex has a mirror too
        cell(text, names)
    return names


@pytest.fixture
def made(monkeypatch):
    """The number of each run that is really made."""
    numbers = []
    monkeypatch.setattr(runs, "run_task", lambda task: numbers.append(task[2]) or Trial.run(*task))
    forget_runs()
    return numbers


def record(run):
    return run.parameters, run.rmse, run.found_at, run.history.tolist()


def test_an_unchanged_copy_gives_the_same_runs():
    mine = cell(inspect.getsource(pdde), {"__name__": "__main__"})["pdde"]
    for problem in RTC, benchmark("rtc_france", 3, "exact"):
        theirs, ours = (Trial(problem, method, 3000, size=50) for method in ("pdde", mine))
        assert ours.with_shortcuts().shortcuts and ours.settings == theirs.settings
        expected, *found = run_trials(
            dict(enumerate([theirs, ours, ours.with_shortcuts()])), 3
        ).values()
        assert all(list(map(record, each)) == list(map(record, expected)) for each in found)
    with pytest.raises(ValueError, match="size must be a whole number of at least 6"):
        Trial(RTC, mine, size=3)
    with pytest.raises(ValueError, match="pdde has no setting 'F'"):
        Trial(RTC, mine, F=1)


@pytest.mark.parametrize("draw", ["rng.permutation(5)", "rng.integers(0, 5, size=5)"])
def test_an_edit_can_draw_in_numpys_other_ways(notebook, draw):
    text = SMALL.replace("rng.random()", f"{draw}[0] / 5")
    assert pv.minimize(RTC, cell(text, notebook)["mine"], max_evaluations=50).evaluations == 50


def test_arrays_that_fit_give_what_numpy_gives(notebook):
    text = """\
@compiled
def arithmetic(rows, x):
    rows += x
    rows *= x[:1]
    rows -= rows[:, :1].copy() / 2
    np.add(rows[0], 1.0, x)
    rows.flat[9] = x.flat[4]
    return rows
"""
    ours = cell(text, notebook)["arithmetic"]
    found, expected = (f(np.eye(2, 5), np.arange(2.0, 7)) for f in (ours, ours.py_func))
    assert found.tolist() == expected.tolist()


def test_runs_come_back_until_a_step_or_a_constant_changes(notebook, made):
    def rmse():
        return pv.repeat(RTC, notebook["mine"], 1, max_evaluations=50).rmse[0]

    before, trial = rmse(), Trial(RTC, notebook["mine"], 50)
    cell("# moved down a line\n" + SMALL, notebook)
    assert rmse() == before and len(made) == 1
    cell(FILL.replace("share / 2", "share"), notebook)
    after = rmse()
    notebook["TOP"] = 0.9
    assert len({before, after, rmse()}) == len(made) == 3
    assert trial.run().rmse == before


def test_a_step_in_a_module_of_the_readers_is_followed_too(notebook):
    helpers = notebook["helpers"] = ModuleType("helpers")
    cell(SMALL.replace("fill(", "helpers.fill("), notebook)
    identities = set()
    for text in FILL, FILL, FILL.replace("@step", ""), FILL.replace("/ 2", ""):
        helpers.fill = cell(text, notebook)["fill"]
        identities.add(Trial(RTC, notebook["mine"]).identity)
    trial = Trial(RTC, notebook["mine"], 50)
    assert len(identities) == 3 and trial.run().evaluations == 50
    sent, again = (pickle.loads(cloudpickle.dumps(trial)) for _ in range(2))
    assert sent.identity == trial.identity and sent.compiled is again.compiled


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("fill(x", "clip(x", 5, "add `from pvlib_lite.optimizers.operators import clip`"),
        ("evaluate(", "evalute(", 6, "did you mean evaluate?"),
        ("evaluate(search, x)", "evaluate(x, search)", 6, "do not suit evaluate(search, x)"),
        ("evaluate(search, x)", "evaluate(search)", 6, "evaluate(search, x)"),
        ("fill(x, search,", "fill(x,", 5, "do not suit fill(x, search, share)"),
        ("fill(x, search,", "mirror(x,", 5, "do not suit mirror(x, search, share)"),
        ("rng.random()", "SHARES[0]", 5, "cannot use the list SHARES from outside"),
        ("evaluate(search, x)", "costs = []", 6, "an empty list holds; use a NumPy array"),
        ("evaluate(search, x)", "[1].append(x)", 6, "a list holds only one kind of value"),
        ("evaluate(search, x)", "x = x + [1.0]", 6, "add(1-D array, list); use a NumPy array"),
        ("evaluate(search, x)", "print(evaluate(search, x))", 6, "a print must not draw"),
        ("evaluate(search, x)", "print(f'{rng.random()}')", 6, "a print must not draw"),
        ("evaluate(search, x)", "mine(search, rng)", 1, "mine must not call itself"),
        ("rng.random()", "np.random.rand()", 5, "draw from rng alone"),
        ("evaluate(search, x)", "import os", 6, "this kind of statement"),
        ("rng.random()", "search.size", 5, "Unknown attribute 'size' of type search"),
        ("rng.random()", "x[share]", 5, "indexing does not work for (1-D array, float)"),
        ("x[j] =", "x[j] = np.zeros(2)[0] +", 4, "a @step cannot create or return an array"),
        ("x[j] =", "x[j + 10**9] =", 4, "an index is out of range"),
        ("x[j] =", "x.flat[10**9] =", 4, "an index is out of range"),
        ("TOP", "x.flat[j + 10**9]", 4, "an index is out of range"),
        ("rng.random()", "np.take_along_axis(x, np.array([9]), 0)[0]", 5, "out of range"),
        ("rng.random()", "rng.choice(5)", 5, "no rng.choice; use rng.permutation"),
        ("evaluate(search, x)", "x += x[:4]", 6, "shapes of these arrays do not match"),
        ("evaluate(search, x)", "x *= np.ones((2, 5))", 6, "shapes of these arrays"),
        ("evaluate(search, x)", "np.add(x, x, x[:4])", 6, "shapes of these arrays"),
        ("evaluate(search, x)", "x = x + x[:4]", 6, "shapes of these arrays"),
        ("evaluate(search, x)", "evaluate(search, x[:3])", 6, "an index is out of range"),
        ("evaluate(search, x)", "evaluate_all(search, np.ones((9, 99)), x)", 6, "out of range"),
        ("evaluate(search, x)", "swap(np.ones((2, 5)), 0, 10**9)", 6, "an index is out of range"),
        ("evaluate(search, x)", "first_generation(-1, search, rng)", 6, "negative dimensions"),
        ("fill(x,", "jump(np.eye(2), np.eye(5), 0.0, 1.0, True, search, rng) #", 5, "a row for"),
        ("fill(x,", "jump(np.eye(9), np.eye(9), 0.0, 1.0, True, search, rng) #", 5, "a column"),
        ("fill(x,", "jump(x, x, 0.0, 1.0, True, search, rng) #", 5, "do not suit jump(moved"),
        ("evaluate(search, x)", "pick(1, rng, 0)", 6, "without an evaluation"),
        ("evaluate(search, x)", "pass", 4, "without an evaluation"),
        ("budget_left(search)", "True", 4, "without an evaluation"),
        ("while budget_left(search)", "for _ in range(10**15)", 4, "without an evaluation"),
    ],
)
def test_a_slip_gets_a_short_message_that_names_its_line(notebook, old, new, line, reason):
    text = (SMALL if old in SMALL else FILL).replace(old, new)
    with pytest.raises(Slip) as caught:
        pv.repeat(RTC, cell(text, notebook)["mine"], 2, max_evaluations=50)
    said, shown = str(caught.value).split("\n")
    assert said.startswith(f"line {line}: ") and reason in said and len(said) < 120
    assert shown.strip() == text.splitlines()[line - 1].strip()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("budget_left(search)", "share > 1", "mine ended without calling `evaluate`"),
        ("share * rng.random()", "-0.1", "photocurrent = 1.05, outside its bounds of 0 to 1"),
        ("evaluate(search, x)", "evaluate(search, x); search.best[0] = 0", "RMSE on record"),
        ("share=0.5", "share", "settings that have defaults"),
    ],
)
def test_a_result_that_cannot_stand_is_refused(notebook, old, new, message):
    with pytest.raises(ValueError, match=message):
        pv.minimize(RTC, cell(SMALL.replace(old, new), notebook)["mine"], max_evaluations=50)


def test_arguments_in_the_wrong_order_quote_the_readers_own_step(notebook):
    text = SMALL.replace("fill(x, search,", "mirror(search, x,")
    with pytest.raises(Slip, match=r"check the call of mirror\(x, search, share\)"):
        pv.minimize(RTC, cell(text, notebook)["mine"], max_evaluations=50)


def test_a_long_message_is_cut_between_words(notebook):
    mine, words = notebook["mine"], "unpronounceable " * 30
    with pytest.raises(Slip) as caught, slips.while_compiling(mine):
        raise TypeError(words)
    assert set(str(caught.value).split("\n")[0].split()[2:]) == {"unpronounceable", "…"}


def test_an_edit_can_print_and_cannot_change_the_problem(notebook, capsys):
    text = SMALL.replace(".copy()", "").replace("@compiled", "") + '        print("tried", x[2])'
    pv.minimize(RTC, cell(text, notebook)["mine"], max_evaluations=2)
    assert capsys.readouterr().out.count("tried 0.") == 2 and RTC.lower[0] == 0


def test_only_the_runs_that_are_missing_are_made(made):
    trials = {"one": Trial(RTC, "de", 200), "its twin": Trial(RTC, pv.OPTIMIZERS["de"], 200)}
    first, second = (run_trials(trials, count, jobs=1)["its twin"] for count in (2, 3))
    assert made == [0, 1, 2] and list(map(record, first)) == list(map(record, second[:2]))
    run_trials(trials, 1, jobs=1, fresh=True)
    run_trials(trials, 1, seed=1, jobs=1)
    assert made[3:] == [0, 0, 0]


def test_whatever_decides_a_run_is_part_of_its_identity():
    curve, trial = RTC.curve, Trial(RTC, "de")
    moved = pv.Curve(curve.voltage, np.nextafter(curve.current, 1), 1, 33, name=curve.name)
    problems = [
        pv.Problem(moved, bounds=RTC.bounds),
        pv.Problem(curve, bounds=RTC.bounds, constants="si"),
        pv.Problem(curve),
        benchmark("rtc_france", 2),
        benchmark("rtc_france", 1, "exact"),
    ]
    trials = [trial, trial.until(1), trial.with_shortcuts(), trial.on_log_scale()]
    trials += [Trial(RTC, "bde"), Trial(RTC, "de", 9), Trial(RTC, "de", scale=0.5)]
    trials += [Trial(problem, "de") for problem in problems]
    assert len({each.identity for each in trials}) == len(trials)
    assert Trial(benchmark("rtc_france"), "de", size=100).identity == trial.identity
    assert Trial(RTC, print).identity is None


def test_a_caller_cannot_spoil_what_is_remembered(made):
    for _ in range(3):
        (run,) = given = pv.repeat(RTC, "de", 1, max_evaluations=200)
        assert record(run) == record(pv.minimize(RTC, "de", max_evaluations=200))
        run.history[:], run.parameters["n"] = 0, 0
        given.clear()
    assert made == [0]


def test_the_runs_unused_for_longest_make_way(made, monkeypatch):
    size = memory._size([pv.minimize(RTC, "de", max_evaluations=200)])
    monkeypatch.setattr(memory, "ROOM", 2.5 * size)
    counts = []
    for seed in 0, 1, 0, 2, 0, 1:
        pv.repeat(RTC, "de", 1, seed, 200)
        counts.append(len(made))
    assert counts == [1, 2, 2, 3, 3, 4]
