"""The libraries' optimizers as plain functions, and the field of the contest."""

import math
from typing import Any

import numpy as np
from scipy import optimize

from pvlib_lite.curve import Array
from pvlib_lite.engine.elementary import cos_of_turns
from pvlib_lite.engine.jit import compiled
from pvlib_lite.optimizers import LABELS
from pvlib_lite.optimizers.baselines import least_squares, variable_projection
from pvlib_lite.runs import Method

HUGE = 1e100  # stands for an infinite residual, which the libraries cannot take
STEP = math.sqrt(math.ulp(1.0))  # of a finite difference, as in SciPy


def relative_steps(cost: Any, lower: Array, upper: Array, rng: np.random.Generator) -> None:
    """The same, but a finite difference is a share of the parameter, and not at least 1.5e-8."""
    least_squares(cost, lower, upper, rng, diff_step=1e-8)


def cma_es(cost: Any, lower: Array, upper: Array, rng: np.random.Generator) -> None:
    """The `cma` library's CMA-ES, which doubles its population at each restart.

    It starts with one step size for all parameters, so each is mapped linearly from 0 to 1.
    """
    import cma  # which is slow to import

    def costs(shares: list[Array]) -> list[float]:
        rows = np.clip(lower + (upper - lower) * np.array(shares), lower, upper)
        return cost(rows).clip(max=HUGE).tolist()

    draws = {"seed": np.nan, "randn": lambda *shape: rng.standard_normal(shape)}
    options = {"bounds": [0, 1], "verbose": -9, "verb_log": 0, "signals_filename": "", **draws}
    cma.fmin2(
        None, lambda: rng.random(len(lower)), 0.25, options, parallel_objective=costs, restarts=99
    )


def scipy_de(cost: Any, lower: Array, upper: Array, rng: np.random.Generator) -> None:
    """SciPy's differential evolution with its default rule and size, and no early end."""
    optimize.differential_evolution(
        lambda columns: cost(np.clip(columns.T, lower, upper)),
        optimize.Bounds(lower, upper),
        seed=rng,  # SciPy calls it rng only from 1.15
        vectorized=True,
        updating="deferred",
        maxiter=10**9,
        tol=0,
        polish=False,
    )


def scipy_least_squares(cost: Any, lower: Array, upper: Array, rng: np.random.Generator) -> None:
    """Levenberg-Marquardt with the bounds mapped through sin², restarted from random points.

    This is the MINPACK routine behind `least_squares(method="lm")`, with the same settings, and
    it uses no BLAS. It knows no bounds, so it searches over angles, each of which swings a
    parameter between its bounds. Every evaluation for a finite difference counts.

    The last angle is a spare that does nothing. When columns are nearly parallel, SciPy 1.17 reads
    one number past the end of a column, and past the last lies whatever the memory held before.
    A last column of zeros is never read in that way, so the same seed gives the same run.
    """
    count = len(lower)
    latest: dict[bytes, Array] = {}

    def residuals_of(rows: Array) -> Array:
        return cost.residuals(_swing(rows, lower, upper)).clip(-HUGE, HUGE)

    def residuals(angles: Array) -> Array:
        if (key := angles.tobytes()) not in latest:  # asking twice in a row costs nothing
            latest.clear()
            latest[key] = residuals_of(angles[None])[0]
        return latest[key].copy()

    def derivatives(angles: Array) -> Array:
        here, steps = residuals(angles), STEP * np.maximum(abs(angles[:count]), 1)[:, None]
        columns = np.zeros((count + 1, len(here)))
        columns[:count] = (residuals_of(angles + steps * np.eye(count, count + 1)) - here) / steps
        return columns

    options = {"ftol": 1e-8, "xtol": 1e-8, "gtol": 1e-8, "maxfev": 100 * count, "col_deriv": True}
    while True:
        start = np.append(_angles_of(rng.random(count)), 0.0)
        with np.errstate(all="ignore"):  # the covariance, which we do not use, may overflow
            optimize.leastsq(residuals, start, Dfun=derivatives, full_output=True, **options)


@compiled
def _share(angle: float) -> float:
    """sin² of an angle, by our own cosine: the system's last bit differs from CPU to CPU."""
    turns = angle / math.pi
    # A wild step may overflow. Any point within the bounds will do for it.
    return min(max((1 - cos_of_turns(turns)) / 2, 0.0), 1.0) if abs(turns) < 1e15 else 0.0


@compiled
def _swing(angles: Array, lower: Array, upper: Array) -> Array:
    rows = np.empty((len(angles), len(lower)))
    for i in range(len(angles)):
        for j in range(len(lower)):
            rows[i, j] = min(lower[j] + (upper[j] - lower[j]) * _share(angles[i, j]), upper[j])
    return rows


@compiled
def _angles_of(shares: Array) -> Array:
    """The inverse of `_share`, by bisection, so that the starts are even within the bounds."""
    angles = np.zeros(len(shares))
    for j in range(len(shares)):
        width = math.pi / 2
        for _ in range(40):
            width /= 2
            if _share(angles[j] + width) <= shares[j]:
                angles[j] += width
    return angles


RIVALS: dict[str, Method] = {
    **{label: key for key, label in LABELS.items()},
    "SciPy leastsq, sin² bounds": scipy_least_squares,
}
ENTRANTS = RIVALS | {"SciPy DE": scipy_de}
# The comparison shows stored runs of these. All but SciPy's DE also go through the BLAS.
SLOW = variable_projection, least_squares, relative_steps, cma_es, scipy_de
