"""The first use beside an earlier commit, and the other ways beside the tuned. Times are CPU times.

A shared machine's speed drifts, so the two sides of each ratio run at once, on the same core.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean, median

import nbformat

from pvlib_lite.commands.batch.notebook import all_notebooks
from pvlib_lite.folders import DATA, ROOT
from pvlib_lite.literature.published import PAPERS

EARLIER = "87d25be"
SETUP = "import pvlib_lite as pv; p = pv.Problem(pv.load_curve('rtc_france'))\n"
WORK = {
    "Import, and one P-DE run": ["-c", SETUP + "pv.minimize(p, 'pde')"],
    "Import, and a short run of all 21 optimizers": [
        "-c",
        SETUP + "for method in pv.OPTIMIZERS: pv.minimize(p, method, 0, 100)",
    ],
    "`pvlib-lite check`": ["-m", "pvlib_lite", "check", "rtc_france", "--rmse", "9.8602e-4"],
    "`pvlib-lite fit`": ["-m", "pvlib_lite", "fit", str(DATA / "curves/rtc_france.csv")],
}
# It pastes what a notebook shows. The original is loaded, so none of its steps can be reused.
EDIT = f"""{SETUP}
import sys, time
method, cell = sys.argv[1], {{}}
pv.minimize(p, method)
exec(sys.argv[2], cell)
started = time.process_time()
pv.minimize(p, cell[method], 0, 100)
took = time.process_time() - started
runs = [[pv.minimize(p, m, seed) for m in (cell[method], method)] for seed in range(41)]
print(took, sorted(copy.seconds / original.seconds for copy, original in runs)[20])
"""
# It prints the seconds that an evaluation takes in each optimizer, once that is compiled.
SEARCHES = f"""{SETUP}
import sys
from pvlib_lite.runs import Trial
for method in pv.OPTIMIZERS:
    trial = Trial(p, method, int(sys.argv[1]))
    trial = trial.in_python() if "in_python" in sys.argv else trial
    print(min(trial.run().seconds for _ in range(int(sys.argv[2]))) / trial.max_evaluations)
"""
PLAIN = {"PVLIB_LITE_COMPILER": "plain"}
WAYS = {  # the arguments of SEARCHES, and the environment
    "Plain": (["50000", "5"], PLAIN),
    "`in_python()`": (["2000", "2", "in_python"], {}),
    "`NUMBA_DISABLE_JIT=1`": (["500", "1"], {"NUMBA_DISABLE_JIT": "1"}),
}


def python(
    arguments: list[str], checkout: Path = ROOT, cache: str = "", **variables: str
) -> tuple[float, bytes]:
    """The seconds that a new process takes, and what it prints. By default its cache is empty."""
    with tempfile.TemporaryDirectory() as empty:
        settings = os.environ | {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": cache or empty}
        settings |= variables
        command = [sys.executable, *arguments]
        with subprocess.Popen(command, cwd=checkout, env=settings, stdout=subprocess.PIPE) as child:
            printed = child.stdout.read()
            _, status, used = os.wait4(child.pid, 0)
    if status:
        raise subprocess.CalledProcessError(status, command)
    return used.ru_utime + used.ru_stime, printed


def beside(arguments: list[str], other: Callable[[], tuple]) -> tuple[float, tuple]:
    """Our mean seconds, starting afresh for as long as the other side runs, and what that gives."""
    with ThreadPoolExecutor() as pool:
        running, seconds = pool.submit(other), []
        while not (seconds and running.done()):
            seconds.append(python(arguments)[0])
    return mean(seconds), running.result()


def shown_source(method: str) -> str:
    cells = nbformat.read(all_notebooks()[method].path, as_version=4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    texts = (output.get("data", {}).get("text/markdown", "") for output in outputs)
    return next(t for t in texts if f"def {method}(" in t).removeprefix("```python").strip("`")


def other_ways(cache: str) -> None:
    print("\n| In the plain way | First time (s) | Over the tuned way's | Once compiled (s) |")
    print("|---" * 4 + "|")
    for label, arguments in WORK.items():
        tuned, (first, _) = beside(arguments, partial(python, arguments, cache=cache, **PLAIN))
        again = python(arguments, cache=cache, **PLAIN)[0]
        print(f"| {label} | {first:.1f} | {first / tuned:.1f} | {again:.1f} |")
    print("\n| Way | An evaluation, over the tuned way's: median | Least | Most |")
    print("|---" * 4 + "|")
    for way, (arguments, variables) in WAYS.items():
        tuned = python(["-c", SEARCHES, "50000", "5"], cache=cache)[1].split()
        other = python(["-c", SEARCHES, *arguments], cache=cache, **variables)[1].split()
        ratios = [float(a) / float(b) for a, b in zip(other, tuned, strict=True)]
        print(f"| {way} | {median(ratios):.3g} | {min(ratios):.3g} | {max(ratios):.3g} |")


def main(folder: Path) -> None:
    earlier, cache = folder / EARLIER, str(folder / "cache")
    subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, earlier], check=True)
    subprocess.run(["git", "-C", earlier, "checkout", "-q", EARLIER], check=True)
    print(f"| Work | First time (s) | At {EARLIER} (s) | Ratio | Once compiled (s) |")
    print("|---" * 5 + "|")
    for label, arguments in WORK.items():
        first, (then, _) = beside(arguments, partial(python, arguments, earlier))
        _, again = (python(arguments, cache=cache)[0] for _ in range(2))
        print(f"| {label} | {first:.1f} | {then:.1f} | {first / then:.2f} | {again:.1f} |")
    print("\n| A pasted copy of | Compiles in (s) | Over a first fit | Run, over the original's |")
    print("|---" * 4 + "|")
    for method in PAPERS:
        edit = partial(python, ["-c", EDIT, method, shown_source(method)], cache=cache)
        fit, (_, printed) = beside(WORK["`pvlib-lite fit`"], edit)
        took, ratio = map(float, printed.split())
        print(f"| `{method}` | {took:.1f} | {took / fit:.2f} | {ratio:.2f} |")
    other_ways(cache)


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
