"""Branch and bound over Rs and the ideality factors."""

import heapq
import math
import time
from numbers import Real
from typing import NamedTuple

import numpy as np

from pvlib_lite.curve import Array, whole_number
from pvlib_lite.problem import Problem, require_problem
from pvlib_lite.proof.certificate import Certificate
from pvlib_lite.proof.enclosure import DOWN, UP
from pvlib_lite.proof.exact import Anchor, Leeway
from pvlib_lite.proof.local import BestKnown, LocalSearch, best_known
from pvlib_lite.proof.relaxation import relax

NOISE = 1e-13  # of the largest current: about what rounding adds to an RMSE
NARROWEST = 1e-13  # relative width of a side that is still worth cutting
BOXES_PER_DESCENT = 256
MOST_SIDES = 64  # of a box with any number of diodes, which each slope's cut makes slower


class Waiting(NamedTuple):
    """A box in the queue. The least bound comes first, and then the oldest box."""

    bound: float
    age: int
    side: int  # to cut
    box: Array
    leeway: Leeway | None


def certify(
    problem: Problem,
    rtol: float = 1e-6,
    time_limit: float | None = 60.0,
    max_boxes: int | None = None,
    any_diodes: bool = False,
) -> Certificate:
    """Prove how low the RMSE can go within a problem's bounds, by branch and bound.

    Parameters
    ----------
    problem : Problem
        With one to three diodes, and either objective.
    rtol : float, default 1e-6
        The gap is closed once upper - lower ≤ rtol * lower, or the fit is exact to rounding.
    time_limit : float or None, default 60.0
        Stop after this many seconds of branching, with a wider gap. None is no limit. Unless the
        clock stops it, the result is the same on every machine.
    max_boxes : int, optional
        Stop after examining this many boxes of parameters, with a wider gap.
    any_diodes : bool, default False
        Make `lower` hold for any number of diodes, with any I0 ≥ 0 and n in the problem's range.
        The gap then closes only if more diodes than the problem's do not help.

    Returns
    -------
    Certificate
        No fit has an RMSE below its `lower`, and its `parameters` reach its `upper`, both in A.
        `proved` says whether the gap between them closed.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> proof = pv.certify(pv.benchmark("rtc_france"))
    >>> proof.proved, proof.rounded(5)
    (True, ('9.8602e-04', '9.8603e-04'))
    """
    check(problem, rtol, time_limit)
    most_boxes = math.inf if max_boxes is None else whole_number(max_boxes, "max_boxes")
    # A box of many diodes gives the local search no start, so that case needs a better first fit.
    best, local = best_known(problem, starts=64 if any_diodes else 8), LocalSearch(problem)
    voltage, current = np.append(local.voltage, 0.0), np.append(local.current, 0.0)
    noise = NOISE * float(np.abs(current).max())
    root, limits = whole_space(local, any_diodes)
    anchor = anchor_at(best, local) if local.exact else None

    queue: list[Waiting] = []
    boxes, next_descent, deadline = 0, 0, math.inf
    lower, fresh, inherited = 0.0, [root], None
    while True:
        target = best.rmse / (1 + 0.99 * rtol)  # a little inside, so the gap survives rounding
        for box in fresh:
            if anchor:
                bound, costs, leeway = anchor.relax(box, limits, target, inherited)
            else:
                (bound, costs), leeway = relax(voltage, current, box, limits, target), None
            boxes += 1
            if bound < target:
                side = side_to_cut(box, costs, max(noise, 1e-3 * rtol * target))
                heapq.heappush(queue, Waiting(max(bound, lower), boxes, side, box, leeway))
        if deadline == math.inf and time_limit is not None:  # compiling is not counted
            deadline = time.monotonic() + time_limit
        lower = min(queue[0].bound, target) if queue else target
        proved = lower == target or best.rmse <= 10 * noise
        if proved:
            break
        _, _, side, box, inherited = queue[0]
        if boxes + 2 > most_boxes or time.monotonic() > deadline:
            break
        if boxes >= next_descent or side < 0:  # the lowest box may hide a better fit
            next_descent = boxes + BOXES_PER_DESCENT
            if not any_diodes and (better := improve(best, local, box)):
                best, fresh = better, []
                if anchor:  # the bounds still hold, but each leeway was measured from the old fit
                    anchor, inherited = anchor_at(best, local), None
                    fresh = [heapq.heappop(queue).box]
                    queue = [waiting._replace(leeway=None) for waiting in queue]
                continue
        if side < 0:
            break
        heapq.heappop(queue)
        fresh = [box.copy(), box.copy()]
        fresh[0][side, 1] = fresh[1][side, 0] = middle(box, side)
        if any_diodes and side > 0:  # both halves stay, each as a diode of its own
            fresh = [np.vstack([fresh[0], fresh[1][side]])]
        elif not any_diodes:
            for j, k in local.twins:  # they can swap, so let the first be the steeper
                fresh = [half for half in fresh if half[1 + j, 1] > half[1 + k, 0]]
    return Certificate(lower, best.rmse, best.parameters, proved, boxes, problem.objective)


def anchor_at(fit: BestKnown, local: LocalSearch) -> Anchor:
    _, current = local.score(np.array(list(fit.parameters.values())))
    return Anchor(local.problem.curve, current)


def improve(best: BestKnown, local: LocalSearch, box: Array) -> BestKnown | None:
    """The fit that the middle of the box leads to, if it is better."""
    rough = local.descend(np.array([middle(box, side) for side in range(len(box))]), rough=True)
    to_beat = best.rmse * (1 - 1e-12)  # by more than its last digits
    found = local.finish([rough]) if rough[0] < to_beat else best
    return found if found.rmse < to_beat else None


def check(problem: Problem, rtol: float, time_limit: float | None) -> None:
    require_problem(problem)
    if not (isinstance(rtol, Real) and 0 < rtol < 1):
        raise ValueError(f"rtol must be a number between 0 and 1, not {rtol!r}")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit > 0):
        raise ValueError(f"time_limit must be a positive number of seconds, not {time_limit!r}")


def whole_space(local: LocalSearch, any_diodes: bool) -> tuple[Array, Array]:
    """The first box and the limits of the linear parameters, with 1/Rsh and 1/n rounded outward."""
    ranges = np.column_stack([local.low, local.high])
    ranges[local.unit > 0] *= DOWN, UP
    box, limits = ranges[local.shape], ranges[local.linear]
    if any_diodes:
        box = np.array([box[0], [box[1:].min(), box[1:].max()]])
        limits = np.array([*limits[:2], [0, math.inf]])
    return box, limits


def side_to_cut(box: Array, costs: Array, negligible: float) -> int:
    """The side that costs the bound most, or -1 if no cut can help."""
    side, most = -1, negligible
    for k, ((low, high), cost) in enumerate(zip(box.tolist(), costs.tolist(), strict=True)):
        wide_enough = low < high * (1 - NARROWEST)
        allowed = k == 0 or len(box) < MOST_SIDES
        if wide_enough and allowed and cost > most:
            side, most = k, cost
    return side


def middle(box: Array, side: int) -> float:
    """Halfway along Rs. Slopes span decades, or reach infinity, so they are cut by ratio."""
    low, high = box[side].tolist()
    if side == 0:
        return (low + high) / 2
    return low * math.sqrt(min(high / low, 64))
