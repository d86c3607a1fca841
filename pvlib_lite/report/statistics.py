"""Summaries and tests of repeated runs."""

import hashlib
import math
from typing import NamedTuple

import numpy as np
from scipy import stats

from pvlib_lite.curve import Array
from pvlib_lite.problem import Problem, require_problem
from pvlib_lite.proof import Certificate, certify
from pvlib_lite.runs import Runs, Trial

REACHED = 1e-5  # a run has reached the optimum if its RMSE is within this share of it
VISIBLE = 0.01  # within this share of the optimum, a run looks converged on a paper's plot
SOLVED = 1e-8  # of the optimum: a thousand times finer than any verdict looks
MATTERS = 1.25  # the smallest speed-up, or slowing, that would change a user's choice
MOST_BOXES = 20_000  # of a proof; a count and not a time, so that every machine agrees
LEVEL = 0.05  # of every significance test
PROVED, BEST_KNOWN = "proved optimum", "best known"


class Optimum(NamedTuple):
    rmse: float
    label: str


_proofs: dict[tuple[str, int], Certificate] = {}


def fingerprint(problem: Problem) -> str:
    """Equal for two problems with the same points, model, objective and bounds."""
    require_problem(problem)
    curve, model = problem.curve, [problem.thermal_voltage, problem.objective == "exact"]
    numbers = np.r_[curve.voltage, curve.current, problem.lower, problem.upper, model]
    return hashlib.sha256(numbers.tobytes()).hexdigest()[:12]


def proof_of(problem: Problem, most_boxes: int = MOST_BOXES) -> Certificate:
    key = fingerprint(problem), most_boxes
    if key not in _proofs:
        _proofs[key] = certify(problem, time_limit=None, max_boxes=most_boxes)
    return _proofs[key]


def optimum(problem: Problem, most_boxes: int = MOST_BOXES) -> Optimum:
    """The least RMSE within the bounds: proved, unless the proof does not close in time."""
    proof = proof_of(problem, most_boxes)
    return Optimum(proof.upper, PROVED if proof.proved else BEST_KNOWN)


def negligible(problem: Problem) -> float:
    """A gap in RMSE, in A, that no measurement could show: a billionth of the largest current."""
    return 1e-9 * float(np.abs(problem.curve.current).max())


def rounding_noise(problem: Problem) -> float:
    """RMSEs closer than this, in A, are equal: some 50 roundings of the largest current."""
    return 1e-14 * float(np.abs(problem.curve.current).max())


def summary(runs: Runs) -> dict[str, float]:
    rmse = runs.rmse
    spread = float(rmse.std(ddof=1)) if len(rmse) > 1 else 0.0
    return {"min": rmse.min(), "mean": rmse.mean(), "max": rmse.max(), "sd": spread}


def target(problem: Problem, gap: float = REACHED, least: Optimum | None = None) -> float:
    """The RMSE that is a share `gap` above the optimum, or above `least` if that is given."""
    return (least or optimum(problem)).rmse * (1 + gap) + rounding_noise(problem)


def successes(runs: Runs) -> int:
    """How many of the runs reached the optimum."""
    return int((runs.rmse <= target(runs.problem)).sum())


def evaluations_to(runs: Runs, gap: float = REACHED) -> Array:
    """The evaluations that each run took to come within a share `gap` of the optimum, or ∞."""
    goal = target(runs.problem, gap)
    return np.array([run.evaluations_to(goal) for run in runs])


def spent_on(goal: float, runs: Runs) -> Array:
    """The evaluations that each run spent until it got down to the RMSE `goal`, or ended."""
    return np.array([min(run.evaluations_to(goal), run.evaluations) for run in runs], dtype=float)


def expected_evaluations(runs: Runs, goal: float | None = None) -> float:
    """The evaluations that all runs spent short of the optimum, or of the RMSE `goal`, for each
    run that reached it."""
    goal = goal or target(runs.problem)
    solved = int((runs.rmse <= goal).sum())
    return float(spent_on(goal, runs).sum()) / solved if solved else math.inf


def score(runs: Runs) -> dict[str, float | str]:
    """`summary`, with the count of runs that reached the optimum."""
    return {**summary(runs), "at optimum": f"{successes(runs)} of {len(runs)}"}


def merge_ties(values: Array, noise: float) -> Array:
    """The values, with each one that is within `noise` of a smaller one's group set equal to it."""
    merged, floor = np.array(values, dtype=float), -math.inf
    for i in np.argsort(merged, kind="stable"):
        floor = merged[i] if merged[i] > floor + noise else floor
        merged[i] = floor
    return merged


def rank_sum(
    values: Array, others: Array, noise: float, alternative: str = "two-sided"
) -> tuple[float, bool]:
    """The p-value of the Wilcoxon rank-sum (Mann-Whitney) test, with `noise` as a tie, and whether
    `values` tend to be the smaller."""
    merged = merge_ties(np.r_[values, others], noise)
    if np.ptp(merged) == 0:
        return 1.0, False
    test = stats.mannwhitneyu(*np.split(merged, [len(values)]), alternative=alternative)
    return float(test.pvalue), bool(2 * test.statistic < len(values) * len(others))


def p_smaller(values: Array, others: Array, noise: float) -> float:
    """The one-sided Mann-Whitney p-value that `values` are smaller, with `noise` as a tie."""
    p, _ = rank_sum(values, others, noise, "less")
    return float(f"{p:.6g}")  # its last digits depend on the system's maths library


def friedman(ranks: Array) -> float:
    """The p-value of Friedman's test, from a row of ranks for each problem. It is NaN without two
    problems and three methods."""
    if ranks.shape[0] < 2 or ranks.shape[1] < 3:
        return math.nan
    if np.ptp(ranks) == 0:
        return 1.0
    return float(stats.friedmanchisquare(*ranks.T).pvalue)


def p_lower(runs: Runs, rival: Runs) -> float:
    """The p-value that `runs` end lower, with rounding noise as ties. A win needs more than this:
    see `rules.lower`."""
    return p_smaller(runs.rmse, rival.rmse, rounding_noise(runs.problem))


def until_solved(trial: Trial, gap: float = SOLVED) -> Trial:
    """The same trial, but a run ends when it has nothing left to find, which saves time."""
    return trial.until(float(f"{optimum(trial.problem).rmse * (1 + gap):.9e}"))
