"""Between the caller's named parameters, bounded or fixed, and the search's unknowns."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pvlib_lite.curve import Array

Limits = dict[str, tuple[float, float]]
UNKNOWN_OF = {  # a parameter's place among the unknowns
    "photocurrent": 0,
    "saturation_current": 3,
    "resistance_series": 1,
    "resistance_shunt": 2,
    "n": 4,
    "nNsVth": 4,
    "saturation_current_2": 5,
    "n_2": 6,
    "nNsVth_2": 6,
}
RECIPROCALS = 2, 4, 6  # the unknowns that are one over their parameter
EXPONENTS = 0.1, 250.0  # the default range of the highest voltage over nNsVth
SPREAD = 4.0  # by default, two diodes' idealities stay within this factor of a single diode's


def check_diodes(diodes: object) -> None:
    if diodes == 3:
        raise ValueError(
            "a fit has 1 or 2 diodes, not 3: one curve cannot determine a third diode's "
            "parameters, as the notebook 06_comparison shows. To search for them all the same, "
            "use pvlib_lite.Problem"
        )
    if diodes not in (1, 2):
        raise ValueError(f"diodes must be 1 or 2, not {diodes!r}")


def names_of(diodes: int, thermal_voltage: float | None) -> list[str]:
    names = list(UNKNOWN_OF)[: 3 + 3 * diodes]
    return names if thermal_voltage else [name for name in names if name not in ("n", "n_2")]


def checked_limits(
    bounds: Mapping[str, Any] | None, fixed: Mapping[str, Any] | None, names: list[str]
) -> Limits:
    """(low, high) by name, with equal ends if fixed. The second diode inherits only bounds."""
    if not all(isinstance(given, Mapping | None) for given in (bounds, fixed)):
        raise ValueError("bounds and fixed must be dictionaries, with parameters' names as keys")
    limits = {name: _checked(name, pair, names) for name, pair in (bounds or {}).items()}
    for name, value in (fixed or {}).items():
        if value is None:
            raise ValueError(f"{name} must be fixed at a number, not None")
        low, high = limits.get(name, (0.0, math.inf))
        limits[name] = _checked(name, (value, value), names)
        if not low <= limits[name][0] <= high:
            raise ValueError(f"{name} is fixed at {value}, outside its bounds")
    taken = {UNKNOWN_OF[name] for name in limits}
    if len(taken) < len(limits):
        raise ValueError("n and nNsVth are the same unknown: bound or fix only one of them")
    for name, (low, high) in list(limits.items()):
        if low < high and f"{name}_2" in names and UNKNOWN_OF[f"{name}_2"] not in taken:
            limits[f"{name}_2"] = low, high
    return limits


def box(
    limits: Limits, diodes: int, thermal_voltage: float | None, slopes: tuple[float, float]
) -> tuple[Array, Array]:
    """The unknowns' lower and upper bounds, given the default range of an exponent's slope."""
    diode = [(0.0, math.inf), slopes]
    second_diode = diode if diodes == 2 else [(0.0, 0.0)] * 2
    ends = [(0.0, math.inf)] * 3 + diode + second_diode
    for name, pair in limits.items():
        j = UNKNOWN_OF[name]
        if j < 3 + 2 * diodes:
            low, high = sorted(convert(name, end, thermal_voltage) for end in pair)
            if name.startswith("n"):  # an ideality of 0 or ∞ leaves that end at its default
                low = low or min(slopes[0], high / SPREAD)
                high = high if high < math.inf else max(slopes[1], low * SPREAD)
            ends[j] = low, high
    lower, upper = zip(*ends, strict=True)
    return np.array(lower), np.array(upper)


def convert(name: str, value: float, thermal_voltage: float | None) -> float:
    """A parameter from its unknown, or the unknown from its parameter: the rule is the same."""
    if UNKNOWN_OF[name] not in RECIPROCALS:
        return value
    unit = thermal_voltage if thermal_voltage and name in ("n", "n_2") else 1.0
    return 1 / (value * unit) if value * unit else math.inf


def _checked(name: str, pair: Any, names: list[str]) -> tuple[float, float]:
    if name not in names:
        if name in UNKNOWN_OF and name.endswith("_2") and "nNsVth_2" not in names:
            raise ValueError(f"{name} needs diodes=2")
        if name in UNKNOWN_OF:
            raise ValueError(f"{name} needs cells_in_series and temp_cell; or use nNsVth")
        raise ValueError(f"no parameter is called {name!r}; use {', '.join(names)}")
    try:
        low, high = pair
        low, high = float(0 if low is None else low), float(math.inf if high is None else high)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be fixed at a number or bounded by (low, high)") from None
    wrongly_zero = high == 0 and UNKNOWN_OF[name] in RECIPROCALS
    wrongly_infinite = low == math.inf and name != "resistance_shunt"
    if not 0 <= low <= high or wrongly_zero or wrongly_infinite:
        raise ValueError(f"{name} cannot lie between {low:g} and {high:g}")
    return low, high
