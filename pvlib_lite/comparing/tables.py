"""A comparison's tables, from the runs of each problem and method."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy import stats

from pvlib_lite.comparing.running import goal_of
from pvlib_lite.contests.scoring import holm
from pvlib_lite.curve import Array
from pvlib_lite.report import statistics, tables
from pvlib_lite.report.statistics import LEVEL, PROVED, Optimum, merge_ties, rounding_noise
from pvlib_lite.runs import Runs

Results = Mapping[str, Mapping[str, Runs]]  # by problem, and then by method
Optima = Mapping[str, Optimum]
WIN, TIE, LOSS, UNDECIDED = "win", "tie", "loss", "undecided"


def every_run(results: Results, optima: Optima) -> pd.DataFrame:
    frames = {}
    for name, label, runs, goal in _each(results, optima):
        frame = frames[name, label] = runs.to_frame()
        frame.insert(2, "solved", runs.rmse <= goal)
        frame.insert(3, "evaluations_to_optimum", [run.evaluations_to(goal) for run in runs])
    return pd.concat(frames, names=["problem", "method"]).reset_index()


def summary(results: Results, optima: Optima) -> pd.DataFrame:
    rows = [
        {"problem": name, "method": label, "objective": runs.problem.objective}
        | statistics.summary(runs)
        | {
            "optimum": optima[name].rmse,
            "proved": optima[name].label == PROVED,
            "solved": (runs.rmse <= goal).mean(),
            "evaluations_per_success": statistics.expected_evaluations(runs, goal),
        }
        for name, label, runs, goal in _each(results, optima)
    ]
    return pd.DataFrame(rows).rename(columns={"min": "best", "max": "worst"})


def parameters(results: Results) -> pd.DataFrame:
    return pd.DataFrame(
        {"problem": name, "method": label, "rmse": runs.best.rmse} | tables.best_fit(runs)
        for name, group in results.items()
        for label, runs in group.items()
    )


def bounds(results: Results) -> pd.DataFrame:
    return pd.DataFrame(
        {"problem": name, "bound": end} | row
        for name, group in results.items()
        for end, row in tables.bounds(next(iter(group.values())).problem).items()
    )


def tests(results: Results, optima: Optima, first: str) -> pd.DataFrame:
    """Rank-sum tests of the first method against the others, corrected on each problem."""
    rows = []
    for name, group in results.items():
        ends = _with_ties(group, optima[name])
        if (own := ends.pop(first, None)) is None:
            break
        found = [statistics.rank_sum(own, theirs, noise=0) for theirs in ends.values()]
        corrected = holm([p for p, _ in found])
        # Only 2 of the ways to order two methods' runs put all of one's before all of the other's.
        least_p = len(ends) * 2 / math.comb(2 * len(own), len(own))
        for label, (alone, lower), p in zip(ends, found, corrected, strict=True):
            if p < LEVEL:
                outcome = WIN if lower else LOSS
            elif least_p >= LEVEL and np.ptp(np.r_[own, ends[label]]) > 0:
                outcome = UNDECIDED
            else:
                outcome = TIE
            rows.append((name, label, steady(p), outcome, steady(alone)))
    return pd.DataFrame(rows, columns=["problem", "method", "p", "outcome", "p_uncorrected"])


def ranks_by_problem(results: Results, optima: Optima) -> pd.DataFrame:
    """The methods ranked by their mean RMSE: a row for each problem. Ties share their ranks."""
    ranks = {}
    for name, group in results.items():
        means = np.array([ends.mean() for ends in _with_ties(group, optima[name]).values()])
        noise = rounding_noise(next(iter(group.values())).problem)
        ranks[name] = dict(zip(group, stats.rankdata(merge_ties(means, noise)), strict=True))
    return pd.DataFrame(ranks).T


def steady(p: float) -> float:
    """A p-value without its last digits, which depend on the system's maths library."""
    return float(f"{p:.9g}")


def _with_ties(group: Mapping[str, Runs], least: Optimum) -> dict[str, Array]:
    """Each method's final RMSEs. All that reach the optimum are made equal, and so are those that
    differ only by rounding noise."""
    problem = next(iter(group.values())).problem
    ends = np.concatenate([runs.rmse for runs in group.values()])
    ends[ends <= goal_of(problem, least)] = least.rmse
    merged = merge_ties(ends, rounding_noise(problem))
    return dict(zip(group, np.split(merged, len(group)), strict=True))


def _each(results: Results, optima: Optima) -> Iterator[tuple[str, str, Runs, float]]:
    for name, group in results.items():
        for label, runs in group.items():
            yield name, label, runs, goal_of(runs.problem, optima[name])
