"""Enclose the currents that a diode can draw while Rs and its slope range over a box.

A diode draws weight * (exp(z[i]) - exp(z[origin])) at point i, where z is the slope times the
junction voltage, measured down from the highest so that nothing overflows. The origin, at zero
junction voltage, is kept as one more point. docs/proof.md derives each bound.
"""

import math

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.proof.arithmetic import exp

DEGREE = 3
SIDE = DEGREE + 1  # a net has SIDE x SIDE control points: along the slope, then along Rs
FACTORIAL = math.factorial(SIDE)
ROUNDING = 2.0**-49  # 16 roundings
UP, DOWN = 1 + ROUNDING, 1 - ROUNDING  # move a positive result outward, past its rounding
TINY = 1e-300  # more than an underflow can lose
LOOSE = 0.25  # an error beyond which an enclosure says little, since exp(z) is about 1 at most

Range = tuple[float, float]


@step
def corners(volts: float, amps: float, series: Range, slope: Range, z: Array) -> float:
    """Fill z with slope * (volts + Rs amps) at the box's corners; return their rounding error."""
    for s in range(2):
        for t in range(2):
            z[s, t] = slope[s] * (volts + series[t] * amps)
    return ROUNDING * slope[1] * (abs(volts) + series[1] * abs(amps))


@step
def extremes(z: Array) -> Range:
    return min(z[0, 0], z[0, 1], z[1, 0], z[1, 1]), max(z[0, 0], z[0, 1], z[1, 0], z[1, 1])


@compiled
def control_net(z: Array, blur: float, net: Array) -> float:
    """Fill `net` with Bézier control points for exp(z), and return how far off they can be.

    z is bilinear and known to within `blur`. This is Horner's rule for the Taylor polynomial,
    with each product taken in the Bernstein basis.
    """
    least, most = extremes(z)
    middle, reach = (least + most) / 2, (most - least) / 2 + blur
    height = exp(middle)
    net[0] = height
    for degree in range(1, SIDE):
        for i in range(degree, -1, -1):
            for j in range(degree, -1, -1):
                product = 0.0
                # Only the corners of z whose partner lies in the net of one degree less.
                for s in range(1 if i == degree else 0, 2 if i > 0 else 1):
                    for t in range(1 if j == degree else 0, 2 if j > 0 else 1):
                        share = (i if s else degree - i) * (j if t else degree - j)
                        product += share * (z[s, t] - middle) * net[(i - s) * SIDE + j - t]
                net[i * SIDE + j] = height + product / (degree * degree * (SIDE - degree))
    remainder = reach**SIDE / FACTORIAL
    # A height that underflows is lost with the whole polynomial that it multiplies.
    lost = TINY * (1 + reach) ** DEGREE
    return exp(most + 2 * blur) * (remainder + blur + 4 * ROUNDING) * UP + lost


@step
def drop_below(voltage: Array, current: Array, i: int, top: int, series: float) -> Range:
    """Bounds on how far point i's junction voltage lies below point top's."""
    volts, amps = voltage[top] - voltage[i], current[top] - current[i]
    blur = ROUNDING * (abs(volts) + series * abs(amps))
    return volts + series * amps - blur, volts + series * amps + blur


@compiled
def highest(voltage: Array, current: Array, series: float) -> int:
    """The point with the highest junction voltage."""
    top = 0
    for i in range(len(voltage)):
        if voltage[i] + series * current[i] > voltage[top] + series * current[top]:
            top = i
    return top


@step
def decay(slope: float, drop: float) -> float:
    """exp(-slope * drop), but 1 at most, even for an infinite slope."""
    return exp(-slope * drop) if drop > 0 else 1.0


@compiled
def plain_ranges(voltage: Array, current: Array, top: int, series: Range, drops: Array) -> None:
    """Fill `drops` with the least and most that each point lies below the highest one."""
    for i in range(len(voltage)):
        drops[i, 0], drops[i, 1] = math.inf, 0.0
    for resistance in series:
        peak, overlooked = highest(voltage, current, resistance), 0.0
        for i in range(len(voltage)):  # rounding may hide a point that is slightly higher
            overlooked = max(overlooked, drop_below(voltage, current, peak, i, resistance)[1])
        for i in range(len(voltage)):
            least = drop_below(voltage, current, i, top, resistance)[0]
            most = drop_below(voltage, current, i, peak, resistance)[1] + overlooked
            drops[i, 0], drops[i, 1] = min(drops[i, 0], least), max(drops[i, 1], most)


@compiled
def enclose_diode(
    voltage: Array,
    current: Array,
    series: Range,
    slope: Range,
    saturation: Range,
    most_current: float,
    sag: float,
    nets: Array,
    errors: Array,
) -> tuple[float, float, float]:
    """Fill a net and an error for each point's current, the origin's exponential and the size.

    The size is I0 per unit of weight, up to a constant. The diode draws at most `most_current` at
    `sag` volts below the highest point. Returns the least and the most that weight * size can be,
    and the most that the weight can be.
    """
    origin = len(voltage) - 1
    top = highest(voltage, current, (series[0] + series[1]) / 2)
    z, smooth, blur = np.empty((2, 2)), True, 0.0
    for i in range(len(voltage)):
        blur = corners(voltage[i] - voltage[top], current[i] - current[top], series, slope, z)
        errors[i] = control_net(z, blur, nets[i])
        smooth = smooth and errors[i] < LOOSE
    least, most = extremes(z)  # of the origin's exponent
    floor, ceiling = least - 2 * blur, most + 2 * blur

    if not smooth:  # too wide a box for a polynomial: take each point's plain range
        drops = np.empty((len(voltage), 2))
        plain_ranges(voltage, current, top, series, drops)
        for i in range(len(voltage)):
            above, below = decay(slope[0], drops[i, 0]), decay(slope[1], drops[i, 1])
            errors[i] = (above - below) / 2 + ROUNDING
            for j in range(SIDE * SIDE):
                nets[i, j] = (above + below) / 2
        floor = -slope[1] * drops[origin, 1] if drops[origin, 1] > 0 else 0.0
        ceiling = -slope[0] * max(drops[origin, 0], 0.0)

    for i in range(origin):
        errors[i] += errors[origin]
        for j in range(SIDE * SIDE):
            nets[i, j] -= nets[origin, j]

    low = saturation[0] * exp(min(-ceiling, 700.0)) * DOWN
    cap = saturation[1] * exp(-floor) * UP + TINY if saturation[1] > 0 else 0.0
    drawn = decay(slope[1], sag) - exp(ceiling) - ROUNDING  # by a unit weight
    if drawn > 0:
        cap = min(cap, most_current / drawn * UP)
    if smooth and ceiling - floor < 2 and -700 < ceiling < 700:
        for s in range(2):
            for t in range(2):
                z[s, t] -= ceiling
        errors[-1] = control_net(z, 2 * blur, nets[-1])
        return low, min(cap, saturation[1] * exp(-ceiling) * UP + TINY), cap
    errors[-1] = 0.0  # I0 varies too much to follow, so bound the weight itself
    for j in range(SIDE * SIDE):
        nets[-1, j] = 1.0
    return low, cap, cap
