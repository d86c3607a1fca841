"""A lower bound on the RMSE over one box, and a hint of where to cut the box next.

A box has a (low, high) row for Rs and for each diode's slope. `limits` has one for Iph, for 1/Rsh
and for each diode's I0. The shunt and the diodes are the branches: each draws a weight times a
mixture of its control points. docs/proof.md gives the argument.
"""

import math

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled
from pvlib_lite.proof.arithmetic import bounded_least_squares
from pvlib_lite.proof.enclosure import (
    DEGREE,
    DOWN,
    LOOSE,
    ROUNDING,
    SIDE,
    TINY,
    UP,
    Range,
    decay,
    drop_below,
    enclose_diode,
    highest,
)

NET = SIDE * SIDE
LOW, HIGH, CAP = range(3)  # the range of a branch's weight * size, and the most its weight can be
STIFF = 1024.0  # how hard a size is held to its range; a power of two, so it rounds nothing


def relax(
    voltage: Array, current: Array, box: Array, limits: Array, target: float
) -> tuple[float, Array]:
    """No fit in the box has an RMSE below both `target` and the bound that this returns.

    Also returns roughly how much RMSE the width of each side costs the bound. The last point of
    the curve must be an added (0, 0).
    """
    points = len(current) - 1
    nets, errors, ranges = enclose(voltage, current, box, limits, math.sqrt(points) * target, 0.0)
    weights, y, prices = nearest_mixture(current, np.ones(points), nets, errors, ranges, limits)
    least, charges = dual_bound(current, nets, errors, ranges, limits, y, prices)
    length = math.sqrt(points * (float((y * y).sum()) + TINY)) * (1 + sum_rounding(points))
    bound = least / length if least > 0 and length < math.inf else 0.0
    if bound >= target:
        return bound, charges
    return bound, blame(voltage, current, box, nets, errors, weights, y, charges, length, target)


@compiled
def sum_rounding(terms: int) -> float:
    """More than a sum of products can be wrong by, relative to the sum of their magnitudes."""
    return (terms + 16) * 2.0**-52


@compiled
def enclose(
    voltage: Array, current: Array, box: Array, limits: Array, miss: float, sag: float
) -> tuple[Array, Array, Array]:
    """Each branch's control points [branch, row, net], their errors, and its ranges.

    A row for each point is followed by one for the origin's exponential, or for the shunt's
    conductance, and one for the size. The ranges hold for fits whose branches draw at most `miss`
    amps more than `current` leaves them, at junction voltages at most `sag` volts lower.
    """
    branches, points, series = len(box), len(voltage) - 1, (box[0, 0], box[0, 1])
    nets, errors = np.empty((branches, points + 2, NET)), np.zeros((branches, points + 2))
    ranges = np.empty((branches, 3))

    # A fit that beats the target misses no point by much, which limits what a branch can draw.
    reverse, forward, volts = 0.0, 0.0, TINY
    for i in range(points):
        reverse = max(reverse, -current[i])
        volts = max(volts, abs(voltage[i]) + series[1] * abs(current[i]))
        first = drop_below(voltage, current, points, i, series[0])[0]
        forward = max(forward, min(first, drop_below(voltage, current, points, i, series[1])[0]))
    most_current = (limits[0, 1] + reverse + miss) * UP
    forward -= sag

    for i in range(points):  # the shunt's current is linear in Rs, and its weight volts / Rsh
        errors[0, i] = ROUNDING
        for j in range(NET):
            resistance = series[0] + (series[1] - series[0]) * (j % SIDE) / DEGREE
            nets[0, i, j] = (voltage[i] + resistance * current[i]) / volts
    for j in range(NET):
        nets[0, points, j], nets[0, -1, j] = 1 / volts, 1.0
    most = min(limits[1, 1], most_current / forward) if forward > 0 else limits[1, 1]
    ranges[0, LOW] = limits[1, 0] * volts * DOWN
    ranges[0, HIGH] = ranges[0, CAP] = most * volts * UP

    for k in range(1, branches):
        row = min(k + 1, len(limits) - 1)  # further diodes share the last row
        slope, saturation = (box[k, 0], box[k, 1]), (limits[row, 0], limits[row, 1])
        ranges[k, LOW], ranges[k, HIGH], ranges[k, CAP] = enclose_diode(
            voltage, current, series, slope, saturation, most_current, sag, nets[k], errors[k]
        )
    return nets, errors, ranges


def nearest_mixture(
    current: Array, trust: Array, nets: Array, errors: Array, ranges: Array, limits: Array
) -> tuple[Array, Array, Array]:
    """Fit the curve with any mixture of control points. An error here cannot make a bound false.

    Each point's residual is multiplied by its `trust`. Returns each branch's weight, and the
    multipliers of each point's equation and of each branch's size.
    """
    branches, points = len(nets), len(trust)
    x, left = bounded_least_squares(*mixture_system(current, trust, nets, errors, ranges, limits))
    weights = x[: branches * NET].reshape(branches, NET).cumsum(axis=1)[:, -1].copy()
    y, prices = -trust * left[:points], -STIFF * left[points:]
    if len(limits) == 2 + 3:  # fewer diodes would gain too, but their stored proofs would change
        for k in range(1, branches):
            if prices[k] > 0:
                prices[k] = shaded(prices[k], y, nets[k], errors[k])
    return weights, y, prices


def shaded(price: float, y: Array, net: Array, errors: Array) -> float:
    """The price of a diode at its least I0, lowered by enough to cover the net's errors.

    They are then charged at that small I0, and not at the cap, so an idle diode needs few cuts.
    With three diodes, that spares the 26-point PWP201 nine boxes in ten.
    """
    error, size = price * errors[-1] + (np.abs(y) * errors[: len(y)]).sum(), net[-1].min()
    return price - error / size if error < price * size else 0.0


@compiled
def mixture_system(
    current: Array, trust: Array, nets: Array, errors: Array, ranges: Array, limits: Array
) -> tuple[Array, Array, Array, Array]:
    """The columns, target and bounds of that fit. Each branch has a last row for its size."""
    branches, points = len(nets), len(trust)
    count = branches * (NET + 1) + 1
    columns, target = np.zeros((count, points + branches)), np.zeros(points + branches)
    low, high = np.zeros(count), np.zeros(count)
    low[-1], high[-1] = limits[0, 0], limits[0, 1]
    for k in range(branches):
        size = branches * NET + k
        columns[size, points + k] = STIFF
        low[size], high[size] = min(ranges[k, LOW], ranges[k, HIGH]), ranges[k, HIGH]
        for j in range(NET):
            columns[k * NET + j, points + k] = -STIFF * nets[k, -1, j]
            high[k * NET + j] = math.inf
    for i in range(points):
        known = True
        for k in range(branches):
            known = known and errors[k, i] < LOOSE
        if known:  # the other points would cost the bound more than they add
            columns[-1, i], target[i] = trust[i], trust[i] * current[i]
            for j in range(branches * NET):
                columns[j, i] = -trust[i] * nets[j // NET, i, j % NET]
    return columns, target, low, high


@compiled
def dual_bound(
    current: Array,
    nets: Array,
    errors: Array,
    ranges: Array,
    limits: Array,
    y: Array,
    prices: Array,
) -> tuple[float, Array]:
    """The least that y·residual can be in the box, whatever y and the prices are.

    Also returns what each branch's errors take off it.
    """
    branches, points = len(nets), len(y)
    charges = np.zeros(branches)
    rounding = sum_rounding(points + branches)
    y_sum = total = magnitude = 0.0
    for i in range(points):
        y_sum += y[i]
        total -= y[i] * current[i]
        magnitude += abs(y[i]) * (abs(current[i]) + limits[0, 1])
    total += min(y_sum * limits[0, 0], y_sum * limits[0, 1])

    for k in range(branches):
        if ranges[k, LOW] > ranges[k, HIGH]:  # its least I0 or 1/Rsh already draws too much
            return math.inf, charges
        excess = -math.inf
        for j in range(NET):
            pull = prices[k] * nets[k, -1, j]
            size, error = abs(pull), abs(prices[k]) * errors[k, -1]
            for i in range(points):
                pull += y[i] * nets[k, i, j]
                size += abs(y[i] * nets[k, i, j])
                error += abs(y[i]) * errors[k, i]
            if not size + error < math.inf:
                return -math.inf, charges
            excess = max(excess, pull + error + rounding * (size + error))
        charges[k] = ranges[k, CAP] * excess if excess > 0 else 0.0
        paid = prices[k] * ranges[k, HIGH if prices[k] < 0 else LOW]
        total += paid - charges[k]
        magnitude += abs(paid) + charges[k]

    least = total - rounding * magnitude - TINY
    return (least if least < math.inf else -math.inf), charges


@compiled
def spans(voltage: Array, current: Array, series: Range, slope: Range) -> Range:
    """How much a diode's exponentials change along the box's Rs side, and along its slope side."""
    tops = highest(voltage, current, series[0]), highest(voltage, current, series[1])
    by_series = by_slope = 0.0
    for i in range(len(voltage)):
        first = drop_below(voltage, current, i, tops[0], series[0])[0]
        last = drop_below(voltage, current, i, tops[1], series[1])[0]
        gentle = decay(slope[0], first), decay(slope[0], last)
        by_series += abs(gentle[0] - gentle[1])
        by_slope += (gentle[0] - decay(slope[1], first) + gentle[1] - decay(slope[1], last)) / 2
    return by_series, by_slope


@compiled
def blame(
    voltage: Array,
    current: Array,
    box: Array,
    nets: Array,
    errors: Array,
    weights: Array,
    y: Array,
    charges: Array,
    length: float,
    target: float,
) -> Array:
    """Estimate what each side of the box costs the bound. This only steers the search.

    Dividing by `length` turns y·residual into an RMSE.
    """
    costs = np.zeros(len(box))
    pulls, largest_tilt = np.zeros(NET), 0.0
    for k in range(len(box)):
        for j in range(NET):
            pulls[j] = 0.0
            for i in range(len(y)):
                pulls[j] += weights[k] * y[i] * nets[k, i, j] / length
        # Mixing control points cuts across the surface's bends.
        costs[0] += abs(pulls[0] - 2 * pulls[1] + pulls[2])
        costs[k] += abs(pulls[0] - 2 * pulls[SIDE] + pulls[2 * SIDE])
        # Each branch picks an Rs of its own, which helps all but one diode.
        tilt = abs(pulls[DEGREE] - pulls[0])
        if k == 0:
            costs[0] += tilt
        else:
            costs[0] += min(tilt, largest_tilt)
            largest_tilt = max(tilt, largest_tilt)
            series, slope = (box[0, 0], box[0, 1]), (box[k, 0], box[k, 1])
            by_series, by_slope = spans(voltage, current, series, slope)
            side = k if by_slope > by_series else 0
            span = max(by_series, by_slope)
            costs[side] += charges[k] / length + 1e-4 * weights[k] * span * span
            for error in errors[k]:
                if not error < LOOSE:  # points were left out, so it must be narrowed in the end
                    costs[side] += 0.01 * target
                    break
    return costs
