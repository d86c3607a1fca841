"""The leading methods with one, two and three diodes, in evaluations and in time.

Times differ from run to run, and SciPy's counts from machine to machine, so the page shows one
stored measurement. It has seeds of its own, on which nothing was chosen.
"""

from itertools import product

import numpy as np
import pandas as pd

from pv_papers.comparison.experiments import IN_LOGS
from pv_papers.comparison.optima import proof_of
from pvlib_lite.contests.scoring import BUDGET, Event
from pvlib_lite.contests.synthetic import OBJECTIVES
from pvlib_lite.folders import FIGURES
from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark
from pvlib_lite.literature.published import PAPERS
from pvlib_lite.report import Study
from pvlib_lite.report.ideas import Score, Side, speed_up

PROJECTION, STOCK = "Variable projection", "SciPy least squares"
SEED, RUNS, FILE = 3_000_000, 5, "diodes_library_runs"
SIDES = {
    PROJECTION: Side("variable_projection"),
    STOCK + IN_LOGS: Side("least_squares"),
    "MADE": Side("made"),
    "EJADE": Side("ejade"),
    **{label + IN_LOGS: Side(key, {"on_log_scale": True}) for key, label in PAPERS.items()},
}
CURVES = {name: label for name, label in BENCHMARKS.items() if "(" not in label}


def runs_of(study: Study, afresh: bool = False) -> pd.DataFrame:
    """A row for each run: the stored ones, unless they are to be made `afresh`."""
    file = FIGURES / "comparison" / f"{FILE}.csv"
    rows = measure() if afresh or not file.exists() else pd.read_csv(file)
    study.save(FILE, rows.set_index("diodes"))
    return rows


def measure(most_diodes: int = 3, curves: dict[str, str] = CURVES) -> pd.DataFrame:
    """The methods take turns on one core, in case the machine's speed drifts."""
    rows = []
    for diodes, name, objective in product(range(1, most_diodes + 1), curves, OBJECTIVES):
        problem = benchmark(name, diodes, objective)
        goal = Event(problem, proof_of(problem).upper, name).goal
        for side in SIDES.values():
            side.trial(problem, 10, {}).run()  # so that no time is spent on compiling
        for number, (label, side) in product(range(RUNS), SIDES.items()):
            run = side.trial(problem, BUDGET, {}).until(goal).run(SEED, number)
            found = run.rmse <= goal, run.evaluations, float(f"{1000 * run.seconds:.3g}")
            rows.append((diodes, f"{curves[name]}, {objective}", label, number, *found))
    return pd.DataFrame(
        rows, columns=["diodes", "problem", "method", "run", "solved", "evaluations", "ms"]
    )


def costs(rows: pd.DataFrame) -> pd.DataFrame:
    """By diodes and method: the runs, the successes, and what was spent for each success."""
    groups = rows.groupby(["diodes", "method"], sort=False)
    table = groups[["solved", "evaluations", "ms"]].sum().assign(runs=groups.size())
    return table.assign(evaluations=table.evaluations / table.solved, ms=table.ms / table.solved)


def lead(rows: pd.DataFrame, method: str, rival: str, cost: str) -> tuple[float, float, float]:
    """The method's speed-up over its rival, in "evaluations" or in "ms", with its interval."""
    rng, scores = np.random.default_rng(SEED), []
    for label in method, rival:
        own = rows[rows.method == label].pivot(index=["diodes", "problem"], columns="run")
        spent, solved = own[cost].to_numpy(float), own.solved.to_numpy(float)
        scores.append(Score.of_runs(spent, solved, rng).pooled())
    return speed_up(*scores)
