"""Local searches from many starts. They find good fits and prove nothing."""

import math
from dataclasses import dataclass
from itertools import combinations
from operator import itemgetter

import numpy as np

from pvlib_lite.curve import Array, whole_number
from pvlib_lite.engine.kernels import SOLVED, rmse_of_each
from pvlib_lite.problem import Problem, require_problem
from pvlib_lite.proof.arithmetic import bounded_least_squares, exp_each

FINALISTS = 3  # how many of the rough fits are polished to the last digit
DIODES = (1, 4), (5, 6), (7, 8)  # where each diode's I0 and n stand among a problem's parameters


@dataclass(frozen=True)
class BestKnown:
    """What `best_known` returns. A better fit may exist.

    Attributes
    ----------
    rmse : float
        The least RMSE found, in A, under the problem's objective.
    parameters : dict
        The fit that has it, in A and Ω at the terminals with n per cell.
    """

    rmse: float
    parameters: dict[str, float]

    def __repr__(self) -> str:
        return f"BestKnown(RMSE {self.rmse:.6e} A, not proved)"


def best_known(problem: Problem, starts: int = 64, seed: int = 0) -> BestKnown:
    """Search for the best fit from many starts. This is quicker than `certify`, and proves nothing.

    Parameters
    ----------
    problem : Problem
        With one to three diodes, and either objective.
    starts : int, default 64
        The number of local searches, each within the problem's bounds.
    seed : int, default 0
        The seed from which the starts are drawn.

    Returns
    -------
    BestKnown
        The least `rmse` found, in A, and its `parameters`.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> best = pv.best_known(pv.benchmark("rtc_france"), starts=8)
    >>> print(f"{best.rmse:.4e} A, with n = {best.parameters['n']:.3f}")
    9.8602e-04 A, with n = 1.481
    """
    require_problem(problem)
    starts = whole_number(starts, "starts")
    rng = np.random.default_rng(whole_number(seed, "seed", least=0))
    search = LocalSearch(problem)
    # The gentlest exponentials, the last to overflow, are always tried.
    shapes = [search.low[search.shape], *(search.random_shape(rng) for _ in range(starts - 1))]
    rough = [search.descend(shape, rough=True) for shape in shapes]
    return search.finish(sorted(rough, key=itemgetter(0))[:FINALISTS])


class LocalSearch:
    """Levenberg-Marquardt with variable projection, within bounds.

    A point is (Iph, 1/Rsh, each I0, Rs, each slope 1/(n Ns kT/q)). Rs and the slopes are its
    shape. The equation is linear in the rest, so those are refitted after every step, which keeps
    the search on the floor of the narrow valley between I0 and n.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.table = problem, problem.table()
        self.exact = problem.objective == "exact"
        self.voltage, self.current = problem.curve.voltage, problem.curve.current
        amps = np.abs(self.current).max() or 1.0
        self.ohms = float(np.abs(self.voltage).max() / amps) or 1.0  # the curve's own scale
        self.linear, self.shape = slice(2 + problem.diodes), slice(2 + problem.diodes, None)
        ends = np.array([problem.lower, problem.upper])
        self.diodes = np.array(DIODES[: problem.diodes])
        # The pairs of diodes that have the same bounds, and so can swap.
        self.twins = [
            (j, k)
            for j, k in combinations(range(problem.diodes), 2)
            if np.array_equal(ends[:, self.diodes[j]], ends[:, self.diodes[k]])
        ]
        order = [0, 3, *self.diodes[:, 0], 2, *self.diodes[:, 1]]
        self.back = np.argsort(order)
        # Where a unit is given, for Rsh and n, the point holds 1 / (unit * parameter).
        volts = problem.thermal_voltage
        self.unit = np.array([0, 0, 0, 1, volts, 0, volts, 0, volts])[order]
        self.ends = np.where(self.unit > 0, ends[::-1, order], ends[:, order])
        self.low, self.high = self.invert(self.ends[0]), self.invert(self.ends[1])

    @np.errstate(all="ignore")
    def invert(self, values: Array) -> Array:
        return np.where(self.unit > 0, 1 / (self.unit * values), values)

    def candidate(self, point: Array) -> Array:
        """A point in the problem's own terms; one on a bound lands on it exactly."""
        x = np.where(point == self.low, self.ends[0], self.invert(point))
        x = np.where(point == self.high, self.ends[1], x)
        return np.minimum(np.maximum(x[self.back], self.problem.lower), self.problem.upper)

    def random_shape(self, rng: np.random.Generator) -> Array:
        """Favours a small Rs, and draws evenly in n or in 1/n, so that wide bounds are covered."""
        low, high = self.low[self.shape], self.high[self.shape]
        series = low[0] + min(high[0] - low[0], self.ohms) * rng.random() * rng.random()
        overflow = 700 / (np.abs(self.voltage + series * self.current).max() or 1)
        gentle, steep = low[1:], np.clip(overflow, low[1:], high[1:])
        u = np.clip(rng.random(len(gentle)) * 1.2 - 0.1, 0, 1)  # optima often lie on a bound
        by_slope, by_n = gentle + u * (steep - gentle), 1 / (u / steep + (1 - u) / gentle)
        return np.array([series, *np.where(rng.random(len(u)) < 0.5, by_slope, by_n)])

    @np.errstate(all="ignore")  # an overflow costs infinity, and the step is refused
    def descend(self, shape: Array, rough: bool = False) -> tuple[float, Array]:
        """The RMSE and the point of the local minimum that `shape` leads to."""
        steps, tolerance = (50, 1e-11) if rough else (2000, 1e-15)
        point = self.refit(shape, self.current, np.ones_like(self.current))
        rmse, inside = self.evaluate(point)
        damping, count = 1.0, len(self.current)
        for _ in range(steps):
            if not 0 < rmse < math.inf:
                break
            residual, jacobian, stiffness = self.linearise(point, inside)
            squares = (residual * residual).sum()
            brakes = np.zeros((len(point), len(shape)))
            sizes = np.array([self.ohms, *point[self.shape][1:]])
            brakes[self.shape] = np.diag(math.sqrt(damping * squares) / sizes)
            move, left = bounded_least_squares(
                np.hstack([jacobian, brakes]),
                np.concatenate([-residual, np.zeros(len(shape))]),
                self.low - point,
                self.high - point,
            )
            promised = 1 - (left[:count] * left[:count]).sum() / squares
            if not promised > tolerance or damping > 1e12:
                break
            expected = self.current - left[:count] if self.exact else inside
            trial = self.refit((point + move)[self.shape], expected, stiffness)
            trial_rmse, trial_inside = self.evaluate(trial)
            gained = 1 - (trial_rmse / rmse) * (trial_rmse / rmse)
            if gained > 0.6 * promised:
                damping *= 0.2
            elif not gained > 0.3 * promised:
                damping *= 4
            if trial_rmse < rmse:
                point, rmse, inside = trial, trial_rmse, trial_inside
        return rmse, point

    def finish(self, rough: list[tuple[float, Array]]) -> BestKnown:
        """The best of some rough fits, once each is polished."""
        polished = [self.descend(point[self.shape]) for _, point in rough]
        rmse, point = min(polished + rough, key=itemgetter(0))
        if rmse == math.inf:
            raise ValueError("the diode current overflows at every start; allow a larger n")
        x = self.candidate(point)
        for j, k in self.twins:  # lower n first, idle diodes last
            first, second = x[self.diodes[j]], x[self.diodes[k]]
            if (first[0] == 0, first[1]) > (second[0] == 0, second[1]):
                x[self.diodes[j]], x[self.diodes[k]] = second, first
        parameters = self.problem.parameters(x)
        return BestKnown(self.problem.rmse(parameters), parameters)

    def evaluate(self, point: Array) -> tuple[float, Array]:
        """The RMSE, and the currents that the objective puts inside the exponent."""
        return self.score(self.candidate(point))

    def score(self, x: Array) -> tuple[float, Array]:
        """As `evaluate`, for parameters in the problem's own terms."""
        cost = np.empty(1)
        rmse_of_each(x[None], self.table, self.exact, cost)
        solved = self.table[SOLVED, : len(self.current)].copy()
        return float(cost[0]), solved if self.exact else self.current

    def terms(self, shape: Array, inside: Array) -> Array:
        """What multiplies Iph, 1/Rsh and each I0 in the diode equation."""
        junction = self.voltage + shape[0] * inside
        diodes = [1 - exp_each(np.minimum(slope * junction, 705)) for slope in shape[1:]]
        return np.array([np.ones_like(junction), -junction, *diodes])

    def refit(self, shape: Array, inside: Array, stiffness: Array) -> Array:
        """The best point of this shape; for the exact objective, to one Newton step."""
        shape = np.minimum(np.maximum(shape, self.low[self.shape]), self.high[self.shape])
        linear, _ = bounded_least_squares(
            self.terms(shape, inside) / stiffness,
            self.current - inside + inside / stiffness,
            self.low[self.linear],
            self.high[self.linear],
        )
        return np.concatenate([linear, shape])

    def linearise(self, point: Array, inside: Array) -> tuple[Array, Array, Array]:
        """The residual, its derivatives, and what an imbalance is divided by to give it."""
        linear, shape = point[self.linear, None], point[self.shape]
        terms = self.terms(shape, inside)
        diodes = linear[2:] * (1 - terms[2:])
        conductance = linear[1] + (shape[1:, None] * diodes).sum(axis=0)
        jacobian = np.vstack([terms, -conductance * inside, diodes * terms[1]])
        if not self.exact:
            return (linear * terms).sum(axis=0) - inside, jacobian, np.ones_like(inside)
        stiffness = 1 + shape[0] * conductance
        return inside - self.current, jacobian / stiffness, stiffness
