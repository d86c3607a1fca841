"""Run an optimizer on a problem: once, or many times with a random stream for each run."""

import copy
import math
import time
import zlib
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

from pvlib_lite.curve import Array, whole_number
from pvlib_lite.engine.edited import Edited, digest, freeze
from pvlib_lite.engine.jit import Kept
from pvlib_lite.engine.memory import Memory, copies
from pvlib_lite.engine.parallel import map_tasks
from pvlib_lite.engine.plain import run_plain
from pvlib_lite.engine.scales import to_amps
from pvlib_lite.engine.settings import complete
from pvlib_lite.engine.slips import Slip
from pvlib_lite.engine.stream import STREAM, Stream
from pvlib_lite.optimizers import OPTIMIZERS
from pvlib_lite.optimizers.baselines import BASELINES, ON_LOG_SCALE
from pvlib_lite.problem import Problem, require_problem
from pvlib_lite.search import FOUND_AT, RECORDED, USED, Search, start_search

if TYPE_CHECKING:
    import pandas as pd

Method = str | Callable[..., Any]
Key = TypeVar("Key", bound=Hashable)
LOG_FLOOR = 1e-16  # of the upper bound on I0, which stands for a lower one of 0 on a log scale
_memory = Memory()


@dataclass(frozen=True, eq=False)
class Run:
    """One run. `history[k]` is the best RMSE after `history_evaluations[k]` evaluations."""

    parameters: dict[str, float]
    rmse: float
    objective: str
    evaluations: int
    found_at: int = field(repr=False)  # the evaluation that last lowered the RMSE
    seconds: float = field(repr=False)  # of one core's time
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
    """

    goal = -math.inf  # see `until`
    shortcuts = False  # see `with_shortcuts`
    log_floor: float | None = None  # see `on_log_scale`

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
        asked = (
            curve.name,
            problem.objective,
            problem.thermal_voltage,
            [a.tobytes() for a in arrays],
        )
        method = self.name, self.compiled.identity, self.settings, self.max_evaluations
        return digest(asked, method, self.goal, self.shortcuts, self.log_floor)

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

    def run(self, seed: int = 0, number: int = 0) -> Run:
        """The run with this number. Its stream depends on nothing but the seed and what it is."""
        problem = self.problem
        identity = f"{self.name} {problem.curve.name} {problem.diodes} {problem.objective}"
        entropy = whole_number(seed, "seed", 0), zlib.crc32(identity.encode()), number
        rng = Stream(entropy) if self.compiled else np.random.Generator(np.random.SFC64(entropy))
        search = start_search(
            problem, self.max_evaluations, 0, self.goal, self.shortcuts, self.log_floor
        )
        # Compiling comes first, so that it is not timed.
        if self.compiled and not any(STREAM in kinds for kinds in self.compiled.overloads):
            self.compiled.compile(tuple(map(numba.typeof, (search, rng, *self.settings.values()))))
        started = time.thread_time()
        if self.compiled:
            self.compiled(search, rng, **self.settings)
        else:
            function = BASELINES[self.method] if isinstance(self.method, str) else self.method
            run_plain(function, problem, search, rng, self.settings)
        return _result(self, search, time.thread_time() - started)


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
    """One seeded run, which never uses more than `max_evaluations`.

    `method` is a key of `OPTIMIZERS`, and `settings` are that function's keyword arguments.
    It may be a changed copy of such a function, marked `@compiled`.
    It may also be a plain function `method(cost, lower, upper, rng)`: `cost` takes a candidate
    or rows of them, and ends the run when the budget is spent. `cost.residuals` does the same,
    but returns the error at each point.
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
    """Independent runs of `minimize` on all cores, or on a Dask cluster, with the same results.

    Asked again for the same runs of a compiled method, it gives them back at once.
    """
    trial = Trial(problem, method, max_evaluations, **settings)
    return run_trials({trial.name: trial}, runs, seed, jobs, scheduler)[trial.name]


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
    names = {key: not fresh and trial.identity or object() for key, trial in trials.items()}
    distinct = {names[key]: trial for key, trial in trials.items()}
    finished = {name: _memory.recall((name, seed, jobs, scheduler), runs) for name in distinct}
    # Compiled optimizers share threads. Each plain function is sent to processes on its own merits.
    groups: dict[int | None, list[Hashable]] = {}
    for name, trial in distinct.items():
        if len(finished[name]) < runs:
            groups.setdefault(None if trial.compiled else id(trial.method), []).append(name)
    for group, members in groups.items():
        turns = [(name, k) for name in members for k in range(len(finished[name]), runs)]
        tasks = [(distinct[name], seed, k) for name, k in turns]
        plain = [tasks[0][0].method, *(distinct[n].settings for n in members)] if group else None
        results = map_tasks(
            run_task, tasks, jobs=jobs, scheduler=scheduler, description="runs", plain=plain
        )
        for (name, _), run in zip(turns, results, strict=True):
            finished[name].append(run)
        for name in members:
            if isinstance(name, str):
                _memory.keep((name, seed, jobs, scheduler), finished[name])
    return {key: Runs(trial, copies(finished[names[key]])) for key, trial in trials.items()}


def forget_runs() -> None:
    """Empty the memory of `run_trials` and `repeat`."""
    _memory.clear()


def run_task(task: tuple[Trial, int, int]) -> Run:
    """One run, from its trial, seed and number. It is always made anew."""
    return Trial.run(*task)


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
    pasted = code and code.co_varnames[:2] == ("search", "rng")  # even if @compiled was left off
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
    first, last = np.count_nonzero(search.history[:recorded] == math.inf), recorded
    last -= int(search.checkpoints[last - 1] == used)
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
