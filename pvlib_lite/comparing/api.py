"""The one call that compares optimizers."""

import warnings
from collections.abc import Mapping, Sequence

from pvlib_lite.comparing import running
from pvlib_lite.comparing.inputs import as_problems, as_sides
from pvlib_lite.comparing.result import Comparison
from pvlib_lite.curve import whole_number
from pvlib_lite.engine import interrupts
from pvlib_lite.engine.parallel import connect
from pvlib_lite.engine.watching import notice
from pvlib_lite.problem import Problem
from pvlib_lite.report.ideas import Experiment, Side
from pvlib_lite.report.statistics import Optimum
from pvlib_lite.runs import Method
from pvlib_lite.text.layout import printable


@interrupts.briefly()
def compare(
    methods: Mapping[str, Method | Side] | Sequence[Method | Side],
    problems: Mapping[str, Problem | str] | Sequence[Problem | str] | Problem | None = None,
    runs: int = 30,
    max_evaluations: int = 50_000,
    seed: int = 0,
    *,
    tuning_runs: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Comparison:
    """Run optimizers at equal budgets, and test the first against each of the others.

    Parameters
    ----------
    methods : dict or list
        The methods, by label. Each is a key of `OPTIMIZERS`, "least_squares",
        "variable_projection", an edited copy of a built-in method, a plain function
        ``method(cost, lower, upper, rng)``, or a `Side` that gives one of those its settings.
    problems : dict or list, optional
        The problems, by label. Each is a `Problem`, or a name that `benchmark` takes. The default
        is five measured curves, each with one diode and with two, and with n from 1 to 2.
    runs : int
        The independent runs of each method on each problem.
    max_evaluations : int
        The number of model evaluations that a run is allowed.
    seed : int
        The seed of all the runs. They are the ones that `repeat` makes with it.
    tuning_runs : int
        If above 0, each method first tries every setting in its grid so many times on each problem,
        on other seeds, and is then run with the quickest, or with the one that ends lowest if none
        reaches the optimum. The grids must all be of one size.
    jobs : int, optional
        The number of cores to use. The default is all of them.
    scheduler : str, optional
        The address of a Dask scheduler, to make the runs on a cluster.

    Returns
    -------
    Comparison
        The tables and plots. A method that raises an error is left out of them, with a warning.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> result = pv.compare({"P-DE": "pde", "GA": "ga"}, [pv.benchmark("rtc_france")], runs=10)
    >>> result.summary.solved.tolist(), result.tests.outcome.tolist()
    ([1.0, 0.0], ['win'])
    """
    runs, budget = whole_number(runs, "runs"), whole_number(max_evaluations, "max_evaluations")
    tuning_runs = whole_number(tuning_runs, "tuning_runs", least=0)
    jobs = None if jobs is None else whole_number(jobs, "jobs")
    machine = running.Machine(whole_number(seed, "seed", least=0), jobs, scheduler)
    named = as_problems(problems)
    sides = as_sides(methods, next(iter(named.values())), tuned=bool(tuning_runs))
    if scheduler:
        connect(scheduler).close()

    def experiment(optima: Mapping[str, Optimum]) -> Experiment:
        goals = {name: running.goal_of(named[name], least) for name, least in optima.items()}
        return Experiment(machine, named, budget, runs, goals)

    optima = {}
    for place, (name, problem) in enumerate(named.items(), 1):
        with notice(f"Proving the optimum of {printable(name)} ({place} of {len(named)})"):
            optima[name] = running.least_rmse(problem)
    entries, failures = _enter_all(sides, experiment(optima), optima, tuning_runs)
    optima, first = running.lowered(optima, entries), next(iter(sides))
    speed_ups = running.speed_ups(entries, first, experiment(optima), tuned=bool(tuning_runs))
    results = {name: {label: e.chosen[name] for label, e in entries.items()} for name in named}
    return Comparison(first, results, optima, speed_ups, failures, machine.seed, tuning_runs)


def _enter_all(
    sides: Mapping[str, Side],
    experiment: Experiment,
    optima: Mapping[str, Optimum],
    tuning_runs: int,
) -> tuple[dict[str, running.Entry], dict[str, BaseException]]:
    """Each method's runs, or the error that it raised."""
    entries = {}
    failures: dict[str, BaseException] = {}
    for place, (label, side) in enumerate(sides.items(), 1):
        try:
            with notice(f"Running {printable(label)} ({place} of {len(sides)})"):
                entries[label] = running.enter(side, experiment, optima, tuning_runs)
        except (Exception, SystemExit) as error:
            failures[label] = error
    if not entries:
        errors = "; ".join(f"{label!r} raised {error!r}" for label, error in failures.items())
        raise ValueError(f"no method finished its runs: {errors}") from failures[next(iter(sides))]
    for label, failure in failures.items():
        # The caller's line lies past `compare` and its decorator.
        warnings.warn(f"method {label!r} raised {failure!r}, and is left out", stacklevel=4)
    return entries, failures
