"""The inner half of variable projection: for given Rs and ideality factors, solve for the rest.

G. H. Golub and V. Pereyra, "The differentiation of pseudo-inverses and nonlinear least squares
problems whose variables separate", SIAM Journal on Numerical Analysis 10 (1973) 413-432.
We add bounds, and take the derivatives by finite differences in place of their formula.

This shares no code with the search in proof/, so that it is not judged against its own result.
"""

from typing import Any

import numpy as np

from pvlib_lite.curve import Array

PASSES = {"implicit": 1, "exact": 3}  # linear solves for each shape; each is one evaluation
STEEPEST = 700  # the exponent beyond which exp would soon overflow


class Projection:
    """A run's objective as a function of the *shape* alone: Rs, and then each diode's n.

    For a given shape the implicit residual is linear in the *weights*: Iph, 1/Rsh and each I0.
    The exact residual is nearly so, and Gauss-Newton steps in the weights make up the difference.
    """

    def __init__(self, cost: Any, lower: Array, upper: Array) -> None:
        self.cost, self.problem, self.ends = cost, cost.problem, (lower, upper)
        place = {name: j for j, name in enumerate(self.problem.names)}
        diodes = ["", "_2", "_3"][: self.problem.diodes]
        self.shape = [place["resistance_series"], *(place[f"n{k}"] for k in diodes)]
        saturation = [place[f"saturation_current{k}"] for k in diodes]
        self.weights = [place["photocurrent"], place["resistance_shunt"], *saturation]
        # On a log scale, a run is given other bounds on I0 than the problem's.
        self.logs = upper != self.problem.upper
        ends = np.array(self.ends)
        ends[:, self.logs] = np.exp(ends[:, self.logs])
        self.low, self.high = ends[:, self.weights]
        with np.errstate(divide="ignore"):
            self.low[1], self.high[1] = 1 / self.high[1], 1 / self.low[1]

    def residuals(self, shape: Array) -> Array:
        """The error in A at each point, with the best weights for this shape."""
        curve, series = self.problem.curve, shape[0]
        slopes = 1 / (shape[1:] * self.problem.thermal_voltage)
        inside = curve.current  # the current that stands in the exponent
        weights = np.zeros(len(self.weights))
        for _ in range(PASSES[self.problem.objective]):
            junction = curve.voltage + series * inside
            diodes = np.expm1(np.minimum(np.outer(junction, slopes), STEEPEST))
            terms = np.column_stack([np.ones_like(junction), -junction, -diodes])
            # The solved current moves by the equation's imbalance over this. At first it is 1.
            stiffness = 1 + series * (weights[1] + (diodes + 1) @ (weights[2:] * slopes))
            wanted = curve.current - inside + inside / stiffness
            weights = _solve(terms / stiffness[:, None], wanted, self.low, self.high)
            residuals = self.cost.residuals(self._candidate(shape, weights))
            inside = curve.current + residuals
            if not np.isfinite(inside).all():
                break
        return residuals

    def _candidate(self, shape: Array, weights: Array) -> Array:
        x = np.empty(len(self.logs))
        x[self.shape], x[self.weights] = shape, [weights[0], 1 / weights[1], *weights[2:]]
        x[self.logs] = np.log(x[self.logs])
        return np.clip(x, *self.ends)


def _solve(terms: Array, wanted: Array, low: Array, high: Array) -> Array:
    """The weights within bounds that bring `terms @ weights` nearest to `wanted`."""
    from scipy.optimize import lsq_linear  # which is slow to import

    weights, free, left = low.copy(), low < high, wanted - terms @ low
    if not (free.any() and np.isfinite(terms).all() and np.isfinite(left).all()):
        return weights
    sizes = np.abs(terms[:, free]).max(axis=0).clip(min=1e-300)  # they span many powers of ten
    columns, room = terms[:, free] / sizes, (high - low)[free] * sizes
    rise = lsq_linear(columns, left, (0, room), method="bvls", tol=1e-15).x
    weights[free] += rise.clip(0, room) / sizes  # its rounding can pass a bound
    return weights
