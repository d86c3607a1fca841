"""exp, log, powers, the cosine and normal draws, with the same last bit on every system.

IEEE 754 fixes the result of + - * / and sqrt, but not that of exp, log, pow or cos, so the maths
libraries of Linux, macOS and Windows disagree now and then in the last bit. A search magnifies
that bit until the whole run differs. The optimizers therefore use these functions, which are
built from the fixed operations alone. A first reading can skip this file.
"""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

from pvlib_lite.engine.jit import compiled, primitive, step

# ln 2 in two parts. The first is short, so that multiplying it by an exponent is exact.
LN2_HEAD, LN2_TAIL = 0.6931471803691238, 1.9082149292705877e-10
ROUNDER = float(3 << 51)  # adding it leaves no bits for a fraction
SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# Taylor series, highest power first: exp(r), atanh(s) / s in s², and sin(a) / a in a².
EXP_SERIES = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
ATANH_SERIES = tuple(1 / k for k in range(21, 0, -2))
SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(10, -1, -1))
# Each layer's width and height, how far along it is surely under the curve, and where the tail is.
LAYERS = np.loadtxt(Path(__file__).with_name("ziggurat.csv"), delimiter=",")
WIDTHS, HEIGHTS, SURE = LAYERS[:, 0].copy(), LAYERS[:, 1].copy(), LAYERS[:, 2].astype(np.int64)
TAIL = 3.6541528853610088
LAST_WORD = np.uint64(2**64 - 1)


@step
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    value = coefficients[0]
    for k in range(1, len(coefficients)):
        value = value * x + coefficients[k]
    return value


@step
def _nearest_whole(x: float) -> float:
    return (x + ROUNDER) - ROUNDER


@step
def _two_to_the(whole: float) -> float:
    """Write a whole number from -1022 to 1023 straight into the exponent's bits."""
    bits = np.float64(whole + (ROUNDER + 1023)).view(np.int64)
    return np.int64(bits << 52).view(np.float64)


@step
def exp(x: float) -> float:
    """e**x, as 2**k * e**r with k whole and |r| ≤ ln(2) / 2."""
    x = -750.0 if x < -750 else 750.0 if x > 750 else x  # already zero and infinity
    k = _nearest_whole(x * (1 / LN2_HEAD))
    r = (x - k * LN2_HEAD) - k * LN2_TAIL
    half = _nearest_whole(k / 2)  # 2**k itself may not fit in a float
    return _polynomial(EXP_SERIES, r) * _two_to_the(half) * _two_to_the(k - half)


@step
def log(x: float) -> float:
    """The natural logarithm, from x = 2**k * m with m near 1 and ln m = 2 atanh((m-1) / (m+1))."""
    tiny = x < 1e-300  # the smallest floats have no exponent to read
    bits = np.float64(x * float(1 << 60) if tiny else x).view(np.int64)
    exponent = (bits - SQRT_HALF_BITS) >> 52
    m = np.int64(bits - (exponent << 52)).view(np.float64)
    k, s = np.int32(exponent) - (60.0 if tiny else 0.0), (m - 1) / (m + 1)
    value = k * LN2_HEAD + (k * LN2_TAIL + 2 * s * _polynomial(ATANH_SERIES, s * s))
    beyond = -math.inf if x == 0 else x if x > 0 else math.nan
    return value if (x > 0) & (x < math.inf) else beyond


@step
def power(x: float, y: float) -> float:
    """x**y for x ≥ 0. Its rounding error grows with |y ln x|, as that of exp(y ln x) must."""
    return 1.0 if y == 0 else exp(y * log(x))


@step
def cos_of_turns(turns: float) -> float:
    """cos(2π turns), for |turns| < 1e15. In turns the period can be taken off without rounding."""
    angle = 2 * math.pi * (0.25 - abs(turns - _nearest_whole(turns)))
    return angle * _polynomial(SINE_SERIES, angle * angle)


@primitive
def random_word(rng: Generator) -> Any:
    """The generator's next 64 bits."""
    return rng.integers(np.uint64(0), LAST_WORD, dtype=np.uint64, endpoint=True)


@step
def normal(rng: Generator) -> float:
    """The draw that `rng.standard_normal()` would give, but with this file's exp and log.

    Marsaglia and Tsang's ziggurat covers the bell curve with 256 layers of equal area, here from
    NumPy's tables. One random word chooses a layer, a sign and a place along the layer.
    """
    while True:
        word = np.int64(random_word(rng))
        layer, place = word & 255, (word >> 9) & ((1 << 52) - 1)
        x = place * WIDTHS[layer]
        if place < SURE[layer]:  # 99 draws in 100 lie well under the curve
            return -x if word & 256 else x
        if layer == 0:
            return -_tail(rng) if place & 256 else _tail(rng)
        if _under_the_curve(x, int(layer), rng.random()):
            return -x if word & 256 else x


@compiled
def _under_the_curve(x: float, layer: int, height: float) -> bool:
    bottom, top = HEIGHTS[layer], HEIGHTS[layer - 1]
    return bottom + height * (top - bottom) < exp(-0.5 * x * x)


@compiled
def _tail(rng: Generator) -> float:
    """A draw from beyond the lowest layer's end, by Marsaglia's rejection rule."""
    while True:
        excess = -log(1 - rng.random()) * (1 / TAIL)
        if -2 * log(1 - rng.random()) > excess * excess:
            return TAIL + excess
