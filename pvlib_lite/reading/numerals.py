"""Numbers as they are written: decimal commas, grouped thousands and marks for a missing value."""

import re
from contextlib import suppress

import numpy as np

from pvlib_lite.curve import Array

NUMBER = re.compile(
    r"[-+]?(?:\d+(?:[.,]\d*(?<!,))?|[.,]\d+)(?:[eEdD][-+]?\d+)?"  # Fortran writes 1.0D-3
    r"|[-+]?[1-9]\d{0,2}(?:(?:[, ']\d{3})+(?:\.\d+)?|(?:[. ']\d{3})+(?:,\d+)?)"
    r"|\(\d+[.,]\d+\)|\d+[.,]\d+-",  # negative, in a spreadsheet's accounting formats
    re.ASCII,
)
MISSING = re.compile(r"|[-+]?(nan|inf\w*)|n/?a|null|none|-+|\*+|#\S+|over\w*|ovf|ovl|ol", re.I)
DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is a little over one, or a thousand
HUNDREDS = re.compile(r"[-+]?[1-9]\d\d")
IN_TEXT = re.compile(r"(?<![\w.])\d+(?:\.\d+)?(?:[eEdD][-+]?\d+)?")
OVERFLOW = 1e30  # SCPI instruments write 9.9e37 for a reading out of range

is_number = NUMBER.fullmatch


def is_word(cell: str) -> bool:
    return not is_number(cell) and not MISSING.fullmatch(cell)


def count_numbers(text: str) -> int:
    """Roughly how many numbers a text holds, however they are parted."""
    return len(IN_TEXT.findall(text))


def to_numbers(cells: list[str], decimal: str | None = None, grouped: bool = True) -> Array:
    """A column's values, with NaN for no reading. Only if `grouped` may 1,234 be a thousand."""
    if grouped and not decimal:
        decimal = _decimal_mark(cells)
    values = np.array([_value(cell, decimal) if is_number(cell) else np.nan for cell in cells])
    return np.where(abs(values) < OVERFLOW, values, np.nan)


def _decimal_mark(cells: list[str]) -> str | None:
    """The mark that a column's plain cases use; it decides the doubtful ones."""
    doubtful = next(filter(DOUBTFUL.fullmatch, cells), None)
    if doubtful is None:
        return None
    plain = (cell for cell in cells if is_number(cell) and not DOUBTFUL.fullmatch(cell))
    marks = set(map(_last_mark, plain)) - {""}
    if not marks and any(map(HUNDREDS.fullmatch, cells)):
        raise ValueError(f"{doubtful!r} may hold a decimal or a thousands mark: set decimal=")
    return marks.pop() if len(marks) == 1 else None


def _last_mark(cell: str) -> str:
    mark = "," if cell.rfind(",") > cell.rfind(".") else "."
    return mark if cell.count(mark) == 1 else ""


def _value(cell: str, decimal: str | None) -> float:
    if cell[-1] in ")-":  # an accounting format
        cell = "-" + cell.strip("()-")
    if decimal != ",":
        with suppress(ValueError):
            return float(cell)
    mark = decimal if decimal and DOUBTFUL.fullmatch(cell) else _last_mark(cell)
    for grouping in "., '":
        if grouping != mark:
            cell = cell.replace(grouping, "")
    return float(cell.replace(",", ".").lower().replace("d", "e"))
