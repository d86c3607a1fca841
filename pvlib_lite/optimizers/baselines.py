"""Classical methods that any new optimizer should face. They are plain functions, with names."""

from collections.abc import Callable, Iterable
from itertools import count
from typing import Any

import numpy as np

from pvlib_lite import optimizers
from pvlib_lite.curve import Array, whole_number
from pvlib_lite.optimizers.projection import Projection


def least_squares(
    cost: Any, lower: Array, upper: Array, rng: np.random.Generator, **options: Any
) -> None:
    """SciPy's `least_squares` as it comes, from one random start after another."""
    _restart(cost, cost.residuals, lower, upper, rng, count(), options)


def variable_projection(
    cost: Any, lower: Array, upper: Array, rng: np.random.Generator, starts: int = 100
) -> None:
    """The same over Rs and the ideality factors alone, with the rest solved for at each step."""
    projection, turns = Projection(cost, lower, upper), range(whole_number(starts, "starts"))
    low, high = lower[projection.shape], upper[projection.shape]
    # SciPy's test of the gradient is in A², and would end a fit of small currents at once.
    _restart(cost, projection.residuals, low, high, rng, turns, {"gtol": None})


@np.errstate(all="ignore")
def _restart(
    cost: Any,
    residuals: Callable[[Array], Array],
    lower: Array,
    upper: Array,
    rng: np.random.Generator,
    turns: Iterable[int],
    options: dict[str, Any],
) -> None:
    from scipy import optimize  # which is slow to import

    x, free = lower.copy(), lower < upper  # SciPy cannot hold a parameter fixed

    def of_free(values: Array) -> Array:
        x[free] = values
        return residuals(x)

    if not free.any():
        residuals(x)
        return
    for _ in turns:  # or until `cost` ends the run
        bounds, used = (lower[free], upper[free]), cost.used
        try:
            optimize.least_squares(of_free, rng.uniform(*bounds), bounds=bounds, **options)
        except ValueError:  # SciPy gives up where the diode's current overflows
            if cost.used == used:  # or it refuses the options, and would do so for ever
                raise


BASELINES: dict[str, Callable[..., None]] = {
    "least_squares": least_squares,
    "variable_projection": variable_projection,
}
ON_LOG_SCALE = ("least_squares",)  # under these names, a method searches over ln I0
# Every name that stands for a method, as it is printed.
LABELS = optimizers.LABELS | {
    "least_squares": "Least squares",
    "variable_projection": "Variable projection",
}
