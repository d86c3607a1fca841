"""Classical methods that any new optimizer should face. They are plain functions, with names."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from pvlib_lite.curve import Array


def least_squares(
    cost: Any, lower: Array, upper: Array, rng: np.random.Generator, **options: Any
) -> None:
    """SciPy's `least_squares` as it comes, from one random start after another."""
    from scipy import optimize  # which is slow to import

    if (lower == upper).any():
        raise ValueError("least_squares cannot hold a parameter fixed; widen its bounds")
    while True:
        start = rng.uniform(lower, upper)
        # SciPy gives up with a ValueError where the diode's current overflows.
        with suppress(ValueError), np.errstate(all="ignore"):
            optimize.least_squares(cost.residuals, start, bounds=(lower, upper), **options)


BASELINES: dict[str, Callable[..., None]] = {"least_squares": least_squares}
ON_LOG_SCALE = ("least_squares",)  # under these names, a method searches over ln I0
