"""Find single readings that the rest of a lit curve contradicts.

A device's current falls with voltage. So where it jumps up, by far more than the noise, one of the
two readings is wrong. Shading makes steps but no rise, and is not mistaken for that.
"""

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.text.notation import listed

LEAST_RISE = 0.02  # of Isc
MOST_STRAYS = 3  # any more are a feature of the sweep, such as hysteresis


def strays(voltage: Array, current: Array) -> list[int]:
    """The indices of the stray readings among points in order of voltage.

    Only those from 0 V to a forward current of Isc are searched, since they give the key points.
    """
    start = int(voltage.searchsorted(0.0))
    onward = current[start:]
    if len(onward) < 6:
        return []
    i_sc = sorted(onward[:3].tolist())[1]
    if i_sc <= 0 or (onward[1:] - onward[:-1]).max() < LEAST_RISE * i_sc:
        return []  # as for most curves
    end = start + np.flatnonzero(onward > -i_sc)[-1] + 1
    place = np.arange(start, end)
    suspects: list[int] = []
    found: list[int] = []
    for _ in range(min(MOST_STRAYS, len(place) // 5)):
        rise = np.diff(current[place]).max()
        if rise < LEAST_RISE * i_sc:
            break
        culprit = _culprit(voltage[place], current[place])
        suspects.append(int(place[culprit]))
        place = np.delete(place, culprit)
        next_rise = np.diff(current[place]).max()
        noise = np.median(np.abs(_off_chord(voltage[place], current[place])))
        if rise > 3 * next_rise and rise > 12 * noise:
            found = sorted(suspects)
    return found


def about_strays(voltage: Array) -> str:
    volts = listed([f"{value:.4g}" for value in voltage])
    subject = (
        f"The readings at {volts} V are" if len(voltage) > 1 else f"The reading at {volts} V is"
    )
    return (
        f"{subject} out of line with the rest. Such points are fitted, but the measured key points "
        "leave them out."
    )


def _culprit(voltage: Array, current: Array) -> int:
    """Of the two points at the greatest rise, the one that more of the others contradict."""
    low = int(np.diff(current).argmax())
    high = low + 1
    margin = (current[high] - current[low]) / 4
    against_low = np.count_nonzero(current[high:] > current[low] + margin)
    against_high = np.count_nonzero(current[:high] < current[high] - margin)
    if against_low != against_high:
        return low if against_low > against_high else high
    # Then it is the one without which the curve is smoother.
    return min((low, high), key=lambda j: _roughness(np.delete(voltage, j), np.delete(current, j)))


def _roughness(voltage: Array, current: Array) -> float:
    """How far the points sag below their neighbours' chords, which a diode's never do."""
    return float(np.maximum(-_off_chord(voltage, current), 0).sum())


def _off_chord(voltage: Array, current: Array) -> Array:
    """How far each inner point lies above the line between its two neighbours."""
    span = voltage[2:] - voltage[:-2]
    halfway = np.full_like(span, 0.5)  # for three readings at one voltage
    share = np.divide(voltage[1:-1] - voltage[:-2], span, out=halfway, where=span > 0)
    return current[1:-1] - (current[:-2] + share * (current[2:] - current[:-2]))
