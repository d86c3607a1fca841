"""Make a comparison's proofs and runs, and find the speed-ups from those same runs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pvlib_lite.optimizers.baselines import BASELINES
from pvlib_lite.problem import Problem
from pvlib_lite.proof import best_known
from pvlib_lite.report import statistics
from pvlib_lite.report.ideas import DRAWS, Experiment, Score, Side
from pvlib_lite.report.statistics import BEST_KNOWN, MOST_BOXES, PROVED, SOLVED, Optimum
from pvlib_lite.report.study import PURPOSES
from pvlib_lite.runs import Key, Runs, Trial, run_trials

USUAL_POINTS = 50  # a longer curve's proof gets fewer boxes, since each one takes longer


@dataclass
class Machine:
    """Where the runs are made, and with which seeds."""

    seed: int
    jobs: int | None
    scheduler: str | None

    def run_unrecorded(
        self, trials: Mapping[Key, Trial], runs: int, purpose: str = "scoring"
    ) -> dict[Key, Runs]:
        trials = {key: trial.with_shortcuts() for key, trial in trials.items()}
        return run_trials(trials, runs, self.seed + PURPOSES[purpose], self.jobs, self.scheduler)

    def record_tuning(self, experiment: Experiment, sides: Mapping[str, Side], runs: int) -> None:
        """A comparison has no default run to be held to, and so keeps no record."""


class Entry(NamedTuple):
    """One method's runs, with each of its settings that may win the tuning."""

    changes: list[dict[str, Any]]  # the grid's candidates, or no change if it is not tuned
    winners: NDArray[np.intp]  # among those: as the tuning was run, and then in each resample
    runs: dict[int, dict[str, Runs]]  # by candidate and problem

    @property
    def chosen(self) -> dict[str, Runs]:
        return self.runs[self.winners[0]]


def least_rmse(problem: Problem) -> Optimum:
    """The proved optimum, or the best known fit if the proof does not close soon enough."""
    boxes = max(MOST_BOXES * USUAL_POINTS // max(len(problem.curve), USUAL_POINTS), 1)
    found = statistics.optimum(problem, boxes)
    if found.label == PROVED:
        return found
    return Optimum(min(found.rmse, best_known(problem).rmse), BEST_KNOWN)


def lowered(optima: Mapping[str, Optimum], entries: Mapping[str, Entry]) -> dict[str, Optimum]:
    """Where nothing is proved, a run may have found a better fit than was known."""
    lowest = dict(optima)
    for name, (rmse, label) in optima.items():
        if label != PROVED:
            found = min(entry.chosen[name].best.rmse for entry in entries.values())
            lowest[name] = Optimum(min(rmse, found), label)
    return lowest


def goal_of(problem: Problem, least: Optimum, gap: float = statistics.REACHED) -> float:
    """The RMSE that solves a problem. On a curve without noise, any negligible one does."""
    return max(statistics.target(problem, gap, least), statistics.negligible(problem))


def enter(
    side: Side, experiment: Experiment, optima: Mapping[str, Optimum], tuning_runs: int
) -> Entry:
    """Tune one method if that is asked for, and make its runs on every problem."""
    changes: list[dict[str, Any]] = [{}]
    winners = np.zeros(1 + DRAWS, np.intp)
    if tuning_runs:
        rng = np.random.default_rng([experiment.study.seed, PURPOSES["tuning"]])
        changes, winners = side.candidates(), experiment.winners(side, tuning_runs, rng)
    runs = {}
    for k in np.unique(winners):
        trials = {
            name: _ended(side.trial(problem, experiment.budget, changes[k]), optima[name])
            for name, problem in experiment.problems.items()
        }
        runs[k] = experiment.study.run_unrecorded(trials, experiment.runs)
    return Entry(changes, winners, runs)


def is_baseline(trial: Trial) -> bool:
    return isinstance(trial.method, str) and trial.method in BASELINES


def _ended(trial: Trial, least: Optimum) -> Trial:
    """A classical baseline would start again and again, slowly, with nothing left to find."""
    if is_baseline(trial) and least.label == PROVED:
        return trial.until(goal_of(trial.problem, least, SOLVED))
    return trial


def speed_ups(
    entries: Mapping[str, Entry], first: str, experiment: Experiment, tuned: bool
) -> pd.DataFrame:
    """The first method against each other one. There is no row if the first has failed."""
    rng, scores = np.random.default_rng(experiment.study.seed), {}
    for label, (changes, winners, runs) in entries.items():
        each = {k: experiment.resample(results, rng) for k, results in runs.items()}
        scores[label] = Score.of_winners(each, winners), changes[winners[0]]
    others = [label for label in entries if label != first and first in entries]
    rows = [experiment.row(scores, first, other, "tuned" if tuned else "given") for other in others]
    return pd.DataFrame(
        rows, columns=None if rows else ["idea", "without", "speed_up", "low", "high"]
    )
