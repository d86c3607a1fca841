"""Which single printed value, if any, keeps a set of parameters from its RMSE."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations
from string import digits

import numpy as np

from pvlib_lite.checking.reading import NEAR, SAME_CONSTANTS, Reading
from pvlib_lite.checking.scores import measure
from pvlib_lite.curve import Array
from pvlib_lite.literature.digits import Figure, read_figure
from pvlib_lite.literature.units import kind_of

# Grids of factors, each spanning one step of the one before: 1e±24, 10^±1, 10^±(1/8) and so on.
GRIDS = [np.array([float(f"1e{power}") for power in range(-24, 25)])]
GRIDS += [np.array([float(10 ** (Decimal(k) / 8**n)) for k in range(-8, 9)]) for n in (1, 2, 3, 4)]


@dataclass(frozen=True)
class Misprint:
    """The one printed value that keeps a set of parameters from giving their printed RMSE.

    Attributes
    ----------
    name : str
        The parameter.
    printed : float
        Its value as printed.
    should_be : float
        The value that would give the printed RMSE, in the units of the print.
    slip : str
        "exponent", "digit" or "exchange". It is "value" if no small slip fits, and `should_be` is
        then the best-fitting value.
    other : str or None
        After an exchange, the parameter that it changed places with.
    """

    name: str
    printed: float
    should_be: float
    slip: str
    other: str | None = None


Mend = tuple[Misprint, Reading]


def _sweep(reading: Reading) -> Array:
    """About where each parameter fits best if it alone may move, however far."""
    count, each = len(reading.figures), range(len(reading.figures))
    values = np.where(reading.printed > 0, reading.printed, 1)[:count]
    implicit = replace(reading, objective="implicit")  # which is quicker, and as good a guide
    for grid in GRIDS:
        rows = np.tile(reading.printed, (count, len(grid), 1))
        rows[each, :, each] = values[:, None] * grid
        costs = measure(implicit.errors(rows.reshape(-1, count + 1))).reshape(count, -1)
        values = values * grid[costs.argmin(axis=1)]
    return values


def find_misprint(reading: Reading, claim: Figure) -> Mend | None:
    """The likeliest slip that gives the claim, unless another parameter's is as likely."""
    suspects = {}  # each parameter that could bring the RMSE down alone, and its best value
    least = math.inf
    for k, (name, start) in enumerate(zip(reading.figures, _sweep(reading), strict=True)):
        rmse, values = reading.changed(**{name: Figure("", start, 0.0, math.inf)}).best
        if rmse <= claim.high:
            suspects[name], least = float(values[k]), min(least, rmse)
    mends = list(_exchanges(reading, claim))
    if not mends:
        mends = list(_slips(reading, claim, suspects, "exponent", _other_exponents))
    # Some other digit or value matches any RMSE that is well above the least, which shows nothing.
    if not mends and claim.low <= NEAR * least:
        mends = list(_slips(reading, claim, suspects, "digit", _other_digits))
        if not mends:
            mends = [_best_value(reading, name, best) for name, best in suspects.items()]
    return mends[0] if len(mends) == 1 else None


def _exchanges(reading: Reading, claim: Figure) -> Iterator[Mend]:
    """Ideality factors printed beside the wrong saturation currents."""
    factors = [(name, each) for name, each in reading.figures.items() if kind_of(name) == "n"]
    for (one, first), (other, second) in combinations(factors, 2):
        mended = reading.changed(**{one: second, other: first})
        # Few wrong pairings fit at all, so coming close is evidence enough.
        if mended.lowest < NEAR * NEAR * claim.high < reading.lowest / 2:
            yield Misprint(one, first.value, second.value, "exchange", other), mended


def _slips(
    reading: Reading,
    claim: Figure,
    suspects: dict[str, float],
    slip: str,
    variants: Callable[[Decimal], Iterator[Decimal]],
) -> Iterator[Mend]:
    for name, best in suspects.items():
        printed = reading.figures[name]
        others = [
            each for each in dict.fromkeys(variants(Decimal(printed.text))) if 0 < each < 1e99
        ]
        others.sort(key=lambda each: abs(float(each) - best) / (float(each) + best))
        for other in others[:4]:
            exact = printed.low == printed.high
            figure = read_figure(float(other) if exact else other, name)
            mended = reading.changed(**{name: figure})
            tuned = reading.constants != SAME_CONSTANTS
            matches = mended.bottoms_out_at(claim) if tuned else mended.gives(claim)
            if matches:
                yield Misprint(name, printed.value, figure.value, slip), mended
                break


def _other_exponents(number: Decimal) -> Iterator[Decimal]:
    return (number.scaleb(power) for power in range(-24, 25) if power)


def _other_digits(number: Decimal) -> Iterator[Decimal]:
    """The number with one digit changed, one dropped, or two neighbours swapped."""
    text = "".join(map(str, number.as_tuple().digits))
    for k in range(len(text)):
        head, tail = text[:k], text[k + 1 :]
        swapped = head + tail[:1] + text[k] + tail[1:]
        dropped = head + tail
        changed = [head + digit + tail for digit in digits]
        for other in (swapped, dropped, *changed):
            if other and other != text:
                yield Decimal(f"0.{other}e{number.adjusted() + 1}")


def _best_value(reading: Reading, name: str, best: float) -> Mend:
    misprint = Misprint(name, reading.figures[name].value, float(f"{best:.4g}"), "value")
    return misprint, reading.changed(**{name: Figure("", best, best, best)})
