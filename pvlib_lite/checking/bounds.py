"""The bounds that an answer holds within."""

from collections.abc import Collection

from pvlib_lite.curve import Curve
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.literature.units import kind_of, sizes
from pvlib_lite.literature.versions import standard_name
from pvlib_lite.model import SINGLE
from pvlib_lite.problem import Bounds

PHYSICAL_N = 1.0, 5.0  # per cell: from an ideal junction to the poorest that papers fit


def open_bounds(curve: Curve) -> Bounds:
    """Bounds that hold any physical parameters. So large a shunt draws less than rounding does."""
    amps, ohms = sizes(curve)
    highest = 10 * amps, 10 * amps, 10 * ohms, 1e15 * ohms
    ranges = [(0.0, float(f"{high:.1g}")) for high in highest]  # rounded to one digit
    n = PHYSICAL_N[0] / 2, PHYSICAL_N[1] * 2
    return dict(zip(SINGLE, [*ranges, n], strict=True))


def default_bounds(curve: Curve) -> Bounds:
    name = standard_name(curve)
    return benchmark(name).bounds if name else open_bounds(curve)


def with_physical_n(bounds: Bounds) -> Bounds:
    """The bounds with each n held to what is physical, where they allow such an n at all."""
    least, most = PHYSICAL_N
    narrower = dict(bounds)
    for name, (low, high) in bounds.items():
        if kind_of(name) == "n" and low <= most and high >= least:
            narrower[name] = max(low, least), min(high, most)
    return narrower


def outside(bounds: Bounds, values: Bounds) -> list[str]:
    """The parameters that lie beyond their bounds, however they were rounded."""
    return [
        name
        for name, (low, high) in values.items()
        if low > bounds[name][1] * (1 + 1e-12) or high < bounds[name][0] * (1 - 1e-12)
    ]


def widen(bounds: Bounds, values: Bounds, kept: Collection[str] = ()) -> Bounds:
    """Stretch the bounds to hold the values, for all diodes alike. Those in `kept` stay."""
    wider = dict(bounds)
    for stray in values:
        for name, (low, high) in wider.items():
            stays = name in kept or kind_of(name) in kept
            if kind_of(name) == kind_of(stray) and not stays:
                wider[name] = min(low, values[stray][0]), max(high, values[stray][1])
    return wider
