"""The errors of many sets of parameters, the ways to sum them up, and a descent within a box."""

from collections.abc import Callable

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.engine.kernels import SOLVED, implicit_residuals, solve_current
from pvlib_lite.problem import Problem
from pvlib_lite.proof.arithmetic import bounded_least_squares

OBJECTIVES = "implicit", "exact"
SUMMED = "summed"  # a third, mistaken objective, which lambert.py describes
OTHER_MEASURES = {
    "mae": "mean absolute error",
    "sae": "sum of absolute errors",
    "mse": "mean squared error",
    "sse": "sum of squared errors",
}
SHARES = np.array([[1 / 2**k] for k in range(12)])  # of a step, tried all at once


@np.errstate(all="ignore")
def errors_of(rows: Array, problem: Problem, objective: str) -> Array:
    """Model minus measurement at each point, for each row of parameters. NaN after an overflow."""
    voltage, current = problem.curve.voltage, problem.curve.current
    if objective == SUMMED:
        alone = [rows[:, :5], *(rows[:, [0, k, 2, 3, k + 1]] for k in range(5, rows.shape[1], 2))]
        light, _, series, shunt = rows.T[:4, :, None]
        no_diode = (shunt * light - voltage) / (series + shunt) - current
        return no_diode + sum(errors_of(each, problem, "exact") - no_diode for each in alone)
    table, errors = problem.table(), np.full((len(rows), len(current)), np.nan)
    solved = table[SOLVED, : len(current)]
    for k, row in enumerate(np.ascontiguousarray(rows)):
        if objective == "implicit":
            implicit_residuals(row, table)
            errors[k] = solved
        elif solve_current(row, table):
            errors[k] = solved - current
    return errors


@np.errstate(all="ignore")
def measure(errors: Array, name: str = "rmse") -> Array:
    """The RMSE of each row of errors, or one of the other measures. Infinite after an overflow."""
    total = (abs(errors) if name in ("mae", "sae") else errors * errors).sum(axis=-1)
    total = np.where(np.isnan(total), np.inf, total)
    mean = total / errors.shape[-1]
    if name == "rmse":
        return np.sqrt(mean)
    return mean if name in ("mae", "mse") else total


@np.errstate(all="ignore")
def descend(
    errors: Callable[[Array], Array], x: Array, low: Array, high: Array, steps: int
) -> tuple[float, Array]:
    """The least RMSE that Levenberg-Marquardt steps reach from x, and where it is."""
    rmse, damping = float(measure(errors(x[None]))[0]), 1e-3
    for _ in range(steps):
        nudge = 1e-6 * np.where(x > 0, x, np.clip(high, 1e-30, 1))
        back = np.minimum(nudge, x)  # no parameter may be negative
        around = errors(np.vstack([x, x + np.diag(nudge), x - np.diag(back)]))
        if not np.isfinite(around).all():
            break
        slopes = (around[1 : len(x) + 1] - around[len(x) + 1 :]) / (nudge + back)[:, None]
        brakes = np.diag(1e-6 * damping * rmse / nudge)
        target = np.append(-around[0], np.zeros(len(x)))
        step, _ = bounded_least_squares(np.hstack([slopes, brakes]), target, low - x, high - x)
        trials = np.clip(x + SHARES * step, low, high)
        costs = measure(errors(trials))
        if costs.min() < rmse * (1 - 1e-11):
            rmse, x = float(costs.min()), trials[costs.argmin()]
        elif not costs[0] > rmse * (1 + 1e-6):  # the step was not too long, so this is the bottom
            break
        damping *= 0.5 if costs[0] == rmse else 3
    return rmse, x
