"""Features of a curve that no diode model has.

Whatever its parameters, a diode model's current falls with voltage, and falls ever faster. So a
rise, or a dent below the curve's concave hull, is evidence that needs no fit.
"""

from typing import NamedTuple

import numpy as np

from pvlib_lite.curve import Array

BINS = 60  # a longer sweep is averaged down to this many points, which quietens its noise


class Feature(NamedTuple):
    sentence: str
    depth: float = 0.0  # as a share of the current


def feature(
    voltage: Array, current: Array, floor: float, least: float, noise: float
) -> Feature | None:
    """The curve's rise or deepest dent, if it exceeds `least` by more than the noise explains.

    The points are in order of voltage. `least` and `noise` are shares of max(|I|, floor).
    """
    edges = np.unique(np.linspace(0, len(voltage), BINS, endpoint=False).astype(int))
    counts = np.diff(edges, append=len(voltage))
    volts, amps = (np.add.reduceat(values, edges) / counts for values in (voltage, current))
    scale, least = np.maximum(np.abs(amps), floor), least + 5 * noise / np.sqrt(counts.min())

    rise = (amps - np.minimum.accumulate(amps)) / scale
    if rise.max() > least:
        return Feature(
            f"The current rises with voltage near {volts[rise.argmax()]:.3g} V, as when the light "
            "or the device changes during the sweep.",
            rise.max(),
        )
    corners = _concave_hull(volts.tolist(), amps.tolist())
    dent = (np.interp(volts, volts[corners], amps[corners]) - amps) / scale
    deepest = int(dent.argmax())
    if dent[deepest] <= least:
        return None
    end = next((corner for corner in corners if corner > deepest), corners[-1])
    return Feature(_about_dent(volts, amps, deepest, end), dent[deepest])


def _about_dent(voltage: Array, current: Array, deepest: int, end: int) -> str:
    where, i_sc = f"{voltage[deepest]:.3g} V", np.interp(0, voltage, current)
    if voltage[deepest] <= 0.02 * voltage[-1] and voltage[0] < 0:
        return (
            f"Below {where} the current grows faster than a shunt allows, as in reverse breakdown. "
            "A voltage window leaves those points out."
        )
    if end < len(voltage) - 1 and current[end] > 0.1 * abs(i_sc):  # a second knee follows
        return f"The curve has a step near {where}, as from shading or mismatched cells."
    return (
        f"The curve flattens near {where} (an S-shape or a roll-over), as from a barrier at a "
        "contact."
    )


def _concave_hull(x: list[float], y: list[float]) -> list[int]:
    """The points that a string pulled tight over the curve would touch."""
    corners: list[int] = []
    for c in range(len(x)):
        while len(corners) > 1:
            a, b = corners[-2:]
            if (y[b] - y[a]) * (x[c] - x[a]) > (y[c] - y[a]) * (x[b] - x[a]):
                break
            corners.pop()
        corners.append(c)
    return corners
