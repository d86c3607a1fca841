"""What released notebooks call in `pv_papers`, and today's do not.

Their experiments still run. Where they asked for a paragraph on readings that are no longer tried,
they get a plain count of the runs that they pass in.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import ModuleType
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvlib_lite.literature.benchmarks import BENCHMARKS
from pvlib_lite.optimizers import LABELS
from pvlib_lite.report import Study, about, listed, plots
from pvlib_lite.report.readings import OWN, changed
from pvlib_lite.report.statistics import score, successes, until_solved
from pvlib_lite.runs import Runs

LINEAR = "PSO's inertia falling from 0.9 to 0.4"


def count(*results: Any) -> str:
    """How often each method reaches the optimum, over all the runs that are given."""
    by_method: dict[str, list[Runs]] = {}
    for runs in {id(runs): runs for runs in _runs_in(results)}.values():
        by_method.setdefault(LABELS.get(runs.trial.name, runs.trial.name), []).append(runs)
    parts = [
        f"{name} in {sum(map(successes, sets))} of {sum(map(len, sets))}"
        for name, sets in by_method.items()
    ]
    return f"Over these runs, the optimum is reached by {listed(parts)}."


def _runs_in(thing: Any) -> Iterator[Runs]:
    if isinstance(thing, Runs):
        yield thing
    elif isinstance(thing, Mapping | tuple):
        for part in thing.values() if isinstance(thing, Mapping) else thing:
            yield from _runs_in(part)


def with_inertia(study: Study, plain: Mapping[Any, Runs], first: float, last: float) -> Any:
    change = {"first_inertia": first, "last_inertia": last}
    trials = {case: until_solved(changed(runs.trial, **change)) for case, runs in plain.items()}
    return study.run(trials, len(next(iter(plain.values()))))


def with_falling_inertia(under_each_reading: Callable[..., Any]) -> Callable[..., Any]:
    """DEDIWPSO's readings, which run the falling inertia too if they are asked for it."""

    def wrapped(study: Study, results: Any, plain: Any, grid: Any = None) -> Any:
        class Readings(dict[str, Any]):
            def __missing__(self, name: str) -> Any:
                if name != LINEAR:
                    raise KeyError(name)
                return self[OWN]._replace(pso=with_inertia(study, plain, 0.9, 0.4))

        return Readings(under_each_reading(study, results, plain, grid))

    return wrapped


def by_inertia(study: Study, readings: Mapping[str, Any]) -> dict[float, Any]:
    plain = {case: runs for case, runs in readings[OWN].pso.items() if case[0] == "rtc_france"}
    tried = {weight: with_inertia(study, plain, weight, weight) for weight in (0.4, 0.5, 0.6, 0.7)}
    rows = {(case[1], w): score(runs) for w, each in tried.items() for case, runs in each.items()}
    caption = "PSO on RTC France with each constant inertia."
    study.table("constant_inertias", caption, rows, ["diodes", "inertia"])
    return tried


def best_constant(study: Study, readings: Mapping[str, Any]) -> Any:
    tried = by_inertia(study, readings)
    best = max(tried, key=lambda weight: sum(map(successes, tried[weight].values())))
    return with_inertia(study, readings[OWN].pso, best, best)


def ladder(study: Study, results: Mapping[Any, Runs], budgets: Sequence[int]) -> Any:
    """MPA and IMPA on each benchmark, with each of these budgets of evaluations."""
    trials = {
        (method, case, budget): changed(runs.trial, max_evaluations=budget, iterations=0)
        for (method, case), runs in results.items()
        for budget in sorted(budgets)
        if method in ("mpa", "impa") and runs.problem.curve.name in BENCHMARKS
    }
    return study.run(trials, len(next(iter(results.values()))))


def show_ladder(study: Study, ladder: Mapping[Any, Runs]) -> None:
    rows = {key: score(runs) for key, runs in ladder.items()}
    caption = "MPA and IMPA with the same number of evaluations."
    study.table("against_mpa", caption, rows, ["method", "benchmark", "evaluations"])


def on_famous(famous: Any) -> str:
    first = famous.standings["expected evaluations"][:3]
    costs = "; ".join(f"{name} ({about(cost)})" for name, cost in first.items())
    return f"First by rank, with the evaluations for each success: {costs}."


def on_the_truth(cases: Sequence[Any]) -> str:
    gaps = pd.Series(case.problem().rmse(case.truth) / case.optimum().rmse - 1 for case in cases)
    return f"The true parameters' RMSE lies a median of {gaps.median():.0%} above the optimum."


def runtime_distributions(contest: Any) -> Figure:
    """The share of its runs in which each method has succeeded, as they go on."""
    figure, (ax,) = plots.panels()
    for method, runs in contest.scores.groupby("method", sort=False):
        ends = runs.evaluations.where(runs.gap == 0, 2 * contest.budget)
        ax.ecdf(ends, **plots.style(method), label=method)
    ax.set(xscale="log", xlim=(None, contest.budget), xlabel="Evaluations", ylabel="Share solved")
    plots.legend_above(figure, 4)
    return figure


NAMES: dict[str, dict[str, Any]] = {
    "comparison.answer": {"on_famous": on_famous, "on_the_truth": on_the_truth},
    "comparison.figures": {"runtime_distributions": runtime_distributions},
    "dediwpso.answer": {"in_short": count, "on_control": count, "on_successes": count},
    "dediwpso.experiments": {"LINEAR": LINEAR, "best_constant": best_constant},
    "dediwpso.figures": {"by_inertia": by_inertia},
    "deim.answer": {"in_short": count, "on_sigmoid": count},
    "impa.answer": {"in_short": count, "on_equal_evaluations": count, "on_cost": count},
    "impa.controls": {"against_mpa": show_ladder},
    "impa.experiments": {"against_mpa": ladder},
    "pdde.answer": {"in_short": count, "on_speed": count},
    "pde.answer": {"in_short": count},
}


def restore(module: ModuleType) -> None:
    name, names = module.__name__.removeprefix("pv_papers."), vars(module)
    names |= NAMES.get(name, {})
    if name == "dediwpso.experiments":
        names["under_each_reading"] = with_falling_inertia(names["under_each_reading"])
