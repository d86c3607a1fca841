"""A column of numbers in one notation, and a method's settings in one line."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from pvlib_lite.text.notation import number

DIGIT_WIDE, POINT_WIDE = "\u2007", "\u2008"  # blanks that keep the decimal points in line


def is_finite(value: Any) -> bool:
    return (
        pd.api.types.is_number(value) and not pd.api.types.is_bool(value) and abs(value) < math.inf
    )


def worded(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in settings.items())


def column(values: Sequence[Any], digits: int) -> list[str]:
    """The values in one notation, so that their decimal points line up when set flush right.

    A value that has fewer digits, as a printed one may, gets blanks and not zeros.
    """
    sizes = [abs(value) for value in values if is_finite(value) and value != 0] or [1]
    top, low = _exponent(max(sizes)), _exponent(min(sizes))
    notation = f".{digits - 1}e"
    if top < 9 and (low >= -2 or (top >= -1 and low >= -3)):
        notation = f",.{max(0, digits - 1 - top, min(digits, 3) - 1 - low)}f"
    parts = [_split(value, notation) if is_finite(value) else None for value in values]
    widths = [max((len(part[k]) for part in parts if part), default=0) for k in (1, 2)]
    return [
        _joined(*part, *widths) if part else number(value)
        for value, part in zip(values, parts, strict=True)
    ]


def _exponent(size: float) -> int:
    return int(f"{size:e}".split("e")[1])


def _split(value: float, notation: str) -> tuple[str, str, str]:
    """The digits before the point, those after it, and the exponent."""
    text = format(value + 0, notation)
    mantissa, _, exponent = text.partition("e")
    whole, _, decimals = mantissa.partition(".")
    if math.isclose(float(text.replace(",", "")), value, rel_tol=1e-15):
        decimals = decimals.rstrip("0")
    return whole, decimals, f"e{int(exponent)}" if exponent and value else ""


def _joined(whole: str, decimals: str, exponent: str, places: int, width: int) -> str:
    tail = (decimals + exponent).ljust(places + width, DIGIT_WIDE)
    return f"{whole}.{tail}" if decimals else whole + tail + POINT_WIDE * bool(places)
