"""A run's time, on a system that counts a thread's time in ticks as Windows does."""

import math
import time
from types import SimpleNamespace

import pytest

import pvlib_lite as pv
from pvlib_lite.engine import clock


def test_no_run_takes_no_time_when_ticks_last_a_64th_of_a_second(monkeypatch):
    fine = time.thread_time
    monkeypatch.setattr(time, "thread_time", lambda: math.floor(64 * fine()) / 64)
    runs = pv.repeat(pv.Problem(pv.load_curve("rtc_france")), "de", 40, 64, 200)
    assert all(run.seconds > 0 for run in runs) and len({run.seconds for run in runs}) > 10


@pytest.mark.parametrize("tick", [1e-6, 1 / 64])
@pytest.mark.parametrize("working", [0.001, 0.02, 3.0])
@pytest.mark.parametrize("waiting", [0, 5.0])
def test_the_time_is_that_of_the_work_and_not_of_waiting(monkeypatch, tick, working, waiting):
    spent = SimpleNamespace(own=0.0, wall=0.0)

    def pass_time(own, others=0.0):
        spent.own, spent.wall = spent.own + own, spent.wall + own + others

    def thread_time():
        pass_time(1e-6)
        return math.floor(spent.own / tick) * tick

    clocks = {"thread_time": thread_time, "perf_counter": lambda: spent.wall}
    monkeypatch.setattr(clock, "time", SimpleNamespace(**vars(time) | clocks))
    seconds = clock.seconds_of(lambda: pass_time(working, waiting))
    assert seconds == pytest.approx(working, abs=1e-5 + (2 * tick if waiting else 0))
