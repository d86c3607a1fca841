"""Find the averages and totals among a file's curves. A name only suggests one: numbers decide."""

from collections.abc import Sequence

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.reading.labels import is_derived, is_total

Points = tuple[Array, Array]  # voltages and currents
ROUNDING = 1e-3  # of the largest value, which allows for four printed digits


def derived_curves(names: Sequence[str], curves: Sequence[Points]) -> set[int]:
    """The places of the curves that are called an average or a total of others, and are one."""
    suspects = [n for n, name in enumerate(names) if is_derived(name)]
    if not suspects or 2 * len(suspects) > len(names):
        return set()
    ordered = [_by_voltage(*curve) for curve in curves]
    measured = [curve for name, curve in zip(names, ordered, strict=True) if not is_derived(name)]
    found, previous = set(), -1
    for n in suspects:
        # It may be of all the curves, or of those since the last average.
        choices = measured, ordered[previous + 1 : n]
        if any(_is_made_from(ordered[n], parts, is_total(names[n])) for parts in choices):
            found.add(n)
        previous = n
    return found


def _by_voltage(voltage: Array, current: Array) -> Points:
    good = np.isfinite(voltage + current)
    order = np.argsort(voltage[good], kind="stable")
    return voltage[good][order], current[good][order]


def _is_made_from(curve: Points, parts: list[Points], as_total: bool) -> bool:
    voltage, current = curve
    if len(parts) < 2 or not all(_agree(voltage, other) for other, _ in parts):
        return False
    currents = np.array([part for _, part in parts])
    if as_total:
        return _agree(current, currents.sum(axis=0))
    return _agree(current, currents.mean(axis=0)) or _agree(current, np.median(currents, axis=0))


def _agree(a: Array, b: Array) -> bool:
    return len(a) == len(b) > 0 and bool(abs(a - b).max() <= ROUNDING * abs(a).max())
