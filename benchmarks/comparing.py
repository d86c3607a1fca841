"""What `pv.compare` costs beyond its runs and proofs, and how that grows with the runs.

Each figure is taken in a process of its own, so that no run or proof is remembered. It leaves out
importing and compiling, and is in processor time, which other work on the machine disturbs less.
"""

import subprocess
import sys
import time

import psutil

import pvlib_lite as pv
from pvlib_lite.report.ideas import common_problems

METHODS = ["pde", "dediwpso", "impa", "deim", "pdde"]
RUNS, BUDGET = 30, 10_000  # short runs, beside which any overhead shows the more


def bare(problems: list[pv.Problem], runs: int) -> None:
    for problem in problems:
        pv.certify(problem)
        for method in METHODS:
            pv.repeat(problem, method, runs, 0, BUDGET)


def whole(problems: list[pv.Problem], runs: int) -> None:
    repr(pv.compare(METHODS, problems, runs, BUDGET))


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measured(way: str, runs: int) -> list[float]:
    """The seconds and the megabytes."""
    output = subprocess.check_output([sys.executable, __file__, way, str(runs)], text=True)
    return [float(word) for word in output.split()]


if __name__ == "__main__" and sys.argv[1:]:
    work = {"bare": bare, "whole": whole}[sys.argv[1]]
    work([pv.benchmark("photowatt_pwp201_26")], 1)  # compiles
    started = time.process_time()
    work(list(common_problems().values()), int(sys.argv[2]))
    print(time.process_time() - started, peak_megabytes())
elif __name__ == "__main__":
    (peer, _), (ours, _) = measured("bare", RUNS), measured("whole", RUNS)
    print(f"Five methods, ten problems, {RUNS} runs: {ours:.1f} s, or {ours / peer:.2f} of the")
    print("time that the same runs and proofs take through `repeat` and `certify`.")
    longer, memory = measured("whole", 10 * RUNS)
    print(f"Ten times the runs take {longer / ours:.1f} times as long, and {memory:.0f} MB.")
