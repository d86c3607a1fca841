"""What the numbers alone say: whether two columns look like a solar cell, and which way round."""

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.reading.sweeps import find_signs, split_sweeps

EXCHANGED = 0.5


def likeness(voltage: Array, current: Array) -> float:
    """1 for a diode's curve, EXCHANGED if it is far more like one the other way round, else 0."""
    x, y = _first_sweep(voltage, current)
    slope = _plateau_slope(x, y)
    if slope >= 0.8:
        return 0
    is_flatter_exchanged = _plateau_slope(y, x) < slope
    return EXCHANGED if is_flatter_exchanged and voltage_odds(x, y) < 0.2 else 1


def is_diode_sweep(voltage: Array, current: Array, fewest: int) -> bool:
    """A stricter test than `likeness`, for numbers that nothing else suggests are a curve.

    The voltage must run one way over at least `fewest` points, and the current must follow it with
    little scatter and in more than one jump.
    """
    x, y = _first_sweep(voltage, current)
    if len(x) < fewest or not likeness(x, y):
        return False
    is_orderly = abs(np.diff(x)).sum() < 1.2 * np.ptp(x) and abs(np.diff(y)).sum() < 2 * np.ptp(y)
    return bool(is_orderly and len(set(y)) > len(y) / 4 and len(set(y)) >= 4)


def generates(voltage: Array, current: Array) -> bool:
    """Whether a current flows at 0 V that a forward voltage brings down, as a lit cell's does."""
    x, y = _first_sweep(voltage, current)
    if _plateau_slope(x, y) >= 0.8:
        return False
    x_sign, y_sign = find_signs(x, y)
    at_zero, at_end = y_sign * y[[abs(x).argmin(), (x_sign * x).argmax()]]
    return bool(at_zero > max(0.01 * abs(y).max(), 1.25 * at_end))


def are_of_a_size(a: Array, b: Array) -> bool:
    """Whether two columns' usual values are within a factor of three."""
    one, other = (np.median(np.nan_to_num(abs(values))) for values in (a, b))
    return bool(one / 3 < other < one * 3)


def voltage_odds(x: Array, y: Array) -> float:
    """How much likelier x is than y to be the voltage; NaN if they make no I-V curve."""
    x, y = _first_sweep(x, y)
    forward, backward = _plateau_slope(x, y), _plateau_slope(y, x)
    if min(forward, backward) > 0.8:
        return np.nan
    # Voltage usually comes first, is stepped evenly, and leaves the current level at one end.
    for_coming_first = 2
    for_even_steps = 5.0 ** (_is_even(x) - _is_even(y))
    return for_coming_first * (backward + 0.005) / (forward + 0.005) * for_even_steps


def _first_sweep(x: Array, y: Array) -> tuple[Array, Array]:
    rows = np.flatnonzero(np.isfinite(x + y))
    first = split_sweeps(rows, x[rows], np.arange(len(rows)))[0] if len(rows) else rows
    return x[first], y[first]


def _is_even(x: Array) -> int:
    steps = abs(np.diff(x))
    return int(np.mean(abs(steps - np.median(steps)) < 0.05 * np.median(steps)) > 0.9)


def _plateau_slope(x: Array, y: Array) -> float:
    """How steep y is at its flatter end: 1 for a straight line or for noise, near 0 for a diode."""
    if len(x) < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return np.inf
    order = np.argsort(x)
    x, y = (x[order] - x.min()) / np.ptp(x), (y[order] - y.min()) / np.ptp(y)
    samples = np.interp(np.linspace(0, 1, 21), x, y)
    if abs(samples[-1] - samples[0]) < 0.7:  # it does not run from one extreme to the other
        return np.inf
    return float(min(np.ptp(samples[:9]), np.ptp(samples[-9:])) / 0.4)
