"""Is a paper's idea what helps? Run its method with the idea and without it, at equal budgets.

A side's cost is the evaluations that it spends for each run that reaches the optimum, failures
included. The speed-up is the cost without the idea over the cost with it.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pvlib_lite.curve import Array, Mask
from pvlib_lite.engine import interrupts
from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark
from pvlib_lite.problem import Problem
from pvlib_lite.report.claims import kind_of
from pvlib_lite.report.notation import worded
from pvlib_lite.report.statistics import MATTERS, spent_on, target
from pvlib_lite.runs import Key, Method, Runs, Trial

BUDGET = 100_000  # evaluations in a run on the common problems
DRAWS = 2000  # resamples behind an interval
AT_ONCE = 100  # of those resamples, so that many runs need little memory
# Resampling fewer runs, in all or on each problem, gives an interval that is far too narrow.
FEWEST_RUNS, FEWEST_ON_EACH = 5, 3
LIKELY = 0.025  # a setting is scored if it wins the tuning in this share of the resamples
UNSEEN = 3.7  # the most successes that chance could hide behind a count of none
HELPS, HURTS, LEVEL, UNDECIDED = "helps", "hurts", "no difference that matters", "undecided"


class Side(NamedTuple):
    """A method, its settings, and the values to try when it is tuned.

    Parameters
    ----------
    method : str or function
        A built-in method's name, an edited copy of one, or a plain function.
    settings : dict, optional
        The method's keyword arguments. With ``"on_log_scale": True`` it searches over ln I0.
    grid : dict, optional
        The values to try for each setting, in every combination. Settings that move together
        share a key, as a tuple of their names.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> pv.Side("de", {"size": 30}, grid={"scale": [0.5, 0.8]}).candidates()
    [{'scale': 0.5}, {'scale': 0.8}]
    """

    method: Method
    settings: Mapping[str, Any] = {}
    grid: Mapping[str | tuple[str, ...], Sequence[Any]] = {}

    def candidates(self) -> list[dict[str, Any]]:
        """Every combination of the grid's values."""
        keys = [(key,) if isinstance(key, str) else key for key in self.grid]
        return [
            {name: value for names, value in zip(keys, point, strict=True) for name in names}
            for point in itertools.product(*self.grid.values())
        ]

    def trial(self, problem: Problem, budget: int, change: Mapping[str, Any]) -> Trial:
        """The method on one problem, with a `change` to its settings."""
        settings = {**self.settings, **change}
        on_log_scale = settings.pop("on_log_scale", False)
        trial = Trial(problem, self.method, budget, **settings)
        return trial.on_log_scale() if on_log_scale else trial


class Runner(Protocol):
    """What makes an experiment's runs. In a notebook it is the `Study`."""

    seed: int

    def run_unrecorded(
        self, trials: Mapping[Key, Trial], runs: int, purpose: str = "scoring"
    ) -> dict[Key, Runs]: ...

    def record_tuning(
        self, experiment: "Experiment", sides: Mapping[str, Side], runs: int
    ) -> None: ...


class Score(NamedTuple):
    """What one side spent and solved on each problem: as run in row 0, then in each resample."""

    spent: Array
    solved: Array

    @staticmethod
    def of_runs(spent: Array, solved: Array | Mask, rng: np.random.Generator) -> "Score":
        """From each run's cost and success, with a row for each problem."""
        rows, runs = np.arange(len(spent))[:, None], spent.shape[1]
        sums = []
        for first in range(0, 1 + DRAWS, AT_ONCE):
            picks = rng.integers(runs, size=(min(AT_ONCE, 1 + DRAWS - first), *spent.shape))
            if first == 0:
                picks[0] = np.arange(runs)
            sums.append((spent[rows, picks].sum(axis=2), solved[rows, picks].sum(axis=2)))
        return Score(*map(np.concatenate, zip(*sums, strict=True)))

    @staticmethod
    def of_winners(scores: Mapping[int, "Score"], winners: NDArray[np.intp]) -> "Score":
        """Each row from the setting that won that resample of the tuning."""
        spent = np.array([scores[k].spent[draw] for draw, k in enumerate(winners)])
        solved = np.array([scores[k].solved[draw] for draw, k in enumerate(winners)])
        return Score(spent, solved)

    def pooled(self) -> "Score":
        return Score(self.spent.sum(axis=1), self.solved.sum(axis=1))

    def on(self, problem: int) -> "Score":
        return Score(self.spent[:, problem], self.solved[:, problem])

    def cost(self, least_solved: float = 0) -> Array:
        with np.errstate(divide="ignore"):
            return self.spent / np.maximum(self.solved, least_solved)


@cache
def common_problems() -> dict[str, Problem]:
    """Five measured curves with one diode and with two, in the literature's bounds and with n
    from 1 to 2. The PWP201 counts once."""
    usual = {label: benchmark(name) for name, label in BENCHMARKS.items() if "(" not in label}
    return {
        f"{label}, {model}": Problem(each.curve, diodes, "implicit", {**each.bounds, "n": (1, 2)})
        for label, each in usual.items()
        for diodes, model in ((1, "one diode"), (2, "two diodes"))
    }


class Experiment:
    """Some problems, a budget, and the runs that each side gets on each problem.

    A run ends at its problem's optimum, or at the RMSE `goal` if that is given, for all the
    problems or for each by its name.
    """

    def __init__(
        self,
        study: Runner,
        problems: Mapping[str, Problem],
        budget: int,
        runs: int,
        goal: float | Mapping[str, float] | None = None,
    ) -> None:
        self.study, self.problems, self.budget, self.runs = study, problems, budget, runs
        given = goal if isinstance(goal, Mapping) else dict.fromkeys(problems, goal)
        self.goals = {name: given[name] or target(problem) for name, problem in problems.items()}

    @interrupts.briefly()
    def compare(self, sides: Mapping[str, Side], tuning_runs: int = 0) -> pd.DataFrame:
        """The first side against each of the others: as they stand, and tuned alike if they are
        given `tuning_runs` for each setting and problem."""
        if len(sides) < 2:
            raise ValueError(
                f"a comparison needs two sides or more, but got {list(sides)}; "
                "sides that share a label count as one"
            )
        if tuning_runs:
            require_equal_grids(sides)
            self.study.record_tuning(self, sides, tuning_runs)
        rng, (idea, *others) = np.random.default_rng(self.study.seed), sides
        scored: dict[str, dict[str, tuple[Score, dict[str, Any]]]] = {}
        scored["paper"] = {name: (self._score(side, {}, rng), {}) for name, side in sides.items()}
        if tuning_runs:
            scored["tuned"] = {n: self._tuned(side, tuning_runs, rng) for n, side in sides.items()}
        return pd.DataFrame(
            self.row(scores, idea, other, settings)
            for other in others
            for settings, scores in scored.items()
        )

    def winners(self, side: Side, runs: int, rng: np.random.Generator) -> NDArray[np.intp]:
        """Which of the side's candidates wins a tuning on seeds of its own: first as it was run,
        and then in each resample, so that the tuning's luck is in the result. If no run reaches
        the optimum, the candidate that comes nearest wins."""
        costs, misses = [], []
        for candidate in side.candidates():
            results = self._run(side, candidate, runs, "tuning")
            costs.append(self.resample(results, rng).pooled().cost())
            misses.append(self._miss(results))
        none_arrives = np.isinf(costs).all(axis=0)
        winners = np.where(none_arrives, np.argmin(misses), np.argmin(costs, axis=0))
        likely = np.bincount(winners)[winners] >= LIKELY * DRAWS
        return np.where(likely, winners, winners[0])

    def resample(self, results: Mapping[str, Runs], rng: np.random.Generator) -> Score:
        """The score of each problem's runs. What a run spent after its goal does not count."""
        spent = np.array([spent_on(self.goals[name], runs) for name, runs in results.items()])
        solved = np.array([runs.rmse <= self.goals[name] for name, runs in results.items()])
        return Score.of_runs(spent, solved, rng)

    def row(
        self,
        scores: Mapping[str, tuple[Score, dict[str, Any]]],
        idea: str,
        other: str,
        settings: str,
    ) -> dict[str, Any]:
        """A row of ideas.csv, from each side's score and the settings that won its tuning."""
        (with_it, tuned_with), (without, tuned_without) = scores[idea], scores[other]
        runs = self.runs * len(self.problems)
        ratio, low, high = self._speed_up(with_it.pooled(), without.pooled(), runs)
        each = {
            name: self._speed_up(with_it.on(k), without.on(k), self.runs)
            for k, name in enumerate(self.problems)
        }
        against = [n for n, ends in each.items() if (ends[2] < 1 if ratio > 1 else ends[1] > 1)]
        return {
            "idea": idea,
            "without": other,
            "settings": settings,
            "runs": runs,
            "solved_with": round(with_it.solved[0].sum() / runs, 3),
            "solved_without": round(without.solved[0].sum() / runs, 3),
            "speed_up": ratio,
            "low": low,
            "high": high,
            "answer": answer(low, high),
            "other_way": "; ".join(against),
            "budget": self.budget,
            "data": kind_of(*(problem.curve for problem in self.problems.values())),
            "tuned_with": worded(tuned_with),
            "tuned_without": worded(tuned_without),
        }

    def _speed_up(self, with_it: Score, without: Score, runs: int) -> tuple[float, float, float]:
        ratio, low, high = speed_up(with_it, without)
        enough = runs >= FEWEST_RUNS and self.runs >= FEWEST_ON_EACH
        return (ratio, low, high) if enough else (ratio, 0.0, math.inf)

    def _tuned(
        self, side: Side, runs: int, rng: np.random.Generator
    ) -> tuple[Score, dict[str, Any]]:
        candidates, winners = side.candidates(), self.winners(side, runs, rng)
        scores = {k: self._score(side, candidates[k], rng) for k in np.unique(winners)}
        return Score.of_winners(scores, winners), candidates[winners[0]]

    def _score(self, side: Side, change: dict[str, Any], rng: np.random.Generator) -> Score:
        return self.resample(self._run(side, change, self.runs, "scoring"), rng)

    def _run(self, side: Side, change: dict[str, Any], runs: int, purpose: str) -> dict[str, Runs]:
        trials = {
            name: side.trial(problem, self.budget, change).until(self.goals[name])
            for name, problem in self.problems.items()
        }
        return self.study.run_unrecorded(trials, runs, purpose)

    def _miss(self, results: Mapping[str, Runs]) -> float:
        """How far above their goals the runs end, as the mean logarithm of the ratio."""
        ratios = [runs.rmse / self.goals[name] for name, runs in results.items()]
        return float(np.log(np.maximum(ratios, 1)).mean())


def require_equal_grids(sides: Mapping[str, Side]) -> None:
    sizes = {label: len(side.candidates()) for label, side in sides.items()}
    if len(set(sizes.values())) > 1:
        found = ", ".join(f"{label} has {size}" for label, size in sizes.items())
        raise ValueError(
            f"equal tuning needs the same number of settings in every side's grid, but {found}"
        )


def speed_up(with_it: Score, without: Score) -> tuple[float, float, float]:
    """The speed-up and its 95% interval, to three digits. It is NaN if neither side arrives."""
    if not (with_it.solved[0] or without.solved[0]):
        return math.nan, 0.0, math.inf
    ratio = without.cost()[0] / with_it.cost()[0]
    # Resampling cannot find a success among none, so each end allows for those that chance hid.
    low = np.sort((without.cost(UNSEEN) / with_it.cost())[1:])[round(0.025 * DRAWS)]
    high = np.sort((without.cost() / with_it.cost(UNSEEN))[1:])[-round(0.025 * DRAWS) - 1]
    ratio, low, high = (float(f"{x:.3g}") for x in (ratio, min(low, ratio), max(high, ratio)))
    return ratio, low, high


def answer(low: float, high: float) -> str:
    """The whole interval must lie on one side of the smallest effect that matters."""
    if low > MATTERS:
        return HELPS
    if high < 1 / MATTERS:
        return HURTS
    return LEVEL if low >= 1 / MATTERS and high <= MATTERS else UNDECIDED
