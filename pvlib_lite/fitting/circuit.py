"""The diode equation as the search sees it: residuals, their derivatives, and the key points.

The unknowns are x = (Iph, Rs, 1/Rsh, I0, 1/nNsVth, I02, 1/nNsVth_2), so that Rsh = ∞ is an
ordinary value. The equation is linear in all but Rs and the two exponents' slopes.
"""

import math

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import kernel, step
from pvlib_lite.engine.kernels import CURRENT, SOLVED, VOLTAGE, Circuit, imbalance, solve
from pvlib_lite.engine.lanes import LN2, WIDTH, exp, fma, load, scratch, spread, store, total
from pvlib_lite.fitting.linear import UNKNOWNS, assign, dot

PHOTOCURRENT, SERIES, CONDUCTANCE, SATURATION, SLOPE, SATURATION_2, SLOPE_2 = range(UNKNOWNS)
# Rows added to the kernels' table. An error in the current unbalances the equation by GAIN times
# as much, where GAIN = 1 + Rs dI/dV of the junction. The linear system takes the last eight rows.
WEIGHT, GAIN, SYSTEM = 6, 7, 8
RESIDUAL = SYSTEM + UNKNOWNS


def tabulate(voltage: Array, current: Array, weight: Array | float) -> Array:
    """Points sorted by voltage, in whole lanes and with room to work. Padding has no weight."""
    count = len(voltage)
    table = np.zeros((RESIDUAL + 1, count + -count % WIDTH))
    table[VOLTAGE, :count], table[VOLTAGE, count:] = voltage, voltage[-1]
    table[CURRENT, :count], table[CURRENT, count:] = current, current[-1]
    table[WEIGHT, :count] = weight
    return table


@step
def as_circuit(x: Array) -> Circuit:
    """x as the kernels want it, with base-2 slopes, and none for a diode that is off."""
    slope = x[SLOPE] / LN2 if x[SATURATION] > 0 else 0.0
    photocurrent, series, conductance = x[PHOTOCURRENT], x[SERIES], x[CONDUCTANCE]
    return (
        photocurrent,
        series,
        conductance,
        x[SATURATION],
        slope,
        x[SATURATION_2],
        x[SLOPE_2] / LN2,
    )


@step
def start_from_measurement(table: Array) -> None:
    """Have `linearise` give the implicit residuals."""
    assign(table[SOLVED], table[CURRENT], 1.0)
    for j in range(0, table.shape[1], WIDTH):
        store(table[GAIN], j, spread(1.0))


@step
def linearise(x: Array, table: Array, new_gain: bool) -> None:
    """Fill the system, taking the model's current to be one Newton step from table[SOLVED]."""
    photocurrent, series, conductance = x[PHOTOCURRENT], x[SERIES], x[CONDUCTANCE]
    saturation, slope, saturation_2, slope_2 = x[SATURATION], x[SLOPE], x[SATURATION_2], x[SLOPE_2]
    for j in range(0, table.shape[1], WIDTH):
        current, weight = load(table[SOLVED], j), load(table[WEIGHT], j)
        junction = fma(current, series, load(table[VOLTAGE], j))
        first = exp(slope * junction)
        second = exp(slope_2 * junction) if slope_2 > 0 else spread(1.0)
        steepness = conductance + saturation * slope * first + saturation_2 * slope_2 * second
        lost = conductance * junction + saturation * (first - 1.0) + saturation_2 * (second - 1.0)
        if new_gain:
            store(table[GAIN], j, fma(steepness, series, 1.0))
        up = weight / load(table[GAIN], j)
        down = up * -1.0
        store(table[SYSTEM + PHOTOCURRENT], j, up)
        store(table[SYSTEM + SERIES], j, down * steepness * current)
        store(table[SYSTEM + CONDUCTANCE], j, down * junction)
        store(table[SYSTEM + SATURATION], j, down * (first - 1.0))
        store(table[SYSTEM + SLOPE], j, down * saturation * first * junction)
        store(table[SYSTEM + SATURATION_2], j, down * (second - 1.0))
        store(table[SYSTEM + SLOPE_2], j, down * saturation_2 * second * junction)
        moved = weight * (current - load(table[CURRENT], j))
        store(table[RESIDUAL], j, fma(up, photocurrent - lost - current, moved))


@kernel
def evaluate(x: Array, table: Array, exact: bool) -> float:
    """The weighted sum of squares at x, never NaN. Leaves the system linearised there."""
    if not exact:
        start_from_measurement(table)
    elif not solve(as_circuit(x), table):
        return math.inf
    linearise(x, table, exact)
    cost = dot(table[RESIDUAL], table[RESIDUAL])
    return cost if cost < math.inf else math.inf


@step
def terminals(x: Array, junction: float) -> tuple[float, float, float]:
    """Voltage, current and dP/dV of the junction, all explicit in the junction's voltage."""
    balance, first, second = imbalance(as_circuit(x), spread(junction), spread(0.0))
    current = total(balance) / WIDTH
    steepness = x[CONDUCTANCE] + total(first * x[SLOPE] + second * x[SLOPE_2]) / WIDTH
    voltage = junction - current * x[SERIES]
    return voltage, current, current * (1 + x[SERIES] * steepness) - voltage * steepness


@kernel
def key_points(x: Array) -> tuple[float, float, float, float]:
    """Isc, Voc, Imp and Vmp, by bisection for the zeros of V, I and dP/dV."""
    if x[PHOTOCURRENT] <= 0:
        return 0.0, 0.0, 0.0, 0.0
    below, stride = scratch()[0], 1e4 / x[SLOPE]  # a junction voltage just below each zero
    store(below, 0, spread(0.0))
    for _ in range(64):
        stride /= 2
        for which in range(3):
            voltage, current, rising = terminals(x, below[which] + stride)
            positive_below_zero = -voltage, current, rising
            if positive_below_zero[which] > 0:
                below[which] += stride
    v_mp, i_mp, _ = terminals(x, below[2])
    return terminals(x, below[0])[1], below[1], i_mp, v_mp
