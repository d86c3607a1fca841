"""Tell the rows that hold points from the remarks and summaries around them.

What a row holds counts for more than how it begins, as a sample may be called "# 3" or "Mean". A
sample's name stands on all its points, whereas each row of a summary has a word of its own.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, permutations

import numpy as np

from pvlib_lite.reading.blocks import ELECTRICAL
from pvlib_lite.reading.labels import is_derived, is_result, parse_label, parse_unit
from pvlib_lite.reading.numerals import is_number, is_word, to_numbers
from pvlib_lite.reading.shapes import is_diode_sweep
from pvlib_lite.reading.sheets import cell_at
from pvlib_lite.reading.sweeps import MIN_POINTS

COMMENT = re.compile(r"^ *(?:#+|%+|//|!)(?:\s*columns?\s*:)? *", re.I)
MAX_SUMMARY = 200  # lines between a header and its points


def numeric_cells(row: list[str]) -> set[int]:
    return {k for k, cell in enumerate(row) if is_number(cell)}


def runs_of_numbers(rows: list[list[str]]) -> Iterator[list[int]]:
    """Runs of rows with numbers in the same places. Blank rows and failed readings end none."""
    samples = _samples_named_like_remarks(rows)
    run: list[int] = []
    places: set[int] = set()
    of_results = False
    for k, row in enumerate(rows):
        numeric = numeric_cells(row)
        if not numeric and not any(map(is_word, row)):
            continue
        remark = _begins_like_a_remark(row) and row[0] not in samples
        results_end = of_results and (not any(rows[k - 1]) or len(rows[k - 1]) != len(row))
        if not remark and not results_end and _goes_on(rows, k, numeric, places):
            run.append(k)
            places = numeric if len(numeric) >= 2 else places
            continue
        if run:
            yield run
        texts = [cell for cell in row if is_word(cell) and not cell.lstrip("-")[:1].isdigit()]
        fewest = 2 if texts else 1  # one number beside a word is a setting
        if not remark and len(numeric) >= fewest:
            run, places, of_results = [k], numeric, is_under_results(rows, k)
        else:
            run, places, of_results = [], set(), False
    if run:
        yield run


def _begins_like_a_remark(row: list[str]) -> bool:
    return row[0] == "#" or bool(COMMENT.match(row[0]) and is_word(row[0]))


def _samples_named_like_remarks(rows: list[list[str]]) -> set[str]:
    """The first cells, such as "# 3", that begin like a remark but stand before a sweep."""
    if not any(row[2:] and _begins_like_a_remark(row) and _has_point(row) for row in rows):
        return set()
    lines: dict[str, list[int]] = defaultdict(list)
    name = ""
    for k, row in enumerate(rows):
        if _has_point(row):
            name = row[0] or name  # a name may be written only once
            lines[name].append(k)
    marked = {name for name in lines if _begins_like_a_remark([name])}
    widths = {len(rows[own[0]]) for name, own in lines.items() if name not in marked}
    samples = set()
    for name in marked:
        own, unmarked = lines[name], COMMENT.sub("", name)
        if not unmarked and len(rows[own[0]]) not in widths:
            continue  # a mark before whole rows, which moves their cells along
        if unmarked and len(own) < len(lines.get(unmarked, [])) / 2:
            continue  # a few of another sample's points, struck out
        is_written_once = len(own) > 1 and not rows[own[1]][0]
        if is_written_once and not _leads_on([rows[k] for k in own]):
            continue  # a remark over an indented table
        if _are_one_sample(rows, own):
            samples.add(name)
    return samples


def _has_point(row: list[str]) -> bool:
    return len(numeric_cells(row[1:])) >= 2


def _are_one_sample(rows: list[list[str]], lines: list[int]) -> bool:
    """Whether these lines follow each other, or else make a curve, unlike a recurring remark."""
    if len(lines) < MIN_POINTS:
        return False
    in_a_row = lines[MIN_POINTS - 1] - lines[0] == MIN_POINTS - 1
    return in_a_row or _make_a_curve([rows[k] for k in lines])


def _make_a_curve(rows: list[list[str]]) -> bool:
    if len(rows) < MIN_POINTS:
        return False
    places = sorted(numeric_cells(rows[0]))[:6]
    columns = [to_numbers([cell_at(row, k) for row in rows], grouped=False) for k in places]
    return any(is_diode_sweep(x, y, MIN_POINTS) for x, y in permutations(columns, 2))


def _goes_on(rows: list[list[str]], k: int, numeric: set[int], places: set[int]) -> bool:
    """Whether row `k`, with numbers in `numeric`, continues a run that has them in `places`."""
    shared = numeric & places
    if not shared or (numeric != places and _starts_a_table(rows, k, places)):
        return False
    return len(shared) >= 2 or min(places) in shared or not is_word(rows[k][0])


def _starts_a_table(rows: list[list[str]], k: int, places: set[int]) -> bool:
    """Whether row `k` begins the points, where a summary with numbers in `places` stands above."""
    row, numeric = rows[k], numeric_cells(rows[k])
    for n in places - numeric:  # a label where numbers stood, as in "U (V), 200, 400"
        if parse_label(cell_at(row, n)).rank and not _names_a_sample(rows, k, n):
            return True
    after_gap = k > 1 and not any(rows[k - 1]) and len(rows[k - 2]) != len(row)
    return after_gap and len(numeric) > 1 and all(len(one) == len(row) for one in rows[k : k + 5])


def _names_a_sample(rows: list[list[str]], k: int, n: int) -> bool:
    """Whether the word in row `k` and column `n` stands among names, and not over numbers."""
    around = rows[max(k - MIN_POINTS, 0) : k] + rows[k + 1 : k + 1 + MIN_POINTS]
    if any(is_word(cell_at(row, n)) and len(numeric_cells(row)) >= 2 for row in around):
        return True
    below = cell_at(rows[k + 1], n) if k + 1 < len(rows) and any(rows[k + 1]) else None
    return below == ""


def names_results(row: list[str]) -> bool:
    """Whether a row is a header such as "Isc, Voc, FF", which labels no points."""
    if any(is_number(cell) or parse_label(cell).quantity in ELECTRICAL for cell in row):
        return False
    return len({re.sub(r"\d", "", cell) for cell in row if cell and is_result(cell)}) >= 2


def is_under_results(rows: list[list[str]], k: int) -> bool:
    return k > 0 and names_results(rows[k - 1])


def is_summary_line(row: list[str]) -> bool:
    """Whether a row reads like "Voc, V, 0.62" or "Limit, 30, mA", where a unit is no label."""
    key = next(filter(None, row), "")
    if is_result(key) and parse_label(key).quantity not in ELECTRICAL:
        return bool(numeric_cells(row))
    electrical = [k for k, cell in enumerate(row) if parse_label(cell).quantity in ELECTRICAL]
    return all(k > 0 and is_number(row[k - 1]) and parse_unit(row[k]) for k in electrical)


def is_summary(rows: list[list[str]], under_results: bool) -> bool:
    """Whether these rows hold results, such as Voc and FF, named above them or down their side."""
    if under_results:
        return not _make_a_curve(rows)
    side = _side(rows)
    sample = side[:MAX_SUMMARY]
    if len(_own_words(side)) < len(side) or sum(map(is_result, sample)) < len(sample) / 4:
        return False
    alike = [row for row, word in zip(rows, side, strict=True) if word == side[0]]
    return not _make_a_curve(alike)  # as samples that take turns do


def _side(rows: list[list[str]]) -> list[str]:
    """The column in which the first row begins."""
    k = next(k for k, cell in enumerate(rows[0]) if cell)
    return [cell_at(row, k) for row in rows]


def _own_words(side: list[str]) -> list[str]:
    """The first cells, for as long as each is a word that the next row does not repeat."""
    words = []
    for cell, below in pairwise([*side, ""]):
        if not is_word(cell) or cell == below:
            break
        words.append(cell)
    return words


def summary_above(rows: list[list[str]], under_results: bool) -> int:
    """How many of a run's first rows are a summary, such as "Voc, 0.61, 0.62", and not points."""
    if under_results:
        is_alone = not _leads_on(rows) and _make_a_curve(rows[1:])
        return 1 if is_alone else 0
    side = _side(rows)
    keys = _own_words(side)
    results = [n for n, key in enumerate(keys[:MAX_SUMMARY], 1) if is_result(key)]
    count, last_result = len(keys), max(results, default=0)
    if count == len(rows):  # any points have a word of their own too, such as their time
        count = last_result if results and _make_a_curve(rows[last_result:]) else 0
    elif not results and (count < 2 or _leads_on([rows[0], *rows[count:]])):
        return 0
    elif not side[count]:  # the last word may name the points, and be written only once
        may_be_name = count == 1 or (last_result < count and keys.count(keys[-1]) == 1)
        if may_be_name and _leads_on(rows[count - 1 :]):
            count -= 1
    are_samples_in_turn = not set(side[:count]).isdisjoint(side[count:])
    return 0 if are_samples_in_turn else count


def _leads_on(rows: list[list[str]]) -> bool:
    """Whether the first row's numbers lead to those of the next rows, as a point's would."""
    is_steep = is_stepped = False
    for k in numeric_cells(rows[0]):
        values = to_numbers([cell_at(row, k) for row in rows], grouped=False)
        values = values[np.isfinite(values)]
        if len(values) < 3:
            continue
        first, *steps = np.diff(values[:5])
        if first * steps[0] > 0 and abs(steps[0]) / 2 < abs(first) < 2 * abs(steps[0]):
            is_stepped = True
        elif abs(first) > max(4 * max(map(abs, steps)), 0.1 * np.ptp(values[1:])):
            if first * (values[-1] - values[1]) < 0:
                return False  # a leap against the sweep
            is_steep = True
    return is_stepped or not is_steep  # past open circuit, one step of voltage is a leap in current


def points_among(rows: list[list[str]], lead: list[str]) -> slice:
    """The rows without "Voltage, 200, 400" above them and "Mean, 0.3, 0.7" below them.

    `lead` is one of their first columns of numbers.
    """
    words = {n for n, cell in enumerate(lead) if cell[:1].isalpha() and is_word(cell)}
    first = next(n for n, cell in enumerate(lead) if is_number(cell))
    top = max((n for n in words if n < first), default=0)
    points = [n for n in range(top, len(lead)) if n not in words]
    last = [n for n in points[-4:] if not _is_total(rows, n)]
    return slice(points[0], (last or points)[-1] + 1)


def _is_total(rows: list[list[str]], n: int) -> bool:
    """Whether row `n` has a word such as "Mean" which is not the name of a whole curve."""
    for k, cell in enumerate(rows[n]):
        if is_word(cell) and is_derived(cell):
            lines = [m for m, row in enumerate(rows) if cell_at(row, k) == cell]
            if len(lines) < MIN_POINTS and n - 1 not in lines:
                return True
    return False
