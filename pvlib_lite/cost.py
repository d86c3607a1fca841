"""What an optimizer written in plain Python is given: a `cost` that keeps the run's record."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.engine.kernels import CURRENT, SOLVED, implicit_residuals
from pvlib_lite.problem import Problem
from pvlib_lite.search import USED, Search, budget_left, evaluate

GO_ON, OVER, OUT_OF_BOUNDS = range(3)  # what the compiled code tells `cost`


class _RunIsOver(BaseException):
    """Ends a plain function's run. Not an Exception, so `except Exception` lets it through."""


class Cost:
    """The objective of one run. Call it with one candidate, or with one in each row.

    Attributes
    ----------
    budget : int
        The number of model evaluations that the run is allowed.
    used : int
        The number that it has made so far.
    problem : Problem
        What is being fitted. An RMSE taken from it directly is neither counted nor recorded.
    """

    def __init__(self, search: Search, problem: Problem) -> None:
        self._search, self.problem, self.budget = search, problem, int(search.budget)

    @property
    def used(self) -> int:
        return int(self._search.tally[USED])

    def __call__(self, candidates: ArrayLike) -> Any:
        """The RMSE in A of one candidate, or of each row."""
        given, rows = self._as_rows(candidates)
        costs = np.empty(len(rows))
        _heed(_costs(self._search, rows, costs))
        return costs if given.ndim == 2 else costs.item()

    def residuals(self, candidates: ArrayLike) -> Array:
        """Model minus measurement in A at each point. It counts as an evaluation too."""
        given, rows = self._as_rows(candidates)
        residuals = np.empty((len(rows), len(self.problem.curve)))
        _heed(_residuals(self._search, rows, residuals))
        return residuals if given.ndim == 2 else residuals[0]

    def _as_rows(self, candidates: ArrayLike) -> tuple[Array, Array]:
        given, shape = np.array(candidates, dtype=float, order="C"), self._search.lower.shape
        rows = given if given.ndim == 2 else given[None]
        if rows.shape[1:] != shape:
            raise ValueError(f"a candidate has {shape[0]} values; got shape {given.shape}")
        return given, rows


def _heed(status: int) -> None:
    if status == OVER:
        raise _RunIsOver
    if status == OUT_OF_BOUNDS:
        raise ValueError("a candidate is NaN or out of bounds; try np.clip(x, lower, upper)")


def run_plain(
    method: Callable[..., Any],
    problem: Problem,
    search: Search,
    rng: np.random.Generator,
    settings: dict[str, Any],
) -> None:
    """Call `method(cost, lower, upper, rng, **settings)` until it returns or the run is over."""
    with suppress(_RunIsOver):
        method(Cost(search, problem), search.lower.copy(), search.upper.copy(), rng, **settings)


@step
def _within_bounds(search: Search, rows: Array) -> bool:
    for i in range(len(rows)):
        for j in range(len(search.lower)):
            if not search.lower[j] <= rows[i, j] <= search.upper[j]:
                return False
    return True


@compiled
def _costs(search: Search, rows: Array, costs: Array) -> int:
    if not _within_bounds(search, rows):
        return OUT_OF_BOUNDS
    for i in range(len(rows)):
        costs[i] = evaluate(search, rows[i])
    return GO_ON if budget_left(search) else OVER


@compiled
def _residuals(search: Search, rows: Array, residuals: Array) -> int:
    if not _within_bounds(search, rows):
        return OUT_OF_BOUNDS
    table, (logs, amps) = search.table, search.scale
    for i in range(len(rows)):
        possible = evaluate(search, rows[i]) < np.inf  # the exact objective fills table[SOLVED]
        if not search.exact:
            implicit_residuals(amps[0] if len(logs) else rows[i], table)
        for j in range(residuals.shape[1]):
            residual = table[SOLVED, j] - (table[CURRENT, j] if search.exact else 0.0)
            residuals[i, j] = residual if possible else np.inf
    return GO_ON if budget_left(search) else OVER
