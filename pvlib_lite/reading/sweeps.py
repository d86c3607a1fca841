"""Cut a pair of columns into sweeps, and find which way round a sweep was wired."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from pvlib_lite.curve import Array, Mask

Rows = NDArray[np.intp]
MIN_POINTS = 5  # a diode has five parameters


def group_rows(columns: list[list[str]], length: int) -> dict[tuple[str, ...], Rows]:
    """The rows under each combination of values. An empty cell repeats the one above."""
    groups = defaultdict(list)
    key = ("",) * len(columns)
    for row in range(length):
        key = tuple(column[row] or above for column, above in zip(columns, key, strict=True))
        groups[key].append(row)
    return {key: np.array(members) for key, members in groups.items()}


def idle_points(voltage: Array, current: Array) -> Mask:
    """Long runs of 0 V and 0 A among real points: padding, or an input with nothing on it."""
    idle = (voltage == 0) & (current == 0)
    for run in np.split(idle, np.flatnonzero(np.diff(idle)) + 1):
        if not MIN_POINTS <= len(run) < len(idle):
            run[:] = False  # a run is a view of `idle`
    return idle


def total_row(*columns: Array) -> Mask:
    """The last row, if it is the sum of the others, as a spreadsheet's unnamed total is."""
    is_sum = all(len(x) > 5 and abs(x[:-1].sum() - x[-1]) < 1e-3 * abs(x[-1]) for x in columns)
    found = np.zeros(len(columns[0]), dtype=bool)
    found[-1:] = is_sum
    return found


def split_sweeps(rows: Rows, voltage: Array, lines: Rows) -> list[Rows]:
    """Cut where the voltage turns back or starts over. Points in no order stay together."""
    turns = _turning_points(voltage)
    blank_lines = np.flatnonzero(np.diff(lines) > 1) + 1
    for cuts in (sorted({*turns, *blank_lines}), turns):
        lengths = np.diff([0, *cuts, len(rows)])
        if lengths[lengths < MIN_POINTS].sum() > 0.1 * len(rows):
            continue
        # A stray point, such as a last return to 0 V, stays with the sweep before it.
        starts = np.array([0, *cuts])[lengths >= MIN_POINTS]
        if overlap(np.split(voltage, starts[1:]), 0.5):
            return np.split(rows, starts[1:])
    return [rows]


def _turning_points(voltage: Array) -> list[int]:
    noise = 0.2 * np.ptp(voltage)
    values = voltage.tolist()
    cuts = []
    start = furthest = 0  # where this sweep began, and the point at which it has gone furthest
    direction = 0  # 1 or -1, once it has moved by more than the noise
    for k, value in enumerate(values):
        if direction and (values[furthest] - value) * direction > noise:
            start, direction = furthest + 1, 0
            cuts.append(start)
        if not direction and abs(value - values[start]) > noise:
            furthest = k
            direction = 1 if value > values[start] else -1
        elif (value - values[furthest]) * direction > 0:
            furthest = k
    return cuts


def overlap(voltages: Iterable[Array], share: float) -> bool:
    """Whether all have in common this share of the narrowest one's range, itself not tiny."""
    low, high = np.array([(np.fmin.reduce(v), np.fmax.reduce(v)) for v in voltages]).T
    narrowest = max((high - low).min(), 0.01 * (high.max() - low.min()))
    return bool(high.min() - low.max() > share * narrowest)


def find_signs(voltage: Array, current: Array) -> tuple[int, int]:
    """The factors that make forward voltage and generated current positive."""
    order = np.argsort(voltage)
    v, i = voltage[order], current[order]
    if np.ptp(i) < 0.2 * abs(i).max():  # only the plateau was measured, and its slope is noise
        return 1, (1 if i.mean() > 0 else -1)
    sign = 1 if np.dot(v - v.mean(), i - i.mean()) <= 0 else -1  # a diode's current falls
    i = sign * i
    # With the leads swapped the curve is turned half round: it delivers power below 0 V, or, in
    # the dark, conducts there.
    at_zero, reach = np.interp(0, v, i), min(-v[0], v[-1])
    below, above = abs(np.interp([-reach, reach], v, i) - at_zero)
    if abs(at_zero) > 0.02 * abs(i).max():
        swapped = at_zero < 0 and v[np.argmax(v * i)] < 0 < (v * i).max()
    else:
        swapped = reach > 0.1 * np.ptp(v) and below > 10 * above and below > 0.01 * abs(i).max()
    return (-1, -sign) if swapped else (1, sign)
