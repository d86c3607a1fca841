"""Run an optimizer on a problem: once, or many times with a random stream for each run."""

import copy
import math
import zlib
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pvlib_lite import watch
from pvlib_lite.cost import run_plain
from pvlib_lite.curve import Array, whole_number
from pvlib_lite.engine import interrupts, ways
from pvlib_lite.engine.clock import seconds_of
from pvlib_lite.engine.edited import Edited, digest, freeze
from pvlib_lite.engine.jit import Kept
from pvlib_lite.engine.marked import Marked
from pvlib_lite.engine.memory import Memory, copies
from pvlib_lite.engine.parallel import aside, map_tasks
from pvlib_lite.engine.scales import to_amps
from pvlib_lite.engine.settings import complete
from pvlib_lite.engine.slips import Slip
from pvlib_lite.optimizers import OPTIMIZERS
from pvlib_lite.optimizers.baselines import BASELINES, ON_LOG_SCALE
from pvlib_lite.problem import Problem, require_problem
from pvlib_lite.search import FOUND_AT, RECORDED, USED, Search, abandon, start_search

if TYPE_CHECKING:
    import pandas as pd

Method = str | Callable[..., Any]
Key = TypeVar("Key", bound=Hashable)
LOG_FLOOR = 1e-16  # of the upper bound on I0, which stands for a lower one of 0 on a log scale
LONG_RUN = 1_000_000  # evaluations; a shorter run ends before anyone would interrupt it
_memory = Memory()


@dataclass(frozen=True, eq=False)
class Run:
    """The result of one run of an optimizer.

    Attributes
    ----------
    parameters : dict
        The best parameters found, by pvlib's names: in A and Ω at the terminals, and `n` per cell.
    rmse : float
        Their root-mean-square error. [A]
    objective : str
        Which RMSE that is: "implicit" or "exact".
    evaluations : int
        The number of model evaluations that the run made.
    found_at : int
        The evaluation that last lowered the RMSE.
    seconds : float
        The time that the run took on one core, without compiling. [s]
    history : numpy.ndarray
        The best RMSE so far, at each of up to 500 points of the run. [A]
    history_evaluations : numpy.ndarray
        The number of evaluations at each of those points. They are evenly spaced on a log scale.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> run = pv.minimize(pv.benchmark("rtc_france"), "pde")
    >>> print(f"{run.rmse:.4e} A after {run.evaluations} evaluations")
    9.8602e-04 A after 50000 evaluations
    >>> run.evaluations_to(1e-3) < run.evaluations
    True
    """

    parameters: dict[str, float]
    rmse: float
    objective: str
    evaluations: int
    found_at: int = field(repr=False)
    seconds: float = field(repr=False)
    history: Array = field(repr=False)
    history_evaluations: NDArray[np.int64] = field(repr=False)

    def rmse_after(self, evaluations: ArrayLike) -> Array:
        """The best RMSE on record by each count of evaluations."""
        passed = np.searchsorted(self.history_evaluations, evaluations, side="right")
        return np.r_[np.inf, self.history][passed]

    def evaluations_to(self, target: float) -> float:
        """How many evaluations it took to get down to `target`, to within 3%; infinity if never."""
        reached = self.history_evaluations[self.history <= target]
        return float(reached[0]) if len(reached) else np.inf


class Trial:
    """An optimizer with its settings and budget, on one problem.

    It holds an edited method, with its steps and constants, as they were when the trial was made.

    Parameters
    ----------
    problem : Problem
        The curve, the model, the objective and the bounds.
    method : str or function
        The optimizer, in any of the forms that `minimize` takes.
    max_evaluations : int, default 50_000
        The number of model evaluations that each run is allowed.
    **settings
        The optimizer's own keyword arguments, such as `size` or `scale`.

    Attributes
    ----------
    name : str
        The optimizer's name. It is part of each run's seed.
    settings : dict
        The settings given and, for a compiled method, the defaults of all the others.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> from pvlib_lite.runs import Trial
    >>> trial = Trial(pv.benchmark("rtc_france"), "de", 2000, size=20)
    >>> trial.run(seed=1).evaluations
    2000
    >>> trial.in_python().run(seed=1).rmse == trial.run(seed=1).rmse
    True
    """

    goal = -math.inf  # see `until`
    shortcuts = False  # see `with_shortcuts`
    log_floor: float | None = None  # see `on_log_scale`
    python_lines: int | None = None  # see `in_python`

    def __init__(
        self, problem: Problem, method: Method, max_evaluations: int = 50_000, **settings: Any
    ) -> None:
        if not (isinstance(method, str) or callable(method)):
            raise ValueError(f"method must be a name or a function, not {type(method).__name__}")
        self.problem, self.method = require_problem(problem), method
        self.name = method if isinstance(method, str) else getattr(method, "__name__", "optimizer")
        self.max_evaluations = whole_number(max_evaluations, "max_evaluations")
        self.compiled = _compiled(method)  # None for a plain function
        self.settings = complete(self.name, self.compiled, settings) if self.compiled else settings
        if self.compiled and not isinstance(method, str):
            self.method = self.compiled
        if method in ON_LOG_SCALE:
            self.log_floor = LOG_FLOOR

    @property
    def identity(self) -> str | None:
        """A digest of all that decides its runs. None for a plain function, which may vary."""
        if not self.compiled:
            return None
        problem, curve = self.problem, self.problem.curve
        arrays = curve.voltage, curve.current, problem.lower, problem.upper
        numbers = [array.tobytes() for array in arrays]
        asked = curve.name, problem.objective, problem.thermal_voltage, numbers
        method = self.name, self.compiled.identity, self.settings, self.max_evaluations
        manner = self.goal, self.shortcuts, self.log_floor, self.python_lines is None
        return digest(asked, method, manner)

    def until(self, rmse: float) -> "Trial":
        """The same trial, but each run ends as soon as it gets down to `rmse`.

        Up to then it is the same run: the optimizer is not told, and plans for the whole budget.
        """
        if not (isinstance(rmse, Real) and math.isfinite(rmse)):
            raise ValueError(f"rmse must be a finite number, not {rmse!r}")
        trial = copy.copy(self)
        trial.goal = float(rmse)
        return trial

    def with_shortcuts(self, wanted: bool = True) -> "Trial":
        """The same trial, but a compiled method takes those of shortcuts.py.

        Nothing changes but the time. Some methods gain more than others, so the `seconds` of
        such runs must not be compared.
        """
        trial = copy.copy(self)
        # A plain function may ask for the residuals, which a remembered cost does not give.
        trial.shortcuts = wanted and bool(self.compiled)
        return trial

    def on_log_scale(self, floor: float = LOG_FLOOR) -> "Trial":
        """The same trial, but the optimizer sees ln I0 in place of each saturation current I0.

        A lower bound of 0 becomes `floor` times the upper bound. The results are still in amps.
        """
        if not (isinstance(floor, Real) and 0 < float(floor) < 1):
            raise ValueError(f"floor must be a share of the upper bound, such as 1e-16: {floor!r}")
        trial = copy.copy(self)
        trial.log_floor = float(floor)
        return trial

    def in_python(self, lines: int = 1000) -> "Trial":
        """The same trial, but Python runs the method, so that `print` and `breakpoint()` work.

        Each run is the same to the last bit, and much slower. The objective stays compiled.

        Parameters
        ----------
        lines : int, default 1000
            The most printed lines to show. In a notebook, all the runs of a cell share them.

        Returns
        -------
        Trial
        """
        trial = copy.copy(self)
        trial.python_lines = whole_number(lines, "lines", 0)
        return trial

    @interrupts.briefly()
    def run(self, seed: int = 0, number: int = 0) -> Run:
        """Make one run. A method that prints is run in Python for as long as that is shown.

        Parameters
        ----------
        seed : int, default 0
            With the number, the method's name, the curve's name, the model and the objective, it
            decides the run's random stream.
        number : int, default 0
            Which of that seed's runs to make, as `repeat` counts them.

        Returns
        -------
        Run
        """
        if not self.compiled:
            return self._run_silently(seed, number)
        if self.python_lines is not None:
            return self._run_by(watch.showing(self.python_lines, to_the_end=True), seed, number)
        if self._prints:
            with suppress(watch.SeenEnough):
                return self._run_by(watch.one_run(self.compiled), seed, number)
        has_to_compile = not self.compiled.versions
        if ways.compiles() and (has_to_compile or self.max_evaluations > LONG_RUN):
            return aside(partial(self._run_silently, seed, number))
        return self._run_silently(seed, number)

    @property
    def _prints(self) -> bool:
        given = self.compiled, *self.settings.values()
        return bool(self.compiled) and any(f.prints for f in given if isinstance(f, Marked))

    def _run_silently(self, seed: int, number: int) -> Run:
        if not self.compiled:
            return self._run_by(self._call_plain_function, seed, number)
        if self.python_lines is not None:
            return self._run_by(watch.silently(), seed, number)
        return self._run_by(ways.call, seed, number)

    def _run_by(self, call: watch.Caller, seed: int, number: int) -> Run:
        search, rng = self._start(seed, number)
        arguments = search, rng
        if call is ways.call:  # compiling comes first, so that it is not timed
            ways.prepare(self.compiled, arguments, self.settings)
        with interrupts.ended_by(partial(abandon, search)):
            seconds = seconds_of(partial(call, self.compiled, arguments, self.settings))
        return _result(self, search, seconds)

    def _call_plain_function(self, _: None, arguments: Any, settings: dict[str, Any]) -> None:
        function = BASELINES[self.method] if isinstance(self.method, str) else self.method
        search, rng = arguments
        run_plain(function, self.problem, search, rng, settings)

    def _start(self, seed: int, number: int) -> tuple[Search, np.random.Generator]:
        problem = self.problem
        identity = f"{self.name} {problem.curve.name} {problem.diodes} {problem.objective}"
        entropy = whole_number(seed, "seed", 0), zlib.crc32(identity.encode()), number
        bits = np.random.SFC64(entropy)
        rng = ways.generator(bits) if self.compiled else np.random.Generator(bits)
        search = start_search(
            problem, self.max_evaluations, 0, self.goal, self.shortcuts, self.log_floor
        )
        return search, rng


class Runs(list[Run]):
    """Repeated runs of one trial: a list of `Run`, which prints as a summary."""

    def __init__(self, trial: Trial, runs: list[Run]) -> None:
        super().__init__(runs)
        self.trial, self.problem = trial, trial.problem

    @property
    def rmse(self) -> Array:
        return np.array([run.rmse for run in self])

    @property
    def best(self) -> Run:
        return min(self, key=lambda run: run.rmse)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each run: its final RMSE in A, its evaluations and its parameters."""
        import pandas as pd  # which is slow to import

        rows = [{"rmse": r.rmse, "evaluations": r.evaluations, **r.parameters} for r in self]
        return pd.DataFrame(rows).rename_axis("run")

    def __repr__(self) -> str:
        count = "1 run" if len(self) == 1 else f"{len(self)} runs"
        title = f"{count} of {self.trial.name} on {self.problem}"
        if not self:
            return title
        rmse = self.rmse
        spread = f", SD {rmse.std(ddof=1):.2e}" if len(self) > 1 else ""
        best = ", ".join(f"{name} = {value:.6g}" for name, value in self.best.parameters.items())
        return (
            f"{title}\n"
            f"{self.problem.objective.capitalize()} RMSE (A): best {rmse.min():.6e}, "
            f"mean {rmse.mean():.6e}, worst {rmse.max():.6e}{spread}\n"
            f"Best parameters: {best}"
        )


def minimize(
    problem: Problem, method: Method, seed: int = 0, max_evaluations: int = 50_000, **settings: Any
) -> Run:
    """Fit a problem by one seeded run of an optimizer.

    Parameters
    ----------
    problem : Problem
        The curve, the model, the objective and the bounds.
    method : str or function
        One of these:

        - A key of `OPTIMIZERS`, or "least_squares" or "variable_projection".
        - A changed copy of one of `OPTIMIZERS`, marked `@compiled`.
        - A plain function `method(cost, lower, upper, rng)`. `cost` gives the RMSE of a candidate
          or of each row, and ends the run when its evaluations are spent. `cost.residuals` does
          the same, but gives the error at each point.
    seed : int, default 0
        The same seed gives the same run.
    max_evaluations : int, default 50_000
        The number of model evaluations allowed. The run never makes more.
    **settings
        The optimizer's own keyword arguments, such as `size` or `scale`.

    Returns
    -------
    Run
        The best `parameters`, their `rmse` in A, the `evaluations` made, and the run's `history`.

    See Also
    --------
    repeat : Many such runs.
    fit : The best fit to your own curve, with no optimizer or bounds to choose.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> problem = pv.benchmark("rtc_france")
    >>> run = pv.minimize(problem, "pde", seed=1, size=50)
    >>> print(f"{run.rmse:.4e} A with n = {run.parameters['n']:.3f}")
    9.8602e-04 A with n = 1.481
    """
    return Trial(problem, method, max_evaluations, **settings).run(seed)


def repeat(
    problem: Problem,
    method: Method,
    runs: int = 30,
    seed: int = 0,
    max_evaluations: int = 50_000,
    jobs: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Runs:
    """Make independent runs of `minimize`, on all cores or on a Dask cluster.

    Asked again for the same runs of a compiled method, it gives them back at once.

    Parameters
    ----------
    problem : Problem
        The curve, the model, the objective and the bounds.
    method : str or function
        The optimizer, in any of the forms that `minimize` takes.
    runs : int, default 30
        The number of runs.
    seed : int, default 0
        The same seed gives the same runs, whatever `jobs` and `scheduler` are. The first is the
        run that `minimize` makes.
    max_evaluations : int, default 50_000
        The number of model evaluations that each run is allowed.
    jobs : int, optional
        The number of runs to make at once. By default, one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then make the runs.
    **settings
        The optimizer's own keyword arguments, such as `size` or `scale`.

    Returns
    -------
    Runs
        A list of `Run`. Its `rmse` holds each run's RMSE in A, its `best` is the best run, and
        `to_frame()` gives a row for each.

    Notes
    -----
    After about four seconds' work, a plain function's runs go to a process for each core. They stay
    in your process with `jobs=1`, if the function cannot be pickled, or if its first runs changed
    something that it refers to, such as a log. A change that only a later run makes is lost.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> runs = pv.repeat(pv.benchmark("rtc_france"), "pde", runs=5)
    >>> print(len(runs), f"{runs.best.rmse:.4e}")
    5 9.8602e-04
    """
    trial = Trial(problem, method, max_evaluations, **settings)
    return run_trials({trial.name: trial}, runs, seed, jobs, scheduler)[trial.name]


@interrupts.briefly()
def run_trials(
    trials: Mapping[Key, Trial],
    runs: int,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> dict[Key, Runs]:
    """`runs` runs of every trial, under the trial's key.

    A compiled method's runs are remembered, and made only once for the same `jobs` and `scheduler`.
    With `fresh` they are all made anew, as a measurement of time needs.
    """
    runs, seed = whole_number(runs, "runs"), whole_number(seed, "seed", 0)
    if printing := [trial for trial in trials.values() if trial._prints]:
        first = printing[0]
        watch.one_of_many(first.compiled, first._start(seed, 0), first.settings)
    names = {key: _name_in_memory(trial, fresh) for key, trial in trials.items()}
    distinct = {names[key]: trial for key, trial in trials.items()}
    finished = {name: _memory.recall((name, seed, jobs, scheduler), runs) for name in distinct}
    # Compiled optimizers share threads. Each plain function is sent to processes on its own merits.
    groups: dict[int | None, list[Hashable]] = {}
    for name, trial in distinct.items():
        if len(finished[name]) < runs:
            groups.setdefault(None if trial.compiled else id(trial.method), []).append(name)
    for members in groups.values():
        turns = [(name, k) for name in members for k in range(len(finished[name]), runs)]
        tasks = [(distinct[name], seed, k) for name, k in turns]
        plain = _plain_code([distinct[name] for name in members])
        results = map_tasks(
            run_task, tasks, jobs=jobs, scheduler=scheduler, description="runs", plain=plain
        )
        for (name, _), run in zip(turns, results, strict=True):
            finished[name].append(run)
        for name in members:
            if isinstance(name, str):
                _memory.keep((name, seed, jobs, scheduler), finished[name])
    return {key: Runs(trial, copies(finished[names[key]])) for key, trial in trials.items()}


def _name_in_memory(trial: Trial, fresh: bool) -> Hashable:
    """The trial's identity if its runs may be remembered, and otherwise a name like no other."""
    identity = None if fresh else trial.identity
    return identity or object()


def _plain_code(trials: list[Trial]) -> list[Any] | None:
    """The plain function that these trials share, and their settings. None if compiled."""
    if trials[0].compiled:
        return None
    return [trials[0].method, *(trial.settings for trial in trials)]


def forget_runs() -> None:
    """Empty the memory of `run_trials` and `repeat`."""
    _memory.clear()


def run_task(task: tuple[Trial, int, int]) -> Run:
    """One run, from its trial, seed and number. It is always made anew, and shows no print."""
    return Trial._run_silently(*task)


def _compiled(method: Method) -> Any:
    """The compiled function that a method stands for, or None for a plain function."""
    if isinstance(method, str):
        if method in BASELINES:
            return None
        if method not in OPTIMIZERS:
            names = ", ".join([*OPTIMIZERS, *BASELINES])
            raise ValueError(f"no optimizer is called {method!r}; use {names}")
        method = OPTIMIZERS[method]
    if isinstance(method, Kept):
        return method
    code = getattr(getattr(method, "py_func", method), "__code__", None)
    # A pasted method is known by its arguments, even if @compiled was left off.
    pasted = code is not None and code.co_varnames[:2] == ("search", "rng")
    return freeze(method) if pasted or isinstance(method, Edited) else None


def _result(trial: Trial, search: Search, seconds: float) -> Run:
    problem, best, rmse = trial.problem, search.best.copy(), float(search.best_cost[0])
    used, found_at, recorded = search.tally[[USED, FOUND_AT, RECORDED]].tolist()
    if used == 0:
        call = "`evaluate`" if trial.compiled else "`cost`"
        raise ValueError(f"{trial.name} ended without calling {call} on any candidate")
    if not math.isfinite(rmse):
        raise ValueError(
            f"none of {used} candidates had a finite RMSE; check the bounds and the cell count"
        )
    if len(search.scale.logs):
        to_amps(search.best, search.scale.logs, best)
    if isinstance(trial.compiled, Edited):
        _check_best(trial, best, rmse)
    # The history only falls, so what is infinite comes first. The last evaluation closes it.
    first = np.count_nonzero(search.history[:recorded] == math.inf)
    ended_on_a_checkpoint = search.checkpoints[recorded - 1] == used
    last = recorded - 1 if ended_on_a_checkpoint else recorded
    kept = slice(first, last + 1)
    history, counts = search.history[kept].copy(), search.checkpoints[kept].copy()
    history[-1], counts[-1] = rmse, used
    parameters = problem.parameters(best)
    return Run(parameters, rmse, problem.objective, used, found_at, seconds, history, counts)


def _check_best(trial: Trial, best: Array, rmse: float) -> None:
    """An edit may have lost the step that keeps to the bounds, or written over the record."""
    problem = trial.problem
    for name, value in problem.parameters(best).items():
        low, high = problem.bounds[name]
        if not low - 1e-12 * high <= value <= high * (1 + 1e-12):  # a mean may round past a bound
            raise Slip(
                f"the best candidate of {trial.name} has {name} = {value:.4g}, outside its bounds "
                f"of {low:g} to {high:g}; bring each trial back first, as clip(x, search) does"
            )
    if problem.costs(best)[0] != rmse:
        raise Slip(
            f"the best candidate of {trial.name} does not have the RMSE on record; change neither "
            "search.best, nor a row that `evaluate_in_turn` has yet to reach"
        )
