"""Optimizers in plain Python: their residuals, their processes, and the progress bar."""

import importlib.util
import io
import os
import sys
import threading

import numpy as np
import pytest
from jupyter_client.manager import run_kernel

import pvlib_lite as pv
from pvlib_lite.engine import parallel, processes
from pvlib_lite.literature.benchmarks import benchmark

RTC = benchmark("rtc_france")
SEEN = []


@pytest.fixture
def eager(monkeypatch):
    """Processes start after the first run, however short it is."""
    monkeypatch.setattr(processes, "WORTH_STARTING", 0)


def guess(cost, lower, upper, rng):
    cost(rng.uniform(lower, upper, (20, 5)))


def rmses(method, jobs, **settings):
    return pv.repeat(RTC, method, 6, jobs=jobs, **settings).rmse.tolist()


@pytest.mark.parametrize("objective", ["implicit", "exact"])
def test_residuals_are_the_problems_and_count_as_evaluations(objective):
    problem = benchmark("rtc_france", 2, objective)

    def look(cost, lower, upper, rng):
        rows = rng.uniform(lower, upper, (3, 7))
        expected = [problem.residuals(problem.parameters(x)) for x in rows]
        assert cost.residuals(rows) == pytest.approx(np.array(expected), rel=1e-9, abs=1e-13)
        assert np.sqrt(np.mean(cost.residuals(rows[0]) ** 2)) == pytest.approx(cost(rows[0]))
        assert np.isposinf(cost.residuals(lower)).all()  # a shunt of 0 Ω

    assert pv.minimize(problem, look).evaluations == 6


def test_a_closure_runs_in_other_processes_with_the_same_results(eager, tmp_path):
    def leave_a_mark(*given):
        (tmp_path / str(os.getpid())).touch()
        cost, lower, upper, rng = given
        cost(rng.uniform(lower, upper, (20, 5)))

    assert rmses(leave_a_mark, 2) == rmses(leave_a_mark, 1)
    assert len(list(tmp_path.iterdir())) > 1


def test_what_an_optimizer_writes_down_is_not_lost(eager):
    enclosed, given = [], []

    def by_closure(*arguments):
        enclosed.append(guess(*arguments))

    def by_setting(*arguments, log):
        log.append(guess(*arguments))

    def by_global(*arguments):
        SEEN.append(guess(*arguments))

    rmses(by_closure, 2), rmses(by_setting, 2, log=given), rmses(by_global, 2)
    assert len(enclosed) == len(given) == len(SEEN) == 6


def test_a_function_that_cannot_be_sent_runs_on_threads(eager):
    lock = threading.Lock()

    def guarded(*arguments):
        with lock:
            guess(*arguments)

    assert rmses(guarded, 2) == rmses(guarded, 1)


def test_a_module_that_other_processes_cannot_import_runs_on_threads(eager, tmp_path, monkeypatch):
    path = tmp_path / "unlisted.py"
    path.write_text("def f(cost, lower, upper, rng):\n    cost(rng.uniform(lower, upper))\n")
    spec = importlib.util.spec_from_file_location("unlisted", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.setitem(sys.modules, "unlisted", module)
    assert rmses(module.f, 2) == rmses(module.f, 1)


@pytest.mark.parametrize(
    ("fail", "kind", "message"),
    [(lambda: 1 / 0, ZeroDivisionError, "by zero"), (lambda: os._exit(1), RuntimeError, "crashed")],
)
def test_a_failure_in_another_process_comes_back(eager, fail, kind, message):
    parent = os.getpid()

    def task(number):
        return number if os.getpid() == parent else fail()

    with pytest.raises(kind, match=message):
        parallel.map_tasks(task, range(6), jobs=2, plain=[task])


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_needs_a_terminal(terminal, monkeypatch):
    class Stream(io.StringIO):
        def isatty(self):
            return terminal

    tqdm = parallel.tqdm
    monkeypatch.setattr(parallel, "tqdm", lambda bar, delay, **options: tqdm(bar, **options))
    monkeypatch.setattr(sys, "stderr", Stream())
    assert parallel.map_tasks(abs, [-1, 2], description="runs") == [1, 2]
    assert ("runs" in sys.stderr.getvalue()) == terminal


def test_a_kernel_knows_a_reader_from_a_program():
    """JupyterLab allows input() in its requests; papermill and nbval do not."""
    code = "from pvlib_lite.engine.parallel import someone_is_watching as w; assert w() is {}"
    with run_kernel() as client:
        for live in (True, False):
            reply = client.execute_interactive(code.format(live), allow_stdin=live, timeout=120)
            assert reply["content"]["status"] == "ok"


def test_sliders_are_made_for_a_reader_and_never_for_a_program():
    """papermill can hang on a cell that opens an output widget."""
    code = "from pvlib_lite.report import sliders; sliders(lambda x=3: display(int(x)), x=(0, 5))"
    with run_kernel() as client:
        for live in (False, True):
            sent = []
            client.execute_interactive(code, allow_stdin=live, output_hook=sent.append, timeout=120)
            assert any(message["msg_type"] == "comm_open" for message in sent) == live
            assert any(message["content"].get("data") == {"text/plain": "3"} for message in sent)
