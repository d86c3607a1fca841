"""From what the caller gave to checked, weighted points."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from pvlib_lite.curve import Array, Curve, Mask, finite_vector, masked_points


def gather(voltage: Any, current: Any, cells: int | None, temp_cell: float | None) -> Curve:
    """All sweeps as one Curve. A cell count or temperature given here overrides a Curve's own."""
    if current is not None and isinstance(voltage, Curve):
        raise ValueError("a Curve takes no current beside it: name the options, as in diodes=2")
    if current is None and is_frame(voltage):
        voltage = _only_curve_of(voltage)
    if current is not None and not _nested(current):
        return Curve(voltage, current, cells, temp_cell)
    if current is not None:
        sweeps = [Curve(*pair) for pair in _pairs(voltage, current)]
    elif isinstance(voltage, Curve):
        sweeps = [voltage]
    else:
        items = list(voltage) if isinstance(voltage, Iterable) else []
        if not items or not all(isinstance(item, Curve) or is_pair(item) for item in items):
            raise ValueError(
                "give voltages and currents, a Curve, a DataFrame, or a list of sweeps"
            )
        sweeps = [item if isinstance(item, Curve) else Curve(*item) for item in items]
    given: dict[str, Any] = {"cells_in_series": cells, "temp_cell": temp_cell}
    facts = {name: value for name, value in given.items() if value is not None}
    if len(sweeps) == 1:
        return replace(sweeps[0], **facts) if facts else sweeps[0]
    for name in "per_area", "cells_in_series":
        values = {getattr(sweep, name) for sweep in sweeps} - {None}
        if len(values) > 1 and name not in facts:
            raise ValueError(f"sweeps fitted together must agree on {name}, not {sorted(values)}")
        facts.setdefault(name, next(iter(values), None))
    temperatures = [sweep.temp_cell for sweep in sweeps if sweep.temp_cell is not None]
    facts.setdefault("temp_cell", sum(temperatures) / len(temperatures) if temperatures else None)
    return replace(
        sweeps[0],
        voltage=np.concatenate([sweep.voltage for sweep in sweeps]),
        current=np.concatenate([sweep.current for sweep in sweeps]),
        stand_in=any(sweep.stand_in for sweep in sweeps),
        assumed=tuple(dict.fromkeys(unit for sweep in sweeps for unit in sweep.assumed)),
        warnings=tuple(dict.fromkeys(doubt for sweep in sweeps for doubt in sweep.warnings)),
        **facts,
    )


def each_curve(curves: Any) -> Iterable[Any]:
    """What `fit_many` was given, as something for `fit` at each turn."""
    if is_frame(curves):
        from pvlib_lite.reading import read_curves

        return read_curves(curves)
    if isinstance(curves, Curve) or _is_one_sweep(curves):
        return [curves]
    if isinstance(curves, Mapping):
        return curves.values()
    if not isinstance(curves, str | bytes):
        with suppress(TypeError):
            return iter(curves)
    raise ValueError(
        f"give a list of curves, not a value of type {type(curves).__name__}; for a file, use "
        "fit_many(read_curves(path))"
    )


def _is_one_sweep(value: Any) -> bool:
    """True for (voltages, currents), and not for a list of two sweeps."""
    return is_pair(value) and isinstance(next(iter(value[0]), None), Real)


def _only_curve_of(frame: Any) -> Curve:
    from pvlib_lite.reading import read_curves

    first, *others = read_curves(frame)
    if others:
        names = ", ".join(repr(curve.name) for curve in [first, *others[:4]])
        if len(others) > 4:
            names += ", ..."
        raise ValueError(
            f"the DataFrame holds {1 + len(others)} curves ({names}): "
            "use fit_many(frame), or fit(read_curves(frame)) to fit them together"
        )
    return first


def hidden_points(voltage: Any, current: Any) -> Mask | None:
    """True for each point of all the sweeps that a NumPy mask hides; or None if none is hidden."""
    if current is None:
        sweeps = voltage if isinstance(voltage, list | tuple) else []
        pairs = [(s.voltage, s.current) if isinstance(s, Curve) else s for s in sweeps]
    else:
        pairs = _pairs(voltage, current) if _nested(current) else [(voltage, current)]
    masks = [masked_points(*pair) for pair in pairs]
    if all(mask is None for mask in masks):
        return None
    whole = [np.zeros(len(pair[0]), bool) for pair in pairs]
    return np.concatenate([a if a is not None else b for a, b in zip(masks, whole, strict=True)])


def checked_sigma(sigma: Any, points: int, hidden: Mask | None) -> Array:
    """One positive number a point, from a number, a list, or a list for each sweep."""
    if np.isscalar(sigma):
        sigma, hidden = [sigma] * points, None
    sigma = np.ma.concatenate(list(sigma)) if _nested(sigma) else sigma
    sigma = finite_vector(sigma, "sigma", hidden)
    if len(sigma) != points:
        raise ValueError(f"sigma has {len(sigma)} values for {points} points")
    if sigma.min() <= 0:
        raise ValueError(f"sigma must be above 0, but point {sigma.argmin() + 1} is {sigma.min()}")
    return sigma


def within(voltage: Array, window: Any) -> Mask:
    """True where low ≤ V ≤ high. None leaves an end open."""
    try:
        low, high = window
        low, high = float(-np.inf if low is None else low), float(np.inf if high is None else high)
    except (TypeError, ValueError):
        raise ValueError(f"window must be (low, high) in V, not {window!r}") from None
    keep = (low <= voltage) & (voltage <= high)
    if not keep.any():
        raise ValueError(f"no point lies in the window from {low:g} to {high:g} V")
    return keep


def check_shape(voltage: Array, current: Array, needed: int, clipped: int) -> None:
    """Refuse points, in order of voltage, that cannot be a diode's in this sign convention."""
    distinct = 1 + np.count_nonzero(voltage[1:] != voltage[:-1])
    low, high = float(current[current.argmin()]), float(current[current.argmax()])
    size, at_zero = max(high, -low), float(current[np.abs(voltage).argmin()])
    reverse, forward = -float(voltage[0]), float(voltage[-1])  # how far the sweep goes each way
    third = max(len(current) // 3, 1)
    if distinct < needed:
        aside = f" apart from {clipped} clipped points" if clipped else ""
        raise ValueError(
            f"too few points: {distinct} distinct voltages{aside}, and {needed} are needed"
        )
    if high - low <= 1e-12 * size:
        raise ValueError(f"the current is constant at {high:g}, so there is no curve to fit")
    if not (1e-30 < size < 1e30 and 1e-30 < max(forward, reverse) < 1e30):
        raise ValueError("the values are too large or too small to be volts and amperes")
    if current[-1] > current[0] and current[-third:].sum() > current[:third].sum():
        advice = "pass -voltage" if reverse > forward and high > -low else "pass -current"
        raise ValueError(
            "the current rises with voltage, so a sign looks reversed: generated current and "
            f"forward voltage count as positive here ({advice})"
        )
    absorbs = reverse > forward and at_zero < -0.05 * size
    conducts_backwards = high > 100 * max(abs(at_zero), -low) and reverse > 0
    if forward <= 0 or absorbs or conducts_backwards:
        raise ValueError(
            "the sweep has no forward bias, or both signs are reversed (pass -voltage and -current)"
        )


def is_frame(value: Any) -> bool:
    """True for a pandas DataFrame, which is known without importing pandas."""
    return hasattr(value, "columns")


def is_pair(sweep: Any) -> bool:
    """True for (voltages, currents)."""
    return _nested(sweep) and len(sweep) == 2


def _pairs(voltage: Any, currents: Any) -> list[Any]:
    """Each sweep's (voltages, currents), from its own voltages or from ones that all share."""
    voltages = list(voltage) if _nested(voltage) else [voltage] * len(currents)
    if len(voltages) != len(currents):
        raise ValueError(f"{len(voltages)} sweeps of voltage but {len(currents)} of current")
    return list(zip(voltages, currents, strict=True))


def _nested(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return values.ndim == 2 and values.shape[1] > 1
    return isinstance(values, list | tuple) and len(values) > 0 and _listlike(values[0])


def _listlike(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
