"""Tell the rows that hold points from the remarks and summaries around them."""

import re
from collections.abc import Iterator

from pvlib_lite.reading.labels import (
    is_derived,
    parse_label,
)
from pvlib_lite.reading.numerals import is_number, is_word

COMMENT = re.compile(r"^ *(?:#+|%+|//|!)(?:\s*columns?\s*:)? *", re.I)


def numeric_cells(row: list[str]) -> set[int]:
    return {k for k, cell in enumerate(row) if is_number(cell)}


def runs_of_numbers(rows: list[list[str]]) -> Iterator[list[int]]:
    """Runs of rows with numbers in the same places. Blank rows and failed readings end none."""
    run: list[int] = []
    places: set[int] = set()
    for k, row in enumerate(rows):
        numeric = numeric_cells(row)
        if not numeric and not any(map(is_word, row)):
            continue
        remark = _is_remark(row)
        if not remark and _goes_on(rows, k, numeric, places):
            run.append(k)
            places = numeric if len(numeric) >= 2 else places
            continue
        if run:
            yield run
        texts = [cell for cell in row if is_word(cell) and not cell.lstrip("-")[:1].isdigit()]
        fewest = 2 if texts else 1  # one number beside a word is a setting
        if not remark and len(numeric) >= fewest:
            run, places = [k], numeric
        else:
            run, places = [], set()
    if run:
        yield run


def _is_remark(row: list[str]) -> bool:
    return row[0] == "#" or bool(COMMENT.match(row[0]) and is_word(row[0]))


def _goes_on(rows: list[list[str]], k: int, numeric: set[int], places: set[int]) -> bool:
    """Whether row `k`, with numbers in `numeric`, continues a run that has them in `places`."""
    shared = numeric & places
    if not shared or (numeric != places and _starts_a_table(rows, k, places)):
        return False
    return len(shared) >= 2 or min(places) in shared or not is_word(rows[k][0])


def _starts_a_table(rows: list[list[str]], k: int, places: set[int]) -> bool:
    """Whether row `k` begins the points, where a summary with numbers in `places` stands above."""
    row, numeric = rows[k], numeric_cells(rows[k])
    if any(n < len(row) and parse_label(row[n]).rank for n in places - numeric):
        return True  # a label where numbers stood, as in "U (V), 200, 400"
    after_gap = k > 1 and not any(rows[k - 1]) and len(rows[k - 2]) != len(row)
    return after_gap and len(numeric) > 1 and all(len(one) == len(row) for one in rows[k : k + 5])


def points_among(rows: list[list[str]], lead: list[str]) -> slice:
    """The rows without "Voltage, 200, 400" above them and "Mean, 0.3, 0.7" below them.

    `lead` is one of their first columns of numbers.
    """
    words = {n for n, cell in enumerate(lead) if cell[:1].isalpha() and is_word(cell)}
    first = next(n for n, cell in enumerate(lead) if is_number(cell))
    top = max((n for n in words if n < first), default=0)
    points = [n for n in range(top, len(lead)) if n not in words]
    last = [n for n in points[-4:] if not any(map(is_derived, filter(is_word, rows[n])))]
    return slice(points[0], (last or points)[-1] + 1)  # on all rows, "Mean" is a curve's name
