"""Find the points at which the instrument, and not the device, set the current."""

import numpy as np

from pvlib_lite.curve import Array, Curve, Mask
from pvlib_lite.text.layout import unit_of

# How far clipped currents may differ, as shares of the span of the current: on a meter that has
# not settled, and on one that has. Only the second can find two points of a fine sweep.
TOLERANCES = 5e-3, 1e-4
NO_CURRENT = 0.025  # of Isc: a load at rest reads less, with its offset
DRIFT = 0.05  # of Voc: how far it may wander while a load rests


def dropouts(current: Array) -> Mask | None:
    """The points, in order of voltage, that read next to 0 A where the device generates."""
    level = 0.2 * current[current.argmax()]
    low = current < level
    if level <= 0 or not (low[:-1] > low[1:]).any():  # as for most curves, which only fall
        return None
    zero = np.abs(current) < 0.1 * level
    others = current[~zero]
    if len(others) < 5 or level < 3 * max(noise_of(others), _resolution(current)):
        return None
    # All other points up to the second one beyond it must generate, so it ends no sweep.
    generating = np.logical_and.accumulate(others >= level).sum()
    found = zero & (np.cumsum(~zero) + 2 <= generating)
    return found if found.any() else None


def about_dropouts(voltage: Array) -> str:
    first = f"The point at {voltage.min():.4g} V"
    subject = f"{first} and {len(voltage) - 1} more" if len(voltage) > 1 else first
    return (
        f"{subject} dropped out, reading no current where the device generates. Such points are "
        "left out; set keep_clipped=True to fit them."
    )


def forward_limit(voltage: Array, current: Array) -> Mask | None:
    """The points, in order of voltage, that lie on a limit at the sweep's upper end; or None.

    A diode's current falls ever faster, so a steady fall that stops dead is the instrument's.
    """
    if len(current) < 5 or not _ends_flat(voltage, current):
        return None
    limit = current.min()
    span, noise = current.max() - limit, noise_of(current)
    if limit > 0.02 * span:  # a plateau that still generates is a step in the curve
        return None
    for share in TOLERANCES:
        tolerance = max(share * span, 3 * noise)
        above = np.flatnonzero(current > limit + tolerance)
        start = above[-1] + 1 if len(above) else 0
        if 3 <= start < len(current) - 1 and _stops_dead(voltage, current, start, tolerance):
            return current <= current[start:].max()
    return None


def _ends_flat(voltage: Array, current: Array) -> bool:
    """A quick first look, which most curves fail."""
    last = float(current[-1])
    margin = 0.03 * (float(current[0]) - last)
    if abs(current[-2] - last) > margin:
        return False
    # A tracer that ends at open circuit takes several points there while the voltage drifts.
    arrival = voltage[(current <= last + margin / 6).argmax()]
    return bool(last < -margin or arrival < 0.995 * voltage[-1])


def _stops_dead(voltage: Array, current: Array, start: int, tolerance: float) -> bool:
    """True if the fall before `start` was steady, and would have gone on far below the plateau."""
    volts, amps, plateau = voltage[:start], current[:start], current[start:]
    last = start - 1
    middle = _a_fall_before(last, volts, amps, 5 * tolerance)
    first = _a_fall_before(middle, volts, amps, 5 * tolerance)
    if first == middle:
        return False
    earlier = (amps[first] - amps[middle]) / (volts[middle] - volts[first])
    slope = (amps[middle] - amps[last]) / (volts[last] - volts[middle])
    missing = slope * (voltage[-1] - voltage[start])
    steady = slope > 0.6 * earlier  # an S-shape flattens gradually
    resolution = _resolution(current)  # a coarse meter repeats its readings anyway
    return bool(steady and missing > max(5 * np.ptp(plateau), 2 * tolerance, 2 * resolution))


def _resolution(current: Array) -> float:
    return float(np.diff(np.unique(current)).min())


def _a_fall_before(j: int, voltage: Array, current: Array, fall: float) -> int:
    """The last point at a lower voltage whose current exceeds point j's by `fall`; or j."""
    found = np.flatnonzero((voltage < voltage[j]) & (current > current[j] + fall))
    return int(found[-1]) if len(found) else j


def noise_of(current: Array) -> float:
    """A rise that one step in ten exceeds. Only noise makes a diode's current rise."""
    steps = np.sort(np.diff(current))
    return max(float(steps[-1 - len(steps) // 10]), 0.0)


def flat_top(voltage: Array, current: Array) -> Mask | None:
    """The first points, if their currents are equal to four digits; or None.

    A good diode is nearly as flat there, so it takes a fit to tell whether they are clipped.
    """
    if current[0] <= 0 or abs(current[1] - current[0]) > 2e-4 * current[0]:
        return None
    top = current > (1 - 2e-4) * current.max()
    return top if top[:2].all() and voltage[top][-1] > voltage[0] else None


def idle_end(voltage: Array, current: Array) -> Mask | None:
    """The points that carry next to no current, if the sweep ends with several; or None.

    Most such points are sound, so it takes a fit to tell whether their voltage has drifted.
    """
    level = NO_CURRENT * current[0]
    if abs(current[-1]) >= level:
        return None
    idle = np.abs(current) < level
    bunched = np.ptp(voltage[idle]) < DRIFT * voltage[-1]  # an S-shape's tail is longer
    return idle if bunched and np.count_nonzero(idle) > 1 else None


def rests_at_open_circuit(clipped: Curve, i_sc: float) -> bool:
    """True if the points carry next to no current, and their voltage only drifts."""
    return (
        _carries_no_current(clipped, i_sc)
        and np.ptp(clipped.voltage) < DRIFT * clipped.voltage.max()
    )


def _carries_no_current(clipped: Curve, i_sc: float) -> bool:
    return bool(abs(np.median(clipped.current)) < NO_CURRENT * i_sc)


def about_limit(clipped: Curve, i_sc: float, kept: bool) -> str:
    """The warning about some clipped points. Nobody sets a compliance limit of 0 A."""
    voltage, unit = clipped.voltage, unit_of("current", clipped.per_area)
    subject = f"{len(voltage)} points from {voltage.min():.4g} to {voltage.max():.4g} V"
    if rests_at_open_circuit(clipped, i_sc):
        cause = "carry next to no current, as when a load rests at open circuit"
    elif _carries_no_current(clipped, i_sc):
        cause = f"are clipped at about 0 {unit}, as by a load that cannot pass open circuit"
    else:
        level = np.median(clipped.current)
        cause = f"are clipped at {level:.4g} {unit}, as by an instrument's compliance limit"
    if kept:
        return f"{subject} {cause}. They were kept, and distort the fit."
    return f"{subject} {cause}. They were left out; set keep_clipped=True to fit them."
