"""The standard curves, and the other versions of them that papers have fitted."""

from dataclasses import replace
from functools import cache

import numpy as np

from pvlib_lite.curve import Curve
from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark


def standard_name(curve: Curve) -> str | None:
    """Which standard curve this is, by its points: a name proves nothing."""
    data = _data(curve)
    return next((name for name in BENCHMARKS if _data(benchmark(name).curve) == data), None)


def _data(curve: Curve) -> tuple[int | None, list[tuple[float, float]]]:
    points = zip(curve.voltage.tolist(), curve.current.tolist(), strict=True)
    return curve.cells_in_series, sorted(points)


@cache
def other_versions(name: str | None) -> dict[str, Curve]:
    """The other versions of a standard curve, by a phrase that describes each."""
    if name == "photowatt_pwp201":
        return {"the PWP201 with 26 points": benchmark("photowatt_pwp201_26").curve}
    if name == "photowatt_pwp201_26":
        return {"the PWP201 with 25 points": benchmark("photowatt_pwp201").curve}
    if name not in ("stm6_40_36", "stp6_120_36"):
        return {}
    curve = benchmark(name).curve
    inner = replace(curve, voltage=curve.voltage[1:-1], current=curve.current[1:-1])
    versions = {f"the {BENCHMARKS[name]} without its two end points": inner}
    if name == "stm6_40_36":
        moved = replace(curve, voltage=np.where(curve.voltage == 13.37, 13.377, curve.voltage))
        versions = {"the STM6 with point 9 at 13.377 V": moved, **versions}
    return versions


def other_devices(name: str | None) -> dict[str, Curve]:
    """The standard curves that a row may have been copied from by mistake."""
    if name is None:
        return {}
    device = name.removesuffix("_26")
    others = [other for other in BENCHMARKS if other.removesuffix("_26") != device]
    return {f"another device, the {BENCHMARKS[other]}": benchmark(other).curve for other in others}
