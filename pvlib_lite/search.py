"""One run's view of a problem. It counts evaluations and keeps the best, so no optimizer has to."""

import decimal
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pvlib_lite.curve import Array
from pvlib_lite.engine.abreast import BATCH, COSTS, make_room
from pvlib_lite.engine.jit import kernel, step, sure_step
from pvlib_lite.engine.scales import Scale, make_scale, to_amps
from pvlib_lite.engine.shortcuts import Shortcuts, make_shortcuts, rmse_of_batch, rmse_of_one
from pvlib_lite.engine.ways import bundled
from pvlib_lite.problem import Problem, require_problem

USED, FOUND_AT, RECORDED = range(3)  # the entries of Search.tally
CHECKPOINTS = 500  # at most, whatever the budget


@bundled
class Search(NamedTuple):
    lower: Array
    upper: Array
    budget: int
    goal: float  # a cost this low ends the run, as if the budget were spent
    table: Array
    exact: bool
    tally: NDArray[np.int64]
    best: Array
    best_cost: Array  # of one entry, so that it can change
    checkpoints: NDArray[np.int64]  # evaluation counts, evenly spaced on a log scale
    history: Array  # the best cost at each checkpoint
    trail: Array  # the first candidates tried, if asked for
    room: Array  # for evaluating several candidates at once
    shortcuts: Shortcuts  # ways to skip work that cannot change the search, if asked for
    scale: Scale  # which parameters the optimizer sees as logarithms, if any


@lru_cache
def _checkpoints(budget: int) -> NDArray[np.int64]:
    """Counts from 1 to the budget. Decimal powers, unlike NumPy's, are alike on every system."""
    with decimal.localcontext(decimal.Context(prec=40, rounding=decimal.ROUND_HALF_EVEN)):
        ratio = int(budget) ** (1 / decimal.Decimal(CHECKPOINTS - 1))
        return np.array(sorted({round(ratio**k) for k in range(CHECKPOINTS)}), np.int64)


def start_search(
    problem: Problem,
    budget: int,
    trail: int = 0,
    goal: float = -math.inf,
    shortcuts: bool = False,
    log_floor: float | None = None,
) -> Search:
    lower, upper = require_problem(problem).lower.copy(), problem.upper.copy()
    logs = [j for j, name in enumerate(problem.names) if log_floor and "saturation" in name]
    scale = make_scale(lower, upper, logs, log_floor or 0.0)
    checkpoints = _checkpoints(budget).copy()
    return Search(
        lower=lower,
        upper=upper,
        budget=budget,
        goal=goal,
        table=problem.table(),
        exact=problem.objective == "exact",
        tally=np.zeros(3, np.int64),
        best=np.full(len(lower), np.nan),
        best_cost=np.array([np.inf]),
        checkpoints=checkpoints,
        history=np.full(len(checkpoints), np.inf),
        trail=np.empty((trail, len(lower))),
        room=make_room(),
        shortcuts=make_shortcuts(problem.curve, len(lower), shortcuts),
        scale=scale,
    )


def abandon(search: Search) -> None:
    """Make a search that another thread is running end as if it had reached its goal."""
    search.best_cost[0] = -math.inf


@sure_step
def budget_left(search: Search) -> bool:
    return search.tally[USED] < search.budget and search.best_cost[0] > search.goal


@step
def progress(search: Search) -> float:
    """The share of the budget that is spent."""
    return search.tally[USED] / search.budget


@step
def copy(target: Array, source: Array) -> None:
    for j in range(len(source)):
        target[j] = source[j]


@step
def _check_length(search: Search, x: Array) -> float:
    """The kernels trust their input. For an edited method, a wrong length fails here instead."""
    return x[len(search.lower) - 1] + search.lower[len(x) - 1]


@sure_step
def _record(search: Search, x: Array, cost: float) -> float:
    """Count an evaluation, and note it if it is the best so far. Gives back the cost."""
    tally = search.tally
    if tally[USED] < len(search.trail):
        copy(search.trail[tally[USED]], x)
    tally[USED] += 1
    if cost < search.best_cost[0]:
        search.best_cost[0], tally[FOUND_AT] = cost, tally[USED]
        copy(search.best, x)
    if tally[USED] == search.checkpoints[tally[RECORDED]]:
        search.history[tally[RECORDED]] = search.best_cost[0]
        tally[RECORDED] += 1
    return cost


@step
def evaluate(search: Search, x: Array) -> float:
    """The cost of x. Once the budget is spent, infinity: the candidate is not looked at."""
    if not budget_left(search):
        return math.inf
    _check_length(search, x)
    (logs, amps), real = search.scale, x
    if len(logs):
        real = amps[0]
        to_amps(x, logs, real)
    return _record(search, x, rmse_of_one(real, search.table, search.exact, search.shortcuts))


@kernel
def _work_out(
    batch: Array,
    to_beat: Array,
    table: Array,
    exact: bool,
    room: Array,
    shortcuts: Shortcuts,
    scale: Scale,
) -> None:
    logs, amps = scale
    if len(logs):
        for i in range(len(batch)):
            to_amps(batch[i], logs, amps[i])
        batch = amps[: len(batch)]
    rmse_of_batch(batch, to_beat, table, exact, room, shortcuts)


@step
def evaluate_in_turn(search: Search, trials: Array, i: int, to_beat: Array) -> float:
    """A quicker `evaluate` of row i, for a loop over i = 0, 1, 2... that changes no later row.

    The costs are worked out in batches, and each is counted only when its turn comes. `to_beat`
    may hold the cost of the member that each row challenges, and a higher cost may then come back
    as infinity. Those must be costs that this search has counted, and none may rise in the loop.
    """
    if not budget_left(search):
        return math.inf
    _check_length(search, trials[i])
    if i % BATCH == 0:
        batch, table, room = trials[i : i + BATCH], search.table, search.room
        _work_out(batch, to_beat[i:], table, search.exact, room, search.shortcuts, search.scale)
    return _record(search, trials[i], search.room[COSTS, i % BATCH])


@step
def evaluate_all(search: Search, candidates: Array, costs: Array) -> None:
    for i in range(len(candidates)):
        costs[i] = evaluate_in_turn(search, candidates, i, costs[:0])  # with nothing to beat
