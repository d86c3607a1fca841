"""The time that a run takes on one core, even where the system counts that in coarse ticks."""

import time
from collections.abc import Callable
from functools import lru_cache

LONGEST_TICK = 0.05  # seconds; those of Windows last 1/64 s


def seconds_of(work: Callable[[], object]) -> float:
    """The thread's own time for some work, which is never 0.

    The truth is less than the thread's count plus one tick, and no more than the wall clock's.
    So the lesser of those is within two ticks of it, and exact if the work has a core to itself.
    """
    tick = _tick(time.thread_time)
    wall, own = time.perf_counter(), time.thread_time()
    work()
    own, wall = time.thread_time() - own, time.perf_counter() - wall
    return max(min(own + tick, wall), time.get_clock_info("perf_counter").resolution)


@lru_cache
def _tick(clock: Callable[[], float]) -> float:
    """A clock's least step. It has to be measured, since Windows claims 100 ns."""
    first, deadline = clock(), time.perf_counter() + LONGEST_TICK
    while (now := clock()) == first:
        if time.perf_counter() > deadline:
            return LONGEST_TICK
    return now - first
