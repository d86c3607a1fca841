"""The Python way calculates as compiled code does, and shows what a method prints."""

import inspect
import itertools
import math
import sys

import mpmath
import numpy as np
import pytest
from test_edited import RTC, SMALL, cell, notebook, record  # noqa: F401

import pvlib_lite as pv
from pvlib_lite import watch
from pvlib_lite.engine import lanes, python
from pvlib_lite.engine.jit import compiled
from pvlib_lite.engine.slips import Slip
from pvlib_lite.runs import Trial, forget_runs

ODD = [0.0, -0.0, 5e-324, 1e-300, -1e-160, 1.0, -3.0, 1e160, 1e300, -1.7e308, math.inf, math.nan]


def bits(values):
    return [repr(float(value)) for value in values]  # which tells 0 from -0, but no NaNs apart


@compiled
def fused_by_the_processor(x, y, z, results):
    for j in range(0, len(x), 8):
        lanes.store(results, j, lanes.fma(lanes.load(x, j), lanes.load(y, j), lanes.load(z, j)))


def test_the_fused_multiply_add_rounds_once_as_the_processors_does():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(2, 4000)) * 10.0 ** rng.uniform(-170, 160, (2, 4000))
    with np.errstate(all="ignore"):
        z = x * y * rng.choice([-1, -1 - 2.0**-52, 2.0**53, 2.0**-53, 0.7], 4000)
    x, y, z = np.c_[[x, y, z], np.transpose(list(itertools.product(ODD, repeat=3)))].copy()
    ours, theirs = np.empty((2, len(x)))
    python.call(fused_by_the_processor, (x, y, z, ours), {})
    fused_by_the_processor(x, y, z, theirs)
    assert bits(ours) == bits(theirs)
    with mpmath.workprec(200):
        assert lanes._fused(0.1, 10.0, -1.0) == mpmath.mpf(0.1) * 10 - 1 != 0


@compiled
def arithmetic(x, y, n):
    z = x
    z /= y
    return x / y, z, 1 / n, 7 // n, 7 % n, x**2, x**3, y**-2, x**n, math.sqrt(x), math.log(0 * x)


def test_divisions_by_zero_and_powers_come_out_as_in_compiled_code():
    usual = np.random.default_rng(0).uniform(-9, 9, (3000, 2)).tolist()
    for k, (x, y) in enumerate([*itertools.product(ODD[:2] + ODD[5:], ODD[5:7]), *usual]):
        arguments = x, y, k % 6
        assert bits(python.call(arithmetic, arguments, {})) == bits(arithmetic(*arguments))
    assert python.call(arithmetic, (1.0, 0.0, 0), {})[:5] == (math.inf,) * 3 + (0, 0)


def test_source_that_has_changed_since_is_not_what_runs(tmp_path):
    file, names = tmp_path / "halving.py", {}
    file.write_text("def halved(x):\n    return x / 3\n")
    exec(compile("def halved(x):\n    return x / 2\n", str(file), "exec"), names)
    assert python.call(compiled(names["halved"]), (6.0,), {}) == 3


def printing(names, line):
    return cell(f"{SMALL}        {line}\n", names)["mine"]


@pytest.mark.parametrize(
    "line",
    [
        'print(f"at {x[0]:.3g}")',
        'print("at %.3g" % x[0], x.tolist() if x[0] > 0.9 else "", flush=True)',
        'print("at", [float(v) for v in x], budget_left(search), sep=" ")',
        'text = f"at {x[0]:8.3f} A"; print(text)',
    ],
)
def test_many_runs_are_compiled_and_one_shows_a_few_lines(notebook, capsys, line):  # noqa: F811
    forget_runs()
    runs = pv.repeat(RTC, printing(notebook, line), 30, max_evaluations=500)
    *shown, note = capsys.readouterr().out.splitlines()
    assert len(shown) == watch.LINES_OF_MANY and "from one run only" in note
    assert all(line.startswith("at ") and "object" not in line for line in shown)
    assert "tuned" in runs.trial.compiled.versions
    quiet = Trial(RTC, cell(SMALL, notebook)["mine"], 500).in_python()
    assert record(runs[29]) == record(quiet.run(0, 29))


def test_one_run_prints_until_the_page_is_full_and_is_the_same_run(notebook, capsys):  # noqa: F811
    quiet, mine = Trial(RTC, notebook["mine"], 2000), printing(notebook, 'print(f"{x[0]:.3g}")')
    trial = Trial(RTC, mine, 2000)
    for each, lines in (trial, 200), (trial.in_python(), 1000), (trial.in_python(5), 5):
        assert record(each.run()) == record(quiet.run())
        *shown, note = capsys.readouterr().out.splitlines()
        assert len(shown) == lines and f"first {lines} printed" in note and float(shown[0]) < 1
    trial.in_python(2000).run()
    assert len(capsys.readouterr().out.splitlines()) == 2000


def test_a_method_that_prints_seldom_is_not_watched_for_long(notebook, capsys, monkeypatch):  # noqa: F811
    monkeypatch.setattr(watch, "EVALUATIONS_OF_MANY", 100)
    mine = printing(notebook, "if search.tally[0] % 50 == 0: print(search.tally[0])")
    assert pv.repeat(RTC, mine, 2, max_evaluations=1000)[0].evaluations == 1000
    assert capsys.readouterr().out.splitlines()[:-1] == ["50", "100"]


def test_a_function_with_no_source_can_print_too(capsys):
    names = {}
    exec("from pvlib_lite.search import evaluate", names)
    exec("def mine(search, rng): print(f'{1 / 3:.2f}'); evaluate(search, search.upper)", names)
    assert len(pv.repeat(RTC, names["mine"], 3)) == 3
    assert capsys.readouterr().out.splitlines()[:-1] == ["0.33"]


def test_a_breakpoint_stops_in_the_method_and_in_one_run_only(notebook, monkeypatch):  # noqa: F811
    stops = []

    def stop():
        frame = inspect.currentframe().f_back
        stops.append((frame.f_code.co_name, frame.f_lineno, frame.f_locals["share"]))

    monkeypatch.setattr(sys, "breakpointhook", stop)
    mine = printing(notebook, "breakpoint()")
    pv.minimize(RTC, mine, max_evaluations=2)
    pv.repeat(RTC, mine, 9, max_evaluations=3)
    assert stops == [("mine", 7, 0.5)] * 5


def test_python_can_keep_a_list_and_names_the_line_of_a_slip(notebook):  # noqa: F811
    Trial(RTC, printing(notebook, "SHARES.append(x[0])"), 4).in_python().run()
    assert len(notebook["SHARES"]) == 1 + 4
    with pytest.raises(Slip, match=r"line 7: an index is out of range\n    x\[9\] = 0"):
        Trial(RTC, printing(notebook, "x[9] = 0")).in_python().run()
