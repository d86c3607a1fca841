"""The one place where a speed-up and its interval are put into words."""

import math

from pvlib_lite.text.notation import about


def in_words(ratio: float, low: float, high: float) -> str:
    """A speed-up with its 95% interval, as a phrase. Only the interval gives it a direction.

    The ratio is NaN if no run of either side arrived, and the interval is 0 to infinity if there
    were too few runs to find one.

    >>> in_words(0.54, 0.5, 0.6)
    '1.9 times slower (95% interval 1.7 to 2)'
    """
    if math.isnan(ratio):
        return "no run arrived"
    if not (low > 0 or high < math.inf) or not low < high:
        return "too few runs to say"
    if low > 1:
        return _by(ratio, low, high, "quicker")
    if high < 1:
        return _by(_inverse(ratio), _inverse(high), _inverse(low), "slower")
    if low == 0 or high == math.inf:
        return "too few runs to say"
    return f"no clear difference (95% interval {about(low)} to {about(high)} times the speed)"


def _by(ratio: float, least: float, most: float, direction: str) -> str:
    if most == math.inf:  # one side hardly ever arrived, so only the near end is known
        return f"at least {_factor(least)} times {direction}"
    return f"{_factor(ratio)} times {direction} (95% interval {_factor(least)} to {_factor(most)})"


def _inverse(ratio: float) -> float:
    return 1 / ratio if ratio else math.inf


def _factor(value: float) -> str:
    """Two digits, or three where two would round it to 1."""
    return about(value, 3 if value < 1.1 else 2)
