"""Give each method and problem its label, and refuse what is wrong before anything is run."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Any

from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark
from pvlib_lite.optimizers.baselines import BASELINES
from pvlib_lite.problem import Problem
from pvlib_lite.report.ideas import Side, common_problems, require_equal_grids
from pvlib_lite.report.looks import labels_of, numbered
from pvlib_lite.runs import Trial

MODELS = {1: "one diode", 2: "two diodes", 3: "three diodes"}


def as_problems(given: Any) -> dict[str, Problem]:
    if given is None:
        return dict(common_problems())
    labels, items = _entries(given, "problems")
    problems = [_as_problem(item) for item in items]
    return dict(zip(labels or _titles(problems), problems, strict=True))


def as_sides(given: Any, problem: Problem, tuned: bool) -> dict[str, Side]:
    """Every setting that a method will be run with is first tried out on `problem`."""
    labels, items = _entries(given, "methods")
    sides = [item if isinstance(item, Side) else Side(item) for item in items]
    trials = []
    for name, side in zip(labels or range(1, len(sides) + 1), sides, strict=True):
        try:
            trials.append(_checked(side, problem, tuned))
        except (TypeError, ValueError) as error:
            raise ValueError(f"method {name!r}: {error}") from None
    labelled = dict(zip(labels or labels_of(trials), sides, strict=True))
    if tuned:
        require_equal_grids(labelled)
        if len(sides[0].candidates()) == 1:
            raise ValueError("tuning needs a grid for each method: Side(method, grid={...})")
    return labelled


def _entries(given: Any, what: str) -> tuple[list[str], list[Any]]:
    """The labels, if there are any, and the items: from a dict, a list or a single item."""
    if isinstance(given, set | frozenset):
        raise ValueError(f"{what} must be a dict or a list, since a set has no order")
    if isinstance(given, str | Side) or not isinstance(given, Iterable):
        given = [given]
    items = list(given.values() if isinstance(given, Mapping) else given)
    labels = [str(label) for label in given] if isinstance(given, Mapping) else []
    if not items:
        raise ValueError(f"{what} is empty")
    if len(set(labels)) < len(labels) or not all(label.strip() for label in labels):
        raise ValueError(f"each of the {what} needs a label of its own, but they are {labels}")
    return labels, items


def _as_problem(item: Any) -> Problem:
    if isinstance(item, str):
        return benchmark(item)
    if not isinstance(item, Problem):
        raise ValueError(
            f"each problem must be a Problem, not {type(item).__name__}; benchmark(name) gives a "
            "standard one, and Problem(curve) makes one of your own curve"
        )
    if len(item.curve) <= (unknowns := int((item.lower < item.upper).sum())):
        raise ValueError(f"{item} has {len(item.curve)} points, too few for {unknowns} unknowns")
    return item


def _titles(problems: list[Problem]) -> list[str]:
    """The curve's name, with the model and the objective if those differ among the problems."""
    titles = []
    for problem in problems:
        parts = [BENCHMARKS.get(problem.curve.name, problem.curve.name or "curve")]
        if any(other.diodes != problem.diodes for other in problems):
            parts.append(MODELS[problem.diodes])
        if any(other.objective != problem.objective for other in problems):
            parts.append(problem.objective)
        titles.append(", ".join(parts))
    return numbered(titles)


def _checked(side: Side, problem: Problem, tuned: bool) -> Trial:
    if not (isinstance(side.settings, Mapping) and isinstance(side.grid, Mapping)):
        raise ValueError("a Side's settings and its grid must be dicts")
    if "max_evaluations" in (*side.settings, *side.grid):
        raise ValueError("max_evaluations is no setting, since all methods get the same budget")
    if taken := {"method", "problem"} & {*side.settings, *side.grid}:
        raise ValueError(f"no setting can be called {min(taken)!r}; set it in a plain function")
    for name, values in side.grid.items():
        if isinstance(values, str) or not hasattr(values, "__len__") or len(values) == 0:
            raise ValueError(f"the grid must give a list of values for {name}, not {values!r}")
    changes = [{}, *side.candidates()] if tuned else [{}]
    trials = [side.trial(problem, 1, change) for change in changes]
    for trial in trials[1:] if tuned else trials:  # the grid may supply a setting that is needed
        if not trial.compiled:  # a compiled method's settings have been checked by now
            _check_call(trial)
    return trials[0]


def _check_call(trial: Trial) -> None:
    function = BASELINES[trial.method] if isinstance(trial.method, str) else trial.method
    try:
        inspect.signature(function).bind("cost", "lower", "upper", "rng", **trial.settings)
        if isinstance(trial.method, str):
            trial.run()  # SciPy judges a baseline's settings, and the budget here is one evaluation
    except TypeError as error:
        call = ", ".join(["cost, lower, upper, rng", *(f"{name}=..." for name in trial.settings)])
        raise ValueError(f"it cannot be called as {trial.name}({call}): {error}") from None
