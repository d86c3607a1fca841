"""Whether a curve is lit, weakly lit or dark, which decides how its residuals are weighed."""

import numpy as np

from pvlib_lite.curve import Array

LIT, WEAK, DARK = "lit", "weakly lit", "dark"
WEAK_SHARE = 0.01  # of the largest forward current; any less, and least squares would not see Isc
NEIGHBOURS = 10  # points beyond those that generate, which also show the noise


def lighting(voltage: Array, current: Array, dark: bool | None = None) -> str:
    """LIT, WEAK or DARK, for points in order of voltage. `dark` overrides the detection."""
    if dark:
        return DARK
    at_zero = voltage.searchsorted(0.0)
    onward = current[min(at_zero, len(current) - 1) :]
    generated, forward = onward[onward.argmax()], -onward[onward.argmin()]
    if generated > 0.05 * forward:
        return LIT
    if not _generates(voltage, current, forward):
        return DARK if dark is None else LIT
    return LIT if generated > WEAK_SHARE * forward else WEAK


def clearly_lit(voltage: Array, current: Array) -> bool:
    """True if the curve is LIT, and not just by noise in a sweep with little forward current."""
    return lighting(voltage, current) == LIT and _generates(voltage, current, -current.min())


def _generates(voltage: Array, current: Array, forward: float) -> bool:
    """True if the photocurrent exceeds 0 by well over its standard error.

    The diode and the shunt only take current away, so the mean current from 0 V up to any voltage
    is at most the photocurrent. That voltage must be well above 0, where a meter's offset shows.
    """
    start = min(int(voltage.searchsorted(0.0)), len(voltage) - 1)
    counts = np.arange(1, len(voltage) - start + 1)
    volts, means = voltage[start:].cumsum() / counts, current[start:].cumsum() / counts
    evidence = np.where(volts > 0.01 * voltage[-1], means * np.sqrt(counts), 0.0)
    best = int(evidence.argmax())
    if evidence[best] <= 0 or means[best] < 1e-6 * forward:
        return False
    last = start + best
    small = current[_after_breakdown(voltage, current, start, last) : last + 1 + NEIGHBOURS]
    # Fourth differences are noise unless the sweep is coarse, and a rise always is.
    ripples = np.abs(np.diff(small, 4)) if len(small) > 4 else np.array([np.inf])
    noise = min(np.median(ripples) / 5.64, np.diff(small).max(initial=0.0))
    return bool(evidence[best] > (3.5 + 15 / len(ripples)) * noise)  # few points may understate it


def _after_breakdown(voltage: Array, current: Array, start: int, last: int) -> int:
    """The first point beyond any reverse breakdown, whose noise is no guide to that near 0 V.

    Breakdown is a current well above what a shunt would pass, going by the points `start` to `last`
    and the next.
    """
    near = slice(start, last + 2)
    size, reach = np.abs(current[near]).max(), voltage[near][-1]
    through_shunt = size * (1 - voltage[:start] / reach)
    breakdown = np.flatnonzero(current[:start] > 2 * through_shunt)
    return int(breakdown[-1]) + 1 if len(breakdown) else 0


def least_current(voltage: Array, current: Array, light: str) -> float:
    """Residuals are judged against |I|, but against this where |I| is smaller.

    It is Isc in the light. In the dark, a smaller divisor would only magnify the meter's noise.
    """
    if light == LIT:
        return float(max(abs(current.max()), 1e-9 * abs(current.min())))
    size = np.abs(current)
    lowest_tenth = np.sort(size[size > 0])[np.count_nonzero(size) // 10]
    generated = size[voltage * current > 0].max(initial=0.0)  # in the dark, this is noise
    return float(max(lowest_tenth, 20 * generated if light == DARK else generated))


def relative_sigma(voltage: Array, current: Array, light: str) -> Array:
    return np.maximum(np.abs(current), least_current(voltage, current, light))
