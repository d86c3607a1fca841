"""Look through what the reader passed over, so that no curve is lost in silence."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.reading.blocks import CURRENTS, Block
from pvlib_lite.reading.labels import Label, is_only_derived
from pvlib_lite.reading.layouts import MIN_SWEEP
from pvlib_lite.reading.numerals import count_numbers
from pvlib_lite.reading.rows import COMMENT
from pvlib_lite.reading.shapes import are_of_a_size, generates, is_diode_sweep
from pvlib_lite.reading.sheets import Sheet, text_sheet
from pvlib_lite.reading.sweeps import MIN_POINTS
from pvlib_lite.reading.tables import LAYOUTS

MAX_COLUMNS = 8  # that are each tried against all the others


def unread_lines(sheet: Sheet, read: set[int]) -> Iterator[str]:
    """Where the other lines than those `read` look like a curve, such as "lines 27-51"."""
    for was_read, group in groupby(range(len(sheet.lines)), read.__contains__):
        lines = list(group)
        if was_read or sum(count_numbers(sheet.lines[k]) for k in lines) < 2 * MIN_POINTS:
            continue
        for block in _curves_in(_without_marks(sheet, slice(lines[0], lines[-1] + 1))):
            first, last = lines[block.lines[0]] + 1, lines[block.lines[-1]] + 1
            yield f"lines {first}-{last}" if last > first else f"line {first}"


def _without_marks(sheet: Sheet, part: slice) -> Sheet:
    """A part of the sheet as a file of its own, with its own delimiter and no comment marks."""
    lines = [COMMENT.sub("", line) for line in sheet.lines[part]]
    if sheet.kind == "text":
        return text_sheet(sheet.name, lines, None, sheet.note)
    return replace(sheet, lines=lines, rows=[line.split("\t") for line in lines])


def _curves_in(sheet: Sheet) -> list[Block]:
    """The blocks that look like a curve, in the first layout that has any."""
    for layout in LAYOUTS:
        with suppress(ValueError):  # a layout that does not suit these lines
            if found := [block for block in layout(sheet) if _looks_like_a_curve(block)]:
                return found
    return []


def _looks_like_a_curve(block: Block) -> bool:
    """By its shape, unless labels say that it holds something else, such as a spectrum."""
    unnamed = block.having("", "id")
    volts = block.having("voltage")
    amps = [k for k in block.numeric if block.labels[k].kind in CURRENTS]
    fewest = MIN_POINTS if volts and amps else MIN_SWEEP
    if len(block.lines) < fewest:
        return False
    volts, amps = (volts or unnamed)[:MAX_COLUMNS], (amps or unnamed)[:MAX_COLUMNS]
    values = dict(zip(volts + amps, block.sample(*volts, *amps), strict=True))
    pairs = ((v, i) for v in volts for i in amps if v != i)
    return any(is_diode_sweep(values[v], values[i], fewest) for v, i in pairs)


def unread_columns(block: Block) -> list[int]:
    """The columns that were passed over for their labels, but look like one more lit curve."""
    used = {k for pair in block.pairs for k in pair}
    others = [k for k in block.numeric if k not in used and _may_be_a_sample(block.labels[k])]
    if not others or len({v for v, _ in block.pairs}) > 1:
        return []
    voltage, *currents = block.sample(block.pairs[0][0], *(i for _, i in block.pairs[:MAX_COLUMNS]))
    found = []
    for k, values in zip(others, block.sample(*others), strict=True):
        if not any(are_of_a_size(values, one) for one in currents):
            continue
        # A density beside its current, or a fit of it, is the same curve over again.
        is_labelled = block.labels[k].kind in CURRENTS
        is_copy = any(_is_copy(values, one, any_scale=is_labelled) for one in currents)
        if not is_copy and generates(voltage, values):
            found.append(k)
    return found


def _may_be_a_sample(label: Label) -> bool:
    is_second_best = label.rank == 1
    return not is_second_best and not is_only_derived(label.name)


def _is_copy(a: Array, b: Array, any_scale: bool) -> bool:
    a, b = np.nan_to_num(abs(a)), np.nan_to_num(abs(b))
    if any_scale:
        b = b * a.max() / b.max()
    return bool(abs(a - b).max() <= 0.01 * a.max())
