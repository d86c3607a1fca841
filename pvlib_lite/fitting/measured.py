"""Isc, Voc and the maximum power as measured: from the points alone, with no diode model.

The method is that of ASTM E1036, and the tests hold it to pvlib's `astm_e1036`. That function is
not called because it takes many times as long as a fit, fails on a sweep with few points, and
extrapolates any distance. Nothing here calls LAPACK, whose last digits vary with the CPU.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pvlib_lite.curve import Array
from pvlib_lite.fitting.clipping import dropouts, forward_limit, noise_of
from pvlib_lite.fitting.light import DARK, lighting
from pvlib_lite.fitting.strays import strays

REACH = 0.2  # how far short of an axis a sweep may stop, as a share of Isc or of Voc
COARSE = 0.05  # three points further apart than this share of Voc do not lie on a line
UNSEEN_POWER = 0.12  # a peak further above the best point lies in a gap, and is a guess
SLACK = 0.01  # of Voc: how far noise may move it beyond what the points allow


class Measured(NamedTuple):
    """In V, A and W. A value is None where the points do not support one."""

    v_oc: float | None = None
    i_sc: float | None = None
    p_mp: float | None = None
    fill_factor: float | None = None

    def as_columns(self) -> dict[str, float | None]:
        return {f"measured_{name}": value for name, value in self._asdict().items()}


def measure(voltage: Array, current: Array, lit: bool = False) -> Measured:
    """The key points of a curve whose points may be in any order.

    All are 0 if it looks dark, unless it is known to be `lit`.
    """
    order = voltage.argsort(kind="stable")
    voltage, current = voltage[order], current[order]
    if (dropped := dropouts(current)) is not None:
        voltage, current = voltage[~dropped], current[~dropped]
    if len(voltage) < 3 or voltage[-1] <= 0 or current[0] <= current[-1]:
        return Measured()
    if (clipped := forward_limit(voltage, current)) is not None:
        voltage, current = voltage[~clipped], current[~clipped]
    if not lit and lighting(voltage, current) == DARK:
        return Measured(0.0, 0.0, 0.0, 0.0)
    stray = strays(voltage, current)
    voltage, current = np.delete(voltage, stray), np.delete(current, stray)
    generating = (voltage > 0) & (current > 0)
    if not generating.any():
        return Measured()
    i_sc = _short_circuit(voltage, current, voltage[generating][-1])
    v_oc = _open_circuit(voltage, current, i_sc or current[generating].max())
    p_mp = _maximum_power(voltage, current)
    if p_mp is not None and p_mp > (1 + UNSEEN_POWER) * (voltage * current).max():
        p_mp = None
    if v_oc is None or i_sc is None or p_mp is None:
        return Measured(v_oc, i_sc, p_mp)
    return Measured(v_oc, i_sc, p_mp, p_mp / (v_oc * i_sc))


def _short_circuit(voltage: Array, current: Array, rough_v_oc: float) -> float | None:
    if voltage[0] > REACH * rough_v_oc:
        return None
    nearest = np.abs(voltage).argmin()
    if abs(voltage[nearest]) <= 0.005 * rough_v_oc:
        return _positive(current[voltage == voltage[nearest]].mean())
    near = _nearest_to_zero(voltage)
    if voltage[near].max() > rough_v_oc / 2:  # that point may be on the knee
        return _positive(np.interp(0, voltage, current))
    i_sc, readings = _at_zero(voltage[near], current[near], degree=1), current[near]
    supported = (1 - REACH) * readings.min() <= i_sc <= (1 + REACH) * readings.max()
    return _positive(i_sc) if supported else None


def _open_circuit(voltage: Array, current: Array, i_sc: float) -> float | None:
    """It lies beyond every point that clearly generates, so a dip before the last is ignored."""
    near_axis = (voltage >= 0) & (current > -i_sc)  # breakdown and forward bias may be far noisier
    noise = noise_of(current[near_axis]) if near_axis.sum() > 1 else 0.0
    clear = max(0.02 * i_sc, 3 * noise)
    generating = np.flatnonzero((current > clear) & (voltage >= 0))
    peak = int((np.maximum(voltage, 0) * current).argmax())
    last = int(generating[-1]) if len(generating) else peak
    keep = (np.arange(len(current)) >= last) | (current > current[last] / 2)
    v_oc = _zero_current(voltage[keep], current[keep], i_sc)

    lowest, highest = float(voltage[last]), float(voltage[-1])
    absorbing = last + np.flatnonzero(current[last:] < -clear)
    if len(absorbing):  # the sweep clearly crosses the axis, so Voc lies between two points
        first = int(absorbing[0])
        if v_oc is None or not (1 - SLACK) * lowest <= v_oc <= voltage[first]:
            return _positive(_line_to_zero(voltage, current, last, first))
        return max(v_oc, lowest)
    # The current falls ever faster, so it is zero before the line from the peak is.
    if current[peak] > current[last]:
        highest = max(highest, _line_to_zero(voltage, current, peak, last))
    if v_oc is None or not (1 - SLACK) * lowest <= v_oc <= (1 + SLACK) * highest:
        return None
    return max(v_oc, lowest)


def _line_to_zero(voltage: Array, current: Array, a: int, b: int) -> float:
    """The voltage at which the line through points a and b has no current."""
    return float(voltage[a] + current[a] * (voltage[b] - voltage[a]) / (current[a] - current[b]))


def _zero_current(voltage: Array, current: Array, i_sc: float) -> float | None:
    if current.min() > REACH * i_sc:
        return None
    nearest = np.abs(current).argmin()
    if abs(current[nearest]) <= 0.001 * i_sc:
        return _positive(voltage[nearest])
    near = _nearest_to_zero(current)
    coarse = np.ptp(voltage[near]) > COARSE * voltage[nearest]
    if coarse and current[-1] < 0:
        return _positive(_crossing(voltage, current))
    return _positive(_at_zero(current[near], voltage[near], degree=2 if coarse else 1))


def _crossing(voltage: Array, current: Array) -> float:
    """Where the cubic through the four points around the last change of sign is zero."""
    last = np.flatnonzero(current > 0)[-1]
    around = slice(max(last - 1, 0), last + 3)
    between = np.linspace(voltage[last], voltage[last + 1], 200)
    cubic = _polynomial(voltage[around], current[around], 3, between)
    return float(np.interp(0, np.maximum.accumulate(-cubic), between))


def _maximum_power(voltage: Array, current: Array) -> float | None:
    """The peak of a quartic through the powers within 75 to 115% of the best point's V and I."""
    power = np.maximum(voltage, 0) * current
    best = power.argmax()
    if not voltage[0] < voltage[best] < voltage[-1]:
        return None
    shares = np.array([voltage / voltage[best], current / current[best]])
    near = ((shares >= 0.75) & (shares <= 1.15)).all(axis=0)
    volts = np.unique(voltage[near])
    if len(volts) >= 5 and volts[0] < voltage[best] < volts[-1]:
        grid = np.linspace(volts[0], volts[-1], 500)
        return _positive(_polynomial(voltage[near], power[near], 4, grid).max())
    # Too few points for that, so interpolate. But the current between two points is between theirs.
    around = slice(max(best - 2, 0), best + 3)
    grid = np.linspace(voltage[best - 1], voltage[best + 1], 500)
    smooth = _polynomial(voltage[around], current[around], 4, grid)
    following = voltage.searchsorted(grid).clip(best, best + 1)
    ends = np.sort([current[following - 1], current[following]], axis=0)
    return float(max((grid * smooth.clip(*ends)).max(), power[best]))


def _nearest_to_zero(x: Array) -> NDArray[np.intp]:
    """The three points nearest to x = 0, or more if they are bunched too closely to point at it."""
    order = np.abs(x).argsort(kind="stable")
    spans = np.maximum.accumulate(x[order]) - np.minimum.accumulate(x[order])
    return order[: max(3, spans.searchsorted(abs(x[order[0]])) + 1)]


def _at_zero(x: Array, y: Array, degree: int) -> float:
    return float(_polynomial(x, y, degree, np.zeros(1))[0])


def _polynomial(x: Array, y: Array, degree: int, at: Array) -> Array:
    """The values `at` some x of the least-squares polynomial, built from orthogonal ones."""
    count, both = len(x), np.concatenate([x, at])
    previous, basis = np.zeros_like(both), np.ones_like(both)
    result, last_norm = np.zeros_like(at), 1.0
    for _ in range(min(degree + 1, len(set(x.tolist())))):
        squares = basis[:count] ** 2
        norm = squares.sum()
        result += (y * basis[:count]).sum() / norm * basis[count:]
        following = (both - (x * squares).sum() / norm) * basis - norm / last_norm * previous
        previous, basis, last_norm = basis, following, norm
    return result


def _positive(value: float) -> float | None:
    return float(value) if value > 0 else None
