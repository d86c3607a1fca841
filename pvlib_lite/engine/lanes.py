"""Arithmetic on eight floats at once, for the kernels. A first reading can skip this file.

A `Lanes` value behaves like a float. In Python it is an array, and the primitives below say what
each operation means. In compiled code, vectors.py turns them into whatever vector instructions
the CPU has. The width is fixed, so sums keep their order on every CPU.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from pvlib_lite.engine.jit import primitive, step
from pvlib_lite.engine.vectors import WIDTH

Lanes = Any  # a float may stand for lanes that all hold it
SPLITTER = 2.0**27 + 1  # Veltkamp's factor, which cuts a float into two halves of 26 bits
SMALL, LARGE = 1e-270, 1e290  # between these, no product of halves underflows or overflows


@primitive
def spread(x: float) -> Lanes:
    return np.full(WIDTH, x, dtype=float)


@primitive
def fma(x: Lanes, y: Lanes, z: Lanes) -> Lanes:
    """x * y + z, rounded once."""
    return np.array(list(map(_fused, _listed(x), _listed(y), _listed(z))))


def _listed(x: Lanes) -> list[float]:
    return x.tolist() if isinstance(x, np.ndarray) else [float(x)] * WIDTH


def _fused(x: float, y: float, z: float) -> float:
    """Python 3.11 has no math.fma. But products of halves are exact, and fsum rounds only once."""
    if SMALL < abs(x * y) < LARGE and abs(x) + abs(y) + abs(z) < LARGE:
        x_head, y_head = x * SPLITTER, y * SPLITTER
        x_head, y_head = x_head - (x_head - x), y_head - (y_head - y)
        x_tail, y_tail = x - x_head, y - y_head
        return math.fsum((x_head * y_head, x_head * y_tail, x_tail * y_head, x_tail * y_tail, z))
    if x == 0 or y == 0 or not (math.isfinite(x) and math.isfinite(y)):
        return x * y + z  # the product needs no rounding
    if not math.isfinite(z):
        return z
    exact = Fraction(x) * Fraction(y) + Fraction(z)
    try:
        return float(exact)
    except OverflowError:
        return math.inf if exact > 0 else -math.inf


@primitive
def magnitude(x: Lanes) -> Lanes:
    return np.abs(x)


@primitive
def at_most(x: Lanes, y: Lanes) -> Lanes:
    """The lesser of the two, but x if either is NaN."""
    return np.where(y < x, y, spread(x))


@primitive
def at_least(x: Lanes, y: Lanes) -> Lanes:
    return np.where(y > x, y, spread(x))


@primitive
def square_root(x: Lanes) -> Lanes:
    return np.sqrt(x)


@primitive
def where_positive(x: Lanes, yes: Lanes, no: Lanes) -> Lanes:
    return np.where(spread(x) > 0, yes, no)


@primitive
def any_positive(x: Lanes) -> bool:
    return any(lane > 0 for lane in _listed(x))


@primitive
def total(x: Lanes) -> float:
    """The sum, by adding the second half to the first until one lane is left."""
    while half := len(x) // 2:
        x = x[:half] + x[half:]
    return x[0]


@primitive
def bits_to_exponent(x: Lanes) -> Lanes:
    """Move the last twelve bits to where the sign and the exponent are."""
    return (x.view(np.int64) << 52).view(np.float64)


@primitive
def bits_as_number(x: Lanes) -> Lanes:
    return x.view(np.int64).astype(np.float64)


@primitive
def load(array: Any, start: int) -> Lanes:
    """The eight entries from `start` on, of a contiguous array that is long enough."""
    return array[start : start + WIDTH].copy()


@primitive
def store(array: Any, start: int, x: Lanes) -> None:
    array[start : start + WIDTH] = x


@primitive
def scratch() -> Any:
    """WIDTH rows of WIDTH floats, not yet filled, which last until the function returns."""
    return np.empty((WIDTH, WIDTH))


LN2 = 0.6931471805599453
ROUNDER = 1.5 * 2**52 + 1023  # adding it leaves the nearest integer, plus 1023, in the last bits
# 2**r on [-1/2, 1/2], from a Chebyshev fit of (2**r - 1) / r; lowest power first.
POWER_OF_TWO = (
    1.0,
    0.6931471805599462,
    0.24022650695910075,
    0.05550410866465167,
    0.009618129107618665,
    0.0013333558200794592,
    0.00015403530424776529,
    1.5252672924850737e-05,
    1.3215451633221434e-06,
    1.0205905413765595e-07,
    7.070977866508138e-09,
)


@step
def exp2(x: Lanes) -> Lanes:
    """2**x to within 1e-15, as 2**k * 2**r with k whole and |r| ≤ 1/2.

    The C library takes one value at a time, and its last digit varies between systems.
    """
    x = at_least(at_most(x, 1024.0), -1023.0)  # where 2**k becomes infinity and zero
    rounded = x + ROUNDER
    r = x - (rounded - ROUNDER)
    c, r2 = POWER_OF_TWO, r * r
    # Two short chains, for the even and the odd powers, run side by side.
    even = fma(fma(fma(fma(fma(c[10], r2, c[8]), r2, c[6]), r2, c[4]), r2, c[2]), r2, c[0])
    odd = fma(fma(fma(fma(c[9], r2, c[7]), r2, c[5]), r2, c[3]), r2, c[1])
    return fma(odd, r, even) * bits_to_exponent(rounded)


@step
def exp(x: Lanes) -> Lanes:
    return exp2(x * (1 / LN2))


@step
def log2_from_above(x: Lanes) -> Lanes:
    """A number between log2(x) and log2(x) + 0.1, read off the bits of x ≥ 1."""
    return fma(bits_as_number(x), 1 / 2**52, 0.09 - 1023)
