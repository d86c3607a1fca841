"""Standard errors and 95% intervals, from the model linearised at the optimum."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from pvlib_lite.curve import Array
from pvlib_lite.fitting.circuit import GAIN, SATURATION, SATURATION_2, SYSTEM, evaluate
from pvlib_lite.fitting.limits import RECIPROCALS, UNKNOWN_OF, convert, names_of
from pvlib_lite.fitting.linear import UNKNOWNS, covariance
from pvlib_lite.fitting.task import Solution


class Estimate(NamedTuple):
    value: float
    stderr: float
    interval: tuple[float, float]
    fixed: bool
    on_bound: bool
    determined: bool


def covariance_at(solution: Solution) -> Array:
    """The unknowns' covariance, for independent noise on the current, sized by the residuals.

    The implicit residuals carry that noise multiplied by each point's gain.
    """
    x, table, exact = solution.best.x, solution.task.table, solution.task.exact
    deviation = math.sqrt(evaluate(x, table, True) / solution.freedom)
    noise = np.full(table.shape[1], deviation) if exact else deviation * table[GAIN]
    if not exact:
        evaluate(x, table, False)
    result = np.empty((UNKNOWNS, UNKNOWNS))
    covariance(table[SYSTEM:], (solution.lower < solution.upper).astype(float), noise, result)
    return result


def estimates_of(solution: Solution, variances: Array) -> dict[str, Estimate]:
    """Each parameter by name, from the unknowns and their variances."""
    task, t = solution.task, _student_t(solution.freedom)
    names = names_of(task.diodes, task.thermal_voltage)
    estimates = {name: _estimate(name, solution, variances, t) for name in names}
    for name, pair in task.limits.items():  # give back the caller's own number, not 1 / (1 / it)
        for end in pair:
            if math.isclose(end, estimates[name].value, rel_tol=1e-15):
                estimates[name] = estimates[name]._replace(value=end)
    return estimates


def _estimate(name: str, solution: Solution, variances: Array, t: float) -> Estimate:
    """One parameter, with its interval made on the scale where its error is nearest to normal."""
    j, thermal_voltage = UNKNOWN_OF[name], solution.task.thermal_voltage
    unknown, ends = solution.best.x.item(j), (solution.lower.item(j), solution.upper.item(j))
    value, variance = convert(name, unknown, thermal_voltage), variances.item(j)
    if ends[0] == ends[1]:
        return Estimate(value, 0.0, (value, value), fixed=True, on_bound=False, determined=True)
    error = math.sqrt(variance) if variance >= 0 else math.inf
    reach = t * error
    low, high = unknown - reach, unknown + reach
    determined = reach < unknown
    if j in (SATURATION, SATURATION_2) and unknown > 0:
        factor = math.exp(reach / unknown) if reach < 700 * unknown else math.inf
        low, high = unknown / factor, unknown * factor
        determined = factor < 10
    low, high = max(low, ends[0]), min(high, ends[1])
    if j in RECIPROCALS:
        low, high = convert(name, high, thermal_voltage), convert(name, low, thermal_voltage)
        error = value * error / unknown if unknown else math.inf
    on_bound = unknown in ends
    return Estimate(
        value, error, (low, high), fixed=False, on_bound=on_bound, determined=determined
    )


@cache
def _student_t(freedom: int) -> float:
    return float(stdtrit(freedom, 0.975))
