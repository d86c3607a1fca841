"""How long trials take. No two runs agree on that, so a notebook shows one stored measurement."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from pvlib_lite.engine.parallel import map_tasks
from pvlib_lite.report.statistics import fingerprint
from pvlib_lite.runs import Runs, Trial, run_task

TIMES = ("times.csv", "times_here.csv")  # they describe a machine, and are no results
TIMED_RUNS = 10  # of each trial, for a time that is shown
TRIES = 5  # of each run, for a time that is stored. A busy machine only adds, so the least counts.


def describe(trial: Trial) -> str:
    """All that decides how much work a trial is."""
    settings = " ".join(f"{name}={value}" for name, value in trial.settings.items())
    problem = f"{trial.problem.curve.name} {fingerprint(trial.problem)}"
    until = f" until {trial.goal}" if trial.goal > -np.inf else ""
    name = trial.name if isinstance(trial.method, str) else f"{trial.name} (your own)"
    name += " on a log scale" if trial.log_floor else ""
    return f"{problem} {name} {trial.max_evaluations} {settings}{until}"


def plan_of(trial: Trial) -> str:
    """The same without the RMSE at which its runs end early, which changes no result."""
    return describe(trial).partition(" until ")[0]


def measure(
    results: Mapping[str, Runs],
    most_runs: int,
    seed: int,
    jobs: int | None,
    scheduler: str | None,
    tries: int = 1,
) -> dict[str, float]:
    """The median seconds of one core that a run of each trial takes, to three digits.

    Shortcuts save some methods more time than others, so up to `most_runs` of the runs that took
    them are made again without. The trials take turns, in case the machine's speed drifts.
    """
    trials = {name: runs.trial.with_shortcuts(False) for name, runs in results.items()}
    again = [name for name, runs in results.items() if runs.trial.shortcuts]
    turns = [(name, k) for k in range(most_runs) for name in again if k < len(results[name])]
    tasks = [(trials[name], seed, k) for name, k in turns] * tries
    scheduler = scheduler if tasks else None  # no need to call on a cluster for nothing
    ran = map_tasks(run_task, tasks, jobs=jobs, scheduler=scheduler, description="timing")
    timed = {name: [] if name in again else [r.seconds for r in results[name]] for name in results}
    for place, (name, _) in enumerate(turns):
        timed[name].append(min(run.seconds for run in ran[place :: len(turns)]))
    return {name: float(f"{np.median(seconds):.3g}") for name, seconds in timed.items()}


def read_times(file: Path) -> dict[str, float]:
    return pd.read_csv(file, index_col="trial").seconds.to_dict() if file.exists() else {}


def as_csv(times: Mapping[str, float]) -> bytes:
    column = pd.Series(times, name="seconds").rename_axis("trial")
    return column.to_csv(lineterminator="\n").encode()
